"""The pricing problem of a split stand: the cheapest day of its whole gate and its two halves together.

The state would be the last stay at each of the three, which is far too many. So a gate that is free is known by when
its next stay will come, on a grid of times. Less that time squared, the least cost so far is concave in it, and so
the line between two points of the grid lies below it. The cost found is thus a lower bound, and its day a mix of days.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Flags, Floats, Ints
from gateplan.search.kernels.basics import unsigned
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.vectors import WIDTH, lower_row, mix_rows

WHOLE, LEFT, RIGHT = range(3)
_MOST_CORNERS = 256


@by_reference
class Clock(NamedTuple):
    """A day's stays on the three gates' grids. A gate's place is a point of its grid, or the stay that is there."""

    events: Ints  # (2n,) in order of time: a stay as it comes, and ~stay once its gate is ready again
    points: int  # of a half's grid; the whole gate has WIDTH
    place: Ints  # (n,) from `points` on, and different for stays that overlap
    before: Ints  # (3, n) the point before the arrival
    beyond: Floats  # (3, n) how far the arrival is from there towards the next point, 0 to 1
    sag: Floats  # (3, n) by how much the line between those points is above the idle cost there
    waiting: NDArray[np.float32]  # (n + 1, points) the cost of a half's gap from the stay, or last the start, on
    whole_waiting: NDArray[np.float32]  # (n + 1, WIDTH)


@by_reference
class Table(NamedTuple):
    """Working space for one stand at a time."""

    least: NDArray[np.float32]  # (places², WIDTH) by the halves' places and the whole gate's point
    taken: NDArray[np.float32]  # (places, points, points) by the stay at the whole gate and the halves' points
    fallen: NDArray[np.uint16]  # (n, 3, points, places) which numbers of `least` the stay lowered as it left
    is_taken: Flags  # (3, places)
    others: Ints  # (places,)
    corners: Ints  # (·, 3) the places that the mix of days is at
    weights: Floats  # (·,) and how much of it


def new_table(clock: Clock) -> Table:
    points, places = clock.points, int(clock.place.max()) + 1
    return Table(
        np.empty((places**2, WIDTH), np.float32),
        np.empty((places, points, points), np.float32),
        np.empty((len(clock.place), 3, points, places), np.uint16),
        np.zeros((3, places), bool),
        np.empty(places, np.int64),
        np.empty((_MOST_CORNERS, 3), np.int64),
        np.empty(_MOST_CORNERS),
    )


@kernel
def cheapest_day(clock: Clock, costs: Floats, table: Table, shares: Floats) -> float:
    """`costs` is by gate and stay. Adds to `shares` how much of each stay that day has."""
    points, places, start, now = clock.points, len(table.others), len(clock.place), 0
    for left in range(points):
        for right in range(points):
            for point in range(WIDTH):
                idle = clock.waiting[start, left] + clock.waiting[start, right] + clock.whole_waiting[start, point]
                table.least[left * places + right, point] = idle
    for event in clock.events:
        stay = max(event, ~event)
        now = clock.before[LEFT, stay] if event >= 0 else now
        for gate in range(3):
            if costs[gate, stay] < np.inf:
                if gate == WHOLE:
                    _at_whole(clock, table, event, now, costs[gate, stay] - clock.sag[gate, stay])
                else:
                    _at_half(clock, table, event, now, costs[gate, stay] - clock.sag[gate, stay], gate)
    _trace(clock, costs, table, shares)
    return float(table.least[(points - 1) * (places + 1), WIDTH - 1])


@inlined
def _at_whole(clock: Clock, table: Table, event: int, now: int, cost: float) -> None:
    stay, places = max(event, ~event), len(table.others)
    point, beyond = clock.before[WHOLE, stay], clock.beyond[WHOLE, stay]
    for left in range(now, clock.points):
        taken, fallen = table.taken[clock.place[stay], left, now:], table.fallen[stay, WHOLE, left, now:]
        first = left * places + now
        if event >= 0:
            least = table.least[first:, point : point + 2]
            for right in range(len(taken)):
                taken[right] = least[right, 0] + beyond * (least[right, 1] - least[right, 0]) + cost
        else:
            for right in range(len(taken)):
                fallen[right] = lower_row(table.least, first + right, clock.whole_waiting, stay, taken[right])


@inlined
def _at_half(clock: Clock, table: Table, event: int, now: int, cost: float, gate: int) -> None:
    stay, places, count = max(event, ~event), len(table.others), 0
    place, least, (step, its_step) = clock.place[stay], table.least, (places, 1) if gate == LEFT else (1, places)
    for other in range(now, places):
        table.others[count] = other
        count += (other < clock.points) | table.is_taken[LEFT + RIGHT - gate, other]
    table.is_taken[gate, place] = event >= 0
    if event >= 0:
        for other in table.others[:count]:
            early, more = now * step + other * its_step, np.inf if other == place else cost
            mix_rows(least, place * step + other * its_step, early, early + step, clock.beyond[gate, stay], more)
        return
    for point in range(now, clock.points):
        fallen, idle = table.fallen[stay, gate, point], clock.waiting[stay, point]
        for other in table.others[:count]:
            row = other * its_step
            fallen[unsigned(other)] = lower_row(least, row + point * step, least, row + place * step, idle)


@inlined
def _trace(clock: Clock, costs: Floats, table: Table, shares: Floats) -> None:
    """Goes back from the day's end. At each arrival the mix splits between two points."""
    corners, weights, points, count = table.corners, table.weights, clock.points, 1
    corners[0, WHOLE], corners[0, LEFT], corners[0, RIGHT], weights[0] = WIDTH - 1, points - 1, points - 1, 1.0
    for event in clock.events[::-1]:
        stay = max(event, ~event)
        for gate in range(RIGHT, -1, -1):
            for index in range(count - 1 if costs[gate, stay] < np.inf else -1, -1, -1):
                at = corners[index]
                if event >= 0 and at[gate] == clock.place[stay]:
                    shares[stay] += weights[index]
                    count = _split(table, count, index, gate, clock.before[gate, stay], clock.beyond[gate, stay])
                elif event < 0 and max(at[WHOLE], at[gate or LEFT], at[gate or RIGHT]) < points:
                    one, other = (at[RIGHT], at[LEFT]) if gate == RIGHT else (at[LEFT], at[RIGHT])
                    if table.fallen[stay, gate, one, other] >> at[WHOLE] & 1:
                        at[gate] = clock.place[stay]


@inlined
def _split(table: Table, count: int, index: int, gate: int, point: int, beyond: float) -> int:
    """Returns the new number of corners. With no room for another, the mix is not split."""
    corners, weights = table.corners, table.weights
    whole, left, right, weight = corners[index, WHOLE], corners[index, LEFT], corners[index, RIGHT], weights[index]
    beyond, count = beyond if count < len(weights) else np.rint(beyond), count - 1
    weights[index] = weights[count]
    for axis in range(3):
        corners[index, axis] = corners[count, axis]
    for side in range(2):
        share = weight * (beyond if side else 1 - beyond)
        if share > 0:
            new, twin = corners[count], 0
            new[WHOLE], new[LEFT], new[RIGHT], weights[count] = whole, left, right, 0.0
            new[gate] = point + side
            while (corners[twin, 0], corners[twin, 1], corners[twin, 2]) != (new[0], new[1], new[2]):
                twin += 1
            weights[twin] += share
            count += twin == count
    return count
