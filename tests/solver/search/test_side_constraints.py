"""New rules between gates, and the packing of their rows, against brute force."""

import random
import time
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateplan import Request
from gateplan.scoring.checker import check_plan
from gateplan.search import loop
from gateplan.search.bounds.rows import Loads, binding_rows
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.instance import blocking, conflicts, instance
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.side_constraints import Resource, Use, at_any_moment, in_total, load
from gateplan.search.stages.first_plan import first_plan
from gateplan.search.state import State, Stopped
from gateplan.search.threads import Threads
from tests.days import brute_force, mixed_day, solve
from tests.solver.search import test_properties as properties

SEEDS = st.integers(0, 10**9)
EXACTLY = {"target_gap": 0, "max_generations": 3, "time_limit_seconds": 300}


def assert_optimal(document):
    apron, optimum = brute_force(Request.from_dict(document))
    metrics = solve(document, **EXACTLY).metrics
    assert metrics.apron == metrics.apron_bound == apron
    assert [metrics.objective, metrics.objective_bound] == pytest.approx([optimum] * 2, rel=2e-8)


@pytest.mark.slow
@given(SEEDS)
def test_conflicts_beyond_the_limit_on_rows_allow_the_same_plans(monkeypatch, seed):
    monkeypatch.setattr(conflicts, "SIZE", replace(conflicts.SIZE, most_clique_rows=0))
    assert_optimal(mixed_day(seed, 4, 4))


@pytest.mark.slow
@given(SEEDS)
def test_blocked_ways_beyond_the_limit_on_rows_allow_the_same_plans(monkeypatch, seed):
    rng, document = random.Random(seed), mixed_day(seed, 14, 4, towing=True, states=seed % 2)
    for gate in document["gates"]:
        others = [other["id"] for other in document["gates"] if other is not gate]
        gate |= {key: rng.sample(others, rng.randint(0, 3)) for key in ("blocks_entry", "blocks_exit")}
    document["rules"]["buffer_minutes"] = rng.choice([0, 5])
    request, days = Request.from_dict(document), []
    for most in (10**6, 0):
        monkeypatch.setattr(blocking, "SIZE", replace(blocking.SIZE, most_priced_rows=most))
        days.append(Instance(request).day)
    for _ in range(10):
        wishes = np.array([rng.randrange(-2, 4) for _ in days[0].apron_cost])
        pairs, stars = (repaired(day, wishes).gate_of for day in days)
        assert pairs.tolist() == stars.tolist()


def random_resources(seed, turns):
    rng, resources = np.random.default_rng(seed), []
    for _ in range(2):
        windows = at_any_moment(turns.arrival, turns.departure) if rng.random() < 0.6 else in_total(turns.count)
        gates = np.flatnonzero(rng.random(len(turns.gates)) < 0.7)
        uses = [Use(gate, windows, rng.integers(0, 3, turns.count, np.int8)) for gate in gates]
        resources.append(Resource(uses, int(rng.integers(0, 2 + len(turns.gates) // 2))))
    return resources


def with_random_rows(monkeypatch, seed, turns, gates):
    monkeypatch.setattr(instance, "SIDE_RULES", [conflicts.conflicts, lambda turns: random_resources(seed, turns)])
    request = Request.from_dict(mixed_day(seed, turns, gates) | {"solver": EXACTLY})
    return Instance(request)


def slow_score(problem, seed, gate_of):
    """The apron count and the objective, or None for a plan that breaks a rule."""
    report, pinned = check_plan(problem.plan(gate_of), problem.pins), problem.stays.pinned
    for uses, most in random_resources(seed, problem.stays):
        for row in range(problem.stays.count):
            loads = sum(
                u.amounts * (gate_of == u.gate) * (u.windows[:, 0] <= row) * (row < u.windows[:, 1]) for u in uses
            )
            if np.sum(loads) > most and np.any(loads * ~pinned):
                return None
    return (report.metrics.apron, report.metrics.objective) if report.valid else None


@pytest.mark.slow
@given(SEEDS)
def test_random_rows_agree_with_brute_force(monkeypatch, seed):
    problem = with_random_rows(monkeypatch, seed, 5, 2)
    apron, optimum = min(
        filter(None, (slow_score(problem, seed, np.array(p)) for p in product(range(-1, 2), repeat=5)))
    )
    state = State(problem.request.solver, first_plan(problem), problem, time.perf_counter(), Threads(1))
    with suppress(Stopped):
        loop.search(problem, state)
    assert state.best.apron == state.apron_bound == apron
    assert [state.best.cost * problem.unit, state.cost_bound * problem.unit] == pytest.approx([optimum] * 2, rel=2e-8)


@pytest.mark.slow
@given(SEEDS)
def test_moves_keep_to_the_rows_and_when_cold_never_lose(monkeypatch, seed):
    problem = with_random_rows(monkeypatch, seed, 30, 6)
    day = problem.day
    built = repaired(day, properties.any_plan(problem, seed).gate_of)
    properties.anneal_once(problem, built, seed)
    after = Candidate.of(day, built)
    assert (after.apron, after.cost * problem.unit) == pytest.approx(slow_score(problem, seed, after.gate_of))
    properties.anneal_once(problem, built, seed, temperature=0.0)
    assert Candidate.of(day, built) <= Candidate(after.apron, after.cost + 1e-9, after.gate_of)


@given(SEEDS)
def test_the_binding_rows_imply_the_others(seed):
    rng = np.random.default_rng(seed)
    windows, most = np.sort(rng.integers(0, 9, (6, 2))), rng.integers(1, 3, 8) if seed % 2 else np.ones(8, int)
    binding = binding_rows(Loads(np.arange(6), windows, np.ones(6, int)), most)
    for chosen in product([0, 1], repeat=6):
        overfull = load(windows, np.array(chosen), 8) > most
        assert overfull.any() == overfull[binding].any()
