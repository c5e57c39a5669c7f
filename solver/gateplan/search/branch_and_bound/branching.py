"""Branch and bound on the relaxation, for days whose fractional solution is well below their best plan.

Each branch is priced afresh, which raises its bound, and its prices lead the auction to plans that the root's do not.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from gateplan.search.bounds.column_generation import ColumnGeneration
from gateplan.search.bounds.lagrangian import Bound
from gateplan.search.branch_and_bound.splits import Branch, Split, count_splits, place_splits, use_splits
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.local_search import polished, squeezed
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import Floats, Ints, Prices
from gateplan.search.kernels.basics import new_seed
from gateplan.search.state import State
from gateplan.search.tuning import BRANCHING as TUNING


@dataclass(frozen=True, order=True)
class _Leaf:
    bound: float
    branches: tuple[Branch, ...] = field(compare=False)
    prices: Prices = field(compare=False)
    splits: list[Split] = field(compare=False)


class Branching:
    def __init__(self, instance: Instance, root: Auctioneer, shares: Callable[[], Floats], scale: float) -> None:
        """Most days are proven before any split, so the root's `shares` are not asked for until then."""
        self._instance, self._root, self._root_shares, self._scale = instance, root, shares, scale
        self._leaves: list[_Leaf] = []

    def run(self, state: State, rng: np.random.Generator, patience: int) -> None:
        """Splits until so many splits in a row have hardly narrowed the gap."""
        if not self._leaves:
            root = self._root.bound
            self._leaves = [_Leaf(root.value, (), root.prices, self._splits(root, self._root_shares(), state.best))]
        fruitless, gap = 0, state.cost_gap
        while fruitless < patience:
            self._expand(state, rng)
            fruitless += 1
            if state.cost_gap < (1 - TUNING.fruitful) * gap:
                fruitless, gap = 0, state.cost_gap

    def _expand(self, state: State, rng: np.random.Generator) -> None:
        """Splits the leaf with the lowest bound, which is the bound of the whole tree."""
        leaf, best, children = self._leaves[0], state.best, []
        if state.is_cost_proven or not leaf.splits or len(self._leaves) >= TUNING.most_leaves:
            return
        jobs = [(branch, new_seed(rng)) for branch in leaf.splits[0]]
        for child, plan in state.threads.in_parallel(partial(self._explore, leaf, best, state.stop_flag), jobs):
            children.append(child)
            state.record(plan)
        if leaf.splits[1:] and max(children).bound - leaf.bound < TUNING.least_rise * (best.cost - leaf.bound):
            children = [replace(leaf, splits=leaf.splits[1:])]
        self._leaves = sorted([*self._leaves[1:], *children])
        state.record(cost_bound=self._leaves[0].bound)

    def _explore(
        self, parent: _Leaf, best: Candidate, stop: Ints, job: tuple[Branch, Ints]
    ) -> tuple[_Leaf, Candidate | None]:
        """Prices one more branch below `parent`. Returns its leaf, and the plan of an auction at its prices."""
        branch, seed = job
        branches = (*parent.branches, branch)
        root = self._root.bound
        gap = best.cost - root.value
        day = root.day
        for taken in branches:
            day = taken.narrow(day)
        new_rows = len(day.rows.most) - len(parent.prices.row)
        prices = parent.prices._replace(row=np.pad(parent.prices.row, (0, new_rows)))
        # A plan that leaves this network is no better than the best one, so a bound holds up to that one's cost.
        bound = Bound.of(day, self._root.network_within(gap), prices, root.apron_room, stop)
        relaxation = ColumnGeneration(bound, self._instance.relaxation.lifted(best.gate_of), seed, stop)
        tolerance = TUNING.accuracy * (best.cost - parent.bound) / best.cost
        for step in relaxation.steps(TUNING.first_penalty * self._scale, tolerance):
            bound = step.bound
            if bound.value >= best.cost:
                return _Leaf(best.cost, branches, bound.prices, []), None
        first_penalty = TUNING.auction_penalty * gap / len(self._instance.stays.turns)
        schedule = Schedule(first_penalty, gap, TUNING.auction_rounds, TUNING.auction_pace)
        gate_of = Auctioneer(bound, stop).run(schedule, seed)
        splits = self._splits(bound, relaxation.shares(), best)
        leaf = _Leaf(min(max(bound.value, parent.bound), best.cost), branches, bound.prices, splits)
        exact, wanted = self._instance.day, self._instance.relaxation.lowered(gate_of)
        built = squeezed(exact, repaired(exact, wanted), root.apron_room, stop)
        return leaf, polished(exact, built, stop).by("branching")

    def _splits(self, bound: Bound, shares: Floats, best: Candidate) -> list[Split]:
        on_counts = count_splits(self._instance.counts, shares[:-1], best.cost - bound.value)
        return on_counts + use_splits(bound.day, shares) + place_splits(bound.day, shares, bound.apron_price)
