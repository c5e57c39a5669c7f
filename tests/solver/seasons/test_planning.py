from dataclasses import replace
from datetime import date

import pytest

import gateplan
from gateplan import InvalidInput, Request
from gateplan.formats import Source
from gateplan.seasons import Cancelled, Scenario, Works, plan_season, read_scenarios
from gateplan.seasons import tasks as season_tasks
from tests.solver.seasons.seasons import HEADER, moment, planned, request_of

DAILY = (
    HEADER
    + "XA1,2026-03-02,2026-03-29,1234567,08:00,09:00,320,100\nXA3,2026-03-02,2026-03-29,1234567,08:30,10:00,320,300\n"
)


@pytest.fixture(scope="module")
def fortnight():
    return planned(request_of())


def gates_of(season, flight):
    return [one.gate for one in season.assignments if one.turn.startswith(flight)]


def test_the_figures_of_a_fortnight(fortnight):
    metrics = fortnight.metrics
    assert (metrics.turns, metrics.apron, metrics.apron_bound, metrics.gates_per_series) == (51, 2, 2, 1)
    assert (metrics.objective_bound, metrics.gap) == (None, None)
    assert [(day.date, day.turns, day.apron) for day in fortnight.days if day.apron] == [
        ("2026-03-04", 5, 1),
        ("2026-03-11", 4, 1),
    ]
    assert fortnight.peak_demand == {"A": 4, "B": 4, "C": 4, "D": 2, "E": 2}
    assert fortnight.busiest_day.date == "2026-03-04"
    assert [(one.name, max(one.demand), one.stands[0]) for one in fortnight.busiest_day.by_size] == [
        ("C", 4, 4),
        ("E", 2, 1),
    ]
    assert {one.name: (one.passengers, one.contact_passengers) for one in fortnight.airlines} == {
        "XA": (7000, 7000),
        "XB": (800, 0),
        "XC": (7000, 7000),
    }
    assert [one.reason.code for one in fortnight.assignments if not one.gate] == ["gates_occupied"] * 2


def test_the_extra_stands_come_with_the_days_that_prove_them(fortnight):
    assert fortnight.extra_stands == {"E": 1}
    shortages = fortnight.extra_stands_proof.shortages
    assert [one.stands for one in shortages] == [{}, {"C": 1}]
    assert all(one.first_day <= "2026-03-04" <= one.last_day for one in shortages)


def test_extra_stands_that_are_not_proven_come_with_the_bound_that_was_reached():
    def without_bounds(tasks):
        return [season_tasks.run_task(task) | {"apron_bound": 0, "apron_priority_bound": 0} for task in tasks]

    season = plan_season(request_of(), run_tasks=without_bounds)
    assert season.extra_stands == {"E": 1}
    assert (season.extra_stands_proof.is_proven, season.extra_stands_proof.at_least) == (False, 0)
    assert (season.metrics.apron, season.metrics.apron_bound) == (2, 0)


def test_no_policy_holds_at_an_extra_stand():
    only_there = {"effect": "require", "turns": {"airline": ["XA"]}, "gates": {"id": ["A1"]}}
    season = planned(request_of(DAILY, rules={"rules": {"policies": [only_there]}}))
    assert (season.metrics.apron, season.extra_stands) == (28, {"C": 1})


def test_days_that_are_alike_are_not_planned_twice():
    tasks = []
    season = planned(request_of(DAILY), tasks=tasks)
    assert tasks == ["plan"]
    assert (gates_of(season, "XA1"), gates_of(season, "XA3")) == (["A2"] * 28, ["A1"] * 28)


def test_days_stay_alike_across_a_change_of_the_clocks():
    tasks = []
    planned(request_of(DAILY.replace("03-29", "04-05"), timezone="Europe/Lisbon"), tasks=tasks)
    assert tasks == ["plan"]


