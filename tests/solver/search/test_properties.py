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
from gateplan.search.bounds.rows import gates_near
from gateplan.search.bounds.walks import with_walks
from gateplan.search.branch_and_bound.arc_program import Limits, arcs_within, solve_exactly
from gateplan.search.branch_and_bound.branching import Branching
from gateplan.search.branch_and_bound.splits import count_splits, place_splits, use_splits
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.auction import Auctioneer
from gateplan.search.heuristics.local_search import new_moves, squeezed
from gateplan.search.heuristics.options import allowed_options
from gateplan.search.instance.gaps import costs_between, ready_at
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.side_constraints import uses_at
from gateplan.search.kernels import annealing, improving
from gateplan.search.kernels.arrays import UNUSED
from gateplan.search.kernels.trials import all_options, new_trial
from gateplan.search.state import State, Stopped
from gateplan.search.threads import Threads
from tests.days import FEATURES, brute_force, mixed_day, plans_to_try, solve
from tests.days import turn as stay

SEEDS = st.integers(0, 10**9)
GO_ON = np.zeros(1, np.int64)


def never():
    return False


def any_day(seed, turns, gates, wild_weights=False, without=()):
    """A third of the days have only the basic rules, a third every feature, and a third some."""
    rng = random.Random(seed)
    features = {name: rng.random() < seed % 3 / 2 and name not in without for name in FEATURES}
    return mixed_day(seed, turns, gates, wild_weights, **features)


def count_of(request, metrics):
    """What comes before the objective."""
    return metrics.apron_priority if request.weights.apron is None else 0


def tiny_day(seed, turns, gates, wild_weights=False):
    """Brute force has dozens of ways to try for a turn that can be towed, so such days have fewer turns."""
    while True:
        document = any_day(seed, turns, gates, wild_weights)
        if plans_to_try(Request.from_dict(document)) <= 4096:
            return document
        turns -= 1


def instance_of(seed, turns, gates, without=()):
    request = Request.from_dict(any_day(seed, turns, gates, without=without))
    return Instance(request)


def any_plan(instance, seed):
    rng, day = np.random.default_rng(seed), instance.day
    wanted = np.where(rng.random(len(day.priority)) < 0.7, rng.integers(0, len(day.kind), len(day.priority)), UNUSED)
    return Candidate.of(day, repaired(day, wanted))


def scores_as_the_checker(instance, plan):
    """Two stays of a turn in a row at one gate are one stay to the checker, which costs no more."""
    scored = instance.plan(plan.gate_of)
    report, cost = check_plan(scored, instance.pins), plan.cost * instance.unit
    assert report.valid, report.violations
    assert plan.apron == count_of(instance.request, report.metrics)
    if np.count_nonzero(plan.gate_of != UNUSED) == len(instance.request.turns) + (report.metrics.tows or 0):
        return cost == pytest.approx(report.metrics.objective)
    return cost > report.metrics.objective - 1e-12


def objective_of(instance, gate_of):
    return check_plan(instance.plan(gate_of), instance.pins).metrics.objective


def anneal_once(instance, built, seed, temperature=0.05):
    day, moves = instance.day, new_moves(instance.day)
    trial = new_trial(len(moves.lifted) + moves.most_mirrored)
    sweep = annealing.Sweep(temperature, 40, 2, 0.3, 0.3, 0.3)
    annealing.anneal(day, built, moves, trial, allowed_options(day), sweep, np.array([seed]), GO_ON)


def any_proof(instance, seed, apron_room, relaxation=None):
    day = (relaxation or instance.relaxation).day
    rng, floor = np.random.default_rng(seed), floor_prices(day)
    prices = floor._replace(part=floor.part + rng.random(len(floor.part)), row=rng.random(floor.row.shape) / 4)
    return Bound.of(day, full_network(day), prices, apron_room, GO_ON)


def is_relaxed_exactly(instance):
    """Prices do not hold the movements that overlap one of their own turn."""
    request = instance.request
    may_meet_itself = request.rules.towing and any(gate.way_in | gate.way_out for gate in request.gates)
    return not may_meet_itself


@pytest.mark.slow
@settings(max_examples=400)
@given(SEEDS, st.integers(1, 6), st.integers(1, 3), st.booleans())
def test_tiny_days_are_solved_and_their_bounds_are_true(seed, turns, gates, wild_weights):
    document = tiny_day(seed, turns, gates, wild_weights)
    apron, optimum = brute_force(Request.from_dict(document))
    metrics = solve(document, target_gap=0, max_generations=3, time_limit_seconds=300).metrics
    is_exact = is_relaxed_exactly(Instance(Request.from_dict(document)))
    if document["weights"].get("apron") is None:
        assert metrics.apron_priority == apron >= metrics.apron_priority_bound
        assert metrics.apron_priority_bound == apron or not is_exact
    assert metrics.apron_bound <= metrics.apron if seed % 3 else metrics.apron == metrics.apron_bound == apron
    assert metrics.objective == pytest.approx(optimum, rel=2e-8, abs=0)
    assert metrics.objective_bound <= optimum * (1 + 1e-12)
    assert wild_weights or metrics.gap <= 2e-8 or not is_exact


