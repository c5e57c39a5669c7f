"""What lies between consecutive stays at a gate: the least gap, and the cost of a gap."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from gateplan.model.request import Gate
from gateplan.search.instance.turns import MICROSECOND, Turns
from gateplan.search.kernels.arrays import Day, Floats, Gaps, Ints, Timeline

Curve = list[tuple[float, float]]
"""Points of gap and cost. The cost is linear between them, level before the first, and zero after the last."""


def timeline(turns: Turns) -> Timeline:
    return Timeline(turns.arrival, turns.departure, float(turns.departure.max()), turns.pinned, False)


def buffers_at(turns: Turns, gate: Gate) -> Floats:
    """How long the gate stays empty after each turn."""
    return np.full(turns.count, turns.rules.buffer / MICROSECOND)


def least_gaps(turns: Turns, times: Timeline, gate: int) -> Floats:
    """The buffers, but for those that pins override. Other turns keep theirs, since they are banned near a pin."""
    least = buffers_at(turns, turns.gates[gate])
    for before, after in pairwise(np.flatnonzero(turns.pinned_to == gate)):
        if times.departure[before] + least[before] > times.arrival[after]:
            least[before] = 0
    return least


def gaps_of(least: Floats, profile: Ints, idle: float, curve: Curve) -> Gaps:
    """Cuts the gaps into pieces: at each least gap, at the curve's points, and just after the last of those."""
    knots, costs = np.array(curve or [(-1.0, 0.0)]).T
    starts = np.union1d(least, np.append(np.ceil(knots[:-1]), np.floor(knots[-1]) + 1))
    starts = starts[starts >= least.min()]
    segment = np.minimum(np.searchsorted(knots, starts, side="right"), len(knots) - 1)
    slope = np.append(0, np.diff(costs) / np.diff(knots))[segment] * (starts <= knots[-1])
    level = np.interp(starts, knots, costs, right=0) - slope * starts
    return Gaps(least, profile, idle, np.append(starts, np.inf), level, slope)


def ready_at(day: Day, kind: int) -> Floats:
    """When a gate of the kind can take its next turn after each one."""
    ready: Floats = day.times.departure + day.gaps.least[day.gaps.profile[kind]]
    return ready


def costs_between(gaps: Gaps, lengths: Floats) -> Floats:
    """Of gaps between two stays."""
    piece = np.maximum(np.searchsorted(gaps.starts, lengths, side="right") - 1, 0)
    costs: Floats = gaps.level[piece] + (gaps.slope[piece] + gaps.idle * lengths) * lengths
    return costs


def most_stays(arrival: Floats, ready: Floats) -> int:
    order, count, free_from = np.argsort(ready), 0, 0.0
    stays: Iterable[tuple[float, float]] = zip(arrival[order].tolist(), ready[order].tolist(), strict=True)
    for start, end in stays:
        if start >= free_from:
            count, free_from = count + 1, end
    return count
