"""What each turn costs at a gate, and whether it may park there: scoring's terms and rules, for all turns at once."""

from collections.abc import Callable

import numpy as np

from gateplan.model.dimensions import letter_limit
from gateplan.model.request import Gate
from gateplan.search.instance.turns import Turns, clear_of
from gateplan.search.kernels.arrays import Flags, Floats

Ratio = tuple[Floats | Flags | float, float]


# Terms: each turn's raw value at the gate (None is the apron), and the term's scale.


def walking(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.passengers * (gate.distance if gate else turns.far), turns.far * turns.passengers.sum()


def oversize(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.spare_steps(gate) > 0, int(np.count_nonzero(turns.room > 0))


def occupancy(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.duration if gate is None or gate.remote else 0.0, turns.duration.sum()


def mismatch(turns: Turns, gate: Gate | None) -> Ratio:
    return np.maximum(turns.spare_steps(gate), 0), turns.room.sum()


def remote(turns: Turns, gate: Gate | None) -> Ratio:
    return gate is not None and gate.remote, turns.count


def preference(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.preferred.unmet_at(gate), turns.count


def changes(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.previous.unmet_at(gate), turns.count


def apron(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.priority * float(gate is None), turns.count


def policies(turns: Turns, gate: Gate | None) -> Ratio:
    points = np.zeros(turns.count)
    for policy in turns.policies_at(gate, "avoid", "prefer"):
        points += policy.amount * policy.turns
    return points, turns.count


def bussing(turns: Turns, gate: Gate | None) -> Ratio:
    return turns.passengers * (gate is None or gate.remote), turns.passengers.sum()


TERMS: tuple[Callable[[Turns, Gate | None], Ratio], ...] = (
    walking, oversize, occupancy, mismatch, remote, preference, changes, apron, policies, bussing,
)  # fmt: skip
COUNTING_TERMS = (oversize, mismatch, remote, preference, changes, apron, policies)
"""Where their raw values are small whole numbers, the search may branch on their sums."""


# Rules: the turns that the gate may take.


def size(turns: Turns, gate: Gate) -> Flags:
    return turns.spare_steps(gate) >= 0


def dimensions(turns: Turns, gate: Gate) -> Flags:
    fitting = np.ones(turns.count, bool)
    if gate.max_wingspan is not None:
        by_letter, wingspan = ~turns.has_size | (turns.size <= letter_limit(gate)), turns.metres[0]
        fitting &= np.where(np.isnan(wingspan), by_letter, wingspan <= gate.max_wingspan)
    if gate.max_length is not None:
        fitting &= ~(turns.metres[1] > gate.max_length)
    return fitting


def policy(turns: Turns, gate: Gate) -> Flags:
    barring = [policy.turns for policy in turns.policies_at(gate, "forbid", "require")]
    return ~np.logical_or.reduce(barring) if barring else np.ones(turns.count, bool)


def accepts(turns: Turns, gate: Gate) -> Flags:
    accepted = np.ones(turns.count, bool)
    for key, values in gate.accepts.items():
        if accepted.any():
            accepted &= turns.have(key, values)
    return accepted


def closure(turns: Turns, gate: Gate) -> Flags:
    periods = [(turns.clock(closed.start), turns.clock(closed.end)) for closed in gate.closures]
    return clear_of(periods, turns.arrival, turns.departure)


RULES: tuple[Callable[[Turns, Gate], Flags], ...] = (size, dimensions, accepts, policy, closure)


def cost_at(turns: Turns, gate: Gate | None, weights: dict[str, float]) -> Floats:
    cost = np.zeros(turns.count)
    for term in (term for term in TERMS if weights.get(term.__name__)):
        raw, scale = term(turns, gate)
        if scale:
            cost += weights[term.__name__] * (raw / scale)
    return cost


def allowed_at(turns: Turns, gate: Gate) -> Flags:
    allowed: Flags = np.logical_and.reduce([rule(turns, gate) for rule in RULES])
    return allowed
