"""Facilities in tables, workbooks and AIDX: their list, a schedule's columns, and a plan out and in again."""

import csv
import io
import json

import openpyxl
import pytest
from lxml import etree

import gateplan
from gateplan.formats import ReadOptions, Source, read, read_plan, write, write_warnings
from tests.days import turn
from tests.solver.facilities.airport import BELTS, BOARDING_GATES, GATES, request_of, solved
from tests.solver.formats.reading.aidx.feed import arrival, departure, element, linked, message, only_turn, outbound
from tests.solver.formats.tabular import errors, reading, source, workbook

STANDS = "Stand,Remote\nA1,no\n007,no\nR1,yes\n"
SCHEDULE = "Flight,Arrival,Departure,Sector\nXA1,2026-03-02 08:00,2026-03-02 09:00,Dom\n"
JSON_LIST = source(json.dumps([*BOARDING_GATES[:1], *BELTS]), "facilities.json")


def listed(text, name="list.csv"):
    return reading(SCHEDULE, STANDS, facilities=source(text, name)).request.to_dict()["facilities"]


def test_a_list_names_stands_in_a_planners_words():
    text = """Facility;Type;Stands;Capacity;Sector;Closed from;Closed until
G1;Gate;a1, 7;;;;
BUS1;Bus gate;Remote;;Domestic;;
G9;Boarding gate;A1, remote stands;;;;
4;Carousel;all;2;;2026-03-02 10:00;2026-03-02 12:00
"""
    closure = {"start": "2026-03-02T10:00:00+00:00", "end": "2026-03-02T12:00:00+00:00"}
    assert listed(text) == [
        {"id": "G1", "kind": "boarding_gate", "gates": {"id": ["A1", "007"]}},
        {"id": "BUS1", "kind": "boarding_gate", "gates": {"remote": True}, "turns": {"sector": ["Domestic"]}},
        {"id": "G9", "kind": "boarding_gate", "gates": {"any": [{"id": ["A1"]}, {"remote": True}]}},
        {"id": "4", "kind": "belt", "capacity": 2, "closures": [closure]},
    ]


@pytest.mark.parametrize(
    ("text", "name"), [("Belts\nBelt no.\n1\n", "list.csv"), ("id,Name,Remarks\n1,North,new in May\n", "belts.csv")]
)
def test_the_kind_may_stand_in_the_header_or_the_name(text, name):
    assert listed(text, name) == [{"id": "1", "kind": "belt"}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,kind,stands\nG1,gate,A9\n", "list.csv, row 2, column C 'stands' (G1): It serves no stand."),
        ("id,kind\nL,lounge\n", "row 2, column B 'kind' (L): The kind 'lounge' has no window."),
        ("id,stands\nG1,A1\n", "has no kind"),
        ("id,kind,capacity\n1,belt,two\n", "column C 'capacity' (1): 'two' is not a whole number."),
        ("id,kind,airline\n1,belt,all except XB\n", "says what is refused"),
        ("id,kind,Remarks\n1,belt,no wide-bodies\n", "Column C 'Remarks' is not understood"),
        ("id,kind,Status\n1,belt,inactive\n", "Column C 'Status' is not understood"),
        ("id,kind\n1,belt\n1,belt\n", "row 3, column A 'id' (1): Duplicate id"),
        ("id,kind\n", "There must be 1 to 2,000 facilities"),
        ("colour\nred\n", "No column was found"),
    ],
)
def test_a_bad_list_is_refused_at_its_cell(text, words):
    [error] = errors(SCHEDULE, STANDS, facilities=source(text, "list.csv"))
    assert words in error


def test_a_workbook_may_hold_everything():
    sheets = {
        "Flights": list(csv.reader(io.StringIO(SCHEDULE))),
        "Gates": [["Gate"], ["A1"]],
        "Boarding gates": [["Gate", "Stands"], ["G1", "A1"]],
        "Belts": [["Belt"], [1], [2]],
    }
    request = read([Source("day.xlsx", workbook(**sheets))]).request
    assert [gate.id for gate in request.gates] == ["A1"]
    assert [one.label for one in request.facilities] == ["boarding gate G1", "belt 1", "belt 2"]


def test_a_sheet_called_boarding_gates_may_still_be_the_stand_list():
    sheets = {"Flights": list(csv.reader(io.StringIO(SCHEDULE))), "Boarding gates": [["Gate", "Distance"], ["A1", 9]]}
    request = read([Source("day.xlsx", workbook(**sheets))]).request
    assert (len(request.gates), request.facilities) == (1, ())


def test_a_schedules_columns_give_previous_and_pinned_facilities():
    turns = "Flight,STA,STD,Gate,Stand,Pinned belt,Where\nXA1,2026-03-02 08:00,2026-03-02 09:00,G1,A1,02,1\n"
    [row] = reading(turns, STANDS, facilities=JSON_LIST, mapping={"belt": "Where"}).request.turns
    assert (row.previous_gate, row.pinned_facilities) == ("A1", {"belt": "2"})
    assert row.previous_facilities == {"boarding_gate": "G1", "belt": "1"}


