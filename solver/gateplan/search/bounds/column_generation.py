"""Finds the prices that give the best bound, by solving the linear relaxation."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gateplan.search.bounds.lagrangian import Bound
from gateplan.search.instance.gaps import costs_between
from gateplan.search.instance.stays import covering
from gateplan.search.kernels.arrays import Day, Floats, Ints, Prices
from gateplan.search.kernels.lagrangian import Penalty, new_lagrangian
from gateplan.search.kernels.master import Effort, descend, enter_all, new_columns, start_from
from gateplan.search.kernels.paths import new_walk
from gateplan.search.tuning import COLUMN_GENERATION as TUNING
from gateplan.search.tuning import SIZE


def floor_prices(day: Day) -> Prices:
    """Each part at the least that it can cost at a gate, where a stay's cost is shared among its parts."""
    least, (stays, parts) = day.cost.min(axis=0), covering(day.parts)
    by_part, length = np.full(day.parts.parts_from[-1], np.inf), np.bincount(stays)
    np.minimum.at(by_part, parts, (np.where(least < np.inf, least, day.apron_cost) / length)[stays])
    return Prices(np.where(by_part < np.inf, by_part, 0.0), np.zeros(len(day.rows.most)))


def cost_scale(day: Day) -> float:
    """About how much a stay's place can matter, from a sample of the gates."""
    costs = np.ma.masked_invalid(np.vstack((day.cost[:: len(day.cost) // TUNING.scale_sample + 1], day.apron_cost)))
    spread, gaps = costs.ptp(axis=0).filled(0), day.gaps
    idle = gaps.idle * day.times.horizon**2 * min(1, len(day.kind) / len(spread))
    return float(spread.mean() + idle + costs_between(gaps._replace(idle=0.0), gaps.starts[:-1]).max())


def first_penalty(day: Day) -> float:
    """In cost scales, for prices that start from their floor."""
    return TUNING.first_penalty if day.priority.any() else TUNING.first_penalty_without_count


class Step(NamedTuple):
    bound: Bound
    """The best so far."""
    penalty: float
    duality_gap: float
    """About how far the bound is from the relaxation's optimum."""


class ColumnGeneration:
    """A high penalty moves prices far and paths slowly, and a low one the other way round. So it starts high."""

    def __init__(self, start: Bound, gate_of: Ints, seed: Ints, stop: Ints) -> None:
        """Starts from the prices of `start` and the paths of a plan, and keeps to its day, network and apron room."""
        day, self._seed, self._stop = start.day, seed, stop
        per_gate = int(np.clip(SIZE.column_entries // (len(day.kind) * day.most_stays), *SIZE.columns_per_gate))
        self._columns = new_columns(day, per_gate, _effort(TUNING.rounds_per_step))
        start_from(day, self._columns, gate_of, np.empty_like(day.kind))
        self.go_on_from(start)

    def go_on_from(self, start: Bound, rounds: int = TUNING.rounds_per_step) -> None:
        """Keeps the paths, on a day that has the same stays but may have other costs and rows."""
        self._columns = self._columns._replace(effort=_effort(rounds))
        self.best, self._day = start, start.day
        self._dual = new_lagrangian(start.day, start.prices, start.apron_room)
        enter_all(start.day, self._dual, _penalty(1.0), self._columns)

    def steps(self, penalty: float, tolerance: float) -> Iterator[Step]:
        """Ends when the duality gap is within `tolerance`, relative to the bound."""
        network, dual, walk = self.best.network, self._dual, new_walk(self._day)
        for _ in range(TUNING.most_steps):
            day, before, mean = self.best.day, dual.prices.part.copy(), Prices(*map(np.zeros_like, dual.prices))
            descend(day, network, dual, _penalty(penalty), self._columns, walk, mean, self._seed, self._stop)
            if self._stop[0]:
                return
            bound = Bound.of(day, network, mean, dual.apron_room, self._stop)
            self.best = max(self.best, bound, key=lambda bound: bound.value)
            duality_gap = abs(self._primal_cost(mean) - bound.value)
            yield Step(self.best, penalty, duality_gap)
            # The largest mean lack of cover over the step. While that is large, some price still has far to go.
            drift = np.abs(dual.prices.part - before).max() / (TUNING.pace * penalty * TUNING.rounds_per_step)
            factor = next((factor for limit, factor in TUNING.factor_by_drift if drift < limit), 1.0)
            if factor < 1 and duality_gap <= tolerance * abs(bound.value):
                return
            penalty *= factor

    def charge_apron(self, price: float) -> None:
        """From the next step on, each unit of the apron count costs this much more."""
        day = self.best.day
        self.best = replace(self.best, day=day._replace(apron_cost=day.apron_cost + price * day.priority))

    def shares(self) -> Floats:
        """The fractional solution: how much of each stay each kind has, and last the apron."""
        columns, slots = self._columns, self._slots()
        rows, places = np.nonzero(np.arange(columns.path.shape[1]) < columns.length[slots, None])
        kinds, shares = np.repeat(np.arange(len(columns.used)), columns.used), np.zeros(self._day.cost.shape)
        np.add.at(shares, (kinds[rows], columns.path[slots[rows], places]), columns.weight[slots[rows]])
        return np.vstack((shares, self._dual.on_apron))

    def _slots(self) -> Ints:
        firsts, used = self._columns.slots_from[:-1], self._columns.used
        return np.arange(used.sum()) + np.repeat(firsts - np.cumsum(used) + used, used)

    def _primal_cost(self, prices: Prices) -> float:
        """The cost of the fractional solution, with what it still violates valued at the prices."""
        dual, columns, slots = self._dual, self._columns, self._slots()
        parts = (
            columns.cost[slots] * columns.weight[slots],
            np.where(dual.on_apron > 0, self.best.day.apron_cost, 0) * dual.on_apron,
            prices.part * (1 - dual.cover),
            prices.row * dual.excess,
        )
        return float(sum(part.sum() for part in parts))


def _effort(rounds: int) -> Effort:
    return Effort(rounds, rounds // TUNING.pricings_per_step, TUNING.partners)


def _penalty(rate: float) -> Penalty:
    return Penalty(rate, rate, lead=0.0, pace=TUNING.pace, jitter=0.0)
