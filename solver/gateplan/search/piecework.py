"""Prices and auctions for a large schedule that falls apart: piece by piece, on all threads.

The pieces prove nothing themselves. Their prices are put side by side, and give a bound on the whole as any prices do.
"""

from collections.abc import Iterator

import numpy as np

from gateplan.search.bounds.column_generation import ColumnGeneration, Step, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.pressure import Pressure
from gateplan.search.instance.pieces import Piece
from gateplan.search.kernels.arrays import APRON, UNUSED, Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.state import State
from gateplan.search.tuning import ROUGH_PLANS


class Piecework:
    def __init__(
        self, pieces: list[Piece], whole: Bound, gate_of: Ints, state: State, rng: np.random.Generator
    ) -> None:
        """Each piece has the room on the apron that it takes in the plan `gate_of`, and all that the plan leaves."""
        self._whole, self._state, self._rng = whole, state, rng
        self._work: list[tuple[Piece, ColumnGeneration]] = []
        spare = whole.apron_room - int(whole.day.priority[gate_of == APRON].sum())
        for piece in pieces:
            day, start = piece.day, piece.share_of(gate_of)
            room = int(day.priority[start == APRON].sum()) + spare
            bound = Bound.of(day, full_network(day), floor_prices(day), room, state.stop_flag)
            self._work.append((piece, ColumnGeneration(bound, start, new_seed(rng), state.stop_flag)))

    def steps(self, penalty: float, tolerance: float) -> Iterator[Step]:
        """Those of column generation, which the pieces take together."""
        each = [relaxation.steps(penalty, tolerance) for _, relaxation in self._work]
        while steps := list(filter(None, self._state.in_parallel(lambda own: next(own, None), each))):
            yield Step(self._joined(), max(step.penalty for step in steps), max(step.duality_gap for step in steps))
            # The whole has one price for the apron. A piece with a lower one would lose the difference on each turn.
            highest = max(relaxation.best.apron_price for _, relaxation in self._work)
            for _, relaxation in self._work:
                relaxation.charge_apron(highest)

    def plan(self, schedule: Schedule, pressure: Pressure | None = None) -> Ints:
        """From an auction in each piece. Stays may clash at the seams."""

        def sold(job: tuple[Piece, Bound, Ints]) -> Ints:
            piece, bound, seed = job
            if pressure:
                share = pressure.within(piece.parts, len(self._whole.prices.part))
                auctioneer, own = share.apply(bound, schedule, ROUGH_PLANS.pressure)
            else:
                auctioneer, own = Auctioneer(bound, self._state.stop_flag), schedule
            return piece.in_whole(auctioneer.run(auctioneer.bound.prices.part, own, seed)[0])

        gate_of = np.full(len(self._whole.day.apron_cost), UNUSED)
        jobs = [(piece, relaxation.best, new_seed(self._rng)) for piece, relaxation in self._work]
        for (piece, _), gates in zip(self._work, self._state.in_parallel(sold, jobs), strict=True):
            gate_of[piece.stays] = gates
        return gate_of

    def _joined(self) -> Bound:
        whole, prices = self._whole, self._whole.prices.copy()
        for piece, relaxation in self._work:
            prices.part[piece.parts] = relaxation.best.prices.part
            np.maximum(prices.row, relaxation.best.prices.row, out=prices.row)
        return Bound.of(whole.day, whole.network, prices, whole.apron_room, self._state.stop_flag)
