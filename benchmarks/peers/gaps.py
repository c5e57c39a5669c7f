"""`idle` and `risk`, which are costs of the gap between two stays at a gate."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.peers.model import Model
from gateplan.search.instance.gaps import costs_between, ready_at
from gateplan.search.kernels.arrays import Day, Floats, Ints

_TYPICAL_GAP = 0.1
"""As a share of the day."""


def have_a_cost(day: Day) -> bool:
    return bool(day.gaps.idle or day.gaps.level.any())


def add_arcs(model: Model, reach: int) -> None:
    """Each gate is a path through its stays, with an arc from each to the next `reach` that may follow it.

    To get to a later one, the gate waits in a line, at a typical rate. So with enough reach the costs are exact.
    """
    day = model.day
    is_sure = np.bincount(day.parts.turn[model.stays])[day.parts.turn] == 1
    for kind, copies in enumerate(day.copies):
        stays, chosen = model.at_gates.at(kind)
        costs, flow = _costs(day, kind, stays), np.zeros((len(stays) + 1,) * 2)
        for gate in np.flatnonzero(day.kind == kind):
            path = np.flatnonzero(model.gate_of[stays] == gate)
            flow[np.append(-1, path), np.append(path, -1)] += 1
        # No gate need stay empty while as many stays come as the kind has gates.
        sure = (costs < np.inf) & np.append(is_sure[stays], False)
        useful = (costs < np.inf) & (np.cumsum(sure, axis=1) - sure < copies)
        rank = np.pad(np.cumsum(useful[:-1, :-1], axis=1) * useful[:-1, :-1], (0, 1))
        tails, heads = np.nonzero(useful & (rank <= reach) | (flow > 0))
        arcs = model.variables(flow[tails, heads], costs[tails, heads], np.where(tails == heads, copies, 1))
        through = np.append(np.zeros(len(stays)), copies)
        leaving, coming = (model.rows(len(through), through, through) for _ in range(2))
        for rows, nodes in ((leaving, tails), (coming, heads)):
            model.add(rows[nodes], arcs)
            model.add(rows[:-1], chosen, -1)
        tails, heads = np.nonzero(rank == reach + 1)
        if len(tails):
            joining = model.variables(0, costs[tails, heads])
            model.add(leaving[tails], joining)
            model.add(_line(model, day.times.arrival[stays], coming[:-1], copies)[heads], joining)


def _line(model: Model, arrivals: Floats, coming: Ints, copies: int) -> Ints:
    """A row for each arrival, at which a waiting gate takes that stay or waits on."""
    line, rate = model.rows(len(arrivals), 0, 0), 2 * _TYPICAL_GAP * model.day.times.horizon * model.day.gaps.idle
    taking, waiting = model.variables(np.zeros(len(line))), model.variables(0, rate * np.diff(arrivals), copies)
    model.add(coming, taking)
    model.add(line, taking, -1)
    model.add(line[:-1], waiting, -1)
    model.add(line[1:], waiting)
    return line


def gates_for(day: Day, places: Ints) -> Ints:
    """Shares each kind's stays among its gates at the least cost of gaps, which is an assignment problem."""
    gate_of = places.copy()
    for kind, copies in enumerate(day.copies):
        stays, gates = np.flatnonzero(places == kind), np.flatnonzero(day.kind == kind)
        nodes = np.minimum(np.arange(len(stays) + copies), len(stays))
        _, following = linear_sum_assignment(_costs(day, kind, stays)[np.ix_(nodes, nodes)])
        for gate, node in zip(gates, following[len(stays) :], strict=True):
            while node < len(stays):
                gate_of[stays[node]], node = gate, following[node]
    return gate_of


def _costs(day: Day, kind: int, stays: Ints) -> Floats:
    """From each stay, and last the day's start, to each stay, and last the day's end."""
    times = day.times
    lengths = np.append(times.arrival[stays], times.horizon) - np.append(times.departure[stays], 0)[:, None]
    costs, follows = day.gaps.idle * lengths**2, ready_at(day, kind)[stays, None] <= times.arrival[stays]
    costs[:-1, :-1] = np.where(follows, costs_between(day.gaps, lengths[:-1, :-1]), np.inf)
    return costs
