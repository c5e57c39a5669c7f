"""Whatever may restrict a stand is understood, or refused."""

import json

import pytest

from gateplan.model.aircraft.sizes import aircraft_dimensions
from tests.solver.formats.tabular import errors, reading, request, source

TURNS = "id,sta,std,size\nT,2026-03-14 08:00,2026-03-14 09:00,C"


@pytest.mark.parametrize(
    ("header", "closed", "usable"),
    [
        ("Available", "No", "Yes"),
        ("In service?", "0", "1.0"),
        ("Closed", "x", ""),
        ("Out of service", "TRUE", "FALSE"),
        ("Status", "Out of service", "Occupied"),
        ("Stand status", "Closed for works", "Open"),
        ("Status", "WIP", "Open"),
        ("Status", "CLSD", ""),
        ("状态", "停用", "正常"),
    ],
)
def test_a_closed_gate_is_out_of_use_and_keeps_its_conflicts(header, closed, usable):
    found = reading(gates=f"gate,{header},conflicts\nA1,{closed},A2\nA2,{usable},A1")
    assert [gate.out_of_use for gate in found.request.gates] == [True, False]
    assert [conflict.gates for conflict in found.request.rules.conflicts] == [("A1", "A2")]
    assert found.warnings == ("gates.csv, row 2 (A1): out of use, so no turn is planned there.",)


def test_a_mark_beside_a_period_closes_only_that_period():
    gates = "gate,closed,closed from,closed until\nA1,yes,2026-03-14 10:00,2026-03-14 11:00"
    assert len(request(gates=gates).gates[0].closures) == 1


@pytest.mark.parametrize(
    ("header", "cell", "other"),
    [("available", "Open until noon", "yes"), ("available", "", "x"), ("status", "New", "Open"), ("status", "X", "")],
)
def test_a_mark_that_is_not_understood(header, cell, other):
    gates = f"gate,{header}\nA1,{cell}\nA2,{other}"
    [error] = errors(gates=gates)
    assert error.startswith(f"gates.csv, row 2, column B '{header}' (A1)") and f"--ignore '{header}'" in error
    assert [gate.id for gate in request(gates=gates, skip_invalid=True).gates] == ["A2"]
    assert len(request(gates=gates, ignore=[header]).gates) == 2


def test_closed_gates_that_leave_no_plan():
    gates = "gate,closed\nA1,yes\nA2,no"
    [error] = errors(TURNS.replace("size", "pinned gate").replace(",C", ",A1"), gates)
    assert error.endswith("(T): Pinned to gate A1, which is out of use.")
    assert "all others are closed" in errors(gates=gates.replace("no", "yes"))[0]
    assert len(request(gates=gates, mapping={"gate.closed": ""}).gates) == 2


@pytest.mark.parametrize(
    ("header", "cell", "limits"),
    [
        ("Max wingspan (m)", "36", ("C", 36, None)),
        ("Wingspan", "35,8 m", ("C", 35.8, None)),
        ("最大翼展", "79.75", ("F", 79.75, None)),
        ("Wingspan (ft)", "171", ("D", 52.12, None)),
        ("Spannweite", "47,6", (None, 47.6, None)),
        ("Longueur max (m)", "45", (None, None, 45)),
        ("Max aircraft", "E190", ("C", *aircraft_dimensions("E190"))),
        ("Size", "B737 MAX", ("C", *aircraft_dimensions("B737 MAX"))),
        ("Largest type", "A321/B752", ("D", *aircraft_dimensions("B752"))),
        ("ADG", "III", ("C", None, None)),
        ("ADG", "5", ("E", None, None)),
        ("Max airplane design group", "Group VI", ("F", None, None)),
        ("Size", "C-IV", ("D", None, None)),
        ("Reference code", "4E", ("E", None, None)),
        ("Size", "any", (None, None, None)),
        ("Max aircraft", "Code D", ("D", None, None)),
    ],
)
def test_metres_and_a_largest_type_hold_as_written(header, cell, limits):
    found = reading("id,sta,std,type\nT,2026-03-14 08:00,2026-03-14 09:00,320", f"gate;{header}\nA1;{cell}")
    [gate] = found.request.gates
    assert ((gate.size and gate.size.name, gate.max_wingspan, gate.max_length), found.warnings) == (limits, ())


