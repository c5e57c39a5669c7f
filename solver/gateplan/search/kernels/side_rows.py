"""Reads the side rows, and keeps a plan's load on them."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined
from gateplan.search.kernels.arrays import Indices, SideRows
from gateplan.search.kernels.basics import unsigned


class Loads(NamedTuple):
    room: Indices  # (rows,) below zero only in priced rows
    holders: Indices  # (rows,) the exclusive or of the turns in the row: the turn itself, if there is just one


@inlined
def uses_of(rows: SideRows, kind: int) -> range:
    return range(rows.uses_from[kind], rows.uses_from[kind + 1])


@inlined
def total_row(rows: SideRows, use: int) -> int:
    """The row of a resource that has just one, or -1. Every turn with an amount loads it, which saves looking."""
    first = rows.rows_from[rows.uses[use, 0]]
    return int(first) if rows.rows_from[rows.uses[use, 0] + 1] == first + 1 else -1


@inlined
def net_amount(rows: SideRows, use: int, turns: Indices) -> int:
    """Those written as ~turn count against the others."""
    net, amounts = 0, rows.amounts[rows.uses[use, 2]]
    for entry in turns:
        net += amounts[max(entry, ~entry)] * (1 if entry >= 0 else -1)
    return net


@inlined
def load_of(rows: SideRows, use: int, turn: int) -> tuple[int, int, int]:
    """The first row that the turn loads, the one after the last, and the amount. No rows if that is 0."""
    row = rows.uses[unsigned(use)]
    offset, window = rows.rows_from[unsigned(row[0])], rows.windows[unsigned(row[1]), unsigned(turn)]
    first, amount = offset + window[0], rows.amounts[unsigned(row[2]), unsigned(turn)] + 0
    return first, offset + window[1] if amount else first, amount


@inlined
def excess_cost(rows: SideRows, loads: Loads, kind: int, turn: int) -> float:
    """What the rows charge if the turn comes to the kind: infinite if a hard one has no room."""
    cost = 0.0
    for use in uses_of(rows, kind):
        (first, end, amount), excess = load_of(rows, use, turn), 0
        for room in loads.room[first:end]:
            excess += max(min(amount - room, amount), 0)
        if excess:
            cost += excess * rows.price[rows.uses[use, 0]]
            if cost == np.inf:
                break
    return cost


@inlined
def add_load(rows: SideRows, loads: Loads, kind: int, turn: int, sign: int) -> None:
    for use in uses_of(rows, kind):
        first, end, amount = load_of(rows, use, turn)
        room, holders = loads.room[first:end], loads.holders[first:end]
        for row in range(len(room)):
            room[row] -= sign * amount
            holders[row] ^= turn


@inlined
def total_excess_cost(rows: SideRows, loads: Loads) -> float:
    cost = 0.0
    for resource, price in enumerate(rows.price):
        if price < np.inf:
            for room in loads.room[rows.rows_from[resource] : rows.rows_from[resource + 1]]:
                cost += price * max(-room, 0)
    return cost
