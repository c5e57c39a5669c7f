"""Solving, checking, explaining and re-planning a request with facilities."""

import json

import pytest

import gateplan
from gateplan import InvalidInput
from tests.days import at, closed, turn
from tests.paths import ROOT
from tests.solver.facilities.airport import (
    BELTS,
    BOARDING_GATES,
    GATES,
    SHARED_GATES,
    codes,
    given,
    request_of,
    solved,
    stands,
)

ONE = turn("T1", "08:00", "09:00", passengers=100)


def at_once(count):
    return [turn(f"T{n}", "08:00", "09:30", passengers=400 - 50 * n) for n in range(1, count + 1)]


def test_no_turn_goes_to_the_apron_for_want_of_a_boarding_gate():
    result = solved(request_of(at_once(4), BOARDING_GATES))
    assert (result["metrics"]["apron"], result["metrics"]["apron_bound"]) == (0, 0)
    assert list(given(result, "boarding_gate").values()) == ["G1", "G2", "BUS", None]
    [alert] = result["alerts"]
    assert (alert["code"], alert["turns"]) == ("no_facility", ["T4"])
    reason = result["assignments"][3]["facility_reasons"]["boarding_gate"]
    assert reason["code"] == "facilities_occupied"
    assert "BUS is taken by T3" in reason["message"]


def test_one_shortage_does_not_switch_the_room_off_for_the_rest_of_the_day():
    later = [
        turn("SMALL1", "12:00", "13:30", passengers=10),
        turn("SMALL2", "12:00", "13:30", passengers=20),
        *(turn(f"LARGE{n}", "12:00", f"{14 + n}:00", passengers=300) for n in (1, 2)),
    ]
    result = solved(request_of(at_once(4) + later, BOARDING_GATES))
    assert result["metrics"]["without_facility"] == 1
    assert {stands(result)["SMALL1"], stands(result)["SMALL2"]} != {"R1", "R2"}


def test_when_belts_are_short_the_smallest_flight_goes_without_and_no_stand_changes():
    result = solved(request_of(at_once(3), BELTS))
    assert [name for name, belt in given(result, "belt").items() if belt is None] == ["T3"]
    assert stands(result) == stands(solved(request_of(at_once(3), ())))


def test_a_belt_takes_as_many_as_its_capacity_outside_its_closures():
    belts = [BELTS[0] | {"capacity": 2}, BELTS[1] | {"closures": closed("08:39", "12:00")}]
    assert list(given(solved(request_of(at_once(3), belts)), "belt").values()) == ["1", "1", None]


def test_the_search_finds_room_that_taking_turns_in_order_would_miss():
    turns = [turn("ANY", "08:00", "09:00", airline="XA"), turn("CHOOSY", "08:05", "09:00", airline="XB")]
    belts = [BELTS[0], BELTS[1] | {"turns": {"airline": ["XA"]}}]
    assert given(solved(request_of(turns, belts)), "belt") == {"ANY": "2", "CHOOSY": "1"}


def test_a_kind_of_its_own_for_some_turns_only():
    need = {"event": "departure", "from": -15, "to": 0, "turns": {"passengers": {"from": 1}}}
    turns = [ONE, turn("FERRY", "08:00", "09:00")]
    result = solved(request_of(turns, [{"id": "P", "kind": "pad"}], rules={"facilities": {"pad": need}}))
    assert [one.get("facilities") for one in result["assignments"]] == [{"pad": "P"}, None]
    assert not result["alerts"]


def test_a_towed_turn_boards_where_it_departs():
    towed = turn("T1", "06:00", "16:00", pinned_parts={"arrival": "A1", "departure": "A2"})
    assert given(solved(request_of([towed], rules={"towing": {}})), "boarding_gate") == {"T1": "G2"}


def test_a_wait_shifts_the_window_at_the_belt():
    turns = [
        turn("OUT", "07:00", "08:05", state="on_block", previous_gate="A1"),
        turn("IN", "08:00", "09:30", state="expected"),
    ]
    belts = [BELTS[0] | {"closures": closed("08:00", "08:20")}]
    result = solved(request_of(turns, belts, GATES[:1], now=at("07:50")))
    assert (result["assignments"][1]["wait_minutes"], given(result, "belt")["IN"]) == (10, "1")


def test_a_pinned_boarding_gate_draws_the_turn_to_a_stand_that_it_serves():
    result = solved(request_of([ONE | {"pinned_facilities": {"boarding_gate": "G2", "belt": None}}]))
    assert (stands(result), given(result, "boarding_gate")) == ({"T1": "A2"}, {"T1": "G2"})


