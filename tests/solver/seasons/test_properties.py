"""Random seasons, against the checker, against one search of the whole, and against brute force."""

from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement

import pytest

import gateplan
from gateplan.model import Size
from gateplan.model.request import Gate
from tests.days import EVERYTHING, brute_force, mixed_day
from tests.solver.seasons.seasons import crowded, planned, stretched

FEATURES = EVERYTHING | {
    "max_moves": False,
    "apron_weight": False,
    "windows": True,
    "towing": True,
    "lanes": True,
    "transfers": True,
}


def can_be_placed(request, gates, turns, placed=()):
    if not turns:
        return True
    turn, buffer = turns[0], request.rules.buffer
    for gate in gates:
        suits = gate.size >= turn.size and turn.airline in gate.accepts.get("airline", [turn.airline])
        is_open = not any(one.start < turn.departure and turn.arrival < one.end for one in gate.closures)
        is_free = all(other.departure + buffer <= turn.arrival for other, its_gate in placed if its_gate is gate)
        if suits and is_open and is_free and can_be_placed(request, gates, turns[1:], (*placed, (turn, gate))):
            return True
    return False


def fewest_stands(request):
    turns = sorted(request.turns, key=lambda turn: turn.arrival)
    for number in range(len(turns) + 1):
        for sizes in sorted(combinations_with_replacement((Size.E, Size.D, Size.C), number)):
            if can_be_placed(request, [*request.gates, *(Gate("extra", size) for size in sizes)], turns):
                return dict(Counter(size.name for size in sizes))
    raise AssertionError


@pytest.mark.parametrize("seed", range(25))
def test_the_extra_stands_are_those_of_brute_force(seed):
    request = crowded(seed)
    season = planned(request)
    assert season.extra_stands == fewest_stands(request)
    assert season.extra_stands_proof.is_proven
    assert season.extra_stands_proof.at_least == sum(season.extra_stands.values())


@pytest.mark.parametrize("seed", range(6, 26))
def test_the_plan_is_valid_and_has_no_more_on_the_apron_than_one_search_of_the_whole(seed):
    request = stretched(seed, turns=12, gates=4, **FEATURES)
    season = planned(request)
    report = gateplan.check(request, season.assignments)
    assert report.valid, report.violations
    assert all(len(one.facilities) == len(request.needs) for one in season.assignments)
    whole = gateplan.solve(replace(request, solver=replace(request.solver, target_gap=1)), threads=1).metrics
    assert whole.apron_priority == whole.apron_priority_bound
    assert season.metrics.apron_priority == season.metrics.apron_priority_bound == whole.apron_priority
    assert season.metrics.apron_bound <= whole.apron


@pytest.mark.parametrize("seed", range(12))
def test_the_search_and_its_bound_price_usual_gates_as_the_checker_does(seed):
    document = mixed_day(seed, turns=4 - seed % 2, gates=3, towing=bool(seed % 2))
    for number, turn in enumerate(document["turns"]):
        turn["usual_gates"] = [["G0"], ["G1", "G2"], ["G2", "G0"], []][(number + seed) % 4]
    document["weights"]["consistency"] = 3
    request = gateplan.Request.from_dict(document | {"solver": {"target_gap": 0, "max_generations": 3}})
    metrics = gateplan.solve(request, threads=1).metrics
    apron, objective = brute_force(request)
    assert (metrics.apron, metrics.objective) == (apron, pytest.approx(objective))
    assert metrics.objective_bound <= objective + 1e-9
