"""The full solver, and the same with one part taken out, for equal time."""

from collections.abc import Iterator
from statistics import median

from benchmarks.solver.days import Document
from benchmarks.solver.runs import percent, request_of
from gateplan.search import solver
from gateplan.search.bounds.column_generation import cost_scale
from gateplan.search.candidate import repaired
from gateplan.search.evolving.decoder import first_population
from gateplan.search.heuristics.auction import Auctioneer
from gateplan.search.heuristics.local_search import polished
from gateplan.search.loop import Search, first_plan


class WithoutEvolution(Search):
    """Every generation is a first one: restarts from the relaxation's prices, each annealed."""

    def trials(self, evolution):
        evolution.ask()
        return first_population(len(self.bound.prices.part), self.rng)


class WithoutLocalSearch(Search):
    def polish(self, gate_of, passes, auctioneer=None):
        return polished(self.day, repaired(self.day, gate_of), self.state.stop_flag, passes=0)

    def furnace(self):
        return None


class WithoutClosing(Search):
    """No branching, and no integer program over arcs."""

    def tighten(self):
        return lambda: (None, None)


class WithoutPrices(WithoutClosing):
    """No relaxation, nor what needs it: evolution and auctions start from each turn's least cost."""

    def relax(self, *, is_warm=False):
        self.scale = cost_scale(self.day)
        self.auctioneer = Auctioneer(self.bound, self.state.stop_flag)


VARIANTS = {
    "Full": Search,
    "Without evolution": WithoutEvolution,
    "Without local search": WithoutLocalSearch,
    "Without branching and arcs": WithoutClosing,
    "Without prices": WithoutPrices,
}


def rows(days: list[tuple[str, Document, float]], seeds: range) -> Iterator[list[str]]:
    """Each cell is the median plan's distance from the best bound of any run, and the median gap that it proved."""
    for name, document, seconds in days:
        runs = [[run(search, document, seconds, seed).metrics for seed in seeds] for search in VARIANTS.values()]
        every = [metrics for variant in runs for metrics in variant]
        fewest, bound = min(one.apron for one in every), max(one.objective_bound or 0 for one in every)
        cells = []
        for variant in runs:
            above = median(1 - bound / one.objective for one in variant)
            extra = median(one.apron - fewest for one in variant)
            proven = median(1 if one.gap is None else one.gap for one in variant)
            cells.append(f"{percent(above)} ({percent(proven)})" + (f", {extra:g} more on the apron" if extra else ""))
        yield [name, f"{seconds:g} s", *cells]


def run(search, document, seconds, seed, threads=None):
    request = request_of(document, seed=seed, target_gap=0, time_limit_seconds=seconds)
    algorithm = solver.Algorithm(first_plan, lambda instance, state: search(instance, state).run())
    return solver.solve(request, threads=threads, algorithm=algorithm)
