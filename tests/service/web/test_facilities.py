"""Boarding gates and belts on the board."""

import json
import re

from playwright.sync_api import expect

from tests.service.airport import Airport, turn
from tests.service.web.board import Board

SETUP = {
    "gates": [{"id": name, "size": "E"} for name in ("A1", "A2", "A3")],
    "facilities": [
        *({"id": f"G{n}", "kind": "boarding_gate", "gates": {"id": [f"A{n}"]}} for n in (1, 2, 3)),
        {"id": "4", "kind": "belt"},
    ],
}
TURNS = [turn("XA1", 9, 10.5, previous_gate="A1"), turn("XA2", 9.4, 11, previous_gate="A2")]


def test_a_lacking_belt_is_mended_by_its_window_and_a_stand_goes_with_its_own_boarding_gate(service, page):
    airport = Airport(service, "BELT", SETUP)
    airport.update({"turns": [*TURNS, turn("HUGE", 14, 16, aircraft="388")]})
    board = Board(page, service.url, airport.code, "key-of-ada").open()
    expect(board.attention.locator("li")).to_have_text([re.compile("^HUGE.*has no stand"), re.compile("No belt")])
    board.go("Rules")
    page.get_by_role("group", name="Belt").get_by_label("Minutes to").fill("30")
    page.keyboard.press("Tab")
    board.press("Try in the draft")
    expect(board.row("belt 4").locator(".use b")).to_contain_text(["XA1", "XA2"])
    expect(board.attention).not_to_contain_text("No belt")

    board.go("Stands")
    board.press("Remove A1")
    board.press("Try in the draft")
    expect(board.row("boarding gate G3")).to_contain_text("XA1")
    board.publish(despite="Boarding gate G1 is removed")
    assert airport.plan()["request"]["rules"]["facilities"] == {"belt": {"event": "arrival", "from": 10, "to": 30}}


def test_a_new_list_replaces_only_its_own_kind_and_loses_no_overlap(service, page):
    setup = SETUP | {"rules": {"conflicts": [{"gates": ["A2", "A3"]}]}}
    Airport(service, "BELT", setup).update({"turns": TURNS})
    board = Board(page, service.url, "BELT", "key-of-ada").open("stands")
    page.get_by_text("Upload a new list").click()
    board.choose(belts="Belt,Capacity\n7,2")
    board.press("Replace the tables")
    expect(page.locator("footer p")).to_have_text("Add belt 7; remove belt 4")
    board.choose(**{"stands.json": json.dumps({"gates": [*SETUP["gates"], {"id": "B1"}], "rules": setup["rules"]})})
    board.press("Replace the tables")
    expect(page.locator("footer p")).to_have_text("Add stand B1; add belt 7; remove belt 4")


def test_a_day_that_becomes_an_airport_keeps_its_belts(service, visitor):
    belts = [{"id": str(number), "kind": "belt"} for number in range(1, 6)]
    turns = [one | {"previous_facilities": {"belt": "1"}} for one in TURNS]
    job = service.plan(SETUP | {"airport": "DAY", "facilities": belts, "turns": turns})
    board = visitor("ada", f"#/plans/{job['id']}")
    board.press("Make it an airport…")
    board.press("Set up, and open the board")
    expect(board.page.get_by_role("link", name="History")).to_be_visible()
    before, after = (plan["result"] for plan in (job, Airport(service, "DAY").plan()))
    assert [one["facilities"] for one in after["assignments"]] == [one["facilities"] for one in before["assignments"]]
