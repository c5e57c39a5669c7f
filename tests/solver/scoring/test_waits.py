"""Waits, the prices of moves and overdue aircraft: what `operations` does on a live day."""

import pytest

import gateplan
from gateplan import InvalidInput, Request, replan
from gateplan.model.facts import as_planned
from gateplan.scoring.waits import allowed_waits
from tests.days import at, brute_force, gates_in, mixed_day, plan, plans_to_try, solve, turn

GATES = [{"id": "A", "distance": 100}, {"id": "R", "distance": 200, "remote": True}]
ON_A = turn("FIRST", "09:00", "10:30", actual_arrival=at("09:00"), actual_gate="A")


def live(*turns, now="10:00", gates=GATES, **more):
    return Request.from_dict({"now": now and at(now), "turns": list(turns), "gates": gates, **more})


def second(arrival="10:30", departure="11:30", **more):
    return turn("NEXT", arrival, departure, **{"previous_gate": "A", "state": "expected"} | more)


def times(result, name="NEXT"):
    one = next(one for one in result.assignments if one.turn == name)
    return one.gate, one.wait_minutes, f"{one.arrival:%H:%M}-{one.departure:%H:%M}"


def test_a_short_wait_keeps_the_bridge_and_the_departure():
    request = live(ON_A, second())
    result = gateplan.solve(request)
    assert times(result) == ("A", 5, "10:35-11:30")
    assert (result.metrics.minutes_waited, result.metrics.terms["waiting"]) == (5, 2.5)
    assert result.metrics.gap < 1e-9
    assert gateplan.check(request, result.assignments).metrics.objective == result.metrics.objective
    assert gateplan.explain(request, result.assignments, "NEXT").reason.message.startswith("It waits 5 min for gate A.")


def test_the_departure_moves_only_as_far_as_turning_round_demands():
    result = gateplan.solve(live(ON_A, second("10:25", "11:00"), gates=GATES[:1]))
    assert times(result) == ("A", 10, "10:35-11:05")


def test_a_long_wait_loses_to_a_move_but_beats_the_apron():
    turns = ON_A, second("10:10")
    assert times(gateplan.solve(live(*turns))) == ("R", 0, "10:10-11:30")
    assert times(gateplan.solve(live(*turns, gates=GATES[:1]))) == ("A", 25, "10:35-11:30")


@pytest.mark.parametrize(
    ("more", "wait"),
    [
        ({"preset": "classic"}, 0),
        ({"preset": "classic", "rules": {"max_wait_minutes": 5}}, 5),
        ({"rules": {"max_wait_minutes": 4}}, 0),
        ({"now": "06:00"}, 0),
        ({"now": None}, 0),
        ({"now": None, "rules": {"max_wait_minutes": 10}}, 5),
    ],
)
def test_who_may_wait(more, wait):
    first = turn("FIRST", "09:00", "10:30", pinned_gate="A")
    assert times(gateplan.solve(live(first, second(), gates=GATES[:1], **more)))[:2] == ("A" if wait else None, wait)


@pytest.mark.parametrize(
    ("row", "gate", "wait", "words"),
    [
        (second(), "A", 61, "may wait up to 60 minutes, in whole minutes"),
        (second("11:30", "12:30"), "A", 7, "in steps of 5 minutes"),
        (second("18:00", "19:00"), "A", 5, "not due within"),
        (second("09:30", state="on_block"), "A", 5, "has come already"),
        (second(), None, 5, "no gate to wait for"),
        (second(pinned_gate="A"), "A", 5, "pinned or frozen does not wait"),
    ],
)
def test_the_checker_says_why_a_wait_is_not_allowed(row, gate, wait, words):
    [violation] = gateplan.check(live(row), [{"turn": "NEXT", "gate": gate, "wait_minutes": wait}]).violations
    assert words in violation.message


@pytest.mark.parametrize("minutes", [-1, 2.5, 121, "ten"])
def test_a_bad_longest_wait_is_refused(minutes):
    with pytest.raises(InvalidInput, match=r"rules\.max_wait_minutes"):
        live(second(), rules={"max_wait_minutes": minutes})


def test_many_turns_wait_in_longer_steps():
    request = live(*(turn(f"T{number}", "10:30", "11:30") for number in range(1000)))
    assert set(allowed_waits(as_planned(request)).values()) == {range(20, 61, 20)}


def test_a_turn_without_a_state_is_not_on_block_until_its_wait_is_over():
    request = live(ON_A, second(state=None))
    for now in ("10:31", "10:33", "10:50"):
        left = {"id": "FIRST", "actual_departure": at("10:30")}
        request = replan(request, gateplan.solve(request).assignments, {"now": at(now), "turns": [left]})
        result = gateplan.solve(request)
        assert (times(result), result.warnings) == (("A", 0, "10:35-11:30"), ())


def test_a_turn_that_is_towed_waits_within_its_arrival_part():
    other = turn("OTHER", "12:00", "13:00", passengers=300, pinned_gate="A")
    request = live(ON_A, second(departure="18:00", passengers=300, previous_gate=None), other, rules={"towing": {}})
    result = gateplan.solve(request)
    stays = [(stay.gate, f"{stay.start:%H:%M}") for stay in result.assignments[1].stays]
    assert (result.assignments[1].wait_minutes, stays) == (0, [("R", "10:30"), ("A", "17:00")])
    request = live(*request.to_dict()["turns"], rules={"towing": {}}, weights={"waiting": 0.01, "risk": 0})
    waiting = gateplan.solve(request).assignments[1]
    stays = [(stay.gate, f"{stay.start:%H:%M}") for stay in waiting.stays]
    assert (waiting.wait_minutes, stays) == (5, [("A", "10:35"), ("R", "11:15"), ("A", "17:00")])


