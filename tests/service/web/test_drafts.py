"""Changing the plan in a draft, and what the page says before anything is overridden."""

import re

from playwright.sync_api import expect

from tests.service.airport import gates_of, turn
from tests.service.web.board import Board, forgive, middle
from tests.service.web.days import SETUP


def test_drag_undo_compare_reload_publish_and_restore(airport, board_of):
    board = board_of("anna")
    page, fetched = board.page, []
    page.on("request", lambda request: fetched.append(request.url))
    board.hold("XA1", "A2")
    lights = {"A1": "Here", "A2": r"Taken \+.*XB2", "A3": r"Free \+\d", "B1": "No XA at B1", "B2": "Too small"}
    for gate, words in lights.items():
        expect(board.light(gate)).to_have_text(re.compile(words))
    page.mouse.up()
    board.shows(XA1="A2", XB2="A1")
    moves = board.draft.get_by_role("table", name="Moves").locator("tbody tr")
    expect(moves).to_have_text(["XA1A1A2", "XB2A2A1"])
    board.move("XB2", "R1")
    expect(board.draft.get_by_role("row", name="At contact stands")).to_contain_text("100%worse 66.7%")

    board.press("Undo")
    board.shows(XA1="A2", XB2="A1")
    page.reload()
    board.shows(XA1="A2", XB2="A1")
    page.keyboard.press("Control+Shift+Z")
    board.shows(XB2="R1")
    board.press("Show published")
    board.shows(XA1="A1", XB2="A2")
    board.press("Show published")
    assert airport.plan()["version"] == 1

    page.get_by_label("Note for the history").fill("Bridge repair")
    board.publish()
    assert gates_of(airport.plan(2)) == {"XA1": "A2", "XB2": "R1", "LONG": "A4"}
    expect(board.draft).to_be_hidden()

    board.go("History")
    expect(page.locator(".history tbody tr").first).to_contain_text(re.compile("anna XA1: pinned to A2.*Bridge repair"))
    page.get_by_role("link", name="View version 1").click()
    board.shows(XA1="A1")
    board.press("Restore…")
    expect(page.get_by_role("dialog")).to_contain_text("2 moves")
    board.press("Restore and publish")
    expect(board.said).to_have_text("Version 1 is restored, as version 3.")
    board.shows(XA1="A1", XB2="A2")
    assert all(url.startswith(airport.api.url) for url in fetched)


def test_two_planners_keep_their_drafts_zoom_and_selection_while_a_viewer_follows(airport, board_of):
    anna, ben, vera = board_of("anna"), board_of("ben"), board_of("vera", "wall")
    anna.move("XA1", "A3")
    ben.move("XB2", "B1")
    ben.press("Zoom in")
    expect(ben.chart).to_have_attribute("style", re.compile("--zoom: 16"))
    place = ben.bar("XB2").bounding_box()
    ben.shows(XA1="A1")
    assert airport.api.get("/v1/plans", params={"airport": airport.code}).json()["jobs"] == []

    anna.publish()
    vera.shows(XA1="A3", XB2="A2")
    ben.shows(XA1="A3", XB2="B1")
    expect(ben.bar("XB2")).to_have_attribute("aria-current", "true")
    assert ben.bar("XB2").bounding_box() == place
    ben.publish()
    anna.shows(XA1="A3", XB2="B1")
    assert {pin["turn"]: pin["by"] for pin in airport.plan()["pins"]} == {"XA1": "anna", "XB2": "ben"}


def test_the_second_planner_is_told_whose_pin_and_rule_and_closure_it_overrides(airport, board_of):
    anna, ben = board_of("anna"), board_of("ben")
    for board, gate, forbidden in ((anna, "A3", "B1, R1"), (ben, "A5", "B1, B2")):
        board.move("XA1", gate)
        board.go("Rules")
        board.page.get_by_role("group", name="Stands").get_by_label("name values").fill(forbidden)
        board.go("Board")
        board.go("Rules")
        board.press("Try in the draft")
    anna.publish(despite="The policy “No XA at B1” is changed")
    expect(ben.draft).to_contain_text("The pin of XA1 to A3 is changed. Set by anna.")
    airport.update({"gates": [{"id": "A5", "closures": [{"start": "2026-03-02T09:00", "end": "2026-03-02T10:00"}]}]})
    expect(ben.draft).to_contain_text("A pin overrides the closure rule")
    ben.publish(despite=re.compile("“No XA at B1” is changed. Set by anna.*1 new alert"))
    [policy] = airport.api.get(airport.path).json()["rules"]["policies"]
    assert policy["gates"] == {"id": ["B1", "B2"]}
    ben.go("History")
    ben.field("Search the history").fill("No XA at B1")
    expect(ben.page.locator(".history tbody tr")).to_contain_text(
        [re.compile("ben.*policy"), re.compile("anna.*policy")]
    )


