"""Runs auctions among whole stands."""

import numpy as np

from gateplan.search.bounds.stands import StandRelaxation
from gateplan.search.kernels.arrays import UNUSED, Ints
from gateplan.search.kernels.stand_auction import Sale, sell
from gateplan.search.kernels.stands import new_table
from gateplan.search.settings import Settings
from gateplan.search.tuning import STAND_AUCTION as TUNING


def sold_to_stands(relaxation: StandRelaxation, near: Ints, settings: Settings, seed: Ints, stop: Ints) -> Ints:
    """The gate that each stay was sold to. If the auction ran out, the gates may clash.

    `relaxation` has settled who is without a stand, and `near` is a plan that the auction is pulled towards.
    """
    day, bidders = relaxation.day, relaxation.blocks
    costs = np.full((len(bidders), 3, len(near)), np.inf)
    for row, gates in zip(costs, bidders[:-1], strict=False):
        row[: len(gates)] = day.cost[day.kind[gates]]
    costs[-1, 0] = np.where((day.priority > 0) & (day.apron_cost < np.inf), -np.inf, day.apron_cost)
    is_near = np.array([np.isin(near, places) for places in bidders])

    first = TUNING.first_penalty * settings.penalty * relaxation.gain_per_part
    sale = Sale(
        costs=costs,
        is_near=is_near,
        penalties=first * np.geomspace(1, TUNING.rise, TUNING.rounds),
        pull=settings.pull,
        pace=settings.pace,
        prices=relaxation.prices.copy(),
        lack=np.ones_like(relaxation.prices),
        bids=np.zeros_like(costs),
        order=np.arange(len(bidders)),
        net_costs=np.empty_like(costs[0]),
    )
    sell(day.parts, relaxation.clock, new_table(relaxation.clock, corners=1), sale, seed, stop)

    gate_of = np.full(len(near), UNUSED)
    for places, bid in zip(bidders, sale.bids, strict=True):
        place, stay = np.nonzero(bid)
        gate_of[stay] = places[place]
    return gate_of
