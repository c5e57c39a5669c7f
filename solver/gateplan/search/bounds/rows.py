"""Rows that keep turns apart in an integer program, and the gates of a solution."""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from gateplan.search.bounds.highs import Program
from gateplan.search.instance.gaps import ready_at
from gateplan.search.instance.side_rows import at_any_moment, load, uses_at
from gateplan.search.kernels.arrays import APRON, Day, Flags, Indices, Ints


class Choices(NamedTuple):
    """Each variable says whether its turn is at its kind. They are in order of kind."""

    kinds: Ints
    turns: Ints
    variables: Ints

    def at(self, kind: int) -> tuple[Ints, Ints]:
        span = slice(*np.searchsorted(self.kinds, [kind, kind + 1]))
        return self.turns[span], self.variables[span]


class Loads(NamedTuple):
    """What variables add to the rows of one resource."""

    variables: Ints
    windows: Indices
    amounts: Ints


def add_gate_rows(program: Program, day: Day, choices: Choices) -> None:
    """No kind holds more turns at once than it has gates."""
    for kind, copies in enumerate(day.copies):
        turns, variables = choices.at(kind)
        if len(turns) > copies:
            windows = at_any_moment(day.times.arrival[turns], ready_at(day, kind)[turns])
            _limit(program, Loads(variables, windows, np.ones_like(turns)), np.full(windows.max(), copies), np.inf)


def add_side_rows(program: Program, day: Day, choices: Choices, scale: float = 1) -> None:
    """`scale` is what the program's costs are multiplied by."""
    for loads, most, price in side_loads(day, choices):
        _limit(program, loads, most, price * scale)


def side_loads(day: Day, choices: Choices) -> list[tuple[Loads, Indices, float]]:
    """For each resource: the loads of the choices, the most in each row, and the price of more."""
    rows, by_resource = day.rows, defaultdict(list)
    for kind in range(len(day.copies)):
        turns, variables = choices.at(kind)
        for resource, windows, amounts in uses_at(rows, kind):
            loading = rows.amounts[amounts, turns] != 0
            spans = rows.windows[windows, turns[loading]]
            by_resource[resource].append((variables[loading], spans, rows.amounts[amounts, turns[loading]]))
    return [
        (Loads(*map(np.concatenate, zip(*by_resource[resource], strict=True))), most, rows.price[resource])
        for resource, most in enumerate(np.split(rows.most, rows.rows_from[1:])[:-1])
    ]


def binding_rows(loads: Loads, most: Indices | Ints, is_hard: bool) -> Flags:
    """The rows that can be overfilled. Of hard ones, only those that no neighbour implies."""
    binding: Flags = load(loads.windows, np.maximum(loads.amounts, 0), len(most)) > most
    if is_hard and np.all(loads.amounts > 0):
        # A row is tighter than the one before in some way if a load rises or `most` falls, and looser the other way.
        rises, falls = (np.bincount(edge, minlength=len(most) + 1)[1:-1] > 0 for edge in loads.windows.T)
        tighter, looser = np.append(True, rises | (np.diff(most) < 0)), np.append(falls | (np.diff(most) > 0), True)
        ends = np.flatnonzero(looser)
        peaks = ends[np.diff(np.cumsum(tighter)[ends], prepend=0) > 0]
        binding &= np.bincount(peaks, minlength=len(most)) > 0
    return binding


def _limit(program: Program, loads: Loads, most: Indices | Ints, price: float) -> None:
    """Each row is written less the one before it, so that a stay has two entries however many rows it spans."""
    binding = binding_rows(loads, most, price == np.inf)
    if not binding.any():
        return
    first, end = np.append(0, np.cumsum(binding))[loads.windows.T]
    most, inside = most[binding], first < end
    # A row's load is its floor, plus what fits, plus any excess.
    floor = np.minimum(most, loads.amounts[loads.amounts < 0].sum())
    steps = np.diff(floor, prepend=0, append=0)
    rows = program.add_rows(len(steps), steps, steps)
    program.add_entries(rows[first[inside]], loads.variables[inside], loads.amounts[inside])
    program.add_entries(rows[end[inside]], loads.variables[inside], -loads.amounts[inside])
    for cost, upper in [(0.0, most - floor)] + [(price, np.inf)] * bool(price < np.inf):
        part = program.add_variables(np.full(len(most), cost), upper, integer=False)
        program.add_entries(rows[:-1], part, -1)
        program.add_entries(rows[1:], part, 1)


def gates_of_kinds(day: Day, kind_of: Ints, follows: Ints | None = None) -> Ints:
    """Gives each turn the gate of its kind that has been free longest, which also makes their idle cost least.

    Or, where `follows` names the turn before each one, that turn's gate.
    """
    gate_of, least = np.full(len(kind_of), APRON), day.gaps.least[day.gaps.profile[kind_of], np.arange(len(kind_of))]
    free: list[list[tuple[float, int]]] = [[] for _ in day.copies]
    for gate, kind in enumerate(day.kind.tolist()):
        free[kind].append((0.0, gate))
    for turn, (kind, ready) in enumerate(zip(kind_of.tolist(), (day.times.departure + least).tolist(), strict=True)):
        if follows is not None and follows[turn] >= 0:
            gate_of[turn] = gate_of[follows[turn]]
        elif kind != APRON:
            gate_of[turn] = gate = free[kind][0][1]
            heapq.heapreplace(free[kind], (ready, gate))
    return gate_of
