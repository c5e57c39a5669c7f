"""Transfers and walks from lists, matrices, sheets and JSON."""

import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateplan import InvalidInput, Request, check
from gateplan.formats import ReadOptions, Source, load_sources, read
from tests.days import mixed_day
from tests.formats.tabular import source, workbook

TURNS = """Arrival flight,Departure flight,Arrival,Departure,Arrival sector,Departure sector
XA101,XA102,2026-03-14 08:00,2026-03-14 09:00,I,D
XA201,XA202,2026-03-14 08:30,2026-03-14 09:30,D,I
"""
TWO_DAYS = TURNS + TURNS.partition("\n")[2].replace("-14", "-15")
GATES = "Gate,Zone\n007,\nB1,Pier B\nB2,Pier B\n"
WALKS = "From,To,Minutes\n007,Pier B,12\n"
TRANSFERS = "From,To,Passengers\nXA101,XA202,5\n"


def reading(transfers=TRANSFERS, walks=WALKS, turns=TURNS, **options):
    files = {"gates": GATES, "transfers": transfers, "walks": walks}
    given = {name: source(text, f"{name}.csv") for name, text in files.items() if text}
    return read([source(turns, "turns.csv")], ReadOptions(**given | options))


def transfers_in(found):
    """By the arriving flight of each turn."""
    return [(one.from_turn, one.to_turn, one.passengers, one.kind) for one in found.request.transfers]


def walks_in(found):
    return {(one.from_zone, one.to_zone): one.minutes for one in found.request.rules.walks}


def refusal(*arguments, **options):
    with pytest.raises(InvalidInput) as caught:
        reading(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    "table",
    [
        TRANSFERS,
        "Connections of 14 March\n\nInbound flight;From;Outbound flight;To;Transfer pax\nxa 0101;LHR;XA 202;CDG;5\n",
        "PNR,Pax,Arr Flt,Arr Date,Dep Flt,Dep Date\nA,2,XA101,14.03.2026,XA202,14.03.2026\nB,3,XA101,,XA202,\n",
        "Arrival,,Departure,,\nFlight,Time,Flight,Time,Pax\nXA101,08:00,XA202,09:30,5\nTotal,,,,5\n",
        "From turn,To turn,Connecting passengers\nXA101,XA201,5\nXA101,XA102,0\n",
        ",XA102,XA202,Total\nXA101,0,5,5\nXA201,,-,0\nTotal,0,5,5\n",
        "Passengers\n,From\\To,XA202\n,XA101,5\n",
        '{"transfers": [{"from": "XA101", "to": "XA201", "passengers": 5, "kind": "II"}]}',
    ],
)
def test_every_form_of_transfers_reads_alike(table):
    found = reading(table)
    assert transfers_in(found) == [("XA101", "XA201", 5, "II")]
    assert not [warning for warning in found.warnings if "total" not in warning]


def test_a_stated_kind_outranks_the_sectors_and_columns_can_be_named():
    found = reading(
        "a,b,n,Kind\nXA201,XA102,4,crew\nXA201,XA102,1,\n",
        mapping={"transfers.from": "a", "transfers.to": "b", "transfers.passengers": "n"},
    )
    assert transfers_in(found) == [("XA201", "XA101", 4, "crew"), ("XA201", "XA101", 1, "DD")]


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [
        ("Arrival date,Departure date", "2026-03-14,2026-03-15", [(14, 15)]),
        ("Date", "2026-03-15", [(15, 15)]),
        ("Departure date", "2026-03-15", [(15, 15)]),
        ("STA (UTC)", "2026-03-14 22:00", [(15, 15)]),
        ("Remark", "daily", [(14, 14), (15, 15)]),
    ],
)
def test_dates_choose_among_the_days_of_a_flight(header, cells, days):
    found = reading(f"From,To,Pax,{header}\nXA101,XA202,5,{cells}\n", turns=TWO_DAYS, timezone="Australia/Brisbane")
    assert transfers_in(found) == [(f"XA101@2026-03-{one}", f"XA201@2026-03-{other}", 5, "II") for one, other in days]
    assert any("count on each day" in warning for warning in found.warnings) == (len(days) > 1)


