"""The proximal bundle method: finds the best prices for rows that several blocks must each fill once between them."""

from collections.abc import Callable, Iterator

import numpy as np

from gateplan.search.kernels.arrays import Floats
from gateplan.search.kernels.bundle import blend
from gateplan.search.tuning import STANDS as TUNING

Oracle = Callable[[Floats], tuple[Floats, Floats]]
"""At these prices, for each block: the least of its cost less its earnings, and what it then puts in each row."""


def climb(oracle: Oracle, start: Floats, penalty: float) -> Iterator[tuple[float, float]]:
    """Yields the best bound so far, and about how much more the next prices could give."""
    values, new = oracle(start)
    blocks, prices = np.arange(len(values)), start
    columns = np.zeros((len(blocks), TUNING.columns, len(start)))
    (costs, weights), used = np.zeros((2, *columns.shape[:2])), np.zeros(len(blocks), np.int64)
    best, centre, seed = -np.inf, start, np.ones(1, np.int64)
    while True:
        if (bound := float(values.sum() + prices.sum())) > best:
            best, centre = bound, prices
        for block in blocks:
            used[block] = _make_room(columns[block], costs[block], weights[block], used[block])
        columns[blocks, used], costs[blocks, used] = new, values + new @ prices
        weights[blocks, used] = np.maximum(1 - weights.sum(axis=1), 0)
        used += 1
        prices = centre + penalty * (1 - np.einsum("bc,bcr->r", weights[:, : used.max()], columns[:, : used.max()]))
        blend(columns, costs, weights, used, prices, penalty, TUNING.sweeps, seed)
        yield best, float(np.sum(costs * weights) + prices @ (prices - centre) / penalty) - best
        values, new = oracle(prices)


def _make_room(columns: Floats, costs: Floats, weights: Floats, used: int) -> int:
    """Drops the old columns without weight, and the lightest if there is still no room. Returns how many are left."""
    is_kept = (weights[:used] > 0) | (np.arange(used) >= used - TUNING.spare_columns)
    is_kept[weights[:used].argmin() if is_kept.sum() == len(weights) else []] = False
    count = int(is_kept.sum())
    for kept in (columns, costs, weights):
        kept[:count] = kept[:used][is_kept]
    weights[count:] = 0
    return count
