"""Side constraints that make a plan of stands leave room for the facilities.

They are Hall's condition: at no moment do more turns depend on a group of facilities than the group can take. Every
plan in which facilities suffice meets it. It is also enough, unless facilities serve overlapping sets of stands or
turns. Sets of facilities are bit masks.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, islice

import numpy as np

from gateplan.model.request import Request
from gateplan.model.result import Assignment
from gateplan.scoring.facilities.holding import holds_of
from gateplan.scoring.facilities.kinds import Kind, kinds_of
from gateplan.search.instance.costs import allowed_at
from gateplan.search.instance.limits import periods_in
from gateplan.search.instance.side_constraints import Resource, Use, at_any_moment, in_total, load
from gateplan.search.instance.stays import MICROSECOND, Stays
from gateplan.search.kernels.arrays import Flags, Indices, Ints

# These bound the time that finding the groups takes. A group that is left out only weakens the condition.
_MOST_COMPARISONS = 2_000_000
_MOST_UNIONS = 64


class FacilityRoom:
    """A rule for `Instance`. `excused` has each turn that may do without a kind, with that kind."""

    def __init__(self, request: Request, excused: Collection[tuple[str, str]] = ()) -> None:
        self._request, self.excused = request, excused
        self.counted: dict[str, set[str]] = {}
        """By each kind that some plan would run short of, the turns that the room is kept for."""

    def __call__(self, stays: Stays) -> Iterator[Resource]:
        for kind in kinds_of(self._request):
            excused = {turn for turn, its_kind in self.excused if its_kind == kind.name}
            demand = _Demand(stays, self._request, kind, excused)
            if resources := list(demand.resources()):
                self.counted[kind.name] = demand.turns()
            yield from resources

    def has_sufficed(self, assignments: Sequence[Assignment]) -> bool:
        """Whether no other plan of stands could leave fewer turns without these kinds.

        A turn that no stand helps lacks one in every plan, unless it could be among those on the apron.
        """
        has_apron = any(one.gate is None for one in assignments)
        lacking = ((one.turn, kind) for one in assignments if one.gate for kind in one.facility_reasons)
        return not any(kind in self.counted and (has_apron or turn in self.counted[kind]) for turn, kind in lacking)


class _Demand:
    """For one kind. A stay's choice at a gate is the set of the facilities that could then take it."""

    def __init__(self, stays: Stays, request: Request, kind: Kind, excused: Collection[str]) -> None:
        self._stays, self._kind = stays, kind
        self._starts, self._ends, has_event = periods_in(stays, kind.need)
        stay_masks, self._stay_class = _numbered(self._open_to_each(request, excused))
        gate_masks, self._gate_class = _numbered([kind.serving(gate) for gate in stays.gates])
        self._choices, numbers = _numbered([own & serving for serving in gate_masks for own in stay_masks])
        self._choice = numbers.reshape(len(gate_masks), len(stay_masks))
        self._counts = has_event & self._can_be_served(has_event)

    def _open_to_each(self, request: Request, excused: Collection[str]) -> list[int]:
        """By stay, whatever its gate. It is empty for a turn that needs none."""
        stays, kind, holds = self._stays, self._kind, holds_of(request, self._kind).by_turn
        is_held = stays.column([turn.id in holds for turn in stays.turns], bool)
        by_turn = [kind.taking[turn.id] * (turn.id in kind.needing and turn.id not in excused) for turn in stays.turns]
        for number, turn in enumerate(stays.turns):
            if turn.id in holds and turn.id not in excused:
                by_turn[number] = kind.bit.get(holds[turn.id].facility, 0)
        masks = [by_turn[turn] for turn in stays.turn.tolist()]
        for facility in kind.facilities:
            for closure in facility.closures:
                first, last = stays.clock((closure.start, closure.end))
                for stay in np.flatnonzero((self._starts < last) & (first < self._ends) & ~is_held).tolist():
                    masks[stay] &= ~kind.bit[facility.id]
        return masks

    def _can_be_served(self, has_event: Flags) -> Flags:
        """The stays of the turns that have a choice at some gate that takes them. No plan helps the others."""
        stays, has_choice = self._stays, np.array(list(map(bool, self._choices)))[self._choice]
        is_served = np.zeros(stays.count, bool)
        for gate, gate_class in zip(stays.gates, self._gate_class.tolist(), strict=True):
            is_served |= allowed_at(stays, gate) & has_choice[gate_class, self._stay_class]
        return np.isin(stays.turn, stays.turn[is_served & has_event])

    def turns(self) -> set[str]:
        return {self._stays.turns[turn].id for turn in self._stays.turn[self._counts].tolist()}

    def resources(self) -> Iterator[Resource]:
        unserved = self._depending([not choice for choice in self._choices])
        if unserved and (resource := self._resource(in_total(self._stays.count), unserved, 0)):
            yield resource
        for group in _groups(self._choices):
            depending = self._depending([choice != 0 and choice & ~group == 0 for choice in self._choices])
            most = sum(facility.capacity for facility in self._kind.members(group))
            windows = self._rows_that_may_fill(depending, most) if self._goes_by_gate(depending) else None
            if windows is not None and (resource := self._resource(windows, depending, most)):
                yield resource

    def _depending(self, is_within: list[bool]) -> dict[int, Flags]:
        """By class of gates, the stays that have one of these choices there."""
        table = np.array(is_within)[self._choice]
        classes = np.flatnonzero(table.any(axis=1)).tolist()
        by_class = {number: table[number, self._stay_class] & self._counts for number in classes}
        return {number: flags for number, flags in by_class.items() if flags.any()}

    def _goes_by_gate(self, depending: dict[int, Flags]) -> bool:
        """Belts that serve all stands are as short in one plan as in any other."""
        flags = list(depending.values())
        return bool(flags) and (len(flags) < len(self._choice) or any((one != flags[0]).any() for one in flags))

    def _rows_that_may_fill(self, depending: dict[int, Flags], most: int) -> Indices | None:
        """A stand holds one stay at a time. So a bridge's own gate needs rows only for windows that outlast a stay."""
        among = np.logical_or.reduce(list(depending.values()))
        stands = int(np.isin(self._gate_class, list(depending)).sum())
        windows = at_any_moment(self._starts, self._ends, among=among)
        everyone = load(windows, among, windows.max())
        may_fill = np.minimum(everyone, stands + self._off_their_stands(windows, among)) > most
        if not may_fill.any():
            return None
        kept: Indices = np.append(0, np.cumsum(may_fill)).astype(np.int32)[windows]
        return kept

    def _off_their_stands(self, windows: Indices, among: Flags) -> Ints:
        """By row, the stays that load it before they take their stand, or after they have left it."""
        stays, rows = self._stays, windows.max()
        moments = np.full(rows, -np.inf)
        np.maximum.at(moments, windows[among, 0], self._starts[among])
        taken = np.clip(stays.arrival - stays.rules.buffer / MICROSECOND, self._starts, self._ends)
        left = np.clip(stays.departure, self._starts, self._ends)
        before, after = np.column_stack((self._starts, taken)), np.column_stack((left, self._ends))
        return load(np.searchsorted(moments, before), among, rows) + load(np.searchsorted(moments, after), among, rows)

    def _resource(self, windows: Indices, depending: dict[int, Flags], most: int) -> Resource | None:
        """A turn that is held in part must keep the way on that is sure to be valid, so there it may overfill."""
        stays = self._stays
        amounts = {
            gate: depending[number] for gate, number in enumerate(self._gate_class.tolist()) if number in depending
        }
        loads_fallback = np.zeros(stays.count, bool)
        for gate in np.intersect1d(stays.fallback, list(amounts)).tolist():
            loads_fallback |= amounts[gate] & (stays.fallback == gate)
        overfull_before = np.append(0, np.cumsum(load(windows, loads_fallback, windows.max()) > most))
        meets_overfull = overfull_before[windows[:, 1]] > overfull_before[windows[:, 0]]
        exempt = loads_fallback & meets_overfull & ~stays.pinned
        for gate in np.unique(stays.fallback[exempt]).tolist():
            amounts[gate] = amounts[gate] & ~(exempt & (stays.fallback == gate))
        uses = [Use(gate, windows, flags) for gate, flags in amounts.items()]
        return Resource(uses, most) if any((use.amounts & ~stays.held).any() for use in uses) else None


def _groups(choices: list[int]) -> list[int]:
    """Each choice, and some unions of those that overlap: first the smallest, and then the largest."""
    groups = sorted(filter(None, choices), key=int.bit_count)[: _MOST_COMPARISONS // len(choices)]
    known = set(groups)
    overlapping = (one | other for one, other in combinations(groups, 2) if one & other)
    unions = dict.fromkeys(union for union in overlapping if union not in known)
    return list(dict.fromkeys([*groups, *islice(unions, _MOST_UNIONS), *_connected(groups)]))


def _connected(groups: list[int]) -> list[int]:
    """The unions of all that hang together."""
    unions: list[int] = []
    for group in groups:
        touching = [union for union in unions if union & group]
        unions = [union for union in unions if not union & group] + [group | sum(touching)]
    return unions


def _numbered(masks: list[int]) -> tuple[list[int], Ints]:
    """The distinct ones, and the number of each among those."""
    numbers: dict[int, int] = {}
    codes = np.array([numbers.setdefault(mask, len(numbers)) for mask in masks])
    return list(numbers), codes