@pytest.mark.slow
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


@pytest.mark.slow
@given(SEEDS)
def test_the_kernels_score_as_the_checker_does_and_moves_gain_what_they_promise(seed):
    instance = instance_of(seed, 40, 7)
    day, built = instance.day, repaired(instance.day, any_plan(instance, seed).gate_of)
    before = Candidate.of(day, built)
    for options in [(all_options(day), allowed_options(day)), (all_options(day),) * 2] * 2:
        tried = np.zeros(7, bool), np.zeros(40, bool)
        gain = improving.improve(day, built, new_moves(day, 1e-12), new_trial(2), options, tried, GO_ON)
        after = Candidate.of(day, built)
        assert scores_as_the_checker(instance, after)
        assert (
            after.apron < before.apron if gain == np.inf else before.cost - after.cost == pytest.approx(gain, abs=1e-9)
        )
        before = after


@pytest.mark.slow
@given(SEEDS)
def test_annealing_keeps_a_plan_valid_and_when_cold_never_loses(seed):
    instance = instance_of(seed, 40, 7)
    day, built = instance.day, repaired(instance.day, any_plan(instance, seed).gate_of)
    before = Candidate.of(day, built)
    anneal_once(instance, built, seed)
    after = Candidate.of(day, built)
    assert scores_as_the_checker(instance, after)
    assert after.apron <= before.apron
    anneal_once(instance, built, seed, temperature=0.0)
    assert Candidate.of(day, built) <= Candidate(after.apron, after.cost + 1e-9, after.gate_of)


@pytest.mark.slow
@given(SEEDS)
def test_chains_of_swaps_keep_a_plan_valid_and_change_it_only_to_bring_a_turn_in(seed):
    instance = instance_of(seed, 40, 7)
    day, before = instance.day, Candidate.of(instance.day, repaired(instance.day, any_plan(instance, seed).gate_of))
    after = Candidate.of(day, squeezed(day, repaired(day, before.gate_of), 0, GO_ON))
    assert scores_as_the_checker(instance, after)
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
            yield path, cost + sum(day.cost[kind, turn] - proof.earnings[turn] for turn in path)


@given(SEEDS, st.sampled_from([0, 0.5]))
def test_paths_and_slacks_equal_an_enumeration(seed, share_banned):
    proof = any_proof(instance_of(seed, 8, 3), seed, 1)
    order = np.random.default_rng(seed).permutation(len(proof.day.priority))
    banned = (order >= 8 * (1 - share_banned)) & ~proof.day.times.pinned
    day = proof.day._replace(cost=np.where(banned, np.inf, proof.day.cost))
    proof = Bound.of(day, proof.network, proof.prices, 1, GO_ON)
    for kind, cheapest in enumerate(proof.path_costs):
        paths, labels = dict(path_costs(proof, kind)), proof.labels(kind)
        assert cheapest == pytest.approx(min(paths.values()))
        through = [min((paths[path] for path in paths if turn in path), default=np.inf) for turn in labels.stays]
        assert labels.slack + cheapest == pytest.approx(through)


@pytest.mark.slow
@given(SEEDS)
def test_keeping_near_a_plan_costs_no_turn_its_gate(seed):
    instance = instance_of(seed, 14, 4)
    day, model = instance.counting_day(), FewestApron(instance.counting_day(), never)
    least, _ = model.solve(100, 1000)
    bound, gate_of = model.solve(100, 1000, near=any_plan(instance, seed).gate_of)
    assert bound == least
    assert Candidate.of(day, repaired(day, gate_of)).apron == least or not is_relaxed_exactly(instance)


@given(SEEDS)
def test_stays_that_keep_their_kinds_keep_their_gates(seed):
    instance = instance_of(seed, 14, 4)
    day, gate_of = instance.counting_day(), any_plan(instance, seed).gate_of
    kind_of = np.where(gate_of >= 0, day.kind[gate_of.clip(0)], UNUSED)
    assert np.array_equal(gates_near(day, kind_of, gate_of), np.where(gate_of >= 0, gate_of, UNUSED))


