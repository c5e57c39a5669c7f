"""Reading the board: finding things, the wall, the phone, paper and keys."""

import re
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.service.airport import Airport, turn
from tests.service.harness import eventually
from tests.service.web.board import Board, forgive, middle
from tests.service.web.browsers import PHONE, WALL
from tests.service.web.days import ODD_TABLE, SETUP, TROUBLE
from tests.solver.formats.writing.gantt.days import MARKUP


def test_the_wall_comes_back_by_itself_after_a_refusal(service, airport, board_of, complaints):
    wall = board_of("vera", "wall", **WALL)
    wall.page.clock.install()
    service.call("DELETE", airport.path)
    expect(wall.page.get_by_text("There is no such airport")).to_be_visible()
    Airport(service, airport.code, SETUP).update({"turns": [turn("NEW", 11, 12)]})
    eventually(lambda: wall.page.clock.fast_forward(1000) or wall.bar("NEW").is_visible())
    forgive(complaints, "404")


def test_a_wall_that_gets_no_answer_says_so_recovers_and_pages_through_the_turns_without_a_stand(
    airport, new_page, complaints
):
    airport.update({"turns": [turn(f"HUGE{n}", 10 + n / 10, 13, aircraft="388") for n in range(16)]})
    page = new_page()
    page.clock.install()
    wall = Board(page, airport.api.url, airport.code, "key-of-vera").open("wall")
    last = wall.attention.get_by_role("button", name="HUGE15")
    expect(last).not_to_be_in_viewport()
    page.route("**/v1/**", lambda route: None)
    airport.update({"turns": [turn("NEW", 11, 12)]})
    eventually(lambda: page.clock.fast_forward(15_000) or last.bounding_box()["y"] < 768)
    eventually(lambda: page.clock.fast_forward(15_000) or page.get_by_text("This plan is out of date").is_visible())
    page.unroute("**/v1/**")
    airport.update({"turns": [turn("NEWER", 12, 13)]})
    eventually(lambda: page.clock.fast_forward(3000) or wall.bar("NEWER").count())
    expect(page.get_by_text("This plan is out of date")).to_be_hidden()


def test_another_airport_is_chosen_on_the_board(service, board_of):
    other = Airport(service, uuid.uuid4().hex[:8], SETUP)
    other.update({"turns": [turn("ELSEWHERE", 9, 10)]})
    board = board_of("vera")
    board.page.get_by_label("Airport shown").select_option(other.code)
    expect(board.bar("ELSEWHERE")).to_be_visible()


def test_a_selection_comes_into_view_from_far_down_the_side(airport, board_of):
    airport.update({"turns": TROUBLE})
    board = board_of("anna", viewport={"width": 1280, "height": 500})
    board.page.get_by_text("Details", exact=True).click()
    board.page.get_by_text("Proven gap").scroll_into_view_if_needed()
    board.bar("XA1").click()
    expect(board.selection.get_by_role("heading")).to_be_in_viewport()
    expect(board.page.get_by_text("Proven gap")).to_be_attached()
    assert board.page.locator(".side .lower").bounding_box()["height"] > 90


@pytest.mark.parametrize("width", [375, 820, 1600])
def test_the_chart_has_most_of_the_width_and_no_hour_is_half_covered(board_of, width):
    board = board_of("vera", viewport={"width": width, "height": 900})
    assert board.chart.bounding_box()["width"] > 0.7 * width
    board.press("Fit")
    expect(board.button("Fit")).to_have_attribute("aria-pressed", "true")
    edges = "(all) => all.map((one) => one.getBoundingClientRect()).map(({ left, right }) => [left, right])"
    days, hours = (board.chart.locator(one).evaluate_all(edges) for one in (".hour:has(b)", ".hour:not(:has(b))"))
    assert len(days) == 2
    assert not [hour for hour in hours for _, end in days if hour[0] + 1 < end < hour[1] - 1]


