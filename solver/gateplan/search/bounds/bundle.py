"""A proximal bundle method: finds the best prices for rows that several blocks must each fill once between them.

The prices answer to each block's new column before the next block is asked. At the same prices, like blocks would
all give the same column.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from gateplan.search.kernels.arrays import Floats, Ints
from gateplan.search.kernels.bundle import blend
from gateplan.search.tuning import COLUMN_GENERATION
from gateplan.search.tuning import STANDS as TUNING


class Column(NamedTuple):
    value: float
    """The least of a block's cost less its earnings."""
    cover: Floats
    """What the block then puts in each row."""


def climb(
    oracle: Callable[[int, Floats], Column], blocks: int, start: Floats, penalty: float, stop: Ints
) -> Iterator[Floats]:
    """Yields ever better prices. The penalty falls, so that they travel far at first and then settle."""
    # Each block keeps some of its past answers as columns, with their costs and their weights in the present blend.
    columns = np.zeros((blocks, TUNING.columns, len(start)))
    costs, weights = np.zeros((2, blocks, TUNING.columns))
    used, seed, rng = np.zeros(blocks, np.int64), np.ones(1, np.int64), np.random.default_rng(0)
    centre, prices = start.copy(), start.copy()
    while True:
        mean = np.zeros_like(centre)
        for _ in range(TUNING.rounds_per_step):
            for block in rng.permutation(blocks).tolist():
                if stop[0]:
                    return
                (value, cover), own = oracle(block, prices), slice(block, block + 1)
                slot = _make_room(columns[block], costs[block], weights[block], used[block])
                columns[block, slot], costs[block, slot] = cover, value + cover @ prices
                weights[block, slot] = max(1 - weights[block].sum(), 0)
                prices += penalty * ((used[block] == 0) / blocks - weights[block, slot] * cover)
                used[block] = slot + 1
                blend(columns[own], costs[own], weights[own], used[own], prices, penalty, TUNING.sweeps, seed)
            for _ in range(TUNING.sweeps):
                blend(columns, costs, weights, used, prices, penalty, TUNING.sweeps, seed)
                move = COLUMN_GENERATION.pace * (prices - centre)
                centre += move
                prices += move
            mean += centre / TUNING.rounds_per_step
            prices, penalty = centre + TUNING.fall * (prices - centre), TUNING.fall * penalty
        yield mean


def _make_room(columns: Floats, costs: Floats, weights: Floats, used: int) -> int:
    """Drops the old columns without weight, and the lightest if there is still no room. Returns how many are left."""
    is_kept = (weights[:used] > 0) | (np.arange(used) >= used - TUNING.spare_columns)
    if is_kept.sum() == len(weights):
        is_kept[weights.argmin()] = False
    count = int(is_kept.sum())
    for kept in (columns, costs, weights):
        kept[:count] = kept[:used][is_kept]
    weights[count:] = 0
    return count
