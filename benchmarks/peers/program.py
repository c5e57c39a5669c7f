"""An integer program in no solver's terms, with a solution to start from."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from gateplan.search.kernels.arrays import Floats, Ints

Found = Callable[[Floats], None]
"""Takes each solution as a solver finds it."""


class Program:
    """Variables are whole numbers from 0 up. Only the `decisions` need a solver's care: the rest follow from them."""

    def __init__(self) -> None:
        self.cost, self.most, self.start, self.lower, self.upper = np.empty((5, 0))
        self.decisions = np.empty(0, bool)
        self._entries: list[tuple[np.ndarray, ...]] = []

    def variables(self, start: ArrayLike, cost: ArrayLike = 0, most: ArrayLike = 1, *, decisions: bool = False) -> Ints:
        first, new = len(self.cost), np.broadcast_arrays(start, cost, most, decisions)
        old = self.start, self.cost, self.most, self.decisions
        self.start, self.cost, self.most, self.decisions = map(np.append, old, new)
        return np.arange(first, len(self.cost))

    def rows(self, count: int, lower: ArrayLike, upper: ArrayLike) -> Ints:
        first = len(self.lower)
        self.lower = np.append(self.lower, np.broadcast_to(lower, count))
        self.upper = np.append(self.upper, np.broadcast_to(upper, count))
        return np.arange(first, first + count)

    def add(self, rows: ArrayLike, variables: ArrayLike, weights: ArrayLike = 1) -> None:
        self._entries.append(np.broadcast_arrays(rows, variables, weights))

    def sums(self, keys: Ints, variables: Ints) -> tuple[Ints, Ints]:
        """The distinct keys, and for each a variable that is the sum of those with that key, which must be 0 or 1."""
        distinct, group = np.unique(keys, return_inverse=True)
        sums, rows = self.variables(np.bincount(group, self.start[variables])), self.rows(len(distinct), 0, 0)
        self.add(rows[group], variables)
        self.add(rows, sums, -1)
        return distinct, sums

    def matrix(self) -> csr_array:
        rows, variables, weights = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = csr_array((weights.astype(float), (rows, variables)), (len(self.lower), len(self.cost)))
        matrix.eliminate_zeros()
        return matrix


def spans(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every pair of an index and a number from its `first` up to its `end`."""
    lengths = np.maximum(end - first, 0)
    index = np.repeat(np.arange(len(first)), lengths)
    return index, np.arange(len(index)) + (first + lengths - np.cumsum(lengths))[index]
