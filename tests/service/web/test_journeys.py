"""From an empty service through a running day, with the clock and a feed. axe-core looks at each screen on the way."""

import json
import re
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from tests.paths import ROOT
from tests.service.airport import Airport, gates_of
from tests.service.web.board import AXE, forgive

pytestmark = pytest.mark.skipif(not AXE.exists(), reason="axe-core is not installed: make node_modules")
in_both_browsers = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)
in_chromium = pytest.mark.parametrize("browser", ["chromium"], indirect=True)

SEASON = ROOT / "examples" / "season"
STANDS = """Bay,Size,Type,Conflicts,Pier,Lat,Long
A1,E,contact,A1L,North,52.3100,4.7600
A1L,C,contact,,North,52.3100,4.7609
A2,E,contact,,North,52.3100,4.7618
R1,E,remote,,,52.3090,4.7609
"""


@cache
def start():
    """Now, where it is morning, so that all flights are on one day's chart. It holds for a whole test."""
    now = datetime.now(UTC)
    return now.astimezone(ZoneInfo(f"Etc/GMT{(now.hour - 8 + 11) % 24 - 11:+d}"))


def at(minutes):
    return (start() + timedelta(minutes=minutes)).strftime("%Y-%m-%d %H:%M")


def schedule():
    rows = [("XA1", "320", 5, 300, "A2"), ("XA2", "333", 90, 170, "A1"), ("XA3", "320", 400, 460, "")]
    lines = (f"{name},{kind},{at(comes)},{at(leaves)},{stand}" for name, kind, comes, leaves, stand in rows)
    return "\n".join(["Flight,Type,Kommt,Geht,Stand", *lines])


def long_season():
    """Each day has one flight more than the day before, so that no plan serves twice."""
    firsts = enumerate(date(2026, 4, 1) + timedelta(days) for days in range(100))
    rows = (f"XA{n + 1},320,{6 + n % 16}:{n % 6}0,{7 + n % 16}:{n % 6}0,{day},2026-07-09,1234567" for n, day in firsts)
    return "\n".join(["Flight,Type,STA,STD,From date,To date,Days", *rows])


def flight(name, comes, leaves, stand=None):
    """With a stand, it is on block there."""
    facts = {"actual_arrival": at(comes), "actual_gate": stand} if stand else {}
    return {"id": name, "aircraft": "333", "arrival": at(comes), "departure": at(leaves)} | facts


def set_up(visitor, service, look=lambda board: None):
    """Gives the admin's board and a feed, of an airport that follows the clock."""
    start.cache_clear()
    board = visitor("ada")
    board.page.get_by_role("link", name="Set up an airport").click()
    board.field("Airport's name").fill("XHA")
    board.field("Time zone").fill(str(start().tzinfo))
    board.field("Long stays may be towed").check()
    board.choose(stands=STANDS, flights=schedule())
    board.picker("Arrival").select_option("=Kommt")
    board.picker("Departure").select_option("=Geht")
    board.page.get_by_role("region", name="Stands as understood").get_by_role(
        "combobox", name="Stand", exact=True
    ).select_option("=Bay")
    expect(board.page.get_by_role("table", name="Stands")).to_contain_text(
        re.compile("A1ContactEA1L52.31, 4.76pier: North")
    )
    expect(board.page.get_by_role("table", name="First turns").locator("tbody tr")).to_have_count(3)
    look(board)
    board.press("Set up, and open the board")
    board.shows(XA1="A2", XA2="A1")
    return board, Airport(service, "XHA")


def has_no_serious_fault(board):
    assert board.serious_faults() == {}


def facts_of(feed):
    return {key: value for key, value in feed.plan()["request"]["turns"][0].items() if key.startswith("actual_")}


