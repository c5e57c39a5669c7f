"""The search against brute force, and its kernels against the plain scoring."""

import random
from contextlib import suppress
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gateplan
from gateplan import Request
from gateplan.scoring.checker import check_plan
from gateplan.search.bounds.apron_count import FewestApron
from gateplan.search.bounds.column_generation import ColumnGeneration, cost_scale, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.closing.arc_program import arcs_within, solve_exactly
from gateplan.search.closing.branching import Branching
from gateplan.search.closing.splits import count_splits, turn_splits
from gateplan.search.evolving.plain import KeyDecoder
from gateplan.search.heuristics.annealing import options_in
from gateplan.search.heuristics.auction import Auctioneer
from gateplan.search.heuristics.local_search import new_moves, squeezed
from gateplan.search.instance.gaps import costs_between, ready_at
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.side_rows import uses_at
from gateplan.search.kernels import annealing, exchange
from gateplan.search.state import State, Stopped
from tests.days import FEATURES, brute_force, mixed_day, solve
from tests.days import turn as stay

SEEDS = st.integers(0, 10**9)
GO_ON = np.zeros(1, np.int64)


def never():
    return False


def any_day(seed, turns, gates, wild_weights=False):
    """A third of the days have only the basic rules, a third every feature, and a third some."""
    rng = random.Random(seed)
    features = {name: rng.random() < seed % 3 / 2 for name in FEATURES}
    return mixed_day(seed, turns, gates, wild_weights, **features)


def count_of(request, metrics):
    """What comes before the objective."""
    return metrics.apron_priority if request.weights.apron is None else 0


def instance_of(seed, turns, gates):
    request = Request.from_dict(any_day(seed, turns, gates))
    return Instance(request)


def any_plan(instance, seed):
    return KeyDecoder(instance).candidate(np.random.default_rng(seed).random(len(instance.previous)))


def objective_of(instance, gate_of):
    return check_plan(instance.plan(gate_of), instance.pins).metrics.objective


def anneal_once(day, built, seed):
    options = options_in(day, full_network(day))
    return annealing.anneal(day, built, options, new_moves(day), 0.05, 2000, np.array([seed]), GO_ON)


def any_proof(instance, seed, apron_room):
    rng, floor = np.random.default_rng(seed), floor_prices(instance.day)
    prices = floor._replace(turn=floor.turn + rng.random(len(floor.turn)), row=rng.random(floor.row.shape) / 4)
    return Bound.of(instance.day, full_network(instance.day), prices, apron_room, GO_ON)


@settings(max_examples=400)
@given(SEEDS, st.integers(1, 6), st.integers(1, 3), st.booleans())
def test_tiny_days_are_solved_and_their_bounds_are_true(seed, turns, gates, wild_weights):
    document = any_day(seed, turns, gates, wild_weights)
    apron, optimum = brute_force(Request.from_dict(document))
    metrics = solve(document, target_gap=0, max_generations=3, time_limit_seconds=300).metrics
    if document["weights"].get("apron") is None:
        assert metrics.apron_priority == metrics.apron_priority_bound == apron
    assert metrics.apron_bound <= metrics.apron if seed % 3 else metrics.apron == metrics.apron_bound == apron
    assert metrics.objective == pytest.approx(optimum, rel=2e-8, abs=0)
    assert metrics.objective_bound <= optimum * (1 + 1e-12)
    assert wild_weights or metrics.gap <= 2e-8


@settings(max_examples=40)
@given(SEEDS, st.integers(20, 90), st.integers(3, 12), st.booleans())
def test_larger_days_are_valid_and_two_runs_respect_each_others_bounds(seed, turns, gates, wild_weights):
    document = any_day(seed, turns, gates, wild_weights)
    runs = [solve(document, seed=run, target_gap=0, max_generations=run, time_limit_seconds=300) for run in (0, 1)]
    plain, request = solve(document, algorithm="wmsde-plain", max_generations=1), Request.from_dict(document)
    for result in (*runs, plain):
        assert gateplan.check(Request.from_dict(document), result.to_dict()["assignments"]).valid
        assert not any(row.reason and row.reason.message.count(" is ;") for row in result.assignments)
        for bounds in (run.metrics for run in runs):
            assert result.metrics.apron >= bounds.apron_bound
            assert result.metrics.apron_priority >= bounds.apron_priority_bound
            if count_of(request, result.metrics) <= count_of(request, bounds):
                assert result.metrics.objective >= bounds.objective_bound * (1 - 1e-12)


