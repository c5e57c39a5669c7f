"""Simulated annealing over valid plans, with the local search's swaps and an ejection move."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import APRON, UNUSED, Day, Ints
from gateplan.search.kernels.basics import int64, is_raised, uniform
from gateplan.search.kernels.ejection import force_in, resettle
from gateplan.search.kernels.exchange import swap_around
from gateplan.search.kernels.moves import Moves
from gateplan.search.kernels.sequences import Sequences
from gateplan.search.kernels.trials import Options, Trial, begin, keep_if

_SKIPPING, _TAILS, _PUTTING, _LOOKING = 0.1, 2.0, 1.5, 0.05
"""The work of a try that is left out, of one to the day's end, of moving a stay and back, and of weighing a gate."""


class Sweep(NamedTuple):
    """search/settings.py explains the last four."""

    temperature: float
    tries: int
    focus: int
    share_ejecting: float
    share_mirroring: float
    share_tails: float


@kernel
def anneal(
    day: Day, plan: Sequences, moves: Moves, trial: Trial, options: Options, sweep: Sweep, seed: Ints, stop: Ints
) -> float:
    """Tries each stay at some of its options. No move adds to the apron count.

    Returns the work, in swaps tried. It follows the time that the moves take, but is the same in every run.
    """
    work = 0.0
    for stay in range(len(plan.gate_of)):
        gates = options.gates[options.gates_from[stay] : options.gates_from[stay + 1]]
        is_free = len(gates) > 0 and not day.times.pinned[stay]
        for attempt in range(sweep.tries * sweep.focus if is_free and not is_raised(stop) else 0):
            if attempt >= sweep.tries and not _is_troubled(day, plan, stay):
                break
            here, gate, draw = plan.gate_of[stay], int64(gates[int(uniform(seed) * len(gates))]), uniform(seed)
            if gate == here or (here == UNUSED and draw >= sweep.share_ejecting):
                work += _SKIPPING
                continue
            least_gain = sweep.temperature * np.log(1 - uniform(seed))
            is_mirrored = here >= 0 and 1 - draw < sweep.share_mirroring and _is_split(day, here) | _is_split(day, gate)
            if here < 0 or draw < sweep.share_ejecting or is_mirrored:
                begin(trial)
                lifted = moves.lifted[: len(moves.lifted) if here == APRON else moves.most_ejected + 1]
                count = force_in(day, plan, trial, moves, (stay, gate, here if is_mirrored else UNUSED), lifted)
                resettle(day, plan, trial, options, lifted[:count], plan.covered[:0])
                work += 1 + _PUTTING * trial.length[0] + _LOOKING * count * len(gates)
                keep_if(day, plan, trial, least_gain)
            else:
                tails = int(uniform(seed) < sweep.share_tails)
                swap_around(day, plan, moves, gate, stay, least_gain, tails)
                work += 1 + _TAILS * tails
    return work


@inlined
def _is_troubled(day: Day, plan: Sequences, stay: int) -> bool:
    gate = plan.gate_of[stay]
    if gate == APRON:  # Unless it is only parked there between two tows.
        return bool(day.parts.span[stay, 0] == day.parts.parts_from[day.parts.turn[stay]])
    return bool(gate != UNUSED and plan.ties.conflicts[day.parts.turn[stay]])


@inlined
def _is_split(day: Day, gate: int) -> bool:
    return bool(day.stands.gates[day.stands.stand[gate], 1] >= 0)