def test_days_filters_and_search(airport, board_of):
    airport.update({"turns": [turn("NEXT", 33, 34)]})
    board = board_of("vera")
    page, shown = board.page, board.chart.locator(".stay:not(.faint) b")

    def narrow(field, value):
        page.get_by_label("Filter by").select_option(label=field)
        page.get_by_label("Filter value").select_option(value)

    narrow("Airline", "XB")
    expect(shown).to_have_text(["XB2", "LONG"])
    narrow("Stand's terminal", "2")
    expect(board.chart.locator("[data-gate] b")).to_have_text(["B1", "B2"])
    board.press("Remove Airline: XB")
    page.get_by_label("Find").fill("xabcd")
    page.keyboard.press("Enter")
    expect(board.bar("XA1")).to_be_focused()
    page.get_by_label("Find").fill("")
    page.get_by_label("Day", exact=True).fill("2026-03-03")
    expect(shown).to_have_text(["NEXT"])
    board.press("Now")
    expect(shown).to_have_count(3)


def test_a_search_for_a_stand_finds_that_stand_and_hides_nothing(airport, board_of):
    there = turn("THERE", 7.5, 8.5, state="on_block", previous_gate="A1")
    airport.update({"gates": [{"id": "A10", "size": "E"}], "turns": [there, turn("TEN", 8.1, 9, pinned_gate="A10")]})
    board = board_of("vera")
    board.field("Find").fill("a1")
    board.page.keyboard.press("Enter")
    expect(board.selection).to_contain_text(re.compile("Stand A1.*NowTHERE 07:30–08:30NextXA1 09:00"))
    expect(board.chart.locator(".found b")).to_have_text(["THERE", "XA1 › XA11"])
    expect(board.chart.locator(".faint")).to_have_count(0)


def test_the_line_for_now_moves_with_the_clock(service, page):
    airport = Airport(service, "CLOCK", SETUP | {"live": {"follow_clock": True}})
    start, end = ((datetime.now(UTC) + timedelta(hours=hours)).isoformat() for hours in (-1, 1))
    airport.update({"turns": [{"id": "HERE", "arrival": start, "departure": end, "size": "C"}]})
    page.clock.install()
    board = Board(page, service.url, airport.code, "key-of-vera").open()
    expect(board.bar("HERE")).to_be_in_viewport()
    expect(board.bar("HERE")).to_contain_text("●")
    line = board.chart.locator(".now-line")
    before = line.get_attribute("style")
    page.clock.fast_forward(10_000)
    expect(line).not_to_have_attribute("style", before)


def test_a_viewer_has_no_editing_controls(airport, board_of, complaints):
    airport.update({"turns": TROUBLE})
    board = board_of("vera")
    editing = board.page.get_by_role(
        "button", name=re.compile("^(Publish|Undo|Move|Pin|Acknowledge|On block|Report|Restore|Add|Try|Remove)")
    )
    board.bar("XA1").click()
    board.page.keyboard.press("Space")
    board.bar("XA1").drag_to(board.bar("XB2"))
    board.bar("XA1").click()
    expect(board.selection).to_contain_text("X-ABCD")
    expect(editing.or_(board.chart.locator(".light"))).to_have_count(0)
    expect(board.page.get_by_role("link", name="Upload")).to_have_count(0)
    for tab, text in {"History": "The airport is set up", "Stands": "Only an admin", "Rules": "Selects 1 of"}.items():
        board.go(tab)
        expect(board.page.get_by_text(text)).to_be_visible()
        expect(editing).to_have_count(0)
    expect(board.page.get_by_label("Preset")).to_be_disabled()
    board.page.get_by_role("link", name="Plans").click()
    expect(board.page.get_by_text("Recent plans")).to_be_visible()
    expect(board.page.get_by_label("Choose files")).to_have_count(0)


