"""Split stands: the count of merged stands, pricing a stand as a whole, and the auction among stands."""

from itertools import combinations, islice, pairwise, product

import numpy as np
import pytest
from hypothesis import assume, given, settings

from benchmarks.solver import days
from gateplan import InvalidInput, Request
from gateplan.search.bounds.apron_count import FewestApron
from gateplan.search.bounds.column_generation import ColumnGeneration, cost_scale
from gateplan.search.bounds.stands import StandRelaxation
from gateplan.search.bounds.whole_turns import whole_turn_row
from gateplan.search.candidate import repaired
from gateplan.search.instance.gaps import costs_between
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.side_constraints import joined
from gateplan.search.instance.split_stands import ready_in_stand, split_stands
from gateplan.search.instance.stand_clock import clock_of
from gateplan.search.instance.symmetry import merged
from gateplan.search.kernels.stands import cheapest_day, new_table
from gateplan.search.stages import evolve
from gateplan.search.stages.branch_and_bound import BranchAndBound
from tests.days import brute_force, solve, turn
from tests.solver.search.test_properties import GO_ON, SEEDS, any_day, any_plan, any_proof, count_of, never, tiny_day


def pier(stands):
    gates = [{"id": f"{n}{side}", "size": "C" if side else "E"} for n in range(stands) for side in ("", "L", "R")]
    conflicts = [{"gates": [f"{n}", f"{n}{side}"]} for n in range(stands) for side in "LR"]
    return {"gates": gates, "rules": {"conflicts": conflicts}}


def test_like_split_stands_merge_into_a_whole_and_a_half():
    turns = [turn(f"T{number}", "08:00", "09:00", size=size) for number, size in enumerate("EEECCC")]
    day = merged(Instance(Request.from_dict(pier(4) | {"turns": turns})).counting_day(), most_kinds=2)
    assert sorted(day.copies) == [4, 8]
    assert FewestApron(day, never).solve(100, 100)[0] == 1


def test_stands_for_other_airlines_merge_loosely():
    turns = [turn(f"T{n}", "08:00", "09:00", size=size, airline="XY"[n % 2]) for n, size in enumerate("EEECCC")]
    document = pier(4) | {"turns": turns}
    for gate in document["gates"][:6]:
        gate["accepts"] = {"airline": ["X" if gate["id"] < "1" else "Y"]}
    day = Instance(Request.from_dict(document)).counting_day()
    assert merged(day, most_kinds=2) is None
    assert FewestApron(merged(day, most_kinds=2, loosely=True), never).solve(100, 100)[0] == 1


@pytest.mark.slow
@settings(max_examples=25)
@given(SEEDS)
def test_merged_stands_bound_the_count(seed):
    rng = np.random.default_rng(seed)
    times = rng.integers(8, 10, 4), rng.integers(10, 12, 4)
    turns = [
        turn(f"T{n}", f"{start:02}:00", f"{end}:00", size=str(rng.choice(["C", "E"])))
        for n, (start, end) in enumerate(zip(*times, strict=True))
    ]
    request = Request.from_dict(pier(2) | {"turns": turns})
    model, (apron, _) = FewestApron(merged(Instance(request).counting_day(), most_kinds=2), never), brute_force(request)
    assert [model.solve(100, 100, reached)[0] for reached in (None, apron, apron + 1)] == [apron] * 3


def cheapest_by_trying_all(day, ready, costs):
    """Over the stays that have a cost at some gate."""
    arrival, departure = np.append(day.times.arrival, day.times.horizon), np.append(day.times.departure, 0)
    offered = np.flatnonzero((costs < np.inf).any(axis=0))
    clashes = [(one, other) for one, other in combinations(offered, 2) if arrival[other] < ready[one]]

    def cost_at(gate, stays):
        gaps = np.array([arrival[after] - departure[before] for before, after in pairwise([-1, *stays, -1])])
        risk = costs_between(day.gaps._replace(idle=0.0), gaps[1:-1]).sum()
        return costs[gate, stays].sum() + day.gaps.idle * np.square(gaps).sum() + risk

    plans = (dict(zip(offered, gates, strict=True)) for gates in product([0, 1, 2, None], repeat=len(offered)))
    return min(
        sum(cost_at(gate, [stay for stay in offered if gates[stay] == gate]) for gate in range(3))
        for gates in plans
        if all(None in (pair := {gates[one], gates[other]}) or pair == {1, 2} for one, other in clashes)
    )


