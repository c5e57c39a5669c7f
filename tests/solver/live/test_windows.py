"""A large airport re-plans only the hours that an update can affect. test_world.py holds that against random days."""

import copy
from dataclasses import replace
from datetime import timedelta

import pytest

import gateplan
from gateplan.live import merged_changes
from gateplan.live.plan_changes import PublishedPlan
from tests.service.airport import gates_of, turn
from tests.solver.formats.reading.aidx import feed
from tests.solver.live.airport import SOLVE, LiveAirport
from tests.solver.live.month import START, Month
from tests.solver.live.wholeness import assert_fits_its_state, assert_true_as_a_whole, known_after, known_in

QUICK = {"solver": {"target_gap": 1, "max_generations": 0}, "live": {"whole_turns": 0, "replan_seconds": 60}}


class Watched:
    """A solver that keeps the requests."""

    def __init__(self):
        self.requests = []

    def __call__(self, request):
        self.requests.append(request)
        return SOLVE(request)


def loaded(days):
    month = Month(days, turns=30, gates=8)
    return month, LiveAirport(**month.setup | QUICK).publish(month.timetable()).publish(month.morning())


@pytest.fixture(scope="module")
def _week():
    return loaded(6)


@pytest.fixture
def week(_week):
    return copy.deepcopy(_week)


def publish_checked(airport, body, **options):
    """It must be a window, and give what the whole state and the checker would."""
    expected = known_after(airport.state, [airport.update(body)], airport.version, airport.clock)
    patches = len(airport.patches)
    airport.publish(body, **options)
    assert len(airport.patches) == patches + 1
    assert known_in(airport.state) == expected
    assert_true_as_a_whole(airport.plan)
    assert_fits_its_state(airport)
    return airport.plan


def settled(airport):
    while airport.agenda:
        airport.take_a_slower_step()
    assert_true_as_a_whole(airport.plan)
    return airport.plan


def hour(number):
    return (START + timedelta(hours=number)).isoformat()


def daily(*turns, days=4, gates=("A", "B"), **setup):
    """The same hours on each day. An id has the day's number behind it."""
    every = [
        turn(f"{name}{day}", start + 24 * day, end + 24 * day) for day in range(days) for name, start, end in turns
    ]
    live = {"whole_turns": 0, "replan_seconds": 60}
    return LiveAirport(gates=[{"id": gate} for gate in gates], live=live, **setup).publish({"turns": every})


@pytest.mark.slow
def test_the_work_of_a_message_is_the_same_however_many_days_are_loaded(monkeypatch):
    from gateplan.live import feed as live_feed

    read_feed, work = live_feed.read_feed, []
    for days in (4, 10):
        (month, airport), solver, legs = loaded(days), Watched(), []
        with monkeypatch.context() as patched:
            patched.setattr(live_feed, "read_feed", lambda *given: legs.append(len(given[0])) or read_feed(*given))  # noqa: B023
            airport.publish(feed.message(month.days[1][12].estimate(20), sent="12:00"), solve=solver)
        [request] = solver.requests
        work.append((legs, len(request.turns), len(airport.patches[-1]["state"]["members"]["legs"])))
    assert work[0] == work[1]
    assert work[0][0][0] < 20 and work[0][1] < 40 and work[0][2] == 1


@pytest.mark.slow
def test_messages_through_the_day(week):
    month, airport = week
    for message in month.messages(6):
        publish_checked(airport, message)


@pytest.mark.slow
def test_aircraft_that_are_swapped_are_paired_anew(week):
    month, airport = week
    first, second = month.days[3][4], month.days[3][9]

    def onward(visit, other):
        return feed.leg(other.outbound, feed.aircraft(Registration=f"X{visit.number}"))

    links = (feed.leg(one.inbound, feed.linked(other.outbound)) for one, other in ((first, second), (second, first)))
    plan = publish_checked(airport, feed.message(*links, onward(first, second), onward(second, first), sent="12:00"))
    [swapped] = [one for one in plan["request"]["turns"] if one["id"] == f"XA{first.number}@{first.day}"]
    assert swapped["attributes"]["departure_flight"] == f"XA{second.number + 1}"


