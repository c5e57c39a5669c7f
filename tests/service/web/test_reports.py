"""Saying what has happened, and what needs attention."""

import re

import pytest
from playwright.sync_api import expect

from tests.service.airport import Airport, turn
from tests.service.web.board import Board
from tests.service.web.browsers import PHONE
from tests.service.web.days import TROUBLE


def facts_of(airport, name):
    [found] = (one for one in airport.plan()["request"]["turns"] if one["id"] == name)
    return {key: value for key, value in found.items() if key.startswith("actual_")}


def test_on_block_at_an_occupied_stand_asks_where_it_is(airport, board_of):
    squatter = turn("FIRST", 7, 8.5, actual_arrival="2026-03-02T07:00", actual_gate="A1")
    airport.update({"turns": [squatter, {"id": "XA1", "pinned_gate": "A1"}]})
    board = board_of("anna")
    board.bar("XA1").click()
    board.press("On block at A1")
    expect(board.dialog).to_contain_text(re.compile("Where is XA1.*FIRST is on A1"))
    expect(board.button("Report")).to_be_disabled()
    board.field("Both are there").check()
    board.press("Report")
    shared = board.attention.locator("li.critical")
    expect(shared).to_contain_text("both reported on stand A1")
    for name in ("FIRST", "XA1"):
        shared.get_by_role("button", name=name, exact=True).click()
        expect(board.bar(name)).to_be_focused()
    board.press("FIRST has left")
    board.publish()
    expect(shared).to_have_count(0)
    assert facts_of(airport, "FIRST")["actual_departure"] == facts_of(airport, "XA1")["actual_arrival"]


@pytest.mark.parametrize("state", ["on_block", None])
def test_an_aircraft_that_took_another_stand_is_recorded_there(airport, board_of, state):
    airport.update({"turns": [turn("HERE", 7.5, 9.5, state=state, previous_gate="A3", pinned_gate="A3")]})
    board = board_of("anna")
    board.drag("HERE", "A1")
    expect(board.draft).to_contain_text("Report HERE at A1")
    board.shows(HERE="A1")
    expect(board.bar("XA1", "A1")).to_have_count(0)
    board.publish(despite="The pin of HERE to A3 is removed")
    plan = airport.update({"now": "2026-03-02T08:10"})
    [here] = (one for one in plan["result"]["assignments"] if one["turn"] == "HERE")
    assert (here.get("stays", [here])[-1]["gate"], plan["result"]["warnings"]) == ("A1", [])


def test_an_aircraft_that_is_dragged_to_an_occupied_stand_is_there_with_an_alert_that_blames_no_pin(airport, board_of):
    came = {"actual_arrival": "2026-03-02T07:30"}
    here, there = (turn(name, 7.5, 8.75, actual_gate=stand, **came) for name, stand in (("XA7", "A5"), ("XB8", "B1")))
    airport.update({"turns": [here | {"airline": "XA"}, there]})
    board = board_of("anna")
    board.move("XA7", "B1")
    board.publish(despite="both reported on stand B1")
    board.shows(XA7="B1", XB8="B1")
    expect(board.attention.locator("details")).to_contain_text(["both reported on stand B1", "No XA at B1"])
    assert not re.search(r"\bpin\b", board.attention.inner_text())


def test_a_turn_that_only_the_draft_has_is_reported_in_the_draft_and_a_wrong_time_is_set_back(airport, board_of):
    board = board_of("anna")
    board.press("Add a turn…")
    board.field("Flight").fill("NEW")
    board.field("Aircraft type").fill("320")
    board.field("Arrival").fill("2026-03-02T08:05")
    board.press("Add to the draft")
    board.bar("NEW").click()
    board.page.get_by_role("button", name="On block at").click()
    expect(board.draft).to_contain_text("NEW is on block at")
    expect(board.bar("NEW")).to_contain_text("●")
    assert airport.status()["version"] == 1
    board.press("Discard")

    board.press("Set the time…")
    board.field("Time now").fill("2026-03-02T07:00")
    board.press("Add to the draft")
    expect(board.draft).to_contain_text("Set the time back to")
    board.publish()
    expect(board.page.locator(".now-time time")).to_have_text("07:00")
    assert airport.history()[0]["updates"][0]["summary"] == "time set to 2 Mar 07:00"
    board.press("Set the time…")
    board.field("Time now").fill("2026-03-05T07:00")
    expect(board.dialog.get_by_role("note")).to_contain_text(re.compile("3 turns.*drop out of the planLONGXA1XB2"))
    board.field("Yes, the date is right").check()
    board.press("Add to the draft")
    board.publish(despite="Every turn has left")
    assert airport.update({"note": "Later"})["result"] is None


@pytest.mark.parametrize(("real", "expected"), [("A5", ["A3", "A5", "B1"]), ("A3", ["A3", "B1"])])
def test_a_tow_that_went_elsewhere_is_recorded_there(airport, board_of, real, expected):
    pins = {"arrival": "A3", "parking": "R1", "departure": "B1"}
    airport.update({"turns": [turn("TOWED", 8.25, 14, pinned_parts=pins)]})
    airport.update({"now": "2026-03-02T09:30"})
    board = board_of("anna")
    board.bar("TOWED", "R1").click()
    board.press("Move")
    for _ in range({"A5": 3, "A3": 5}[real]):
        board.page.keyboard.press("ArrowUp")
    board.press(f"Drop at {real}")
    expect(board.bar("TOWED", "R1")).to_have_count(0)
    board.publish(despite="The pin of TOWED")
    [towed] = (one for one in airport.plan()["result"]["assignments"] if one["turn"] == "TOWED")
    assert [stay["gate"] for stay in towed["stays"]] == expected