def test_a_day_with_a_closure_is_not_like_the_others():
    request = request_of(DAILY, preset="classic")
    closure = {"id": "A1", "closures": [{"start": "2026-03-02T00:00", "end": "2026-03-03T00:00"}]}
    season = planned(gateplan.replan(request, [], {"gates": [closure]}))
    assert gates_of(season, "XA3") == ["A2"] + ["A1"] * 27


@pytest.mark.parametrize(
    "when",
    [{"weekdays": ["mon"], "from": "00:00", "to": "23:59"}, {"from": "2026-03-02T00:00", "to": "2026-03-03T00:00"}],
)
def test_a_day_that_only_a_dated_rule_names_is_not_like_the_others(when):
    works = {"effect": "avoid", "points": 50, "turns": {"id": ["XA3*"], "on_ground": when}, "gates": {"id": ["A1"]}}
    season = planned(
        request_of(DAILY.replace("03-29", "03-08"), rules={"preset": "classic", "rules": {"policies": [works]}})
    )
    assert gates_of(season, "XA3") == ["A2"] + ["A1"] * 6


def test_a_day_on_which_a_belt_is_closed_is_not_like_the_others():
    belt = {"id": "1", "kind": "belt", "closures": [{"start": "2026-03-02T00:00", "end": "2026-03-03T00:00"}]}
    season = planned(Request.from_dict(request_of(DAILY).to_dict() | {"facilities": [belt]}))
    assert [one.facilities["belt"] for one in season.assignments[:28]] == [None] + ["1"] * 27
    assert season.assignments[0].facility_reasons["belt"].code == "facilities_occupied"
    assert season.metrics.without_facility == 2


def test_a_series_gives_up_its_gate_rather_than_leave_a_turn_on_the_apron():
    series = DAILY + "XB5,2026-03-11,2026-03-11,1234567,08:00,09:00,789,1\n"
    stands = "Stand,Size,Distance\nA1,E,100\nA2,C,200\nA3,C,900\n"
    season = planned(request_of(series, stands, rules={"weights": {"consistency": 1e6}}))
    assert (season.metrics.apron, gates_of(season, "XB5")) == (0, ["A1"])


def test_a_rare_flight_does_not_send_a_daily_one_to_a_remote_stand_for_the_whole_season():
    rare = "XB5,2026-03-25,2026-03-25,1234567,08:00,09:00,320,400\n"
    season = planned(request_of(DAILY + rare, "Stand,Distance,Remote\nA1,100,no\nA2,200,no\nR1,900,yes\n"))
    assert {one.series: one.gate for one in season.series} == {"XA1": "A2", "XA3": "A1", "XB5": "R1"}


def test_a_night_stop_is_moved_for_a_turn_that_comes_days_later():
    turns = [
        {"id": "LONG", "arrival": moment(0), "departure": moment(6 * 1440), "size": "C", "passengers": 300},
        *(
            {"id": f"T{day}", "arrival": moment(1440 * day), "departure": moment(1440 * day + 60), "size": "C"}
            for day in range(5)
        ),
        {"id": "WIDE", "arrival": moment(5 * 1440), "departure": moment(5 * 1440 + 60), "size": "E"},
    ]
    gates = [{"id": "B1", "size": "E"}, {"id": "R1", "size": "C", "remote": True}]
    season = planned(Request.from_dict({"turns": turns, "gates": gates}))
    assert (season.metrics.apron, gates_of(season, "LONG")) == (0, ["R1"])


@pytest.mark.slow
def test_tows_across_midnight_share_the_tugs():
    series = HEADER + "".join(
        f"XA{n},2026-03-02,2026-03-05,1234567,{a},{d},320,100\n"
        for n, (a, d) in enumerate([("23:30", "09:00+1"), ("00:20", "01:30"), ("06:00", "07:00")], 1)
    )
    request = request_of(series, "Stand,Remote\nA1,no\nR1,yes\n", rules={"rules": {"towing": {"tugs": 1}}})
    season = planned(request)
    assert gateplan.check(request, season.assignments).valid
    assert season.metrics.tows == sum(day.tows for day in season.days) > 0
    assert season.metrics.apron == 0
    assert any(one.stays and one.stays[1].start.date() > one.arrival.date() for one in season.assignments)