def test_a_length_that_is_no_limit_is_refused():
    [error] = errors(TURNS, "gate,length\nA1,240")
    assert "For feet, put ft" in error


@pytest.mark.parametrize(("header", "cell"), [("Size", "F"), ("Max wingspan", "36"), ("Max length", "50")])
def test_an_empty_size_beside_filled_ones_is_refused(header, cell):
    [error] = errors(TURNS, f"gate,{header},distance\nA1,,1\nA2,{cell},2")
    assert error.startswith(f"gates.csv, row 2, column B '{header}' (A1): The gate has no size")
    assert len(request(TURNS, f"gate,{header},closed\nA1,,yes\nA2,{cell},").gates) == 2


@pytest.mark.parametrize("cell", ["A380 not B748", "E no A350", "B777 except 77W"])
def test_a_size_with_an_exception_is_refused(cell):
    assert "has an exception" in errors(TURNS, f"gate,size\nA1,{cell}")[0]


def test_an_empty_distance_counts_as_the_farthest():
    assert [gate.distance for gate in request(gates="gate,distance\nA1,\nA2,100\nA3,700").gates] == [700, 100, 700]


def test_a_size_and_metres_both_hold():
    gates = request(TURNS, "gate,size,wingspan\nA1,C,52\nA2,,52\nA3,E,36").gates
    assert [(gate.size.name, gate.max_wingspan) for gate in gates] == [("C", 52), ("D", 52), ("E", 36)]


@pytest.mark.parametrize("span", ["118", "0", "wide"])
def test_a_wingspan_that_is_none(span):
    [error] = errors(TURNS, f"gate,wingspan\nA1,{span}")
    assert error.startswith("gates.csv, row 2, column B 'wingspan' (A1)")


def test_a_gate_has_its_zone_and_its_attributes():
    turns = "flight,sta,std,Alliance\nXA1,2026-03-14 08:00,2026-03-14 09:00,Blue"
    gates = "gate,Zone,attributes.power,Pier,Terminal,Paint,Fuel\nA1,North,400 Hz,P1,2.0,red,yes"
    policy = {
        "effect": "prefer",
        "turns": {"alliance": ["Blue"]},
        "gates": {"any": [{"pier": ["P1"]}, {"terminal": ["2"]}]},
    }
    rules = source(json.dumps({"rules": {"policies": [policy]}}), "rules.json")
    found = reading(turns, gates, rules=rules, mapping={"gate.attributes.hydrant": "Fuel"})
    [turn], [gate] = found.request.turns, found.request.gates
    assert (gate.zone, gate.accepts, turn.attributes["alliance"], found.warnings) == ("North", {}, "Blue", ())
    assert gate.attributes == {"power": "400 Hz", "pier": "P1", "terminal": "2", "paint": "red", "hydrant": "yes"}


