"""From prices to a plan: gates bid for whole paths until every part is taken just once.

Each gate in turn drops its path and takes the cheapest one at the effective prices, where a stay that another gate
holds pays less and one that nobody holds pays more. Contested stays get cheaper and forgotten ones dearer. As the
penalty rises, clashes cost more than any detour, and they die out.
"""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Day, Indices, Ints, Network
from gateplan.search.kernels.basics import is_raised, shuffle, uniform
from gateplan.search.kernels.heap import Heap, new_heap, pop, push
from gateplan.search.kernels.lagrangian import (
    Lagrangian,
    Penalty,
    set_on_apron,
    take,
    take_stays,
    take_totals,
    update_prices,
)
from gateplan.search.kernels.parts import parts_in, sum_over
from gateplan.search.kernels.paths import Walk, cheapest_in, read_path
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.side_constraints import total_row, uses_of


@by_reference
class Bids(NamedTuple):
    rounds: int
    bystanders: float  # the share of gates that bid in a round though no clash concerns them
    path: Indices  # (m, most_stays)
    length: Ints  # (m,)
    order: Ints  # (m + 1,) the bidders, shuffled each round; m is the apron
    heap: Heap  # the apron's choice so far, by the gain for a stay's priority


def new_bids(day: Day, rounds: int, bystanders: float) -> Bids:
    gates, stays = len(day.kind), len(day.apron_cost)
    path, length = np.zeros((gates, day.most_stays), np.int32), np.zeros(gates, np.int64)
    return Bids(rounds, bystanders, path, length, np.arange(gates + 1), new_heap(stays))


@kernel
def bid(
    day: Day, network: Network, dual: Lagrangian, penalty: Penalty, bids: Bids, walk: Walk, seed: Ints, stop: Ints
) -> int:
    """Runs until the bids are a plan, or for their rounds. Returns the number of clashes that are left."""
    clashes = update_prices(day, dual, penalty, seed)
    for _ in range(bids.rounds):
        shuffle(bids.order, seed)
        for gate in bids.order:
            if is_raised(stop):
                return max(clashes, 1)
            if gate == len(day.kind):
                _bid_for_apron(day, dual, penalty, bids)
                continue
            kind, path = day.kind[gate], bids.path[gate]
            if _is_involved(day, network, dual, kind, path[: bids.length[gate]]) or uniform(seed) <= bids.bystanders:
                take_stays(day, dual, penalty, kind, path[: bids.length[gate]], -1.0)
                cheapest_in(day, network, kind, dual.effective, walk)
                # Only now: a path adds many units to a total, and the price without them all would be far too low.
                take_totals(day.rows, dual, penalty, kind, path[: bids.length[gate]], -1.0)
                bids.length[gate] = read_path(walk, path)
                take(day, dual, penalty, kind, path[: bids.length[gate]], 1.0)
        clashes = update_prices(day, dual, penalty, seed)
        if clashes == 0:
            break
    return clashes


@inlined
def _is_involved(day: Day, network: Network, dual: Lagrangian, kind: int, path: Indices) -> bool:
    """Whether the gate holds a contested stay, could take a forgotten one, or is in a row that may be overfull."""
    involved = False
    for use in uses_of(day.rows, kind):
        row = total_row(day.rows, use)
        involved |= row < 0 or dual.excess[row] > 0
    for stay in path:
        for part in parts_in(day.parts, stay):
            involved |= dual.cover[part] > 1
    for stay in network.by_arrival[network.stays_from[kind] : network.stays_from[kind + 1]]:
        for part in parts_in(day.parts, stay):
            if involved or dual.cover[part] == 0:
                return True
    return False


@inlined
def _bid_for_apron(day: Day, dual: Lagrangian, penalty: Penalty, bids: Bids) -> None:
    """The apron takes the stays that pay it best for their priority, as many as it has room for."""
    size, room = 0, dual.apron_room
    for stay in range(len(dual.on_apron)):
        set_on_apron(day, dual, penalty, stay, 0.0)
    for stay, priority in enumerate(day.priority):
        gain = sum_over(day.parts, dual.effective.part, stay) - day.apron_cost[stay]
        if gain > 0 and priority <= dual.apron_room and (priority <= room or gain > priority * bids.heap.keys[0]):
            push(bids.heap, size, gain / priority, stay)
            size, room = size + 1, room - priority
            while room < 0:
                size, room = size - 1, room + day.priority[bids.heap.items[0]]
                pop(bids.heap, size)
    for stay in bids.heap.items[:size]:
        if sum_over(day.parts, dual.effective.part, stay) > day.apron_cost[stay]:  # Another may have its part by now.
            set_on_apron(day, dual, penalty, stay, 1.0)
