"""Split stands: a whole gate, and one or two halves that it excludes whatever the aircraft."""

import heapq

import numpy as np

from gateplan.search.instance.gaps import costs_between
from gateplan.search.instance.stays import MICROSECOND, Stays
from gateplan.search.kernels.arrays import Day, Floats, Ints
from gateplan.search.kernels.stands import Clock
from gateplan.search.kernels.vectors import WIDTH


def split_stands(stays: Stays, day: Day) -> list[Ints]:
    """The kinds of each stand's gates, the whole one first. A stand whose pins break its conflicts is left out."""
    smallest = np.where(day.cost < np.inf, stays.size, np.inf).min(axis=1)[day.kind]
    always = set()
    for conflict in stays.rules.conflicts:
        gates = [stays.gate_number[gate] for gate in conflict.gates]
        if all(smallest[gate] >= int(size) for gate, size in zip(gates, conflict.from_sizes, strict=True)):
            always.add(frozenset(gates))
    ready = ready_in_stand(stays, day)

    def pins_meet(gate: int, other: int) -> bool:
        here, there = (np.flatnonzero(stays.pinned_to == one) for one in (gate, other))
        meet = (stays.arrival[here, None] < ready[there]) & (stays.arrival[there] < ready[here, None])
        return bool(np.any(meet & (here[:, None] != there)))

    found = []
    for whole, *others in day.stands.gates.tolist():
        gates = [whole, *[half for half in others if frozenset((whole, half)) in always][:2]]
        if gates[1:] and not any(pins_meet(gate, whole) or pins_meet(gate, gate) for gate in gates):
            found.append(day.kind[gates])
    return found


def ready_in_stand(stays: Stays, day: Day) -> Floats:
    """No stay that each one excludes can come before this."""
    least: Floats = np.minimum(day.gaps.least.min(axis=0), stays.rules.buffer / MICROSECOND)
    return day.times.departure + least


def clock_of(day: Day, ready: Floats, points: int) -> Clock:
    times, idle, stays = day.times, day.gaps.idle, np.arange(len(ready))
    events = np.append(~stays, stays)[np.argsort(np.append(ready, times.arrival), kind="stable")]
    place, free = np.empty_like(stays), list(range(points, points + len(stays)))
    for event in events.tolist():
        if event >= 0:
            place[event] = heapq.heappop(free)
        else:
            heapq.heappush(free, int(place[~event]))
    before, beyond, sag, waiting = [], [], [], []
    for count in (WIDTH, points, points):
        grid = np.append(np.linspace(0, times.arrival[-1], count - 1), times.horizon)
        before.append(np.searchsorted(grid, times.arrival, side="right") - 1)
        since, until = times.arrival - grid[before[-1]], grid[before[-1] + 1] - times.arrival
        beyond.append(since / (since + until))
        sag.append(idle * since * until)
        costs = idle * (grid - np.append(times.departure, 0)[:, None]) ** 2
        costs[:-1] += _below_the_curve(day, ready, grid, before[-1], beyond[-1]) if day.gaps.level.any() else 0
        waiting.append(costs.astype(np.float32))
    return Clock(events, points, place, np.array(before), np.array(beyond), np.array(sag), waiting[1], waiting[0])


def _below_the_curve(day: Day, ready: Floats, grid: Floats, before: Ints, beyond: Floats) -> Floats:
    """By stay and point: a cost of the gap, idle time apart, whose lines are too high for no stay that can follow."""
    times, curve = day.times, day.gaps._replace(idle=0.0)
    costs, real = (
        costs_between(curve, np.maximum(moments, ready[:, None]) - times.departure[:, None])
        for moments in (grid, times.arrival)
    )
    costs[:, -1] = 0  # The day's end is no stay.
    lines = costs[:, before] * (1 - beyond) + costs[:, before + 1] * beyond
    excess, cuts = np.where(times.arrival >= ready[:, None], lines - real, 0), np.zeros_like(costs)
    for side in (0, 1):
        np.maximum.at(cuts.T, before + side, excess.T)
    costs[:, :-1] -= cuts[:, :-1]
    return costs
