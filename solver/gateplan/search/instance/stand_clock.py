"""A day's events for pricing a split stand, on the grid of times that kernels/stands.py explains."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gateplan.search.instance.gaps import costs_between
from gateplan.search.kernels.arrays import Day, Floats
from gateplan.search.kernels.stands import END, Clock
from gateplan.search.kernels.vectors import WIDTH


class _Mix(NamedTuple):
    """A time, as a mix of the points around it."""

    before: int
    after: int
    beyond: float
    sag: float


class _Grid:
    """Its times are arrivals, and last the day's end. Each has a point, which is a number below WIDTH."""

    def __init__(self, day: Day) -> None:
        self._arrivals: list[float] = np.unique(day.times.arrival).tolist()
        self._idle = day.gaps.idle
        self._near = float(np.median(day.times.departure - day.times.arrival)) / 2
        self.times = [*sorted({self._arrivals[0], self._arrivals[-1]}), day.times.horizon]
        self.points = [*range(len(self.times) - 1), END]
        self._spare = [point for point in range(WIDTH) if point not in self.points]

    def mix(self, time: float) -> _Mix:
        cell = bisect_right(self.times, time) - 1
        since, until = time - self.times[cell], self.times[cell + 1] - time
        return _Mix(self.points[cell], self.points[cell + 1], since / (since + until), self._idle * since * until)

    def move_on(self, now: float) -> Iterator[tuple[int, _Mix]]:
        """Drops the points that no arrival from `now` on needs, and yields those that take their place."""
        upcoming = bisect_left(self._arrivals, now)
        while upcoming < len(self._arrivals) and self.times[1] <= self._arrivals[upcoming]:
            self.times.pop(0)
            self._spare.append(self.points.pop(0))
        while self._spare and (time := self._next_time(now)) is not None:
            point, cell = self._spare.pop(), bisect_left(self.times, time)
            yield point, self.mix(time)
            self.times.insert(cell, time)
            self.points.insert(cell, point)

    def _next_time(self, now: float) -> float | None:
        """The arrival in the middle of the cell that is longest for its distance from now."""
        offers = []
        for start, end in zip(self.times, self.times[1:], strict=False):
            first = max(bisect_right(self._arrivals, start), bisect_left(self._arrivals, now))
            last = bisect_left(self._arrivals, end) - 1
            if first <= last:
                start = max(start, now)
                middle = bisect_left(self._arrivals, (start + end) / 2, first, last)
                offers.append(((end - start) / (start - now + self._near), self._arrivals[middle]))
        return max(offers)[1] if offers else None


def clock_of(day: Day, ready: Floats) -> Clock:
    times, count, grid = day.times, len(ready), _Grid(day)
    stays, events = np.arange(count), []
    place, mixes = [0] * count, [_Mix(0, 0, 0, 0)] * count
    free_places = list(range(WIDTH, WIDTH + count))
    waiting = np.zeros((count + 1, WIDTH), np.float32)
    waiting[count, grid.points] = day.gaps.idle * np.square(grid.times)
    # A stay's number stands for its arrival, and the complement for the moment at which its gate is ready again.
    for event in np.append(~stays, stays)[np.argsort(np.append(ready, times.arrival), kind="stable")].tolist():
        if event >= 0:
            place[event], mixes[event] = heapq.heappop(free_places), grid.mix(times.arrival[event])
        else:
            for point, mix in grid.move_on(ready[~event]):
                events.append(len(place))
                place.append(point)
                mixes.append(mix)
            waiting[~event, grid.points] = _waiting(day, ~event, ready[~event], np.array(grid.times))
            heapq.heappush(free_places, place[~event])
        events.append(event)
    before, after, beyond, sag = map(np.array, zip(*mixes, strict=True))
    between = np.column_stack((before, after))
    return Clock(np.array(events), np.array(place), between, beyond.astype(float), sag.astype(float), waiting)


def _waiting(day: Day, stay: int, ready: float, grid: Floats) -> Floats:
    """For each time of the grid, a cost of the gap whose lines are too high for no stay that can follow."""
    departure, curve = day.times.departure[stay], day.gaps._replace(idle=0.0)
    costs: Floats = day.gaps.idle * (grid - departure) ** 2
    if not day.gaps.level.any():
        return costs
    arrivals = day.times.arrival[day.times.arrival >= ready]
    risk = np.append(costs_between(curve, grid[:-1] - departure), 0)  # The day's end is no stay.
    excess = np.interp(arrivals, grid, risk) - costs_between(curve, arrivals - departure)
    cuts = np.zeros(len(grid))
    for side in ("left", "right"):
        np.maximum.at(cuts, np.searchsorted(grid, arrivals, side) - (side == "right"), excess)
    costs += risk - cuts
    return costs
