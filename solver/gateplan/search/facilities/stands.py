"""Plans stands that leave room for the facilities, as far as that puts no more turns on the apron."""

import time
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

from gateplan.model.request import Request, Weights
from gateplan.model.result import Assignment, Metrics, Progress, Result, relative_gap
from gateplan.search.instance.facility_room import FacilityRoom

Search = Callable[..., Result]
"""`solve`, for a request without facilities."""

# Of the time that is left when each of these runs begins. One that only counts ends as soon as it has its proof.
_SHARE_FOR_COUNTING = 0.6
_SHARE_FOR_ROOM = 0.3
_SHARE_BEFORE_BOUNDING = 0.75
_NO_WEIGHTS = Weights(**{weight.name: 0 for weight in fields(Weights) if weight.name != "apron"})


@dataclass(frozen=True)
class Caller:
    on_progress: Callable[[Progress], None] | None
    should_stop: Callable[[], bool] | None
    on_plan: Callable[[tuple[Assignment, ...]], None] | None

    def has_cancelled(self) -> bool:
        return bool(self.should_stop and self.should_stop())


class StandPlanning:
    """One run is enough if all turns get stands. Otherwise the room may be at fault, and some turns must do without.

    A run's bounds hold only for the plans that keep to its room. Where that is not enough, those of a run without any
    room are reported instead.
    """

    def __init__(self, request: Request, search: Search, caller: Caller, started: float, deadline: float) -> None:
        self._stands, self._search, self._caller = replace(request, facilities=()), search, caller
        self._started, self._deadline = started, deadline
        self._request, self._room = request, FacilityRoom(request)
        self._apron_bounds: dict[str, Any] = {"apron_bound": 0, "apron_priority_bound": 0}

    def result(self, start: object, add_facilities: Callable[[Result], Result]) -> Result:
        best = self._optimise(start, ends_on_apron=True)
        is_in_doubt = self._room.counted and (best.metrics.apron or best.solver.stopped_by == "cancelled")
        if is_in_doubt and not self._caller.has_cancelled():
            start = self._count_apron(start, add_facilities)
            best = self._optimise(start, share=_SHARE_BEFORE_BOUNDING if self._room.excused else 1)
        best = add_facilities(best)
        if not (self._room.counted or self._room.excused):
            return best
        if not self._room.excused and self._room.has_sufficed(best.assignments):
            # The plan outranks all that break the room, so its bound on the objective stands.
            return _with_bounds(best, self._apron_bounds)
        return _with_bounds(best, self._apron_bounds | {"objective_bound": self._bound_for_any_plan(best)})

    def _bound_for_any_plan(self, best: Result) -> float | None:
        if time.perf_counter() >= self._deadline or self._caller.has_cancelled():
            return None
        unlimited = self._run(self._stands, start=best.assignments).metrics
        return unlimited.objective_bound if _apron(best.metrics) <= _apron(unlimited) else None

    def _optimise(self, start: object, share: float = 1, ends_on_apron: bool = False) -> Result:
        """With the room. If it `ends_on_apron`, it does so at once where the room may keep turns from stands."""
        caller, is_in_doubt = self._caller, False

        def on_progress(progress: Progress) -> None:
            nonlocal is_in_doubt
            is_in_doubt = ends_on_apron and bool(self._room.counted) and progress.apron > 0
            bounds = self._apron_bounds if self._room.counted else {}
            if caller.on_progress:
                no_proof: dict[str, Any] = {"objective_bound": None} if self._room.excused else {}
                caller.on_progress(replace(progress, seconds=self._elapsed(), **bounds, **no_proof))

        callbacks = on_progress, lambda: is_in_doubt or caller.has_cancelled()
        return self._run(self._stands, share, *callbacks, start=start, on_plan=caller.on_plan, more_rules=[self._room])

    def _count_apron(self, start: object, add_facilities: Callable[[Result], Result]) -> object:
        """Finds the fewest on the apron, and excuses those that must then do without. Gives the plan to start from."""
        counting = _only_counting(self._stands)
        fewest = self._run(counting, _SHARE_FOR_COUNTING, start=start)
        self._apron_bounds = {name: getattr(fewest.metrics, name) for name in self._apron_bounds}
        with_room = self._run(counting, _SHARE_FOR_ROOM, start=fewest.assignments, more_rules=[self._room])
        if _apron(with_room.metrics) <= _apron(fewest.metrics):
            return with_room.assignments
        nearest = self._run(_staying_near(self._stands, with_room), _SHARE_FOR_ROOM, start=with_room.assignments)
        if _apron(nearest.metrics) > _apron(fewest.metrics):
            nearest = fewest
        at_stands = (one for one in add_facilities(nearest).assignments if one.gate)
        lacking = {(one.turn, kind) for one in at_stands for kind in one.facility_reasons if kind in self._room.counted}
        self._room = FacilityRoom(self._request, lacking)
        return nearest.assignments

    def _run(
        self,
        request: Request,
        share: float = 1,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        **options: Any,
    ) -> Result:
        """For this share of the time that is left. The seconds of its history count from the start of all runs."""
        before, seconds = self._elapsed(), share * max(0.0, self._deadline - time.perf_counter())
        request = replace(request, solver=replace(request.solver, time_limit_seconds=seconds))
        result = self._search(request, on_progress, should_stop or self._caller.should_stop, **options)
        history = tuple(replace(progress, seconds=before + progress.seconds) for progress in result.convergence)
        return replace(result, convergence=history)

    def _elapsed(self) -> float:
        return time.perf_counter() - self._started


def _only_counting(request: Request) -> Request:
    """The request that is solved once its count on the apron is proven."""
    return replace(request, weights=replace(request.weights, apron=None), solver=replace(request.solver, target_gap=1))


def _staying_near(request: Request, plan: Result) -> Request:
    """The request in which only leaving that plan's stands costs anything."""
    stands = {one.turn: [one.gate, *(stay.gate for stay in one.stays[-1:])] for one in plan.assignments}
    turns = tuple(replace(turn, preferred_gates=tuple(filter(None, stands[turn.id]))) for turn in request.turns)
    return replace(request, turns=turns, weights=replace(_NO_WEIGHTS, preference=1))


def _apron(metrics: Metrics) -> int:
    return metrics.apron_priority or 0


def _with_bounds(result: Result, bounds: dict[str, Any]) -> Result:
    metrics = replace(result.metrics, **bounds)
    bound = metrics.objective_bound and min(metrics.objective_bound, metrics.objective)
    metrics = replace(metrics, objective_bound=bound, gap=relative_gap(metrics.objective, bound))
    *earlier, last = (replace(progress, **bounds) for progress in result.convergence)
    if "objective_bound" in bounds:  # It was not known on the way.
        earlier = [replace(progress, objective_bound=None) for progress in earlier]
    return replace(result, metrics=metrics, convergence=(*earlier, replace(last, objective_bound=bound)))
