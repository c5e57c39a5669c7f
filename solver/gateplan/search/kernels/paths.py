"""The pricing problem: a gate's cheapest day at given prices, as a shortest path through the stays.

Within one piece the cost of a gap is convex, so a later predecessor that has overtaken an earlier one stays ahead.
Each piece therefore keeps a lower envelope, and a path takes time linear in stays times pieces.
"""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Day, Floats, Indices, Ints, Network, Prices, SideConstraints
from gateplan.search.kernels.basics import is_raised, unsigned
from gateplan.search.kernels.gaps import EDGE, gap_cost
from gateplan.search.kernels.parts import sum_over
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.side_constraints import uses_of


@by_reference
class Walk(NamedTuple):
    """Working space for one path at a time."""

    value: Floats  # (n,) by stay: the cost of the cheapest path up to and with it
    reaching: Floats  # (n,) by stay: that cost without the stay's own
    before: Indices  # (n + 1,) by stay: its predecessor on that path; last, that of the day's end
    gone: Indices  # (n,) the stays that have left; of those that left together, only the cheapest
    envelope: Indices  # (pieces, n) the predecessors that are best at some time to come
    takeover: Floats  # (pieces, n) the time from which each is
    cursors: Ints  # (pieces, 3)
    price_before: Floats  # (most rows of a resource + 1,) their running sum


class CurvePiece(NamedTuple):
    number: int
    shortest: float
    too_long: float
    level: float
    slope: float


Cursor = tuple[int, int, int]
"""An envelope's head and end, and how many stays have been offered to it."""


def new_walk(day: Day) -> Walk:
    shape = pieces, stays = len(day.gaps.level), len(day.apron_cost)
    envelopes = np.empty(shape, np.int32), np.empty(shape), np.empty((pieces, 3), np.int64)
    running_sum = np.zeros(np.diff(day.rows.rows_from).max(initial=0) + 1)
    (value, reaching), (before, gone) = np.empty((2, stays)), np.empty((2, stays + 1), np.int32)
    return Walk(value, reaching, before, gone, *envelopes, running_sum)


@kernel
def cheapest_path(day: Day, kind: int, stays: Indices, by_departure: Indices, prices: Prices, walk: Walk) -> float:
    """The path's cost, less its parts' prices, plus its side constraints' prices. `walk.before` leads back along it."""
    times, gaps, value = day.times, day.gaps, walk.value
    for stay in stays:
        value[stay] = day.cost[kind, stay] - sum_over(day.parts, prices.part, stay)
    _add_row_prices(day.rows, kind, stays, prices.row, walk)
    least, bounded = gaps.least[gaps.profile[kind]], len(gaps.level) - 1
    # The last piece is often the only one, so it keeps its cursor at hand and takes the stays as they leave.
    last_piece, cursor = CurvePiece(bounded, gaps.starts[bounded], np.inf, 0.0, 0.0), (0, 0, 0)
    seen, gone, last_pin, asked, best, before = 0, 0, -1, (-1.0, 0.0), 0.0, EDGE
    _restart(walk)
    for step, stay in enumerate(stays):
        question = now, least_before = times.arrival[stay], least[stay] if times.backwards else 0.0
        if question != asked:
            asked, best, before = question, gaps.idle * now * now if last_pin < 0 else np.inf, EDGE
            cost, predecessor, cursor = _best_in_piece(day, least, by_departure, walk, last_piece, cursor, now)
            best, before = (cost, predecessor) if cost < best else (best, before)
            while bounded and seen < len(stays) and times.departure[by_departure[seen]] <= now:
                seen, gone = seen + 1, _leave(day, least, walk, gone, by_departure[seen])
            for index in range(bounded):
                piece = CurvePiece(
                    index, gaps.starts[index], gaps.starts[index + 1], gaps.level[index], gaps.slope[index]
                )
                kept = walk.cursors[index]
                if least_before <= piece.shortest:
                    found = _best_in_piece(day, least, walk.gone[:gone], walk, piece, (kept[0], kept[1], kept[2]), now)
                    kept[0], kept[1], kept[2] = found[2]
                    best, before = (found[0], found[1]) if found[0] < best else (best, before)
        value[stay] += best
        walk.reaching[stay], walk.before[stay] = best, before
        if times.pinned[stay]:  # No path may pass it by. No other stay overlaps it, so both orders have it here.
            _restart(walk)
            seen, gone, last_pin, cursor = step, 0, step, (0, 0, step)
    total, last = gap_cost(day, EDGE, EDGE) if last_pin < 0 else np.inf, EDGE
    for stay in stays[max(last_pin, 0) :]:
        ending = value[stay] + gaps.idle * (times.horizon - times.departure[stay]) ** 2
        if ending < total:
            total, last = ending, stay
    walk.before[len(value)] = last
    return total


