"""HiGHS as a peer."""

import math
from collections.abc import Callable
from functools import partial

import highspy
import numpy as np

from benchmarks.peers.log import Log
from benchmarks.peers.models import ArcModel, FlowModel, Model, arc_count
from benchmarks.peers.stages import Stages
from gateplan import Request
from gateplan.search.kernels.arrays import Floats

_MOST_ARCS = 2_000_000
_COST_SCALE = 1000
"""A turn costs about 0.1 and a short idle period 1e-6, which is too near HiGHS's tolerances."""
_OPTIONS = {"output_flag": False, "threads": 2, "parallel": "on", "mip_rel_gap": 0.0}


def linear(request: Request, log: Log) -> None:
    stages = Stages(request, log)
    stages.count(_solve)
    stages.linear(_solve, is_last=True)


def linear_by_interior_point(request: Request, log: Log) -> None:
    """Much the faster where many gates differ only in cost, since the simplex method stalls on such ties."""
    stages = Stages(request, log)
    stages.count(_solve)
    stages.linear(partial(_solve, mip_lp_solver="ipm"), is_last=True, form=FlowModel)


def exact(request: Request, log: Log) -> None:
    stages = Stages(request, log)
    if (arcs := arc_count(stages.instance.day)) > _MOST_ARCS:
        log.end(f"skipped: {arcs:,} arcs, over the limit of {_MOST_ARCS:,}")
        return
    stages.count(_solve)
    stages.linear(_solve, is_last=False)
    stages.minimise(_solve, ArcModel(stages.instance.day, stages.plan, stages.apron_penalty))


def _solve(model: Model, log: Log, until: float, found: Callable[[Floats], None], **options: str) -> float:
    highs = highspy.Highs()
    for name, value in (_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    _pass_model(highs, model)
    highs.setSolution(len(model.start), np.arange(len(model.start), dtype=np.int32), model.start)
    highs.cbMipImprovingSolution.subscribe(lambda event: found(np.asarray(event.data_out.mip_solution)))
    highs.setOptionValue("time_limit", max(until - log.seconds, 0.001))
    highs.run()
    info, states = highs.getInfo(), highspy.HighsModelStatus
    if highs.getModelStatus() not in (states.kOptimal, states.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {highs.getModelStatus()}")
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return -math.inf
    found(np.asarray(highs.getSolution().col_value))
    return info.mip_dual_bound / _COST_SCALE


def _pass_model(highs: highspy.Highs, model: Model) -> None:
    count, rows = len(model.cost), model.rows
    starts = np.cumsum([0, *(len(row.variables) for row in rows)], dtype=np.int32)
    variables = np.concatenate([row.variables for row in rows], dtype=np.int32)
    weights = np.concatenate([np.broadcast_to(row.weights, len(row.variables)) for row in rows], dtype=float)
    lower, upper = np.array([(row.lower, row.upper) for row in rows], float).T.copy()
    # Arcs need not be whole: given the choices they are a flow problem, whose optimum is.
    integer = (np.arange(count) < model.decisions).astype(np.int32)
    highs.passModel(
        count, len(rows), len(variables), int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0,
        model.cost * _COST_SCALE, np.zeros(count), model.upper, lower, upper, starts[:-1], variables, weights, integer,
    )  # fmt: skip
