"""Plans written as tables, and read back."""

import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

import gateplan
from gateplan.formats import ReadOptions, Source, read_plan, write
from tests.solver.formats.tabular import request, source, workbook

IDS = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    " =1",
    "\t=2",
    "a;=1",
    "{=A1}",
    "<r><t>x</t></r>",
    "http://a.example",
    "007",
    "南航",
]


@pytest.fixture(scope="module")
def planned():
    """A turn at a gate for each awkward id, and one more on the apron."""
    times = {"arrival": "2026-03-14T08:00", "departure": "2026-03-14T09:00"}
    turns = [{"id": name, "airline": name, **times} for name in [*IDS, "late"]]
    day = gateplan.Request.from_dict(
        {"timezone": "Asia/Tokyo", "turns": turns, "gates": [{"id": name} for name in IDS]}
    )
    plan = [{"turn": turn, "gate": gate} for turn, gate in zip([*IDS, "late"], [*IDS, None], strict=True)]
    assignments = [*plan[:-1], plan[-1] | {"reason": {"code": "gates_occupied", "message": "=taken"}}]
    result = gateplan.check(day, plan).to_dict() | {"assignments": assignments, "solver": {"seed": 0}}
    return day, plan, result | {"warnings": ["=1"], "moves": [{"turn": "=1+1", "from": None, "to": "=1+1"}]}


def test_csv_has_a_row_for_each_turn(planned):
    day, _, result = planned
    *_, plain, _, waiting = csv.DictReader(io.StringIO(write("csv", day, result).decode("utf-8-sig")))
    assert (plain["turn"], plain["gate"], plain["arrival"]) == ("007", "007", "2026-03-14T08:00:00+09:00")
    assert (waiting["gate"], waiting["stand_type"], waiting["reason"]) == ("", "apron", "'=taken")


@pytest.mark.parametrize("separator", ",;\t")
def test_no_csv_cell_starts_a_formula(planned, separator):
    day, _, result = planned
    rows = csv.reader(io.StringIO(write("csv", day, result).decode("utf-8-sig")), delimiter=separator)
    assert [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))] == []


def test_xlsx_keeps_text_as_text_and_times_as_local_times(planned):
    day, _, result = planned
    book = openpyxl.load_workbook(io.BytesIO(write("xlsx", day, result)))
    assert book.sheetnames == ["Plan", "Figures", "Gate use", "Moves", "Warnings", "Demand", "Airlines"]
    assert [cell.value for cell in book["Plan"]["A"]] == ["turn", *IDS, "late"]
    assert book["Plan"]["C2"].value == datetime(2026, 3, 14, 8)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    assert not any(cell.hyperlink for row in book["Plan"] for cell in row)


@pytest.mark.parametrize("format", ["json", "csv", "xlsx"])
def test_our_own_output_reads_back_as_the_plan(planned, format):
    day, plan, result = planned
    assert read_plan(Source("plan", write(format, day, result)), day) == plan


TWO_DAYS = "flight,date,sta,std\nXA1,2026-03-14,0800,0900\nXA1,2026-03-15,0800,0900\nXB2,2026-03-15,0800,0900"


def test_a_manual_plan_is_matched_by_flight_and_day():
    manual = (
        "Stand plan\nDate;Airline;Flight;STA;Stand\n15.03.2026;XA;1;08:10;7\n14.03.2026;XA;1;08:00;Apron\n;xb;2;;Z9"
    )
    assert read_plan(source(manual, "plan"), request(TWO_DAYS, "gate\n007")) == [
        {"turn": "XA1@2026-03-15", "gate": "007"},
        {"turn": "XA1@2026-03-14", "gate": None},
        {"turn": "XB2", "gate": "Z9"},
    ]


@pytest.mark.parametrize(
    ("before", "after", "gates"),
    [
        (["14 23:50", "15 23:50"], ["15 00:10", "16 00:10"], ["A1", "A2"]),
        (["14 08:00", "14 16:00"], ["14 08:10"], ["A1"]),
        (["14 08:00", "15 08:00"], ["14 08:00"], ["A1"]),
        (["13 08:00"], ["14 08:00"], ["A1"]),
    ],
)
def test_a_repeated_flight_keeps_its_own_gate_when_its_id_changes(before, after, gates):
    def day(arrivals):
        return request("flight,sta,reg\n" + "".join(f"XA1,2026-03-{arrival},X\n" for arrival in arrivals))

    rows = list(zip(day(before).turns, ("A1", "A2"), strict=False))
    for name in (lambda turn: turn.id, lambda turn: "XA1"):
        plan = "turn,gate,arrival\n" + "".join(f"{name(turn)},{gate},{turn.arrival}\n" for turn, gate in rows)
        again = gateplan.replan(day(after), read_plan(source(plan, "plan"), day(after)))
        assert [turn.previous_gate for turn in again.turns] == gates


def test_a_plan_with_unknown_headers_has_its_own_mapping():
    mapping = {"plan.turn": "Vol", "plan.gate": "Poste"}
    plan = read_plan(
        source("Vol;Porte;Poste\nXA1;9;A2", "plan"), request(mapping=mapping), ReadOptions(mapping=mapping)
    )
    assert plan == [{"turn": "XA1", "gate": "A2"}]


def test_of_several_sheets_the_plan_is_the_one_that_is_named():
    def gate_in(*names, **options):
        book = workbook(**{name: [["flight", "stand"], ["XA1", name]] for name in names})
        return read_plan(source(book, "plan"), request(), ReadOptions(**options))[0]["gate"]

    assert gate_in("Mon", "Plan", sheet="Mon") == "Plan"
    assert gate_in("Mon", "Tue", sheet="Tue") == "Tue"
    with pytest.raises(gateplan.InvalidInput, match="'Mon', 'Tue' could each hold the plan"):
        gate_in("Mon", "Tue")


def test_a_schedule_with_stands_is_its_own_plan():
    day = "flight,sta,std,stand,gate,status\nXA1,2026-03-14 08:00,09:00,A1,A2,\nXA2,2026-03-14 08:00,09:00,A1,A2,CNL"
    assert read_plan(source(day, "plan"), request(day)) == [{"turn": "XA1", "gate": "A1"}]


def test_a_job_of_the_service_is_a_plan_and_its_ids_may_lack_the_day():
    job = {"result": {"assignments": [{"turn": "XA1", "gate": "A1", "arrival": "2026-03-15T08:00:00+00:00"}]}}
    assert read_plan(source(json.dumps(job), "job"), request(TWO_DAYS)) == [{"turn": "XA1@2026-03-15", "gate": "A1"}]


@pytest.mark.parametrize(
    ("content", "error"),
    [
        ("{}", 'plan: A plan needs "assignments"'),
        ('[{"turn": "XA1"}]', r"plan, assignments\[0\].gate \(XA1\)"),
        ("flight,sta\nXA1,0800", "plan: A plan needs a column"),
        ("flight,gate\n,A1", "plan, row 2: The row names no turn"),
        ("flight,stand,new stand\nXA1,A1,A2", "Choose one, as in --map 'plan.gate=new stand'"),
        ("flight,planned stand,assigned stand\nXA1,A1,A2", "could each be the plan"),
        ("flight,gate\nXA1,#REF!", "plan, row 2, column B"),
    ],
)
def test_what_is_no_plan_is_refused(content, error):
    with pytest.raises(gateplan.InvalidInput, match=error):
        read_plan(source(content, "plan"), request())