def test_an_arrivals_gate_is_no_boarding_gate():
    legs = """Flight,A/D,Time,Registration,Stand,Gate,Carousel
XA1,A,2026-03-02 08:00,X-ABC,A1,G7,2
XA2,D,2026-03-02 09:00,X-ABC,A1,G1,TBA
"""
    [row] = reading(legs, STANDS, facilities=JSON_LIST).request.turns
    assert row.previous_facilities == {"boarding_gate": "G1", "belt": "2"}
    assert not reading(legs, STANDS).request.turns[0].previous_facilities


def test_aidx_gives_the_passenger_gate_and_the_baggage_claim():
    def resources(way, *inside):
        return element(
            "AirportResources", element("Resource", "".join(inside), DepartureOrArrival=way), Usage="Planned"
        )

    claims = element("BaggageClaimUnit", "1", RepeatIndex=2), element("BaggageClaimUnit", "2", RepeatIndex=1)
    feed = message(
        arrival(1, "08:00", linked(outbound(2)), resources("Arrival", element("PassengerGate", "G7"), *claims)),
        departure(2, "09:00", resources("Departure", element("PassengerGate", "G1"))),
    )
    assert only_turn(feed, facilities=JSON_LIST).previous_facilities == {"boarding_gate": "G1", "belt": "2"}
    cleared = message(departure(2, "09:00", resources("Departure", element("PassengerGate", None))), sent="06:05")
    assert only_turn(feed, cleared, facilities=JSON_LIST).previous_facilities == {"belt": "2"}


FACILITIES = [
    *BOARDING_GATES[:2],
    BOARDING_GATES[2] | {"id": "BUSGATE"},
    {"id": "01", "kind": "belt"},
    {"id": "=2", "kind": "belt"},
    {"id": "L", "kind": "size", "capacity": 3},
]
RULES = {"facilities": {"size": {"event": "departure", "from": -5, "to": 0}}}


@pytest.fixture(scope="module")
def day():
    def flight(n):
        flights = {"arrival_flight": f"XA{n}", "departure_flight": f"XA{n}0", "origin": "AAA", "destination": "BBB"}
        return turn(f"XA{n}", "08:00", "09:30", passengers=400 - n, attributes=flights)

    request = request_of([flight(n) for n in (1, 2, 3)], FACILITIES, rules=RULES, airport="XMP")
    return request, solved(request)


def facilities_in(assignments):
    return {one["turn"]: one["facilities"] for one in assignments}


@pytest.mark.parametrize("form", ["json", "csv", "xlsx", "xml"])
def test_a_plan_reads_back_as_a_plan(day, form):
    request, result = day
    plan = read_plan(Source(f"plan.{form}", write(form, request, result)), request)
    assert facilities_in(plan) == facilities_in(result["assignments"])
    assert gateplan.check(request, plan).valid


@pytest.mark.parametrize("form", ["csv", "xlsx", "xml"])
def test_a_plan_reads_back_as_a_schedule(day, form):
    request, result = day
    setup = source(json.dumps({"gates": GATES, "facilities": FACILITIES, "rules": RULES}), "setup.json")
    turns = read([Source(f"plan.{form}", write(form, request, result))], ReadOptions(gates=setup)).request.turns
    wanted = facilities_in(result["assignments"])
    assert [row.previous_facilities for row in turns] == [
        {k: v for k, v in one.items() if v} for one in wanted.values()
    ]


def test_the_workbook_lists_each_facilitys_day_and_the_chart_names_them(day):
    rows = list(openpyxl.load_workbook(io.BytesIO(write("xlsx", *day)))["Facility use"].values)
    assert [(row[0], row[1], f"{row[2]:%H:%M}", row[4]) for row in rows[1:3]] == [
        ("belt", None, "08:10", "XA3"),
        ("belt", "01", "08:10", "XA1"),
    ]
    assert "Boarding gate G1 · belt 01" in write("html", *day).decode()


def test_aidx_is_valid_and_says_which_gate_it_cannot_name(day, shared):
    schema = etree.XMLSchema(file=str(shared / "files/aidx-schema/IATA_AIDX_FlightLegNotifRQ.xsd"))
    schema.assertValid(root := etree.fromstring(write("xml", *day)))
    assert [
        gate.text for gate in root.iterfind(".//{*}Resource[@DepartureOrArrival='Departure']/{*}PassengerGate")
    ] == [
        "G1",
        "G2",
        None,
    ]
    assert [belt.text for belt in root.iterfind(".//{*}BaggageClaimUnit")] == ["01", "=2", None]
    assert "BUSGATE" in write_warnings("xml", day[0])[0]
