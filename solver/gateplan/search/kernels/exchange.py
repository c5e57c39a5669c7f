"""Local search: swap a stretch of time between two gates, or move a turn to or from the apron."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import APRON, Day, Flags, Ints
from gateplan.search.kernels.basics import is_raised
from gateplan.search.kernels.gaps import gap_cost, ready
from gateplan.search.kernels.sequences import (
    Sequences,
    cheapest_free_gate,
    cost_of_parking,
    fits,
    is_in_the_way,
    move_to,
    park,
    place_in,
    turn_at,
    unpark,
)
from gateplan.search.kernels.side_rows import add_load, excess_cost


class Moves(NamedTuple):
    """The reach of the moves, which tuning.py explains, and room to undo one."""

    longest_tails: int
    most_ejected: int
    share_ejecting: float
    moved: Ints  # (2 · most_stays + most_ejected,) turns
    origin: Ints  # the gate that each came from
    stuck: Flags  # (n,) found no other gate in this pass


class Stretch(NamedTuple):
    gate: int
    begin: int  # places in the gate's sequence
    end: int


@kernel
def improve(day: Day, plan: Sequences, moves: Moves, settled: Flags, least_gain: float, stop: Ints) -> float:
    """One pass that makes every move which gains. Returns the gain that they promised; infinite if the count fell.

    Swaps between two `settled` gates are not tried.
    """
    gain, stuck = 0.0, moves.stuck
    for turn in range(len(stuck)):
        stuck[turn] = False
    for turn in range(len(stuck)):
        if is_raised(stop):
            break
        if day.priority[turn] == 0 and plan.gate_of[turn] != APRON and not day.times.pinned[turn]:
            gain += _send_out(day, plan, turn, least_gain)
        for gate in range(len(day.kind)):
            if gate != plan.gate_of[turn] and day.cost[day.kind[gate], turn] < np.inf:
                if plan.gate_of[turn] == APRON:
                    gain += _bring_in(day, plan, gate, turn, stuck, least_gain)
                elif not (settled[gate] & settled[plan.gate_of[turn]]):
                    gain += swap_around(day, plan, moves, gate, turn, least_gain)
    return gain


@inlined
def gain_of(fall_in_count: int, fall_in_cost: float) -> float:
    """The apron count comes first."""
    return fall_in_count * np.inf if fall_in_count else fall_in_cost


@inlined
def _send_out(day: Day, plan: Sequences, turn: int, least_gain: float) -> float:
    gate = plan.gate_of[turn]
    unpark(day, plan, turn)
    gain = cost_of_parking(day, plan, gate, turn)
    if gain > least_gain:
        return gain
    park(day, plan, gate, turn)
    return 0.0


@inlined
def _bring_in(day: Day, plan: Sequences, gate: int, turn: int, stuck: Flags, least_gain: float) -> float:
    """Parks the turn at the gate. One turn in its way goes to another gate, or to the apron if that is better."""
    if fits(day, plan, gate, turn):
        gain = gain_of(day.priority[turn], -cost_of_parking(day, plan, gate, turn))
        if gain <= least_gain:
            return 0.0
        park(day, plan, gate, turn)
        return gain
    place = place_in(day, plan, gate, turn)
    if not is_in_the_way(day, plan, gate, place, turn) or is_in_the_way(day, plan, gate, place + 1, turn):
        return 0.0
    blocker = turn_at(plan, gate, place)
    unpark(day, plan, blocker)
    if fits(day, plan, gate, turn):
        saved = cost_of_parking(day, plan, gate, blocker) - cost_of_parking(day, plan, gate, turn)
        park(day, plan, gate, turn)
        refuge = APRON if stuck[blocker] else cheapest_free_gate(day, plan, blocker)
        stuck[blocker] = refuge == APRON
        if refuge == APRON:
            gain = gain_of(day.priority[turn] - day.priority[blocker], saved)
        else:
            gain = gain_of(day.priority[turn], saved - cost_of_parking(day, plan, refuge, blocker))
        if gain > least_gain:
            if refuge != APRON:
                park(day, plan, refuge, blocker)
            return gain
        unpark(day, plan, turn)
    park(day, plan, gate, blocker)
    return 0.0


@inlined
def swap_around(day: Day, plan: Sequences, moves: Moves, other: int, turn: int, least_gain: float) -> float:
    """Tries the shortest stretch that starts with the turn and can change gates, and then all from the turn on."""
    one, another = shortest_swap(day, plan, other, turn)
    for _ in range(2 if one.end > one.begin else 0):
        gain = gain_of_swap(day, plan, one, another)
        if gain > least_gain or (day.rows.any_priced and gain > -np.inf):
            gain += swap(day, plan, moves, one, another, least_gain - gain)
            if plan.gate_of[turn] == other:
                return gain
        one, another = to_the_end(plan, one), to_the_end(plan, another)
        length = one.end - one.begin + another.end - another.begin
        if day.kind[one.gate] != day.kind[other] and length > moves.longest_tails:
            break
    return 0.0


@inlined
def shortest_swap(day: Day, plan: Sequences, other: int, turn: int) -> tuple[Stretch, Stretch]:
    """The stretch from the turn on, and the other gate's that it can change places with. The first is empty if none."""
    gate = plan.gate_of[turn]
    begin, other_begin = place_in(day, plan, gate, turn), place_in(day, plan, other, turn)
    end, other_end = begin + 1, other_begin
    if begin and other_begin < plan.length[other]:
        free_from = ready(day, gate, plan.turns[gate, begin - 1])
        end -= day.times.arrival[plan.turns[other, other_begin]] < free_from
    while end > begin:
        if is_in_the_way(day, plan, other, other_end, plan.turns[gate, end - 1]):
            other_end += 1
        elif other_end > other_begin and is_in_the_way(day, plan, gate, end, plan.turns[other, other_end - 1]):
            end += 1
        else:
            break
    return Stretch(gate, begin, end), Stretch(other, other_begin, other_end)


