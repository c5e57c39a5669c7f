"""Ways to build a valid plan."""

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import APRON, UNUSED, Day, Floats, Ints
from gateplan.search.kernels.basics import int64
from gateplan.search.kernels.parts import ranks_of
from gateplan.search.kernels.sequences import Sequences, fits, is_open, put
from gateplan.search.kernels.trials import Options, Trial, begin, lift, send_to_apron, settle


@kernel
def grant(day: Day, plan: Sequences, wanted: Ints) -> None:
    """Parks each stay where it is wanted, if its parts are open and it fits."""
    for stay, gate in enumerate(wanted):
        is_wanted = gate != UNUSED and is_open(day, plan, stay)
        if is_wanted and (day.apron_cost[stay] < np.inf if gate == APRON else fits(day, plan, gate, stay)):
            put(day, plan, stay, gate)


@kernel
def complete(day: Day, plan: Sequences, trial: Trial, options: Options, turns: Ints) -> bool:
    """Settles those of the turns that have open parts or are on the apron. False if a held one finds no place."""
    for turn in turns:
        begin(trial)
        is_complete = True
        for part in range(day.parts.parts_from[turn], day.parts.parts_from[turn + 1]):
            is_complete &= plan.covered[part]
        for rank in ranks_of(day.parts, turn):
            stay = int64(day.parts.by_turn[rank])
            if plan.gate_of[stay] == APRON and day.parts.span[stay, 0] == day.parts.parts_from[turn]:
                is_complete = False
                lift(day, plan, trial, turn)
        if not is_complete and not settle(day, plan, trial, options, turn):
            lift(day, plan, trial, turn)
            if len(ranks_of(day.parts, turn)) == 1 or not settle(day, plan, trial, options, turn):
                send_to_apron(day, plan, trial, turn)
                if trial.rise[0] == np.inf:
                    return False
    return True


@kernel
def decode_keys(day: Day, plan: Sequences, trial: Trial, options: Options, order: Ints, keys: Floats) -> None:
    """The paper's reading of a vector: each turn's key in 0..1 names a gate. Where it does not fit, it tries the next.

    `order` has the whole stays of the turns that are not held. A turn is towed only if it fits at no gate.
    """
    for stay in order:
        begin(trial)
        lift(day, plan, trial, int64(day.parts.turn[stay]))
    for stay in order:
        begin(trial)
        turn = int64(day.parts.turn[stay])
        gate = _next_free_gate(day, plan, stay, keys[turn])
        if gate != UNUSED:
            put(day, plan, stay, gate)
        elif len(ranks_of(day.parts, turn)) == 1 or not settle(day, plan, trial, options, turn):
            send_to_apron(day, plan, trial, turn)


@inlined
def _next_free_gate(day: Day, plan: Sequences, stay: int, key: float) -> int:
    gates = len(day.kind)
    gate = min(max(int(key * gates), 0), gates - 1)
    for _ in range(gates):
        if fits(day, plan, gate, stay):
            return gate
        gate = gate + 1 if gate + 1 < gates else 0
    return UNUSED
