"""How an airport's `now` moves, and which turns drop out as it does."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from gateplan.live.state import State, drops_out
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import USUAL_NEEDS, Turn
from gateplan.validation.facilities import built_needs
from gateplan.validation.reports import with_facilities_in_use, with_facts

# A step of `now` as long as this is more likely a slip in its date.
LEAP = timedelta(days=2)
# A source's clock may be this far ahead of the one that the airport follows.
CLOCK_TOLERANCE = timedelta(minutes=2)


def set_now(state: State, now: datetime, *, may_go_back: bool = False) -> None:
    """A `now` that is given outranks one that was inferred."""
    had_none = state.now is None
    state.given_now = now if may_go_back else max(now, state.stated_now or now)
    state.inferred_now = None
    if had_none:
        _stamp_states(state)
    _stamp_facilities(state, state.given_now)


def infer_now(state: State, actual_times: Iterable[datetime], arrivals: Sequence[datetime] = ()) -> None:
    """An update without a `now` is no older than the events that it reports. `arrivals` are those of its turns."""
    before = state.now
    later = [time for time in actual_times if before is None or time > before]
    is_leap = later and may_be_a_leap(before, max(later))
    turns = {**state.rest.turns, **state.turns} if state.rest and is_leap else state.turns
    known = [turn.arrival for turn in turns.values()] if is_leap else []
    if latest := latest_credible(later, [*known, *arrivals], before):
        state.inferred_now = latest
        if before is None:
            _stamp_states(state)
        _stamp_facilities(state, latest)


def latest_credible(times: Iterable[datetime], arrivals: Sequence[datetime], now: datetime | None) -> datetime | None:
    """A time that lies days after `now` and the flights is a slip, unless a second flight bears it out."""
    start = now or min(arrivals, default=None)
    for time in sorted(set(times), reverse=True):
        if start is None or time - start < LEAP or sum(abs(time - arrival) < LEAP for arrival in set(arrivals)) > 1:
            return time
    return None


def _stamp_states(state: State) -> None:
    """A state that came while there was no `now` is stamped with the first one."""
    state.turns = {name: with_facts(turn, state.now) for name, turn in state.turns.items()}


def _stamp_facilities(state: State, now: datetime) -> None:
    """A turn that has come to another stand than the published one boards wherever the next plan says."""
    if not (state.setup.get("facilities") or state.facilities.patches):
        return
    needs = USUAL_NEEDS | built_needs((state.setup.get("rules") or {}).get("facilities") or {})
    for turn in state.turns.values():
        if turn.state == "on_block" and state.places.get(turn.id, ())[-1:] == [turn.last_stand]:
            state.turns[turn.id] = with_facilities_in_use(turn, needs, now)


def may_be_a_leap(before: datetime | None, now: datetime) -> bool:
    return before is None or now - before >= LEAP


def refuse_a_leap(state: State, now: datetime) -> None:
    """Raises InvalidInput if this `now` lies days ahead, and would drop turns."""
    before = state.now or max((turn.arrival for turn in state.turns.values()), default=now)
    horizon = state.horizon(now)
    lost = sum(drops_out(turn, horizon) for turn in state.turns.values())
    if lost and now - before >= LEAP:
        message = (
            f"{now:%Y-%m-%d %H:%M} is {(now - before).days:,} days after {before:%Y-%m-%d %H:%M}, and would drop "
            f"{lost:,} of the {len(state.turns):,} turns. If the date is right, send it with confirm_now."
        )
        raise InvalidInput([Problem(("now",), message, code="now_leaps")])


def drop_the_past(state: State) -> list[Turn]:
    """Gives the turns that drop out."""
    if (now := _now_to_drop_by(state)) is None:
        return []
    horizon = state.horizon(now)
    past = [turn for turn in state.turns.values() if drops_out(turn, horizon)]
    if names := {turn.id for turn in past}:
        state.remove(names)
        ends = ((row, {row["from"], row["to"]}) for row in state.transfers)
        kept = [row for row, its in ends if its.isdisjoint(names) and any(map(state.knows, its))]
        if len(kept) < len(state.transfers):
            state.transfers = kept
    state.problems.forget(lambda one: one.near is not None and datetime.fromisoformat(one.near) < horizon)
    state.gates.drop_closures(horizon, state.zone)
    state.facilities = state.facilities.without_closures_before(horizon, state.zone)
    return past


def _now_to_drop_by(state: State) -> datetime | None:
    """If none was ever given, the last event stands in for it."""
    if now := state.stated_now or state.inferred_now:
        return now
    departures = [turn.departure for turn in state.turns.values() if turn.state == "departed"]
    return latest_credible(departures, [turn.arrival for turn in state.turns.values()], None)
