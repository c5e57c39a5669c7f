"""The request as it is planned: what has happened outranks the estimates, and the last plan."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from gateplan.model.alerts import Alert, Severity
from gateplan.model.dimensions import assume_sizes
from gateplan.model.request import PARTS, Closure, Gate, Request, Rules, Stay, Turn, merged
from gateplan.model.times import localise, period

_SHORTEST_STAY = timedelta(minutes=1)
_CLASSIC_OVERDUE_MINUTES = 30
# At JFK, half of the overdue aircraft had left within 10 minutes and a third of the time that they were overdue.
_LEAST_OVERDUE_MINUTES, _OVERDUE_GROWTH, _MOST_OVERDUE_MINUTES = 10, 1 / 3, 240
_SEVERITIES: dict[str, Severity] = {"overdue": "warning"}


class _Times(NamedTuple):
    arrival: datetime
    departure: datetime
    code: str = ""
    cause: str = ""
    """Why they are neither the estimates nor the actual times, to follow the turn's id."""


def as_planned(request: Request) -> Request:
    """The request with the times and previous places that are planned with. Twice is the same as once.

    Each time that is moved gives an alert. The outcome is kept on the request, as a cached property would be.
    """
    kept = vars(request)
    if "_planned" not in kept:
        planned = _planned(request)
        vars(planned)["_planned"] = None  # Not itself, since a circle of references would delay freeing it.
        kept.setdefault("_planned", planned)
    return kept["_planned"] or request


def after_wait(turn: Turn, minutes: float, rules: Rules) -> Turn:
    if not minutes:
        return turn
    [(arrival, departure)] = times_after_waits(turn, [minutes], rules)
    return replace(turn, arrival=arrival, departure=departure)


def times_after_waits(turn: Turn, waits: Iterable[float], rules: Rules) -> Iterator[tuple[datetime, datetime]]:
    """It comes on block so many minutes later, and leaves later only if it has no time to turn round."""
    least = _least_stay(turn, rules)
    for minutes in waits:
        arrival = turn.arrival + timedelta(minutes=minutes)
        yield arrival, max(turn.departure, arrival + least)


def stays_so_far(turn: Turn) -> tuple[Stay, ...]:
    """Where a turn with facts has stood. The last stay lasts until its departure.

    A plan has room for three stays, so of more it shows the first and the last two.
    """
    first = turn.actual_gate or (None if turn.actual_gate_unknown else turn.previous_gate)
    gates = [first, *(tow.gate for tow in turn.actual_tows)]
    tow_times = [min(max(tow.time, turn.arrival), turn.departure) for tow in turn.actual_tows]
    periods = pairwise([turn.arrival, *tow_times, turn.departure])
    stays = merged(Stay(gate, start, end) for gate, (start, end) in zip(gates, periods, strict=True) if start < end)
    if len(stays) > 1 and stays[0].gate is None:  # A plan cannot begin on the apron and go on at a gate.
        stays = (replace(stays[1], start=turn.arrival), *stays[2:])
    if len(stays) > len(PARTS):
        stays = merged((stays[0], replace(stays[-2], start=stays[0].end), stays[-1]))
    return stays


def has_begun_to_wait(turn: Turn, now: datetime | None) -> bool:
    """A turn without a state goes by the clock. Once it is due, the wait that was planned for it comes true."""
    return turn.state is None and now is not None and turn.arrival <= now


def _planned(request: Request) -> Request:
    zone, turns, alerts = ZoneInfo(request.timezone), [], []
    for turn in request.turns:
        if turn.previous_wait_minutes and has_begun_to_wait(turn, request.now):
            waited = after_wait(turn, turn.previous_wait_minutes, request.rules)
            turn = _with_times(turn, localise(waited.arrival, zone), localise(waited.departure, zone))
            turn = replace(turn, previous_wait_minutes=0)
        if turn.state or turn.scheduled_arrival or turn.scheduled_departure:
            times = _planned_times(turn, request)
            if times[:2] != (turn.arrival, turn.departure):
                given, turn = turn, _with_times(turn, localise(times.arrival, zone), localise(times.departure, zone))
                if times.code:
                    alerts.append(_alert(given, turn, times))
            if turn.has_facts and not turn.is_lost:
                turn = _with_actual_places(turn, request)
        turns.append(turn)
    alerts += assume_sizes(turns, request)
    gates = tuple(_closed_throughout(gate, turns) if gate.out_of_use else gate for gate in request.gates)
    if tuple(turns) == request.turns and gates == request.gates:
        return request
    return replace(request, turns=tuple(turns), gates=gates, alerts=(*request.alerts, *alerts))


def _planned_times(turn: Turn, request: Request) -> _Times:
    now, rules = request.now, request.rules
    if turn.state == "departed":
        return _times_of_departed(turn, now)
    if turn.state == "on_block":
        return _times_on_block(turn, request)
    times = _Times(turn.arrival, turn.departure)
    if now and turn.state == "expected" and turn.arrival < now:
        departure = turn.departure if turn.departure > now else now + (turn.departure - turn.arrival)
        times = _Times(now, departure, "late", "is late")
    return _with_time_to_turn(turn, times, rules)


