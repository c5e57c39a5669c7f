"""Flight details, states and risks, in the chart and the other outputs."""

import csv
import io
from xml.etree import ElementTree

import openpyxl
import pytest

import gateplan
from gateplan.formats import OUTPUT_FORMATS, Source, read_plan, write
from tests.solver.formats.writing.gantt.days import MARKUP, at, eventful_day, turn

DETAILS = {
    "arrival_flight": "XA101",
    "departure_flight": "XA102",
    "registration": "D-AXAA",
    "origin": "MEL",
    "destination": "SYD",
}
SVG = "{http://www.w3.org/2000/svg}"


def live_day():
    turns = [
        turn("GONE", 7, 8.5, size="C", state="departed", previous_gate="A1"),
        turn("OVERDUE", 8.7, 9.5, aircraft="320", state="on_block", previous_gate="A1", attributes=DETAILS),
        turn("SIZELESS", 9.2, 11, state="on_block", previous_gate="A1", attributes={"origin": MARKUP}),
        turn("LATE", 9.5, 12, size="C", state="expected"),
        turn("NEXT", 12.3, 14, size="C", priority=3),
        turn("GIANT", 11, 12, size="F", priority=5, attributes=DETAILS),
    ]
    gates = [{"id": "A1", "size": "C"}, {"id": "A2", "size": "C"}]
    request = gateplan.Request.from_dict({"turns": turns, "gates": gates, "now": at(10)})
    placed = zip(request.turns, ["A1", "A1", "A1", "A2", "A2", None], strict=True)
    assignments = [{"turn": one.id, "gate": gate} for one, gate in placed]
    metrics = gateplan.check(request, assignments).metrics.to_dict()
    solver = {"algorithm": "wmsde", "seed": 0, "generations": 0, "stopped_by": "time_limit"}
    lists = {"warnings": [], "moves": [], "convergence": []}
    return request, {"assignments": assignments, "metrics": metrics, "solver": solver, **lists}


def bars():
    """Each turn's classes, tooltip and row."""
    rows = ElementTree.fromstring(write("svg", *live_day())).iterfind(f".//{SVG}g[@class='row']")
    return {
        title.split()[0]: (set(bar.get("class").split()), title, row.get("transform"))
        for row in rows
        for bar in row.iterfind(f"{SVG}g")
        if (title := bar.findtext(f"{SVG}title"))
    }


@pytest.mark.parametrize("format", ["csv", "svg", "html", "xml"])
def test_flight_details_are_in_every_output(format):
    text = write(format, *live_day()).decode()
    assert [value for value in DETAILS.values() if value not in text] == []
    assert format == "csv" or "<img" not in text


def test_new_columns_follow_the_released_ones_and_times_are_as_planned():
    rows = list(csv.DictReader(io.StringIO(write("csv", *live_day()).decode())))
    assert list(rows[0])[10:18] == ["reason", *DETAILS, "state", "priority"]
    assert (rows[1]["departure"][11:16], rows[1]["state"]) == ("10:20", "on_block")
    assert (rows[3]["arrival"][11:16], rows[4]["priority"]) == ("10:00", "3")
    assert b'OffBlock="2026-03-02T10:20:00Z"' in write("xml", *live_day())


def test_the_workbook_has_the_details_and_figures():
    request, result = live_day()
    book = openpyxl.load_workbook(io.BytesIO(write("xlsx", request, result)))
    figures = dict(book["Figures"].values)
    assert list(book["Plan"].values)[2][11:16] == tuple(DETAILS.values())
    assert figures["apron_priority"] == 5
    assert figures["expected_conflicts"] == pytest.approx(result["metrics"]["expected_conflicts"])


def test_the_chart_marks_states_priorities_and_risks():
    drawn = bars()
    assert {"departed", "risky"} <= drawn["GONE"][0]
    assert {"on_block", "delayed"} <= drawn["OVERDUE"][0]
    assert "08:42–10:20" in drawn["OVERDUE"][1]
    assert "overdue: it was to leave at 2 Mar 09:30" in drawn["OVERDUE"][1]
    assert "late: it was due at 2 Mar 09:30" in drawn["LATE"][1]
    assert {"priority", "risky"} <= drawn["NEXT"][0]
    assert "18 min between LATE and NEXT, with a" in drawn["NEXT"][1]


def test_aircraft_at_one_gate_at_once_do_not_hide_each_other():
    drawn = bars()
    assert "overlap" in drawn["OVERDUE"][0] & drawn["SIZELESS"][0]
    assert drawn["GONE"][2] == drawn["OVERDUE"][2]
    assert len({drawn[name][2] for name in ("OVERDUE", "SIZELESS", "LATE")}) == 3


def test_the_page_shows_the_new_figures():
    page = write("html", *live_day()).decode()
    assert [
        words for words in ("5 by priority", "Expected conflicts", "Chance of a conflict") if words not in page
    ] == []


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_a_result_without_figures_of_risk_is_written(format):
    request, result = eventful_day()
    unknown = dict.fromkeys(("apron_priority", "apron_priority_bound", "expected_conflicts"))
    result["metrics"] |= unknown | {"riskiest_gaps": []}
    data = write(format, request, result)
    shown = str(list(openpyxl.load_workbook(io.BytesIO(data))["Plan"].values)) if format == "xlsx" else data.decode()
    assert "GIANT" in shown
    assert "xpected conflicts" not in shown


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_table_with_flight_details_is_read_back_as_its_plan(format):
    request, result = live_day()
    assert read_plan(Source(f"plan.{format}", write(format, request, result)), request) == result["assignments"]
