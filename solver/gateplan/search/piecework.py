"""The stage for a large schedule that falls apart: prices and a first good plan, piece by piece on all threads.

The pieces prove nothing themselves. Their prices are put side by side, and give a bound on the whole as any prices do.
"""

from collections.abc import Iterator

import numpy as np

from gateplan.search.bounds.column_generation import ColumnGeneration, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.pressure import Pressure
from gateplan.search.instance.pieces import Piece
from gateplan.search.kernels.arrays import APRON, UNUSED, Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.state import State
from gateplan.search.tuning import AUCTION, ROUGH_PLANS
from gateplan.search.tuning import PIECES as TUNING


class Piecework:
    def __init__(
        self, pieces: list[Piece], whole: Bound, gate_of: Ints, state: State, rng: np.random.Generator
    ) -> None:
        """Each piece has as much room on the apron as it takes in the plan `gate_of`."""
        self._pieces, self._whole, self._state, self._rng = pieces, whole, state, rng
        self._relaxations = []
        for piece in pieces:
            day, start = piece.day, piece.share_of(gate_of)
            room = int(day.priority[start == APRON].sum())
            bound = Bound.of(day, full_network(day), floor_prices(day), room, state.stop_flag)
            self._relaxations.append(ColumnGeneration(bound, start, new_seed(rng), state.stop_flag))

    def bounds(self, penalty: float) -> Iterator[Bound]:
        """One for each step of column generation, which the pieces take together."""
        steps = [relaxation.steps(penalty, TUNING.tolerance) for relaxation in self._relaxations]
        while any(list(self._state.in_parallel(lambda own: next(own, None), steps))):
            yield self._joined()
            # The whole has one price for the apron. A piece with a lower one would lose the difference on each turn.
            highest = max(relaxation.best.apron_price for relaxation in self._relaxations)
            for relaxation in self._relaxations:
                relaxation.charge_apron(highest)

    def plan(self, scale: float, pressure: Pressure | None) -> Ints:
        """From an auction in each piece. Stays may clash at the seams."""

        def sold(job: tuple[Piece, Bound, Ints]) -> Ints:
            piece, bound, seed = job
            penalties = TUNING.auction_penalty * scale, AUCTION.last_penalty * (scale + bound.apron_price)
            schedule = Schedule(*penalties, AUCTION.rounds, slack_per_penalty=AUCTION.large_day_slack_per_penalty)
            if pressure:
                own = pressure.within(piece.parts, len(self._whole.prices.part))
                auctioneer, schedule = own.apply(bound, schedule, ROUGH_PLANS.pressure)
            else:
                auctioneer = Auctioneer(bound, self._state.stop_flag)
            return piece.in_whole(auctioneer.run(auctioneer.bound.prices.part, schedule, seed)[0])

        gate_of = np.full(len(self._whole.day.apron_cost), UNUSED)
        jobs = [
            (piece, own.best, new_seed(self._rng)) for piece, own in zip(self._pieces, self._relaxations, strict=True)
        ]
        for piece, own in zip(self._pieces, self._state.in_parallel(sold, jobs), strict=True):
            gate_of[piece.stays] = own
        return gate_of

    def _joined(self) -> Bound:
        whole, prices = self._whole, self._whole.prices.copy()
        for piece, relaxation in zip(self._pieces, self._relaxations, strict=True):
            prices.part[piece.parts] = relaxation.best.prices.part
            np.maximum(prices.row, relaxation.best.prices.row, out=prices.row)
        return Bound.of(whole.day, whole.network, prices, whole.apron_room, self._state.stop_flag)