@pytest.mark.slow
def test_a_problem_with_one_leg_outlasts_messages_about_others(week):
    month, airport = week
    bad, other = month.days[5][3], month.days[2][20]
    airport.publish(feed.message(feed.leg(bad.inbound, feed.time("ONB", "soon!!", "EST")), sent="12:00"))
    [problem] = airport.plan["problems"]
    assert publish_checked(airport, feed.message(other.estimate(5), sent="12:01"))["problems"] == [problem]
    assert publish_checked(airport, feed.message(bad.estimate(5), sent="12:02"))["problems"] == []


def test_a_delay_moves_only_its_neighbours_and_proves_only_its_window():
    airport = daily(("X", 8, 9), ("Y", 10, 11), ("Z", 10, 11))
    before = gates_of(airport.plan)
    assert airport.plan["result"]["metrics"]["gap"] is not None
    plan = publish_checked(airport, {"turns": [turn("X2", 58, 59)]})
    moved = {name for name, gate in gates_of(plan).items() if gate != before[name]}
    assert moved and moved <= {"X2", "Y2", "Z2"}
    assert (plan["result"]["metrics"]["apron"], plan["result"]["metrics"]["apron_bound"]) == (1, None)
    assert (plan["window"]["turns"], plan["window"]["gap"]) == (3, pytest.approx(0, abs=1e-4))
    assert {one["turn"] for one in airport.changes["plan"]["result"]["assignments"]} <= {"X2", "Y2", "Z2"}


def test_a_buffer_of_many_hours_widens_what_is_held():
    airport = daily(("X", 2, 3), ("Y", 14, 15), gates="A", rules={"buffer_minutes": 600})
    assert None in gates_of(publish_checked(airport, {"turns": [turn("X1", 28, 29)]})).values()


def test_a_closure_moves_the_turns_of_its_gate_and_lifting_it_brings_them_back():
    airport = daily(("X", 8, 9), ("Y", 8, 9))
    closure = {"start": (START + timedelta(days=2)).isoformat(), "end": (START + timedelta(days=3)).isoformat()}
    closed = publish_checked(airport, {"gates": [{"id": "A", "closures": [closure]}]})
    assert [name[1] for name, gate in gates_of(closed).items() if gate is None] == ["2"]
    assert all(gates_of(publish_checked(airport, {"gates": [{"id": "A", "closures": []}]})).values())


@pytest.mark.parametrize(
    "changes", [{"solver": {"seed": 1}}, {"removed_gates": ["B"]}, {"gates": [{"id": "A", "distance": 5}]}]
)
def test_what_concerns_all_hours_is_planned_whole_with_a_bound(changes):
    airport = daily(("X", 8, 9)).publish({"turns": [turn("X1", 33, 34)]})
    assert airport.plan["window"]
    plan = airport.publish(changes).plan
    assert (plan["window"], plan["result"]["metrics"]["gap"]) == (None, pytest.approx(0, abs=1e-4))


def test_a_weight_that_ties_the_days_together_has_them_planned_whole():
    airport = daily(("X", 8, 9), weights={"consistency": 1})
    assert airport.publish({"turns": [turn("X1", 33, 34)]}).plan["window"] is None


def test_the_slower_pass_finds_the_room_that_a_window_could_not_make():
    """The long stay reaches far beyond the window, and so is held. It is on the only gate that takes the new turn."""
    turns = [turn("LONG", 2, 20, pinned_gate="BIG"), turn("LATER", 50, 51)]
    gates = [{"id": "SMALL", "size": "C"}, {"id": "BIG", "size": "E"}]
    airport = LiveAirport(gates=gates, live={"whole_turns": 0}, weights={"oversize": 0, "mismatch": 0})
    airport.publish({"turns": turns}).publish({"turns": [{"id": "LONG", "pinned_gate": None}]})
    assert gates_of(publish_checked(airport, {"turns": [turn("WIDE", 10, 11, aircraft="789")]}))["WIDE"] is None
    gates = gates_of(settled(airport))
    assert (gates["WIDE"], gates["LONG"]) == ("BIG", "SMALL")


