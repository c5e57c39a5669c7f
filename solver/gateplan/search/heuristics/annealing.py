"""Anneals a plan. Auctions leave most to gain where side rows bind, or where a few turns stayed unsold."""

import numpy as np

from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.auction import Auctioneer
from gateplan.search.heuristics.local_search import new_moves, polished
from gateplan.search.kernels.annealing import Options, anneal
from gateplan.search.kernels.arrays import Day, Ints, Network
from gateplan.search.tuning import ANNEALING


def annealed(auctioneer: Auctioneer, plan: Candidate, effort: int, seed: Ints, stop: Ints) -> Candidate:
    """A plan that is at least as good."""
    day, turns = auctioneer.bound.day, len(plan.gate_of)
    unit = abs(plan.cost - auctioneer.bound.value) / turns
    built, options = repaired(day, plan.gate_of), options_in(day, auctioneer.network_within(ANNEALING.slack * unit))
    for temperature in np.geomspace(*ANNEALING.temperatures) * unit:
        anneal(day, built, options, new_moves(day), temperature, effort * ANNEALING.tries_per_turn * turns, seed, stop)
    return min(plan, polished(day, built, stop))


def options_in(day: Day, network: Network) -> Options:
    gates = np.int64(len(day.kind))
    by_gate = (network.by_arrival[slice(*network.turns_from[kind : kind + 2])] for kind in day.kind)
    pairs = np.concatenate([turns[~day.times.pinned[turns]] * gates + gate for gate, turns in enumerate(by_gate)])
    pairs.sort()
    return Options(pairs, np.searchsorted(pairs, np.arange(len(day.apron_cost) + 1) * gates))
