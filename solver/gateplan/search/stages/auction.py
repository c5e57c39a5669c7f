"""Auction: turns the prices into plans, which local search and a little annealing finish."""

from functools import partial

import numpy as np

from gateplan.search.candidate import Candidate
from gateplan.search.heuristics.auction import Schedule, on_soft_lanes
from gateplan.search.kernels.arrays import Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.market import Market
from gateplan.search.settings import Settings
from gateplan.search.state import State
from gateplan.search.tuning import AUCTION as TUNING
from gateplan.search.tuning import CHAINS, LOCAL_SEARCH, SIZE


def auction(market: Market, state: State, settings: Settings, rng: np.random.Generator) -> Candidate | None:
    """A plan from the final prices. None if the rough plans have left little to gain, or the prices are blind."""
    best = state.best
    if not market.is_poor(best) or market.is_blind:
        return None
    sell = partial(sold, market, state.target_gap, best, settings, 1)
    return min(state.threads.in_parallel(sell, [new_seed(rng) for _ in range(CHAINS)]))


def sold(market: Market, target_gap: float, best: Candidate, settings: Settings, effort: int, seed: Ints) -> Candidate:
    auctioneer, schedule = market.auctioneer, _schedule(market, target_gap, best, effort)
    if market.pressure and settings.pressure > 1 and market.is_poor(best):
        auctioneer, schedule = market.pressure.apply(market.bound, schedule, settings.pressure)
    schedule = schedule._replace(
        first_penalty=settings.penalty * schedule.first_penalty,
        pace=settings.pace,
        row_weight=settings.row_weight * schedule.row_weight,
    )
    passes = LOCAL_SEARCH.first_passes if market.relaxation.is_loose else LOCAL_SEARCH.passes
    return market.polish(market.relaxation.lowered(auctioneer.run(schedule, seed)), passes).by("auction")


def _schedule(market: Market, target_gap: float, best: Candidate, effort: int) -> Schedule:
    """It starts at the accuracy in reach for one turn, and gives up when a clash outweighs any detour."""
    bound, turns = market.bound, len(market.instance.stays.turns)
    gap = max(best.cost - bound.value, 0)
    wanted = min(max(target_gap, TUNING.finest_gap) * best.cost, gap)
    accuracy = (max(wanted, gap * TUNING.share_of_gap) or 1.0) / turns
    detour = min(gap, market.scale + bound.apron_price)
    schedule = Schedule(TUNING.first_penalty * accuracy, TUNING.last_penalty * detour, TUNING.rounds * effort)
    if with_lanes := on_soft_lanes(schedule, bound.day):
        return with_lanes
    if turns >= SIZE.large_day:
        rounds, slack = TUNING.large_day_rounds * effort, TUNING.large_day_slack_per_penalty
        return schedule._replace(rounds=rounds, slack_per_penalty=slack)
    return schedule
