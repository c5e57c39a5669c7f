"""What each stay costs at a gate, and whether it may park there: scoring's terms and rules, for all at once."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from gateplan.model.request import Gate
from gateplan.search.instance.possible_stays import ARRIVAL, DEPARTURE, PARKING
from gateplan.search.instance.stays import Stays, Wishes, clear_of
from gateplan.search.kernels.arrays import APRON, UNUSED, Flags, Floats, Ints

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
    return stays.share * stays.preferred.unmet_at(gate) if stays.preferred else 0.0


def consistency(stays: Stays, gate: Gate | None) -> Raw:
    """Of the turns with `usual_gates`. The others only add to the term, so a bound holds without them."""

    def wishes() -> tuple[Wishes, Wishes]:
        usual = [stays.turns[stay.turn].usual_gates for stay in stays.possible]
        leaves = stays.has[DEPARTURE]
        return Wishes([gates[:1] for gates in usual], leaves), Wishes(usual, leaves)

    first, any_of_them = stays.shared("usual", wishes)
    return first.unmet_at(gate) / 2 + any_of_them.unmet_at(gate) / 2


def changes(stays: Stays, gate: Gate | None) -> Raw:
    if not (any(stays.previous) or stays.was_apart.any()):
        return 0.0
    arrival, parking, departure = (previous.unmet_at(gate).view(np.int8) for previous in stays.previous)
    parking = parking | (stays.was_parked_on_apron & (gate is not None))
    prices = stays.move_prices
    halves: Floats = arrival * prices[ARRIVAL] + parking * stays.was_apart * prices[PARKING]
    halves += departure * prices[DEPARTURE]
    return halves / 2


def waiting(stays: Stays, gate: Gate | None) -> Raw:
    return stays.wait.astype(float)


def apron(stays: Stays, gate: Gate | None) -> Raw:
    return stays.priority.astype(float) if gate is None else 0.0


def policies(stays: Stays, gate: Gate | None) -> Raw:
    if not (charging := stays.policies["avoid"] + stays.policies["prefer"]):
        return 0.0

    def for_like_gates() -> tuple[Floats, Ints]:
        distinct, number = np.unique(np.packbits(stays.binding("avoid", "prefer"), axis=1), axis=0, return_inverse=True)
        binding = np.unpackbits(distinct, axis=1, count=len(charging)).astype(float)
        return binding @ np.array([policy.amount * policy.share for policy in charging], float), number.ravel()

    points, row_of = stays.shared("points", for_like_gates)
    row: Floats = points[row_of[stays.gate_number[gate.id] if gate else APRON]]
    return row


def bussing(stays: Stays, gate: Gate | None) -> Raw:
    return stays.passengers if gate is None or gate.remote else 0.0


def tows(stays: Stays, gate: Gate | None) -> Raw:
    return stays.tows


TERMS: tuple[Callable[[Stays, Gate | None], Raw], ...] = (
    walking, oversize, occupancy, mismatch, remote, preference, changes, apron, policies, bussing, tows, waiting,
    consistency,
)  # fmt: skip
COUNTING_TERMS = (oversize, mismatch, remote, preference, changes, apron, policies, tows, consistency)
"""Where their raw values are small whole numbers, or halves, the search may branch on their sums."""
_READS: dict[object, str] = {
    oversize: "letter", mismatch: "letter", occupancy: "remote", remote: "remote", bussing: "remote", tows: "remote",
    waiting: "remote",
}  # fmt: skip
"""The terms that are the same at all gates with the same value of one field."""


# Rules: the stays that the gate may take. None is all.


def size(stays: Stays, gate: Gate) -> Flags | None:
    return None if gate.size is None else stays.shared(("fits", gate.size), lambda: stays.spare_steps(gate) >= 0)


def wingspan(stays: Stays, gate: Gate) -> Flags | None:
    return None if gate.max_wingspan is None else stays.metres[0] <= gate.max_wingspan


def length(stays: Stays, gate: Gate) -> Flags | None:
    return None if gate.max_length is None else stays.metres[1] <= gate.max_length


def policy(stays: Stays, gate: Gate) -> Flags | None:
    if not (barring := stays.policies_at(gate, "forbid", "require")):
        return None
    return stays.shared(barring, lambda: ~reduce(np.logical_or, (policy.stays for policy in barring)))


def accepts(stays: Stays, gate: Gate) -> Flags | None:
    def accepted() -> Flags:
        accepted = np.ones(stays.count, bool)
        for key, values in gate.accepts.items():
            if accepted.any():
                accepted &= stays.have(key, values) | ~_heeding(stays, key)
        return accepted

    asked = tuple((key, *values) for key, values in gate.accepts.items())
    return stays.shared(("accepts", asked), accepted) if asked else None


def _heeding(stays: Stays, key: str) -> Flags:
    """The stays with a part that does not ignore this key of `accepts`."""
    at_arrival, at_departure = not key.startswith("departure_"), not key.startswith("arrival_")
    return np.asarray(stays.has[[at_arrival, at_arrival and at_departure and key != "sector", at_departure]].any(0))


def closure(stays: Stays, gate: Gate) -> Flags | None:
    if not (closures := gate.closures_during(*stays.horizon)):
        return None
    first, last = stays.clock(closed.start for closed in closures), stays.clock(closed.end for closed in closures)
    return clear_of(first, last, stays.arrival, stays.departure)


RULES: tuple[Callable[[Stays, Gate], Flags | None], ...] = (size, wingspan, length, accepts, policy, closure)


def pricing(stays: Stays, rates: dict[str, float]) -> Callable[[Gate | None], Floats]:
    """What each stay costs at a gate. `rates` has the cost of a unit of each term's raw value."""
    terms = [(term, rate, _READS.get(term)) for term in TERMS if (rate := rates.get(term.__name__))]
    known: dict[object, Any] = {}

    def cost_at(gate: Gate | None) -> Floats:
        cost = np.zeros(stays.count)
        for term, rate, field in terms:
            key = (term, getattr(gate, field)) if gate and field else None
            part = known[key] if key in known else rate * term(stays, gate)
            if key:
                known[key] = part
            if isinstance(part, np.ndarray) or part:
                cost += part
        return cost

    return cost_at


def allowed_at(stays: Stays, gate: Gate) -> Flags:
    """A stay with a part that is held overrides these rules."""

    def allowed() -> Flags:
        allowed: Flags = stays.shared("free", lambda: stays.held_at == UNUSED).copy()
        for rule in RULES:
            if (flags := rule(stays, gate)) is not None:
                allowed &= flags
        allowed[stays.held_by_gate[stays.gate_number[gate.id]]] = True
        return allowed

    return stays.shared(("allowed", gate.id), allowed)
