"""Does evolution earn its place? The full solver and other designs, each against restarts and annealing alone."""

import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from statistics import median

import numpy as np

import gateplan
from benchmarks.solver.ablation import WithoutEvolution, run
from benchmarks.solver.days import Document
from gateplan.search.candidate import Candidate, rank, repaired
from gateplan.search.heuristics.annealing import Annealer, Cooling
from gateplan.search.heuristics.options import allowed_options
from gateplan.search.kernels.basics import new_seed
from gateplan.search.loop import Search
from gateplan.search.tuning import ANNEALING, EVOLUTION
from gateplan.wmsde.evolution import Evolution, Settings

SHORT_RUN = 150
"""Tries for each stay, in a trial."""


class ClassicDE(Search):
    settings = Settings.classic()


class PriceShifts(Search):
    """The solver's own vectors, from the start: no long runs of annealing come first."""

    def anneal(self):
        pass

    def tighten(self):
        return lambda: (None, None)


class _OverPlans(Search):
    """Each member has a plan, whose number is its last gene. A trial's other genes say how to change that plan."""

    genes: int

    def run(self):
        self.prepare()
        furnace, self.plans = self.furnace(), []
        self.annealer, self.hot = furnace.annealer, furnace.hot
        seeds = [new_seed(self.rng) for _ in range(EVOLUTION.population)]
        plans = (furnace.once(self.state.best, SHORT_RUN, seed) for seed in seeds)
        values, population = self.scored(plans, self.rng.random((len(seeds), self.genes + 1)))
        ones = np.ones(self.genes + 1)
        evolution = Evolution(population, values, 0 * ones, ones, self.rng, self.settings)
        for _ in self.state.generations():
            trials, parents = evolution.ask(), [self.plans[int(genes[-1])] for genes in evolution.population]
            plans = (self.changed(parents, k % len(parents), genes) for k, genes in enumerate(trials))
            evolution.tell(*self.scored(plans, trials.copy()))

    def scored(self, plans, population):
        for genes, plan in zip(population, plans, strict=True):
            self.state.record(plan)
            genes[-1] = len(self.plans)
            self.plans.append(plan)
        scores = [(plan.apron, plan.cost) for plan in self.plans[-len(population) :]]
        return rank(self.day, *np.transpose(scores)), population

    def cooled(self, annealer, gate_of, heat):
        cooling = Cooling(heat * self.hot, ANNEALING.frozen * self.hot, SHORT_RUN)
        gate_of = annealer.run(gate_of, cooling, new_seed(self.rng)).gate_of
        return Candidate.of(self.day, repaired(self.day, gate_of))


class TimeWindows(_OverPlans):
    """Genes: another member, a window of time that is taken from its plan, and how hot the seams are annealed."""

    genes = 4

    def changed(self, parents, member, genes):
        donor, centre, width, heat = genes[:-1]
        when = self.day.parts.turn / self.day.parts.turn.max()
        given = parents[int(donor * (len(parents) - 1e-9))].gate_of
        return self.cooled(
            self.annealer, np.where(abs(when - centre) < width / 2, given, parents[member].gate_of), heat
        )


