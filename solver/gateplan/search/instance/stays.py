"""The stays that a plan may choose from, as columns."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gateplan.model.dimensions import least_metres
from gateplan.model.request import PARTS, Gate, Request
from gateplan.scoring.pins import Pins
from gateplan.scoring.policies import ResolvedPolicy, policies_of
from gateplan.search.instance.runs import ARRIVAL, DEPARTURE, PARKING, Place, runs_of
from gateplan.search.kernels.arrays import APRON, UNUSED, Flags, Floats, Ints, Parts

MICROSECOND = timedelta(microseconds=1)
Period = tuple[float, float]


class Selection(NamedTuple):
    """A policy, with its stays and gates in the search's order."""

    amount: float
    stays: Flags
    gates: Flags
    share: Floats | Flags
    """How much of the policy's points each stay bears."""


class Stays:
    """Turns and stays are in order of arrival and gates in order of id, so the order of the request's rows is moot.

    Times are microseconds since the first arrival.
    """

    def __init__(self, request: Request, pins: Pins) -> None:
        given = request.turns
        order = sorted(range(len(given)), key=lambda row: (given[row].arrival, given[row].departure, given[row].id))
        self.turns = turns = [given[row] for row in order]
        self.rules, self.gates = request.rules, sorted(request.gates, key=lambda gate: gate.id)
        self.gate_number = {gate.id: index for index, gate in enumerate(self.gates)}
        self.runs = runs = sorted(runs_of(request, turns, pins), key=lambda run: run[:3])
        self.count = len(runs)
        self.turn = np.array([run.turn for run in runs])
        self.row = np.array(order)[self.turn]
        """Its turn's place in the request."""
        self.arrival = np.array([self.clock(run.start) for run in runs])
        self.departure = np.array([self.clock(run.end) for run in runs])
        self.has: Flags = np.array([run.has for run in runs]).T.copy()
        self.is_whole = self.has[ARRIVAL] & self.has[DEPARTURE]
        self.share: Floats = (self.has[ARRIVAL] / 2 + self.has[DEPARTURE] / 2).astype(float)
        """Of what its turn costs at a gate."""
        self.held_at = self._places(run.held_at for run in runs)
        self.fallback = self._places(run.fallback for run in runs)
        self.held = np.array([run.is_fixed for run in runs])
        """Pinned to a gate, or held on the apron."""
        self.pinned_to = np.where(self.held, self.held_at, APRON)
        self.pinned = self.pinned_to != APRON
        self.size = self.column([turn.size or 0 for turn in turns], float)
        self.has_size = self.column([turn.size is not None for turn in turns], bool)
        self.seconds = self.column([turn.seconds for turn in turns], float) * self.share
        each_way = self.column([turn.passengers_each_way for turn in turns], float)
        self.passengers: Floats = (each_way.T * self.has[[ARRIVAL, DEPARTURE]]).sum(axis=0)
        self.far = max(gate.distance for gate in request.gates)
        self.preferred = Wishes(turns[run.turn].preferred_gates for run in runs)
        self.previous = [Wishes(run.previous[part : part + 1] * run.has[part] for run in runs) for part in range(3)]
        self.was_apart = np.array([run.was_apart for run in runs])
        self.was_parked_on_apron = self.has[PARKING] & np.array([not run.previous[PARKING] for run in runs])
        policies = policies_of(request)
        self.priority = self.column([policies.priority[turn.id] for turn in turns], int) * self.is_whole
        self.policies: dict[str, list[Selection]] = defaultdict(list)
        """By effect."""
        gate_order = np.argsort([self.gate_number[gate.id] for gate in request.gates])
        for policy in policies.all:
            self.policies[policy.effect].append(self._selection(policy, gate_order))
        self._codes: dict[str, tuple[dict[str | None, int], NDArray[np.intp]]] = {}

    def column(self, by_turn: list[Any], dtype: type) -> NDArray[Any]:
        return np.array(by_turn, dtype).take(self.turn, axis=0)

    def clock(self, moment: datetime) -> float:
        return (moment - self.turns[0].arrival) / MICROSECOND

    @cached_property
    def parts(self) -> Parts:
        span, count = np.array([run.span for run in self.runs]), np.zeros(len(self.turns), int)
        np.maximum.at(count, self.turn, span[:, 1])
        return parts_with(span + (np.cumsum(count) - count)[self.turn, None], self.turn)

    @cached_property
    def tows(self) -> Flags:
        """A tow is counted with the arrival part that it follows, or the departure part that it leads to."""
        towed: Flags = ~self.is_whole & ~self.has[PARKING]
        return towed

    @cached_property
    def may_be_on_apron(self) -> Flags:
        parks = bool(self.rules.towing and self.rules.towing.park_on_apron) & (self.share == 0)
        allowed: Flags = ((self.is_whole | parks) & (self.held_at == UNUSED)) | (self.held_at == APRON)
        return allowed

    def is_moved_at(self, gate: Gate | None) -> Flags:
        """Whether it has a part that was at another gate before."""
        moved: Flags = np.logical_or.reduce([previous.unmet_at(gate) for previous in self.previous])
        return moved

    def spare_steps(self, gate: Gate | None) -> Floats:
        if gate is None or gate.size is None:
            return np.zeros(self.count)
        return np.where(self.has_size, int(gate.size) - self.size, 0.0)

    @cached_property
    def metres(self) -> Floats:
        """The wingspans and lengths that gates must allow; not a number where unknown."""
        return self.column([least_metres(turn) for turn in self.turns], float).T

    def policies_at(self, gate: Gate | None, on: str, off: str = "") -> list[Selection]:
        """Those of the effect `on` that select the gate, and those of the effect `off` that do not."""
        number = None if gate is None else self.gate_number[gate.id]
        here = [policy for policy in self.policies[on] if number is not None and policy.gates[number]]
        return here + [policy for policy in self.policies[off] if number is None or not policy.gates[number]]

    def have(self, key: str, values: Iterable[str]) -> Flags:
        """Whose field `key` is one of `values`."""
        if key not in self._codes:
            known: dict[str | None, int] = {}
            codes = self.column([known.setdefault(turn.value_of(key), len(known)) for turn in self.turns], int)
            self._codes[key] = known, codes
        known, codes = self._codes[key]
        listed = np.zeros(len(known), bool)
        listed[[known[value] for value in values if value in known]] = True
        return listed[codes]

    def _places(self, places: Iterable[tuple[Place, ...]]) -> Ints:
        return np.array([self.gate_number.get(place[0] or "", APRON) if place else UNUSED for place in places])

    def _selection(self, policy: ResolvedPolicy, gate_order: Ints) -> Selection:
        selected = np.array([np.frombuffer(policy.by_part[part], bool)[self.row] for part in PARTS]) & self.has
        stays, share = selected.any(axis=0), np.array([0.5, policy.names_part, 0.5]) @ selected
        gates = np.frombuffer(policy.gates, bool)[gate_order]
        return Selection(policy.amount, stays, gates, stays if np.array_equal(share, stays) else share)


