"""The pricing problem of a split stand: the cheapest day of its whole gate and its two halves together.

The state would be the last stay at each of the three, which is far too many. So a gate that is free is known by when
its next stay will come, on a grid of times. Less that time squared, the least cost so far is concave in it, and so
the line between two points of the grid lies below it. The cost found is thus a lower bound, and its day a mix of days.

The grid moves with the clock. A point that has passed makes way for one between two others, so the grid is always
finest just ahead, where `risk` falls steeply.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Floats, Ints
from gateplan.search.kernels.basics import unsigned
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.vectors import WIDTH, lower_row, mix_rows

WHOLE, LEFT, RIGHT = range(3)
END = WIDTH - 1
"""The point that is the day's end."""


@by_reference
class Clock(NamedTuple):
    """The events of a day. The first n are its stays, and the others are new points of the grid.

    A gate's place is a point, below WIDTH, or the stay that is there.
    """

    events: Ints  # in order of time: each as it comes, and ~stay once its gate is ready again
    place: Ints  # by event; it differs for stays that overlap
    between: Ints  # (events, 2) the points before and after its time
    beyond: Floats  # by event: how far its time is from the first of them to the second, 0 to 1
    sag: Floats  # by event: by how much the line between those points is above the idle cost there
    waiting: NDArray[np.float32]  # (n + 1, WIDTH) the cost of a gap from the stay, or last the start, to each point


@by_reference
class Table(NamedTuple):
    """Working space for one stand at a time."""

    least: NDArray[np.float32]  # (places², WIDTH) by the halves' places and the whole gate's point
    taken: NDArray[np.float32]  # (places · WIDTH, WIDTH) by the stay at the whole gate and the halves' points
    fallen: NDArray[np.uint16]  # (n, 3, WIDTH, places) which numbers of `least` the stay lowered as it left
    live: Ints  # (3, places) the places that each gate can be at now
    live_count: Ints  # (3,)
    corners: Ints  # (·, 3) the places that the mix of days is at
    weights: Floats  # (·,) and how much of it


def new_table(clock: Clock, corners: int) -> Table:
    """With one corner, the day that is found is no mix but a real one, which may cost a little more."""
    places = int(clock.place.max()) + 1
    return Table(
        np.zeros((places**2, WIDTH), np.float32),
        np.zeros((places * WIDTH, WIDTH), np.float32),
        np.empty((len(clock.waiting) - 1, 3, WIDTH, places), np.uint16),
        np.tile(np.arange(places), (3, 1)),
        np.empty(3, np.int64),
        np.empty((corners, 3), np.int64),
        np.empty(corners),
    )


@kernel
def cheapest_day(clock: Clock, costs: Floats, table: Table, shares: Floats) -> float:
    """`costs` and `shares` are by gate and stay. Adds to `shares` how much of each stay that day has."""
    places, stays = table.live.shape[1], costs.shape[1]
    for left in range(WIDTH):
        for right in range(WIDTH):
            for point in range(WIDTH):
                idle = clock.waiting[stays, left] + clock.waiting[stays, right] + clock.waiting[stays, point]
                table.least[left * places + right, point] = idle
    for gate in range(3):
        table.live_count[gate] = WIDTH
    for event in clock.events:
        stay = max(event, ~event)
        if stay >= stays:
            _add_point(clock, table, event)
            continue
        for gate in range(3):
            if costs[gate, stay] < np.inf:
                _mark(table, gate, clock.place[stay], event >= 0)
                if gate == WHOLE:
                    _at_whole(clock, table, event, costs[gate, stay] - clock.sag[stay])
                else:
                    _at_half(clock, table, event, costs[gate, stay] - clock.sag[stay], gate)
    _trace(clock, costs, table, shares)
    return float(table.least[END * places + END, END])


@inlined
def _mark(table: Table, gate: int, place: int, is_live: bool) -> None:
    live, count = table.live[gate], table.live_count[gate]
    if is_live:
        live[count] = place
    else:
        for index in range(WIDTH, count):
            live[index] = live[count - 1] if live[index] == place else live[index]
    table.live_count[gate] += 1 if is_live else -1


@inlined
def _mixed(row: NDArray[np.float32], before: int, after: int, beyond: np.float32) -> np.float32:
    mixed: np.float32 = row[unsigned(before)] + beyond * (row[unsigned(after)] - row[unsigned(before)])
    return mixed


