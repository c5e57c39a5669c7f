"""Files for an airport that is running."""

import re

from playwright.sync_api import expect

from gateplan.formats.reading import OPTIONS
from tests.paths import ROOT
from tests.service.airport import gates_of, turn
from tests.service.web.days import ODD_TABLE
from tests.solver.formats.tabular import workbook


def test_an_uploads_warnings_stand_apart_from_its_notes(board_of):
    board = board_of("anna", "upload")
    board.choose(day="Flight,Type,STA,STD\nXC7,320,2025-03-02 11:00,2025-03-02 12:00\n")
    expect(board.page.get_by_role("note")).to_have_text(re.compile(r"^1 warning1 of the turns left too long ago[^<]*$"))


def test_an_upload_offers_to_say_that_a_column_does_not_matter(airport, board_of):
    table = "Flight,Type,STA,STD,Days on ground\nXC7,320,2026-03-02 11:00,2026-03-02 12:00,2\n"
    board = board_of("anna", "upload")
    board.choose(day=table)
    expect(board.button("Send to the published plan")).to_be_disabled()
    board.press("“Days on ground” does not matter")
    board.page.get_by_label("Save these columns").check()
    board.press("Send to the published plan")
    expect(board.bar("XC7")).to_be_attached()
    assert "XC9" in gates_of(airport.update(table.replace("XC7", "XC9")))


def test_an_upload_is_shown_first_and_its_columns_are_saved(airport, board_of):
    board = board_of("anna", "upload")
    page, first = board.page, board.page.get_by_role("table", name="First turns")
    board.choose(day=ODD_TABLE)
    expect(page.get_by_text("It cannot be read like this")).to_be_visible()
    expect(board.button("Send to the published plan")).to_be_disabled()
    assert "--" not in page.locator(".preview").inner_text()
    board.press("Columns")
    expect(page.locator(".pickers select").first).to_be_focused()
    board.picker("Arrival").select_option("=Kommt")
    board.picker("Departure").select_option("=Geht")
    expect(first).to_contain_text("2026-03-02 11:00 +09:00")
    expect(page.locator(".preview")).to_contain_text("1 entry would be left out")
    assert airport.plan()["version"] == 1
    page.get_by_label("Save these columns").check()
    board.press("Send to the published plan")
    expect(board.bar("XC7")).to_be_attached()
    expect(board.attention).to_contain_text("day.csv, row 3")
    assert "XC9" in gates_of(airport.update(ODD_TABLE.replace("XC7", "XC9")))


def test_an_upload_says_what_it_removes_is_not_sent_by_enter_and_leads_to_its_day(airport, board_of):
    airport.update({"turns": [turn("KEPT", 33, 34), turn("OLD", 35, 36, pinned_gate="A1")]})
    board = board_of("anna", "upload")
    stands = "Stand,Size\nA1,C\n"
    board.choose(day="Flight,Type,STA,STD\nKEPT,320,09:00,10:00\nXC7,320,12:00,13:00\n", stands=stands)
    board.press("Date, for bare times")
    expect(board.field("Date, for bare times")).to_be_focused()
    board.field("Date, for bare times").fill("2026-03-03")
    expect(board.button("Send to the published plan")).to_be_enabled()
    board.field("Date, for bare times").press("Enter")
    expect(board.page.get_by_text("The stands in stands.csv are not sent")).to_be_visible()
    board.page.get_by_label("Remove the coming turns").check()
    board.press("Send to the published plan")
    expect(board.dialog).to_contain_text(
        re.compile("3 Mar, 09:00 to .*3 Mar, 12:00. 1 turn would go.*OLD.*Set by admin")
    )
    assert airport.status()["version"] == 2
    board.press("Send anyway")
    expect(board.said).to_contain_text("as version 3: 2 turns read, 0 left out")
    expect(board.bar("XC7")).to_be_visible()
    assert "OLD" not in gates_of(airport.plan())


