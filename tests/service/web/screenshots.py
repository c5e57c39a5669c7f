"""Pictures of every screen, to look at after a change: python -m tests.service.web.screenshots FOLDER [SIZE ...]."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from gateplan_service.demonstration import CODE
from tests.paths import ROOT
from tests.service.harness import serve
from tests.service.web import browsers
from tests.service.web.board import Board

TABLES = ROOT / "examples" / "tables"
SEASON = {name: (ROOT / "examples" / "season" / name).read_text() for name in ("series.csv", "stands.csv")}
PAST_DAY = """Flight,Date,STA,ATA,STD,ATD
XA1,2026-03-02,08:00,08:20,09:00,09:40
XA2,2026-03-02,08:10,08:10,09:10,09:25
XA3,2026-03-02,09:20,09:15,10:10,10:10
"""
STUDIES = [
    ("seasons", "Plan the season", SEASON),
    ("simulations", "Simulate", {"past": PAST_DAY, "stands": "Stand\nA1\nA2"}),
]
SIZES = {"desktop": {"viewport": {"width": 1280, "height": 800}}, "wall": browsers.WALL, "phone": browsers.PHONE}


def screens(board, url):
    """Goes from screen to screen, and gives the name of each."""
    page = board.page
    board.open()
    yield "board"
    yield from drafting(board)
    board.press("Map")
    board.field("Find").fill("XD914")
    page.keyboard.press("Enter")
    yield "map"
    board.press("Correct…")
    yield "report"
    board.press("Cancel")
    for tab in ("History", "Stands", "Rules", "Upload", "Settings", "Wall"):
        board.go(tab)
        if tab == "Upload":
            board.choose(TABLES / "flights.csv")
        yield tab.lower()
        if tab == "History":
            board.press("Restore version 2")
            yield "restore"
            board.press("Cancel")
    page.goto(f"{url}/#/setup")
    board.choose(TABLES / "flights.csv", TABLES / "stands.csv")
    yield "set-up"
    page.goto(f"{url}/#/")
    yield "start"
    page.locator(".jobs a").last.click()
    expect(board.chart).to_be_visible()
    yield "day"
    for kind, action, files in STUDIES:
        page.goto(f"{url}/#/{kind}")
        board.choose(**files)
        yield kind
        board.press(action)
        expect(page.get_by_role("progressbar")).to_be_visible()
        yield f"{kind}-progress"
        expect(page.locator(".report h1")).to_be_visible()
        yield f"{kind}-report"


def drafting(board):
    board.field("Find").fill("XB920")
    board.page.keyboard.press("Enter")
    board.selection.get_by_role("button", name="What would help?").click()
    expect(board.dialog).not_to_contain_text("Trying other times")
    yield "suggestions"
    board.press("Cancel")
    board.field("Find").fill("XB950")
    board.page.keyboard.press("Enter")
    board.press("Cancel turn")
    expect(board.button("Publish")).to_be_enabled()
    board.field("Find").fill("")
    board.page.get_by_title("Boarding gate BUS1", exact=True).click()
    yield "facilities"
    board.press("Publish")
    yield "last-look"
    board.press("Cancel")
    board.press("Discard")


def manual(board):
    board.open().hold("XE970", "A6")
    yield "holding"
    board.page.mouse.up()
    expect(board.button("Publish")).to_be_enabled()
    board.press("Map")
    expect(board.spot("A6")).to_contain_text("XE970")
    board.press("Clear the selection")
    yield "draft"


def take(browser, url, folder, sizes):
    """The desktop's screens are also printed. The size `manual` has the pictures of the docs."""
    expect.set_options(timeout=60_000)
    for size in sizes:
        device = SIZES.get(size, {"viewport": {"width": 1600, "height": 1100}})
        with browser.new_page(**device, locale="en-GB") as page:
            board = Board(page, url, CODE)
            for name in manual(board) if size == "manual" else screens(board, url):
                page.wait_for_timeout(0 if name.endswith("-progress") else 1500)
                page.screenshot(path=folder / f"{size}-{name}.png", full_page=name in ("set-up", "stands", "rules"))
                if not board.fits():
                    print(f"Wider than its window: {size}-{name}")
                if size == "desktop" and not (board.dialog.count() or name.endswith("-progress")):
                    page.pdf(path=folder / f"{name}.pdf", format="A4", prefer_css_page_size=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data, serve(Path(data), "--example") as api, browsers.launch() as browser:
        take(browser, api.url, Path(sys.argv[1]), sys.argv[2:] or [*SIZES, "manual"])