def test_the_slower_pass_takes_the_bridge_that_a_window_left_empty():
    """The window moves nobody, since the turn that was remote only reaches into it."""
    turns = [turn("PINNED", 30, 31, pinned_gate="A"), turn("LONG", 26, 36, passengers=300), turn("LATER", 50, 51)]
    airport = LiveAirport(gates=[{"id": "A"}, {"id": "R", "remote": True}], live={"whole_turns": 0})
    airport.publish({"now": hour(5), "turns": turns})
    assert gates_of(publish_checked(airport, {"turns": [turn("PINNED", 40, 41)]}))["LONG"] == "R"
    assert gates_of(settled(airport))["LONG"] == "A"


def test_the_slower_pass_publishes_a_facility_that_it_has_found():
    """Only the first belt takes the new turn, and the long stay that has it is outside every margin."""
    belts = [{"id": "1", "kind": "belt"}, {"id": "2", "kind": "belt", "turns": {"id": ["LONG"]}}]
    airport = daily(("X", 2, 3), facilities=belts)
    airport.publish({"turns": [turn("LONG", 30, 45, pinned_facilities={"belt": "1"})]})
    airport.publish({"turns": [{"id": "LONG", "pinned_facilities": None}]})
    assert publish_checked(airport, {"turns": [turn("NEW", 30, 31)]})["result"]["metrics"]["without_facility"] == 1
    assert settled(airport)["result"]["metrics"]["without_facility"] == 0


def test_a_turn_that_would_lose_its_facility_has_room_made_for_it():
    belts = [{"id": "1", "kind": "belt"}, {"id": "2", "kind": "belt", "turns": {"id": ["OTHER"]}}]
    airport = daily(("X", 2, 3), facilities=belts)
    airport.publish({"turns": [turn("OTHER", 30, 32, pinned_facilities={"belt": "1"}), turn("LATE", 28, 29)]})
    airport.publish({"turns": [{"id": "OTHER", "pinned_facilities": None}]})
    assert publish_checked(airport, {"turns": [turn("LATE", 30, 31)]})["result"]["metrics"]["without_facility"] == 0


def test_a_plan_stays_valid_when_two_aircraft_turn_out_to_have_shared_a_facility():
    """Only facts may overlap there. The first got its boarding gate after it had left, and no update names it again."""
    airport = daily(("X", 20, 21), facilities=[{"id": "G", "kind": "boarding_gate"}])
    came = {"actual_arrival": hour(7)}
    first, second = turn("FIRST", 7, 8, actual_gate="A", **came), turn("SECOND", 7, 12, actual_gate="B", **came)
    airport.publish({"now": hour(8.1), "turns": [first | {"actual_departure": hour(8)}, second]})
    plan = publish_checked(airport, {"now": hour(8.25), "turns": [{"id": "SECOND", "state": "departed"}]})
    assert [one.get("facilities") for one in plan["result"]["assignments"][-2:]] == [{"boarding_gate": "G"}] * 2


def test_a_turn_without_a_stand_may_wait_for_one_as_soon_as_it_is_due():
    airport = daily(("X", 8, 9), ("Y", 9, 10), gates="A")
    assert airport.publish({"now": hour(1)}).plan["result"]["metrics"]["apron"] == 4
    metrics = publish_checked(airport, {"now": hour(6)})["result"]["metrics"]
    assert (metrics["apron"], metrics["minutes_waited"]) == (3, 5)


