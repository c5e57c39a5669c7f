"""gateplan's own two algorithms as contenders."""

import math
from dataclasses import replace

import gateplan
from benchmarks.peers.log import TOLERANCE, Log, Score, Task


def full(task: Task, log: Log) -> None:
    _solve(task, log, algorithm="wmsde")


def proving(task: Task, log: Log) -> None:
    """Reports only its last plan, and that only if it is proven."""
    settings = replace(task.request.solver, time_limit_seconds=task.limit, seed=task.seed, target_gap=TOLERANCE)
    result = gateplan.solve(replace(task.request, solver=settings), threads=2)
    if result.solver.stopped_by == "target_gap":
        log.score(log.seconds, Score.checked(task.request, result.to_dict()["assignments"]))


def plain(task: Task, log: Log) -> None:
    _solve(task, log, algorithm="wmsde-plain", max_generations=10**6)


def _solve(task: Task, log: Log, **settings: object) -> None:
    solver = replace(task.request.solver, time_limit_seconds=task.limit, seed=task.seed, **settings)
    request, called, seen = replace(task.request, solver=solver), log.seconds, []
    result = gateplan.solve(
        request,
        on_progress=seen.append,
        should_stop=lambda: bool(seen) and Score.of(request, seen[-1]).is_near(task.goal),
        threads=2,
    )
    claimed, checked = Score.of(request, seen[-1]), Score.checked(request, result.to_dict()["assignments"])
    if claimed.apron != checked.apron or not math.isclose(claimed.objective, checked.objective, rel_tol=1e-6):
        raise RuntimeError(f"gateplan claims {claimed} for a plan with {checked}")
    for point in result.convergence:
        log.score(called + point.seconds, Score.of(request, point))
