"""Branch and bound: raises the bound past the relaxation, by branching and then by an integer program over arcs."""

import numpy as np

from gateplan.search.branch_and_bound.arc_program import Limits, arcs_within, solve_exactly
from gateplan.search.branch_and_bound.branching import Branching
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.market import Market
from gateplan.search.state import State
from gateplan.search.tuning import ARC_PROGRAM, BRANCHING


class BranchAndBound:
    def __init__(self, market: Market, state: State, rng: np.random.Generator) -> None:
        assert market.shares
        self._market, self._state, self._rng = market, state, rng
        self._branching = Branching(market.instance, market.auctioneer, market.shares, market.scale)

    def grow(self, effort: int) -> None:
        market, state = self._market, self._state
        if state.is_cost_proven:
            return
        if market.leads_to_plans:  # Otherwise the gap is in what the relaxation leaves out, and so does each branch.
            self._branching.run(state, self._rng, self._patience())
        # Only now, since HiGHS takes far longer for a wider gap.
        plan, bound = over_arcs(market, state, effort)
        state.record(plan, cost_bound=bound)

    def _patience(self) -> int:
        market = self._market
        if len(market.bound.day.rows.most) > 1 and market.is_poor(self._state.best):
            return BRANCHING.spread_patience
        return max(BRANCHING.least_patience, BRANCHING.patience // len(market.instance.day.priority))


def over_arcs(market: Market, state: State, effort: int) -> tuple[Candidate | None, float | None]:
    """A better plan or bound, if the arcs that a better plan could use are few enough for HiGHS."""
    bound, relaxation, cost = market.bound, market.relaxation, state.best.cost
    above = cost - bound.value  # All three are measured from the relaxation's bound.
    proven = above - state.cost_gap
    enough = (above - state.target_gap * cost) * 1.001
    if enough > 0.99 * above:
        # To prove a plan optimal the program must hold that plan; a hair more lets it also hold its equals.
        enough = above * 1.001
    most_arcs = min(ARC_PROGRAM.arcs_per_effort * (effort + 1), ARC_PROGRAM.most_arcs)
    for share in ARC_PROGRAM.margins:
        margin = enough * share
        is_too_little = margin < enough and margin <= ARC_PROGRAM.least_progress * proven
        if margin <= 0 or is_too_little:
            break
        arcs = arcs_within(bound, margin, most_arcs, state.is_stopped)
        if arcs is not None:
            limits = Limits(
                state.is_stopped, state.seconds_left, ARC_PROGRAM.nodes_per_effort * (effort + 1), most_arcs
            )
            value, gate_of = solve_exactly(bound, relaxation.walks, arcs, margin, limits)
            if gate_of is None:
                return None, value
            built = repaired(relaxation.exact, relaxation.lowered(gate_of))
            return Candidate.of(relaxation.exact, built).by("integer program"), value
    return None, None