@pytest.mark.parametrize("device", [{}, PHONE])
def test_critical_alerts_come_first_and_are_never_folded_away(airport, board_of, device):
    astray = [turn(f"X{n}", 7.5, 9, actual_arrival="2026-03-02T07:30", actual_gate=f"Z{n}") for n in range(5)]
    airport.update({"turns": [*TROUBLE, *astray]})
    board = board_of("vera", **device)
    first = board.attention.locator("details").first
    expect(first.locator("summary")).to_have_text("6 Critical")
    expect(first.locator("li:visible")).to_have_count(6)
    expect(first.get_by_role("button", name="HUGE")).to_be_visible()
    first.get_by_role("button", name="X4").click()
    expect(board.bar("X4", "Z4")).to_be_focused()
    expect(board.row("Z4")).to_contain_text("Out of use")


def test_a_planner_brings_what_needs_attention_to_empty(airport, board_of):
    airport.update({"turns": TROUBLE})
    board = board_of("anna")
    groups = ["Critical.*HUGE", "Overdue.*SLOW", "Left out.*BACKWARDS", "Risky gaps.*TIGHT", "Late.*LATE"]
    expect(board.attention.locator("details")).to_contain_text([re.compile(group) for group in groups])
    for name, sign in {"SLOW": "▲", "LATE": "◔", "GONE": "✓", "TIGHT": "⚑"}.items():
        expect(board.bar(name)).to_contain_text(sign)
    assert not re.search(r"\bgates?\b|apron|\[\d|--", board.attention.inner_text())

    board.press("Expect it out at 08:15")
    board.press("Expect it in at 08:15")
    board.press("Mend…")
    board.field("Aircraft type").fill("320")
    board.field("Arrival").fill("2026-03-02T14:00")
    board.field("Departure").fill("2026-03-02T15:00")
    board.press("Add to the draft")
    expect(board.bar("BACKWARDS")).to_be_attached()
    board.press("Move TIGHT to a free stand")
    expect(board.bar("TIGHT", "R1")).to_have_count(0)
    board.publish(despite="The pin of TIGHT to R1 is changed. Set by admin.")
    board.press("Acknowledge HUGE")
    expect(board.attention.locator("summary").last).to_have_text("1 Acknowledged")
    expect(board.attention.get_by_role("heading")).to_have_text("Nothing needs attention")
    expect(board_of("vera", "wall").attention.get_by_role("heading")).to_have_text("Nothing needs attention")


def test_a_risky_gap_is_over_once_the_first_aircraft_has_left(airport, board_of):
    first = turn("FIRST", 7, 8.2, actual_arrival="2026-03-02T07:00", actual_gate="R1")
    airport.update({"turns": [first, turn("SECOND", 8.3, 9.5, pinned_gate="R1")]})
    board = board_of("anna")
    expect(board.attention).to_contain_text("after FIRST")
    expect(board.row("R1").locator(".risk")).to_have_count(1)
    airport.update({"now": "2026-03-02T08:12", "turns": [{"id": "FIRST", "actual_departure": "2026-03-02T08:12"}]})
    expect(board.attention).not_to_contain_text("after FIRST")
    expect(board.row("R1").locator(".risk")).to_have_count(0)


def test_a_wait_is_marked_and_what_would_help_a_turn_without_a_stand_becomes_a_draft(service, new_page):
    airport = Airport(service, "ONE", {"gates": [{"id": "A1"}]})
    first = turn("FIRST", 7, 8.5, actual_arrival="2026-03-02T07:00", actual_gate="A1")
    turns = [first, turn("WAITS", 8.5, 10), turn("HELD", 15, 16, pinned_gate="A1"), turn("HOMELESS", 15.9, 17)]
    airport.update({"now": "2026-03-02T08:00", "turns": turns})
    board = Board(new_page(), service.url, airport.code, "key-of-anna").open()
    expect(board.bar("WAITS", "A1")).to_contain_text(re.compile(r"waits \d"))
    expect(board.row("A1").locator(".wait")).to_have_count(1)
    board.shows(HOMELESS="No stand")
    board.bar("HOMELESS").click()
    board.page.get_by_text("Why not another stand?").click()
    expect(board.selection).to_contain_text(re.compile("A1Forbidden.*HELD"))
    board.press("Clear the selection")
    board.press("What would help?")
    expect(board.dialog.get_by_role("radio").first).to_be_checked()
    board.press("Try it in the draft")
    board.shows(HOMELESS="A1")
    expect(board.draft.get_by_role("row", name="Without a stand")).to_contain_text("better 0")


def test_an_aircraft_that_came_without_a_stand_is_reported_where_it_went(airport, board_of):
    airport.update({"turns": [turn("HUGE", 8.1, 11, aircraft="388")]})
    airport.update({"now": "2026-03-02T08:20"})
    board = board_of("anna")
    board.press("Say where it is…")
    board.picker("At stand").select_option("R1")
    board.press("Add to the draft")
    expect(board.bar("HUGE", "R1")).to_contain_text("●")