def test_scenarios_are_planned_afresh():
    request = request_of()
    files = [
        Source("pier.json", b'{"name": "New pier", "gates": [{"id": "B2", "size": "E"}]}'),
        Source("plans/less.json", b'{"cancelled": ["XB3"]}'),
        Source("more.csv", (HEADER + "XD1,2026-03-02,2026-03-08,1234567,09:00,10:00,359,500\n").encode()),
    ]
    season = planned(request, read_scenarios(files, request))
    assert [(one.name, one.metrics.turns, one.metrics.apron, one.extra_stands) for one in season.scenarios] == [
        ("New pier", 51, 0, {}),
        ("less", 49, 0, {}),
        ("more", 58, 9, {"E": 2}),
    ]


def test_a_scenario_plans_only_the_days_that_it_changes():
    works = {"id": "A1", "closures": [{"start": "2026-03-10T00:00", "end": "2026-03-11T00:00"}]}
    tasks = []
    planned(request_of(DAILY), [Scenario("works", {"gates": [works]}), Scenario("same", {})], tasks=tasks)
    assert tasks == ["plan"] * 2


def test_a_bad_scenario_is_refused_before_any_search():
    tasks = []
    with pytest.raises(InvalidInput, match=r"Scenario less, cancelled\[0\] \(XZ9\): The plan has no such turn"):
        planned(request_of(), [Scenario("less", {"cancelled": ["XZ9"]})], tasks=tasks)
    assert not tasks


def test_a_closure_is_priced_in_each_week():
    closure = planned(request_of(), (), Works(("North",), 2, date(2026, 2, 23))).closure
    assert (closure.gates, closure.best_first_day) == (("A1", "A2"), "2026-03-09")
    assert [(week.first_day, week.last_day, week.apron) for week in closure.weeks] == [
        ("2026-03-02", "2026-03-03", 2),
        ("2026-03-09", "2026-03-10", 0),
    ]
    assert closure.weeks[1].passengers_off_contact == 2 * 300


@pytest.mark.parametrize(
    ("works", "cause"),
    [(Works(("Nort",)), "no gate or zone 'Nort'. Did you mean"), (Works(("A1",), 15), "does not fit in the season")],
)
def test_a_closure_that_cannot_be_is_refused(works, cause):
    with pytest.raises(InvalidInput, match=cause):
        planned(request_of(), (), works)


def test_a_cap_on_moves_is_refused(fortnight):
    request = gateplan.replan(request_of(rules={"rules": {"max_moves": 3}}), fortnight.assignments)
    with pytest.raises(InvalidInput, match="max_moves"):
        planned(request)


def test_a_season_that_is_planned_again_stays_as_it_was(fortnight):
    again = planned(gateplan.replan(request_of(), fortnight.assignments, {"now": "2026-03-05T02:00"}))
    assert again.moves == ()


def test_it_shows_its_progress_and_can_be_cancelled():
    seen = []
    with pytest.raises(Cancelled):
        planned(request_of(), on_progress=seen.append, should_stop=lambda: any(one.done > 2 for one in seen))
    assert (seen[-1].stage, seen[-1].total) == ("Planning the days", 14)


@pytest.mark.slow
def test_other_processes_give_the_plan_that_this_one_gives(fortnight, monkeypatch):
    monkeypatch.setattr("gateplan.seasons.processes._FEW_TURNS", 0)
    season = plan_season(request_of(), threads=2)
    assert season.assignments == fortnight.assignments
    assert replace(season.metrics, run_seconds=0) == replace(fortnight.metrics, run_seconds=0)