def test_a_key_is_asked_for_and_one_that_is_replaced_by_a_viewers_loses_the_controls(airport, page, complaints):
    board = Board(page, airport.api.url, airport.code)

    def give(key):
        board.field("API key").fill(key)
        board.field("API key").press("Enter")

    page.goto(airport.api.url)
    give("wrong")
    expect(page.get_by_role("alert")).to_have_text("The service did not accept that key.")
    give("key-of-anna")
    expect(board.button("Undo")).to_be_visible()
    page.evaluate("sessionStorage.setItem('gateplan.key', 'withdrawn')")
    airport.update({"turns": [turn("NEW", 11, 12)]})
    give("key-of-vera")
    expect(page.locator(".edition")).to_contain_text("vera, viewer")
    expect(board.button("Undo")).to_have_count(0)
    board.press("Forget the API key")
    expect(board.field("API key")).to_be_visible()
    forgive(complaints, "status of 401")


def test_a_finger_drags_on_a_phone_and_no_page_is_wider_than_it(board_of):
    board = board_of("anna", **PHONE)
    page = board.page
    screen = page.context.new_cdp_session(page)

    def touch(kind, *points):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]})

    x, y = middle(board.bar("XA1"))
    touch("touchStart", (x, y))
    expect(board.light("A3")).to_be_attached()
    expect(board.light("A2").locator("span")).to_be_in_viewport(ratio=1)
    for gate in ("A2", "A3"):
        touch("touchMove", (x, middle(board.row(gate))[1]))
    touch("touchEnd")
    board.shows(XA1="A3")
    assert board.fits()
    for tab, text in {
        "History": "The airport is set up",
        "Stands": "Only an admin",
        "Rules": "Selects 1 of",
        "Upload": "Drop a",
    }.items():
        board.go(tab)
        expect(page.get_by_text(text)).to_be_visible()
        assert board.fits(), tab
    board.choose(day=ODD_TABLE)
    expect(page.get_by_role("group", name="Columns of day.csv")).to_be_visible()
    assert board.fits()


def test_on_a_phone_the_selection_does_not_cover_its_own_turn(airport, board_of):
    airport.update({"turns": TROUBLE})
    board = board_of("anna", **PHONE)
    board.bar("LONG").tap()
    board.press("Pin here")
    expect(board.button("Publish")).to_be_enabled()
    eventually(lambda: middle(board.bar("LONG"))[1] < board.selection.bounding_box()["y"], 10)


def test_users_text_stays_text(airport, board_of):
    gate = {"id": MARKUP, "size": "E"}
    airport.update({"turns": [turn(MARKUP, 9, 10, attributes={MARKUP: MARKUP})], "gates": [gate], "note": MARKUP})
    board = board_of("anna")
    board.move(MARKUP, "R1")
    board.move(MARKUP, MARKUP)
    expect(board.draft).to_contain_text(f"Pin {MARKUP} to {MARKUP}")
    board.go("Stands")
    expect(board.page.get_by_role("cell", name=MARKUP)).to_have_count(1)
    assert board.page.locator("main img").count() == 0
    board.go("History")
    expect(board.page.locator(".history q")).to_have_text(MARKUP)


def test_a_printed_day_has_every_turn_with_its_whole_label(airport, board_of):
    airport.update({"turns": [turn("NIGHT", 21, 22)]})
    page = board_of("vera", viewport={"width": 1060, "height": 730}).page  # A4, less its margins.
    page.get_by_label("Find").fill("XB2")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(page.locator(".printout h2")).to_contain_text(["08:00–16:00", "16:00–00:00"])
    bars = page.locator(".stay:visible")
    expect(bars.locator("b")).to_contain_text(["XA1 › XA11", "XB2", "LONG"])
    expect(bars.last).to_contain_text("NIGHT")
    assert bars.locator("*").evaluate_all("(labels) => labels.every((one) => one.scrollWidth <= one.clientWidth)")
    expect(page.locator(".printout :is(.found, .faint)")).to_have_count(0)
    assert page.pdf(prefer_css_page_size=True, format="A4").count(b"/Type /Page\n") == 2


def test_the_policy_allows_no_inline_code_and_no_other_host(service):
    policy = service.get("/").headers["Content-Security-Policy"]
    sources = {name: values for name, *values in map(str.split, policy.split(";"))}
    assert sources["default-src"] == ["'none'"]
    assert {value for name in sources if name.endswith("-src") for value in sources[name]} == {"'none'", "'self'"}