def test_a_delay_does_not_move_passengers_to_the_next_day():
    turns = "Flight,STA,ETA,STD\nXA1,2026-03-14 23:00,2026-03-15 00:40,2026-03-15 06:00\n"
    turns += "XA2,2026-03-14 22:00,,2026-03-14 23:55\nXA2,2026-03-15 22:00,,2026-03-15 23:55\n"
    found = reading("From,To,Pax,Date\nXA1,XA2,5,2026-03-14\n", turns=turns)
    assert transfers_in(found) == [("XA1", "XA2@2026-03-14", 5, None)]
    assert any("not after the arrival" in warning for warning in check(found.request, []).warnings)


def test_flights_that_are_unknown_or_outside_the_period_are_left_out_with_a_warning():
    found = reading(TRANSFERS + "XA101,XA102,2\nXB9,XA102,1\n", to_time="2026-03-14T08:15")
    assert transfers_in(found) == [("XA101", "XA101", 2, "ID")]
    assert found.warnings == (
        "transfers.csv: 2 of the transfers, with 6 passengers, are left out, "
        "for a flight that is cancelled, unknown or outside the period: XA202, XB9.",
    )
    whole = source(json.dumps(reading().request.to_dict()), "day.json")
    narrowed = read([whole], ReadOptions(to_time="2026-03-14T08:15")).request
    assert any("A transfer of 5 passengers is left out" in warning for warning in check(narrowed, []).warnings)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (WALKS, {}),
        ("From gate;To gate;Walk time (s)\n7;pier b;720\n", {}),
        ("From,To,Distance (km),Remark\n007,Pier B,0.9,x\n", {}),
        ("From,To,Metres,Walking time\n007,Pier B,1,00:12:00\n", {}),
        ("From;To;Distance\n007;Pier B;1.080,0 m\n", {"walking_speed": 90}),
        ("Gate,007,Pier B\n007,,12\nPier B,,\n", {}),
        ("Walking distances in metres\n\n;Pier B\n007;900\n", {}),
        ("Terminal S,Pier B\n007,12 min\n", {}),
        (",Pier B\n007,720\n", {"walking_speed": 60}),
        ('{"rules": {"walks": [{"from": "007", "to": "Pier B", "minutes": 12}]}}', {}),
        (None, {"rules": Source("r.toml", b'rules.walks = [{from = "007", to = "Pier B", minutes = 12}]')}),
    ],
)
def test_every_form_of_walks_reads_alike(table, options):
    assert walks_in(reading(walks=table, **options)) == {("007", "Pier B"): 12}


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"walks": None}, "No walk is listed between 007 and Pier B"),
        ({"walks": WALKS.replace("Pier B", "B1")}, "walks.csv: No walk is listed between 007 and Pier B"),
        ({"walks": WALKS + "7,Pier B,13\n"}, "walks.csv, row 3: The walk from 007 to Pier B is listed before"),
        ({"walks": ",Pier B\n007,900\n"}, "row 2, column B 'Pier B': No unit is stated"),
        ({"walks": "m;Pier B\n007;1.200\n"}, "'1.200' is ambiguous"),
        ({"walks": WALKS.replace("12", "far")}, "column C 'Minutes': 'far' is not a number of minutes"),
        ({"walks": WALKS.replace("12", "12 m")}, "'12 m' is not a number of minutes"),
        ({"walks": "007,Pier B\n007,0,12\nPier B,12,0\n"}, "walks.csv, row 2: The row has a value with no name"),
        ({"walking_speed": 1.3}, "--walking-speed: Must be metres a minute"),
        ({"transfers": "From,To,Bookings\nXA101,XA202,5\n"}, "must be a list with the columns from, to and passengers"),
        ({"transfers": "From,To,Pax,Pax\nXA101,XA202,5,6\n"}, "could each give passengers"),
        ({"transfers": TRANSFERS + "XA101,,5\n"}, "transfers.csv, row 3: The column B 'To' is empty."),
        ({"transfers": TRANSFERS + "XA101,XA102,-5\n"}, "row 3: '-5' is not a number of passengers."),
        ({"transfers": "From,To,Pax,Date\nXA101,XA202,5,03/04/26\n"}, "Give --date-order"),
        ({"transfers": '[{"from": "XA101", "to": "XA201"}]'}, "transfers.csv, transfers[0].passengers: Missing"),
    ],
)
def test_what_cannot_be_read_is_refused_at_its_place(given, says):
    assert says in refusal(**given)