class ZonePrices(_OverPlans):
    """Genes: a heat, and a price for each quarter of the gates in each eighth of the day, which bend a first run."""

    genes = 1 + 4 * 8

    def changed(self, parents, member, genes):
        day, heat, prices = self.day, genes[0], genes[1:-1].reshape(4, 8)
        kinds, stays = day.cost.shape
        bias = 2 * self.hot * prices[np.ix_(np.arange(kinds) * 4 // kinds, np.arange(stays) * 8 // stays)]
        bent = Annealer(day._replace(cost=day.cost + bias), allowed_options(day), self.state.stop_flag)
        return self.cooled(self.annealer, self.cooled(bent, parents[member].gate_of, heat).gate_of, heat / 2)


class _Hurried:
    """The state, with some seconds kept back. A lower time limit would end the whole run."""

    def __init__(self, state, kept_back):
        self._state, self._kept_back = state, kept_back

    def __getattr__(self, name):
        return getattr(self._state, name)

    @property
    def seconds_left(self):
        return self._state.seconds_left - self._kept_back


class ReheatedWindows(Search):
    """After annealing for two thirds of the time. Genes: a window of the best plan, and how it is annealed again.

    A trial is quick and builds on all before it, so this design has the most generations.
    """

    def run(self):
        self.prepare()
        state = self.state
        self.annealing._state = self.state = hurried = _Hurried(state, state.seconds_left / 3)
        while hurried.seconds_left > 0.05 * state.settings.time_limit_seconds:
            self.annealing.gains(self.furnace())
        self.state, self.hot, self.options = state, self.furnace().hot, allowed_options(self.day)
        population, ones = self.rng.random((EVOLUTION.population, 4)), np.ones(4)
        evolution = Evolution(population, self.ranks(population), 0 * ones, ones, self.rng, self.settings)
        for _ in state.generations():
            trials = evolution.ask()
            evolution.tell(self.ranks(trials), trials)

    def ranks(self, population):
        scores = [(plan.apron, plan.cost) for plan in map(self.reheated, population)]
        return rank(self.day, *np.transpose(scores))

    def reheated(self, genes):
        (centre, width, heat, tries), day, times = genes, self.day, self.day.times
        moment = np.quantile(times.arrival, centre)
        away = np.argsort(np.argsort(abs(times.arrival + times.departure - 2 * moment)))
        is_open = (away <= 20 * 10**width) & ~times.pinned
        held = times._replace(pinned=~is_open & (self.state.best.gate_of >= 0) | times.pinned)
        window = day._replace(times=held, fallback=np.where(held.pinned, self.state.best.gate_of, day.fallback))
        cooling = Cooling((0.1 + 0.5 * heat) * self.hot, ANNEALING.frozen * self.hot, 100 * 10**tries)
        annealer = Annealer(window, self.options, self.state.stop_flag)
        plan = annealer.run(self.state.best.gate_of, cooling, new_seed(self.rng))
        self.state.record(plan)
        return plan


DESIGNS = {
    "The full solver": (Search, 10),
    "With classic DE": (ClassicDE, 10),
    "Price shifts first": (PriceShifts, 3),
    "Time windows": (TimeWindows, 3),
    "Zone prices": (ZonePrices, 3),
    "Reheated windows": (ReheatedWindows, 10),
}
"""With their numbers of seeds. Three are enough for those that are far behind."""


def rows(days: list[tuple[str, Document, float]], seeds: int) -> Iterator[list[str]]:
    """Each cell: the seeds in which the design beat the rival, its median distance from it, and its generations."""
    with ProcessPoolExecutor(2, get_context("spawn"), _count_processor_time) as pool:
        for name, document, seconds in days:
            designs, runs = [(WithoutEvolution, seeds), *DESIGNS.values()], defaultdict(list)
            for seed, (search, most) in product(range(seeds), designs):  # In turns, since the machine's speed drifts.
                if seed < most:
                    runs[search].append(pool.submit(_outcome, search, document, seconds, seed))
            rival, *others = ([one.result() for one in runs[search]] for search, _ in designs)
            yield [name, f"{seconds:g} s", f"{median(one[1] for one in rival):.5f}", *(_cell(o, rival) for o in others)]


def _cell(outcomes, rival):
    wins = sum(ours[:2] < theirs[:2] for ours, theirs in zip(outcomes, rival, strict=False))
    above = median(one[1] for one in outcomes) / median(one[1] for one in rival) - 1
    return f"{wins} of {len(outcomes)}, {100 * above:+.2f}%, {median(one[2] for one in outcomes):g}"


def _count_processor_time():
    gateplan.warm_up()
    time.perf_counter = time.process_time


def _outcome(search, document, seconds, seed):
    result = run(search, document, seconds, seed, threads=1)
    count = 0 if "apron" in document.get("weights", {}) else result.metrics.apron
    return count, result.metrics.objective, result.solver.generations
