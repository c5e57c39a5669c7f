"""What each stay costs at a gate, and whether it may park there: scoring's terms and rules, for all at once."""

from collections.abc import Callable

import numpy as np

from gateplan.model.dimensions import letter_limit
from gateplan.model.request import Gate
from gateplan.search.instance.stays import Stays, clear_of
from gateplan.search.kernels.arrays import UNUSED, Flags, Floats, Ints

Raw = Floats | Flags | float


# Terms: each stay's raw value at the gate. None is the apron.


def walking(stays: Stays, gate: Gate | None) -> Raw:
    return stays.passengers * (gate.distance if gate else stays.far)


def oversize(stays: Stays, gate: Gate | None) -> Raw:
    return stays.share * (stays.spare_steps(gate) > 0)


def occupancy(stays: Stays, gate: Gate | None) -> Raw:
    return stays.seconds if gate is None or gate.remote else 0.0


def mismatch(stays: Stays, gate: Gate | None) -> Raw:
    return stays.share * np.maximum(stays.spare_steps(gate), 0)


def remote(stays: Stays, gate: Gate | None) -> Raw:
    return stays.share if gate is not None and gate.remote else 0.0


def preference(stays: Stays, gate: Gate | None) -> Raw:
    return stays.share * stays.preferred.unmet_at(gate)


def changes(stays: Stays, gate: Gate | None) -> Raw:
    arrival, parking, departure = (previous.unmet_at(gate).view(np.int8) for previous in stays.previous)
    parking = parking | (stays.was_parked_on_apron & (gate is not None))
    halves: Ints = arrival + parking * stays.was_apart + departure
    return halves / 2


def apron(stays: Stays, gate: Gate | None) -> Raw:
    return stays.priority.astype(float) if gate is None else 0.0


def policies(stays: Stays, gate: Gate | None) -> Raw:
    points = np.zeros(stays.count)
    for policy in stays.policies_at(gate, "avoid", "prefer"):
        points += policy.amount * policy.share
    return points


def bussing(stays: Stays, gate: Gate | None) -> Raw:
    return stays.passengers if gate is None or gate.remote else 0.0


def tows(stays: Stays, gate: Gate | None) -> Raw:
    return stays.tows


TERMS: tuple[Callable[[Stays, Gate | None], Raw], ...] = (
    walking, oversize, occupancy, mismatch, remote, preference, changes, apron, policies, bussing, tows,
)  # fmt: skip
COUNTING_TERMS = (oversize, mismatch, remote, preference, changes, apron, policies, tows)
"""Where their raw values are small whole numbers, or halves, the search may branch on their sums."""


# Rules: the stays that the gate may take.


def size(stays: Stays, gate: Gate) -> Flags:
    return stays.spare_steps(gate) >= 0


def dimensions(stays: Stays, gate: Gate) -> Flags:
    fitting = np.ones(stays.count, bool)
    if gate.max_wingspan is not None:
        by_letter, wingspan = ~stays.has_size | (stays.size <= letter_limit(gate)), stays.metres[0]
        fitting &= np.where(np.isnan(wingspan), by_letter, wingspan <= gate.max_wingspan)
    if gate.max_length is not None:
        fitting &= ~(stays.metres[1] > gate.max_length)
    return fitting


def policy(stays: Stays, gate: Gate) -> Flags:
    barring = [policy.stays for policy in stays.policies_at(gate, "forbid", "require")]
    return ~np.logical_or.reduce(barring) if barring else np.ones(stays.count, bool)


def accepts(stays: Stays, gate: Gate) -> Flags:
    accepted = np.ones(stays.count, bool)
    for key, values in gate.accepts.items():
        if accepted.any():
            accepted &= stays.have(key, values) | ~_heeding(stays, key)
    return accepted


def _heeding(stays: Stays, key: str) -> Flags:
    """The stays with a part that does not ignore this key of `accepts`."""
    at_arrival, at_departure = not key.startswith("departure_"), not key.startswith("arrival_")
    return np.asarray(stays.has[[at_arrival, at_arrival and at_departure and key != "sector", at_departure]].any(0))


def closure(stays: Stays, gate: Gate) -> Flags:
    periods = [(stays.clock(closed.start), stays.clock(closed.end)) for closed in gate.closures]
    return clear_of(periods, stays.arrival, stays.departure)


RULES: tuple[Callable[[Stays, Gate], Flags], ...] = (size, dimensions, accepts, policy, closure)


def cost_at(stays: Stays, gate: Gate | None, rates: dict[str, float]) -> Floats:
    """`rates` has the cost of a unit of each term's raw value."""
    cost = np.zeros(stays.count)
    for term in (term for term in TERMS if rates.get(term.__name__)):
        cost += rates[term.__name__] * term(stays, gate)
    return cost


def allowed_at(stays: Stays, gate: Gate) -> Flags:
    """A stay with a part that is held overrides these rules."""
    allowed = np.logical_and.reduce([rule(stays, gate) for rule in RULES])
    overridden: Flags = np.where(stays.held_at == UNUSED, allowed, stays.held_at == stays.gate_number[gate.id])
    return overridden