@inlined
def _add_row_prices(rows: SideConstraints, kind: int, stays: Indices, prices: Floats, walk: Walk) -> None:
    """For a few stays it is quicker to add up each window, and for many to take differences of a running sum."""
    running, summed, total = walk.price_before, -1, 0.0
    for use in uses_of(rows, kind):
        resource = rows.uses[use, 0]
        own = prices[rows.rows_from[resource] : rows.rows_from[resource + 1]]
        windows, amounts = rows.windows[rows.uses[use, 1]], rows.amounts[rows.uses[use, 2]]
        if len(stays) < len(own) * rows.share[resource]:
            for stay in stays:
                paid = 0.0
                for row in range(windows[stay, 0], windows[stay, 1] if amounts[stay] else 0):
                    paid += own[unsigned(row)]
                walk.value[stay] += amounts[stay] * paid
            continue
        if resource != summed:
            summed, total = resource, 0.0
            for row, price in enumerate(own):
                total += price
                running[row + 1] = total
        for stay in stays[: len(stays) if total else 0]:
            walk.value[stay] += amounts[stay] * (running[windows[stay, 1]] - running[windows[stay, 0]])


@inlined
def _leave(day: Day, least: Floats, walk: Walk, gone: int, stay: int) -> int:
    """Returns the new length of `walk.gone`."""
    last = walk.gone[gone - 1] if gone else stay
    is_twin = (gone > 0) & (day.times.departure[last] == day.times.departure[stay]) & (least[last] == least[stay])
    walk.gone[gone - is_twin] = last if is_twin & (walk.value[last] <= walk.value[stay]) else stay
    return gone + 1 - int(is_twin)


@inlined
def _restart(walk: Walk) -> None:
    for cursor in walk.cursors:
        cursor[0], cursor[1], cursor[2] = 0, 0, 0


@inlined
def _best_in_piece(
    day: Day, least: Floats, leaving: Indices, walk: Walk, piece: CurvePiece, cursor: Cursor, now: float
) -> tuple[float, int, Cursor]:
    """Of the stays whose gap until `now` lies in the piece: the cheapest path through one of them, and that stay."""
    departure, never, idle, value = day.times.departure, day.times.horizon, day.gaps.idle, walk.value
    envelope, takeover, (head, end, offered) = walk.envelope[piece.number], walk.takeover[piece.number], cursor
    while offered < len(leaving) and departure[unsigned(leaving[unsigned(offered)])] + piece.shortest <= now:
        new, since = unsigned(leaving[unsigned(offered)]), now
        offered += 1
        if value[new] == np.inf or (least[new] > piece.shortest and not day.times.backwards):
            continue
        while end > head:
            old, tested = unsigned(envelope[unsigned(end - 1)]), max(takeover[unsigned(end - 1)], now)
            apart, expiry = departure[new] - departure[old], min(departure[old] + piece.too_long, never)
            growth = 2 * idle * apart
            lead = value[old] - value[new] + piece.slope * apart + growth * (tested - departure[old] - apart / 2)
            if lead < 0 and tested < expiry:
                since = tested - lead / growth if lead + growth * (expiry - tested) > 0 else expiry
                break
            end -= 1
        if since < min(departure[new] + piece.too_long, never):
            envelope[unsigned(end)], takeover[unsigned(end)] = new, since
            end += 1
    while head + 1 < end and takeover[unsigned(head + 1)] <= now:
        head += 1
    cost, best = np.inf, EDGE
    if head < end:
        best = int(envelope[unsigned(head)])
        gap = now - departure[unsigned(best)]
        cost = (
            value[unsigned(best)] + piece.level + (piece.slope + idle * gap) * gap if gap < piece.too_long else np.inf
        )
    return cost, best, (head, end, offered)


@inlined
def cheapest_in(day: Day, network: Network, kind: int, prices: Prices, walk: Walk) -> float:
    begin, end = network.stays_from[kind], network.stays_from[kind + 1]
    return cheapest_path(day, kind, network.by_arrival[begin:end], network.by_departure[begin:end], prices, walk)


@inlined
def read_path(walk: Walk, path: Indices) -> int:
    """Copies the walk's stays into `path`, the last one first, and returns their number."""
    length, stay = 0, walk.before[len(walk.before) - 1]
    while stay != EDGE:
        path[length] = stay
        length, stay = length + 1, walk.before[stay]
    return length


@kernel
def cheapest_paths(day: Day, network: Network, prices: Prices, walk: Walk, costs: Floats, stop: Ints) -> None:
    """Fills `costs` by kind. One that was not reached before the stop gets minus infinity, which is still a bound."""
    for kind in range(len(costs)):
        costs[kind] = -np.inf if is_raised(stop) else cheapest_in(day, network, kind, prices, walk)
