"""OR-Tools CP-SAT as a peer."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.peers.log import Log
from benchmarks.peers.models import ArcModel, Model, arc_count, ungrouped
from benchmarks.peers.stages import Stages
from gateplan import Request
from gateplan.search.kernels.arrays import Floats

_MOST_ARCS = 150_000
"""With more, the chain model takes the arc model's place."""
_PARAMETERS = """
    num_workers: 2 subsolvers: "max_lp" add_lp_constraints_lazily: false root_lp_iterations: 100000
    symmetry_level: 0 cp_model_probing_level: 0 absolute_gap_limit: 1e-7
"""
"""One core for the whole linear relaxation, one for neighbourhood search. That beat 8 default workers on 2 cores."""


def linear(request: Request, log: Log) -> None:
    stages = Stages(request, log, greedy_start=True)
    stages.count(_solve)
    stages.linear(_solve, is_last=True)


def exact(request: Request, log: Log, most_arcs: int = _MOST_ARCS) -> None:
    stages = Stages(request, log, greedy_start=True)
    stages.count(_solve)
    stages.linear(_solve, is_last=False)
    day = stages.instance.day
    if arc_count(day) <= most_arcs:
        stages.minimise(_solve, ArcModel(day, stages.plan, stages.apron_penalty))
    else:
        model = Model(ungrouped(day), stages.plan, stages.apron_penalty)
        stages.minimise(partial(_solve, ticks=_ticks(request)), model)


class _Program:
    """A model in CP-SAT's terms, with its starting plan as a complete hint."""

    def __init__(self, model: Model) -> None:
        self.cp, self._model = cp_model.CpModel(), model
        self.variables = [self._new(upper, start) for upper, start in zip(model.upper, model.start, strict=True)]
        self.costs = model.cost.tolist()
        for row in model.rows:
            linear = self.cp.proto.constraints.add().linear
            linear.vars.extend(row.variables.tolist())
            linear.coeffs.extend(np.broadcast_to(row.weights, len(row.variables)).astype(int).tolist())
            linear.domain.extend([int(row.lower), int(row.upper)])

    def add_idle_chains(self, ticks: int) -> None:
        """The exact `idle` in turns × gates variables: each gate carries its latest departure through the day.

        Each gate must be a kind of its own. The day is `ticks` long, and all times are whole ticks.
        """
        model, times = self._model, self._model.day.times
        if not model.day.gaps.idle:
            return
        tick = times.horizon / ticks
        start, end = (np.rint(moments / tick).astype(int).tolist() for moments in (times.arrival, times.departure))
        waits, last_waits = [0] * len(start), []
        for gate in range(len(model.day.kind)):
            free_since = 0
            for turn in np.flatnonzero(model.start_plan == gate):
                waits[turn], free_since = start[turn] - free_since, end[turn]
            last_waits.append(ticks - free_since)
        idle_before = [self._new_idle(*pair, tick) for pair in zip(start, waits, strict=True)]
        for gate, last_wait in enumerate(last_waits):
            choices = np.flatnonzero(model.kinds == gate)
            choices = choices[np.argsort(model.ready[model.turns[choices]], kind="stable")]
            turns, latest, hint = model.turns[choices], [0], 0
            for choice, turn in zip(choices, turns, strict=True):
                hint = end[turn] if model.start[choice] else hint
                latest.append(self._new(max(end), hint))
                self.cp.add(latest[-1] == end[turn]).only_enforce_if(self.variables[choice])
                self.cp.add(latest[-1] == latest[-2]).only_enforce_if(~self.variables[choice])
            gone = np.searchsorted(model.ready[turns], times.arrival[turns], "right")
            for choice, turn, count in zip(choices, turns, gone, strict=True):
                self.cp.add(idle_before[turn] == start[turn] - latest[count]).only_enforce_if(self.variables[choice])
            self.cp.add(self._new_idle(ticks, last_wait, tick) == ticks - latest[-1])

    def _new_idle(self, longest: int, hint: int, tick: float) -> cp_model.IntVar:
        length, square = self._new(longest, hint), self._new(longest**2, hint**2)
        self.cp.add_multiplication_equality(square, [length, length])
        self.variables.append(square)
        self.costs.append(self._model.day.gaps.idle * tick**2)
        return length

    def _new(self, upper: float, hint: float) -> cp_model.IntVar:
        variable = self.cp.new_int_var(0, int(upper), "")
        self.cp.add_hint(variable, int(hint))
        return variable


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, choices: list[cp_model.IntVar], found: Callable[[Floats], None]) -> None:
        super().__init__()
        self._choices, self._found = choices, found

    def on_solution_callback(self) -> None:
        self._found(np.array([self.value(choice) for choice in self._choices]))


def _solve(model: Model, log: Log, until: float, found: Callable[[Floats], None], ticks: int | None = None) -> float:
    program, solver = _Program(model), cp_model.CpSolver()
    if ticks:
        program.add_idle_chains(ticks)
    program.cp.minimize(cp_model.LinearExpr.weighted_sum(program.variables, program.costs))
    solver.parameters.parse_text_format(_PARAMETERS)
    solver.parameters.max_time_in_seconds = max(until - log.seconds, 0.001)
    status = solver.solve(program.cp, _Listener(program.variables[: len(model.turns)], found))
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    if status == cp_model.OPTIMAL:  # The reported bound may lack the cost of what presolve has fixed.
        return solver.objective_value
    return -math.inf if status == cp_model.UNKNOWN else solver.best_objective_bound


def _ticks(request: Request) -> int:
    """The length of the day, in the largest unit that keeps every time whole."""
    first = min(turn.arrival.timestamp() for turn in request.turns)
    seconds = [round(at.timestamp() - first) for turn in request.turns for at in (turn.arrival, turn.departure)]
    return max(seconds) // math.gcd(*seconds)
