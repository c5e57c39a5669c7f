"""The integer programs that CP-SAT and HiGHS both get. Gates that are interchangeable are one kind."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gateplan.search.bounds.rows import Choices, binding_rows, gates_of_kinds, side_loads
from gateplan.search.instance.gaps import ready_at
from gateplan.search.instance.side_rows import uses_at
from gateplan.search.kernels.arrays import APRON, UNUSED, Day, Floats, Ints


class Row(NamedTuple):
    variables: Ints
    weights: ArrayLike
    lower: float
    upper: float


class Model:
    """Minimises the terms that are a cost for each turn and gate, which is all but `idle`.

    Its variables are, in order: the choices of a kind for a turn, the apron for each turn, and a subclass's own.
    `start` holds their values in the given plan, and no solution has more turns on the apron than that plan.
    """

    def __init__(self, day: Day, start: Ints, apron_penalty: float = 0.0) -> None:
        self.day, self.start_plan = day, start
        self.ready = ready_at(day, 0)  # The benchmark's days have one buffer.
        self.kinds, self.turns = np.nonzero(day.cost < np.inf)
        self.on_apron = len(self.turns) + np.arange(len(start))
        self.decisions = len(self.turns) + len(start)
        may_wait = day.apron_cost < np.inf
        self.cost = np.append(day.cost[self.kinds, self.turns], np.where(may_wait, day.apron_cost + apron_penalty, 0))
        self.upper = np.append(np.ones(len(self.turns)), may_wait)
        start_kind = np.where(start == APRON, APRON, day.kind[start])
        self.start = np.append(start_kind[self.turns] == self.kinds, start == APRON).astype(float)
        self.rows = [*self._each_turn_once(), *self._side_rows()]
        self.rows.append(Row(self.on_apron, 1, 0, np.count_nonzero(start == APRON)))
        self._keep_turns_apart()

    def gate_of(self, values: Floats) -> Ints:
        """Within a kind, each turn gets the gate that has been free longest, which is best for `idle`."""
        chosen, kind_of = values[: len(self.turns)] > 0.5, np.full(len(self.on_apron), UNUSED)
        kind_of[self.turns[chosen]] = self.kinds[chosen]
        return gates_of_kinds(self.day, kind_of).clip(APRON)

    def _keep_turns_apart(self) -> None:
        for kind, copies in enumerate(self.day.copies):
            self.rows += self._cliques(np.flatnonzero(self.kinds == kind), copies)

    def _each_turn_once(self) -> Iterator[Row]:
        for turn, on_apron in enumerate(self.on_apron):
            yield Row(np.append(np.flatnonzero(self.turns == turn), on_apron), 1, 1, 1)

    def _side_rows(self) -> Iterator[Row]:
        choices = Choices(self.kinds, self.turns, np.arange(len(self.turns)))
        for loads, most in side_loads(self.day, choices):
            for row in np.flatnonzero(binding_rows(loads, most)):
                inside = (loads.windows[:, 0] <= row) & (row < loads.windows[:, 1])
                yield Row(loads.variables[inside], loads.amounts[inside], 0, most[row])

    def _cliques(self, choices: Ints, most: int) -> Iterator[Row]:
        """A row for each maximal set of these choices whose turns overlap."""
        arrival, ready = self.day.times.arrival[self.turns[choices]], self.ready[self.turns[choices]]
        arrivals = np.unique(arrival)
        for peak in np.unique(arrivals[np.searchsorted(arrivals, ready) - 1]):
            if len(present := choices[(arrival <= peak) & (peak < ready)]) > most:
                yield Row(present, 1, 0, most)


class ArcModel(Model):
    """The exact objective. Each gate is a path through its turns, and each arc of it costs its idle time squared."""

    def _keep_turns_apart(self) -> None:
        times = self.day.times
        for kind, copies in enumerate(self.day.copies):
            choices = np.flatnonzero(self.kinds == kind)
            turns = self.turns[choices]
            # Tails are the turns and then the day's start; heads are the turns and then the day's end.
            follows = np.pad(self.ready[turns, None] <= times.arrival[turns], (0, 1), constant_values=True)
            idle = np.append(times.arrival[turns], times.horizon) - np.append(times.departure[turns], 0)[:, None]
            arcs = np.zeros(follows.shape, int)
            arcs[follows] = len(self.cost) + np.arange(np.count_nonzero(follows))
            self.cost = np.append(self.cost, self.day.gaps.idle * idle[follows] ** 2)
            self.upper = np.append(self.upper, [*np.ones(np.count_nonzero(follows) - 1), copies])
            self.start = np.append(self.start, self._start_flow(kind, turns)[follows])
            self.rows.append(Row(arcs[-1], 1, copies, copies))
            for node, choice in enumerate(choices):
                for through in (arcs[node, follows[node]], arcs[follows[:, node], node]):
                    self.rows.append(Row(np.append(through, choice), np.append(np.ones(len(through)), -1), 0, 0))

    def _start_flow(self, kind: int, turns: Ints) -> Floats:
        flow = np.zeros((len(turns) + 1, len(turns) + 1))
        for gate in np.flatnonzero(self.day.kind == kind):
            for arc in pairwise([-1, *np.flatnonzero(self.start_plan[turns] == gate), -1]):
                flow[arc] += 1
        return flow


def arc_count(day: Day) -> int:
    times, count = day.times, 0
    for allowed in day.cost < np.inf:
        turns = np.count_nonzero(allowed)
        count += (turns - np.searchsorted(times.arrival[allowed], ready_at(day, 0)[allowed])).sum() + 2 * turns + 1
    return int(count)


def ungrouped(day: Day) -> Day:
    """The same day with each gate a kind of its own."""
    uses, gates = [uses_at(day.rows, kind) for kind in day.kind], len(day.kind)
    rows = day.rows._replace(uses=np.concatenate(uses), uses_from=np.cumsum([0, *map(len, uses)]))
    gaps = day.gaps._replace(profile=day.gaps.profile[day.kind])
    return day._replace(
        cost=day.cost[day.kind], kind=np.arange(gates), copies=np.ones(gates, int), rows=rows, gaps=gaps
    )


class FlowModel(Model):
    """The same program, sparser: each row of a kind less the one before it, with a variable for its spare gates."""

    def _keep_turns_apart(self) -> None:
        for kind, copies in enumerate(self.day.copies):
            cliques = [row.variables for row in self._cliques(np.flatnonzero(self.kinds == kind), copies)]
            if not cliques:
                continue
            spare = len(self.cost) + np.arange(len(cliques))
            self.cost = np.append(self.cost, np.zeros(len(cliques)))
            self.upper = np.append(self.upper, np.full(len(cliques), copies))
            self.start = np.append(self.start, [copies - self.start[clique].sum() for clique in cliques])
            filled = [np.append(*pair) for pair in zip(cliques, spare, strict=True)]
            self.rows.append(Row(filled[0], 1, copies, copies))
            for before, after in pairwise(filled):
                come, gone = np.setdiff1d(after, before), np.setdiff1d(before, after)
                self.rows.append(Row(np.append(come, gone), np.repeat([1, -1], [len(come), len(gone)]), 0, 0))
