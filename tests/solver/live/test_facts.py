"""Only a report changes a fact: the rules of docs/tasks/reporting.md, one by one."""

import json
import re
from dataclasses import replace

import pytest

import gateplan
from gateplan.model.request import Stay
from tests.days import at, closed, stays, turn
from tests.paths import ROOT
from tests.solver.live.airport import LiveAirport

MANUAL = ROOT / "docs/tasks/reporting.md"
TOWING = {"towing": {"min_stay_minutes": 120}}
HEADER = "arrival flight,departure flight,STA,ETA,ATA,STD,ATD,aircraft,stand,status"


def expected(name, arrival, departure, **more):
    return turn(name, arrival, departure, **{"aircraft": "320", "state": "expected"} | more)


def report(now, name="XA1", **fields):
    return {"now": now and at(now), "turns": [{"id": name, **fields}]}


def table(*rows):
    return "\n".join([HEADER, *(row.replace("@", "2026-03-02 ") for row in rows)])


def facts(airport, name="XA1"):
    """On block, off block, the first stand and the tows."""
    known = airport.state.turns[name]
    times = [time and f"{time:%H:%M}" for time in (known.actual_arrival, known.actual_departure)]
    return *times, known.actual_gate, [(f"{tow.time:%H:%M}", tow.gate) for tow in known.actual_tows]


def assignment(airport, name="XA1"):
    return next(one for one in airport.plan["result"]["assignments"] if one["turn"] == name)


def planned(airport, name="XA1"):
    one = assignment(airport, name)
    return one["gate"], one["arrival"][11:16], one["departure"][11:16]


def alerts(airport, code):
    return [(one["severity"], one["turns"]) for one in airport.plan["alerts"] if one["code"] == code]


@pytest.fixture
def airport():
    """XA1 is expected at A2 from 08:00 to 09:00."""
    return LiveAirport().publish({"now": at("07:00"), "turns": [expected("XA1", "08:00", "09:00", previous_gate="A2")]})


def test_a_state_is_stamped_once(airport):
    airport.publish(report("08:05", state="on_block"), report("08:20", state="on_block"))
    assert facts(airport) == ("08:05", None, "A2", [])
    airport.publish(report("08:40", state="departed"), report("10:00", state="departed"), {"now": at("11:00")})
    assert facts(airport) == ("08:05", "08:40", "A2", [])
    assert planned(airport) == ("A2", "08:05", "08:40")


@pytest.mark.parametrize("field", ["actual_arrival", "arrival"])
def test_a_time_in_the_entry_outranks_the_stamp(airport, field):
    airport.publish(report("08:20", state="on_block", **{field: at("08:07")}))
    assert facts(airport)[0] == "08:07"


def test_an_update_without_now_moves_it_on_to_what_it_reports(airport):
    airport.publish(report(None, actual_arrival=at("08:07")))
    assert airport.plan["result"]["now"].startswith(at("08:07"))


def test_an_actual_time_that_has_not_happened_yet_is_left_out(airport):
    airport.publish(report("08:05", state="on_block"), report("08:10", actual_departure=at("18:50")))
    assert (facts(airport), airport.problems) == (("08:05", None, "A2", []), [("XA1", "actual_departure")])


def test_the_first_times_stay_as_the_timetable(airport):
    airport.publish(report("07:10", arrival=at("08:10")), report("07:20", arrival=at("08:20"), departure=at("09:20")))
    [shown] = airport.plan["request"]["turns"]
    names = ("scheduled_arrival", "scheduled_departure", "arrival", "departure")
    assert [shown[name][11:16] for name in names] == ["08:00", "09:00", "08:20", "09:20"]


@pytest.mark.parametrize(
    ("aircraft", "departure", "rule", "leaves"),
    [
        ("320", "10:00", None, "11:30"),
        ("763", "10:00", None, "11:45"),
        ("789", "10:00", None, "12:00"),
        ("789", "08:25", None, "11:25"),
        ("320", "10:00", 40, "11:40"),
        ("320", "10:00", {"C": 50}, "11:50"),
    ],
)
def test_a_late_turn_stays_for_the_least_time_or_its_scheduled_stay(aircraft, departure, rule, leaves):
    airport = LiveAirport(rules={"min_turn_minutes": rule})
    airport.publish({"turns": [expected("XA1", "08:00", departure, aircraft=aircraft)]})
    airport.publish(report(None, arrival=at("11:00")))
    assert (planned(airport)[1:], airport.problems) == (("11:00", leaves), [])


