"""The stays and tows in a result document, as every output shows them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from gateplan.model.facts import as_planned
from gateplan.model.request import Request, Stay, Towing, Turn
from gateplan.scoring.parts import by_part
from gateplan.validation.selection import towing_by_turn

TOWING_COLUMNS = ("parking_gate", "departure_gate", "parking_tow", "departure_tow")


class ListedTow(NamedTuple):
    """None is the apron."""

    turn: Turn
    start: datetime
    end: datetime
    """When the tug is free again."""
    from_gate: str | None
    to_gate: str | None
    is_actual: bool
    """It was reported. Any other is only planned, even if its time has passed."""


def listed_stays(assignment: Mapping[str, Any]) -> list[Stay]:
    listed = assignment.get("stays") or ()
    return [Stay(stay["gate"], *(datetime.fromisoformat(stay[end]) for end in ("start", "end"))) for stay in listed]


def stays_of(turn: Turn, assignment: Mapping[str, Any]) -> list[Stay]:
    """A turn that is not towed has one."""
    return listed_stays(assignment) or [Stay(assignment["gate"], turn.arrival, turn.departure)]


def wait_of(assignment: Mapping[str, Any]) -> int:
    return int(assignment.get("wait_minutes", 0))


def planned_turns(request: Request, result: Mapping[str, Any]) -> list[Turn]:
    """Each turn of the request, at the times that it is planned for: after its wait, if it has one."""
    assignments = {assignment["turn"]: assignment for assignment in result["assignments"]}
    return [_as_assigned(turn, assignments[turn.id]) for turn in as_planned(request).turns]


def _as_assigned(turn: Turn, assignment: Mapping[str, Any]) -> Turn:
    """The result's times count, since a stored one may have expected an overdue aircraft for another time."""
    stated = {way: datetime.fromisoformat(assignment[way]) for way in ("arrival", "departure") if way in assignment}
    differing: dict[str, Any] = {way: time for way, time in stated.items() if time != getattr(turn, way)}
    return replace(turn, **differing) if differing else turn


def planned_stays(request: Request, result: Mapping[str, Any]) -> list[tuple[Turn, list[Stay]]]:
    assignments = {assignment["turn"]: assignment for assignment in result["assignments"]}
    return [(turn, stays_of(turn, assignments[turn.id])) for turn in planned_turns(request, result)]


def towing_of(request: Request, turn: str) -> Towing:
    """With the turn's own times, if an exception selects it."""
    return towing_by_turn(as_planned(request))[turn]


def parking_stay(stays: list[Stay], towing: Towing | None) -> Stay:
    """The one that holds the parking part."""
    towing = towing or Towing()
    start = stays[0].start + timedelta(minutes=towing.after_arrival_minutes)
    end = stays[-1].end - timedelta(minutes=towing.before_departure_minutes)
    return by_part(stays, (start, end))[1]


def towing_cells(assignment: Mapping[str, Any], towing: Towing | None) -> dict[str, Any]:
    """By TOWING_COLUMNS, for a table with a row to a turn. None is the apron, or no such tow."""
    if not (stays := listed_stays(assignment)):
        return dict(zip(TOWING_COLUMNS, (assignment["gate"], assignment["gate"], None, None), strict=True))
    parking = parking_stay(stays, towing)
    tows = (None if parking is stays[0] else parking.start, None if parking is stays[-1] else parking.end)
    return dict(zip(TOWING_COLUMNS, (parking.gate, stays[-1].gate, *tows), strict=True))


def gates_in_turn(gates: Iterable[str | None]) -> str:
    """Such as 'A1, apron, B2'."""
    return ", ".join(gate or "apron" for gate in gates)


def moved_between(request: Request | None, result: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """For each turn that moved, the gates of its previous stays and of its present ones."""
    before = {turn.id: [stay.gate for stay in turn.previous_stays] for turn in request.turns} if request else {}
    after = {one["turn"]: [stay["gate"] for stay in one.get("stays", ())] for one in result["assignments"]}
    return {
        move["turn"]: (
            gates_in_turn(before.get(move["turn"]) or [move["from"]]),
            gates_in_turn(after.get(move["turn"]) or [move["to"]]),
        )
        for move in result["moves"]
    }


def has_tows(request: Request, result: Mapping[str, Any]) -> bool:
    """Whether an output has a place for tows. One may be reported although towing is off."""
    return bool(request.rules.towing) or any(assignment.get("stays") for assignment in result["assignments"])


def has_happened(turn: Turn, tow_time: datetime) -> bool:
    """Of a tow between two of the turn's stays. Those that are planned come after the last that was reported."""
    return any(tow_time <= tow.time for tow in turn.actual_tows)


def tows_by_time(request: Request, result: Mapping[str, Any]) -> list[ListedTow]:
    takes = timedelta(minutes=(request.rules.towing or Towing()).tow_minutes)
    tows = (tow for turn, stays in planned_stays(request, result) for tow in _tows_of(turn, stays, takes))
    return sorted(tows, key=lambda tow: (tow.start, tow.turn.id))


def _tows_of(turn: Turn, stays: list[Stay], takes: timedelta) -> Iterator[ListedTow]:
    """More tows may have happened than three stays can show."""
    place = turn.actual_gate or stays[0].gate
    for tow in turn.actual_tows:
        yield ListedTow(turn, tow.time, tow.time + takes, place, tow.gate, is_actual=True)
        place = tow.gate
    for left, reached in pairwise(stays):
        if not has_happened(turn, left.end):
            yield ListedTow(turn, left.end, left.end + takes, left.gate, reached.gate, is_actual=False)