@given(SEEDS)
def test_the_kernels_score_as_the_checker_does_and_moves_gain_what_they_promise(seed):
    instance = instance_of(seed, 40, 7)
    day, before = instance.day, any_plan(instance, seed)
    built = repaired(day, before.gate_of)
    for _ in range(4):
        gain = exchange.improve(day, built, new_moves(day), np.zeros(7, bool), 1e-12, GO_ON)
        after = Candidate.of(day, built)
        report = check_plan(instance.plan(after.gate_of), instance.pins)
        assert report.valid
        assert (after.apron, after.cost * instance.unit) == pytest.approx(
            (count_of(instance.request, report.metrics), report.metrics.objective)
        )
        assert (
            after.apron < before.apron if gain == np.inf else before.cost - after.cost == pytest.approx(gain, abs=1e-9)
        )
        before = after


@given(SEEDS)
def test_annealing_keeps_a_plan_valid_and_gains_what_it_promises(seed):
    instance = instance_of(seed, 40, 7)
    day, before = instance.day, any_plan(instance, seed)
    built = repaired(day, before.gate_of)
    gain = anneal_once(day, built, seed)
    after = Candidate.of(day, built)
    assert check_plan(instance.plan(after.gate_of), instance.pins).valid
    assert after.apron <= before.apron
    assert before.cost - after.cost == pytest.approx(gain, abs=1e-8)


@given(SEEDS)
def test_chains_of_swaps_keep_a_plan_valid_and_change_it_only_to_bring_a_turn_in(seed):
    instance = instance_of(seed, 40, 7)
    day, before = instance.day, Candidate.of(instance.day, repaired(instance.day, any_plan(instance, seed).gate_of))
    after = Candidate.of(day, squeezed(day, repaired(day, before.gate_of), 0, GO_ON))
    assert check_plan(instance.plan(after.gate_of), instance.pins).valid
    assert after.cost * instance.unit == pytest.approx(objective_of(instance, after.gate_of))
    assert after.apron < before.apron or np.array_equal(after.gate_of, before.gate_of)


def test_a_chain_of_swaps_joins_free_periods_at_two_gates():
    turns = [stay("early", "08:00", "09:00"), stay("late", "10:00", "11:00"), stay("long", "08:30", "10:30")]
    instance = Instance(Request.from_dict({"turns": turns, "gates": [{"id": "G"}, {"id": "H"}]}))
    built = repaired(instance.day, np.array([0, -1, 1]))
    assert built.gate_of.tolist() == [0, -1, 1]
    early, long, late = squeezed(instance.day, built, 0, GO_ON).gate_of
    assert (early, late) == (1 - long, 1 - long)


def path_costs(proof, kind):
    """Every path of the kind, with its cost at the prices."""
    day, times, rows, ready = proof.day, proof.day.times, proof.day.rows, ready_at(proof.day, kind)
    allowed = np.flatnonzero(day.cost[kind] < np.inf)
    for path in (path for length in range(len(allowed) + 1) for path in combinations(allowed, length)):
        apart = all(ready[one] <= times.arrival[two] for one, two in pairwise(path))
        if apart and set(allowed[times.pinned[allowed]]) <= set(path):
            gaps = np.append(times.arrival[list(path)], times.horizon) - np.append(0, times.departure[list(path)])
            cost = day.gaps.idle * gaps @ gaps + costs_between(day.gaps._replace(idle=0), gaps[1:-1]).sum()
            for (resource, windows, amounts), turn in product(uses_at(rows, kind), path):
                first, end = rows.rows_from[resource] + rows.windows[windows, turn]
                cost += rows.amounts[amounts, turn] * proof.prices.row[first:end].sum()
            yield path, cost + sum(day.cost[kind, turn] - proof.prices.turn[turn] for turn in path)