@pytest.mark.slow
@given(SEEDS, st.sampled_from([0.3, 1.01]))
def test_the_integer_programs_agree_with_brute_force_at_any_prices(seed, share_of_gap):
    instance = Instance(Request.from_dict(tiny_day(seed, 5, 3)))
    apron, optimum = brute_force(instance.request)
    apron *= instance.request.weights.apron is None
    bound, gate_of = FewestApron(instance.counting_day(), never).solve(100, 1000)
    assert bound == apron or (bound < apron and not is_relaxed_exactly(instance))
    left_out = instance.day.priority[~np.isin(instance.stays.turn, instance.stays.turn[gate_of >= 0])].sum()
    assert bound == left_out or not is_relaxed_exactly(instance)

    relaxation = with_walks(instance.relaxation, apron, GO_ON, 100, 100)
    proof, optimum = any_proof(instance, seed, apron, relaxation), optimum / instance.unit
    assert proof.value <= optimum + 1e-12
    margin = (optimum - proof.value) * share_of_gap + 1e-6
    arcs = arcs_within(proof, margin, 10**6, never)
    bound, _ = solve_exactly(proof, relaxation.walks, arcs, margin, Limits(never, 100, 1000, 10**6))
    assert bound <= optimum + 1e-6
    assert bound == pytest.approx(min(optimum, proof.value + margin), abs=1e-6) or not is_relaxed_exactly(instance)


@given(SEEDS)
def test_a_split_leaves_each_place_of_a_turn_to_just_one_branch(seed):
    day = instance_of(seed, 12, 4).relaxation.day
    costs = np.vstack((day.cost, day.apron_cost))
    shares = np.random.default_rng(seed).random(costs.shape) * (costs < np.inf) / len(costs)
    for one, other in place_splits(day, shares, apron_price=1.0) + use_splits(day, shares):
        sides = [np.vstack((half.cost, half.apron_cost)) for half in (one.narrow(day), other.narrow(day))]
        assert np.array_equal(np.minimum(*sides), costs)
        assert np.all(np.maximum(*sides)[:, one.stays] == np.inf)
        [(first, end)] = day.parts.span[one.stays]  # No plan has a choice that each branch bans.
        assert all(first < its_end and its_first < end for its_first, its_end in day.parts.span[other.stays])


@pytest.mark.slow
@settings(max_examples=40)
@given(SEEDS)
def test_a_split_on_a_count_leaves_each_plan_to_one_branch_whose_bound_is_below_it(seed):
    instance = instance_of(seed, 5, 2, without=("towing", "lanes", "transfers", "waits"))
    day, turns = instance.relaxation.day, np.arange(5)
    gate_count = len(instance.request.gates)  # An aircraft on an unknown stand adds a gate.
    plans = [np.array(gates) for gates in product(range(-1, gate_count), repeat=5)]
    plans = [plan for plan in plans if check_plan(instance.plan(plan), instance.pins).valid]
    shares = np.random.default_rng(seed).random(day.cost.shape) / 2
    for split in count_splits(instance.counts, shares, gap=0):
        members = []
        for half in (branch.narrow(day) for branch in split):
            start = Bound.of(half, full_network(half), floor_prices(half), int(day.priority.sum()), GO_ON)
            *_, last = ColumnGeneration(start, plans[0], np.array([seed]), GO_ON).steps(1.0, 1e-3)
            amounts = half.rows.amounts[half.rows.uses[half.rows.uses_from[1:] - 1, 2]]
            for number, plan in enumerate(plans):
                if amounts[day.kind[plan], turns] @ (plan >= 0).astype(int) <= half.rows.most[-1]:
                    members.append(number)
                    assert last.bound.value * instance.unit <= objective_of(instance, plan) + 1e-9
        assert sorted(members) == list(range(len(plans)))


@pytest.mark.slow
@settings(max_examples=30)
@given(SEEDS)
def test_branching_alone_keeps_its_bound_below_the_optimum(seed):
    document = any_day(seed, 30, 5) | {"solver": {"target_gap": 0, "max_generations": 3, "time_limit_seconds": 300}}
    request = Request.from_dict(document)
    best = gateplan.solve(request).metrics
    instance = Instance(request)
    # Poor prices and a poor plan leave a wide gap to branch on.
    start = any_plan(instance, seed)
    proof = any_proof(instance, seed, start.apron)
    state = State(request.solver, start, instance, 0.0, Threads(1))
    shares = (np.vstack((proof.day.cost, proof.day.apron_cost)) < np.inf) / (len(proof.day.cost) + 1)
    branching = Branching(instance, Auctioneer(proof, GO_ON), lambda: shares, cost_scale(instance.day) or 1.0)
    with suppress(Stopped):
        branching.run(state, np.random.default_rng(seed), patience=2)
    assert (state.cost_bound or 0) * instance.unit <= best.objective * (1 + 1e-12)
