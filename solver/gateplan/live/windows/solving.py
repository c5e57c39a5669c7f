"""Plans a window's free turns between the held ones, and widens it until the checker accepts the outcome."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from gateplan.live.documents import Document
from gateplan.live.planning import request_of
from gateplan.live.windows.current import Current
from gateplan.live.windows.slices import Slice
from gateplan.live.windows.window import Window
from gateplan.model.errors import Problem
from gateplan.model.facts import as_planned
from gateplan.model.request import Request
from gateplan.model.result import Report, Result
from gateplan.scoring.checker import check_plan
from gateplan.scoring.parts import Parts, parts_of
from gateplan.scoring.pins.holding import find_pins
from gateplan.scoring.placements import read_plan
from gateplan.scoring.plan import Plan

_MOST_ROUNDS = 6
# With more free turns than this and than half of all, planning the whole costs little more, and gives a bound.
_ALWAYS_A_WINDOW = 100
_LEAST_SHARE_OF_TIME = 1 / 5


class Solved(NamedTuple):
    request: Request
    """Of the window's turns, as they are: holding has left no trace in it."""
    left_out: list[Problem]
    assignments: dict[str, Document]
    plan: Plan
    report: Report
    result: Result | None
    """The solver's, if any turn was free."""


def solve_window(
    window: Window, current: Current, part: Slice, solve: Callable[[Request], Result], least_seconds: float = 0
) -> Solved | None:
    """None if the whole plan must be made anew."""
    published = current.plan.assignments
    for _ in range(_MOST_ROUNDS):
        if len(window.free) > max(_ALWAYS_A_WINDOW, len(current.state.turns) / 2):
            return None
        window.hold_related()
        names = window.turns
        request, left_out = _request_for(names, part)
        if request is None or request.now != part.after.now or any(one.code == "bad_walk" for one in left_out):
            return None
        assignments = {turn.id: published[turn.id] for turn in request.turns if turn.id in published}
        result = None
        if any(turn.id in window.free for turn in request.turns):
            seconds = max(least_seconds, _seconds(request, len(window.free), part))
            timed = replace(request, solver=replace(request.solver, time_limit_seconds=seconds))
            result = solve(_with_held_turns(timed, window.free, published))
            assignments |= {one.turn: one.to_dict() for one in result.assignments}
        plan, misplaced = read_plan(request, list(assignments.values()))
        report = check_plan(plan, find_pins(plan.request), misplaced)
        changed, free = [one for name, one in assignments.items() if one != published.get(name)], set(window.free)
        window.hold_around(changed)
        window.make_room_for(one["turn"] for one in changed if _has_lost_a_place(one, published.get(one["turn"])))
        window.open_around(name for violation in report.violations for name in violation.turns)
        window.follow_the_clock()
        if report.valid and (window.turns, window.free) == (names, free):
            return Solved(request, left_out, assignments, plan, report, result)
    return None


def _has_lost_a_place(assignment: Document, before: Document | None) -> bool:
    return bool(_lacking(assignment) - (_lacking(before) if before else set()))


def _lacking(assignment: Document) -> set[str | None]:
    """The kinds of facility that it has none of, and None for a stand."""
    places = {None: assignment["gate"], **assignment.get("facilities", {})}
    return {kind for kind, place in places.items() if place is None}


def _request_for(names: Collection[str], part: Slice) -> tuple[Request | None, list[Problem]]:
    part.widen(names)
    state = part.after
    turns = sorted((state.turns[name] for name in names), key=lambda turn: (turn.arrival, turn.id))
    transfers = [row for row in state.transfers if row["from"] in names and row["to"] in names]
    return request_of(replace(state, turns={turn.id: turn for turn in turns}, transfers=transfers), {})


def _seconds(request: Request, free: int, part: Slice) -> float:
    """A small window gets a share of a re-plan's time. One with many new turns has been given more already."""
    live, seconds = part.after.live, request.solver.time_limit_seconds
    share = min(1.0, max(_LEAST_SHARE_OF_TIME, free / max(1, live.whole_turns)))
    return seconds if seconds > live.replan_seconds else share * seconds


def _with_held_turns(request: Request, free: Collection[str], published: Mapping[str, Document]) -> Request:
    """They are pinned where they are. Those on the apron are left out, unless they have a facility."""
    parts = parts_of(as_planned(request))
    listed = {(facility.kind, facility.id) for facility in request.facilities}
    turns = []
    for turn in request.turns:
        if turn.id in free or turn.id not in published:
            turns.append(turn)
            continue
        assignment = published[turn.id]
        facilities = dict(pair for pair in assignment.get("facilities", {}).items() if pair in listed)
        if assignment["gate"] or facilities:
            turns.append(replace(turn, **_pins_for(assignment, parts.get(turn.id)), pinned_facilities=facilities))
    return replace(request, turns=tuple(turns))


def _pins_for(assignment: Document, parts: Parts | None) -> Document:
    if parts and assignment.get("stays"):
        gates = {part.name: part.previous_gate for part in parts if part.previous_gate}
        return {"pinned_gate": None, "pinned_parts": gates}
    return {"pinned_gate": assignment["gate"], "pinned_parts": {}}