def test_a_bad_row_can_be_skipped():
    found = reading(TRANSFERS + "XA101,XA102,some\n", skip_invalid=True)
    assert transfers_in(found) == [("XA101", "XA201", 5, "II")]
    assert found.warnings == ("Left out: transfers.csv, row 3: 'some' is not a whole number.",)


def test_lists_are_recognised_among_the_files_and_sheets_are_read_on_request():
    texts = {"Flights": TURNS, "Gates": GATES, "Tickets": TRANSFERS, "Paths": WALKS}
    expected = reading().request
    assert read([source(text, name) for name, text in texts.items()]).request == expected
    book = source(
        workbook(**{name: [row.split(",") for row in text.splitlines()] for name, text in texts.items()}), "b"
    )
    plain = read([book])
    assert not plain.request.transfers
    assert "b, sheet Tickets: ignored; --transfers-sheet reads its transfers" in plain.notes
    assert read([book], ReadOptions(transfers_sheet="tickets", walks_sheet="Paths")).request == expected
    assert read([book], ReadOptions(transfers=book, walks=book)).request == expected


@given(st.integers(0, 10**6), st.sampled_from(",;\t"))
def test_any_matrices_are_read_cell_by_cell(seed, separator):
    rng, document = random.Random(seed), mixed_day(seed, 5, 4)

    def matrix(items, values):
        names = [item["id"] for item in items]
        cells = {(row, top): rng.choice(values) for row in rng.sample(names, len(names)) for top in names}
        rows = [["", *names], *([row, *(cells[row, top] for top in names)] for row in dict(cells.keys()))]
        text = "\n".join(separator.join(map(str, row)) for row in rows)
        return source(text, "matrix.csv"), {pair: value for pair, value in cells.items() if value != ""}

    (transfers, passengers), (walks, minutes) = (
        matrix(document["turns"], ["", 1, 30]),
        matrix(document["gates"], [0, 2.5, 9]),
    )
    found = read([source(json.dumps(document), "day.json")], ReadOptions(transfers=transfers, walks=walks))
    assert {(inbound, onward): count for inbound, onward, count, _ in transfers_in(found)} == passengers
    assert walks_in(found) == minutes


def test_the_tickets_of_pudong(shared):
    theirs = Request.from_dict(json.loads((shared / "instances/harder/pudong-transfers.json").read_text()))
    sizes = dict.fromkeys(("33E", "33H", "33L"), "wide") | dict.fromkeys(("73A", "323", "325"), "narrow")
    options = ReadOptions(
        aircraft_sizes=sizes,
        timezone="Asia/Shanghai",
        transfers_sheet="Tickets",
        gates=source(json.dumps(theirs.to_dict() | {"transfers": None}), "airport.json"),
    )
    ours, known = read(load_sources(shared / "files/pudong-2018.xlsx"), options).request, {t.id for t in theirs.turns}
    of_the_day = {transfer for transfer in ours.transfers if {transfer.from_turn, transfer.to_turn} <= known}
    assert of_the_day == set(theirs.transfers)
    assert (len(of_the_day), sum(transfer.passengers for transfer in of_the_day)) == (865, 2751)
