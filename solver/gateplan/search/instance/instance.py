"""Puts a request's costs, gaps, side constraints and ties together."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gateplan.model.facts import as_planned
from gateplan.model.parking import Neighbours
from gateplan.model.request import Gate, Request
from gateplan.scoring.objective.terms import terms_in_use
from gateplan.scoring.pins.holding import find_pins
from gateplan.scoring.plan import Plan
from gateplan.search.instance import costs, gaps
from gateplan.search.instance.apron import ApronFigures
from gateplan.search.instance.blocking import blocked
from gateplan.search.instance.conflicts import conflicts, stands
from gateplan.search.instance.lanes import Taxiing
from gateplan.search.instance.limits import max_moves, policy_limits, tugs
from gateplan.search.instance.possible_stays import PARKING, Place
from gateplan.search.instance.relaxation import Relaxation, relaxed
from gateplan.search.instance.side_constraints import LARGEST_AMOUNT, Packer, Resource
from gateplan.search.instance.stays import MICROSECOND, Stays, clear_of
from gateplan.search.instance.transfers import Transferring
from gateplan.search.kernels.arrays import APRON, UNUSED, Amounts, Day, Flags, Floats, Ints

SideRule = Callable[[Stays], Iterable[Resource]]
SIDE_RULES: list[SideRule] = [conflicts, policy_limits, max_moves, tugs, blocked]
"""The rules between stays at different gates."""


class Count(NamedTuple):
    """A term that counts something, and so is a whole number in any plan."""

    amounts: Amounts  # (K, n) what each stay adds at each kind of gate, beyond what it adds on the apron
    unit_cost: float


class Instance:
    """`day` holds the arrays. A cost there, times `unit`, is a value of the objective."""

    def __init__(self, request: Request, more_rules: Iterable[SideRule] = ()) -> None:
        self.request = request = as_planned(request)
        self.pins = find_pins(request)
        self.stays = stays = Stays(request, self.pins)
        terms = terms_in_use(Plan(request, [None] * len(request.turns)))
        weights = {name: getattr(request.weights, name) for name in terms}
        self.unit = (max(weights.values()) or 1.0) / len(request.turns)
        self._rates = {name: weights[name] / self.unit / term.scale for name, term in terms.items() if term.scale}
        self._times = gaps.timeline(stays)
        self._least, self._profile = gaps.profiles(stays, self._times)
        resources = (found for rule in (*SIDE_RULES, *more_rules) for found in rule(stays))
        self._packer = Packer(resources, stays.pinned_to, len(stays.gates))
        self._priority = stays.priority * ("apron" not in terms)  # As a term, the apron does not come first.
        self.day = self._day(self._rates, self._allowed())
        self.apron = ApronFigures(stays, self.day.cost.min(axis=0) < np.inf)
        stays.forget()

    @cached_property
    def relaxation(self) -> Relaxation:
        return relaxed(self.day, self.stays, Taxiing(self.stays, self._rates.get("lane_conflicts", 0))).lightened()

    def counting_day(self) -> Day:
        """The same stays where only the apron count costs anything, so more gates are alike."""
        day = self._day({"apron": 1.0}, (self.day.cost[kind] < np.inf for kind in self.day.kind))
        return relaxed(day, self.stays, Taxiing(self.stays, 0)).day

    @cached_property
    def previous(self) -> Ints:
        """The previous plan, as wishes."""
        if not any(self.stays.previous):
            return np.full(self.stays.count, UNUSED)
        waits = {turn.id: turn.previous_wait_minutes for turn in self.stays.turns if turn.previous_wait_minutes}
        return self.wishes([stay.previous for stay in self.stays.possible], waits)

    @property
    def cost_of_a_move(self) -> float:
        """0 without a previous plan."""
        return float(self._rates.get("changes", 0.0)) if np.any(self.previous >= 0) else 0.0

    def wishes(self, places: list[tuple[Place, ...]], waits: Mapping[str, int]) -> Ints:
        """The stays of a plan, which `places` gives for the three parts of each stay's turn."""
        stays, number = self.stays, self.stays.gate_number
        gates = np.array([number.get(place or "", APRON) for three in places for place in three]).reshape(-1, 3).T
        own = gates[stays.has.argmax(axis=0), np.arange(stays.count)]
        has = stays.has | stays.is_whole
        is_beside = ~has & np.array([has[PARKING], np.ones_like(has[PARKING]), has[PARKING]])
        is_wanted = np.all(np.where(has, gates == own, ~is_beside | (gates != own)), axis=0)
        is_wanted &= stays.wait == stays.nearest_waits(waits)
        return np.where(is_wanted & ~(stays.is_whole & (own == APRON)), own, UNUSED)

    @cached_property
    def counts(self) -> list[Count]:
        """Over the relaxation's stays."""
        gates = [self.stays.gates[gate] for gate in np.unique(self.day.kind, return_index=True)[1]]
        terms = [term for term in costs.COUNTING_TERMS if self._rates.get(term.__name__)]
        counts = (self._count(term, gates) for term in terms)
        return [count for count in counts if count and count.amounts.any()]

    def _count(self, term: Callable[[Stays, Gate | None], costs.Raw], gates: list[Gate]) -> Count | None:
        """None unless the term's values are small whole numbers. With tows, it counts in halves of a turn."""
        stays, origin = self.stays, self.relaxation.origin
        per_unit = 1 if term is costs.tows or stays.is_whole.all() else 2
        on_apron = term(stays, None) * stays.may_be_on_apron
        amounts = np.empty((len(gates), len(origin)), np.int8)
        for row, gate in zip(amounts, gates, strict=True):
            raw = per_unit * np.subtract(term(stays, gate), on_apron, dtype=float)[origin]
            row[:] = np.clip(raw, -LARGEST_AMOUNT, LARGEST_AMOUNT)
            if not np.all(row == raw):
                return None
        return Count(amounts, self._rates[term.__name__] / per_unit)

    def plan(self, gate_of: Ints) -> Plan:
        """The plan for scoring, in the request's order."""
        stays, by_part = self.stays, np.empty((len(self.stays.turns), 3), np.int64)
        for part, has in enumerate(stays.has | stays.is_whole):
            by_part[stays.row[has & (gate_of != UNUSED)], part] = gate_of[has & (gate_of != UNUSED)]
        places: list[Gate | None] = [*stays.gates, None]
        towed = {
            self.request.turns[row].id: (places[by_part[row, 0]], places[by_part[row, 1]], places[by_part[row, 2]])
            for row in np.flatnonzero(np.ptp(by_part, axis=1))
        }
        waiting = [stays.possible[stay] for stay in np.flatnonzero((gate_of != UNUSED) & (stays.wait > 0))]
        waits = {stay.id: stay.wait for stay in waiting}
        return Plan(self.request, [places[gate] for gate in by_part[:, 0].tolist()], towed, waits)

    def _day(self, rates: dict[str, float], allowed_by_gate: Iterable[Flags]) -> Day:
        stays, times = self.stays, self._times
        taxiing = Taxiing(stays, rates.get("lane_conflicts", 0))
        transferring = Transferring(self.request, stays, rates.get("transfers", 0))
        cost_at = costs.pricing(stays, rates)
        gates = zip(stays.gates, allowed_by_gate, strict=True)
        cost_rows = (np.where(allowed, cost_at(gate), np.inf) for gate, allowed in gates)
        cost, kind = self._kinds(cost_rows, taxiing.route.tolist(), transferring.zone.tolist())
        firsts = np.unique(kind, return_index=True)[1]
        idle = rates.get("idle", 0) / 1e12
        curve = gaps.risk_curve(stays, rates.get("risk", 0))
        return Day(
            times=times,
            parts=stays.parts,
            cost=cost,
            apron_cost=np.where(stays.may_be_on_apron, cost_at(None), np.inf),
            priority=self._priority,
            fallback=stays.fallback,
            kind=kind,
            copies=np.bincount(kind),
            stands=stands(stays),
            gaps=gaps.gaps_of(self._least, self._profile[firsts], idle, curve),
            rows=self._packer.rows(firsts),
            lanes=taxiing.lanes(firsts),
            links=transferring.links(firsts),
            most_stays=gaps.most_stays(times.arrival, times.departure + self._least.min(axis=0)),
        )

    def _kinds(self, cost_rows: Iterable[Floats], routes: list[list[int]], zones: list[int]) -> tuple[Floats, Ints]:
        """Gates with equal costs, least gaps, side constraints and ties become one kind.

        Returns the costs at each kind, and the kind of each gate.
        """
        cost = np.empty((len(self.stays.gates), self.stays.count))
        kind = np.empty(len(cost), np.int64)
        known: dict[object, int] = {}
        count = 0
        for gate, (row, profile) in enumerate(zip(cost_rows, self._profile.tolist(), strict=True)):
            key = (hash(row.tobytes()), profile, *routes[gate], zones[gate], *self._packer.uses_by_gate[gate])
            twin = known.setdefault(key, count)
            if twin < count and (cost[twin] == row).all():
                kind[gate] = twin
            else:
                cost[count], kind[gate] = row, count
                count += 1
        return cost[:count], kind

    def _allowed(self) -> Iterator[Flags]:
        """No stay is allowed where a pin is in its way, so the search never needs to move one."""
        stays, across_conflicts, free = self.stays, self._blocked_by_pins(), ~self.stays.held
        buffer = stays.rules.buffer / MICROSECOND
        for number, (gate, pins) in enumerate(zip(stays.gates, stays.pins_by_gate, strict=True)):
            allowed = costs.allowed_at(stays, gate) & free
            for banned in self._packer.bans_by_gate[number]:
                allowed &= ~banned
            for size, some in across_conflicts[gate.id].items():
                blocking = np.concatenate(some)
                first, last = stays.arrival[blocking] - buffer, stays.departure[blocking] + buffer
                allowed &= clear_of(first, last, stays.arrival, stays.departure) | (stays.size < size)
            if len(pins):
                ready = stays.departure + self._least[self._profile[number]]
                last = stays.departure[pins] + gaps.buffers_at(stays, gate, pins)
                allowed &= clear_of(stays.arrival[pins], last, stays.arrival, ready)
                allowed[pins] = True
            yield allowed

    def _blocked_by_pins(self) -> dict[str, dict[int, list[Ints]]]:
        """For each gate, the pinned stays that block it across a conflict, by the size from which they do."""
        stays = self.stays
        blocking: dict[str, dict[int, list[Ints]]] = defaultdict(lambda: defaultdict(list))
        if not (stays.rules.conflicts and stays.pinned.any()):
            return blocking
        neighbours = Neighbours(stays.rules.conflicts)
        for own, pins in zip(stays.gates, stays.pins_by_gate, strict=True):
            for alike in (pins[stays.size[pins] == size] for size in set(stays.size[pins].tolist())):
                for gate, size in neighbours.blocked_by(stays.turns[stays.turn[alike[0]]], own.id).items():
                    if gate != own.id:
                        blocking[gate][int(size)].append(alike)
        return blocking
