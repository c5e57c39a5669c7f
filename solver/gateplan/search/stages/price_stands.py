"""Price stands: raises the bound at split stands, where the relaxation cuts turns in two and lets gates overlap."""

from dataclasses import replace
from itertools import islice

import numpy as np

from gateplan.search.bounds.column_generation import ColumnGeneration
from gateplan.search.bounds.lagrangian import Bound
from gateplan.search.bounds.stands import StandRelaxation
from gateplan.search.bounds.whole_turns import whole_turn_row
from gateplan.search.instance.side_constraints import joined
from gateplan.search.instance.split_stands import ready_in_stand, split_stands
from gateplan.search.instance.stand_clock import clock_of
from gateplan.search.market import Market
from gateplan.search.state import State
from gateplan.search.tuning import STANDS as TUNING


def price_stands(market: Market, state: State) -> Market:
    """The market has the stands' prices too if they give a far better bound than its own."""
    instance, root = market.instance, market.bound
    is_wide = state.cost_gap > TUNING.least_gap * state.best.cost and not market.relaxation.is_loose
    if not is_wide or root.value <= 0 or len(root.day.priority) > TUNING.most_stays:
        return market
    if not (stands := split_stands(instance.stays, instance.day)):
        return market
    # With `risk`, whole stands take fewer turns than that row allows, so its price would only lower their bound.
    start = root if root.day.gaps.level.any() else _with_whole_turns(market, state)
    clock = clock_of(root.day, ready_in_stand(instance.stays, instance.day)[market.relaxation.origin])
    relaxation = StandRelaxation(start, stands, clock, state.apron_bound or 0, state.stop_flag)
    penalty = TUNING.penalty * (state.best.cost - start.value) / len(root.prices.part)
    bound = -np.inf
    for before, bound in islice(relaxation.steps(penalty), TUNING.most_steps):
        state.record(cost_bound=bound)
        if bound > start.value and 0 < bound - before < TUNING.accuracy * bound:
            break
    is_far_better = bound > (1 + TUNING.far_better) * start.value
    return replace(market, stands=relaxation) if is_far_better else market


def _with_whole_turns(market: Market, state: State) -> Bound:
    """The relaxation again, with one more row. Its price has further to go than the bundle method would take it."""
    root, stop = market.bound, state.stop_flag
    is_remote = np.empty(len(root.day.copies), bool)
    is_remote[root.day.kind] = [gate.remote for gate in market.instance.stays.gates]
    seconds = state.share_of_limit(TUNING.share_for_whole_turns)
    if (row := whole_turn_row(root.day, is_remote, root.apron_room, state.is_stopped, seconds)) is None:
        return root
    day = root.day._replace(rows=joined(root.day.rows, row))
    bound = Bound.of(day, root.network, root.prices._replace(row=np.append(root.prices.row, 0)), root.apron_room, stop)
    generation = ColumnGeneration(bound, market.relaxation.lifted(state.best.gate_of), np.ones(1, np.int64), stop)
    for bound, _, _ in generation.steps(TUNING.row_penalty * market.scale, TUNING.row_tolerance):
        state.record(cost_bound=bound.value)
    return bound
