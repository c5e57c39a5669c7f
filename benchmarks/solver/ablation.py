"""What WMSDE gains on hard days, beside other ways to choose the search's settings, at equal time.

Each run has one thread, and as many run at once as there are cores. The ways take turns, so that a change in the
machine's speed meets them all. Every rival but plain annealing is the whole solver, with its bounds and auctions.
"""

import argparse
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache, partial
from itertools import product
from statistics import median
from unittest.mock import patch

import numpy as np

from benchmarks.paper.tables import table
from benchmarks.solver import days
from benchmarks.solver.days import INSTANCES, OPERATIONS, instance
from benchmarks.solver.runs import solve
from gateplan.search import loop, population, solver
from gateplan.search.heat import Heating
from gateplan.search.kernels.basics import new_seed
from gateplan.search.machine import cores
from gateplan.search.settings import MIDDLE
from gateplan.search.state import State
from gateplan.search.tuning import ANNEALING, EVOLUTION
from gateplan.wmsde.evolution import Evolution, Settings

DAYS = {
    "dallas-transfers": lambda: instance("harder/dallas-transfers"),
    "dallas-transfers, `operations`": lambda: instance("harder/dallas-transfers") | OPERATIONS,
    "The generated hub": days.hub,
    "split-150x27, `operations`": lambda: instance("harder/split-150x27") | OPERATIONS,
    "split-400x75, `operations`": lambda: instance("harder/split-400x75") | OPERATIONS,
    "A generated pier of 250 turns, `operations`": lambda: days.pier(250, 15, 100) | OPERATIONS,
}


class _Fixed:
    """The middle of each range, which suited most days."""

    def __init__(self, inherited, rng):
        self.fittest = MIDDLE

    def evolve(self, tryout):
        tryout([MIDDLE] * EVOLUTION.population)
        return ()


class _Random(Evolution):
    """As many trials and the same selection, but each trial is drawn afresh."""

    def __init__(self, members, values, lower, upper, rng, settings):
        super().__init__(members, values, lower, upper, rng, settings)
        self._draw = partial(rng.random, members.shape)

    def ask(self):
        super().ask()
        self._trials = self._draw()
        return self._trials

    def tell(self, values):
        super().tell(values, self._trials)


def _plain_annealing(instance, state):
    """One run over all allowed gates, which has all of the time and makes no bound."""
    heating, settings = Heating(instance, state), MIDDLE._replace(melting=ANNEALING.long_run_heat * MIDDLE.melting)
    schedule = heating.schedule(state.best, None, settings, work=math.inf)
    seed = new_seed(np.random.default_rng(state.settings.seed))
    state.record(heating.annealer(None, settings, schedule.hot).run(state.best.gate_of, schedule, seed))


WAYS = {
    "WMSDE": [],
    # With nothing to learn, its long runs start at once.
    "Fixed": [patch.object(loop, "Population", _Fixed), patch.object(State, "is_learning", new=False)],
    "Random": [patch.object(population, "Evolution", _Random)],
    "Classic DE": [patch.object(population, "METHOD", Settings.classic())],
    "Plain annealing": [
        patch.dict(solver.ALGORITHMS, wmsde=solver.ALGORITHMS["wmsde"]._replace(search=_plain_annealing))
    ],
}


def score(document, way, **settings):
    """The count on the apron, and the objective."""
    with ExitStack() as patches:
        for change in WAYS[way]:
            patches.enter_context(change)
        metrics = solve(document, threads=1, **settings).metrics
    return metrics.apron, metrics.objective


def cell(ours, theirs):
    """The rival's median objective against WMSDE's, and on how many seeds WMSDE's plan is the better."""
    (our_apron, our_objective), (apron, objective) = (map(median, zip(*runs, strict=True)) for runs in (ours, theirs))
    wins = sum(own < other for own, other in zip(ours, theirs, strict=True))
    more = f", {apron - our_apron:+g} on the apron" * (apron != our_apron)
    return f"{objective / our_objective - 1:+.2%}{more} ({wins} of {len(ours)})"


@cache
def _document(day):
    return DAYS[day]()


def _run(seconds, job):
    day, seed, way = job
    outcome = score(_document(day), way, seed=seed, time_limit_seconds=seconds)
    print(f"{day}, seed {seed}, {way}: {outcome}", file=sys.stderr)
    return outcome


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver.ablation", description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--day", choices=DAYS, action="append", help="this day alone (repeatable)")
    options = parser.parse_args()
    names, seeds = (
        options.day or [day for day in DAYS if INSTANCES.is_dir() or "generated" in day],
        range(options.seeds),
    )
    jobs = list(product(names, seeds, WAYS))
    with ProcessPoolExecutor(cores()) as pool:
        scores = dict(zip(jobs, pool.map(partial(_run, options.seconds), jobs), strict=True))
    rows = []
    for day in names:
        ours, *rivals = ([scores[day, seed, way] for seed in seeds] for way in WAYS)
        rows.append([day, f"{median(objective for _, objective in ours):.5f}", *(cell(ours, runs) for runs in rivals)])
    print(table("Each rival's objective above WMSDE's (seeds that WMSDE won)", ["Day", *WAYS], rows))


if __name__ == "__main__":
    main()
