"""AIDX, merged with what is known.

All known legs are paired again, since one message can pair them anew. Only what that changes, against the reading
before, reaches the turns: so what other updates said of a turn stands until AIDX says something new.

`State.from_legs` has that reading. By a turn's first leg it holds the `turn` as it was read, whether the turn is the
feed's `own` or came from another source, and whether it was `refused`.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.feed import Note, read_feed
from gateplan.live.clock import CLOCK_TOLERANCE
from gateplan.live.documents import Document, Row, Schedule, problems_of
from gateplan.live.files import schedule_of
from gateplan.live.flight_matching import KnownTurns, new_id
from gateplan.live.legs import leg_of, legs_of, other_turns, times_for
from gateplan.live.rows import ReadRow, facts_in, one_side, report_on, withdraw, without_old_timetable
from gateplan.live.setup import read_options
from gateplan.live.state import State
from gateplan.live.turns import WAYS, Entry, take_entries
from gateplan.model.documents import plain
from gateplan.model.errors import Problem
from gateplan.model.request import FACTS, Closure, Turn
from gateplan.validation.facts import ARRIVED
from gateplan.validation.reports import FACILITY_CHOICES, PINS, PLACES, Fields, TurnReport, apply_report, read_fields

_SOURCE = "AIDX legs"
_EXPECTED: Document = {"state": "expected"}
_UNTIMED = "The leg does not operate, but without a time it is not clear which turn that is. No turn is removed."


def follow_legs(state: State, version: int, *, now_is_current: bool) -> None:
    options = replace(read_options(state.setup, state.standing(), _reading_time(state)), mapping={})
    schedule = schedule_of(read_feed(state.legs, state.airport, options, _on_block_times(state)), options, _SOURCE)
    names_before = _names_read(state)
    pairing = _Pairing(state, {legs_of(row["turn"])[0]: row for row in schedule["rows"]})
    news = list(pairing.news())
    take_entries(state, [entry for _, _, entry in news], state.circumstances(now_is_current=now_is_current))
    pairing.finish(news)
    problems = [problem for _, row, entry in news for problem in row.placed(entry, entry.name)]
    problems += [*problems_of(schedule["unread"]), *_withdraw(state, schedule)]
    state.problems.renew(problems, version, _SOURCE, names_before | _names_read(state) if state.rest else None)


def _names_read(state: State) -> set[str]:
    """The ids that a problem with a slice's legs may have."""
    if not state.rest:
        return set()
    legs = {LegId.from_text(Note(*note).leg) for notes in state.legs.values() for note in notes}
    names = {name for leg in legs if leg for name in (leg.flight, f"{leg.flight}#{leg.attempt}")}
    return names | {past["turn"]["id"] for past in state.from_legs.values()}


def _on_block_times(state: State) -> dict[str, datetime]:
    arrived = ((turn.attributes.get("arrival_leg"), turn.actual_arrival) for turn in state.turns.values())
    return {leg: time for leg, time in arrived if leg and time}


def _reading_time(state: State) -> datetime | None:
    """The actual times up to it are facts. One that has counted must not seem to lie in the future again."""
    if (now := state.now) is None:
        return None
    if state.live.follow_clock:
        return now + CLOCK_TOLERANCE
    taken = (state.turns.get(past["turn"]["id"]) for past in state.from_legs.values() if "state" in past["turn"])
    return max([now, *(time for turn in taken if turn and (time := turn.actual_departure or turn.actual_arrival))])


def _withdraw(state: State, schedule: Schedule) -> Iterator[Problem]:
    """The turns of other sources whose legs do not operate. The feed's own have gone with their rows."""
    if not schedule["withdrawn"]:
        return
    others, listed = other_turns(state), {past["turn"]["id"] for past in state.from_legs.values()}
    timed = [one for one in schedule["withdrawn"] if one["time"]]
    yield from withdraw(state, timed, others, listed)
    for one in schedule["withdrawn"]:
        leg = None if one["time"] else LegId.from_text(one["leg"])
        if leg and times_for(leg, state.airport, others)[1]:
            yield Problem((), _UNTIMED, one["name"], one["place"], "not_cancelled")


