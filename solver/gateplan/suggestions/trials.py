"""Tries changes on the turns around one that has no stand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, TypeVar

from gateplan.live.setup import with_setup_changes
from gateplan.model.errors import InvalidInput
from gateplan.model.request import PARTS, Request, Turn
from gateplan.model.result import Result
from gateplan.scoring.parts import Places
from gateplan.scoring.plan import Plan
from gateplan.search.solver import solve
from gateplan.validation.replanning import replan

Changes = dict[str, Any]
"""The body of a what-if."""
Step = TypeVar("Step")

_FREE_TURNS = 300
"""So many of the nearest turns may move."""
_MARGIN = timedelta(hours=3)
"""Turns that come this near to those are held where they are. It is more than any shift."""
_SECONDS = 2.0
_MOST_SCANNED = 12


@dataclass
class Trials:
    request: Request
    """It starts from the plan, and has no other turn without a stand."""
    turn: Turn
    """With its planned times."""
    edge: frozenset[str]
    """The turns that are pinned only because their neighbours are left out."""
    should_stop: Callable[[], bool] | None
    threads: int | None

    @classmethod
    def around(
        cls, turn: Turn, plan: Plan, previous: Request, should_stop: Callable[[], bool] | None, threads: int | None
    ) -> "Trials":
        """`previous` is the plan's request, with the plan as its turns' previous places."""
        parked = [other for other, gate in plan.placements if gate]
        nearest = sorted(parked, key=lambda other: max(other.arrival - turn.departure, turn.arrival - other.departure))
        free = [turn, *nearest[:_FREE_TURNS], *(other for other in parked if other.id in plan.waits)]
        start, end = min(one.arrival for one in free) - _MARGIN, max(one.departure for one in free) + _MARGIN
        free_ids = {one.id for one in free}
        edge = frozenset(one.id for one in parked if start < one.departure and one.arrival < end) - free_ids
        turns = tuple(
            _pinned(one, places) if one.id in edge else one
            for one, places in zip(previous.turns, plan.places, strict=True)
            if one.id in edge or one.id in free_ids
        )
        return cls(replace(previous, turns=turns, transfers=()), turn, edge, should_stop, threads)

    def any_plan(self, changes: Changes) -> Result | None:
        """One in which every turn has a stand after these changes, if one is found."""
        return self._solved(changes, target_gap=1)

    def good_plan(self, changes: Changes) -> Result | None:
        """The same with few moves, which takes longer."""
        return self._solved(changes, target_gap=0.001)

    def first_that_helps(self, steps: Sequence[Step], changes_of: Callable[[Step], Changes]) -> Step | None:
        """Of many steps only some are tried, and then those before the first that helps, by halving."""
        stride, failed = -(-len(steps) // _MOST_SCANNED), -1
        while failed < len(steps) - 1:
            tried = min(failed + stride, len(steps) - 1)
            if self.any_plan(changes_of(steps[tried])):
                break
            failed = tried
        else:
            return None
        while tried - failed > 1:
            middle = (failed + tried) // 2
            failed, tried = (failed, middle) if self.any_plan(changes_of(steps[middle])) else (middle, tried)
        return steps[tried]

    def _solved(self, changes: Changes, target_gap: float) -> Result | None:
        if self.should_stop and self.should_stop():
            return None
        try:
            changed = changed_by(self.request, changes)
        except InvalidInput:  # As when a selector would be nested too deeply. Nobody could apply it.
            return None
        solver = replace(changed.solver, algorithm="wmsde", target_gap=target_gap, time_limit_seconds=_SECONDS)
        apron_first = replace(changed.weights, apron=None)
        trial = replace(changed, solver=solver, weights=apron_first)
        result = solve(trial, should_stop=self.should_stop, threads=self.threads)
        return None if result.metrics.apron else result


def changed_by(request: Request, changes: Changes, assignments: object = ()) -> Request:
    if changes.get("setup"):
        request = with_setup_changes(request, changes["setup"])
    return replan(request, assignments, {name: value for name, value in changes.items() if name != "setup"})


def pin_at(places: Places) -> Changes:
    """The fields of a turn that hold it there."""
    gates = [gate.id if gate else None for gate in places]
    if len(set(gates)) == 1:
        return {"pinned_gate": gates[0]}
    return {"pinned_parts": {part: gate for part, gate in zip(PARTS, gates, strict=True) if gate}}


def _pinned(turn: Turn, places: Places) -> Turn:
    if turn.state == "departed":
        return turn
    unpinned: Changes = {"pinned_gate": None, "pinned_parts": {}}
    return replace(turn, **unpinned | pin_at(places))
