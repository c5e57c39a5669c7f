"""Anneals a plan. Auctions leave most to gain where side rows bind, and where costs tie stays together."""

import math
import time
from typing import NamedTuple

import numpy as np

from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.local_search import new_moves
from gateplan.search.kernels.annealing import Sweep, anneal
from gateplan.search.kernels.arrays import Day, Flags, Ints
from gateplan.search.kernels.trials import Options, new_trial
from gateplan.search.tuning import ANNEALING as TUNING


class Cooling(NamedTuple):
    hot: float
    cold: float
    tries: float
    """For each stay, over all temperatures."""
    seconds: float = math.inf
    """If the tries would take longer, it cools faster, since a plan that is cut off while hot is worthless."""


class Annealer:
    def __init__(self, day: Day, is_option: Flags, stop: Ints) -> None:
        """`is_option` says which kinds of gate are worth trying for which stays."""
        stays, gates = np.nonzero((is_option & (day.cost < np.inf) & ~day.times.pinned)[day.kind].T)
        self._options = Options(np.searchsorted(stays, np.arange(len(day.apron_cost) + 1)), gates.astype(np.int32))
        self._day, self._stop = day, stop

    def run(self, gate_of: Ints, cooling: Cooling, seed: Ints) -> Candidate:
        day, started = self._day, time.perf_counter()
        built, moves = repaired(day, gate_of), new_moves(day)
        trial = new_trial(len(moves.lifted) + moves.most_mirrored)
        tries = max(TUNING.least_tries, TUNING.tries_per_call // len(gate_of))
        sweeps = max(round(cooling.tries / tries), TUNING.least_sweeps)
        tries = min(tries, math.ceil(cooling.tries / sweeps))
        shares = TUNING.share_ejecting, TUNING.share_mirroring, TUNING.share_tails
        for progress in np.linspace(0, 1, sweeps):
            elapsed = (time.perf_counter() - started) / max(cooling.seconds, 1e-3)
            left = max(1 - max(progress, 1 - (1 - elapsed) / (1 - TUNING.leeway)), 0)
            sweep = Sweep(cooling.cold + (cooling.hot - cooling.cold) * left**2, tries, TUNING.focus, *shares)
            anneal(day, built, moves, trial, self._options, sweep, seed, self._stop)
            if not left or self._stop[0]:
                break
        return Candidate.of(day, built).by("annealing")