def test_of_two_pins_that_overlap_the_later_is_released():
    turns = [row | {"pinned_facilities": {"belt": "2"}} for row in (ONE, turn("T2", "08:10", "09:00"))]
    result = solved(request_of(turns, BELTS))
    assert (given(result, "belt"), codes(result)) == ({"T1": "2", "T2": "1"}, ["pin_released"])


def test_a_pin_overrides_a_closure_that_was_there_but_a_later_closure_releases_it():
    pinned, closure = ONE | {"pinned_facilities": {"belt": "2"}}, {"closures": closed("08:00", "09:00")}
    despite = solved(request_of([pinned], [BELTS[0], BELTS[1] | closure]))
    assert (given(despite, "belt"), codes(despite)) == ({"T1": "2"}, ["rule_overridden"])
    request = request_of([pinned], BELTS)
    after = solved(gateplan.replan(request, solved(request)["assignments"], {"facilities": [{"id": "2", **closure}]}))
    assert (given(after, "belt"), codes(after)) == ({"T1": "1"}, ["pin_released"])
    assert after["facility_moves"] == [{"turn": "T1", "kind": "belt", "from": "2", "to": "1"}]


def test_a_delay_changes_one_belt_and_not_two():
    rows = [("LATE", "07:00", "1"), ("B", "08:00", "1"), ("C", "08:30", "1")]
    turns = [turn(name, arrival, "12:00", previous_facilities={"belt": belt}) for name, arrival, belt in rows]
    request = request_of(turns, BELTS)
    first = solved(request)
    assert "facility_moves" not in first
    changed = gateplan.replan(request, first["assignments"], {"turns": [{"id": "LATE", "arrival": at("08:10")}]})
    assert solved(changed)["facility_moves"] == [{"turn": "LATE", "kind": "belt", "from": "1", "to": "2"}]


@pytest.mark.parametrize(("now", "gate"), [("08:19", "G1"), ("08:20", "G2")])
def test_once_boarding_has_begun_its_gate_is_a_fact(now, gate):
    boarding = ONE | {"state": "on_block", "previous_gate": "A1", "previous_facilities": {"boarding_gate": "G2"}}
    gates = [SHARED_GATES[0], SHARED_GATES[1] | {"closures": closed("08:30", "10:00")}]
    assert given(solved(request_of([boarding], gates, now=at(now))), "boarding_gate") == {"T1": gate}


def test_an_aircraft_that_came_to_another_stand_does_not_keep_the_planned_gate():
    came = ONE | {"actual_arrival": at("08:25"), "actual_gate": "A2", "previous_facilities": {"boarding_gate": "G1"}}
    assert given(solved(request_of([came], now=at("08:50"))), "boarding_gate") == {"T1": "G2"}


def test_a_turn_that_is_held_in_part_keeps_its_way_on_when_the_bus_gate_is_full():
    parked = [
        turn(f"T{n}", "01:00", "09:00", actual_arrival=at("01:00"), actual_gate=f"R{n}", passengers=9) for n in (1, 2)
    ]
    result = solved(request_of(parked, BOARDING_GATES[2:], GATES[2:], now=at("03:00"), rules={"towing": {}}))
    assert (result["metrics"]["apron"], result["metrics"]["without_facility"]) == (0, 1)


def test_a_cancelled_run_still_gives_facilities():
    result = gateplan.solve(request_of(at_once(2)), should_stop=lambda: True)
    assert all(one.facilities["belt"] for one in result.assignments)


@pytest.mark.parametrize(
    ("facilities", "rule", "words"),
    [
        ({"boarding_gate": "G2"}, "facility", "does not serve stand A1"),
        ({"boarding_gate": "G9"}, "unknown_facility", "is not listed"),
        ({"lounge": "L"}, "unknown_facility", "no facility is of that kind"),
        ({"belt": "2"}, "facility", "takes 1 at once, but has more 2 Mar 08:20–08:40: T1, T2"),
        ({"belt": "3"}, "facility", "is closed"),
        ({"belt": "4"}, "facility", "does not take it"),
    ],
)
def test_check_names_what_is_broken(facilities, rule, words):
    more = [
        {"id": "3", "kind": "belt", "closures": closed("08:00", "09:00")},
        {"id": "4", "kind": "belt", "turns": {"id": ["T2"]}},
    ]
    request = request_of([ONE, turn("T2", "08:10", "09:00")], [*BOARDING_GATES, *BELTS, *more])
    plan = [
        {"turn": "T1", "gate": "A1", "facilities": facilities},
        {"turn": "T2", "gate": "A2", "facilities": {"belt": "2"}},
    ]
    [violation] = gateplan.check(request, plan).violations
    assert violation.rule == rule
    assert words in violation.message


