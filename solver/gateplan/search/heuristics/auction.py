"""Runs auctions, which turn prices into plans."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gateplan.search.bounds.lagrangian import Bound
from gateplan.search.kernels.arrays import APRON, UNUSED, Day, Floats, Ints, Network
from gateplan.search.kernels.auction import Bids, bid, new_bids
from gateplan.search.kernels.lagrangian import Penalty, new_lagrangian
from gateplan.search.kernels.paths import new_walk
from gateplan.search.tuning import AUCTION


class Schedule(NamedTuple):
    first_penalty: float
    last_penalty: float
    rounds: int
    """At each step of the penalty."""
    pace: float = AUCTION.pace
    row_weight: float = AUCTION.row_weight
    slack_per_penalty: float = AUCTION.slack_per_penalty


def on_soft_lanes(schedule: Schedule, day: Day) -> Schedule | None:
    """There a clash has a way out at a known price, so that sets the penalties. None if the day has no such rows."""
    if not (0 < day.lanes.price < np.inf and len(day.rows.most)):
        return None
    first, last = (share * day.lanes.price for share in AUCTION.lane_penalties)
    return schedule._replace(
        first_penalty=first,
        last_penalty=last,
        rounds=round(AUCTION.lane_rounds * schedule.rounds),
        row_weight=AUCTION.lane_row_weight,
        slack_per_penalty=AUCTION.lane_slack_per_penalty,
    )


class Auctioneer:
    """At a low penalty only the stays that are nearly on a cheapest path matter, which makes most rounds quick."""

    def __init__(self, bound: Bound, stop: Ints) -> None:
        self.bound, self._stop = bound, stop
        rows = bound.day.rows
        share = np.where(np.diff(rows.rows_from) == 1, AUCTION.total_share, rows.share)
        self._day = bound.day._replace(rows=rows._replace(share=share))
        self._networks: dict[int, Network] = {}

    @cached_property
    def _levels(self) -> NDArray[np.int16]:
        return _slack_levels(self.bound, self._stop)

    def run(self, schedule: Schedule, seed: Ints) -> Ints:
        """The gate that each stay was sold to. If the auction ran out, the gates may clash."""
        day, rate = self._day, schedule.first_penalty
        dual = new_lagrangian(day, self.bound.prices, self.bound.apron_room)
        bids, walk = new_bids(day, schedule.rounds, AUCTION.bystanders), new_walk(day)
        while not self._stop[0]:
            # A bidder takes a whole stay, which on average costs the price half way there.
            penalty = Penalty(rate, rate * schedule.row_weight, lead=0.5, pace=schedule.pace, jitter=1.0)
            network = self.network_within(rate * schedule.slack_per_penalty)
            if not bid(day, network, dual, penalty, bids, walk, seed, self._stop) or rate >= schedule.last_penalty:
                break
            rate *= AUCTION.growth
        return _gates_of(bids, dual.on_apron)

    def network_within(self, slack: float) -> Network:
        """The stays with at most this slack, and some with a little more."""
        level, whole = math.frexp(max(slack, 1e-300))[1], self.bound.network
        if level not in self._networks:
            arrivals, departures = self._levels <= level
            stays_from = np.cumsum([0, *map(np.count_nonzero, np.split(arrivals, whole.stays_from[1:-1]))])
            network = Network(stays_from, whole.by_arrival[arrivals], whole.by_departure[departures])
            self._networks.setdefault(level, network)  # Another thread may have been quicker.
        return self._networks[level]


def _slack_levels(bound: Bound, stop: Ints) -> NDArray[np.int16]:
    """The binary exponent of each slack, in the order of each of the network's two lists."""
    network, pinned = bound.network, bound.day.times.pinned
    levels, by_stay = np.zeros((2, len(network.by_arrival)), np.int16), np.empty(len(pinned), np.int16)
    for kind, (begin, end) in enumerate(pairwise(network.stays_from)):
        if not stop[0]:
            stays, _, _, slack = bound.labels(kind)
            by_stay[stays] = np.frexp(np.where(pinned[stays], 0, slack).clip(1e-301, 1e301))[1]
            levels[:, begin:end] = by_stay[stays], by_stay[network.by_departure[begin:end]]
    return levels


def _gates_of(bids: Bids, on_apron: Floats) -> Ints:
    gate_of = np.where(on_apron > 0, APRON, UNUSED)
    gates, places = np.nonzero(np.arange(bids.path.shape[1]) < bids.length[:, None])
    gate_of[bids.path[gates, places]] = gates
    return gate_of