@in_both_browsers
def test_an_airport_is_set_up_and_its_day_is_run_while_a_feed_goes_on(visitor, service):
    board, feed = set_up(visitor, service, has_no_serious_fault)
    page = board.page
    assert service.get(feed.path).json()["live"] == {"follow_clock": True}
    board.bar("XA2").click()
    board.press("Pin here")
    feed.update(f"Flight,Type,Kommt,Geht\nXA4,320,{at(200)},{at(250)}\nXA5,388,{at(100)},{at(150)}")
    expect(board.bar("XA4")).to_be_attached()
    expect(board.draft).to_contain_text("Pin XA2 to A1")

    board.bar("XA1").click()
    board.press("On block at A2")
    expect(board.bar("XA1", "A2")).to_contain_text("●")
    came = datetime.fromisoformat(facts_of(feed)["actual_arrival"])
    assert abs(datetime.now(UTC) - came) < timedelta(minutes=2)
    board.press("Correct…")
    board.field("On block at").fill(earlier := at(-20).replace(" ", "T"))
    has_no_serious_fault(board)
    board.press("Report")
    expect(page.get_by_role("table", name="Times")).to_contain_text(earlier[11:])
    board.press("Towed to…")
    board.picker("Stand").select_option("R1")
    board.press("Report")
    expect(board.bar("XA1", "R1")).to_contain_text("●")

    board.press("Map")
    expect(board.spot("R1")).to_contain_text("XA1")
    expect(board.spot("A1")).to_have_attribute("aria-label", "A1: free")
    board.bar("XA2").click()
    expect(board.spot("A1")).to_have_attribute("aria-pressed", "true")
    has_no_serious_fault(board)
    board.spot("R1").click()
    expect(board.bar("XA1", "R1")).to_have_attribute("aria-current", "true")

    board.press("Off block")
    expect(board.bar("XA1", "R1")).to_contain_text("✓")
    facts = facts_of(feed)
    assert (facts["actual_gate"], facts["actual_tows"][0]["gate"], "actual_departure" in facts) == ("A2", "R1", True)
    board.press("Correct…")
    board.press("Take back: Off block at")
    board.press("Report")
    expect(board.bar("XA1", "R1")).to_contain_text("●")

    board.press("Acknowledge XA5")
    expect(board.attention.locator("summary").last).to_contain_text("Acknowledged")
    expect(page.locator(".draft-bar")).to_contain_text("Draft: 1 step")
    board.publish()
    assert feed.plan()["pins"] == [{"turn": "XA2", "by": "ada", "pinned_gate": "A1"}]
    for tab, text in {"History": "The airport is set up", "Rules": "Walking", "Wall": "XA4"}.items():
        board.go(tab)
        expect(page.get_by_text(text).first).to_be_attached()
        has_no_serious_fault(board)


@in_both_browsers
def test_stands_overlaps_and_facilities_are_edited_and_seen_before_they_count(visitor, service, complaints):
    board, feed = set_up(visitor, service)
    page = board.page
    board.go("Stands")
    page.get_by_text("Upload a new list").click()
    feature = {"type": "Feature", "properties": {"stand": "B1", "size": "E"}}
    feature["geometry"] = {"type": "Point", "coordinates": [4.7627, 52.31]}
    board.choose(**{"pier.geojson": json.dumps({"type": "FeatureCollection", "features": [feature]})})
    board.press("Update only what it lists")
    board.press("Remove A1")
    board.press("Add an overlap")
    board.field("Stand of overlap 2").fill("A1L")
    board.field("Blocks stand of overlap 2").fill("B1")
    for number, (name, kind) in enumerate([("G1", "boarding_gate"), ("G2", "boarding_gate"), ("4", "belt")], 1):
        board.press("Add a facility")
        board.field(f"Name of facility {number}").fill(name)
        board.field(f"Kind of facility {number}").select_option(kind)
    has_no_serious_fault(board)
    board.press("Try in the draft")
    expect(board.draft).to_contain_text(re.compile("Add stand B1; remove stand A1.*Stand A1 is removed"))
    expect(board.row("belt 4").locator(".use b")).to_contain_text(["XA1", "XA2"])
    expect(board.row("A1")).to_have_count(0)
    assert gates_of(feed.update({"cancelled": ["XA3"]}))["XA2"] == "A1"
    expect(board.bar("XA3")).to_have_count(0)

    board.bar("XA2").click()
    board.picker("Boarding gate").select_option("G2")
    expect(board.row("boarding gate G2")).to_contain_text("XA2⚑")
    page.get_by_title("Boarding gate G1", exact=True).click()
    board.press("Close for a period…")
    board.press("Add to the draft")
    expect(board.row("boarding gate G1")).to_contain_text("Closed")
    board.publish(despite="The overlap of A1 and A1L is removed")
    request = feed.plan()["request"]
    assert [gate["id"] for gate in request["gates"]] == ["A1L", "A2", "R1", "B1"]
    assert (request["gates"][3]["longitude"], request["rules"]["conflicts"]) == (4.7627, [{"gates": ["A1L", "B1"]}])
    assert [(one["id"], "closures" in one) for one in request["facilities"]] == [
        ("G1", True),
        ("G2", False),
        ("4", False),
    ]

    board.go("Settings")
    board.press("Delete the airport…")
    board.field("Type XHA to confirm").fill("XHA")
    board.press("Delete for good")
    expect(page.get_by_role("link", name="Set up an airport")).to_be_visible()
    assert feed.status() is None
    forgive(complaints, "status of 404")