def test_a_zone_in_both_tables_is_also_what_the_gate_accepts():
    [gate] = request("flight,sta,std,Zone\nXA1,2026-03-14 08:00,2026-03-14 09:00,North", "gate,Zone\nA1,North").gates
    assert (gate.zone, gate.accepts) == ("North", {"zone": ("North",)})


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Pier", "B"),
        ("Easting", "52.31"),
        ("GPU available", "no"),
        ("Bridge type", "A2"),
        ("Remarks", "Resurfaced last spring"),
        ("Restrictions", "none"),
        ("Alue", "Etelä"),
    ],
)
def test_a_column_that_describes_the_stands_is_an_attribute(header, cell):
    [gate, _] = request(gates=f"gate,{header}\nA1,{cell}\nA2,").gates
    assert gate.attributes == {header.lower().replace(" ", "_"): cell}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Restrictions", "see the manual"),
        ("MTOW (t)", "80"),
        ("A380", "no"),
        ("Not for", "XB"),
        ("Schengen", "yes"),
        ("Usage", "Freight"),
        ("Remarks", "No wide-bodies"),
        ("Remarks", "Code C"),
        ("Pier", "A (closed in May)"),
        ("备注", "仅限窄体机"),
        ("Siipiväli", "36"),
        ("Koko", "III"),
        ("Suljettu", "x"),
        ("Estää", "A2"),
        ("Yhtiö", "XA"),
        ("Kone", "B738"),
        ("Alkaen", "14:00"),
    ],
)
def test_a_column_that_may_restrict_the_stands_is_refused(header, cell):
    gates = f"gate,{header}\nA1,{cell}\nA2,"
    [error] = errors(gates=gates)
    assert error.startswith(f"gates.csv: Column B '{header}' may restrict the stands") and "--ignore" in error
    assert request(gates=gates, ignore=[header]).gates[0].attributes == {}
    assert request(gates=gates, mapping={"gate.attributes.note": header}).gates[0].attributes == {"note": cell}


def test_a_second_column_of_sizes_is_refused_unless_one_is_chosen():
    gates = "gate,Size,Max code\nA1,E,C"
    assert "another column gives their size" in errors(TURNS, gates)[0]
    assert request(TURNS, gates, mapping={"gate.size": "Max code"}).gates[0].size.name == "C"


def test_a_restriction_in_a_remark_or_an_id_is_refused():
    [error] = errors(gates="gate,distance\nA1,1\nA2,2\nStand A1 is closed until May.")
    assert error.startswith("gates.csv, row 4: The remark") and "stand A1" in error
    assert "may hold a restriction" in errors(gates="gate\nA1 (closed)\nA2")[0]
    assert len(request(gates="gate,distance\nA1,1\nA2,2\nA1 is nearest to the hall.").gates) == 2


def test_a_list_that_no_turn_can_be_held_against():
    gates = "gate,sector\nA1,domestic\nA2,"
    [error] = errors(gates=gates)
    assert "no turn can be held against it" in error and "--ignore sector" in error
    assert request(gates="gate,sector\nA1,any").gates[0].accepts == {}
    # On a live day, the flights that have a sector may all have left.
    turns = "flight,sta,std,sector\nXA1,2026-03-14 08:00,2026-03-14 09:00,"
    live = reading(turns, gates, replanning=True)
    assert live.request.gates[0].accepts == {"sector": ("domestic",)} and "no turn is accepted" in live.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell"), [("Airlines", "ALL BUT XA"), ("Aircraft", "NO A380"), ("Aircraft", "all, ex 388")]
)
def test_a_list_of_exceptions_is_refused(header, cell):
    turns = "flight,sta,std,type\nXA1,2026-03-14 08:00,2026-03-14 09:00,388"
    assert "says what is refused" in errors(turns, f'gate,{header}\nA1,"{cell}"')[0]


def test_all_columns_of_conflicts_count():
    gates = "gate,Blocks,Blocked by,Overlaps 2\nA1,A2,A3,A4\nA2,,A1,\nA3,,,\nA4,,,"
    assert [conflict.gates for conflict in request(gates=gates).rules.conflicts] == [("A1", f"A{n}") for n in (2, 3, 4)]


def test_a_faulty_row_that_is_skipped_still_blocks_its_neighbours():
    found = reading(TURNS, "gate,size,conflicts\nA1,huge,A2\nA2,C,\nA3,huge,", skip_invalid=True)
    assert [(gate.id, gate.out_of_use) for gate in found.request.gates] == [("A1", True), ("A2", False)]
    assert len(found.request.rules.conflicts) == 1 and [problem.id for problem in found.skipped] == ["A1", "A3"]
