"""Local search: one pass over the stays that makes every move which gains."""

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import APRON, UNUSED, Day, Flags, Ints
from gateplan.search.kernels.basics import int64, is_raised
from gateplan.search.kernels.ejection import force_in, resettle
from gateplan.search.kernels.exchange import swap_around
from gateplan.search.kernels.moves import Moves
from gateplan.search.kernels.parts import ranks_of
from gateplan.search.kernels.sequences import Sequences, is_in_the_way, place_in
from gateplan.search.kernels.trials import Options, Trial, begin, fail, keep_if, lift, settle


@kernel
def improve(
    day: Day,
    plan: Sequences,
    moves: Moves,
    trial: Trial,
    both: tuple[Options, Options],
    tried: tuple[Flags, Flags],
    stop: Ints,
) -> float:
    """Returns the gain that the moves promised; infinite if the count fell.

    `both` has the options for turns that lack a gate, and those for swaps.
    `tried` has the gates between which no swap is tried, and the turns that have found no other gate in this pass.
    """
    gain, (options, near), (settled, stuck) = 0.0, both, tried
    for stay, here in enumerate(plan.gate_of):
        if is_raised(stop):
            break
        if here == UNUSED or day.times.pinned[stay]:
            continue
        is_near = here != APRON and len(near.gates_from) > 0
        for option in range(near.gates_from[stay], near.gates_from[stay + 1]) if is_near else range(len(day.kind)):
            gate = int64(near.gates[option]) if is_near else option
            if gate != plan.gate_of[stay] and day.cost[day.kind[gate], stay] < np.inf:
                if plan.gate_of[stay] >= 0 and not (settled[gate] & settled[plan.gate_of[stay]]):
                    gain += swap_around(day, plan, moves, gate, stay, moves.rounding, int64(1))
                elif plan.gate_of[stay] == APRON and not _has_two_in_the_way(day, plan, gate, stay):
                    begin(trial)
                    count = force_in(day, plan, trial, moves, (stay, gate, int64(UNUSED)), moves.lifted[:2])
                    resettle(day, plan, trial, options, moves.lifted[:count], stuck)
                    gain += _gain(day, plan, trial, moves.rounding)
        turn = int64(day.parts.turn[stay])
        has_choice = day.priority[stay] == 0 or len(ranks_of(day.parts, turn)) > 1
        if has_choice and day.parts.span[stay, 0] == day.parts.parts_from[turn]:  # Of tows, or of the apron.
            begin(trial)
            lift(day, plan, trial, turn)
            if not settle(day, plan, trial, options, turn):
                fail(trial)
            gain += _gain(day, plan, trial, moves.rounding)
    return gain


@inlined
def _has_two_in_the_way(day: Day, plan: Sequences, gate: int, stay: int) -> bool:
    return is_in_the_way(day, plan, gate, place_in(day, plan, gate, stay) + 1, stay)


@inlined
def _gain(day: Day, plan: Sequences, trial: Trial, least_gain: float) -> float:
    keep_if(day, plan, trial, least_gain)
    return np.inf if trial.rise[0] else float(-trial.rise[1])
