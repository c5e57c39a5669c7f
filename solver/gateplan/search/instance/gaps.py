"""What lies between consecutive stays at a gate: the least gap, and the cost of a gap."""

from collections.abc import Iterable
from datetime import timedelta
from itertools import pairwise
from operator import attrgetter

import numpy as np

from gateplan.model.request import Gate
from gateplan.search.instance.side_constraints import Distinct
from gateplan.search.instance.stays import MICROSECOND, Stays
from gateplan.search.kernels.arrays import Day, Floats, Gaps, Ints, Timeline

Curve = list[tuple[float, float]]
"""Points of gap and cost. The cost is linear between them, level before the first, and zero after the last."""


def timeline(stays: Stays) -> Timeline:
    """Aircraft on block may overlap at a gate. Each then hands the gate on as the next one comes, at the same cost."""
    arrival, departure = stays.arrival.copy(), stays.departure.copy()
    pins = np.flatnonzero(stays.pinned)
    for before, after in pairwise(pins[np.argsort(stays.pinned_to[pins], kind="stable")]):
        if stays.pinned_to[before] == stays.pinned_to[after] and arrival[after] < departure[before]:
            arrival[after] = max(arrival[after], arrival[before] + 1)
            departure[after] = max(departure[after], departure[before], arrival[after] + 1)
            departure[before] = arrival[after]
    horizon = max(departure.max(), *stays.clock(stays.horizon[1:]))
    return Timeline(arrival, departure, float(horizon), stays.pinned, False)


def buffers_at(stays: Stays, gate: Gate, among: Ints | slice) -> Floats:
    """How long the gate stays empty after each of these stays."""
    longer = sorted(stays.policies_at(gate, "buffer"), key=attrgetter("amount"))
    longest = np.zeros_like(stays.pinned[among], np.int16)
    for number, policy in enumerate(longer, 1):
        np.maximum(longest, policy.stays[among] * np.int16(number), out=longest)
    lengths = [stays.rules.buffer, *(timedelta(minutes=policy.amount) for policy in longer)]
    return np.maximum.accumulate([length / MICROSECOND for length in lengths]).take(longest)


def profiles(stays: Stays, times: Timeline) -> tuple[Floats, Ints]:
    """The distinct rows of least gaps, and each gate's among them.

    A pin has the common buffer, or none if the next pin is nearer. Bans keep other stays as far off as is due.
    """
    buffer, distinct, profile = stays.rules.buffer / MICROSECOND, Distinct(), []
    known: dict[object, int] = {}
    for gate, pins in zip(stays.gates, stays.pins_by_gate, strict=True):
        close = pins[:-1][times.departure[pins[:-1]] + buffer > times.arrival[pins[1:]]] if len(pins) > 1 else pins[:0]
        if (key := (stays.policies_at(gate, "buffer"), close.tobytes())) not in known:
            least = np.where(stays.pinned, buffer, buffers_at(stays, gate, slice(None)))
            least[close] = 0
            known[key] = distinct.number(least)
        profile.append(known[key])
    return distinct.stacked(float, stays.count), np.array(profile)


def risk_curve(stays: Stays, rate: float) -> Curve:
    if not (rate and (delays := stays.rules.delay_curve)):
        return []
    # The rounding undoes that of the product, so that a gap of just the last point's length is still on the curve.
    points = zip(delays.gap_minutes, delays.chance, strict=True)
    return list({round(minutes * 60e6, 2): rate * chance for minutes, chance in points}.items())


def gaps_of(least: Floats, profile: Ints, idle: float, curve: Curve) -> Gaps:
    """Cuts the gaps into pieces: at each least gap, at the curve's points, and where it is zero for good."""
    knots, costs = np.array(curve or [(-1.0, 0.0)]).T
    end = np.floor(knots[-1]) + 1 if costs[-1] else np.ceil(knots[-1])
    starts = np.unique(np.concatenate([*map(np.unique, least), np.ceil(knots[:-1]), [end]]))
    starts = starts[starts >= least.min()]
    segment = np.minimum(np.searchsorted(knots, starts, side="right"), len(knots) - 1)
    slope = np.append(0, np.diff(costs) / np.diff(knots))[segment] * (starts < end)
    level = np.interp(starts, knots, costs, right=0) - slope * starts
    return Gaps(least, profile, idle, np.append(starts, np.inf), level, slope)


def ready_at(day: Day, kind: int) -> Floats:
    """When a gate of the kind can take its next stay after each one."""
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
