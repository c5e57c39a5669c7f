"""A request as the arrays that the search works on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from gateplan.model.parking import Neighbours
from gateplan.model.request import Gate, Request
from gateplan.scoring.pins import Pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.terms import TERMS
from gateplan.search import costs
from gateplan.search.conflicts import Pairs, conflict_arrays, conflict_pairs
from gateplan.search.kernels.arrays import APRON, Day, Flags, Floats, Ints, Quotas, Timeline
from gateplan.search.splits import Tally


class Problem:
    """`day` holds the arrays. A cost there, times `unit`, is a value of the objective."""

    def __init__(self, request: Request, pins: Pins) -> None:
        self.request, self.pins = request, pins
        self._turns = turns = costs.Turns(request)
        self._pairs = conflict_pairs(request)
        number = {gate.id: index for index, gate in enumerate(request.gates)}
        self._held = np.array([turn.id in pins.gates for turn in turns.all])
        self._pinned_to = np.array([number.get(pins.gates.get(turn.id) or "", APRON) for turn in turns.all])
        self.previous = np.array([number.get(turn.previous_gate or "", APRON) for turn in turns.all])
        self.previous[self._held] = self._pinned_to[self._held]

        given = {term.__name__: getattr(request.weights, term.__name__) for term in TERMS}
        heaviest = max(given.values()) or 1.0
        self.unit = heaviest / turns.count
        self._weights = weights = {name: weight / heaviest * turns.count for name, weight in given.items()}
        times = self._timeline(weights["idle"])
        rows = (
            np.where(allowed, costs.cost_at(turns, gate, weights), np.inf)
            for gate, allowed in zip(request.gates, self._allowed(), strict=True)
        )
        apron_cost = np.where(times.pinned, np.inf, costs.cost_at(turns, None, weights))
        self.day = _day(times, rows, apron_cost, self._pairs, turns.size.astype(np.int64))

    def counting_day(self) -> Day:
        """The same day where a turn on the apron costs 1 and nothing else costs anything, so more gates are alike."""
        day, zeros = self.day, np.zeros(self._turns.count)
        times = day.times._replace(start=zeros, end=zeros, horizon=0.0)
        rows = (np.where(day.cost[kind] < np.inf, 0.0, np.inf) for kind in day.kind)
        return _day(times, rows, np.where(times.pinned, np.inf, 1.0), self._pairs, day.conflicts.size)

    @cached_property
    def tallies(self) -> list[Tally]:
        """The terms that count something, and so are whole numbers in any plan."""
        gates = [self.request.gates[gate] for gate in np.unique(self.day.kind, return_index=True)[1]]
        tallies = []
        for term in costs.COUNTING_TERMS:
            (on_apron, scale), weight = term(self._turns, None), self._weights[term.__name__]
            if scale and weight:
                counts = np.empty(self.day.cost.shape, np.int8)
                for row, gate in zip(counts, gates, strict=True):
                    row[:] = np.subtract(term(self._turns, gate)[0], on_apron, dtype=float)
                tallies.append(Tally(counts, weight / scale))
        return [tally for tally in tallies if tally.counts.any()]

    def plan(self, gate_of: Ints) -> Plan:
        """The plan for scoring, in the request's order."""
        in_order = gate_of[np.argsort(self._turns.order)].tolist()
        return Plan(self.request, [None if gate == APRON else self.request.gates[gate] for gate in in_order])

    def _timeline(self, idle_weight: float) -> Timeline:
        turns, pinned = self._turns, self._pinned_to != APRON
        # Pins need no buffer between them. Other turns keep theirs, since `_allowed` bars them near a pin.
        ready = turns.departure + np.where(pinned, 0, self.request.rules.buffer // costs.MICROSECOND)
        scale = np.sqrt(idle_weight / len(self.request.gates)) / turns.departure.max()
        end = turns.departure * scale
        return Timeline(turns.arrival, ready, turns.arrival * scale, end, float(end.max()), pinned)

    def _allowed(self) -> Iterator[Flags]:
        near_pins = self._periods_near_pins()
        for index, gate in enumerate(self.request.gates):
            allowed = costs.allowed_at(self._turns, gate) & ~self._held
            for size, periods in near_pins[gate.id].items():
                allowed &= costs.clear_of(self._turns, periods) | (self._turns.size < size)
            yield allowed | (self._pinned_to == index)

    def _periods_near_pins(self) -> dict[str, dict[int, list[tuple[int, int]]]]:
        """For each gate, the periods that pinned turns block, by the size from which they block it."""
        turns, rules = self._turns, self.request.rules
        neighbours, buffer = Neighbours(rules.conflicts), rules.buffer // costs.MICROSECOND
        periods: dict[str, dict[int, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
        for index in np.flatnonzero(self._pinned_to != APRON):
            own: Gate = self.request.gates[self._pinned_to[index]]
            period = int(turns.arrival[index]) - buffer, int(turns.departure[index]) + buffer
            for gate, size in neighbours.blocked_by(turns.all[index], own.id).items():
                periods[gate][int(size)].append(period)
        return periods


def _day(times: Timeline, rows: Iterable[Floats], apron_cost: Floats, pairs: Pairs, size: Ints) -> Day:
    """`rows` holds each gate's costs. Gates with equal rows and no conflicts become one kind."""
    cost = np.empty((len(pairs), len(size)))
    kind, count = np.empty(len(pairs), np.int64), 0
    kind_by_hash: dict[int, int] = {}
    for gate, row in enumerate(rows):
        cost[count] = row
        twin = count if pairs[gate] else kind_by_hash.setdefault(hash(row.tobytes()), count)
        kind[gate] = twin if np.array_equal(cost[twin], row) else count
        count += int(kind[gate] == count)
    conflicts = conflict_arrays(pairs, kind, times, size)
    no_quotas = Quotas(np.empty((0, count, len(size)), np.int8), np.empty(0))
    return Day(times, cost[:count], apron_cost, kind, np.bincount(kind), conflicts, _lane_length(times), no_quotas)


def _lane_length(times: Timeline) -> int:
    order = np.argsort(times.ready)
    length, free_from = 0, 0
    for arrival, ready in zip(times.arrival[order].tolist(), times.ready[order].tolist(), strict=True):
        if arrival >= free_from:
            length, free_from = length + 1, ready
    return length
