"""The arrays that kernels work on. n counts turns, in order of arrival; m counts gates; K counts kinds of gate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.int32]
Amounts = NDArray[np.int8]
Flags = NDArray[np.bool_]

APRON = -1
"""In a plan, which is the gate of each turn."""


class Timeline(NamedTuple):
    """Times are whole microseconds since the first arrival, which floats hold exactly."""

    arrival: Floats  # (n,)
    departure: Floats  # (n,)
    horizon: float  # the last departure
    pinned: Flags  # (n,) must be at the one gate that allows it
    backwards: bool  # the day is mirrored, so a turn's least gap comes before it


class Gaps(NamedTuple):
    """What lies between consecutive stays at a gate.

    A gap g costs idle · g², and between two stays also level + slope · g of the piece that holds g. Each least gap
    is the start of a piece. The last piece has no end, and neither level nor slope.
    """

    least: Floats  # (profiles, n) how long the gate stays empty after the turn
    profile: Ints  # (K,) each kind's row of `least`
    idle: float
    starts: Floats  # (pieces + 1,) rising, and last infinity
    level: Floats  # (pieces,)
    slope: Floats  # (pieces,)


class SideRows(NamedTuple):
    """Rows that say: of these choices of a kind for a turn, at most so many, or each one more at a price.

    A resource is a run of rows, such as one for each peak of the day. A kind's use of it says for each turn which
    window of those rows it loads, and by what amount. The apron loads nothing.
    """

    uses_from: Ints  # (K + 1,) where each kind's rows of `uses` begin
    uses: Ints  # (·, 3) the resource, and the indices into `windows` and `amounts`
    windows: Indices  # (·, n, 2) the first row and the one after the last, counted within the resource
    amounts: Amounts  # (·, n) below zero only in a branch's "at least"
    rows_from: Ints  # (resources + 1,)
    most: Indices  # (rows,)
    price: Floats  # (resources,) of each unit over `most` in a row; infinite if the rows are hard
    share: Floats  # (resources,) one over the mean length of a window
    any_priced: bool


class Day(NamedTuple):
    """Gates that are interchangeable in every way are one kind."""

    times: Timeline
    cost: Floats  # (K, n) infinite where the turn may not park
    apron_cost: Floats  # (n,) infinite if pinned
    priority: Ints  # (n,) what the turn adds to the apron count, which comes before the cost
    kind: Ints  # (m,)
    copies: Ints  # (K,) gates of each kind
    gaps: Gaps
    rows: SideRows
    most_stays: int  # that one gate can hold


class Network(NamedTuple):
    """The turns that each kind's paths may visit."""

    turns_from: Ints  # (K + 1,) where each kind begins in the two lists
    by_arrival: Indices
    by_departure: Indices


class Prices(NamedTuple):
    """The dual prices."""

    turn: Floats  # (n,) what a gate, or the apron, earns by taking the turn
    row: Floats  # (rows,) what a unit of load pays in a side row; between 0 and its resource's price

    def copy(self) -> "Prices":
        return Prices(self.turn.copy(), self.row.copy())
