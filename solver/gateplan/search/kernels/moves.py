"""What the moves of local search and annealing have in common."""

from typing import NamedTuple

from gateplan.search.kernels.arrays import Ints
from gateplan.search.kernels.references import by_reference


@by_reference
class Moves(NamedTuple):
    """The reach of the moves, which tuning.py explains, and room for the stays that they move."""

    longest_tails: int
    most_ejected: int
    most_mirrored: int
    rounding: float  # a gain that is no larger is none
    moved: Ints  # stays
    target: Ints  # the gate that each goes to
    lifted: Ints  # turns
