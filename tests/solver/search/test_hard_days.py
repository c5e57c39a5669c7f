"""Tows, lanes, transfers and split stands: the real days, and what the search does only on large ones."""

import json
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import gateplan
from gateplan import Request
from gateplan.search.bounds import walks
from gateplan.search.heuristics import steering
from gateplan.search.heuristics.annealing import Annealer, AnnealingSchedule
from gateplan.search.heuristics.options import allowed_options
from gateplan.search.instance import relaxation
from gateplan.search.settings import MIDDLE
from gateplan.search.stages import anneal
from tests.days import brute_force, solve, turn
from tests.solver.search.test_properties import GO_ON, SEEDS, any_plan, instance_of, scores_as_the_checker, tiny_day


def harder(shared, name):
    folder = shared / "instances/harder"
    document, best = (json.loads((place / f"{name}.json").read_bytes()) for place in (folder, folder / "best-known"))
    return document, best["metrics"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "gap"),
    [("baiyun-250-towing", 0.002), ("baiyun-690-towing", 0.002), ("pudong-transfers", 0.02), ("split-150x27", 0.02)],
)
def test_the_count_and_a_gap_are_proven(shared, name, gap):
    document, best = harder(shared, name)
    metrics = solve(document, target_gap=gap, time_limit_seconds=300).metrics
    assert metrics.apron == metrics.apron_bound == best["apron"]
    assert metrics.gap <= gap
    assert metrics.objective_bound <= best["objective"]


@pytest.mark.slow
def test_the_contest_of_2015_reaches_its_optimum(shared):
    document, best = harder(shared, "baiyun-2015-contest")
    metrics = solve(document, target_gap=0.0085, time_limit_seconds=300).metrics
    assert metrics.objective == pytest.approx(best["objective"], abs=1e-8)


@pytest.mark.slow
def test_the_contest_of_2016_has_a_true_bound_without_its_rows(shared):
    document, best = harder(shared, "baiyun-2016-contest")
    metrics = solve(document, target_gap=0.15, time_limit_seconds=300).metrics
    assert 0.9 * best["objective"] < metrics.objective_bound < best["objective"]


@contextmanager
def as_if_large():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(relaxation, "SIZE", replace(relaxation.SIZE, most_priced_rows=0))
        patch.setattr(walks, "SIZE", replace(walks.SIZE, most_walks_in_program=0))
        patch.setattr(anneal, "TUNING", replace(anneal.TUNING, turns_to_share=0))
        patch.setattr(steering, "TUNING", replace(steering.TUNING, bulky=1))
        yield


@pytest.mark.slow
@settings(max_examples=40)
@given(SEEDS)
def test_bounds_stay_true_where_rows_and_walks_are_too_many_to_price(seed):
    document = tiny_day(seed, 5, 3)
    apron, optimum = brute_force(Request.from_dict(document))
    with as_if_large():
        result = solve(document, target_gap=0, max_generations=1, time_limit_seconds=4)
    metrics = result.metrics
    assert gateplan.check(Request.from_dict(document), result.to_dict()["assignments"]).valid
    assert metrics.objective_bound <= optimum * (1 + 1e-12)
    assert "apron" in document["weights"] or metrics.apron_priority_bound <= apron


@pytest.mark.slow
@settings(max_examples=30)
@given(SEEDS)
def test_threads_that_share_a_run_of_annealing_end_with_a_valid_plan(seed):
    instance = instance_of(seed, 40, 7)
    annealer = Annealer(instance.day, allowed_options(instance.day), MIDDLE, GO_ON)
    start, rng = any_plan(instance, seed).gate_of, np.random.default_rng(seed)
    assert scores_as_the_checker(
        instance, annealer.run_in_time_slices(start, AnnealingSchedule(0.1, 0.01, 5_000), rng, map)
    )


def test_a_re_plan_reaches_the_count_with_few_moves_before_it_has_prices():
    turns = [
        turn("early", "08:00", "09:00", previous_gate="G0", size="E"),
        turn("late", "10:00", "11:00", previous_gate="G1", size="E"),
        turn("long", "08:30", "10:30", size="E"),
    ]
    gates = [{"id": f"G{number}", "size": "E" if number < 2 else "C"} for number in range(8)]
    for hour, gate in product(range(12, 20), range(8)):
        turns.append(
            turn(f"{hour}/{gate}", f"{hour}:00", f"{hour}:40", previous_gate=f"G{(gate + hour) % 8}", size="C")
        )
    result = solve({"turns": turns, "gates": gates}, target_gap=1)
    first = next(moment for moment in result.convergence if moment.apron == 0)
    assert first.objective == pytest.approx(result.metrics.objective, rel=0.05)
    assert len(result.moves) == 1
