"""Prices and auctions for a large schedule that falls apart into subproblems, solved on all threads.

The subproblems prove nothing themselves. Their prices, side by side, bound the whole as any prices do.
"""

from collections.abc import Iterator

import numpy as np

from gateplan.search.bounds.column_generation import ColumnGeneration, Step, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.pressure import Pressure
from gateplan.search.instance.subproblems import Subproblem
from gateplan.search.kernels.arrays import APRON, UNUSED, Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.state import State
from gateplan.search.tuning import ROUGH_PLANS


class Decomposition:
    def __init__(
        self, subproblems: list[Subproblem], whole: Bound, gate_of: Ints, state: State, rng: np.random.Generator
    ) -> None:
        """Each subproblem has the room on the apron that it takes in `gate_of`, and all that this plan leaves."""
        self._whole, self._state, self._rng = whole, state, rng
        self._work: list[tuple[Subproblem, ColumnGeneration]] = []
        spare = whole.apron_room - int(whole.day.priority[gate_of == APRON].sum())
        for subproblem in subproblems:
            day, start = subproblem.day, subproblem.share_of(gate_of)
            room = int(day.priority[start == APRON].sum()) + spare
            bound = Bound.of(day, full_network(day), floor_prices(day), room, state.stop_flag)
            self._work.append((subproblem, ColumnGeneration(bound, start, new_seed(rng), state.stop_flag)))

    def steps(self, penalty: float, tolerance: float) -> Iterator[Step]:
        """Those of column generation, which the subproblems take together."""
        each = [relaxation.steps(penalty, tolerance) for _, relaxation in self._work]
        while steps := list(filter(None, self._state.threads.in_parallel(lambda own: next(own, None), each))):
            yield Step(self._joined(), max(step.penalty for step in steps), max(step.duality_gap for step in steps))
            # The whole has one price for the apron. With a lower one, a subproblem loses the difference on each turn.
            highest = max(relaxation.best.apron_price for _, relaxation in self._work)
            for _, relaxation in self._work:
                relaxation.charge_apron(highest)

    def plan(self, schedule: Schedule, pressure: Pressure | None = None) -> Ints:
        """From an auction in each subproblem. Stays may clash at the seams."""

        def sold(job: tuple[Subproblem, Bound, Ints]) -> Ints:
            subproblem, bound, seed = job
            if pressure:
                share = pressure.within(subproblem.parts, len(self._whole.prices.part))
                auctioneer, own = share.apply(bound, schedule, ROUGH_PLANS.pressure)
            else:
                auctioneer, own = Auctioneer(bound, self._state.stop_flag), schedule
            return subproblem.in_whole(auctioneer.run(own, seed))

        gate_of = np.full(len(self._whole.day.apron_cost), UNUSED)
        jobs = [(subproblem, relaxation.best, new_seed(self._rng)) for subproblem, relaxation in self._work]
        for (subproblem, _), gates in zip(self._work, self._state.threads.in_parallel(sold, jobs), strict=True):
            gate_of[subproblem.stays] = gates
        return gate_of

    def _joined(self) -> Bound:
        whole, prices = self._whole, self._whole.prices.copy()
        for subproblem, relaxation in self._work:
            prices.part[subproblem.parts] = relaxation.best.prices.part
            np.maximum(prices.row, relaxation.best.prices.row, out=prices.row)
        return Bound.of(whole.day, whole.network, prices, whole.apron_room, self._state.stop_flag)
