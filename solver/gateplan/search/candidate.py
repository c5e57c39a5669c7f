"""A valid plan in the search's own terms."""

from dataclasses import dataclass, field

import numpy as np

from gateplan.search.kernels.arrays import Day, Floats, Ints
from gateplan.search.kernels.sequences import Sequences, build, new_sequences, score


@dataclass(frozen=True, order=True)
class Candidate:
    """The lesser of two candidates is the better one."""

    apron: int
    """The apron count: the sum of the priorities there."""
    cost: float
    gate_of: Ints = field(compare=False)

    @classmethod
    def of(cls, day: Day, built: Sequences) -> "Candidate":
        apron, cost = score(day, built)
        return cls(apron, max(cost, 0.0), built.gate_of.copy())  # A curve may round to just below zero.


def repaired(day: Day, wanted: Ints) -> Sequences:
    """Each turn at its wanted gate as far as the rules allow, and the rest wherever there is room.

    Among equal priorities those that leave first choose first, which fits the most in.
    """
    built = new_sequences(day)
    build(day, built, wanted, np.lexsort((day.times.departure, -day.priority)))
    return built


def rank(day: Day, apron: Floats, cost: Floats) -> Floats:
    """One number that orders plans as candidates are ordered, for the evolution."""
    return apron + cost / (len(day.apron_cost) + cost)