@pytest.mark.slow
@settings(max_examples=15)
@given(SEEDS)
@pytest.mark.parametrize("preset", ["classic", "operations"])
@pytest.mark.parametrize("turns", [5, 60])
def test_a_stands_cheapest_day_is_exact_with_few_arrivals_and_no_dearer_with_many(turns, preset, seed):
    """With more arrivals than points, the grid has to move."""
    rng = np.random.default_rng(seed)
    times = (
        [f"{minute // 60:02}:{minute % 60:02}" for minute in (start, start + rng.integers(30, 150))]
        for start in rng.integers(0, 600, turns)
    )
    document = pier(1) | {"preset": preset, "turns": [turn(f"T{n}", *stay, size="C") for n, stay in enumerate(times)]}
    instance = Instance(Request.from_dict(document))
    day, ready, shares = instance.day, ready_in_stand(instance.stays, instance.day), np.zeros((3, turns))
    is_offered = (rng.random((3, turns)) < 0.8) & (rng.permutation(turns) < 5)
    costs = np.where(is_offered, rng.normal(-0.2, 0.2, (3, turns)), np.inf)
    clock, least = clock_of(day, ready), cheapest_by_trying_all(day, ready, costs)
    value = cheapest_day(clock, costs, new_table(clock, 256), shares)
    assert least - (1e-4 if turns == 5 else 0.1) <= value <= least + 1e-4
    # The shares are the slope of that value in the stays' costs, and the value is concave in them.
    change = rng.normal(0, 0.05, (3, turns))
    changed = cheapest_day(clock, costs + change, new_table(clock, 256), np.zeros((3, turns)))
    assert changed <= value + np.sum(shares * change) + 1e-4


def with_stands(document):
    """Each three gates become a stand, beside the day's own conflicts."""
    names = [gate["id"] for gate in document["gates"]]
    halves = [{"gates": [names[number - number % 3], name]} for number, name in enumerate(names) if number % 3]
    document["rules"]["conflicts"] = halves + document["rules"]["conflicts"][:1]
    try:
        return Request.from_dict(document)
    except InvalidInput:  # Two pins are now in conflict.
        assume(False)


def priced_by_stands(instance, seed, count):
    day, stands = instance.relaxation.day, split_stands(instance.stays, instance.day)
    assume(stands)
    if row := whole_turn_row(day, np.zeros(len(day.copies), bool), count, never, 100):
        day = day._replace(rows=joined(day.rows, row))
    start = any_proof(instance, seed, count, instance.relaxation._replace(day=day))
    plan, scale = instance.relaxation.lifted(any_plan(instance, seed).gate_of), cost_scale(day) or 1.0
    *_, last = ColumnGeneration(start, plan, np.ones(1, np.int64), GO_ON).steps(10 * scale, 1e-4)
    assume(last.bound.value > 0)
    clock = clock_of(day, ready_in_stand(instance.stays, instance.day)[instance.relaxation.origin])
    relaxation = StandRelaxation(last.bound, stands, clock, count, GO_ON)
    list(islice(relaxation.steps(last.bound.value / len(plan)), 6))
    return relaxation


def bound_by_stands(instance, seed, count):
    return priced_by_stands(instance, seed, count).bound * instance.unit


@pytest.mark.slow
@settings(max_examples=120)
@given(SEEDS)
def test_the_bound_by_stands_is_true_on_tiny_days_with_every_rule(seed):
    request = with_stands(tiny_day(seed, 5, 2 + seed // 3 % 3, wild_weights=seed % 4 == 0))
    count, optimum = brute_force(request)
    assert bound_by_stands(Instance(request), seed, count * (request.weights.apron is None)) <= optimum * (1 + 1e-9)


@pytest.mark.slow
@settings(max_examples=12)
@given(SEEDS)
def test_the_bound_by_stands_is_below_a_good_plan_on_larger_days(seed):
    request = with_stands(any_day(seed, 30, 7))
    metrics = solve(request.to_dict(), target_gap=0.003, max_generations=0, time_limit_seconds=300).metrics
    bound = bound_by_stands(Instance(request), seed, count_of(request, metrics))
    assert bound <= metrics.objective * (1 + 1e-9)


@pytest.mark.slow
def test_under_operations_a_pier_is_proven_closely_and_its_stands_bid_for_the_plan(monkeypatch):
    """The gates' own relaxation hides a quarter of the cost here."""
    sold, sell = [], evolve.sold_to_stands
    monkeypatch.setattr(evolve, "sold_to_stands", lambda *arguments: sold.append(sell(*arguments)) or sold[-1])
    monkeypatch.setattr(BranchAndBound, "grow", lambda *_: None)  # It would take minutes over so wide a gap.
    document = days.pier(60, 4, seed=1) | {"preset": "operations"}
    metrics = solve(document, max_generations=6, time_limit_seconds=300).metrics
    assert metrics.gap < 0.1
    day = Instance(Request.from_dict(document)).day
    assert any(np.array_equal(repaired(day, gate_of).gate_of, gate_of) for gate_of in sold)