def price_of_moving(row, **more):
    request = live(row, **more)
    return request.weights.changes * gateplan.check(request, plan(NEXT="R")).metrics.terms["changes"]


def test_a_move_costs_less_with_more_notice_and_for_a_flight_that_is_far_off():
    soon, later, tonight = (price_of_moving(second(arrival, "23:00")) for arrival in ("10:30", "11:30", "22:00"))
    assert soon > later > tonight > 0
    assert tonight < live(second()).weights.remote
    for scheduled in ("06:00", "15:00"):
        assert price_of_moving(second(scheduled_arrival=at(scheduled))) < soon
    assert price_of_moving(second("22:00", "23:00"), now=None) == soon
    assert price_of_moving(second("22:00", "23:00"), preset="classic") == 5


def test_afresh_a_small_gain_is_worth_a_move_but_only_in_that_replan():
    gates = [{"id": "A", "distance": 200}]
    nearer = {"gates": [{"id": "NEW", "distance": 100}]}
    request = live(second(passengers=100), gates=gates)
    assert gates_in(gateplan.solve(replan(request, plan(NEXT="A"), nearer))) == {"NEXT": "A"}
    afresh = replan(request, plan(NEXT="A"), nearer | {"afresh": True})
    assert [move.to_gate for move in gateplan.solve(afresh).moves] == ["NEW"]
    assert gates_in(gateplan.solve(replan(afresh, plan(NEXT="A")))) == {"NEXT": "A"}


@pytest.mark.parametrize(
    ("now", "more", "departure"),
    [
        ("10:30", {}, "10:40"),
        ("11:30", {}, "12:00"),
        ("11:30", {"rules": {"overdue_minutes": 5}}, "11:35"),
        ("10:30", {"preset": "classic"}, "11:00"),
    ],
)
def test_an_overdue_aircraft_is_expected_to_stay_the_longer_the_later_it_is(now, more, departure):
    assert f"{as_planned(live(ON_A, now=now, **more)).turns[0].departure:%H:%M}" == departure


@pytest.mark.parametrize(
    ("late", "scheduled", "gate"),
    [({"from": 60}, "09:30", "R"), ({"from": 60}, "09:31", "A"), ({"to": -15}, "11:00", "R"), ({"to": -15}, None, "A")],
)
def test_a_policy_selects_by_lateness(late, scheduled, gate):
    policy = {"name": "Late", "effect": "forbid", "turns": {"late_minutes": late}, "gates": {"id": ["A"]}}
    request = live(second(scheduled_arrival=scheduled and at(scheduled)), rules={"policies": [policy]})
    assert gates_in(gateplan.solve(request)) == {"NEXT": gate}


@pytest.mark.parametrize(("towed_to", "last"), [("R", "A"), ("B", "B")])
def test_after_an_unplanned_tow_only_a_remote_stand_is_left_for_the_published_gate(towed_to, last):
    request = live(ON_A | {"departure": at("14:00")}, gates=[*GATES, {"id": "B"}], rules={"towing": {}})
    tow = {"id": "FIRST", "actual_tows": [{"time": at("12:30"), "gate": towed_to}]}
    for changes in ({"now": at("12:35"), "turns": [tow]}, {"now": at("12:40")}):
        request = replan(request, gateplan.solve(request).assignments, changes)
        result = gateplan.solve(request)
        assert (result.assignments[0].stays[-1].gate, result.moves) == (last, ())


@pytest.mark.slow
def test_one_delay_moves_one_turn_at_most_on_a_full_day():
    """Each gate is busy all day, so without a wait the delay would send whole chains of turns to other gates."""
    rows = [
        turn(f"T{gate}-{hour}", f"{hour:02}:{gate:02}", f"{hour:02}:{45 + gate:02}", previous_gate=f"G{gate}")
        for gate in range(6)
        for hour in range(10, 20)
    ]
    request = live(*rows, now="09:00", gates=[{"id": f"G{gate}"} for gate in range(6)])
    late = {"id": "T0-10", "departure": at("10:58")}
    result = gateplan.solve(replan(request, [], {"turns": [late]}))
    assert (result.metrics.apron, result.moves, result.metrics.minutes_waited) == (0, (), 5)


@pytest.mark.slow
def test_waits_agree_with_brute_force():
    waited = 0
    for seed in range(60):
        document = mixed_day(seed, 4, 2, waits=True, towing=seed % 4 == 1, lanes=seed % 4 == 2, policies=seed % 4 == 3)
        request = Request.from_dict(document)
        if plans_to_try(request) > 1500:
            continue
        apron, optimum = brute_force(request)
        metrics = solve(document, target_gap=0, max_generations=3, time_limit_seconds=300).metrics
        assert (metrics.apron_priority, metrics.objective) == (apron, pytest.approx(optimum)), seed
        assert metrics.objective_bound <= optimum * (1 + 1e-12), seed
        waited += metrics.minutes_waited > 0
    assert waited >= 3
