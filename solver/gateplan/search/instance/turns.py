"""A request's turns as columns."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gateplan.model.dimensions import least_metres
from gateplan.model.request import Gate, Request, Turn
from gateplan.scoring.pins import Pins
from gateplan.scoring.policies import policies_of
from gateplan.scoring.terms import rooms
from gateplan.search.kernels.arrays import APRON, Flags, Floats

MICROSECOND = timedelta(microseconds=1)
Period = tuple[float, float]


class Selection(NamedTuple):
    """A policy, with its turns and gates in the search's order."""

    amount: float
    turns: Flags
    gates: Flags


class Turns:
    """Turns are in order of arrival and gates in order of id, so that the order of a request's rows does not matter.

    Times are microseconds since the first arrival.
    """

    def __init__(self, request: Request, pins: Pins) -> None:
        self.order = sorted(range(len(request.turns)), key=lambda index: _in_time(request.turns[index]))
        self.all = turns = [request.turns[index] for index in self.order]
        gate_order = sorted(range(len(request.gates)), key=lambda index: request.gates[index].id)
        self.rules, self.gates = request.rules, [request.gates[index] for index in gate_order]
        self.gate_number = number = {gate.id: index for index, gate in enumerate(self.gates)}
        self.held = np.array([turn.id in pins.gates for turn in turns])
        """Pinned to a gate, or held on the apron."""
        self.pinned_to = np.array([number.get(pins.gates.get(turn.id) or "", APRON) for turn in turns])
        self.pinned = self.pinned_to != APRON
        self.count = len(turns)
        self.arrival = np.array([self.clock(turn.arrival) for turn in turns])
        self.departure = np.array([self.clock(turn.departure) for turn in turns])
        self.duration = self.departure - self.arrival
        self.size = np.array([turn.size or 0 for turn in turns], float)
        self.has_size = np.array([turn.size is not None for turn in turns])
        self.passengers = np.array([turn.passengers for turn in turns], float)
        self.room = np.array(rooms(request), float)
        self.far = max(gate.distance for gate in request.gates)
        self.preferred = _Wishes(turn.preferred_gates for turn in turns)
        self.previous = _Wishes((turn.previous_gate,) if turn.previous_gate else () for turn in turns)
        policies = policies_of(request)
        self.priority = np.array([policies.priority[turn.id] for turn in turns])
        self.policies: dict[str, list[Selection]] = defaultdict(list)
        """By effect."""
        for policy in policies.all:
            selected = np.frombuffer(policy.turns, bool)[self.order], np.frombuffer(policy.gates, bool)[gate_order]
            self.policies[policy.effect].append(Selection(policy.amount, *selected))
        self._codes: dict[str, tuple[dict[str | None, int], NDArray[np.intp]]] = {}

    def clock(self, moment: datetime) -> float:
        return (moment - self.all[0].arrival) / MICROSECOND

    def spare_steps(self, gate: Gate | None) -> Floats:
        if gate is None or gate.size is None:
            return np.zeros(self.count)
        return np.where(self.has_size, int(gate.size) - self.size, 0.0)

    @cached_property
    def metres(self) -> Floats:
        """The wingspans and lengths that gates must allow; not a number where unknown."""
        return np.array([least_metres(turn) for turn in self.all], float).T

    def policies_at(self, gate: Gate | None, on: str, off: str = "") -> list[Selection]:
        """Those of the effect `on` that select the gate, and those of the effect `off` that do not."""
        number = None if gate is None else self.gate_number[gate.id]
        here = [policy for policy in self.policies[on] if number is not None and policy.gates[number]]
        return here + [policy for policy in self.policies[off] if number is None or not policy.gates[number]]

    def have(self, key: str, values: Iterable[str]) -> Flags:
        """Whose field `key` is one of `values`."""
        if key not in self._codes:
            known: dict[str | None, int] = {}
            self._codes[key] = known, np.array([known.setdefault(turn.value_of(key), len(known)) for turn in self.all])
        known, codes = self._codes[key]
        listed = np.zeros(len(known), bool)
        listed[[known[value] for value in values if value in known]] = True
        return listed[codes]


def _in_time(turn: Turn) -> tuple[datetime, datetime, str]:
    return turn.arrival, turn.departure, turn.id


class _Wishes:
    """The gates that each turn would like, if any."""

    def __init__(self, wishes: Iterable[tuple[str, ...]]) -> None:
        wishes = list(wishes)
        self._has_one = np.array([bool(gates) for gates in wishes])
        self._turns_for: dict[str, list[int]] = defaultdict(list)
        for turn, gates in enumerate(wishes):
            for gate in gates:
                self._turns_for[gate].append(turn)

    def unmet_at(self, gate: Gate | None) -> Flags:
        unmet = self._has_one.copy()
        unmet[self._turns_for[gate.id] if gate else []] = False
        return unmet


def clear_of(periods: list[Period], starts: Floats, ends: Floats) -> Flags:
    """Which of the stays overlap none of the periods."""
    if not periods:
        return np.ones(len(starts), bool)
    first, last = np.sort(np.array(periods), axis=0).T
    clear: Flags = np.searchsorted(first, ends) == np.searchsorted(last, starts, side="right")
    return clear
