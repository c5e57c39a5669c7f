"""A valid plan in the search's own terms."""

from dataclasses import dataclass, field, replace

import numpy as np

from gateplan.search.instance.stays import by_turn
from gateplan.search.kernels.arrays import UNUSED, Day, Floats, Ints
from gateplan.search.kernels.building import complete, grant
from gateplan.search.kernels.sequences import Sequences, new_sequences, score
from gateplan.search.kernels.trials import all_options, new_trial


@dataclass(frozen=True, order=True)
class Candidate:
    """The lesser of two candidates is the better one."""

    apron: int
    """The apron count: the sum of the priorities there."""
    cost: float
    gate_of: Ints = field(compare=False)
    found_by: str = field(default="first plan", compare=False)
    """One of the result's `STAGES`."""

    def by(self, stage: str) -> "Candidate":
        return replace(self, found_by=stage)

    @classmethod
    def of(cls, day: Day, built: Sequences) -> "Candidate":
        apron, cost = score(day, built)
        return cls(apron, max(cost, 0.0), built.gate_of.copy())  # A curve may round to just below zero.


def repaired(day: Day, wanted: Ints) -> Sequences:
    """Each stay at its wanted gate as far as the rules allow, and the other turns wherever there is room.

    If that leaves no room for a turn that is held in part, all such turns fall back on places that are sure to fit.
    """
    for first in (np.where(day.times.pinned, day.fallback, UNUSED), day.fallback):
        built = new_sequences(day)
        for wishes in (np.where(day.times.pinned, first, UNUSED), first, wanted):
            grant(day, built, wishes)
        if completed(day, built):
            return built
    raise RuntimeError("The turns that are held do not fit where they are held, which is a bug.")


def completed(day: Day, built: Sequences) -> bool:
    """Turns that are held choose first, then by priority, and then those that leave first, which fits the most in."""
    keys = (day.times.departure, day.priority, day.fallback != UNUSED)
    departure, priority, is_held = (by_turn(day.parts, np.maximum, key) for key in keys)
    return complete(day, built, new_trial(1), all_options(day), np.lexsort((departure, -priority, ~is_held)))


def rank(day: Day, apron: Floats, cost: Floats) -> Floats:
    """One number that orders plans as candidates are ordered, for the evolution."""
    return apron + cost / (len(day.apron_cost) + cost)
