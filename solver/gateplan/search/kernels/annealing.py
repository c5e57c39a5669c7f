"""Simulated annealing over valid plans, with the local search's swaps and an ejection move."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import APRON, Day, Ints
from gateplan.search.kernels.basics import is_raised, uniform
from gateplan.search.kernels.exchange import Moves, gain_of, swap_around
from gateplan.search.kernels.sequences import (
    Sequences,
    cost_of_parking,
    fits,
    is_in_the_way,
    move_to,
    park,
    place_in,
    turn_at,
    unpark,
)
from gateplan.search.kernels.side_rows import load_of, uses_of

_NOBODY, _UNKNOWN = -1, -2


class Options(NamedTuple):
    """The pairs of a turn and a gate that are worth trying."""

    pairs: Ints  # turn · m + gate, sorted
    turns_from: Ints  # (n + 1,) where each turn's pairs begin


@kernel
def anneal(
    day: Day, plan: Sequences, options: Options, moves: Moves, temperature: float, tries: int, seed: Ints, stop: Ints
) -> float:
    """Tries so many moves at one temperature, and returns their gain in cost. None of them adds to the apron count."""
    gain = 0.0
    for _ in range(tries if len(options.pairs) else 0):
        if is_raised(stop):
            break
        turn, gate = divmod(options.pairs[int(uniform(seed) * len(options.pairs))], len(day.kind))
        if gate != plan.gate_of[turn]:
            least_gain = temperature * np.log(1 - uniform(seed))
            if plan.gate_of[turn] == APRON or uniform(seed) < moves.share_ejecting:
                gain += _force_in(day, plan, options, moves, gate, turn, least_gain)
            else:
                gain += swap_around(day, plan, moves, gate, turn, least_gain)
    return gain


@inlined
def _force_in(day: Day, plan: Sequences, options: Options, moves: Moves, gate: int, turn: int, least: float) -> float:
    """Parks the turn at the gate. Those in its way, there or in a hard side row, go where it is cheapest."""
    moved, origin = moves.moved, moves.origin
    count, gain, leaving = 0, 0.0, turn
    while leaving >= 0 and count <= moves.most_ejected:
        moved[count], origin[count] = leaving, plan.gate_of[leaving]
        if origin[count] != APRON:
            unpark(day, plan, leaving)
            gain += cost_of_parking(day, plan, origin[count], leaving)
        count, leaving = count + 1, _blocker(day, plan, gate, turn)
    if leaving == _NOBODY:
        gain -= cost_of_parking(day, plan, gate, turn)
        park(day, plan, gate, turn)
        fall_in_count = day.priority[turn] * (origin[0] == APRON)
        for ejected in moved[1:count]:
            if fall_in_count >= 0:
                gain -= _park_cheapest(day, plan, options, ejected)
                fall_in_count -= day.priority[ejected] * (plan.gate_of[ejected] == APRON)
        if gain_of(fall_in_count, gain) > least:
            return gain
    move_to(day, plan, moved[:count], origin)
    return 0.0


@inlined
def _blocker(day: Day, plan: Sequences, gate: int, turn: int) -> int:
    """A turn that keeps this one from the gate. Of a full row with several turns, none is known."""
    place, rows = place_in(day, plan, gate, turn), day.rows
    if is_in_the_way(day, plan, gate, place, turn):
        return turn_at(plan, gate, place)
    for use in uses_of(rows, day.kind[gate]):
        first, end, amount = load_of(rows, use, turn)
        for row in range(first, end if rows.price[rows.uses[use, 0]] == np.inf else first):
            if plan.loads.room[row] < amount:
                holder = int(plan.loads.holders[row])
                return holder if rows.most[row] - plan.loads.room[row] == 1 else _UNKNOWN
    return _NOBODY


@inlined
def _park_cheapest(day: Day, plan: Sequences, options: Options, turn: int) -> float:
    """Returns what that costs: nothing if it stays on the apron."""
    best, least = APRON, np.inf if day.priority[turn] else 0.0
    for pair in options.pairs[options.turns_from[turn] : options.turns_from[turn + 1]]:
        gate = pair - turn * len(day.kind)
        cost = cost_of_parking(day, plan, gate, turn) if fits(day, plan, gate, turn) else np.inf
        if cost < least:
            best, least = gate, cost
    if best == APRON:
        return 0.0
    park(day, plan, best, turn)
    return least
