"""Polishes a plan until no move gains."""

import numpy as np

from gateplan.search.candidate import Candidate
from gateplan.search.kernels.arrays import APRON, Day, Ints
from gateplan.search.kernels.exchange import Moves, improve
from gateplan.search.kernels.insertion import insert
from gateplan.search.kernels.sequences import Sequences, build, score
from gateplan.search.tuning import LOCAL_SEARCH


def polished(day: Day, built: Sequences, stop: Ints, passes: int = LOCAL_SEARCH.passes) -> Candidate:
    moves, settled = new_moves(day), np.zeros(len(day.kind) + 1, bool)
    for _ in range(passes):
        before, rounding = built.gate_of.copy(), 1e-13 * abs(score(day, built)[1])
        if not improve(day, built, moves, settled, rounding, stop):
            break
        # A swap that failed fails again until one of its gates changes, unless a side row ties it to others.
        settled[:-1], moved = np.diff(day.rows.uses_from)[day.kind] == 0, before != built.gate_of
        settled[before[moved]] = settled[built.gate_of[moved]] = False
    # A pass that was cut short may have left room for a turn on the apron.
    build(day, built, np.full_like(built.gate_of, APRON), np.flatnonzero(built.gate_of == APRON))
    return Candidate.of(day, built)


def squeezed(day: Day, built: Sequences, count: int, stop: Ints) -> Sequences:
    """Brings turns in by chains of swaps, whatever that costs, until the apron count is down to `count`."""
    waiting = np.flatnonzero(built.gate_of == APRON)
    excess, tries = day.priority[waiting].sum() - count, LOCAL_SEARCH.chains_per_turn * len(built.gate_of)
    moves, chain = new_moves(day), np.empty((LOCAL_SEARCH.longest_chain, 6), np.int64)
    for turn in waiting[np.argsort((day.times.departure - day.times.arrival)[waiting], kind="stable")]:
        if excess <= 0 or tries <= 0 or stop[0]:
            break
        gates = np.flatnonzero(day.cost[day.kind, turn] < np.inf)
        excess -= day.priority[turn] * insert(day, built, moves, chain, turn, gates)
        tries -= len(gates)
    return built


def new_moves(day: Day) -> Moves:
    reach = LOCAL_SEARCH.longest_tails, LOCAL_SEARCH.most_ejected, LOCAL_SEARCH.share_ejecting
    moved, origin = np.empty((2, 2 * day.most_stays + LOCAL_SEARCH.most_ejected), np.int64)
    return Moves(*reach, moved, origin, np.empty(len(day.apron_cost), bool))
