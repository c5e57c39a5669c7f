"""Relax: solves the linear relaxation for the best plan's apron count. Its dual prices give the bound."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from gateplan.search.bounds.coarse import coarse_to_fine
from gateplan.search.bounds.column_generation import ColumnGeneration, Step, cost_scale, first_penalty, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.bounds.walks import with_walks
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.decomposition import Decomposition
from gateplan.search.heuristics.auction import Auctioneer, Schedule, on_soft_lanes
from gateplan.search.heuristics.local_search import polished, squeezed
from gateplan.search.heuristics.pressure import Pressure
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.subproblems import Subproblem, subproblems_of
from gateplan.search.kernels.arrays import Ints, Prices
from gateplan.search.kernels.basics import new_seed
from gateplan.search.market import Market
from gateplan.search.state import State
from gateplan.search.tuning import AUCTION, DECOMPOSITION, LOCAL_SEARCH, ROUGH_PLANS, STARS
from gateplan.search.tuning import COLUMN_GENERATION as TUNING


def relax(instance: Instance, state: State, count_prices: Prices | None, rng: np.random.Generator) -> Market:
    relaxation, stop = instance.relaxation, state.stop_flag
    day = relaxation.day
    bound = Bound.of(day, full_network(day), floor_prices(day), state.best.apron, stop)
    subproblems = [] if relaxation.is_loose else subproblems_of(day)
    built = squeezed(instance.day, repaired(instance.day, state.best.gate_of), bound.apron_room, stop)
    passes = 0 if subproblems else LOCAL_SEARCH.first_passes
    state.record(polished(instance.day, built, stop, passes), cost_bound=bound.value)

    room = state.best.apron
    relaxation = with_walks(relaxation, room, stop, state.share_of_limit(STARS.share_of_time), state.seconds_left / 2)
    if relaxation.day is not day:
        bound = Bound.of(relaxation.day, bound.network, floor_prices(relaxation.day), room, stop)
    # A cost above that of a whole known plan cannot matter, however large its weight.
    scale = min(cost_scale(relaxation.day) or np.inf, state.best.cost) or 1.0
    pressure = Pressure(count_prices, relaxation.real_parts, scale, stop) if count_prices else None

    market = Market(instance, relaxation, Auctioneer(replace(bound, apron_room=room), stop), scale, stop, pressure)
    if subproblems:
        market = _in_subproblems(market, subproblems, state, rng)
    return _as_a_whole(market, state, rng, is_warm=bool(subproblems) and state.best.found_by == "auction")


def _in_subproblems(market: Market, subproblems: list[Subproblem], state: State, rng: np.random.Generator) -> Market:
    """Prices for a large schedule, and a plan from them."""
    bound, relaxation, scale = market.bound, market.relaxation, market.scale
    decomposition = Decomposition(subproblems, bound, relaxation.lifted(state.best.gate_of), state, rng)
    for bound, _, _ in decomposition.steps(first_penalty(relaxation.day) * scale, DECOMPOSITION.tolerance):
        state.record(cost_bound=bound.value)
    market = _at(market, bound)
    penalties = DECOMPOSITION.auction_penalty * scale, AUCTION.last_penalty * (scale + bound.apron_price)
    schedule = Schedule(*penalties, AUCTION.rounds, slack_per_penalty=AUCTION.large_day_slack_per_penalty)
    plan = market.polish(relaxation.lowered(decomposition.plan(schedule)), passes=0)
    if plan.apron > state.best.apron and market.pressure:
        plan = market.polish(relaxation.lowered(decomposition.plan(schedule, market.pressure)), passes=0)
    state.record(plan.by("auction"))
    state.record(market.polish(plan.gate_of, DECOMPOSITION.passes).by("auction"))
    return market


def _as_a_whole(market: Market, state: State, rng: np.random.Generator, *, is_warm: bool) -> Market:
    """It `is_warm` if good prices and a plan from them are at hand. If not, another thread makes rough plans."""
    relaxation, bound = market.relaxation, market.bound
    generation = ColumnGeneration(bound, relaxation.lifted(state.best.gate_of), new_seed(rng), state.stop_flag)
    tolerance = float(np.clip(state.target_gap * TUNING.share_of_target, *TUNING.tolerances))
    tolerance = TUNING.loose_tolerance if relaxation.is_loose else tolerance
    if is_warm:
        steps = generation.steps(DECOMPOSITION.whole_penalty * market.scale, tolerance)
    elif market.instance.cost_of_a_move:  # The last plan is nearly the answer, so a coarse day would be a detour.
        steps = generation.steps(first_penalty(relaxation.day) * market.scale, tolerance)
    else:
        steps = coarse_to_fine(generation, relaxation, market.scale, tolerance, state.stop_flag)
    has_twins = len(relaxation.origin) > len(relaxation.exact.priority)
    may_stay_wide = has_twins or bool(np.any(relaxation.day.stands.gates[:, 1] >= 0))
    ripe = ROUGH_PLANS.duality_gap_on_lanes if has_twins else ROUGH_PLANS.duality_gap
    rough_plan: Callable[[], Candidate] | None = None
    for number, step in enumerate(steps):
        bound = step.bound
        state.record(cost_bound=bound.value)
        if number % 2 or is_warm or relaxation.is_loose:
            continue
        plan, rough_plan = rough_plan and rough_plan(), None
        state.record(plan)
        if plan and may_stay_wide:
            gap = min(plan.cost, state.best.cost) - bound.value
            if step.duality_gap < TUNING.share_of_hopeless_gap * gap and gap > TUNING.hopeless_gap * bound.value:
                break  # Such a gap is not for these prices to close.
        if step.duality_gap < ripe * bound.value:
            needs_pressure = plan is not None and plan.apron > state.best.apron and market.is_poor(state.best)
            task = partial(_rough_plan, market, step, needs_pressure, new_seed(rng))
            rough_plan = state.threads.in_background(task)
    state.record(rough_plan and rough_plan())
    return replace(_at(market, bound), shares=generation.shares)


def _rough_plan(market: Market, step: Step, needs_pressure: bool, seed: Ints) -> Candidate:
    market, first = _at(market, step.bound), step.penalty * ROUGH_PLANS.share_of_penalty
    has_many_rows = len(step.bound.day.rows.most) > 1
    last = market.scale if has_many_rows else min(first * ROUGH_PLANS.rise, market.scale)
    auctioneer, schedule = market.auctioneer, Schedule(first, last, ROUGH_PLANS.rounds)
    schedule = on_soft_lanes(schedule, step.bound.day) or schedule
    if needs_pressure and market.pressure:
        longer = schedule._replace(rounds=2 * schedule.rounds)
        auctioneer, schedule = market.pressure.apply(step.bound, longer, ROUGH_PLANS.pressure)
    gate_of = market.relaxation.lowered(auctioneer.run(schedule, seed))
    return market.polish(gate_of, ROUGH_PLANS.passes).by("auction")


def _at(market: Market, bound: Bound) -> Market:
    return replace(market, auctioneer=Auctioneer(bound, market.stop))
