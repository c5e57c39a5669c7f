"""Side rows: of these choices of a gate for a stay at most so many.

A rule between stays at different gates yields resources, and this module makes arrays of them.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gateplan.search.kernels.arrays import Amounts, Flags, Floats, Indices, Ints, SideRows

_ALL = slice(None)


class Use(NamedTuple):
    """How stays load a resource at one gate. One stay's several uses of it must not share a row."""

    gate: int
    windows: Indices  # (n, 2) the first row and the one after the last
    amounts: Flags | Amounts  # (n,) zero or more


class Resource(NamedTuple):
    uses: list[Use]
    most: int
    """In each row."""


def at_any_moment(starts: Floats, ends: Floats, among: Flags | slice = _ALL) -> Indices:
    """Windows for a limit on periods that overlap. A row is a peak: a moment with a maximal set of them."""
    moments = np.sort(starts[among])
    peaks = np.unique(moments[np.searchsorted(moments, ends[among]) - 1])
    return np.searchsorted(peaks, np.column_stack((starts, ends))).astype(np.int32)


def in_total(stays: int) -> Indices:
    """Windows for a limit on a count: one row."""
    return np.tile(np.array([0, 1], np.int32), (stays, 1))


def load(windows: Indices | Ints, amounts: Any, rows: int) -> Ints:
    """The sum in each row."""
    first, end = (np.bincount(edge, amounts * np.ones(len(edge)), rows + 1) for edge in windows.T)
    return np.cumsum(first - end)[:-1].astype(np.int64)


class Distinct:
    """Numbers arrays, so that equal ones are stored once."""

    def __init__(self) -> None:
        self._numbers: dict[bytes, int] = {}

    def number(self, array: NDArray[Any]) -> int:
        return self._numbers.setdefault(array.tobytes(), len(self._numbers))

    def stacked(self, dtype: type, *shape: int) -> NDArray[Any]:
        return np.frombuffer(bytearray().join(self._numbers), dtype).reshape(-1, *shape)


class Packer:
    """Pinned stays cannot give way, so their load is taken off `most`. A row that they overfill is just full."""

    def __init__(self, resources: Iterable[Resource], pinned_to: Ints, gates: int) -> None:
        self._stays, self._windows, self._amounts = len(pinned_to), Distinct(), Distinct()
        self.uses_by_gate: list[list[tuple[int, int, int]]] = [[] for _ in range(gates)]
        self.bans_by_gate: list[list[Flags]] = [[] for _ in range(gates)]
        """The stays that would load a row which has no room to begin with."""
        self._most: list[Ints] = []
        self._shares: list[float] = []
        self._unpinned, self._pins = pinned_to < 0, [np.flatnonzero(pinned_to == gate) for gate in range(gates)]
        # Rules share their arrays among many uses, so each is looked at once. Holding it keeps its id its own.
        self._seen: dict[int, tuple[NDArray[Any], int, int, float]] = {}
        for resource in resources:
            if resource.uses:
                self._add(resource)

    def _add(self, resource: Resource) -> None:
        _, numbers, rows, lengths = zip(*(self._look_at_windows(use.windows) for use in resource.uses), strict=True)
        most = np.full(max(rows), resource.most, np.int32)
        for (gate, windows, amounts), number in zip(resource.uses, numbers, strict=True):
            if len(most) == 1 and (is_empty := windows[:, 0] == windows[:, 1]).any():
                amounts = amounts * ~is_empty  # Kernels do not read the windows of a single row.
            self.uses_by_gate[gate].append((len(self._most), number, self._look_at_amounts(amounts)))
            if len(pins := self._pins[gate]) and amounts[pins].any():
                most -= load(windows[pins], amounts[pins], len(most))
        if most.min(initial=1) <= 0:
            full_before, bans = np.append(0, np.cumsum(most <= 0)), {}
            for gate, windows, amounts in resource.uses:
                if (key := (id(windows), id(amounts))) not in bans:
                    bans[key] = (amounts > 0) & (np.diff(full_before[windows])[:, 0] > 0)
                self.bans_by_gate[gate].append(bans[key])
        self._most.append(np.maximum(most, 0))
        self._shares.append(1 / max(*lengths, 1))

    def _look_at_windows(self, windows: Indices) -> tuple[NDArray[Any], int, int, float]:
        if id(windows) not in self._seen:
            number = self._windows.number(windows.astype(np.int32))
            self._seen[id(windows)] = windows, number, int(windows.max()), float(np.diff(windows).mean())
        return self._seen[id(windows)]

    def _look_at_amounts(self, amounts: Flags | Amounts) -> int:
        if id(amounts) not in self._seen:
            self._seen[id(amounts)] = amounts, self._amounts.number((amounts * self._unpinned).astype(np.int8)), 0, 0
        return self._seen[id(amounts)][1]

    def rows(self, gates: Ints) -> SideRows:
        """`gates` has one gate of each kind."""
        uses = [self.uses_by_gate[gate] for gate in gates]
        return SideRows(
            uses_from=np.cumsum([0, *map(len, uses)]),
            uses=np.array([use for of_kind in uses for use in of_kind], np.int64).reshape(-1, 3),
            windows=self._windows.stacked(np.int32, self._stays, 2),
            amounts=self._amounts.stacked(np.int8, self._stays),
            rows_from=np.cumsum([0, *map(len, self._most)]),
            most=np.concatenate([np.empty(0, np.int32), *self._most]),
            share=np.array(self._shares, float),
        )


def joined(rows: SideRows, more: SideRows) -> SideRows:
    uses = more.uses + np.array([len(rows.share), len(rows.windows), len(rows.amounts)])
    return SideRows(
        uses_from=rows.uses_from + more.uses_from,
        uses=np.insert(rows.uses, np.repeat(rows.uses_from[1:], np.diff(more.uses_from)), uses, axis=0),
        windows=np.concatenate((rows.windows, more.windows)),
        amounts=np.concatenate((rows.amounts, more.amounts)),
        rows_from=np.append(rows.rows_from, len(rows.most) + more.rows_from[1:]),
        most=np.append(rows.most, more.most),
        share=np.append(rows.share, more.share),
    )


def total(amounts: Amounts, most: int) -> SideRows:
    """One row, to which each stay adds its amount at each kind."""
    kinds = np.arange(len(amounts))
    uses, windows = np.column_stack((0 * kinds, 0 * kinds, kinds)), in_total(amounts.shape[1])[None]
    return SideRows(
        np.arange(len(kinds) + 1), uses, windows, amounts, np.arange(2), np.array([most], np.int32), np.ones(1)
    )


def uses_at(rows: SideRows, kind: int) -> Ints:
    return rows.uses[rows.uses_from[kind] : rows.uses_from[kind + 1]]
