"""How an integer-programming peer spends its time: fewest on the apron, then the linear terms, then `idle` too."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.peers.log import Log
from benchmarks.peers.models import Model
from gateplan import Request
from gateplan.scoring.terms import TERMS
from gateplan.search.instance.gaps import ready_at
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.side_rows import uses_at
from gateplan.search.kernels.arrays import APRON, Day, Floats, Ints, SideRows

Solver = Callable[[Model, Log, float, Callable[[Floats], None]], float]
"""Searches until the given second of the log's clock, passes on each solution, and returns its lower bound."""

# Each stage ends at its proven optimum, or after this share of the time that is left.
_COUNTING_SHARE = 0.5
_LINEAR_SHARE = 0.5


class Stages:
    """Each stage starts from the last one's plan."""

    def __init__(self, request: Request, log: Log, *, greedy_start: bool = False) -> None:
        self.instance, self._log = Instance(request), log
        self.plan = (_greedy_plan if greedy_start else _pins_alone)(self.instance.day)
        # No plan costs this much, so one turn fewer on the apron always pays.
        self.apron_penalty = 1 + sum(getattr(request.weights, term.__name__) for term in TERMS) / self.instance.unit

    def count(self, solver: Solver) -> None:
        bound = self._run(solver, Model(self.instance.counting_day(), self.plan), _COUNTING_SHARE)
        fewest = math.ceil(max(bound, 0) - 1e-6)
        self._log.apron_bound(fewest)
        if fewest == self._apron:
            self.apron_penalty = 0.0

    def linear(self, solver: Solver, *, is_last: bool, form: type[Model] = Model) -> None:
        model = form(self.instance.day, self.plan, self.apron_penalty)
        self.minimise(solver, model, 1 if is_last else _LINEAR_SHARE)

    def minimise(self, solver: Solver, model: Model, share: float = 1) -> None:
        apron, bound = self._apron, self._run(solver, model, share)
        if bound > 0 and not self.apron_penalty:
            self._log.objective_bound(apron, bound * self.instance.unit)

    @property
    def _apron(self) -> int:
        return int(np.count_nonzero(self.plan == APRON))

    def _run(self, solver: Solver, model: Model, share: float) -> float:
        until = self._log.limit - (1 - share) * self._log.seconds_left
        return solver(model, self._log, until, partial(self._found, model))

    def _found(self, model: Model, values: Floats) -> None:
        seconds, self.plan = self._log.seconds, model.gate_of(values)
        placements = self.instance.plan(self.plan).placements
        self._log.plan(seconds, [{"turn": turn.id, "gate": gate.id if gate else None} for turn, gate in placements])


def _pins_alone(day: Day) -> Ints:
    return np.where(day.times.pinned, np.argmax(day.cost[day.kind] < np.inf, axis=0), APRON)


def _greedy_plan(day: Day) -> Ints:
    """Turns choose in order of departure, and each takes the gate that it leaves idle for least."""
    times, allowed, ready = day.times, day.cost[day.kind] < np.inf, ready_at(day, 0)
    gate_of, free_from = _pins_alone(day), np.zeros(len(day.kind))  # No gate allows a turn too near a pin.
    room = day.rows.most.copy()
    for turn in np.argsort(ready, kind="stable"):
        free = np.flatnonzero(allowed[:, turn] & (free_from <= times.arrival[turn]) & ~times.pinned[turn])
        for gate in free[np.argsort(-free_from[free], kind="stable")]:
            if _take_rows(day.rows, room, day.kind[gate], turn):
                gate_of[turn], free_from[gate] = gate, ready[turn]
                break
    return gate_of


def _take_rows(rows: SideRows, room: Ints, kind: int, turn: int) -> bool:
    loads = [
        (slice(*rows.rows_from[resource] + rows.windows[windows, turn]), rows.amounts[amounts, turn])
        for resource, windows, amounts in uses_at(rows, kind)
    ]
    if fits := all(np.all(room[window] >= amount) for window, amount in loads):
        for window, amount in loads:
            room[window] -= amount
    return fits