@given(SEEDS, st.sampled_from([0, 0.5]))
def test_paths_and_slacks_equal_an_enumeration(seed, share_banned):
    proof = any_proof(instance_of(seed, 8, 3), seed, 1)
    banned = (np.random.default_rng(seed).random(8) < share_banned) & ~proof.day.times.pinned
    day = proof.day._replace(cost=np.where(banned, np.inf, proof.day.cost))
    proof = Bound.of(day, proof.network, proof.prices, 1, GO_ON)
    for kind, cheapest in enumerate(proof.path_costs):
        paths, labels = dict(path_costs(proof, kind)), proof.labels(kind)
        assert cheapest == pytest.approx(min(paths.values()))
        through = [min((paths[path] for path in paths if turn in path), default=np.inf) for turn in labels.turns]
        assert labels.slack + cheapest == pytest.approx(through)


@given(SEEDS, st.sampled_from([0.3, 1.01]))
def test_the_integer_programs_agree_with_brute_force_at_any_prices(seed, share_of_gap):
    instance = instance_of(seed, 5, 3)
    apron, optimum = brute_force(instance.request)
    apron *= instance.request.weights.apron is None
    bound, gate_of = FewestApron(instance.counting_day(), never).solve(100, 1000)
    assert bound == instance.day.priority[gate_of < 0].sum() == apron

    proof, optimum = any_proof(instance, seed, apron), optimum / instance.unit
    assert proof.value <= optimum + 1e-12
    margin = (optimum - proof.value) * share_of_gap + 1e-6
    bound, _ = solve_exactly(proof, arcs_within(proof, margin, 10**6, never), margin, never, 100, 1000)
    assert bound == pytest.approx(min(optimum, proof.value + margin), abs=1e-6)


@given(SEEDS)
def test_a_split_leaves_each_place_of_a_turn_to_just_one_branch(seed):
    day = instance_of(seed, 12, 4).day
    shares = np.random.default_rng(seed).random(day.cost.shape) * (day.cost < np.inf) / len(day.cost)
    for one, other in turn_splits(day, shares, apron_price=1.0):
        sides = [np.vstack((half.cost, half.apron_cost)) for half in (one.narrow(day), other.narrow(day))]
        assert np.array_equal(np.minimum(*sides), np.vstack((day.cost, day.apron_cost)))
        assert np.all(np.maximum(*sides)[:, one.turn] == np.inf)


@settings(max_examples=40)
@given(SEEDS)
def test_a_split_on_a_count_leaves_each_plan_to_one_branch_whose_bound_is_below_it(seed):
    instance = instance_of(seed, 5, 2)
    day, turns = instance.day, np.arange(5)
    plans = [np.array(gates) for gates in product(range(-1, 2), repeat=5)]
    plans = [plan for plan in plans if check_plan(instance.plan(plan), instance.pins).valid]
    shares = np.random.default_rng(seed).random(day.cost.shape) / 2
    for split in count_splits(instance.counts, shares, gap=0):
        members = []
        for half in (branch.narrow(day) for branch in split):
            start = Bound.of(half, full_network(half), floor_prices(half), int(day.priority.sum()), GO_ON)
            *_, last = ColumnGeneration(start, repaired(day, plans[0]), np.array([seed]), GO_ON).steps(1.0, 1e-3)
            amounts = half.rows.amounts[half.rows.uses[half.rows.uses_from[1:] - 1, 2]]
            for number, plan in enumerate(plans):
                if amounts[day.kind[plan], turns] @ (plan >= 0).astype(int) <= half.rows.most[-1]:
                    members.append(number)
                    assert last.bound.value * instance.unit <= objective_of(instance, plan) + 1e-9
        assert sorted(members) == list(range(len(plans)))


@settings(max_examples=60)
@given(SEEDS)
def test_branching_alone_keeps_its_bound_below_the_optimum(seed):
    document = any_day(seed, 30, 5) | {"solver": {"target_gap": 0, "max_generations": 3, "time_limit_seconds": 300}}
    request = Request.from_dict(document)
    best = gateplan.solve(request).metrics
    instance = Instance(request)
    # Poor prices and a poor plan leave a wide gap to branch on.
    start = any_plan(instance, seed)
    proof = any_proof(instance, seed, start.apron)
    state = State(request.solver, start, instance, 0.0, None)
    shares = (instance.day.cost < np.inf) / (len(instance.day.cost) + 1)
    branching = Branching(instance, Auctioneer(proof, GO_ON), lambda: shares, cost_scale(instance.day) or 1.0)
    with suppress(Stopped):
        branching.run(state, np.random.default_rng(seed), patience=2)
    assert (state.cost_bound or 0) * instance.unit <= best.objective * (1 + 1e-12)