def test_a_window_that_grows_into_the_present_has_waits_that_the_whole_plan_allows(monkeypatch):
    """The flight that feeds a late one is waiting. The steps of its wait depend on all turns that are due soon."""
    monkeypatch.setattr("gateplan.scoring.waits._MOST_WAITS", 6)
    turns = [turn("X", 8.5, 9), turn("Y", 9, 9.5), turn("Z", 11.25, 12), turn("ONWARD", 20, 21)]
    airport = LiveAirport(gates=[{"id": "A"}], live={"whole_turns": 0})
    airport.publish({"now": hour(7.5), "turns": turns, "transfers": [{"from": "Y", "to": "ONWARD", "passengers": 5}]})
    metrics = publish_checked(airport, {"turns": [turn("ONWARD", 21, 22)]})["result"]["metrics"]
    assert (metrics["apron"], metrics["minutes_waited"]) == (0, 6)


def test_the_metrics_of_a_window_are_true_when_the_first_turn_of_all_waits():
    closure = {"start": hour(7), "end": hour(8.25)}
    airport = daily(("X", 8, 9), gates="A")
    plan = publish_checked(airport, {"now": hour(7.5), "gates": [{"id": "A", "closures": [closure]}]})
    assert plan["result"]["metrics"]["minutes_waited"] == 15


def test_a_window_sees_the_risk_of_a_gap_that_is_longer_than_any_buffer():
    turns = [turn("X", 8, 9.25, pinned_gate="A"), turn("LATER", 50, 51)]
    airport = LiveAirport(gates=[{"id": "A", "distance": 90}, {"id": "B", "distance": 100}], live={"whole_turns": 0})
    airport.publish({"turns": turns})
    assert gates_of(publish_checked(airport, {"turns": [turn("NEW", 10, 11, passengers=100)]}))["NEW"] == "B"


def test_the_slower_pass_renews_the_warnings_about_the_whole_request():
    airport = daily(("X", 8, 9), rules={"policies": [{"effect": "avoid", "points": 1, "turns": {"id": ["X3"]}}]})
    assert not airport.publish({"turns": [turn("X0", 9, 10)]}).plan["alerts"]
    airport.publish({"cancelled": ["X3"]})
    assert settled(airport)["result"]["warnings"] == ['The policy "Policy 1" selects no turn.']


def test_a_window_that_fails_leaves_the_update_to_a_whole_re_plan():
    def solve(request):
        assert len(request.turns) == 4, "A fault that only windows have"
        return SOLVE(request)

    plan = daily(("X", 8, 9)).publish({"turns": [turn("X1", 33, 34)]}, solve=solve).plan
    assert (plan["window"], plan["alerts"], plan["request"]["turns"][1]["arrival"][11:16]) == (None, [], "09:00")


def test_merged_changes_lead_as_far_as_the_single_ones():
    airport = daily(("X", 8, 9), ("Y", 8, 9))
    followed, steps = PublishedPlan.from_dict(airport.plan), []
    for changes in (
        {"cancelled": ["X1", "X2"]},
        {"turns": [turn("X1", 32, 34), turn("N", 5, 6)]},
        {"cancelled": ["N"]},
    ):
        steps.append(airport.publish(changes).changes)
    followed.take(merged_changes(steps))
    assert followed == PublishedPlan.from_dict(airport.plan)


@pytest.mark.parametrize("whole_turns", [0, 1000])
def test_the_next_search_starts_from_the_last_population(whole_turns):
    given = []

    def evolve(request):
        given.append(request.solver.population)
        result = gateplan.solve(request, threads=1)
        return replace(result, solver=replace(result.solver, population=((len(given) / 8,),)))

    airport = LiveAirport(live={"whole_turns": whole_turns})
    airport.publish({"turns": [turn("X", 8, 9), turn("Y", 50, 51)]}, solve=evolve)
    for hour in (9, 10):
        airport.publish({"turns": [turn("X", hour, hour + 1)]}, solve=evolve)
    assert given == [(), ((1 / 8,),), ((2 / 8,),)]
    assert "solver" not in airport.state.setup