class _Heirloom(NamedTuple):
    turn: Turn
    pinned_by: str | None
    pinned_despite: tuple[Closure, ...]


class _Pairing:
    """From the last reading of the legs to this one."""

    def __init__(self, state: State, rows: dict[str, Row]) -> None:
        self._state, self._rows, self._before = state, rows, dict(state.from_legs)
        self._others: KnownTurns = other_turns(state)
        self._row_of_leg = {leg: key for key, row in rows.items() for leg in legs_of(row["turn"])}
        self._heirlooms: dict[str, _Heirloom] = {}
        """By the key of the row that replaces the turn."""
        self._taken_as_gone: list[str] = []
        self._past = {key: past for key, past in self._before.items() if key in rows}
        for key, past in self._before.items():
            if key not in rows and past["own"] and past["turn"]["id"] in state.turns:
                self._settle_orphan(past)
        self._ids = {past["turn"]["id"] for past in self._past.values()}
        state.from_legs = {}

    def _settle_orphan(self, past: Document) -> None:
        """Its first leg no longer begins a turn. An aircraft that has come stays all the same."""
        state, old = self._state, past["turn"]
        turn, had_arrival = state.turns[old["id"]], bool(leg_of(old, "arrival"))
        heir = next((self._row_of_leg[leg] for leg in legs_of(old) if leg in self._row_of_leg), None)
        # The arrival that a lone departure finds tells better than its own time whether the aircraft is there.
        is_presumed = heir and not had_arrival and not (turn.actual_arrival or turn.state == "departed")
        if turn.has_arrived and not is_presumed:
            if heir is None or (had_arrival and leg_of(self._rows[heir]["turn"], "arrival")):
                return
            if heir not in self._past:
                self._past[heir] = past
                return
            if had_arrival or self._rows[heir]["turn"].get("state") not in ARRIVED:
                return
        if heir:
            self._heirlooms[heir] = _Heirloom(turn, state.pinned_by.get(turn.id), state.pinned_despite.get(turn.id, ()))
        state.remove({turn.id})

    def news(self) -> Iterator[tuple[str, ReadRow, Entry]]:
        """The rows that differ from the last reading, each with its key and its entry."""
        state = self._state
        for key, row in self._rows.items():
            past = self._past.get(key)
            if past:
                name, is_own = past["turn"]["id"], past["own"]
            else:
                read = ReadRow.of(row, state)
                found = self._others.of_row(read.sought)
                name = found or new_id(read.fields["id"], read.fields.get("arrival"), state.turns, self._ids)
                is_own = found is None
                self._ids.add(name)
            turn = row["turn"] | {"id": name}
            if not is_own and len(row["ways"]) == 1:
                turn = one_side(turn, row["ways"][0], turn.get("state"))
            state.from_legs[key] = {"turn": turn, "own": is_own}
            # What is only presumed brings no turn back that another update has removed.
            is_gone = past and name not in state.turns and _as_told(turn) == _as_told(past["turn"])
            if not past or (turn != past["turn"] and not is_gone) or row["faults"] or past.get("refused"):
                read = ReadRow.of(row | {"turn": turn}, state)
                yield key, read, read.entry(self._report(key, read, past["turn"] if past else {}))

    def _report(self, key: str, read: ReadRow, old: Document) -> TurnReport:
        state, new = self._state, read.row["turn"]
        if (known := state.turns.get(new["id"])) is None:
            return TurnReport(read.fields | self._inherited(key, read.fields))
        changed = {name for name in old.keys() | new.keys() if old.get(name) != new.get(name)}
        fields = {name: read.fields.get(name) for name in changed if name in read.fields or name not in new}
        if "attributes" in fields:
            fields["attributes"] = _differing(old.get("attributes", {}), new.get("attributes", {}))
        if not old:
            fields = without_old_timetable(fields, known, read.row["timetabled"])
        elif known.has_arrived and len(read.row["ways"]) == 1:
            # Its other leg was withdrawn or paired anew, which does not shorten its stay.
            fields = one_side(fields, read.row["ways"][0], new.get("state"))
        fields = {name: value for name, value in fields.items() if value is not None or name not in WAYS}
        old_fields = read_fields(old, state.zone)[0] if old else {}
        facts = facts_in(read.fields)
        if "actual_gate" not in read.fields and old.get("previous_gate") == new.get("previous_gate"):
            facts.pop("actual_gate", None)  # An old plan of the feed's does not say where the aircraft went.
        report = report_on(known, fields | {"id": known.id}, facts, plain(facts_in(old_fields)), state)
        return replace(report, fields={**report.fields, **self._taken_back(known, old_fields, read)})

    def _taken_back(self, known: Turn, old: Fields, read: ReadRow) -> Fields:
        """The feed may take back its own word, as after a ground return. A leg that is withdrawn takes back nothing."""
        new, state = read.fields, read.fields.get("state")
        if old.get("state") != known.state or state == known.state or not known.has_arrived:
            return {}
        if old.get("actual_departure") != known.actual_departure:
            return {}
        if known.state == "departed" and f"departure {leg_of(old, 'departure')}" not in self._row_of_leg:
            return {}
        if state == "on_block":
            return {"state": state}
        if state == "departed" or old.get("actual_arrival") != known.actual_arrival:
            return {}
        if state == "expected" or not known.actual_arrival:
            return (
                {"state": state, **dict.fromkeys(FACTS)}
                if leg_of(old, "arrival") in (None, leg_of(new, "arrival"))
                else {}
            )
        if read.row["ways"] == ["arrival"] and not leg_of(old, "departure"):
            self._taken_as_gone.append(known.id)
        return {}

    def _inherited(self, key: str, fields: Fields) -> Fields:
        """A leg that is paired anew takes its place and its pin along."""
        if key not in self._heirlooms:
            return {}
        turn = self._heirlooms[key].turn
        kept = PINS if facts_in(fields).get("actual_gate") else (*PINS, *PLACES)
        return {name: getattr(turn, name) for name in (*kept, *FACILITY_CHOICES) if getattr(turn, name)}

    def finish(self, news: list[tuple[str, ReadRow, Entry]]) -> None:
        state = self._state
        for key, _, entry in news:
            if entry.problems:
                state.from_legs[key] = self._past.get(key, state.from_legs[key]) | {"refused": True}
            if key in self._heirlooms and key not in self._past and entry.sets_a_pin:
                _, pinned_by, state.pinned_despite[entry.name] = self._heirlooms[key]
                if pinned_by:
                    state.pinned_by[entry.name] = pinned_by
        self._let_go()
        if state.transfers:
            self._redirect_transfers()

    def _let_go(self) -> None:
        """No off-block will ever come for a lone arrival, so it leaves when later legs show that it has gone."""
        state = self._state
        for name in self._taken_as_gone:
            turn = state.turns[name]
            others = (other for other in state.turns.values() if other.state == "on_block" and other is not turn)
            if all(other.last_stand != turn.last_stand for other in others):
                report = TurnReport({"id": name, "state": "departed", "departure": turn.departure})
                state.turns[name] = apply_report(turn, report, state.circumstances(now_is_current=True))

    def _redirect_transfers(self) -> None:
        """Passengers keep to their flights when those are paired anew."""
        state = self._state
        for end, way in zip(("from", "to"), WAYS, strict=True):
            old, new = (
                {leg: past["turn"]["id"] for past in reading.values() if (leg := leg_of(past["turn"], way))}
                for reading in (self._before, state.from_legs)
            )
            if renamed := {name: new[leg] for leg, name in old.items() if new.get(leg, name) != name}:
                state.transfers = [row | {end: renamed.get(row[end], row[end])} for row in state.transfers]


def _as_told(turn: Document) -> Document:
    """A turn is presumed `expected` once the feed reports arrivals, and a lone departure on block once it is due."""
    is_presumed = turn.get("state") == "on_block" and not leg_of(turn, "arrival")
    return turn | _EXPECTED if is_presumed else _EXPECTED | turn


def _differing(old: Document, new: Document) -> Document:
    return {name: new.get(name) for name in old.keys() | new.keys() if old.get(name) != new.get(name)}
