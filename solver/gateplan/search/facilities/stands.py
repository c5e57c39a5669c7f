"""Plans stands that leave room for the facilities, as far as that puts no more turns on the apron."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from gateplan.model.request import Request
from gateplan.model.result import Assignment, Progress, Result, relative_gap
from gateplan.search.instance.facility_room import FacilityRoom

Search = Callable[..., Result]
"""`solve`, for a request without facilities."""


@dataclass(frozen=True)
class Caller:
    on_progress: Callable[[Progress], None] | None
    should_stop: Callable[[], bool] | None
    on_plan: Callable[[tuple[Assignment, ...]], None] | None

    def has_cancelled(self) -> bool:
        return bool(self.should_stop and self.should_stop())


class StandPlanning:
    """Most days take one run. Only if that leaves turns on the apron, more runs find out whether the room did it.

    A run's bounds hold only for the plans that keep to its room. Where that is not enough, those of a run without any
    room are reported instead.
    """

    def __init__(self, request: Request, search: Search, caller: Caller, started: float, deadline: float) -> None:
        self._request, self._search, self._caller = request, search, caller
        self._started, self._deadline = started, deadline
        self._room = FacilityRoom(request)
        self._unlimited: Result | None = None

    def result(self, start: object, add_facilities: Callable[[Result], Result]) -> Result:
        room = self._room
        best = self._run(start, gives_way=lambda progress: bool(room.counted) and progress.apron > 0)
        if room.counted and best.metrics.apron and not self._caller.has_cancelled():
            best = self._with_fewest_on_apron(best, add_facilities)
        best = add_facilities(best)
        has_sufficed = not self._room.excused and self._room.has_sufficed(best.assignments)
        if not (has_sufficed or self._room.excused or self._caller.has_cancelled()):
            self._unlimited = self._timed(self._deadline, None, self._caller.should_stop, start=best.assignments)
        return self._with_true_bounds(best, has_sufficed)

    def _with_fewest_on_apron(self, first: Result, add_facilities: Callable[[Result], Result]) -> Result:
        self._unlimited = unlimited = self._run_without_room(first)
        if _apron(unlimited) >= _apron(first):
            return self._run(first.assignments) if first.solver.stopped_by == "cancelled" else first

        # Those that the room kept off the stands do without facilities.
        excused = _on_apron(first) - _on_apron(unlimited)
        self._room = FacilityRoom(self._request, excused)
        best = self._run(unlimited.assignments, gives_way=lambda now: (now.apron_priority or 0) > _apron(unlimited))
        if _apron(best) > _apron(unlimited) and not self._caller.has_cancelled():
            excused |= {one.turn for one in add_facilities(unlimited).assignments if one.facility_reasons}
            self._room = FacilityRoom(self._request, excused)
            best = self._run(unlimited.assignments)
        return min(best, unlimited, key=_apron)

    def _run(self, start: object, gives_way: Callable[[Progress], bool] | None = None) -> Result:
        """With the room. It ends after half of the time that is left, if it then `gives_way` to another run."""
        halfway, latest = self._halfway(), list[Progress]()

        def on_progress(progress: Progress) -> None:
            latest[:] = [progress]
            if self._caller.on_progress:
                bounds = self._bounds(progress, has_sufficed=not self._room.excused)
                self._caller.on_progress(replace(progress, seconds=self._elapsed(), **bounds))

        def should_stop() -> bool:
            is_due = gives_way and latest and time.perf_counter() >= halfway and gives_way(latest[0])
            return bool(is_due) or self._caller.has_cancelled()

        options = {"start": start, "on_plan": self._caller.on_plan, "more_rules": [self._room]}
        return self._timed(self._deadline, on_progress, should_stop, **options)

    def _run_without_room(self, first: Result) -> Result:
        """It ends at once if it proves that the first plan has no more on the apron than any must."""
        proofs = []

        def on_progress(progress: Progress) -> None:
            if (progress.apron_priority_bound or 0) >= _apron(first):
                proofs.append(progress)

        def should_stop() -> bool:
            return bool(proofs) or self._caller.has_cancelled()

        return self._timed(self._halfway(), on_progress, should_stop, start=first.assignments)

    def _timed(self, deadline: float, *callbacks: Any, **options: Any) -> Result:
        """With the seconds of its history counted from the start of all runs."""
        before = self._elapsed()
        settings = replace(self._request.solver, time_limit_seconds=max(0.0, deadline - time.perf_counter()))
        result = self._search(replace(self._request, facilities=(), solver=settings), *callbacks, **options)
        history = tuple(replace(progress, seconds=before + progress.seconds) for progress in result.convergence)
        return replace(result, convergence=history)

    def _halfway(self) -> float:
        return (time.perf_counter() + self._deadline) / 2

    def _elapsed(self) -> float:
        return time.perf_counter() - self._started

    def _bounds(self, progress: Progress, has_sufficed: bool) -> dict[str, Any]:
        """Those to report in place of a run's own.

        If facilities have sufficed, the plan outranks all that break the room, so its bound on the objective stands.
        """
        if not (self._room.counted or self._room.excused):
            return {}
        bounds: dict[str, Any] = {"apron_bound": 0, "apron_priority_bound": 0}
        objective_bound = None
        if self._unlimited:
            proven = self._unlimited.metrics
            bounds = {"apron_bound": proven.apron_bound, "apron_priority_bound": proven.apron_priority_bound}
            if proven.objective_bound is not None and (progress.apron_priority or 0) <= _apron(self._unlimited):
                objective_bound = min(proven.objective_bound, progress.objective)
        return bounds if has_sufficed else bounds | {"objective_bound": objective_bound}

    def _with_true_bounds(self, result: Result, has_sufficed: bool) -> Result:
        history = tuple(replace(progress, **self._bounds(progress, has_sufficed)) for progress in result.convergence)
        metrics = replace(result.metrics, **self._bounds(history[-1], has_sufficed))
        bound = metrics.objective_bound and min(metrics.objective_bound, metrics.objective)
        metrics = replace(metrics, objective_bound=bound, gap=relative_gap(metrics.objective, bound))
        return replace(result, metrics=metrics, convergence=history)


def _apron(result: Result) -> int:
    return result.metrics.apron_priority or 0


def _on_apron(result: Result) -> set[str]:
    return {assignment.turn for assignment in result.assignments if assignment.gate is None}
