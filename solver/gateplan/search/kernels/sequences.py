"""A valid plan, as the sequence of turns at each gate, and ways to build one."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import APRON, Day, Floats, Indices, Ints
from gateplan.search.kernels.basics import is_raised, unsigned
from gateplan.search.kernels.gaps import EDGE, gap_cost, ready
from gateplan.search.kernels.side_rows import Loads, add_load, excess_cost, total_excess_cost


class Sequences(NamedTuple):
    gate_of: Ints  # (n,)
    turns: Indices  # (m, most_stays) in order of time
    length: Ints  # (m,)
    loads: Loads


def new_sequences(day: Day) -> Sequences:
    gates, loads = len(day.kind), Loads(day.rows.most.copy(), np.zeros(len(day.rows.most), np.int32))
    turns = np.zeros((gates, day.most_stays), np.int32)
    return Sequences(np.full(len(day.apron_cost), APRON), turns, np.zeros(gates, np.int64), loads)


@inlined
def turn_at(plan: Sequences, gate: int, place: int) -> int:
    return int(plan.turns[gate, place]) if 0 <= place < plan.length[gate] else EDGE


@inlined
def place_in(day: Day, plan: Sequences, gate: int, turn: int) -> int:
    """How many of the gate's turns are gone by the time that this one arrives."""
    place, left = 0, plan.length[gate]
    while left:  # Turns are numbered in order of arrival. This search has no branch to mispredict.
        half = (left + 1) >> 1
        place += half * (plan.turns[gate, unsigned(place + half - 1)] < turn)
        left >>= 1
    return place - int(place > 0 and ready(day, gate, plan.turns[gate, place - 1]) > day.times.arrival[turn])


@inlined
def is_in_the_way(day: Day, plan: Sequences, gate: int, place: int, turn: int) -> bool:
    """Whether the gate has a turn at `place` that arrives before `turn` would be gone."""
    return bool(place < plan.length[gate] and day.times.arrival[plan.turns[gate, place]] < ready(day, gate, turn))


@inlined
def fits(day: Day, plan: Sequences, gate: int, turn: int) -> bool:
    return (
        day.cost[day.kind[gate], turn] < np.inf
        and not is_in_the_way(day, plan, gate, place_in(day, plan, gate, turn), turn)
        and excess_cost(day.rows, plan.loads, day.kind[gate], turn) < np.inf
    )


@inlined
def cost_of_parking(day: Day, plan: Sequences, gate: int, turn: int) -> float:
    """What the plan's cost changes by if the turn, which fits and is not pinned, comes from the apron to this gate."""
    place, kind = place_in(day, plan, gate, turn), day.kind[gate]
    before, after = turn_at(plan, gate, place - 1), turn_at(plan, gate, place)
    cost = gap_cost(day, before, turn) + gap_cost(day, turn, after) - gap_cost(day, before, after)
    if day.rows.any_priced:
        cost += excess_cost(day.rows, plan.loads, kind, turn)
    return float(cost + day.cost[kind, turn] - day.apron_cost[turn])


@kernel
def park(day: Day, plan: Sequences, gate: int, turn: int) -> None:
    place = place_in(day, plan, gate, turn)
    for later in range(plan.length[gate], place, -1):
        plan.turns[gate, later] = plan.turns[gate, later - 1]
    plan.turns[gate, place], plan.gate_of[turn] = turn, gate
    plan.length[gate] += 1
    add_load(day.rows, plan.loads, day.kind[gate], turn, 1)


@kernel
def unpark(day: Day, plan: Sequences, turn: int) -> None:
    gate = plan.gate_of[turn]
    for place in range(place_in(day, plan, gate, turn), plan.length[gate] - 1):
        plan.turns[gate, place] = plan.turns[gate, place + 1]
    plan.length[gate] -= 1
    plan.gate_of[turn] = APRON
    add_load(day.rows, plan.loads, day.kind[gate], turn, -1)


@kernel
def move_to(day: Day, plan: Sequences, turns: Ints, gates: Ints) -> None:
    """The turns must fit there once all of them have left."""
    for turn in turns:
        if plan.gate_of[turn] != APRON:
            unpark(day, plan, turn)
    for index, turn in enumerate(turns):
        if gates[index] != APRON:
            park(day, plan, gates[index], turn)


@kernel
def cheapest_free_gate(day: Day, plan: Sequences, turn: int) -> int:
    """The apron if there is none, or if the turn has no priority and costs less there."""
    best, least = APRON, np.inf
    for gate, kind in enumerate(day.kind):
        if day.cost[kind, turn] < least and fits(day, plan, gate, turn):
            cost = day.cost[kind, turn] + excess_cost(day.rows, plan.loads, kind, turn)
            if cost < least:
                best, least = gate, cost
    return best if best == APRON or day.priority[turn] or cost_of_parking(day, plan, best, turn) <= 0 else APRON


@kernel
def build(day: Day, plan: Sequences, wanted: Ints, order: Ints) -> None:
    """Parks each turn at its `wanted` gate if it fits, and then the others, in `order`, where it is cheapest."""
    for turn in range(len(wanted)):
        if wanted[turn] != APRON and fits(day, plan, wanted[turn], turn):
            park(day, plan, wanted[turn], turn)
    for turn in order:
        if plan.gate_of[turn] == APRON:
            gate = cheapest_free_gate(day, plan, turn)
            if gate != APRON:
                park(day, plan, gate, turn)


@kernel
def decode_keys(day: Day, plan: Sequences, order: Ints, keys: Floats) -> None:
    """The paper's reading of a vector: each key in 0..1 names a gate. A turn that does not fit tries the next ones."""
    gates = len(day.kind)
    for gate in range(gates):
        plan.length[gate] = 0
    for row, most in enumerate(day.rows.most):
        plan.loads.room[row], plan.loads.holders[row] = most, 0
    for turn in order:
        plan.gate_of[turn], gate = APRON, min(max(int(keys[turn] * gates), 0), gates - 1)
        for _ in range(gates):
            if fits(day, plan, gate, turn):
                park(day, plan, gate, turn)
                break
            gate = gate + 1 if gate + 1 < gates else 0


@kernel
def score(day: Day, plan: Sequences) -> tuple[int, float]:
    """The apron count, and the cost."""
    apron, cost = 0, total_excess_cost(day.rows, plan.loads)
    for turn, gate in enumerate(plan.gate_of):
        apron += day.priority[turn] * (gate == APRON)
        cost += day.apron_cost[turn] if gate == APRON else day.cost[day.kind[gate], turn]
    for gate in range(len(day.kind)):
        for place in range(plan.length[gate] + 1):
            cost += gap_cost(day, turn_at(plan, gate, place - 1), turn_at(plan, gate, place))
    return apron, cost


@kernel
def score_keys(day: Day, plan: Sequences, order: Ints, keys: Floats, scores: Floats, stop: Ints) -> None:
    """Fills a row of `scores`, as `score` gives it, for each row of `keys`."""
    for row in range(len(keys)):
        if not is_raised(stop):
            decode_keys(day, plan, order, keys[row])
            scores[row, 0], scores[row, 1] = score(day, plan)
