"""Polishes a plan until no move gains."""

import numpy as np

from gateplan.search.candidate import Candidate, completed
from gateplan.search.kernels.arrays import APRON, Day, Ints
from gateplan.search.kernels.improving import improve
from gateplan.search.kernels.insertion import insert
from gateplan.search.kernels.moves import Moves
from gateplan.search.kernels.sequences import Sequences, score
from gateplan.search.kernels.trials import Options, all_options, new_trial
from gateplan.search.tuning import LOCAL_SEARCH


def polished(
    day: Day, built: Sequences, stop: Ints, passes: int = LOCAL_SEARCH.passes, near: Options | None = None
) -> Candidate:
    """Swaps take a stay only to the gates that are `near`, if those are given."""
    options = all_options(day), near or all_options(day)
    settled, is_tied = np.zeros(len(day.kind), bool), len(day.lanes.of_stay) + len(day.links.links_from) > 0
    for _ in range(passes):
        before, cost, stuck = built.gate_of.copy(), abs(score(day, built)[1]), np.zeros(len(built.ties.conflicts), bool)
        gain = improve(day, built, new_moves(day, 1e-13 * cost), new_trial(2), options, (settled, stuck), stop)
        if gain <= LOCAL_SEARCH.least_gain * cost:
            break
        # A swap that failed fails again until one of its gates changes, unless something ties it to others.
        changed = np.append(before, built.gate_of)[np.tile(before != built.gate_of, 2)]
        settled[:] = (np.diff(day.rows.uses_from)[day.kind] == 0) & (not is_tied)
        settled[changed[changed >= 0]] = False
    completed(day, built)  # A pass that was cut short may have left room for a turn on the apron.
    return Candidate.of(day, built).by("local search")


def squeezed(day: Day, built: Sequences, count: int, stop: Ints) -> Sequences:
    """Brings turns in by chains of swaps, whatever that costs, until the apron count is down to `count`."""
    waiting = np.flatnonzero((built.gate_of == APRON) & (day.priority > 0))
    excess, tries = day.priority[waiting].sum() - count, LOCAL_SEARCH.chains_per_turn * len(built.gate_of)
    moves, chain = new_moves(day), np.empty((LOCAL_SEARCH.longest_chain, 6), np.int64)
    for stay in waiting[np.argsort((day.times.departure - day.times.arrival)[waiting], kind="stable")]:
        if excess <= 0 or tries <= 0 or stop[0]:
            break
        gates = np.flatnonzero(day.cost[day.kind, stay] < np.inf)
        excess -= day.priority[stay] * insert(day, built, moves, chain, stay, gates)
        tries -= len(gates)
    return built


def new_moves(day: Day, rounding: float = 0.0) -> Moves:
    moved, target = np.empty((2, max(2 * day.most_stays, LOCAL_SEARCH.most_mirrored)), np.int64)
    lifted = np.empty(LOCAL_SEARCH.most_displaced + 1, np.int64)
    reach = LOCAL_SEARCH.longest_tails, LOCAL_SEARCH.most_ejected, LOCAL_SEARCH.most_mirrored
    return Moves(*reach, rounding, moved, target, lifted)