@in_both_browsers
def test_what_needs_attention_is_remedied_in_a_draft_and_an_upload_and_a_restore_say_what_they_remove(visitor, service):
    board, feed = set_up(visitor, service)
    page = board.page
    board.bar("XA3").click()
    board.press("Pin here")
    came = [flight("XB1", -20, 60, "A2"), flight("XB2", -90, -10, "R1"), flight("XB3", -30, 15, "A1")]
    pinned = [flight(f"XC{n}", 600, 660) | {"pinned_gate": stand} for n, stand in enumerate(["A1", "A2", "R1"])]
    others = [{"id": "XA1", "actual_arrival": at(-5), "actual_gate": "A2"}, flight("XD1", 650, 720)]
    feed.update({"turns": [*came, *pinned, *others, flight("WAITS", 12, 70)]})
    groups = ["Critical.*XA1.*both reported on stand A2", "Without a stand.*XD1", "Overdue.*XB2"]
    expect(board.attention.locator("details")).to_contain_text([re.compile(group) for group in groups])
    expect(board.bar("WAITS")).to_contain_text(re.compile(r"waits \d"))
    expect(board.chart.locator(".wait")).to_have_count(1)

    board.press("XB1 has left")
    page.get_by_role("button", name="Expect it out at").click()
    expect(board.attention).not_to_contain_text(re.compile("Critical|Overdue"))
    board.press("What would help?")
    expect(board.dialog).to_contain_text(re.compile(r"XD1 gets stand \w+ if it comes and leaves 15 min later"))
    has_no_serious_fault(board)
    board.press("Try it in the draft")
    feed.update({"turns": [flight("XE1", 800, 860)]})
    expect(board.bar("XE1")).to_be_attached()
    expect(board.draft.get_by_role("row", name="Without a stand")).to_contain_text("better 0")
    board.publish()
    board.attention.get_by_text("Notes").click()
    acknowledging = board.attention.get_by_role("button", name=re.compile("^Acknowledge"))
    while left := acknowledging.count():
        acknowledging.last.click()
        expect(acknowledging).not_to_have_count(left)
    expect(board.attention.get_by_role("heading")).to_have_text("Nothing needs attention")

    board.bar("XE1").click()
    board.press("Cancel turn")
    board.go("Upload")
    board.choose(day=f"Flight,Type,Kommt,Geht\nXF1,320,{at(350)},{at(390)}\nXF2,320,{at(470)},{at(520)}")
    page.get_by_label("Remove the coming turns").check()
    board.press("Send to the published plan")
    expect(board.dialog).to_contain_text(re.compile("1 turn would go.*The turn XA3 .* Set by ada"))
    has_no_serious_fault(board)
    board.press("Send anyway")
    expect(board.bar("XF1")).to_be_attached()

    feed.update({"setup": {"rules": {"max_moves": 9}}})
    board.go("History")
    board.press("Restore version 1")
    expect(board.dialog).to_contain_text(re.compile("“Most moves in a re-plan” is removed. Set by admin.*missingXA3"))
    has_no_serious_fault(board)
    board.press("Restore and publish")
    expect(board.said).to_contain_text("Version 1 is restored")
    expect(board.draft).to_contain_text("Cancel XE1")


@in_chromium
def test_a_season_and_a_simulation_are_started_followed_and_opened_while_a_draft_waits(visitor, service):
    board, feed = set_up(visitor, service)
    page, report = board.page, board.page.locator(".report")
    board.bar("XA2").click()
    board.press("Pin here")
    page.get_by_role("link", name="Seasons").click()
    board.choose(SEASON / "stands.csv", series=long_season())
    board.press("Plan the season")
    expect(page.locator(".notice")).to_contain_text(re.compile(r"5 stands\d+ of \d+"))
    board.press("Stop")
    expect(page.get_by_role("heading")).to_have_text("Stopped")
    feed.send({"turns": [flight("XB1", 200, 250)]})
    page.get_by_role("link", name="Seasons").click()
    board.choose(SEASON / "series.csv")
    page.get_by_text("How to read the files").click()
    board.field("Period until").fill("2026-04-06T00:00")
    board.press("Plan the season")
    expect(report.get_by_text("Extra stands").first).to_be_visible()
    assert report.locator("svg.chart .demand").first.evaluate("(path) => getComputedStyle(path).fill") != "rgb(0, 0, 0)"
    has_no_serious_fault(board)

    page.get_by_role("link", name="Simulations").click()
    rows = ["XA1,320,08:00,08:20,09:00,09:30", "XA2,320,09:10,09:05,10:00,10:00"]
    board.choose(past="\n".join(["Flight,Type,STA,ATA,STD,ATD", *rows]))
    board.picker("Stands and rules from").select_option("XHA")
    board.picker("Set it beside").select_option("classic")
    page.get_by_text("How to read the files").click()
    board.field("Date, for bare times").fill("2026-03-02")
    has_no_serious_fault(board)
    board.press("Simulate")
    expect(report.get_by_text("Disruption").first).to_be_visible()
    expect(report.get_by_text("classic").first).to_be_visible()
    has_no_serious_fault(board)
    page.get_by_role("link", name="All simulations").click()
    expect(page.locator(".jobs tbody tr").first).to_contain_text(re.compile("XHA.*past.csv.*Done"))
    page.get_by_role("link", name="Board").click()
    expect(board.bar("XB1")).to_be_attached()
    expect(board.draft).to_contain_text("Pin XA2 to A1")
