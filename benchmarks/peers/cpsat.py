"""OR-Tools CP-SAT as a peer."""

from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.peers.program import Found, Program
from gateplan.search.kernels.arrays import Floats

_PARAMETERS = """
    num_workers: 2 subsolvers: "max_lp" add_lp_constraints_lazily: false root_lp_iterations: 100000
    symmetry_level: 0 cp_model_probing_level: 0 absolute_gap_limit: 1e-7
"""
"""One core for the whole linear relaxation, one for neighbourhood search. That beat 8 default workers on 2 cores."""


def search(program: Program, seed: int, seconds: float, found: Found, gap: float = 0.0) -> bool:
    solver = cp_model.CpSolver()
    solver.parameters.parse_text_format(f"{_PARAMETERS} random_seed: {seed} max_time_in_seconds: {seconds}")
    solver.parameters.relative_gap_limit = gap
    status = solver.solve(_translated(program), _Listener(found))
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    return status == cp_model.OPTIMAL


def _translated(program: Program) -> cp_model.CpModel:
    model, matrix, everything = cp_model.CpModel(), program.matrix(), range(len(program.cost))
    proto, variables, weights = model.proto, matrix.indices.tolist(), _whole(matrix.data)
    for most in _whole(program.most):
        proto.variables.add().domain.extend((0, most))
    for span, *domain in zip(pairwise(matrix.indptr), _whole(program.lower), _whole(program.upper), strict=True):
        linear = proto.constraints.add().linear
        linear.vars.extend(variables[slice(*span)])
        linear.coeffs.extend(weights[slice(*span)])
        linear.domain.extend(domain)
    proto.floating_point_objective.vars.extend(everything)
    proto.floating_point_objective.coeffs.extend(program.cost.tolist())
    proto.solution_hint.vars.extend(everything)
    proto.solution_hint.values.extend(_whole(program.start))
    return model


def _whole(values: Floats) -> list[int]:
    return values.astype(int).tolist()


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Found) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(np.array(self.response_proto.solution, float))