def _times_of_departed(turn: Turn, now: datetime | None) -> _Times:
    arrival = turn.actual_arrival or turn.arrival
    if turn.actual_departure:
        return _Times(min(arrival, turn.actual_departure - _SHORTEST_STAY), turn.actual_departure)
    if now and arrival < now < turn.departure:
        return _Times(arrival, now, "early", "has left early")
    return _Times(arrival, max(turn.departure, arrival + _SHORTEST_STAY))


def _times_on_block(turn: Turn, request: Request) -> _Times:
    arrival = turn.actual_arrival or turn.arrival
    now, rules = request.now or arrival, request.rules
    times = _Times(arrival, turn.departure)
    if now < arrival:
        times = _Times(now, turn.departure, "early", "is on block early")
    if turn.has_facts or turn.scheduled_arrival:
        times = _with_time_to_turn(turn, times, rules)
    last_seen = max([now, *(tow.time for tow in turn.actual_tows)])
    if times.departure > last_seen:
        return times
    # However soon it is expected to leave, the stand is taken now.
    rest = max(timedelta(minutes=_minutes_to_stay(last_seen - times.departure, request)), _SHORTEST_STAY)
    return _Times(times.arrival, last_seen + rest, "overdue", "is overdue and still on block")


def _minutes_to_stay(overdue: timedelta, request: Request) -> float:
    """How much longer an aircraft is expected to stay that should have left so long ago."""
    if request.rules.overdue_minutes is not None:
        return request.rules.overdue_minutes
    if not request.is_dispatched:
        return _CLASSIC_OVERDUE_MINUTES
    grown = _LEAST_OVERDUE_MINUTES + round(_OVERDUE_GROWTH * overdue.total_seconds() / 60)
    return min(grown, _MOST_OVERDUE_MINUTES)


def _least_stay(turn: Turn, rules: Rules) -> timedelta:
    least = max(rules.min_turn(turn.size), _SHORTEST_STAY)
    scheduled_stay = (turn.scheduled_departure or turn.departure) - (turn.scheduled_arrival or turn.arrival)
    return min(least, scheduled_stay) if scheduled_stay > timedelta() else least


def _with_time_to_turn(turn: Turn, times: _Times, rules: Rules) -> _Times:
    least = _least_stay(turn, rules)
    if times.departure >= times.arrival + least:
        return times
    cause = times.cause or f"needs {least.total_seconds() / 60:g} minutes to turn round"
    return _Times(times.arrival, times.arrival + least, times.code or "departure_delayed", cause)


def _with_times(turn: Turn, arrival: datetime, departure: datetime) -> Turn:
    if bool(turn.scheduled_arrival) != bool(turn.scheduled_departure):
        # An estimate stood in for half of the timetable. The planned time must not, or twice would differ from once.
        turn = replace(
            turn,
            scheduled_arrival=turn.scheduled_arrival or turn.arrival,
            scheduled_departure=turn.scheduled_departure or turn.departure,
        )
    return replace(turn, arrival=arrival, departure=departure)


def _alert(given: Turn, planned: Turn, times: _Times) -> Alert:
    message = (
        f"{given.id} {times.cause}: it is planned for {period(planned.arrival, planned.departure)}, "
        f"not {period(given.arrival, given.departure)}."
    )
    gates = (given.last_stand,) if given.state == "on_block" and given.last_stand else ()
    return Alert(times.code, _SEVERITIES.get(times.code, "note"), message, (given.id,), gates)


def _with_actual_places(turn: Turn, request: Request) -> Turn:
    """What has happened is no move. Of the last plan's tows, those after as many as have happened are still to come."""
    if turn.actual_gate in (None, turn.previous_gate) and not (turn.actual_tows or turn.previous_stays):
        return turn
    stays = stays_so_far(turn)
    if turn.state == "on_block" and (coming := turn.previous_stays[len(stays) :] or _way_back(turn, stays, request)):
        present = replace(stays[-1], end=coming[0].start)
        stays = merged((*stays[:-1], present, *coming))
    gate = stays[0].gate
    return replace(turn, previous_gate=gate, previous_apron=gate is None, previous_stays=stays if stays[1:] else ())


def _way_back(turn: Turn, stays: tuple[Stay, ...], request: Request) -> tuple[Stay, ...]:
    """After an unplanned tow away from the terminal, the passengers still expect the gate that was published."""
    towing, present = request.rules.towing, stays[-1]
    published = turn.previous_stays[-1].gate if turn.previous_stays else turn.previous_gate
    if not (request.is_dispatched and request.now and towing and published and len(stays) == 2):
        return ()
    contact_gates = {gate.id for gate in request.gates if not gate.remote}
    start = turn.departure - timedelta(minutes=towing.before_departure_minutes)
    has_time = max(request.now, present.start) < start
    if has_time and published in contact_gates and present.gate not in contact_gates:
        return (Stay(published, start, turn.departure),)
    return ()


def _closed_throughout(gate: Gate, turns: list[Turn]) -> Gate:
    closure = Closure(min(turn.arrival for turn in turns), max(turn.departure for turn in turns))
    return replace(gate, closures=(closure,))