@pytest.mark.parametrize(
    "update",
    [
        {"turns": [{"id": "XA1", "pinned_gate": "A3"}]},
        {"gates": [{"id": "A2", "closures": closed("08:00", "12:00")}]},
        {"gates": [{"id": "A2", "size": "A"}]},
        {"removed_gates": ["A2"]},
        {"cancelled": ["XA1"]},
        {"turns": [{"id": "XA1", "actual_arrival": "soon", "aircraft": 5}]},
        {"turns": [expected("XA9", "08:20", "09:00", pinned_gate="A2")]},
        table("XA1,XA2,@08:00,,,@09:00,,320,A3,"),
        table("XA1,XA2,@08:00,,,@09:00,,320,,cancelled"),
    ],
)
def test_nothing_but_a_report_moves_an_aircraft(airport, update):
    airport.publish(report("08:05", state="on_block")).publish(update)
    assert (facts(airport), planned(airport)) == (("08:05", None, "A2", []), ("A2", "08:05", "09:00"))
    assert [one["turn"] for one in airport.plan["result"]["assignments"] if one["gate"] == "A2"] == ["XA1"]


@pytest.mark.parametrize("fields", [{"state": "expected"}, {"actual_arrival": None}])
def test_a_report_takes_an_arrival_back(airport, fields):
    airport.publish(report("08:05", state="on_block"), report("08:06", **fields))
    assert facts(airport) == (None, None, None, [])
    assert airport.publish({"cancelled": ["XA1"]}).state.turns == {}


def test_a_guess_of_the_solver_never_becomes_a_fact():
    airport = LiveAirport().publish(
        {"now": at("08:10"), "turns": [expected("XA1", "08:00", "09:00", state="on_block")]}
    )
    airport.publish({"now": at("08:20")}).publish(report("08:30", state="on_block"))
    assert (facts(airport)[2], assignment(airport)["guessed"]) == (None, True)
    assert alerts(airport, "stand_not_reported") == [("critical", ["XA1"])]
    airport.publish(report("08:35", actual_gate="A3"))
    assert (facts(airport)[2:], alerts(airport, "stand_not_reported")) == (("A3", []), [])


def test_two_aircraft_on_one_stand_both_stay_until_a_report_parts_them(airport):
    other = expected("XA3", "08:10", "09:30", actual_arrival=at("08:10"), actual_gate="A2")
    airport.publish(report("08:05", state="on_block"), {"now": at("08:10"), "turns": [other]})
    assert [planned(airport, name)[0] for name in ("XA1", "XA3")] == ["A2", "A2"]
    assert alerts(airport.publish({"now": at("08:15")}), "stand_shared") == [("critical", ["XA1", "XA3"])]
    assert alerts(airport.publish(report("08:16", "XA3", actual_gate="A1")), "stand_shared") == []


def test_an_aircraft_on_a_removed_stand_still_blocks_those_that_overlap_it():
    airport = LiveAirport(rules={"conflicts": [{"gates": ["A1", "A2"]}]})
    turns = [expected("XA1", "08:00", "10:00", actual_arrival=at("08:00"), actual_gate="A2")]
    turns += [expected(name, "08:30", "09:30") for name in ("XA3", "XA5")]
    airport.publish({"now": at("08:05"), "turns": turns}, {"removed_gates": ["A2"]})
    assert {planned(airport, name)[0] for name in ("XA3", "XA5")} == {"A3", None}
    assert alerts(airport, "unknown_stand") == [("critical", ["XA1"])]
    assert [severity for severity, _ in alerts(airport, "no_stand")] == ["critical"]


@pytest.mark.parametrize(("reported", "stand"), [("a 03", "A3"), ("Z9", "Z9")])
def test_a_stand_is_found_in_any_spelling_and_an_unknown_one_is_believed(airport, reported, stand):
    airport.publish(report("08:05", state="on_block", actual_gate=reported))
    assert (planned(airport)[0], bool(alerts(airport, "unknown_stand"))) == (stand, stand == "Z9")


