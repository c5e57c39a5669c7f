"""How an integer-programming peer spends its time: fewest on the apron, then the linear terms, then `idle` too."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.peers.log import Log
from benchmarks.peers.models import Model
from gateplan import Request
from gateplan.scoring.pins import find_pins
from gateplan.scoring.terms import TERMS
from gateplan.search.day import Problem
from gateplan.search.kernels.arrays import APRON, Day, Floats, Ints

Solver = Callable[[Model, Log, float, Callable[[Floats], None]], float]
"""Searches until the given second of the log's clock, passes on each solution, and returns its lower bound."""

# Each stage ends at its proven optimum, or after this share of the time that is left.
_COUNTING_SHARE = 0.5
_LINEAR_SHARE = 0.5


class Stages:
    """Each stage starts from the last one's plan."""

    def __init__(self, request: Request, log: Log, *, greedy_start: bool = False) -> None:
        self.problem, self._log = Problem(request, find_pins(request)), log
        self.plan = (_greedy_plan if greedy_start else _pins_alone)(self.problem.day)
        # No plan costs this much, so one turn fewer on the apron always pays.
        self.apron_penalty = 1 + sum(getattr(request.weights, term.__name__) for term in TERMS) / self.problem.unit

    def count(self, solver: Solver) -> None:
        bound = self._run(solver, Model(self.problem.counting_day(), self.plan), _COUNTING_SHARE)
        fewest = math.ceil(max(bound, 0) - 1e-6)
        self._log.apron_bound(fewest)
        if fewest == self._apron:
            self.apron_penalty = 0.0

    def linear(self, solver: Solver, *, is_last: bool, form: type[Model] = Model) -> None:
        model = form(self.problem.day, self.plan, self.apron_penalty)
        self.minimise(solver, model, 1 if is_last else _LINEAR_SHARE)

    def minimise(self, solver: Solver, model: Model, share: float = 1) -> None:
        apron, bound = self._apron, self._run(solver, model, share)
        if bound > 0 and not self.apron_penalty:
            self._log.objective_bound(apron, bound * self.problem.unit)

    @property
    def _apron(self) -> int:
        return int(np.count_nonzero(self.plan == APRON))

    def _run(self, solver: Solver, model: Model, share: float) -> float:
        until = self._log.limit - (1 - share) * self._log.seconds_left
        return solver(model, self._log, until, partial(self._found, model))

    def _found(self, model: Model, values: Floats) -> None:
        seconds, self.plan = self._log.seconds, model.gate_of(values)
        placements = self.problem.plan(self.plan).placements
        self._log.plan(seconds, [{"turn": turn.id, "gate": gate.id if gate else None} for turn, gate in placements])


def _pins_alone(day: Day) -> Ints:
    return np.where(day.times.pinned, np.argmax(day.cost[day.kind] < np.inf, axis=0), APRON)


def _greedy_plan(day: Day) -> Ints:
    """Turns choose in order of departure, and each takes the gate that it leaves idle for least."""
    times, conflicts, allowed = day.times, day.conflicts, day.cost[day.kind] < np.inf
    gate_of = _pins_alone(day)  # No gate allows a turn too near a pin.
    free_from = np.zeros((len(day.kind), conflicts.size.max() + 1), np.int64)  # By gate and aircraft size.
    for turn in np.argsort(times.ready, kind="stable"):
        size = conflicts.size[turn]
        free = np.flatnonzero(allowed[:, turn] & (free_from[:, size] <= times.arrival[turn]))
        if len(free) and not times.pinned[turn]:
            gate_of[turn] = gate = free[free_from[free, size].argmax()]
            free_from[gate] = times.ready[turn]
            for here, other, there in conflicts.pairs[conflicts.pairs_from[gate] : conflicts.pairs_from[gate + 1]]:
                if size >= here:
                    free_from[other, there:] = times.ready[turn]
    return gate_of
