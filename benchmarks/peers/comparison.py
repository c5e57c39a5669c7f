"""One day's runs, and no more of them than the medians need."""

import math
import os
import platform
import sys
from importlib.metadata import version
from typing import NamedTuple

from benchmarks.peers import ours, scipy_de
from benchmarks.peers.formulations import PEERS
from benchmarks.peers.log import Score
from benchmarks.peers.results import OURS, DayResults, Entry, Run
from benchmarks.peers.runner import Contender, run
from benchmarks.peers.tables import outcome

EVOLUTIONS = {"wmsde-plain": ours.plain, "SciPy DE": scipy_de.evolve}
_OUR_SECONDS, _EVOLUTION_SECONDS = 10.0, 2.0
_PATIENCE, _LEAST_SECONDS, _MOST_SECONDS = 40, 10.0, 20.0
"""A peer's limit is so many times gateplan's median, within these bounds."""
_PATIENCE_WITH_THE_SLOWER, _LEAST_FOR_THE_SLOWER = 2, 5.0


class Effort(NamedTuple):
    seeds: int
    seconds: float | None
    """The limit of every peer's runs. None lets the results so far decide."""
    with_evolutions: bool


def compare(name: str, document: dict, best_known: Score | None, effort: Effort) -> DayResults:
    our_limit = max(_OUR_SECONDS, effort.seconds or 0)
    race = Race(name, document, best_known or min(_scores([run(ours.full, document, 0, our_limit, None)])))
    entries = [race.entry(OURS, {"": ours.full}, effort.seeds, our_limit)]
    limit = min(max(_PATIENCE * entries[0].median(race.goal).most, _LEAST_SECONDS), _MOST_SECONDS)
    for peer, formulations in PEERS.items():
        entries.append(race.entry(peer, formulations, effort.seeds, effort.seconds or limit))
        limit = min(limit, max(_PATIENCE_WITH_THE_SLOWER * entries[-1].median(race.goal).most, _LEAST_FOR_THE_SLOWER))
    if effort.with_evolutions:
        entries += [race.entry(name, {"": evolve}, 1, _EVOLUTION_SECONDS) for name, evolve in EVOLUTIONS.items()]
    return DayResults(name, _setting(), best_known or min(race.goal, *_scores(race.runs)), entries)


class Race:
    def __init__(self, day: str, document: dict, goal: Score) -> None:
        self._day, self._document, self.goal = day, document, goal
        self.runs: list[Run] = []

    def entry(self, name: str, formulations: dict[str, Contender], seeds: int, limit: float) -> Entry:
        """The first seed picks the formulation. Each is given only as long as the quickest so far took."""
        screened: dict[str, Run] = {}
        for formulation, contender in formulations.items():
            to_beat = min([limit, *(earlier.time_to(self.goal).most for earlier in screened.values())])
            screened[formulation] = self._run(f"{name} {formulation}", contender, 0, to_beat)
        chosen = min(screened, key=lambda formulation: screened[formulation].rank(self.goal))
        runs = [screened[chosen]]
        while len(runs) < seeds and sum(one.time_to(self.goal).most == math.inf for one in runs) <= seeds // 2:
            runs.append(self._run(f"{name} {chosen}", formulations[chosen], len(runs), limit))
        return Entry(name, chosen, seeds, runs)

    def _run(self, name: str, contender: Contender, seed: int, limit: float) -> Run:
        self.runs.append(latest := run(contender, self._document, seed, limit, self.goal))
        print(f"{self._day}: {name.strip()}, seed {seed}: {outcome(latest, self.goal)}", file=sys.stderr)
        return latest


def _scores(runs: list[Run]) -> list[Score]:
    return [one.last for one in runs if one.last]


def _setting() -> str:
    packages = ", ".join(f"{name} {version(name)}" for name in ("gateplan", "scipy", "ortools", "highspy"))
    return f"{os.cpu_count()} cores ({platform.machine()}), Python {platform.python_version()}, {packages}."
