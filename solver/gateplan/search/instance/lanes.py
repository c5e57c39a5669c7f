"""Taxilanes: who may meet whom, for plans, and side constraints that say the same, for prices."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from gateplan.search.instance.side_constraints import Resource, Use, at_any_moment
from gateplan.search.instance.stays import MICROSECOND, Stays
from gateplan.search.kernels.arrays import Flags, Floats, Indices, Ints, Lanes


class Taxiing:
    """Arrays of movements have a row for each stay, and a column for the way in and one for the way out."""

    def __init__(self, stays: Stays, rate: float) -> None:
        """`rate` is the cost of a turn with a conflict on a soft lane."""
        self._stays, self.length = stays, timedelta(minutes=stays.rules.lane_minutes) / MICROSECOND
        self.price = np.inf if stays.rules.lanes == "hard" else rate
        self.starts: Floats = np.column_stack((stays.arrival - self.length, stays.departure))
        self._routes: dict[frozenset[str], int] = {frozenset(): 0}
        self.route: Indices = np.zeros((len(stays.gates), 2), np.int32)
        """By gate."""
        self._users: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for number, gate in enumerate(stays.gates if self.price and self.length else ()):
            ways = (gate.way_in, gate.way_out) if gate.lanes or gate.lanes_in or gate.lanes_out else ()
            for side, lanes in enumerate(ways):
                self.route[number, side] = self._routes.setdefault(lanes, len(self._routes))
                for lane in sorted(lanes):
                    self._users[lane].append((number, side))
        self.lane_count = len(self._users)
        self.most_rows = self.lane_count * 4 * int(stays.parts.parts_from[-1])

    def lanes(self, gates: Ints) -> Lanes:
        """`gates` has one gate of each kind."""
        starts = self.starts.ravel() if self._users else np.empty(0)
        order = np.argsort(starts, kind="stable")
        starts, holds = starts[order], np.zeros((len(self._routes), self.lane_count), np.float32)
        near = np.searchsorted(starts, starts - self.length, "right"), np.searchsorted(starts, starts + self.length)
        for lane, users in enumerate(self._users.values()):
            holds[self.route[tuple(np.transpose(users))], lane] = 1
        of_stay, movements = np.argsort(order).reshape(-1, 2), np.column_stack((*near, order // 2))
        cross, price = holds @ holds.T > 0, self.price if self._users else 0.0
        return Lanes(of_stay.astype(np.int32), movements.astype(np.int32), self.route[gates], cross, float(price))

    def hard_rows(self) -> Iterator[Resource]:
        counted = ~self._meet_their_own()
        if counted.any():
            windows = at_any_moment(self.starts.ravel(), self.starts.ravel() + self.length, among=counted.ravel())
            yield from self._on_every_lane(windows.reshape(-1, 2, 2), counted)

    def soft_rows(self, origin: Ints, pays: Flags) -> Iterator[Resource]:
        """For stays that each stand for one in `origin`, and either pay for a conflict or must have none.

        Each movement has a row at its start. It is loaded by that movement, and by all that overlap it there and do
        not pay. Unless movements overlap wholly or not at all, each has another such row at its end.
        """
        counted, turn = ~self._meet_their_own()[origin], self._stays.turn[origin, None]
        is_ragged = np.any(np.diff(np.unique(self.starts)) < self.length)
        for starts in (self.starts[origin], -self.starts[origin])[: 1 + is_ragged]:
            movements = np.stack(np.broadcast_arrays(starts, turn), axis=-1).reshape(-1, 2)
            rows, own = np.unique(movements, axis=0, return_inverse=True)
            overlapped = np.searchsorted(rows[:, 0], np.stack((starts, starts + self.length), axis=-1))
            windows = np.where(pays[:, None, None], own.reshape(-1, 2, 1) + np.arange(2), overlapped)
            yield from self._on_every_lane(windows.astype(np.int32), counted)

    def _on_every_lane(self, windows: Indices, amounts: Flags) -> Iterator[Resource]:
        by_side = [(windows[:, side].copy(), amounts[:, side].copy()) for side in range(2)]
        for users in dict.fromkeys(map(tuple, self._users.values())):
            yield Resource([Use(gate, *by_side[side]) for gate, side in users], 1)

    def _meet_their_own(self) -> Flags:
        """The movements that overlap an earlier one of their turn. That is no conflict, so the rows leave them out."""
        turn = np.repeat(self._stays.turn, 2)
        movements = np.column_stack((turn, self.starts.ravel(), np.arange(len(turn)) % 2))
        distinct, number = np.unique(movements, axis=0, return_inverse=True)
        steps = np.diff(distinct, axis=0, prepend=-1)
        meets: Flags = ((steps[:, 0] == 0) & (steps[:, 1] < self.length))[number.reshape(-1, 2)]
        # The stays of a turn that cannot be towed differ in their waits, and no plan has two of them.
        may_be_towed: Flags = np.isin(self._stays.turn, self._stays.turn[~self._stays.is_whole])
        return meets & may_be_towed[:, None]
