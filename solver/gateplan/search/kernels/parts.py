"""Reads which parts a stay covers."""

from gateplan.compiler import inlined
from gateplan.search.kernels.arrays import Floats, Parts
from gateplan.search.kernels.basics import unsigned


@inlined
def parts_in(parts: Parts, stay: int) -> range:
    first = stay + 0 if parts.are_stays else parts.span[unsigned(stay), 0] + 0
    return range(first, stay + 1 if parts.are_stays else parts.span[unsigned(stay), 1] + 0)


@inlined
def sum_over(parts: Parts, values: Floats, stay: int) -> float:
    if parts.are_stays:
        return float(values[unsigned(stay)])
    total = 0.0
    for part in parts_in(parts, stay):
        total += values[unsigned(part)]
    return total


@inlined
def ranks_of(parts: Parts, turn: int) -> range:
    """Where the turn's stays are in `by_turn`."""
    return range(parts.stays_from[turn], parts.stays_from[turn + 1])
