"""Prices that answer to demand: the augmented Lagrangian of "each turn once" and of the side rows.

A turn's effective price is its price plus the penalty times what its cover lacks, and a side row's rises with its
excess in the same way. After each round the prices follow the effective ones a part of the way.
"""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Day, Floats, Indices, Ints, Prices, SideRows
from gateplan.search.kernels.basics import uniform, unsigned
from gateplan.search.kernels.side_rows import load_of, net_amount, total_row, uses_of


class Lagrangian(NamedTuple):
    prices: Prices
    effective: Prices
    cover: Floats  # (n,) how many times each turn is taken, the apron included
    on_apron: Floats  # (n,) the apron's part of `cover`
    excess: Floats  # (rows,) load less the most
    apron_room: int  # the highest apron count


class Penalty(NamedTuple):
    turn: float  # price per unit of cover
    row: float  # price per unit of excess, summed over a window of mean length
    lead: float  # 0 to 1: the effective prices are those after taking so much more
    pace: float  # the share of the imbalance that goes into the prices each round
    jitter: float  # 0 to 1: how much that share varies at random


def new_lagrangian(day: Day, prices: Prices, apron_room: int) -> Lagrangian:
    cover = np.zeros_like(prices.turn)
    return Lagrangian(prices.copy(), prices.copy(), cover, cover.copy(), -day.rows.most.astype(float), apron_room)


@inlined
def take(day: Day, dual: Lagrangian, penalty: Penalty, kind: int, turns: Indices, weight: float) -> None:
    """A gate of this kind takes so much more of the turns, and so much less of those that are written as ~turn."""
    take_stays(day, dual, penalty, kind, turns, weight)
    take_totals(day.rows, dual, penalty, kind, turns, weight)


@inlined
def take_stays(day: Day, dual: Lagrangian, penalty: Penalty, kind: int, turns: Indices, weight: float) -> None:
    for entry in turns:
        turn, more = unsigned(max(entry, ~entry)), weight if entry >= 0 else -weight
        dual.cover[turn] += more
        dual.effective.turn[turn] -= penalty.turn * more
    for use in uses_of(day.rows, kind):
        for entry in turns[: len(turns) if total_row(day.rows, use) < 0 else 0]:
            first, end, amount = load_of(day.rows, use, max(entry, ~entry))
            if amount:
                _add_excess(day.rows, dual, penalty, use, (first, end), amount * (weight if entry >= 0 else -weight))


@inlined
def take_totals(rows: SideRows, dual: Lagrangian, penalty: Penalty, kind: int, turns: Indices, weight: float) -> None:
    for use in uses_of(rows, kind):
        row = total_row(rows, use)
        if row >= 0:
            _add_excess(rows, dual, penalty, use, (row, row + 1), weight * net_amount(rows, use, turns))


@inlined
def _add_excess(
    rows: SideRows, dual: Lagrangian, penalty: Penalty, use: int, window: tuple[int, int], more: float
) -> None:
    (first, end), resource = window, rows.uses[use, 0]
    rate, highest = penalty.row * rows.share[resource], rows.price[resource]
    excess, price, effective = dual.excess[first:end], dual.prices.row[first:end], dual.effective.row[first:end]
    for row in range(len(excess)):
        excess[row] += more
        effective[row] = _between(price[row] + rate * (excess[row] + penalty.lead), highest)


@inlined
def set_on_apron(dual: Lagrangian, penalty: Penalty, turn: int, share: float) -> None:
    more = share - dual.on_apron[turn]
    dual.on_apron[turn] = share
    dual.cover[turn] += more
    dual.effective.turn[turn] -= penalty.turn * more


@kernel
def update_prices(day: Day, dual: Lagrangian, penalty: Penalty, seed: Ints) -> int:
    """Moves the prices, and works out the effective ones afresh. Returns how many turns and hard rows are violated."""
    violated, rows = 0, day.rows
    for turn in range(len(dual.cover)):
        lack = 1 - dual.cover[turn]
        if lack != 0:
            violated += 1
            pace = penalty.pace * (1 + penalty.jitter * (2 * uniform(seed) - 1))
            dual.prices.turn[turn] += pace * penalty.turn * lack
        dual.effective.turn[turn] = dual.prices.turn[turn] + penalty.turn * (lack - penalty.lead)
    for resource, highest in enumerate(rows.price):
        first, end, rate = rows.rows_from[resource], rows.rows_from[resource + 1], penalty.row * rows.share[resource]
        excess, price, effective = dual.excess[first:end], dual.prices.row[first:end], dual.effective.row[first:end]
        for row in range(len(excess)):
            violated += (excess[row] > 0) & (highest == np.inf)
            price[row] = _between(price[row] + penalty.pace * rate * excess[row], highest)
            effective[row] = _between(price[row] + rate * (excess[row] + penalty.lead), highest)
    return violated


@inlined
def _between(price: float, highest: float) -> float:
    return min(max(0.0, price), highest)
