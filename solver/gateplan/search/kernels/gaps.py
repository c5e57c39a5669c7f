"""Reads the gaps between stays."""

from gateplan.compiler import inlined
from gateplan.search.kernels.arrays import Day
from gateplan.search.kernels.basics import unsigned

EDGE = -1
"""In place of a stay: the start or the end of the day."""


@inlined
def ready(day: Day, gate: int, stay: int) -> float:
    """When the gate can take its next stay after this one."""
    profile = unsigned(day.gaps.profile[unsigned(day.kind[gate])])
    return float(day.times.departure[unsigned(stay)] + day.gaps.least[profile, unsigned(stay)])


@inlined
def gap_cost(day: Day, before: int, after: int) -> float:
    times, gaps = day.times, day.gaps
    until = times.horizon if after == EDGE else times.arrival[unsigned(after)]
    gap = until - (0.0 if before == EDGE else times.departure[unsigned(before)])
    cost, piece = gaps.idle * gap * gap, 0
    if gap < gaps.starts[len(gaps.level) - 1] and before != EDGE and after != EDGE:
        while gaps.starts[piece + 1] <= gap:
            piece += 1
        cost += gaps.level[piece] + gaps.slope[piece] * gap
    return float(cost)