def test_a_step_that_is_added_or_undone_while_another_tab_publishes_is_kept(airport, board_of):
    first = board_of("anna")
    second = Board(first.page.context.new_page(), airport.api.url, airport.code, "key-of-anna").open()
    held = []
    first.move("XA1", "A3")
    first.page.route("**/publish", lambda route: held.append(route))
    first.press("Publish")
    second.move("XB2", "B1")
    second.move("LONG", "R1")
    second.press("Undo")
    held[0].continue_()
    expect(first.said).to_contain_text("Published")
    for board in (first, second):
        expect(board.draft.locator("ol li span")).to_have_text(["Pin XB2 to B1"])
    first.press("Redo")
    second.shows(LONG="R1")


def test_a_move_by_keyboard_alone_and_a_forbidden_one(board_of):
    board = board_of("anna")

    def keys(*names):
        for name in names:
            board.page.keyboard.press(name)

    board.page.get_by_label("Find").focus()
    while not board.chart.evaluate("(chart) => chart.contains(document.activeElement)"):
        keys("Tab")
    keys("ArrowRight", "Space")
    expect(board.light("A3")).to_be_attached()
    keys("Shift+ArrowDown")
    expect(board.said).to_contain_text("A3: Free. It costs")
    keys("Enter")
    board.shows(XA1="A3")
    expect(board.bar("XA1")).to_be_focused()
    keys("Space", "ArrowDown", "Escape")
    expect(board.said).to_have_text("Nothing was moved.")

    keys("Space", "ArrowDown", "ArrowDown", "ArrowDown", "Space")
    expect(board.page.get_by_role("alert")).to_contain_text(re.compile("XA1 may not go to B1.*No XA at B1"))
    board.press("Pin it there anyway")
    board.shows(XA1="B1")


def test_a_stay_is_split_for_a_tow(airport, board_of):
    board = board_of("anna")
    board.bar("LONG").click()
    board.press("Split for a tow")
    expect(board.light("R1")).to_contain_text("Free")
    board.page.mouse.click(middle(board.bar("LONG"))[0], middle(board.row("R1"))[1])
    board.shows(LONG="R1")
    expect(board.bar("LONG", "A4")).to_have_count(2)
    expect(board.chart.locator(".tow")).to_have_count(2)
    board.publish()
    [towed] = (one for one in airport.plan()["result"]["assignments"] if one["turn"] == "LONG")
    assert [stay["gate"] for stay in towed["stays"]] == ["A4", "R1", "A4"]

    board.bar("LONG", "R1").click()
    board.press("Move without tows")
    expect(board.light("A5")).to_contain_text("Free")
    board.page.mouse.click(middle(board.bar("LONG", "R1"))[0], middle(board.row("A5"))[1])
    board.shows(LONG="A5")
    expect(board.chart.locator(".tow")).to_have_count(0)


def test_a_stand_is_closed_by_dragging_over_a_period_and_a_turn_is_delayed(airport, board_of):
    airport.update({"turns": [{"id": "XA1", "pinned_gate": "A1"}]})
    board = board_of("anna")
    page, box = board.page, board.bar("XA1").bounding_box()
    page.mouse.move(box["x"] - box["width"] / 3, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + 10, steps=3)
    page.mouse.up()
    expect(board.row("A1")).to_contain_text("Closed 08:30–10:30")
    board.shows(XA1="A3")
    board.bar("XB2").click()
    board.press("Edit…")
    board.press("Departure 15 min later")
    board.press("Add to the draft")
    expect(board.selection).to_contain_text("09:00–10:45")
    board.press("Edit…")
    board.field("Arrival").fill("2026-03-02T09:10")
    board.press("Add to the draft")
    expect(board.selection).to_contain_text("09:10–10:45")
    expect(board.bar("XB2")).to_contain_text("+10′")
    expect(board.chart.locator(".timetable")).to_have_count(1)
    board.publish(despite="XA1 is released from its pin to stand A1")
    request = airport.plan()["request"]
    assert request["gates"][0]["closures"] == [
        {"start": "2026-03-02T08:30:00+09:00", "end": "2026-03-02T10:30:00+09:00"}
    ]
    page.get_by_title("Stand A1, size E").click()
    board.press("Reopen A1, 08:30–10:30")
    expect(board.row("A1")).not_to_contain_text("Closed")


def test_a_date_that_is_far_off_is_asked_about_and_stands_in_the_step(board_of):
    board = board_of("anna")
    board.bar("XB2").click()
    board.press("Edit…")
    board.field("Arrival").fill("2026-03-01T09:00")
    board.field("Departure").fill("2026-03-01T10:30")
    expect(board.dialog).to_contain_text(re.compile("Arrival would be 24 hours before Mon,? 2 Mar, 09:00"))
    expect(board.button("Add to the draft")).to_be_disabled()
    board.field("Yes, the date is right").check()
    board.press("Add to the draft")
    expect(board.draft).to_contain_text(re.compile("Set XB2 to Sun,? 1 Mar, 09:00–10:30"))


