"""HiGHS as a peer."""

import highspy
import numpy as np

from benchmarks.peers.program import Found, Program
from gateplan.search.kernels.arrays import Flags, Floats

_COST_SCALE = 1000
"""A turn costs about 0.1 and a short idle period 1e-6, which is too near HiGHS's tolerances."""
_OPTIONS = {"output_flag": False, "threads": 2, "parallel": "on"}
_NOISE = 2e-5
_CHEAP = 0.02
"""A dive tries no other way if rounding up costs less than this."""


def branch(program: Program, seed: int, seconds: float, found: Found, gap: float = 0.0) -> bool:
    """HiGHS's own branch and bound. The simplex method stalls at its root where many gates differ only in cost."""
    options = {"random_seed": seed, "time_limit": seconds, "mip_lp_solver": "ipm", "mip_rel_gap": gap}
    highs = _loaded(program, program.cost, program.decisions, **options)
    highs.setSolution(len(program.start), np.arange(len(program.start), dtype=np.int32), program.start)
    highs.cbMipImprovingSolution.subscribe(lambda event: found(np.asarray(event.data_out.mip_solution)))
    highs.run()
    if not _is_solved(highs) and highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
        raise RuntimeError(f"HiGHS ended with {highs.getModelStatus()}")
    if highs.getSolution().value_valid:
        found(np.asarray(highs.getSolution().col_value))
    return _is_solved(highs)


class Relaxation:
    """The linear relaxation, solved. A little noise in the costs breaks ties, which makes for shorter dives."""

    def __init__(self, program: Program, seed: int, seconds: float, **options: object) -> None:
        self._decisions, noise = program.decisions, np.random.default_rng(seed).random(len(program.cost))
        costs, integer = program.cost + _NOISE * noise * program.decisions, np.zeros(len(noise), bool)
        self._highs = _loaded(program, costs, integer, random_seed=seed, time_limit=seconds, **options)
        self._highs.run()
        self.reduced_costs: Floats = np.asarray(self._highs.getSolution().col_dual) / _COST_SCALE

    def dive(self, found: Found) -> None:
        """Rounds up the largest fraction among the decisions, or down if that costs less, until none is left."""
        self._highs.setOptionValue("solver", "simplex")
        while _is_solved(self._highs):
            values, before = np.asarray(self._highs.getSolution().col_value), self._highs.getObjectiveValue()
            fractions = values * self._decisions * (np.abs(values - np.rint(values)) > 1e-6)
            if not fractions.any():
                found(values)
                break
            variable = int(fractions.argmax())
            if (up := self._fixed(variable, 1)) > before + _CHEAP * _COST_SCALE and self._fixed(variable, 0) > up:
                self._fixed(variable, 1)

    def _fixed(self, variable: int, value: int) -> float:
        self._highs.changeColBounds(variable, value, value)
        self._highs.run()
        return self._highs.getObjectiveValue() if _is_solved(self._highs) else np.inf


def dive(program: Program, seed: int, seconds: float, found: Found, **options: object) -> bool:
    Relaxation(program, seed, seconds, **options).dive(found)
    return False


def _is_solved(highs: highspy.Highs) -> bool:
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _loaded(program: Program, costs: Floats, integer: Flags, **options: object) -> highspy.Highs:
    highs, matrix = highspy.Highs(), program.matrix()
    for name, value in (_OPTIONS | options).items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {value}")
    highs.passModel(
        *matrix.shape[::-1], matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0,
        costs * _COST_SCALE, np.zeros(len(costs)), program.most, program.lower, program.upper,
        matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data, integer.astype(np.int32),
    )  # fmt: skip
    return highs
