"""Large schedules, solved by days and by groups of gates."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.solver.days import week
from gateplan import Request
from gateplan.search.instance import subproblems
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.subproblems import subproblems_of
from gateplan.search.stages import relax
from tests.days import brute_force, gates_in, solve, turn
from tests.solver.search.test_properties import SEEDS, any_day, tiny_day


@pytest.fixture
def cut(monkeypatch):
    return lambda **tuning: monkeypatch.setattr(subproblems, "TUNING", replace(subproblems.TUNING, **tuning))


def turns_by_subproblem(document):
    instance = Instance(Request.from_dict(document))
    stays = instance.stays
    return sorted(
        sorted(stays.turns[n].id for n in stays.turn[subproblem.stays]) for subproblem in subproblems_of(instance.day)
    )


def two_terminals(**more):
    times = {"A": ("08:00", "09:00"), "B": ("08:30", "10:00"), "C": ("15:00", "16:00"), "D": ("15:10", "17:00")}
    turns = [turn(airline + name, *period, airline=airline) for airline in "XY" for name, period in times.items()]
    gates = [{"id": f"{airline}{n}", "accepts": {"airline": [airline]}} for airline in "XY" for n in (1, 2)]
    return {"turns": turns, "gates": gates, **more}


def test_a_schedule_falls_apart_between_gates_that_share_no_turn_and_where_the_apron_is_empty(cut):
    cut(least_turns=2)
    assert turns_by_subproblem(two_terminals()) == [["XA", "XB"], ["XC", "XD"], ["YA", "YB"], ["YC", "YD"]]


def test_a_rule_between_two_gates_keeps_their_groups_together(cut):
    cut(least_turns=2)
    document = two_terminals(rules={"conflicts": [{"gates": ["X1", "Y1"]}]})
    assert turns_by_subproblem(document) == [["XA", "XB", "YA", "YB"], ["XC", "XD", "YC", "YD"]]


def test_no_subproblem_is_too_small_to_pay(cut):
    cut(least_turns=3)
    assert turns_by_subproblem(two_terminals()) == [["XA", "XB", "XC", "XD"], ["YA", "YB", "YC", "YD"]]
    cut(least_turns=5)
    assert turns_by_subproblem(two_terminals()) == []


@pytest.mark.slow
@given(SEEDS)
def test_a_subproblem_has_the_costs_and_times_of_its_stays_in_the_whole(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            subproblems, "TUNING", replace(subproblems.TUNING, least_turns=4, most_on_ground=np.inf, largest_share=1)
        )
        whole = Instance(Request.from_dict(any_day(seed, 20, 5))).relaxation.day
        found = subproblems_of(whole)
    taken = np.bincount(
        np.concatenate([subproblem.stays for subproblem in found] or [[]]).astype(int), minlength=len(whole.priority)
    )
    assert np.all(taken <= 1) and (not found or np.all(taken[np.any(whole.cost < np.inf, axis=0)] == 1))
    for own, stays, parts, gates in found:
        assert np.array_equal(own.cost[own.kind], whole.cost[np.ix_(whole.kind[gates], stays)])
        assert np.array_equal(parts[own.parts.span - [0, 1]], whole.parts.span[stays] - [0, 1])
        assert (
            np.ptp([whole.times.arrival[stays] - own.times.arrival, whole.times.departure[stays] - own.times.departure])
            == 0
        )
        assert own.times.arrival.min() >= 0 and own.times.departure.max() <= own.times.horizon


@pytest.mark.slow
@settings(max_examples=40)
@given(SEEDS, st.integers(3, 6), st.integers(2, 3))
def test_however_a_day_is_cut_the_solver_agrees_with_brute_force(seed, turns, gates):
    document = tiny_day(seed, turns, gates)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            subproblems, "TUNING", replace(subproblems.TUNING, least_turns=1, most_on_ground=np.inf, largest_share=1)
        )
        metrics = solve(document, target_gap=0, max_generations=3, time_limit_seconds=300).metrics
    request = Request.from_dict(document)
    count, objective = brute_force(request)
    assert metrics.apron_priority == count or request.weights.apron is not None
    assert metrics.objective == pytest.approx(objective)
    assert metrics.objective_bound <= objective + 1e-9


@pytest.mark.slow
def test_the_subproblems_alone_prove_a_crowded_week_on_any_number_of_threads(cut, monkeypatch):
    cut(least_turns=100)
    monkeypatch.setattr(relax, "_as_a_whole", lambda *_, **__: pytest.fail("The subproblems left too wide a gap."))
    one, two = (
        solve(week(1400, 22), threads, target_gap=0.02, max_generations=1, time_limit_seconds=300) for threads in (1, 2)
    )
    assert one.metrics.apron == one.metrics.apron_bound > 0 and one.metrics.gap <= 0.02
    assert gates_in(one) == gates_in(two)


def test_a_day_that_is_nearly_all_one_subproblem_is_left_whole(cut):
    cut(least_turns=2)
    document = two_terminals()
    document["turns"] += [turn(f"XE{number}", "15:20", "16:00", airline="X") for number in range(10)]
    assert turns_by_subproblem(document) == []
