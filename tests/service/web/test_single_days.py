"""Planning one day, on the same board."""

import re

from playwright.sync_api import expect

from tests.paths import ROOT
from tests.service.airport import Airport, gates_of, turn
from tests.service.harness import long_day
from tests.service.web.board import Board, forgive
from tests.service.web.browsers import PHONE
from tests.service.web.days import SETUP, TURNS

EXAMPLES = ROOT / "examples"
DAY = SETUP | {"turns": TURNS}


def shown_request(board, service):
    return service.get(f"/v1/plans/{board.page.url.split('/')[-1]}/request").json()


def test_a_day_with_transfers_is_planned_drafted_saved_and_becomes_an_airport(service, visitor):
    board = visitor("ada")
    page = board.page
    board.choose(*sorted((EXAMPLES / "transfers").iterdir()))
    board.field("Airport").fill("Small Hub")
    board.press("Plan")
    expect(board.bar("XA101")).to_be_visible()
    request = shown_request(board, service)
    assert request["transfers"] and request["rules"]["walks"]

    board.bar("XA101").click()
    board.press("Edit…")
    board.press("Departure 15 min later")
    board.press("Add to the draft")
    board.press("Set the time…")
    board.field("Time now").fill("2026-03-14T07:00")
    board.press("Add to the draft")
    board.go("Stands")
    board.press("Add a stand")
    page.keyboard.type("Z9")
    page.get_by_label("Zone of stand").last.fill("North")
    board.press("Try in the draft")
    expect(board.row("Z9")).to_be_attached()
    board.move("XA101", "Z9")
    board.field("Note for the list of plans").fill("With Z9")
    assert board.serious_faults() == {}
    board.press("Save as a new plan")
    expect(page.get_by_role("link", name="Previous plan")).to_be_visible()
    board.shows(XA101="Z9")
    saved = shown_request(board, service)
    assert (saved["now"][11:16], saved["turns"][0]["departure"][11:16]) == ("07:00", "09:25")
    with page.expect_download() as started:
        board.field("Export").select_option("tows.csv")
    assert started.value.suggested_filename.endswith(".tows.csv")
    places = gates_of(service.job(page.url.split("/")[-1]))

    board.press("Make it an airport…")
    board.press("Set up, and open the board")
    expect(page.get_by_role("link", name="History")).to_be_visible()
    plan = Airport(service, "Small-Hub").plan()
    assert (gates_of(plan), len(plan["request"]["transfers"])) == (places, len(request["transfers"]))
    page.get_by_role("link", name="Plans").click()
    expect(page.locator(".jobs tbody td:first-child small")).to_contain_text(["re-plan: With Z9", "flights.csv"])


def test_each_printed_page_of_a_large_day_has_its_hours_and_labels_of_seven_points(service, visitor):
    turns = [turn(f"F{number}", 9, 10, pinned_gate=f"G{number}") for number in range(60)]
    day = {"gates": [{"id": f"G{number}"} for number in range(60)], "turns": turns}
    board = visitor("vera", f"#/plans/{service.submit(day)}")
    expect(board.chart).to_be_visible()
    board.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    board.page.emulate_media(media="print")
    expect(board.page.locator(".printout .hours:visible")).to_contain_text(["09:00"] * 3)
    sizes = board.page.locator(".printout .stay b").evaluate_all(
        "(all) => all.map((one) => parseFloat(getComputedStyle(one).fontSize))"
    )
    assert (len(sizes), 0.75 * min(sizes) >= 7) == (60, True)


def test_a_days_new_schedule_starts_from_its_plan(service, visitor):
    board = visitor("anna", f"#/plans/{service.submit(DAY)}/upload", **PHONE)
    board.choose(
        day="Flight,Type,STA,STD\nLONG,320,2026-03-02 08:30,2026-03-02 11:00\nXC7,320,2026-03-02 09:00,2026-03-02 10:00"
    )
    board.press("Plan")
    expect(board.bar("XC7")).to_be_attached()
    board.shows(LONG="A4")
    assert board.fits()


def test_dropped_files_show_each_error_once_and_point_at_the_field_that_settles_it(visitor):
    rows = [f"T{hour},Q9Q,03/04/2026 0{hour}:00,03/04/2026 0{hour}:50" for hour in (1, 3, 5)]
    rows = ["Flight,Aircraft,Arrival,Departure", *rows, "<b>LATE</b>,320,soon,03/04/2026 09:00"]
    board = visitor("anna", "#/")
    page, problems = board.page, board.page.locator(".preview .mishap li")
    expect(page.locator(".drop")).to_be_visible()
    files = page.evaluate_handle(
        """(files) => {
            const transfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        {"flights.csv": "\n".join(rows), "gates.csv": "Gate,Size\nA1,C"},
    )
    page.dispatch_event("main", "drop", {"dataTransfer": files})
    board.press("03/04 is: 3 April")
    expect(problems).to_have_text([re.compile("T1.*Q9Q.*and in 2 more", re.S), re.compile("<b>LATE</b>.*row 5")])
    board.press("Sizes of aircraft types")
    page.keyboard.type("Q9Q=C")
    board.field("Leave out rows with errors").check()
    board.press("Plan")
    expect(board.chart.locator(".stay")).to_have_count(3)
    expect(board.field("Day")).to_have_value("2026-04-03")
    board.attention.get_by_role("button", name=re.compile("^Acknowledge .*row 5")).click()
    page.reload()
    expect(board.attention.get_by_role("heading")).to_have_text("Nothing needs attention")


def test_progress_and_stopping_early(service, visitor):
    job = service.submit(long_day())
    board = visitor("anna", f"#/plans/{job}")
    try:
        expect(board.page.locator(".headline")).to_contain_text(re.compile(r"Objective\d\.\d+"))
        board.press("Stop and keep the best plan")
        expect(board.page.locator(".edition")).to_contain_text("stopped early")
    finally:
        service.post(f"/v1/plans/{job}/cancel")
    expect(board.chart.locator(".stay")).to_have_count(60)


def test_the_list_is_paged_and_outlasts_a_lost_connection(service, visitor, complaints):
    jobs = [service.submit(DAY | {"airport": f"P{number}"}) for number in range(16)]
    service.ended(jobs[-1])
    board = visitor("vera", "#/")
    page = board.page
    expect(page.locator(".jobs a")).to_have_text([f"P{number}" for number in range(15, 0, -1)])
    page.context.set_offline(True)
    board.press("Older")
    expect(page.locator("#offline")).to_contain_text("does not answer")
    page.context.set_offline(False)
    expect(page.locator(".jobs tbody tr").first).to_contain_text(re.compile("P0.*Done.*100%"))
    forgive(complaints, "ERR_INTERNET_DISCONNECTED")


def test_the_wall_screen_follows_the_newest_plan_until_there_is_an_airport(service, page):
    page.clock.install()
    service.plan(DAY | {"airport": "Wall 1"})
    service.plan(DAY | {"airport": "Elsewhere"})
    board = Board(page, service.url, "", "key-of-vera")
    page.goto(f"{service.url}/#/latest/Wall%201")
    expect(page.locator(".wall h1")).to_have_text("Wall 1")
    service.plan(DAY | {"airport": "Wall 1", "turns": [turn("NEW", 8, 9, airline="XA")]})
    page.clock.fast_forward(5000)
    expect(board.chart.locator(".stay b")).to_have_text(["NEW"])
    Airport(service, "HUB", SETUP)
    page.goto(f"{service.url}/#/latest")
    expect(page.locator(".wall h1")).to_have_text("HUB")
