"""What AIDX has said of each leg. The turns are made from that in feed.py."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.aidx.block_times import BLOCK_EVENTS
from gateplan.formats.reading.feed import Note, key_of, with_note
from gateplan.formats.reading.period import moment_of
from gateplan.live.documents import Document, Messages, problems_of
from gateplan.live.flight_matching import KnownTurns
from gateplan.live.state import State
from gateplan.live.turns import WAYS
from gateplan.model.request import Turn

# After its origin date, a leg that belongs to no turn is kept for this long.
_STRAY = timedelta(days=3)
# From the start of its origin date, a leg is here within this time.
_REACH = {"arrival": timedelta(hours=44), "departure": timedelta(hours=24)}
_BEFORE_ALL = -1e18
_ACTUAL_BLOCK_TIMES = {("time", event, "ACT") for event in BLOCK_EVENTS.values()}


def note_messages(state: State, messages: Messages, version: int) -> None:
    for note in (Note(*note) for note in messages["notes"]):
        key = key_of(note.leg)
        notes = state.legs[key] = with_note(state.legs.get(key, ()), note)
        if all(fact[0] != "time" for one in notes for fact, _ in one.statements):
            _lend_time(state, note)
    state.problems.add(problems_of(messages["unread"]), version, messages["source"])


def actual_times_in(messages: Messages, state: State) -> Iterator[datetime]:
    for note in (Note(*note) for note in messages["notes"]):
        for key, value in note.statements:
            if tuple(key) in _ACTUAL_BLOCK_TIMES:
                with suppress(ValueError):
                    yield moment_of(value, state.zone)


def _lend_time(state: State, note: Note) -> None:
    """A leg of which AIDX has given no time takes that of its turn from another source, if only one turn can be it."""
    if (leg := LegId.from_text(note.leg)) is None:
        return
    way, times = times_for(leg, state.airport, other_turns(state))
    if len(times) == 1:
        statement = ("time", BLOCK_EVENTS[way], "SCT"), times[0].isoformat()
        state.legs[key_of(note.leg)].insert(0, note._replace(sent=_BEFORE_ALL, statements=[statement]))


def times_for(leg: LegId, airport: str, others: KnownTurns) -> tuple[str, list[datetime]]:
    """Which way the leg goes here, and the times of the turns whose flight and day fit it."""
    way = "departure" if leg.origin == airport else "arrival"
    with suppress(ValueError):
        start = datetime.fromisoformat(leg.date[:10]).replace(tzinfo=UTC)
        turns = others.called(way, leg.flight) if airport in (leg.origin, leg.destination) else []
        times = [getattr(turn, f"scheduled_{way}") or getattr(turn, way) for turn in turns]
        return way, [time for time in times if timedelta() <= time - start < _REACH[way]]
    return way, []


def other_turns(state: State) -> KnownTurns:
    """Those that did not come from AIDX."""
    own = {past["turn"]["id"] for past in state.from_legs.values() if past["own"]}
    own.update(state.rest.fed if state.rest else ())
    return KnownTurns(turn for name, turn in state.turns.items() if name not in own)


def leg_of(turn: Document, way: str) -> str | None:
    leg: str | None = turn.get("attributes", {}).get(f"{way}_leg")
    return leg


def legs_of(turn: Document) -> list[str]:
    """Of a turn as the feed gave it, each with its way."""
    return [f"{way} {leg}" for way in WAYS if (leg := leg_of(turn, way))]


def leg_keys(turn: Document) -> list[str]:
    """Where `State.legs` has them."""
    return [key_of(leg) for way in WAYS if (leg := leg_of(turn, way))]


def last_day_of_strays(state: State, now: datetime) -> str:
    """A leg of an earlier day is forgotten if it belongs to no turn."""
    return f"{state.horizon(now) - _STRAY:%Y-%m-%d}"


def forget_legs(state: State, dropped: Sequence[Turn]) -> None:
    """Those of the turns that have dropped out, and old ones that made no turn."""
    names = {turn.id for turn in dropped}
    for first_leg in [key for key, past in state.from_legs.items() if past["turn"]["id"] in names]:
        for key in leg_keys(state.from_legs.pop(first_leg)["turn"]):
            state.legs.pop(key, None)
    if not (state.legs and (now := state.stated_now or state.inferred_now)):
        return
    day = last_day_of_strays(state, now)
    if old := {key for key in state.legs if (leg := LegId.from_text(key)) is None or leg.date < day}:
        present = (past["turn"] for past in state.from_legs.values() if past["turn"]["id"] in state.turns)
        old -= {key for turn in present for key in leg_keys(turn)}
        state.legs = {key: notes for key, notes in state.legs.items() if key not in old}
