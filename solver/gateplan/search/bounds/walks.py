"""Transfers in the bound.

A walk costs something between two zones. Each of its two ends is given a price in each zone, such that the two never
add up to more than the walk. Those are costs of single stays, so the rest of the bound works as ever.
"""

from typing import NamedTuple

import numpy as np

from gateplan.search.bounds.highs import Program
from gateplan.search.bounds.rows import Choices, add_cover, add_gate_rows, add_side_constraints
from gateplan.search.bounds.stars import star_costs
from gateplan.search.instance.relaxation import Relaxation
from gateplan.search.kernels.arrays import Day, Flags, Floats, Ints
from gateplan.search.tuning import SIZE

_QUICKLY = {"solve_relaxation": True, "solver": "ipm", "run_crossover": "off"}
_ROUNDING = 1e-14
_BLOCK = 2**22
"""Pairs of zones that are held in memory at once."""


class Places(NamedTuple):
    """Every choice of a place for an end of a turn."""

    choice: Ints
    end: Ints
    zone: Ints

    @classmethod
    def of(cls, day: Day, kinds: Ints, stays: Ints) -> "Places":
        """The apron is the kind after the last, or -1."""
        turn = day.parts.turn[stays].astype(np.int64)
        choice, side = np.nonzero(day.parts.span[stays] == day.parts.parts_from[turn[:, None] + np.arange(2)])
        return cls(choice, 2 * turn[choice] + side, day.links.zone[kinds[choice]].astype(np.int64))


class Walks:
    """The transfers between some places, each from the arrival's end."""

    def __init__(self, day: Day, places: Places) -> None:
        links, self._places = day.links, places
        own = np.repeat(np.arange(len(links.links_from) - 1), np.diff(links.links_from))
        self.ends = np.column_stack((own, links.links[:, 0]))[own % 2 == 0]
        self._table, self._weight, self._minutes = links.links[own % 2 == 0, 1], links.weight[own % 2 == 0], links.walks
        self.may_be: Flags = np.zeros((len(links.links_from) - 1, links.walks.shape[1]), bool)
        """By end and zone."""
        self.may_be[places.end, places.zone] = True
        self.pairs = int(self.may_be.sum(axis=1)[self.ends].prod(axis=1).sum())

    def add_to(self, program: Program, variables: Ints, paid: Floats, scale: float, most: float) -> Ints:
        """A variable for each pair of zones, which add up to where each end is. Returns those rows' numbers.

        It costs what its ends have not `paid` yet, and is left out if that is more than `most`.
        """
        places, may_be = self._places, self.may_be[self.ends]
        in_zone, rows = np.zeros(self.may_be.shape, np.int64), np.zeros(may_be.shape, np.int64)
        count = int(self.may_be.sum())
        in_zone[self.may_be] = np.arange(count)
        sums, shares = program.add_rows(count, 0, 0), program.add_variables(np.zeros(count), np.inf, integer=False)
        program.add_entries(sums[in_zone[places.end, places.zone]], variables[places.choice])
        program.add_entries(sums, shares, -1)
        rows[may_be] = program.add_rows(int(may_be.sum()), 0, 0)
        program.add_entries(rows[may_be], shares[in_zone[self.ends][may_be]], -1)
        walk, here = np.nonzero(may_be[:, 0])
        pair, there = np.nonzero(may_be[walk, 1])
        walk, here = walk[pair], here[pair]
        costs = self._weight[walk] * self._minutes[self._table[walk], here, there]
        costs -= paid[walk, 0, here] + paid[walk, 1, there]
        pairs = program.add_variables(scale * costs[costs <= most], np.inf, integer=False)
        program.add_entries(rows[walk, 0, here][costs <= most], pairs)
        program.add_entries(rows[walk, 1, there][costs <= most], pairs)
        return rows

    def prices(self, hints: Floats) -> Floats:
        """By walk, end and zone. They are valid whatever the `hints`, which are such prices too."""
        prices, step = np.zeros_like(hints), _BLOCK // self.may_be.shape[1] ** 2 + 1
        for block in (slice(first, first + step) for first in range(0, len(hints), step)):
            ends, costs = self.ends[block], self._weight[block, None, None] * self._minutes[self._table[block]]
            here, there = self.may_be[ends[:, 0], :, None], self.may_be[ends[:, 1], None, :]
            first = hints[block, 0, :, None]
            first = first - np.max(first, axis=1, where=here, initial=-np.inf, keepdims=True)
            second = np.min(costs - first, axis=1, where=here, initial=np.inf, keepdims=True)
            first = np.min(costs - second, axis=2, where=there, initial=np.inf)
            prices[block, 0], prices[block, 1] = first - _ROUNDING * costs.max(axis=(1, 2))[:, None], second[:, 0]
        return prices


def with_walks(relaxation: Relaxation, apron_room: int, stop: Ints, for_stars: float, for_program: float) -> Relaxation:
    """The prices come from a linear program if it is small enough.

    If not, each walk costs its least, or the stars of bounds/stars.py are charged instead if they cost more. The last
    two arguments are the seconds that each may take.
    """
    day = relaxation.day
    if not 0 < len(day.links.weight) * day.links.walks[:1].size <= SIZE.most_priced_walks:
        return relaxation
    costs = np.vstack((day.cost, day.apron_cost))
    kinds, stays = np.nonzero(costs < np.inf)
    walks = Walks(day, places := Places.of(day, kinds, stays))
    hints = np.zeros(walks.may_be[walks.ends].shape)
    is_small = walks.pairs + len(stays) <= SIZE.most_walks_in_program
    if is_small:
        program, variables = _program(day, kinds, stays, costs[kinds, stays], apron_room)
        rows = walks.add_to(program, variables, hints, scale=1.0, most=np.inf)
        if (duals := program.solve(lambda: bool(stop[0]), for_program, **_QUICKLY).prices) is not None:
            hints = duals[rows]
    prices, by_end = walks.prices(hints), np.zeros(walks.may_be.shape)
    np.add.at(by_end, walks.ends, prices)
    charges = np.zeros_like(costs)
    np.add.at(charges, (kinds[places.choice], stays[places.choice]), by_end[places.end, places.zone])
    relaxation = relaxation._replace(walks=prices)
    if not is_small:
        stars, is_at_gate = star_costs(day, apron_room, stop, for_stars), day.cost < np.inf
        if stars[:-1][is_at_gate].sum() > charges[:-1][is_at_gate].sum():
            relaxation, charges = relaxation._replace(walks=None), stars
    costs += charges
    return relaxation._replace(day=day._replace(cost=costs[:-1], apron_cost=costs[-1]))


def _program(day: Day, kinds: Ints, stays: Ints, costs: Floats, apron_room: int) -> tuple[Program, Ints]:
    """Over kinds of gate and the apron, without what the gaps cost."""
    program, at_gate = Program(), kinds < len(day.copies)
    variables = program.add_variables(costs, np.inf, integer=False)
    choices = Choices(kinds[at_gate], stays[at_gate], variables[at_gate])
    add_cover(program, day, [(stays, variables)], np.ones(day.parts.parts_from[-1], np.int64))
    program.add_entries(program.add_rows(1, -np.inf, apron_room), variables[~at_gate], day.priority[stays[~at_gate]])
    add_gate_rows(program, day, choices)
    add_side_constraints(program, day, choices)
    return program, variables
