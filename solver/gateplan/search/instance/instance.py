"""Puts a request's costs, gaps and side rows together."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gateplan.model.live import as_planned
from gateplan.model.parking import Neighbours
from gateplan.model.request import Request
from gateplan.scoring.pins import find_pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.terms import terms_in_use
from gateplan.search.instance import costs, gaps
from gateplan.search.instance.apron import ApronFigures
from gateplan.search.instance.conflicts import conflicts
from gateplan.search.instance.limits import max_moves, policy_limits
from gateplan.search.instance.side_rows import Distinct, Packer, Resource
from gateplan.search.instance.turns import MICROSECOND, Period, Turns, clear_of
from gateplan.search.kernels.arrays import APRON, Amounts, Day, Flags, Floats, Ints

SIDE_RULES: list[Callable[[Turns], Iterable[Resource]]] = [conflicts, policy_limits, max_moves]
"""The rules between turns at different gates."""


class Count(NamedTuple):
    """A term that counts something, and so is a whole number in any plan."""

    amounts: Amounts  # (K, n) what each turn adds at each kind of gate, beyond what it adds on the apron
    unit_cost: float


class Instance:
    """`day` holds the arrays. A cost there, times `unit`, is a value of the objective."""

    def __init__(self, request: Request) -> None:
        self.request = request = as_planned(request)
        self.pins = find_pins(request)
        self.turns = turns = Turns(request, self.pins)
        self.previous = np.array([turns.gate_number.get(turn.previous_gate or "", APRON) for turn in turns.all])
        self.previous[turns.held] = turns.pinned_to[turns.held]

        given = {name: getattr(request.weights, name) for name in terms_in_use(Plan(request, [None] * turns.count))}
        heaviest = max(given.values()) or 1.0
        self.unit = heaviest / turns.count
        self._weights = weights = {name: weight / heaviest * turns.count for name, weight in given.items()}
        self._times = times = gaps.timeline(turns)
        profiles = Distinct()
        self._profile = np.array([profiles.number(gaps.least_gaps(turns, times, g)) for g in range(len(turns.gates))])
        self._least: Floats = profiles.stacked(float, turns.count)
        self._resources = sorted((found for rule in SIDE_RULES for found in rule(turns)), key=lambda one: -one.price)
        self._packer = self._packed(self._resources)
        self._priority = turns.priority * ("apron" not in weights)  # As a term, the apron does not come first.
        by_gate = (
            np.where(allowed, costs.cost_at(turns, gate, weights), np.inf)
            for gate, allowed in zip(turns.gates, self._allowed(), strict=True)
        )
        idle = weights["idle"] / len(turns.gates) / times.horizon**2
        curve = gaps.risk_curve(turns, weights.get("risk", 0))
        self.day = self._day(by_gate, costs.cost_at(turns, None, weights), idle, curve, self._packer)
        self.apron = ApronFigures(turns.priority, self.day.cost.min(axis=0) == np.inf)

    def counting_day(self) -> Day:
        """The same day where only the apron count costs anything, so more gates are alike."""
        day, hard = self.day, [resource for resource in self._resources if resource.price == np.inf]
        by_gate = (np.where(day.cost[kind] < np.inf, 0.0, np.inf) for kind in day.kind)
        return self._day(by_gate, day.priority, 0.0, [], self._packed(hard) if day.rows.any_priced else self._packer)

    @cached_property
    def counts(self) -> list[Count]:
        gates = [self.turns.gates[gate] for gate in np.unique(self.day.kind, return_index=True)[1]]
        counts = []
        for term in costs.COUNTING_TERMS:
            (on_apron, scale), weight = term(self.turns, None), self._weights.get(term.__name__)
            if scale and weight:
                amounts, is_whole = np.empty(self.day.cost.shape, np.int8), True
                for row, gate in zip(amounts, gates, strict=True):
                    raw = np.subtract(term(self.turns, gate)[0], on_apron, dtype=float)
                    row[:] = np.clip(raw, -127, 127)
                    is_whole &= bool(np.all(row == raw))
                counts += [Count(amounts, weight / scale)] * is_whole
        return [count for count in counts if count.amounts.any()]

    def plan(self, gate_of: Ints) -> Plan:
        """The plan for scoring, in the request's order."""
        in_order = gate_of[np.argsort(self.turns.order)].tolist()
        return Plan(self.request, [None if gate == APRON else self.turns.gates[gate] for gate in in_order])

    def _packed(self, resources: list[Resource]) -> Packer:
        return Packer(resources, self.turns.pinned_to, len(self.turns.gates), self.unit)

    def _day(
        self, by_gate: Iterable[Floats], apron_cost: Floats | Ints, idle: float, curve: gaps.Curve, packer: Packer
    ) -> Day:
        """Gates with equal costs, least gaps and side rows become one kind."""
        times, gates = self._times, len(self.turns.gates)
        cost, kind, count = np.empty((gates, self.turns.count)), np.empty(gates, np.int64), 0
        kinds: dict[object, int] = {}
        for gate, row in enumerate(by_gate):
            cost[count] = row
            twin = kinds.setdefault((hash(row.tobytes()), self._profile[gate], *packer.uses_by_gate[gate]), count)
            kind[gate] = twin if np.array_equal(cost[twin], row) else count
            count += int(kind[gate] == count)
        firsts = np.unique(kind, return_index=True)[1]
        return Day(
            times=times,
            cost=cost[:count],
            apron_cost=np.where(times.pinned, np.inf, apron_cost),
            priority=self._priority,
            kind=kind,
            copies=np.bincount(kind),
            gaps=gaps.gaps_of(self._least, self._profile[firsts], idle, curve),
            rows=packer.rows(firsts),
            most_stays=gaps.most_stays(times.arrival, times.departure + self._least.min(axis=0)),
        )

    def _allowed(self) -> Iterator[Flags]:
        """No turn is allowed where a pin is in its way, so the search never needs to move one."""
        turns, across_conflicts = self.turns, self._blocked_by_pins()
        for number, gate in enumerate(turns.gates):
            allowed, pins = costs.allowed_at(turns, gate) & ~turns.held, turns.pinned_to == number
            for banned in self._packer.bans_by_gate[number]:
                allowed &= ~banned
            if pins.any():
                ready = turns.departure + gaps.buffers_at(turns, gate)
                allowed &= clear_of(list(zip(turns.arrival[pins], ready[pins], strict=True)), turns.arrival, ready)
            for size, periods in across_conflicts[gate.id].items():
                allowed &= clear_of(periods, turns.arrival, turns.departure) | (turns.size < size)
            yield allowed | pins

    def _blocked_by_pins(self) -> dict[str, dict[int, list[Period]]]:
        """For each gate, the periods that pinned turns block across a conflict, by the size from which they do."""
        turns, neighbours = self.turns, Neighbours(self.turns.rules.conflicts)
        buffer = turns.rules.buffer / MICROSECOND
        periods: dict[str, dict[int, list[Period]]] = defaultdict(lambda: defaultdict(list))
        for index in np.flatnonzero(turns.pinned):
            own = turns.gates[turns.pinned_to[index]].id
            for gate, size in neighbours.blocked_by(turns.all[index], own).items():
                if gate != own:
                    periods[gate][int(size)].append((turns.arrival[index] - buffer, turns.departure[index] + buffer))
        return periods