def test_check_holds_a_plan_to_its_pins_and_only_warns_of_what_it_lacks():
    request = request_of([ONE | {"pinned_facilities": {"belt": "2"}}])
    report = gateplan.check(request, [{"turn": "T1", "gate": "A1", "facilities": {"belt": "1"}}])
    assert [violation.rule for violation in report.violations] == ["pin"]
    report = gateplan.check(request, [{"turn": "T1", "gate": "A1"}])
    assert report.valid
    assert report.warnings == ("T1 has no boarding gate. The plan gives it none, but boarding gate G1 is free.",)


def test_explain_shows_the_stand_at_which_no_boarding_gate_is_free():
    request = request_of(at_once(3), [*BOARDING_GATES, BELTS[0] | {"capacity": 3}, BELTS[1]])
    explanation = gateplan.explain(request, solved(request)["assignments"], "T1")
    [obstacle] = next(move.obstacles for move in explanation.alternatives if move.gate == "R2")
    assert (obstacle.rule, obstacle.turns, obstacle.kind) == ("facility", ("T1", "T3"), "boarding_gate")
    assert explanation.facilities[0].to_dict()["reason"]["code"] == "only_facility"


def need(**more):
    return {"rules": {"facilities": {"belt": {"event": "arrival", "from": 10, "to": 40} | more}}}


@pytest.mark.parametrize(
    ("facilities", "more", "path", "words"),
    [
        ([{"id": "1", "kind": "belts"}], {}, "facilities[0].kind", "has no window. Did you mean 'belt'?"),
        ([BELTS[0] | {"gates": {"id": ["B*"]}}], {}, "facilities[0].gates", "serves no stand"),
        ([BELTS[0] | {"gates": {"id": ["A1"], "remote": True}}], {}, "facilities[0].gates", "serves no stand"),
        ([BELTS[0] | {"gates": {"id": ["A1", "A7"]}}], {}, "facilities[0].gates", "No gate has the id 'A7'"),
        ([BELTS[0] | {"turns": {"part": ["arrival"]}}], {}, "facilities[0].turns.part", "whole turns"),
        ([BELTS[0] | {"capacity": 0}], {}, "facilities[0].capacity", "between 1"),
        ([BELTS[0] | {"closures": closed("09:00", "08:00")}], {}, "facilities[0].closures[0].end", "must come after"),
        ([BELTS[0], BELTS[0]], {}, "facilities[1].id", "Duplicate"),
        (BELTS, need(to=5), "rules.facilities.belt.to", "must end"),
        (BELTS, need(event="landing"), "rules.facilities.belt.event", "one of"),
        ([belt | {"capacity": 600} for belt in BELTS], {}, "facilities", "more than 1,000"),
        (BELTS * 1001, {}, "facilities", "at most 2,000"),
    ],
)
def test_bad_facilities_are_refused_with_their_path(facilities, more, path, words):
    with pytest.raises(InvalidInput) as caught:
        request_of([ONE], facilities, **more)
    [problem] = caught.value.problems
    assert problem.dotted_path == path
    assert words in problem.message


@pytest.mark.parametrize("pin", [{"belt": "9"}, {"belts": "1"}])
def test_a_pin_must_name_a_facility(pin):
    with pytest.raises(InvalidInput, match=r"turns\[0\].pinned_facilities.belt"):
        request_of([ONE | {"pinned_facilities": pin}])


def test_a_request_reads_back_from_its_document():
    request = request_of([ONE | {"actual_facilities": {"belt": "1"}}], **need(turns={"id": ["T?"]}))
    assert gateplan.Request.from_dict(request.to_dict()) == request


def test_the_manuals_swing_gate_boards_either_kind_of_flight():
    recipe = (
        (ROOT / "docs/tasks/facilities.md").read_text(encoding="utf-8").rpartition("```json")[2].partition("```")[0]
    )
    borders = [("08:00", "schengen"), ("08:00", "schengen"), ("12:00", "other"), ("12:00", "other")]
    turns = [
        turn(f"T{n}", start, start[:3] + "50", attributes={"border": border})
        for n, (start, border) in enumerate(borders)
    ]
    gates = list(
        given(
            solved(request_of(turns, json.loads(recipe)["facilities"], [{"id": f"A{n}"} for n in "123"])),
            "boarding_gate",
        ).values()
    )
    assert (set(gates[:2]), set(gates[2:])) == ({"S1", "SWING"}, {"N1", "SWING"})
