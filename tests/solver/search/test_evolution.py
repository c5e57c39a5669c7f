"""WMSDE steers the search, and the plans do not wait for the proof."""

import json
import threading
from dataclasses import replace

import numpy as np
import pytest

import gateplan
from benchmarks.solver.days import hub
from gateplan import InvalidInput, Request, example_request
from gateplan.search import loop
from gateplan.search.candidate import Candidate
from gateplan.search.population import Population
from gateplan.search.settings import GENES, HIGHEST, LOWEST, MIDDLE
from gateplan.search.state import State
from gateplan.search.tuning import ANNEALING
from tests.days import CLASSIC, gates_in, solve

REPEATABLE = {"max_generations": 2, "time_limit_seconds": 300}


def best_at(melting, rng):
    """A noisy day on which only one setting matters."""

    def tryout(members):
        misses = np.abs(np.log([member.melting / melting for member in members]))
        return [Candidate(0, miss + rng.normal(0, 0.1), np.empty(0)) for miss in misses]

    return tryout


@pytest.mark.parametrize("melting", [0.2, 2.5])
@pytest.mark.parametrize("seed", range(5))
def test_five_generations_find_a_setting_that_is_far_from_the_middle(seed, melting):
    rng = np.random.default_rng(seed)
    population = Population((), rng)
    assert population.fittest == MIDDLE
    for _ in range(5):
        members = population.evolve(best_at(melting, rng))
    assert population.fittest.melting == pytest.approx(melting, rel=0.5)
    assert np.all(np.less_equal(LOWEST, population.fittest) & np.less_equal(population.fittest, HIGHEST))
    assert Population(members, rng).fittest == pytest.approx(population.fittest, rel=0.01)


def test_members_from_another_release_are_left_out():
    assert Population(((0.9,) * (GENES + 1), ()), np.random.default_rng(0)).fittest == MIDDLE


@pytest.mark.parametrize("population", [[[1.5]], [0.5], [["hot"]], [[0.5] * 101]])
def test_a_population_that_no_run_made_is_refused(population):
    with pytest.raises(InvalidInput, match=r"solver\.population"):
        Request.from_dict(example_request(3, 2) | {"solver": {"population": population}})


@pytest.mark.slow
def test_a_run_goes_on_from_the_population_of_the_last(monkeypatch):
    document = hub(120, 28, 300)
    first = solve(document, **REPEATABLE).to_dict()["solver"]
    assert (first["generations"], np.shape(first["population"])) == (2, (12, GENES))
    started_with, prove = [], loop.prove
    monkeypatch.setattr(loop, "prove", lambda *arguments: started_with.append(arguments[2]) or prove(*arguments))
    second = solve(document, population=first["population"], **REPEATABLE).to_dict()["solver"]
    assert started_with == [Population(first["population"], np.random.default_rng(0)).fittest] != [MIDDLE]
    assert second["population"] != first["population"]


@pytest.mark.slow
def test_a_population_that_is_too_cool_for_dallas_still_melts_its_plan(shared, monkeypatch):
    """Without the hotter repetitions, the plan stays 7% or more above the best known."""
    monkeypatch.setattr(State, "is_learning", False)
    monkeypatch.setattr("gateplan.search.stages.anneal.TUNING", replace(ANNEALING, runs=2))
    document = json.loads((shared / "instances/harder/dallas-transfers.json").read_bytes())
    coolest = [[0.0] + [0.5] * (GENES - 1)]
    result = solve(document, population=coolest, max_generations=1, time_limit_seconds=300)
    assert result.metrics.objective < 1.05 * 0.11861


def test_a_day_that_the_bound_settles_hands_its_population_on_unchanged():
    population = ((0.25,) * GENES,)
    run = solve(example_request(10, 8), population=[list(population[0])], target_gap=0.5).solver
    assert (run.generations, run.population) == (0, population)


@pytest.mark.slow
def test_a_limit_on_the_generations_repeats_a_hard_day_on_any_threads(monkeypatch):
    monkeypatch.setattr(State, "is_learning", False)  # So that the first generation has long runs too.
    one, two = (solve(hub(80, 28, 300), threads, max_generations=1, time_limit_seconds=300) for threads in (1, 2))
    assert gates_in(one) == gates_in(two)
    assert one.solver.population == two.solver.population


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2, 4])
def test_the_plan_improves_while_the_proof_is_stuck(monkeypatch, threads):
    has_ended, seen = threading.Event(), []

    def stuck(*_):
        has_ended.wait()
        yield from ()

    def should_stop():
        return bool(seen) and seen[-1].generation >= 6

    monkeypatch.setattr(loop, "prove", stuck)
    request = Request.from_dict(CLASSIC | hub(120, 28, 300) | {"solver": {"time_limit_seconds": 300}})
    try:
        result = gateplan.solve(request, threads=threads, on_progress=seen.append, should_stop=should_stop)
    finally:
        has_ended.set()
    first = result.convergence[0]
    assert (result.metrics.objective_bound, result.solver.stopped_by) == (None, "cancelled")
    assert result.solver.found_by in ("annealing", "evolution")
    assert (result.metrics.apron, result.metrics.objective) < (first.apron, 0.95 * first.objective)


def test_an_error_in_the_proof_is_not_lost(monkeypatch):
    def broken(*_):
        raise ZeroDivisionError

    monkeypatch.setattr(loop, "relax", broken)
    with pytest.raises(ZeroDivisionError):
        solve(example_request(10, 8))