def test_a_workbooks_sheet_of_stands_is_not_sent_but_can_be_taken_into_the_tables(board_of, tmp_path):
    flights = [["Flight", "Type", "STA", "STD"], ["XC7", "320", "2026-03-02 11:00", "2026-03-02 12:00"]]
    (book := tmp_path / "day.xlsx").write_bytes(workbook(Flights=flights, Stands=[["Stand", "Size"], ["Z1", "C"]]))
    board = board_of("ada", "upload")
    board.choose(book)
    expect(board.page.get_by_role("note")).to_contain_text(re.compile("Stands.* are not sent"))
    board.press("Open them under Stands")
    board.press("Update only what it lists")
    expect(board.page.locator("footer")).to_contain_text("Add stand Z1")


def test_an_upload_with_a_mistyped_date_neither_moves_now_nor_drops_a_turn(airport, board_of):
    board = board_of("anna", "upload")
    board.choose(day="Flight,Type,STA,ATA,STD\nXC7,320,2026-03-12 11:00,2026-03-12 11:00,2026-03-12 12:00\n")
    board.press("Send to the published plan")
    expect(board.said).to_contain_text("is sent, as version 2")
    board.press("Now")
    board.shows(XA1="A1", XB2="A2", LONG="A4")
    assert airport.plan()["request"]["now"] == "2026-03-02T08:00:00+09:00"


def test_no_message_names_a_flag_or_a_path_and_what_the_user_wrote_stays(visitor):
    worded = {
        "Give --date-order dmy or --date-order mdy.": "Choose “03/04 is: 3 April” or “03/04 is: 4 March”.",
        "No gates. Name their file with --gates FILE.": "No stands. Name their file with “Stand list”.",
        "Name it with --map arrival=HEADER.": "Name it with “Columns › Arrival”.",
        "Choose with --map 'gate.size=Max cat'.": "Choose with “Size: Max cat”.",
        "Give the day with --date YYYY-MM-DD.": "Give the day with “Date, for bare times”.",
        "Or --map plan.gate=HEADER.": "Or “Columns › Plan, stand”.",
        "See turns[145].pinned_gate and rules.towing.": "See pinned stand and “Long stays may be towed”.",
        "Lift max_moves, or raise weights.changes.": "Lift “Most moves in a re-plan”, or raise the weight of changes.",
        "`gateplan season` plans more.": "“Seasons” plans more.",
        "Column B 'Gate no' of gates.csv is no boarding gate.": "Column B 'Gate no' of gates.csv is no boarding gate.",
        "XA1 is at gate Gate 12. Gate Gate 2 is free.": "XA1 is at stand Gate 12. Stand Gate 2 is free.",
        "Gate A1 is taken, so it is on the apron.": "Stand A1 is taken, so it is without a stand.",
    }
    page = visitor("vera").page
    plain = "async (texts) => texts.map((await import('./static/web/messages.js')).plain)"
    assert page.evaluate(plain, list(worded)) == list(worded.values())
    fields = (
        "import('./static/web/files/options.js').then(({ OPTIONS, ROLES }) => Object.keys({ ...OPTIONS, ...ROLES }))"
    )
    assert {option.key or name for name, option in OPTIONS.items()} - set(page.evaluate(fields)) == {"map", "ignore"}


def test_a_past_schedule_does_not_follow_the_clock_and_no_airport_is_replaced_by_a_new_one(airport, visitor):
    board = visitor("ada", "#/setup")
    board.field("Airport's name").fill(airport.code)
    board.choose(*(ROOT / "examples" / "tutorial").iterdir())
    expect(board.field("Follow the clock")).not_to_be_checked()
    board.press("Set up, and open the board")
    expect(board.page.get_by_role("alert")).to_contain_text(f"There is an airport {airport.code} already")
    board.field("Airport's name").fill("Zürich Ost")
    board.press("Set up, and open the board")
    expect(board.bar("XA101")).to_be_visible()
    assert airport.api.get("/v1/airports/Zurich-Ost").json()["rules"]["policies"]