@inlined
def _add_point(clock: Clock, table: Table, event: int) -> None:
    least, taken, places = table.least, table.taken, table.live.shape[1]
    point, before, after = clock.place[event], clock.between[event, 0], clock.between[event, 1]
    beyond, sag = np.float32(clock.beyond[event]), np.float32(clock.sag[event])
    lefts, rights = table.live[LEFT, : table.live_count[LEFT]], table.live[RIGHT, : table.live_count[RIGHT]]
    for right in rights:
        mix_rows(least, point * places + right, before * places + right, after * places + right, beyond, -sag)
    for left in lefts:
        first = left * places
        mix_rows(least, first + point, first + before, first + after, beyond, -sag)
        for right in rights:
            row = least[unsigned(first + right)]
            row[unsigned(point)] = _mixed(row, before, after, beyond) - sag
    for place in table.live[WHOLE, WIDTH : table.live_count[WHOLE]]:
        first = place * WIDTH
        mix_rows(taken, first + point, first + before, first + after, beyond, -sag)
        for left in range(WIDTH):
            row = taken[unsigned(first + left)]
            row[unsigned(point)] = _mixed(row, before, after, beyond) - sag


@inlined
def _at_whole(clock: Clock, table: Table, event: int, cost: float) -> None:
    stay, places = max(event, ~event), table.live.shape[1]
    before, after, beyond = clock.between[stay, 0], clock.between[stay, 1], np.float32(clock.beyond[stay])
    for left in range(WIDTH):
        taken, fallen = table.taken[clock.place[stay] * WIDTH + left], table.fallen[stay, WHOLE, left]
        first = left * places
        if event >= 0:
            for right in range(WIDTH):
                taken[right] = _mixed(table.least[unsigned(first + right)], before, after, beyond) + np.float32(cost)
        else:
            for right in range(WIDTH):
                fallen[right] = lower_row(table.least, first + right, clock.waiting, stay, taken[right])


@inlined
def _at_half(clock: Clock, table: Table, event: int, cost: float, gate: int) -> None:
    stay, places, least = max(event, ~event), table.live.shape[1], table.least
    place, neighbour = clock.place[stay], LEFT + RIGHT - gate
    others = table.live[neighbour, : table.live_count[neighbour]]
    step, its_step = (places, 1) if gate == LEFT else (1, places)
    if event >= 0:
        before, after = clock.between[stay, 0] * step, clock.between[stay, 1] * step
        for other in others:
            row, more = other * its_step, np.inf if other == place else cost
            mix_rows(least, row + place * step, row + before, row + after, clock.beyond[stay], more)
        return
    for point in range(WIDTH):
        fallen, idle = table.fallen[stay, gate, point], clock.waiting[stay, point]
        for other in others:
            row = other * its_step
            fallen[unsigned(other)] = lower_row(least, row + point * step, least, row + place * step, idle)


@inlined
def _trace(clock: Clock, costs: Floats, table: Table, shares: Floats) -> None:
    """Goes back from the day's end. Where a stay or a point came, the mix splits between two points."""
    corners, weights, count = table.corners, table.weights, 1
    corners[0, WHOLE], corners[0, LEFT], corners[0, RIGHT], weights[0] = END, END, END, 1.0
    for event in clock.events[::-1]:
        stay = max(event, ~event)
        is_point = stay >= costs.shape[1]
        for gate in range(RIGHT, -1, -1):
            for index in range(count - 1 if is_point or costs[gate, stay] < np.inf else -1, -1, -1):
                at = corners[index]
                if event >= 0 and at[gate] == clock.place[stay]:
                    if not is_point:
                        shares[gate, stay] += weights[index]
                    count = _split(table, count, index, gate, clock.between[stay], clock.beyond[stay])
                elif event < 0 and max(at[WHOLE], at[gate or LEFT], at[gate or RIGHT]) < WIDTH:
                    one, other = (at[RIGHT], at[LEFT]) if gate == RIGHT else (at[LEFT], at[RIGHT])
                    if table.fallen[stay, gate, one, other] >> at[WHOLE] & 1:
                        at[gate] = clock.place[stay]


@inlined
def _split(table: Table, count: int, index: int, gate: int, between: Ints, beyond: float) -> int:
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
            new[gate] = between[side]
            while (corners[twin, 0], corners[twin, 1], corners[twin, 2]) != (new[0], new[1], new[2]):
                twin += 1
            weights[twin] += share
            count += twin == count
    return count
