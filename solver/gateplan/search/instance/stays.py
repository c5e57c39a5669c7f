"""The stays that a plan may choose from, as columns."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import chain, compress, pairwise, repeat
from operator import attrgetter, sub
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gateplan.model.dimensions import least_metres
from gateplan.model.request import PARTS, Gate, Request, Window
from gateplan.model.texts import Values
from gateplan.scoring.objective.notice import move_price
from gateplan.scoring.parts import parts_of
from gateplan.scoring.pins.holding import Pins
from gateplan.scoring.policies import ResolvedPolicy, policies_of
from gateplan.scoring.waits import last_departure
from gateplan.search.instance.possible_stays import ARRIVAL, DEPARTURE, PARKING, Place, possible_stays
from gateplan.search.kernels.arrays import APRON, UNUSED, Flags, Floats, Ints, Parts

MICROSECOND = timedelta(microseconds=1)
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Selection:
    """A policy, with its stays and gates in the search's order."""

    amount: float
    stays: Flags
    gates: Flags
    share: Floats | Flags
    """How much of the policy's points each stay bears."""
    during: tuple[Window, ...]


class Stays:
    """Turns and stays are in order of arrival and gates in order of id, so the order of the request's rows is moot.

    Times are microseconds since the first arrival.
    """

    def __init__(self, request: Request, pins: Pins) -> None:
        given = request.turns
        sort_keys = [(turn.arrival, turn.departure, turn.id) for turn in given]
        order = sorted(range(len(given)), key=sort_keys.__getitem__)
        self.turns = [given[row] for row in order]
        self.rules = request.rules
        self.gates = sorted(request.gates, key=lambda gate: gate.id)
        self.gate_number = {gate.id: index for index, gate in enumerate(self.gates)}
        self.far = max(gate.distance for gate in request.gates)
        self.possible = sorted(possible_stays(request, self.turns, pins), key=attrgetter("start", "end", "id"))
        self.count = len(self.possible)
        self.turn = np.array(self._each("turn"))
        self.row = np.array(order)[self.turn]
        """Its turn's place in the request."""
        self._codes: dict[str, tuple[dict[str | None, int], NDArray[np.intp], Values]] = {}
        self._shared: dict[Hashable, Any] = {}
        self._add_times_and_parts(request)
        self._add_pins()
        self._add_aircraft()
        self._add_wishes()
        self._add_move_prices(request)
        self._add_policies(request)

    def _each(self, field: str) -> list[Any]:
        return list(map(attrgetter(field), self.possible))

    def _add_times_and_parts(self, request: Request) -> None:
        starts, ends = self._each("start"), self._each("end")
        self.arrival, self.departure = self.clock(starts), self.clock(ends)
        self.horizon: tuple[datetime, datetime] = starts[0], last_departure(request)
        self.has: Flags = _table(self._each("has"), bool).T.copy()
        """By part, and then by stay."""
        self.is_whole = self.has[ARRIVAL] & self.has[DEPARTURE]
        self.share: Floats = (self.has[ARRIVAL] / 2 + self.has[DEPARTURE] / 2).astype(float)
        """Of what its turn costs at a gate."""
        self.wait: Ints = np.array(self._each("wait"))
        self.is_plain = self.is_whole & (self.wait == 0)
        """Neither towed nor waiting. Each turn has at most one such stay, which stands for it on the apron."""

    def _add_pins(self) -> None:
        self.held_at = self._places(self._each("held_at"))
        self.fallback = self._places(self._each("fallback"))
        self.held = np.array(self._each("is_fixed"))
        """Pinned to a gate, or held on the apron."""
        self.pinned_to = np.where(self.held, self.held_at, APRON)
        self.pinned = self.pinned_to != APRON
        self.held_by_gate = by_gate(self.held_at, len(self.gates))
        self.pins_by_gate = by_gate(self.pinned_to, len(self.gates))

    def _add_aircraft(self) -> None:
        turns = self.turns
        self.size = self.column([turn.size or 0 for turn in turns], float)
        self.has_size = self.column([turn.size is not None for turn in turns], bool)
        self.seconds = self.column([turn.seconds for turn in turns], float) * self.share
        each_way = _table([turn.passengers_each_way for turn in turns], float)[self.turn]
        self.passengers: Floats = (each_way.T * self.has[[ARRIVAL, DEPARTURE]]).sum(axis=0)

    def _add_wishes(self) -> None:
        preferred = [self.turns[stay.turn].preferred_gates for stay in self.possible]
        self.preferred = Wishes(preferred, np.ones(self.count, bool))
        self.previous: list[Wishes] = []
        """By part: the gates of the previous plan."""
        for gates, has_part in zip(zip(*self._each("previous"), strict=True), self.has, strict=True):
            wished = [(gate,) if gate else () for gate in gates]
            self.previous.append(Wishes(wished if any(gates) else (), has_part))
        self.was_apart = np.array(self._each("was_apart"))
        self.was_parked_on_apron = self.has[PARKING] & ~self.previous[PARKING].has_one

    def _add_move_prices(self, request: Request) -> None:
        """By part, and then by stay. A turn without parts pays half at each of its two ends."""
        self.move_prices: Floats = np.ones((len(PARTS), 1))
        if request.now is None:
            return
        with_parts, prices = parts_of(request), []
        for turn in self.turns:
            if turn.id in with_parts:
                prices.append(tuple(move_price(request, turn, part.start) for part in with_parts[turn.id]))
            else:
                prices.append((move_price(request, turn, turn.arrival),) * len(PARTS))
        self.move_prices = _table(prices, float)[self.turn].T.copy()

    def _add_policies(self, request: Request) -> None:
        policies = policies_of(request)
        self.priority = self.column([policies.priority[turn.id] for turn in self.turns], int) * self.is_plain
        self.policies: dict[str, list[Selection]] = defaultdict(list)
        """By effect."""
        gate_order = np.argsort([self.gate_number[gate.id] for gate in request.gates])
        for policy in policies.all:
            self.policies[policy.effect].append(self._selection(policy, gate_order))

    def shared(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Most of what holds at one gate holds at many, so it is made once for each key. Nobody may change it."""
        if key not in self._shared:
            self._shared[key] = make()
        value: Value = self._shared[key]
        return value

    def forget(self) -> None:
        """Frees what is shared."""
        self._shared.clear()

    def column(self, by_turn: list[Any], dtype: type) -> NDArray[Any]:
        return np.take(np.fromiter(by_turn, dtype, len(by_turn)), self.turn)

    def clock(self, moments: Iterable[datetime]) -> Floats:
        seconds = map(timedelta.total_seconds, map(sub, moments, repeat(self.turns[0].arrival)))
        return (1e6 * np.fromiter(seconds, np.float64)).round()

    @cached_property
    def parts(self) -> Parts:
        span, count = _table(self._each("span"), int), np.zeros(len(self.turns), int)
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
        allowed: Flags = ((self.is_plain | parks) & (self.held_at == UNUSED)) | (self.held_at == APRON)
        return allowed

    def nearest_waits(self, waits: Mapping[str, int]) -> Ints:
        """For each stay with an arrival, the longest wait that its turn may have within `waits`. Else 0."""
        nearest = np.zeros(len(self.turns), int)
        if waits:
            is_within = self.wait <= self.column([waits.get(turn.id, 0) for turn in self.turns], int)
            np.maximum.at(nearest, self.turn, self.wait * is_within)
        of_stays: Ints = nearest[self.turn] * self.has[ARRIVAL]
        return of_stays

    def is_moved_at(self, gate: Gate | None) -> Flags:
        """Whether it has a part that was at another gate before."""
        moved: Flags = np.logical_or.reduce([previous.unmet_at(gate) for previous in self.previous])
        return moved

    def spare_steps(self, gate: Gate | None) -> Floats:
        if gate is None or (size := gate.letter) is None:
            return self.shared("no steps", lambda: np.zeros(self.count))
        return self.shared(("steps", size), lambda: np.where(self.has_size, int(size) - self.size, 0.0))

    @cached_property
    def metres(self) -> Floats:
        """The wingspans and lengths that gates must allow."""
        return np.ascontiguousarray(np.array([least_metres(turn) for turn in self.turns], float)[self.turn].T)

    def policies_at(self, gate: Gate | None, on: str, off: str = "") -> tuple[Selection, ...]:
        """Those of the effect `on` that select the gate, and those of the effect `off` that do not."""
        if not (policies := self.policies[on] + self.policies[off]):
            return ()
        return tuple(compress(policies, self.binding(on, off)[self.gate_number[gate.id] if gate else APRON].tolist()))

    def binding(self, on: str, off: str) -> Flags:
        """The same, with a row for each gate and last the apron, and a column for each policy of either effect."""

        def table() -> Flags:
            columns = [np.append(policy.gates, False) for policy in self.policies[on] + self.policies[off]]
            return np.asarray(np.column_stack(columns) ^ (np.arange(len(columns)) >= len(self.policies[on])))

        return self.shared((on, off), table)

    def have(self, key: str, values: Sequence[str]) -> Flags:
        """Whose field `key` is one of `values`."""
        if key not in self._codes:
            known: dict[str | None, int] = {}
            codes = self.column([known.setdefault(turn.value_of(key), len(known)) for turn in self.turns], int)
            self._codes[key] = known, codes, Values(key, known)
        known, codes, present = self._codes[key]
        listed = np.zeros(len(known), bool)
        listed[[known[value] for value in present.listed_in(values)]] = True
        return listed[codes]

    def _places(self, places: Sequence[tuple[Place, ...]]) -> Ints:
        if not any(places):
            return np.full(len(places), UNUSED)
        return np.array([self.gate_number.get(place[0] or "", APRON) if place else UNUSED for place in places])

    def _selection(self, policy: ResolvedPolicy, gate_order: Ints) -> Selection:
        selected = np.array([np.frombuffer(policy.by_part[part], bool)[self.row] for part in PARTS]) & self.has
        stays, share = selected.any(axis=0), np.array([0.5, policy.names_part, 0.5]) @ selected
        gates = np.frombuffer(policy.gates, bool)[gate_order]
        return Selection(policy.amount, stays, gates, stays if np.array_equal(share, stays) else share, policy.during)


def by_gate(gate_of: Ints, gates: int) -> list[Ints]:
    """The stays at each gate, in order."""
    order = np.argsort(gate_of, kind="stable")
    return [order[first:end] for first, end in pairwise(np.searchsorted(gate_of[order], np.arange(gates + 1)).tolist())]


def _table(rows: Sequence[tuple[Any, ...]], dtype: type) -> NDArray[Any]:
    """Several times faster than `np.array`."""
    return np.fromiter(chain.from_iterable(rows), dtype).reshape(len(rows), -1)


def parts_with(span: Ints, turn: Ints) -> Parts:
    order = np.lexsort(span.T[::-1])
    stays_from = np.append(0, np.cumsum(np.bincount(turn)))
    parts_from = np.append(span[order[stays_from[:-1]], 0], span.max())
    are_stays = np.array_equal(span, np.arange(len(span))[:, None] + [0, 1])
    arrays = (np.ascontiguousarray(array, np.int32) for array in (span, turn, parts_from, stays_from, order))
    return Parts._make((*arrays, are_stays))


def by_turn(parts: Parts, combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
    """The values of each turn's stays, as one."""
    return combine.reduceat(values[parts.by_turn], parts.stays_from[:-1])


def covering(parts: Parts) -> tuple[Ints, Ints]:
    """Every pair of a stay and a part that it covers, in order of the stays."""
    first, end = parts.span.T
    stays, steps = np.nonzero(np.arange(np.max(end - first)) < (end - first)[:, None])
    return stays, first[stays] + steps


class Wishes:
    """The gates that each stay would like, if any."""

    def __init__(self, wishes: Sequence[tuple[str, ...]], among: Flags) -> None:
        self.has_one: Flags = among & (any(wishes) and np.fromiter(map(any, wishes), bool, len(wishes)))
        self._stays_for: dict[str, list[int]] = defaultdict(list)
        for stay in np.flatnonzero(self.has_one).tolist():
            for gate in wishes[stay]:
                self._stays_for[gate].append(stay)

    def __bool__(self) -> bool:
        return bool(self._stays_for)

    def unmet_at(self, gate: Gate | None) -> Flags:
        unmet = self.has_one.copy()
        if gate and gate.id in self._stays_for:
            unmet[self._stays_for[gate.id]] = False
        return unmet


def clear_of(first: Floats, last: Floats, starts: Floats, ends: Floats) -> Flags:
    """Which of the stays overlap none of the periods from `first` to `last`. `starts` is in order."""
    # With k periods over at its start, a stay is clear if it ends before any more than k have begun.
    over = np.concatenate(([0], np.searchsorted(starts, np.sort(last)), [len(starts)]))
    clear: Flags = ends <= np.repeat(np.append(np.sort(first), np.inf), over[1:] - over[:-1])
    return clear