def test_the_rules_form_counts_what_a_policy_selects_and_is_tried_in_the_draft(airport, board_of, complaints):
    board = board_of("anna", "rules")
    page, policy = board.page, board.page.locator(".policy").last
    expect(policy).to_contain_text("Selects 1 of 3 turns and 1 of 8 stands")
    board.press("Add a policy")
    policy.get_by_label("Effect").select_option("limit")
    expect(page.get_by_role("alert")).to_contain_text("olicy 2, most")
    policy.get_by_label("Effect").select_option("require")
    for kind, field, values in (("turns", "id", "XB*"), ("stands", "terminal", "2")):
        policy.get_by_label(f"Add a condition on {kind}").select_option(field)
        policy.get_by_label(f"{'name' if field == 'id' else field} values").fill(values)
    expect(policy).to_contain_text("Selects 1 of 3 turns and 2 of 8 stands")
    policy.get_by_text("Selects 1 of").click()
    expect(policy.get_by_text("Stands: B1, B2")).to_be_visible()
    page.get_by_label("Preset").select_option("classic")
    page.get_by_label("Walking").fill("0.7")
    board.press("Try in the draft")
    board.shows(XB2="B1")
    board.publish(despite="The setting “preset” is changed")
    setup = airport.api.get(airport.path).json()
    assert (setup["preset"], setup["weights"]["walking"]) == ("classic", 0.7)
    assert [policy["effect"] for policy in setup["rules"]["policies"]] == ["forbid", "require"]
    forgive(complaints, "status of 422")


def test_a_restore_lists_all_that_it_would_do_and_the_history_is_searched_by_flight(airport, board_of):
    parked = {"id": "XA1", "arrival": "2026-03-02T07:55", "state": "on_block", "previous_gate": "A3"}
    changes = {"turns": [turn("NEW", 14, 15), parked, {"id": "XB2", "pinned_gate": "A5"}], "cancelled": ["LONG"]}
    airport.update(changes | {"setup": {"gates": [*SETUP["gates"], {"id": "C1"}], "rules": {"policies": []}}})
    board = board_of("ada", "history")
    board.field("Search the history").fill("long")
    expect(board.page.locator(".history tbody tr p > b")).to_contain_text(["LONG: removed", "LONG: added"])
    board.press("Restore version 1")
    lost = board.dialog.get_by_role("group", name="This removes or overrides").get_by_role("listitem")
    expect(lost).to_have_text(["Stand C1 is removed. Set by admin.", "The pin of XB2 to A5 is removed. Set by admin."])
    expect(board.dialog.get_by_role("group", name="This comes back")).to_contain_text("No XA at B1")
    expect(board.dialog.get_by_role("group", name="Missing turns")).to_contain_text("LONG")
    expect(board.dialog.get_by_role("table", name="Moves").locator("tbody td:first-child")).to_have_text(["XB2"])
    board.page.get_by_label("Keep what is known").uncheck()
    expect(lost.last).to_have_text("The turn NEW of 2 Mar 14:00 is removed.")


def test_failures_say_what_happened_and_keep_the_draft(airport, board_of, complaints):
    board = board_of("anna")
    page, alert = board.page, board.page.get_by_role("alert")
    board.move("XA1", "A3")
    page.route("**/publish", lambda route: route.abort())
    board.press("Publish")
    expect(alert).to_contain_text("The draft is keptThe service does not answer.")
    forgive(complaints, "ERR_FAILED")
    page.unroute("**/publish")

    def come_first(route):
        airport.update({"turns": [{"id": "XB2", "pinned_gate": "A3"}]})
        route.continue_()

    page.route("**/publish", come_first, times=1)
    board.press("Publish")
    expect(page.locator(".toast")).to_contain_text("The plan has moved on")
    expect(board.draft).to_contain_text(re.compile("Pins overlap.*Pin XA1 to A3"))
    expect(board.button("Publish")).to_be_disabled()
    board.shows(XA1="A1", XB2="A3")
    forgive(complaints, "status of 409")
    forgive(complaints, "status of 422")

    board.press("Close")
    board.move("XA1", "A5")
    board.publish()
    assert gates_of(airport.plan())["XA1"] == "A5"


def test_a_step_made_without_a_connection_is_planned_when_it_is_back(board_of, complaints):
    board = board_of("anna")
    board.bar("XA1").click()
    board.page.clock.install()
    board.page.context.set_offline(True)
    board.press("Cancel turn")
    expect(board.draft).to_contain_text(re.compile("Your steps are kept.*does not answer"))
    board.page.context.set_offline(False)
    board.page.clock.fast_forward(3000)
    expect(board.bar("XA1")).to_have_count(0)
    forgive(complaints, "ERR_INTERNET_DISCONNECTED")
