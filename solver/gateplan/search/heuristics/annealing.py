"""Anneals a plan. Auctions leave most to gain where side constraints bind, and where costs tie stays together."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.local_search import new_moves
from gateplan.search.instance.stays import by_turn
from gateplan.search.kernels.annealing import Sweep, anneal
from gateplan.search.kernels.arrays import Day, Flags, Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.kernels.sequences import Sequences, score
from gateplan.search.kernels.trials import Options, new_trial
from gateplan.search.settings import Settings
from gateplan.search.tuning import ANNEALING as TUNING
from gateplan.search.tuning import CHAINS

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


class AnnealingSchedule(NamedTuple):
    hot: float
    cold: float
    work: float
    """Over all temperatures, in swaps tried. The kernel counts a dearer move as several."""
    seconds: float = math.inf
    """If the work would take longer, it cools faster, since a plan that is cut off while hot is worthless."""
    goes_on: Callable[[], bool] = lambda: True
    """Is asked between steps."""


class Annealer:
    def __init__(self, day: Day, options: Options, settings: Settings, stop: Ints) -> None:
        self._day, self._options, self._stop = day, options, stop
        self._sweep = Sweep(0.0, 1, round(settings.focus), settings.ejecting, settings.mirroring, settings.tails)

    def run(self, gate_of: Ints, schedule: AnnealingSchedule, seed: Ints) -> Candidate:
        built = repaired(self._day, gate_of)
        self._cool(schedule, TUNING.work_per_step, self._stepper(self._day, built, seed))
        return Candidate.of(self._day, built).by("annealing")

    def run_in_time_slices(
        self, gate_of: Ints, schedule: AnnealingSchedule, rng: np.random.Generator, each: Mapper
    ) -> Candidate:
        """Threads share a long schedule: each anneals its own part of the time. The seams move with each step."""
        day = self._day

        def in_slice(start: Ints, temperature: float, tries: int, job: tuple[Flags, Ints]) -> tuple[Ints, float]:
            (is_own, seed), built = job, repaired(day, start)
            own_day = day._replace(times=day.times._replace(pinned=day.times.pinned | ~is_own))
            work = self._stepper(own_day, built, seed)(temperature, tries)
            return built.gate_of, work

        def step(temperature: float, tries: int) -> float:
            nonlocal gate_of
            slices = _time_slices(day, rng.random())
            jobs = [(is_own, new_seed(rng)) for is_own in slices]
            swept, work = zip(*each(partial(in_slice, gate_of, temperature, tries), jobs), strict=True)
            gate_of = np.select(slices, swept, gate_of)
            return float(sum(work))

        self._cool(schedule, TUNING.tries_between_seams * len(gate_of), step)
        return Candidate.of(day, repaired(day, gate_of)).by("annealing")

    def repair_count(self, gate_of: Ints, count: int, temperature: float, steps: int, seed: Ints) -> Candidate:
        """Anneals at one temperature until the count is down to `count`."""
        built = repaired(self._day, gate_of)
        step = self._stepper(self._day, built, seed)
        for _ in range(steps):
            if score(self._day, built)[0] > count:
                step(temperature, 1)
        return Candidate.of(self._day, built).by("annealing")

    def _stepper(self, day: Day, built: Sequences, seed: Ints) -> Callable[[float, int], float]:
        """What tries each stay so often at a temperature, and returns the work that this took."""
        moves = new_moves(day)
        trial = new_trial(len(moves.lifted) + moves.most_mirrored)

        def step(temperature: float, tries: int) -> float:
            sweep = self._sweep._replace(temperature=float(temperature), tries=tries)
            return anneal(day, built, moves, trial, self._options, sweep, seed, self._stop)

        return step

    def _cool(self, schedule: AnnealingSchedule, most_work: float, step: Callable[[float, int], float]) -> None:
        """The temperature falls by equal factors, and is zero in the last step."""
        work_per_step, started = min(schedule.work / TUNING.least_steps, most_work), time.perf_counter()
        done, tries, progress = 0.0, 1, 0.0
        while progress < 1 and not self._stop[0] and schedule.goes_on():
            work = step(schedule.hot ** (1 - progress) * schedule.cold**progress, tries)
            if not work:  # No stay may move.
                return
            done += work
            tries = max(round(tries * work_per_step / work), 1)
            time_left = 1 - (time.perf_counter() - started) / max(schedule.seconds, 1e-3)
            progress = max(done / schedule.work, 1 - time_left / (1 - TUNING.leeway))
        step(0.0, tries)


def _time_slices(day: Day, offset: float) -> list[Flags]:
    """Equal shares of the stays, by time. A turn that is on the ground at a seam is in none of them."""
    start = by_turn(day.parts, np.minimum, day.times.arrival)[day.parts.turn]
    end = by_turn(day.parts, np.maximum, day.times.departure + day.gaps.least.max(axis=0))[day.parts.turn]
    seams = np.quantile(start, (np.arange(CHAINS) + offset) / CHAINS)
    first, last = np.searchsorted(seams, (start, end))
    return [(first == last) & (first % CHAINS == chain) for chain in range(CHAINS)]