def test_an_overdue_aircraft_keeps_its_stand_until_it_is_reported_gone(airport):
    airport.publish(report("08:05", state="on_block"), {"now": at("15:00")})
    assert (planned(airport), alerts(airport, "overdue")) == (("A2", "08:05", "17:10"), [("warning", ["XA1"])])
    assert alerts(airport.publish(report("15:01", state="departed")), "overdue") == []


@pytest.mark.parametrize(
    ("rules", "now", "first_stand", "tows"),
    [(TOWING, "10:00", "A2", [("10:00", "A3")]), (TOWING, "08:05", "A3", []), ({}, "10:00", "A3", [])],
)
def test_another_stand_is_a_tow_or_else_a_correction(rules, now, first_stand, tows):
    arrived = expected("XA1", "08:00", "16:00", actual_arrival=at("08:00"), actual_gate="A2")
    airport = LiveAirport(rules=rules).publish({"now": at("08:00"), "turns": [arrived]})
    assert facts(airport.publish(report(now, previous_gate="A3")))[2:] == (first_stand, tows)


def test_a_tow_has_not_happened_until_it_is_reported():
    long_stay = expected("XA1", "08:00", "16:00", pinned_parts={"arrival": "A1", "parking": "A3"})
    airport = LiveAirport(rules=TOWING).publish({"now": at("07:00"), "turns": [long_stay]})
    airport.publish(report("08:00", state="on_block"))
    for now in ("10:00", "10:20"):
        airport.publish({"now": at(now)})
        first, second, *_ = assignment(airport)["stays"]
        assert (first["gate"], second["gate"], first["end"] > f"{at(now)}:00+00:00") == ("A1", "A3", True)
        assert (facts(airport)[3], alerts(airport, "tow_overdue")) == ([], [("warning", ["XA1"])])
    airport.publish(report("10:25", actual_tows=[{"time": at("10:22"), "gate": "A3"}]))
    assert (assignment(airport)["stays"][0]["end"][11:16], alerts(airport, "tow_overdue")) == ("10:22", [])
    unpinned = airport.publish(report("10:26", pinned_parts=None)).plan
    explained = gateplan.explain(
        gateplan.Request.from_dict(unpinned["request"]), unpinned["result"]["assignments"], "XA1"
    )
    assert explained.reason.message == "It is reported to have been towed."


@pytest.mark.parametrize("closure_comes_last", [True, False])
def test_of_a_pin_and_a_closure_the_later_holds(airport, closure_comes_last):
    updates = [report(None, pinned_gate="A3"), {"gates": [{"id": "A3", "closures": closed("08:30", "12:00")}]}]
    airport.publish(*(updates if closure_comes_last else reversed(updates))).publish({"now": at("07:10")})
    assert (planned(airport)[0] != "A3") == bool(alerts(airport, "pin_released")) == closure_comes_last
    assert planned(airport.publish({"gates": [{"id": "A3", "closures": []}]}))[0] == "A3"


def test_a_file_that_lags_behind_undoes_no_report(airport):
    on_block = table("XA1,XA2,@08:00,,@08:04,@09:00,,320,A1,")
    airport.publish(on_block, now=at("08:05")).publish(report("08:06", actual_gate="A3", actual_arrival=at("08:03")))
    assert facts(airport.publish(on_block, now=at("08:10"))) == ("08:03", None, "A3", [])
    airport.publish(report("08:50", state="departed")).publish(on_block, now=at("08:55"))
    assert facts(airport) == ("08:03", "08:50", "A3", [])


def test_a_failed_re_plan_keeps_the_last_plan_and_loses_no_update(airport):
    def broken(request):
        raise RuntimeError("out of order")

    airport.publish(report("08:05", state="on_block", actual_gate="A3"), solve=broken)
    assert (planned(airport)[0], alerts(airport, "planning_failed")) == ("A2", [("critical", [])])
    airport.publish({})
    assert (planned(airport), alerts(airport, "planning_failed")) == (("A3", "08:05", "09:00"), [])


