"""What a planner asks before a change: choices, previews and selections."""

import uuid

import pytest

from tests.service.airport import Airport, gates_of, turn

GATES = [
    {"id": "A", "size": "E", "distance": 100},
    {"id": "B", "size": "E", "distance": 200},
    {"id": "C", "size": "E", "distance": 300},
    {"id": "FAR", "size": "E", "remote": True},
    {"id": "SMALL", "size": "B"},
]
ODD_TABLE = "Flight,Type,Kommt,Geht\nXA1,320,2026-03-02 08:00,2026-03-02 09:00\nXA2,320,soon,2026-03-02 11:00\n"
ODD_MAP = [("map", "arrival=Kommt"), ("map", "departure=Geht")]


@pytest.fixture
def airport(service):
    made = Airport(service, uuid.uuid4().hex[:8], {"gates": GATES, "rules": {"towing": {}}})
    yield made
    service.call("DELETE", made.path)


def verdicts(answer):
    assert answer.ok, answer.text
    return {choice["gate"]: choice["verdict"] for choice in answer.json()["gates"]}


def test_each_gate_is_free_taken_or_forbidden_and_a_turns_own_pin_is_not_in_the_way(service, airport):
    turns = [turn("MINE", 8, 9, pinned_gate="A"), turn("HELD", 8, 9, pinned_gate="B"), turn("LOOSE", 8, 9)]
    turns[0]["passengers"], turns[2]["preferred_gates"] = 100, ["C"]
    assert gates_of(airport.update({"turns": turns}))["LOOSE"] == "C"
    answer = airport.get("choices", params={"turn": "MINE"})
    assert verdicts(answer) == {"A": "here", "B": "forbidden", "C": "taken", "FAR": "free", "SMALL": "forbidden"}
    _, held, taken, free, small = answer.json()["gates"]
    assert (held["turns"], taken["turns"], small["rule"]) == (["HELD"], ["LOOSE"], "size")
    assert free["terms"]["remote"] == pytest.approx(1)
    assert taken["terms"]["walking"] > 0 and "idle" not in taken["terms"]
    assert free["points"] == pytest.approx(sum(free["terms"].values()))
    assert airport.get("choices", params={"turn": "NOBODY"}).status_code == 422

    job = airport.what_if({"turns": [{"id": "MINE", "pinned_gate": "FAR"}]})
    assert verdicts(service.get(f"/v1/plans/{job['id']}/choices", params={"turn": "MINE"}))["FAR"] == "here"
    airport.update({"cancelled": ["HELD"]})
    assert verdicts(airport.get("choices", params={"turn": "MINE"}))["B"] == "free"


def test_an_aircraft_that_has_come_by_the_clock_does_not_make_way_even_in_a_first_plan(airport):
    plan = airport.update({"now": "2026-03-02T08:10", "turns": [turn("CAME", 8, 10), turn("NEXT", 9, 10)]})
    assert verdicts(airport.get("choices", params={"turn": "NEXT"}))[gates_of(plan)["CAME"]] == "forbidden"


def test_an_aircraft_on_block_cannot_be_moved_but_its_parking_can(airport):
    airport.update({"now": "2026-03-02T08:10", "turns": [turn("LONG", 8, 16, state="on_block", previous_gate="A")]})
    whole = airport.get("choices", params={"turn": "LONG"})
    assert [part["start"][11:16] for part in whole.json()["parts"]] == ["08:00", "08:45", "15:00"]
    assert verdicts(whole)["B"] == "forbidden"
    assert verdicts(airport.get("choices", params={"turn": "LONG", "parts": "parking"}))["B"] == "free"


def test_a_preview_offers_the_columns_of_a_file_that_cannot_be_read_and_stores_nothing(airport):
    unread = airport.post("previews", files={"file": ("day.csv", ODD_TABLE)}).json()
    assert not unread["is_readable"]
    assert [column["header"] for column in unread["table"]["columns"]] == ["Flight", "Type", "Kommt", "Geht"]

    read = airport.post("previews", files={"file": ("day.csv", ODD_TABLE)}, data=ODD_MAP).json()
    assert {field["name"]: field["columns"] for field in read["table"]["fields"]}["arrival"] == ["Kommt"]
    assert (read["is_readable"], read["turns"][0]["arrival"]) == (True, "2026-03-02T08:00:00+00:00")
    assert [problem["place"] for problem in read["problems"]] == ["day.csv, row 3, column C 'Kommt'"]
    assert airport.plan()["version"] == 0

    airport.update({"setup": {"reading": {"map": {"arrival": ["Kommt"], "departure": ["Geht"]}}}})
    for uses_saved in (True, False):
        answer = airport.post("previews", files={"file": ("day.csv", ODD_TABLE)}, data={"saved_reading": uses_saved})
        assert answer.json()["is_readable"] == uses_saved


def test_a_preview_warns_of_turns_that_are_too_old_to_be_kept(airport):
    airport.update({"now": "2026-03-09T08:00"})
    read = airport.post("previews", files={"file": ("day.csv", ODD_TABLE)}, data=ODD_MAP).json()
    assert read["warnings"][-1].startswith("1 of the turns left too long ago")


def test_a_preview_of_transfers_alone_has_no_table_of_turns(airport):
    airport.update({"turns": [turn("X1", 8, 9), turn("X2", 10, 11)]})
    read = airport.post("previews", files={"transfers": ("t.csv", "From,To,Passengers\nX1,X2,5\n")}).json()
    assert ([problem["path"] for problem in read["problems"]], read["table"]) == (["rules.walks"], None)


def test_a_preview_of_a_job_finds_the_turns_beside_the_gates(service):
    files = [("file", ("stands.csv", "Stand,Size\nA,E\nB,E\nC,E\nD,E\n")), ("file", ("day.csv", ODD_TABLE))]
    assert service.post("/v1/previews", files=files).json()["table"]["place"] == "day.csv"
    read = service.post("/v1/previews", files=files, data=[*ODD_MAP, ("skip_invalid", "true")]).json()
    assert (read["count"], len(read["problems"])) == (1, 1)
    assert not service.post("/v1/previews", files={"file": ("x", b"\0\1\2")}).json()["is_readable"]


def test_selections_count_what_each_policy_takes_with_and_without_turns(airport):
    policy = {"name": "P", "effect": "avoid", "turns": {"id": ["X*"]}, "gates": {"remote": False}}
    changes = {"preset": "operations", "rules": {"policies": [policy]}}
    [selected] = airport.post("selections", json=changes).json()["policies"]
    assert selected == {"name": "P", "turns": 0, "gates": 4, "turn_ids": [], "gate_ids": ["A", "B", "C", "SMALL"]}
    airport.update({"turns": [turn("X1", 8, 9), turn("X2", 8, 9), turn("Y1", 8, 9)]})
    counted = airport.post("selections", json=changes).json()
    assert (counted["policies"][0]["turns"], counted["turns"], counted["weights"]["risk"]) == (2, 3, 2)
    refusal = airport.post("selections", json={"rules": {"policies": [{"effect": "limit"}]}})
    assert [error["path"] for error in refusal.json()["errors"]] == ["setup.rules.policies[0].most"]