@inlined
def to_the_end(plan: Sequences, stretch: Stretch) -> Stretch:
    return Stretch(stretch.gate, stretch.begin, plan.length[stretch.gate])


@inlined
def gain_of_swap(day: Day, plan: Sequences, one: Stretch, another: Stretch) -> float:
    return _gain_of_moving(day, plan, one, another) + _gain_of_moving(day, plan, another, one)


@inlined
def _gain_of_moving(day: Day, plan: Sequences, moved: Stretch, replaced: Stretch) -> float:
    """One half of a swap's gain, side rows apart: `moved` leaves its gate and takes the place of `replaced`."""
    (gate, begin, end), (other, other_begin, other_end) = moved, replaced
    first, new_before = turn_at(plan, gate, begin), turn_at(plan, other, other_begin - 1)
    gain, new_after = gap_cost(day, turn_at(plan, gate, begin - 1), first), turn_at(plan, other, other_end)
    if begin == end:
        return gain - gap_cost(day, new_before, new_after)
    last = turn_at(plan, gate, end - 1)
    gain += gap_cost(day, last, turn_at(plan, gate, end))
    gain -= gap_cost(day, new_before, first) + gap_cost(day, last, new_after)
    if day.kind[gate] != day.kind[other]:
        for turn in plan.turns[gate, begin:end]:
            gain += day.cost[day.kind[gate], turn] - day.cost[day.kind[other], turn]
    return gain


@kernel
def swap(day: Day, plan: Sequences, moves: Moves, one: Stretch, another: Stretch, least_gain: float) -> float:
    """Swaps the stretches if least gaps allow and the side rows gain more than `least_gain`. Returns that gain."""
    rows, loads, moved, origin, both = day.rows, plan.loads, moves.moved, moves.origin, one.gate + another.gate
    count, gain = 0, 0.0
    for gate, begin, end in (one, another):
        for place in range(begin, end):
            moved[count], origin[count] = plan.turns[gate, place], gate
            if place > begin and ready(day, both - gate, moved[count - 1]) > day.times.arrival[moved[count]]:
                return 0.0
            count += 1
    # Most swaps that get here fail on a row, so they are first tried on the loads alone.
    for index in range(count):
        add_load(rows, loads, day.kind[origin[index]], moved[index], -1)
        gain += excess_cost(rows, loads, day.kind[origin[index]], moved[index]) if rows.any_priced else 0.0
    tried = 0
    while tried < count and gain > least_gain:
        gain -= excess_cost(rows, loads, day.kind[both - origin[tried]], moved[tried])
        if gain > least_gain:
            add_load(rows, loads, day.kind[both - origin[tried]], moved[tried], 1)
            tried += 1
    for index in range(count):
        if index < tried:
            add_load(rows, loads, day.kind[both - origin[index]], moved[index], -1)
        add_load(rows, loads, day.kind[origin[index]], moved[index], 1)
        origin[index] = both - origin[index]
    if tried < count:
        return 0.0
    move_to(day, plan, moved[:count], origin)
    return gain
