"""Split stands: a whole gate, and one or two halves that it excludes whatever the aircraft."""

import numpy as np

from gateplan.search.instance.stays import MICROSECOND, Stays
from gateplan.search.kernels.arrays import Day, Floats, Ints


def split_stands(stays: Stays, day: Day) -> list[Ints]:
    """The gates of each stand, the whole one first. A stand whose pins break its conflicts is left out."""
    smallest = np.where(day.cost < np.inf, stays.size, np.inf).min(axis=1)[day.kind]
    always = set()
    for conflict in stays.rules.conflicts:
        gates = [stays.gate_number[gate] for gate in conflict.gates]
        if all(smallest[gate] >= int(size) for gate, size in zip(gates, conflict.from_sizes, strict=True)):
            always.add(frozenset(gates))
    ready = ready_in_stand(stays, day)

    def pins_meet(gate: int, other: int) -> bool:
        here, there = (np.flatnonzero(stays.pinned_to == one) for one in (gate, other))
        meet = (stays.arrival[here, None] < ready[there]) & (stays.arrival[there] < ready[here, None])
        return bool(np.any(meet & (here[:, None] != there)))

    found = []
    for whole, *others in day.stands.gates.tolist():
        gates = [whole, *[half for half in others if frozenset((whole, half)) in always][:2]]
        if gates[1:] and not any(pins_meet(gate, whole) or pins_meet(gate, gate) for gate in gates):
            found.append(np.array(gates))
    return found


def ready_in_stand(stays: Stays, day: Day) -> Floats:
    """No stay that each one excludes can come before this."""
    least: Floats = np.minimum(day.gaps.least.min(axis=0), stays.rules.buffer / MICROSECOND)
    return day.times.departure + least
