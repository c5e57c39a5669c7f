"""Limits with windows, and facilities, against brute force on small days with tows, lanes and waits."""

import random
from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest

import gateplan
from gateplan import Request
from gateplan.scoring.placements import read_plan
from tests.days import FEATURES, brute_force, mixed_day, plans_to_try, score_of, valid_plans

pytestmark = pytest.mark.slow
EXACT = {"target_gap": 0, "max_generations": 3, "time_limit_seconds": 60}


def small_day(seed, **always):
    rng = random.Random(seed)
    features = {name: rng.random() < 0.4 for name in ("towing", "lanes", "waits", "priorities")} | always
    for turns in range(5, 0, -1):
        document = mixed_day(seed, turns, rng.choice([2, 3, 3]), **features) | {"solver": EXACT}
        if plans_to_try(Request.from_dict(document)) <= 1100:
            break
    return document


@pytest.mark.parametrize("seed", range(30))
def test_limits_with_windows_give_the_best_plan_and_a_true_bound(seed):
    request = Request.from_dict(small_day(seed, windows=True))
    apron, objective = brute_force(request)
    metrics = gateplan.solve(request, threads=1).metrics
    assert (metrics.apron_priority, metrics.objective) == (apron, pytest.approx(objective))
    assert metrics.apron_priority_bound <= apron


def with_facilities(document, rng, overlapping):
    stands = [gate["id"] for gate in document["gates"]]
    rng.shuffle(stands)
    cut = rng.randint(1, len(stands) - 1)
    groups = [stands[:cut], stands[cut:]] + [stands[cut:]] * rng.choice([0, 0, 1])
    if overlapping:
        groups = [rng.sample(stands, rng.randint(1, len(stands))) for _ in range(rng.choice([2, 3]))]
    facilities = [
        {"id": f"F{number}", "kind": "lounge", "gates": {"id": group}, "capacity": rng.choice([1, 1, 1, 2])}
        for number, group in enumerate(groups)
    ]
    if overlapping:
        facilities[0]["turns"] = {"id": ["T0", "T1", rng.choice(document["turns"])["id"]]}
        facilities[1]["closures"] = [{"start": "2026-03-02T00:20", "end": "2026-03-02T00:50"}]
    start = rng.randrange(-40, 10, 5)
    need = {"event": rng.choice(["arrival", "departure"]), "from": start, "to": start + rng.choice([15, 30, 50])}
    return document | {"facilities": facilities, "rules": document["rules"] | {"facilities": {"lounge": need}}}


def fewest_without(plan, request):
    """The least priority among the turns at stands that must do without, by trying every way to share them out."""
    need, visits = request.rules.facilities["lounge"], []
    for turn, places in zip(plan.turns, plan.places, strict=True):
        stand = places[0 if need.event == "arrival" else -1]
        start, end = (getattr(turn, need.event) + timedelta(minutes=minutes) for minutes in (need.start, need.end))
        options = [
            one
            for one in request.facilities
            if stand and stand.id in one.gates["id"] and turn.id in one.turns.get("id", [turn.id])
            if not any(closed.start < end and start < closed.end for closed in one.closures)
        ]
        visits += [(start, end, plan.policies.priority[turn.id], options)] if stand else []

    def fits(given):
        pairs = [(visit, one) for visit, one in zip(visits, given, strict=True) if one]
        return all(
            sum(other is one and start <= visit[0] < end for (start, end, *_), other in pairs) <= one.capacity
            for visit, one in pairs
        )

    ways = filter(fits, product(*([None, *visit[3]] for visit in visits)))
    return min(sum(visit[2] for visit, one in zip(visits, given, strict=True) if not one) for given in ways)


@pytest.mark.parametrize("seed", range(45))
def test_stands_leave_room_for_facilities_and_these_are_shared_out_best(seed):
    overlapping = seed % 3 == 0
    request = Request.from_dict(with_facilities(small_day(seed), random.Random(seed), overlapping))
    plans = [(score_of(plan), plan) for plan in valid_plans(replace(request, facilities=()))]
    apron = min(score[0] for score, _ in plans)
    scores = [(fewest_without(plan, request), score[1]) for score, plan in plans if score[0] == apron]
    fewest, objective = min(scores)

    result = gateplan.solve(request, threads=1)
    metrics, plan = result.metrics, read_plan(request, result.assignments)[0]
    without = sum(plan.policies.priority[one.turn] for one in result.assignments if one.gate and one.facility_reasons)
    assert gateplan.check(request, result.assignments).valid
    assert metrics.apron_priority == apron >= metrics.apron_priority_bound
    assert without == fewest_without(plan, request)
    assert metrics.objective_bound <= objective + 1e-9
    if not (fewest or overlapping):
        assert (without, metrics.objective) == (0, pytest.approx(objective))


@pytest.mark.parametrize("seed", [*range(5), 60])
def test_a_live_day_with_every_feature_gets_a_valid_plan_that_a_re_plan_keeps(seed):
    rng = random.Random(seed)
    features = {name: rng.random() < 0.6 for name in FEATURES} | {"states": True, "towing": True, "transfers": False}
    document = with_facilities(mixed_day(seed, 14, 5, **features), rng, overlapping=seed % 2)
    for turn in document["turns"]:
        field = rng.choice(["previous_facilities"] * 4 + ["pinned_facilities", "actual_facilities"])
        turn[field] = {"lounge": rng.choice(["F0", "F1"])}
    request = Request.from_dict(document | {"solver": {"target_gap": 0.05, "max_generations": 0}})
    result = gateplan.solve(request, threads=1)
    assert gateplan.check(request, result.assignments).valid
    again = gateplan.solve(gateplan.replan(request, result.assignments), threads=1)
    if not again.moves and [one.departure for one in again.assignments] == [
        one.departure for one in result.assignments
    ]:
        assert not again.facility_moves or again.metrics.without_facility < result.metrics.without_facility
