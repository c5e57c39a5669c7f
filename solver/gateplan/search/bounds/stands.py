"""A better bound where stands are split: each stand is priced as a whole, so its gates cannot share a moment."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from gateplan.search.bounds.bundle import Column, climb
from gateplan.search.bounds.lagrangian import ROUNDING, Bound
from gateplan.search.instance.side_constraints import uses_at
from gateplan.search.instance.stays import covering
from gateplan.search.kernels.arrays import APRON, Day, Flags, Floats, Ints, Prices
from gateplan.search.kernels.gaps import EDGE
from gateplan.search.kernels.paths import cheapest_path, new_walk
from gateplan.search.kernels.stands import Clock, cheapest_day, new_table

_SINGLE_ROUNDING = 3 * 2.0**-24
"""Of single precision, for a step at each of three gates."""
_MOST_CORNERS = 256


class StandRelaxation:
    """Its blocks are the stands, the other gates, and the apron. Only the parts' prices move.

    The side constraints that are not a stand's own keep the prices of `start`.
    """

    def __init__(self, start: Bound, stands: list[Ints], clock: Clock, least_apron: int, stop: Ints) -> None:
        """`stands` has the gates of each, the whole one first."""
        day, self._start, self.clock, self._least_apron = start.day, start, clock, least_apron
        row_prices = start.prices.row * ~_own_rows(day, [day.kind[gates] for gates in stands])
        self.day, self._rent = day._replace(cost=day.cost + _row_charges(day, row_prices)), row_prices @ day.rows.most
        alone = np.setdiff1d(np.arange(len(day.kind)), np.concatenate(stands))
        self.blocks = [*stands, *alone[:, None], np.array([APRON])]
        """The places of each."""
        self.bound, self.prices = -np.inf, start.prices.part.copy()
        """The best so far. A stand need not keep its pins, but does at these prices."""
        self._stop = stop
        pins = np.flatnonzero(day.times.pinned)
        self.prices[day.parts.span[pins, 0]] = self.day.cost[:, pins].min(axis=0)
        self._stays, self._parts = covering(day.parts)
        times, idle = day.times, day.gaps.idle
        self._empty = idle * times.horizon**2
        self._most_idle_saved = self._empty - idle * (times.arrival**2 + (times.horizon - times.departure) ** 2)
        self._dearest_gap = self._empty + np.abs(day.gaps.level).max()
        self._steps = 5 * day.most_stays + 2 * (len(clock.place) - len(day.priority))
        self._table, self._walk = new_table(clock, _MOST_CORNERS), new_walk(day)
        self._no_rents = np.zeros_like(row_prices)

    def with_apron_of(self, gate_of: Ints) -> "StandRelaxation":
        """For the plans that leave just the same turns without a stand, so it bounds no others."""
        day, narrowed = self.day, copy(self)
        is_out = (gate_of == APRON) & (day.priority > 0)
        cost = np.where(np.isin(day.parts.turn, day.parts.turn[is_out]), np.inf, day.cost)
        apron_cost = np.where(is_out | (day.priority == 0), day.apron_cost, np.inf)
        narrowed.day = day._replace(cost=cost, apron_cost=apron_cost)
        narrowed.bound, narrowed._least_apron = -np.inf, int(day.priority[is_out].sum())
        return narrowed

    def steps(self, penalty: float) -> Iterator[tuple[float, float]]:
        """The best bound before each step, and after it."""
        for prices in climb(self._column, len(self.blocks), self.prices, penalty, self._stop):
            values = np.array([self._column(block, prices).value for block in range(len(self.blocks))])
            rounding = ROUNDING * (np.abs(values).sum() + np.abs(prices).sum() + abs(self._rent)) * len(values)
            bound = float(values.sum() + prices.sum() - self._rent - rounding)
            before = self.bound
            if bound > before:
                self.bound, self.prices = bound, prices
            yield before, self.bound

    @property
    def gain_per_part(self) -> float:
        """Over the gates' own bound. It tells how much the way in which a stand is shared matters."""
        return (self.bound - self._start.value) / len(self.prices)

    def _column(self, block: int, prices: Floats) -> Column:
        places, earnings = self.blocks[block], np.bincount(self._stays, prices[self._parts]).astype(float)
        if places[0] == APRON:
            value, shares = self._on_apron(earnings)
        elif len(places) == 1:
            value, shares = self._at_gate(int(self.day.kind[places[0]]), prices)
        else:
            value, shares = self._at_stand(self.day.kind[places], earnings)
        return Column(value, np.bincount(self._parts, shares[self._stays]).astype(float))

    def _at_stand(self, kinds: Ints, earnings: Floats) -> tuple[float, Floats]:
        day, empty, shares = self.day, self._empty, np.zeros((3, len(earnings)))
        costs = np.full(shares.shape, np.inf)
        costs[: len(kinds)] = day.cost[kinds] - earnings
        costs[costs > self._most_idle_saved] = np.inf
        value = cheapest_day(self.clock, costs, self._table, shares)
        rounding = _SINGLE_ROUNDING * self._steps * (abs(value) + 8 * self._dearest_gap)
        return value - rounding - (3 - len(kinds)) * empty, shares.sum(axis=0)

    def _at_gate(self, kind: int, prices: Floats) -> tuple[float, Floats]:
        network, walk, shares = self._start.network, self._walk, np.zeros(len(self.day.priority))
        span, only_parts = slice(*network.stays_from[kind : kind + 2]), Prices(prices, self._no_rents)
        value = cheapest_path(self.day, kind, network.by_arrival[span], network.by_departure[span], only_parts, walk)
        stay = EDGE
        while (stay := walk.before[stay]) != EDGE:
            shares[stay] = 1
        return value, shares

    def _on_apron(self, earnings: Floats) -> tuple[float, Floats]:
        """The stays that pay best, but no fewer than must be there."""
        priority, costs = self.day.priority, self.day.apron_cost - earnings
        shares, counted = (costs < 0).astype(float), np.flatnonzero((priority > 0) & (costs < np.inf))
        order = counted[np.argsort(costs[counted] / priority[counted])]
        count = np.clip(priority @ shares, self._least_apron, self._start.apron_room)
        shares[order] = np.clip(1 + (count - np.cumsum(priority[order])) / priority[order], 0, 1)
        return float(costs[shares > 0] @ shares[shares > 0]), shares


def _own_rows(day: Day, stands: list[Ints]) -> Flags:
    """Those that only a whole gate and its halves use."""
    rows, whole_of = day.rows, np.full(len(day.copies), -1)
    for kinds in stands:
        whole_of[kinds] = kinds[0]
    kinds = np.repeat(np.arange(len(day.copies)), np.diff(rows.uses_from))
    is_own = np.zeros(len(rows.share), bool)
    for resource in np.unique(rows.uses[whole_of[kinds] == kinds, 0]):
        users = kinds[rows.uses[:, 0] == resource]
        is_own[resource] = len(users) == 2 and np.ptp(whole_of[users]) == 0
    return np.repeat(is_own, np.diff(rows.rows_from))


def _row_charges(day: Day, prices: Floats) -> Floats:
    """What each stay pays in the side constraints, by kind."""
    rows, running, charges = day.rows, np.append(0, np.cumsum(prices)), np.zeros_like(day.cost)
    for kind, charge in enumerate(charges):
        for resource, windows, amounts in uses_at(rows, kind):
            first, end = running[rows.rows_from[resource] + rows.windows[windows]].T
            charge += rows.amounts[amounts] * (end - first)
    return charges
