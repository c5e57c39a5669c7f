"""Changes to a plan that can be taken back: lift turns out, and settle them again where they cost least."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, subroutine
from gateplan.search.kernels.arrays import APRON, UNUSED, Day, Floats, Indices, Ints
from gateplan.search.kernels.basics import int64
from gateplan.search.kernels.parts import ranks_of
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.sequences import Sequences, cost_of_parking, fits, is_open, put
from gateplan.search.kernels.ties import cost_of_tying, has_ties

MOST_PARTS = 3


@by_reference
class Trial(NamedTuple):
    log: Ints  # (·, 2) each stay that was put somewhere, and where it was before
    length: Ints  # (1,)
    rise: Floats  # (2,) of the apron count, and of the cost
    cheapest: Floats  # (MOST_PARTS + 1,) of a turn's parts up to each
    last: Ints  # (MOST_PARTS + 1, 2) the last stay on that way, and its gate


@by_reference
class Options(NamedTuple):
    """The gates that are worth trying for each stay. Without `gates_from`, every stay may try all of `gates`."""

    gates_from: Ints  # (n + 1,) where each stay's begin
    gates: Indices


def new_trial(turns: int) -> Trial:
    """With room to lift so many turns, and to settle each twice."""
    log, last = np.empty((5 * MOST_PARTS * turns, 2), np.int64), np.empty((MOST_PARTS + 1, 2), np.int64)
    return Trial(log, np.zeros(1, np.int64), np.zeros(2), np.empty(MOST_PARTS + 1), last)


def all_options(day: Day) -> Options:
    return Options(np.empty(0, np.int64), np.arange(len(day.kind), dtype=np.int32))


@inlined
def begin(trial: Trial) -> None:
    trial.length[0], trial.rise[0], trial.rise[1] = 0, 0.0, 0.0


@inlined
def try_at(day: Day, plan: Sequences, trial: Trial, stay: int, gate: int) -> None:
    origin = plan.gate_of[stay]
    trial.log[trial.length[0], 0], trial.log[trial.length[0], 1] = stay, origin
    trial.length[0] += 1
    trial.rise[0] += day.priority[stay] * (int(gate == APRON) - int(origin == APRON))
    trial.rise[1] += put(day, plan, stay, gate)


@subroutine
def keep_if(day: Day, plan: Sequences, trial: Trial, least_gain: float) -> bool:
    """Keeps the trial if the apron count fell, or stayed and the cost fell by more than `least_gain`."""
    if trial.rise[0] < 0 or (trial.rise[0] == 0 and -trial.rise[1] > least_gain):
        return True
    for entry in range(trial.length[0] - 1, -1, -1):
        put(day, plan, trial.log[entry, 0], trial.log[entry, 1])
    begin(trial)
    return False


@inlined
def fail(trial: Trial) -> None:
    trial.rise[0] = np.inf


@subroutine
def lift(day: Day, plan: Sequences, trial: Trial, turn: int) -> None:
    for rank in ranks_of(day.parts, turn):
        stay = int64(day.parts.by_turn[rank])
        if plan.gate_of[stay] != UNUSED:
            try_at(day, plan, trial, stay, int64(UNUSED))


@subroutine
def cheapest_place(day: Day, plan: Sequences, options: Options, stay: int) -> tuple[int, float]:
    """A free gate, or the apron where that adds nothing to the count, or else UNUSED. And what it would cost.

    Among all gates it leaves the gaps out of the choice, which spares it most of them.
    """
    best, least, is_rough = UNUSED, np.inf, len(options.gates_from) == 0
    gates = options.gates if is_rough else options.gates[options.gates_from[stay] : options.gates_from[stay + 1]]
    for gate in gates:
        cost = day.cost[day.kind[gate], stay]
        # Only idle time can make a stay cost less than that.
        if (cost < least or (day.gaps.idle and not is_rough)) and fits(day, plan, gate, stay):
            if not is_rough:
                cost = cost_of_parking(day, plan, gate, stay)
            elif has_ties(day):
                cost += cost_of_tying(day, plan.ties, day.kind[gate], stay)
            if cost < least:
                best, least = gate + 0, cost
    for gate in (best if is_rough else UNUSED, APRON if day.priority[stay] == 0 else UNUSED):
        cost = np.inf if gate == UNUSED else cost_of_parking(day, plan, gate, stay)
        if gate == best or cost < least:
            best, least = gate, cost
    return best, least


@subroutine
def settle(day: Day, plan: Sequences, trial: Trial, options: Options, turn: int) -> bool:
    """Covers the turn's open parts with the cheapest stays that fit. If none do, some parts stay open."""
    first, parts = day.parts.parts_from[turn], day.parts.parts_from[turn + 1] - day.parts.parts_from[turn]
    for part in range(parts + 1):
        trial.cheapest[part] = np.inf if part else 0.0
    for rank in ranks_of(day.parts, turn):
        stay = int64(day.parts.by_turn[rank])
        start, end = day.parts.span[stay, 0] - first, day.parts.span[stay, 1] - first
        gate, cost = plan.gate_of[stay], np.inf if plan.gate_of[stay] == UNUSED else 0.0
        if trial.cheapest[start] < np.inf and is_open(day, plan, stay):
            gate, cost = cheapest_place(day, plan, options, stay)
        if trial.cheapest[start] + cost < trial.cheapest[end]:
            trial.cheapest[end], trial.last[end, 0], trial.last[end, 1] = trial.cheapest[start] + cost, stay, gate
    end = parts
    while end and trial.cheapest[parts] < np.inf:
        stay, gate = trial.last[end, 0], trial.last[end, 1]
        if plan.gate_of[stay] == UNUSED:
            if end < parts and gate != APRON and not fits(day, plan, gate, stay):  # The turn is in its own way.
                gate = cheapest_place(day, plan, options, stay)[0]
                if gate == UNUSED:
                    break
            try_at(day, plan, trial, stay, gate)
        end = day.parts.span[stay, 0] - first
    return bool(end == 0)


@subroutine
def send_to_apron(day: Day, plan: Sequences, trial: Trial, turn: int) -> None:
    """The trial fails if the turn is held."""
    lift(day, plan, trial, turn)
    for rank in ranks_of(day.parts, turn):
        stay = int64(day.parts.by_turn[rank])
        is_whole = day.parts.span[stay, 0] == day.parts.parts_from[turn]
        if is_whole and day.parts.span[stay, 1] == day.parts.parts_from[turn + 1] and day.apron_cost[stay] < np.inf:
            try_at(day, plan, trial, stay, int64(APRON))
            return
    fail(trial)