def parts_with(span: Ints, turn: Ints) -> Parts:
    by_turn = np.lexsort(span.T[::-1])
    stays_from = np.append(0, np.cumsum(np.bincount(turn)))
    parts_from = np.append(span[by_turn[stays_from[:-1]], 0], span.max())
    are_stays = np.array_equal(span, np.arange(len(span))[:, None] + [0, 1])
    arrays = (np.ascontiguousarray(array, np.int32) for array in (span, turn, parts_from, stays_from, by_turn))
    return Parts._make((*arrays, are_stays))


def covering(parts: Parts) -> tuple[Ints, Ints]:
    """Every pair of a stay and a part that it covers, in order of the stays."""
    first, end = parts.span.T
    stays, steps = np.nonzero(np.arange(np.max(end - first)) < (end - first)[:, None])
    return stays, first[stays] + steps


class Wishes:
    """The gates that each stay would like, if any."""

    def __init__(self, wishes: Iterable[tuple[Place, ...]]) -> None:
        wishes = list(wishes)
        self.has_one = np.array([any(gates) for gates in wishes])
        self._stays_for: dict[Place, list[int]] = defaultdict(list)
        for stay in np.flatnonzero(self.has_one).tolist():
            for gate in wishes[stay]:
                self._stays_for[gate].append(stay)

    def unmet_at(self, gate: Gate | None) -> Flags:
        unmet = self.has_one.copy()
        unmet[self._stays_for[gate.id] if gate else []] = False
        return unmet


def clear_of(periods: list[Period], starts: Floats, ends: Floats) -> Flags:
    """Which of the stays overlap none of the periods."""
    if not periods:
        return np.ones(len(starts), bool)
    first, last = np.sort(np.array(periods), axis=0).T
    clear: Flags = np.searchsorted(first, ends) == np.searchsorted(last, starts, side="right")
    return clear