@pytest.mark.parametrize(
    ("row", "kept"),
    [
        ("XA3,XA4,2025-03-02 10:00,,,2025-03-02 11:00,,320,,", {"XA1", "XA3"}),
        ("XA3,XA4,soon,,,@11:00,,320,,", {"XA1", "XA3"}),
        ("XA3,XA4,@10:00,,,@11:00,,no such type,,", {"XA1", "XA3"}),
        ("XA9,XA10,@10:00,,,@11:00,,320,,", {"XA1"}),
    ],
)
def test_a_replacing_file_removes_only_what_it_lacks_between_its_good_rows(airport, row, kept):
    around = ["XA5,XA6,@09:30,,,@10:30,,320,,", "XA7,XA8,@12:00,,,@13:00,,320,,"]
    airport.send({"turns": [expected("XA3", "10:00", "11:00")]}).send(table(row, *around), replaces=True)
    assert airport.turns.keys() & {"XA1", "XA3"} == kept


def test_a_clash_in_the_past_excuses_no_tow_to_an_occupied_stand():
    """XA3 followed XA1 on A1 without a buffer. XA1 was to be towed back there."""
    towed = expected("XA1", "08:00", "12:00", actual_arrival=at("08:00"), actual_gate="A1")
    towed["actual_tows"] = [{"time": at("09:00"), "gate": "A2"}]
    towed["previous_stays"] = stays("08:00", "A1", "09:00", "A2", "11:00", "A1", "12:00")
    follower = expected("XA3", "09:00", "11:30", actual_arrival=at("09:00"), actual_gate="A1", pinned_gate="A1")
    airport = LiveAirport(rules=TOWING).publish({"now": at("09:05"), "turns": [towed, follower]})
    assert [stay["gate"] for stay in assignment(airport)["stays"]] == ["A1", "A2"]


def test_a_pinned_part_yields_to_an_aircraft_that_cannot_leave_that_stand():
    def parked(name, stand, **more):
        return expected(name, "08:00", "12:00", actual_arrival=at("08:00"), actual_gate=stand, **more)

    turns = [parked("XA1", "A1", pinned_parts={"departure": "A2"}), parked("XA3", "A2"), parked("XA5", "A3")]
    airport = LiveAirport(rules=TOWING).publish({"now": at("08:05"), "turns": turns})
    assert [(one["gate"], one.get("stays")) for one in airport.plan["result"]["assignments"]] == [
        (stand, None) for stand in ("A1", "A2", "A3")
    ]
    assert alerts(airport, "pin_released") == [("warning", ["XA1"])]


def test_the_manuals_example():
    example = re.search(r"```json\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]
    airport = LiveAirport(gates=[{"id": "A1"}, {"id": "R1"}]).publish({"turns": [expected("XA1", "08:00", "16:00")]})
    for line in example.splitlines():
        airport.publish(json.loads(line))
    assert (facts(airport), airport.problems) == (("08:24", "16:05", "A1", [("09:15", "R1")]), [])


def test_a_short_buffer_before_a_pinned_part_excuses_no_overlap_with_it():
    """The arrival part of XA3 ends two minutes before XA1 is pinned to its stand."""
    turns = [
        expected("XA1", "07:00", "09:47", actual_gate="A1", pinned_parts={"departure": "A2"}),
        expected("XA3", "08:00", "12:00", actual_gate="A2"),
        expected("XA5", "07:00", "12:00", actual_gate="A3"),
    ]
    airport = LiveAirport(rules=TOWING).publish({"now": at("08:00"), "turns": [turns[1]]})
    airport.publish({"turns": [one | {"actual_arrival": at("07:00")} for one in turns[::2]]})
    assert (assignment(airport).get("stays"), alerts(airport, "pin_released")) == (None, [("warning", ["XA1"])])


def test_a_short_stay_whose_tow_was_taken_back_has_its_parts_in_order():
    back = expected("XA1", "08:00", "08:30", actual_arrival=at("08:00"), actual_gate="A1")
    back |= {"actual_tows": [{"time": at("08:01"), "gate": "A1"}], "pinned_parts": {"departure": "A2"}}
    back["previous_stays"] = stays("08:00", "A1", "08:20", "A2", "08:30")
    airport = LiveAirport(rules=TOWING).publish({"now": at("08:02"), "turns": [back]}).publish({})
    assert [stay["end"][11:16] for stay in assignment(airport)["stays"]] == ["08:28", "08:30"]


def test_a_fault_in_the_last_plan_costs_no_aircraft_its_stand(airport):
    known = airport.publish(report("08:05", state="on_block")).state.turns["XA1"]
    airport.state.turns["XA1"] = replace(known, previous_stays=(Stay("A2", known.departure, known.arrival),))
    assert planned(airport.publish({})) == ("A2", "08:05", "09:00")
