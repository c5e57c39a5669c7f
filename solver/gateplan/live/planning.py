"""From a state to the request that plans it."""

import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from gateplan.live.documents import Document, Update
from gateplan.live.setup import LONGEST_REPLAN_SECONDS
from gateplan.live.state import State
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request, Turn
from gateplan.validation.closed_pins import release_closed_facility_pins, release_closed_pins
from gateplan.validation.repair import load_with_repairs
from gateplan.validation.reports import PINS
from gateplan.validation.requests import load_request

_FAR_OFF = timedelta(days=limits.MAX_DAYS // 2)


def request_of(state: State, solver: Document, new_pins: Collection[str] = ()) -> tuple[Request | None, list[Problem]]:
    """None if there is no turn. Raises InvalidInput if one of `new_pins` cannot be honoured.

    A turn or a pin that does not fit the airport as it is now is left out, but stays in the state for when it does.
    """
    document: Document = state.standing() | {"transfers": state.transfers}
    given = {name: value for name, value in solver.items() if value is not None}
    learnt = {"population": state.population} if state.population else {}
    document["solver"] = (document.get("solver") or {}) | learnt | given
    left_out: list[Problem] = []

    def load(lists: Mapping[str, Sequence[Turn]]) -> Request | None:
        turns = lists["turns"]
        try:
            return load_request(document | {"turns": turns}, replanning=True, new_pins=new_pins) if turns else None
        except InvalidInput as error:
            if document["transfers"] and (walks := [one for one in error.problems if one.code == "bad_walk"]):
                left_out.extend(replace(one, message=f"The transfers are left out. {one.message}") for one in walks)
                document["transfers"] = []
                return load(lists)
            if any(problem.code == "span_too_long" for problem in error.problems):
                raise InvalidInput([*_far_off(turns), *error.problems]) from None
            raise

    def repair(turn: Turn, problems: list[Problem]) -> Turn | None:
        if turn.id in new_pins or any(problem.code == "pins_overlap" for problem in problems):
            raise InvalidInput(problems)
        left_out.extend(problems)
        is_pinned = turn.pinned_gate or turn.pinned_parts
        if is_pinned and any(problem.path[2] in PINS for problem in problems):
            return replace(turn, pinned_gate=None, pinned_parts={})
        if unknown := {problem.path[3] for problem in problems if problem.path[2] == "pinned_facilities"}:
            kept = {kind: name for kind, name in turn.pinned_facilities.items() if kind not in unknown}
            return replace(turn, pinned_facilities=kept)
        if turn.previous_stays and any(problem.path[2] == "previous_stays" for problem in problems):
            return replace(turn, previous_stays=())  # A fault in the last plan must not cost an aircraft its stand.
        return None

    request = load_with_repairs({"turns": list(state.turns.values())}, load, repair)
    if request is None:
        return None, left_out
    seconds = solver.get("time_limit_seconds") or _seconds(state, request)
    request = replace(request, solver=replace(request.solver, time_limit_seconds=seconds))
    request = release_closed_facility_pins(request, state.facilities_pinned_despite)
    return release_closed_pins(request, state.pinned_despite), left_out


def _far_off(turns: Sequence[Turn]) -> list[Problem]:
    """The turns that are far from the aircraft on block, or else from most of the others."""
    arrivals = [turn.arrival for turn in turns if turn.state == "on_block"] or [turn.arrival for turn in turns]
    middle = statistics.median_high([*arrivals, *arrivals[: 1 - len(arrivals) % 2]])  # The oldest entry breaks a tie.
    message = f"It is more than {_FAR_OFF.days} days away from the other turns."
    return [
        Problem(("turns", index, "arrival"), message, turn.id, code="span_too_long")
        for index, turn in enumerate(turns)
        if any(abs(time - middle) > _FAR_OFF for time in _times_of(turn))
    ]


def _times_of(turn: Turn) -> list[datetime]:
    times = [turn.arrival, turn.departure, turn.actual_arrival, turn.actual_departure]
    return [*filter(None, times), *(tow.time for tow in turn.actual_tows)]


def _seconds(state: State, request: Request) -> float:
    """A re-plan is short. A new day gets the solver's time limit, and a day that is partly new its share of that."""
    share = sum(turn.id not in state.places for turn in request.turns) / len(request.turns)
    return max(state.live.replan_seconds, round(share * request.solver.time_limit_seconds, 2))


def solver_of(updates: Sequence[Update]) -> Document:
    """What these updates ask of the solver. It holds for their re-plan only."""
    solver: Document = {}
    for update in updates:
        solver |= update.get("changes", {}).get("solver") or {}
    seconds = solver.get("time_limit_seconds")
    return solver | {"time_limit_seconds": seconds and min(seconds, LONGEST_REPLAN_SECONDS)}
