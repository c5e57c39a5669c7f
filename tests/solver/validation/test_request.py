import copy
import csv
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateplan import InvalidInput, Request, example_request
from gateplan.model.aircraft.sizes import Size, aircraft_size
from gateplan.validation.documents import parse_json
from tests.days import EVERYTHING, at, closed, day, mixed_day, turn, worked_example


def problems(document):
    with pytest.raises(InvalidInput) as caught:
        Request.from_dict(document)
    return {problem.dotted_path: problem for problem in caught.value.problems}


def test_defaults_are_the_contracts():
    request = Request.from_dict({"turns": [turn("T", "08:00", "09:00")], "gates": [{"id": "G"}]})
    assert request.to_dict() == {
        "preset": "operations",
        "timezone": "UTC",
        "turns": [{"id": "T", "arrival": at("08:00:00+00:00"), "departure": at("09:00:00+00:00"), "passengers": 0}],
        "gates": [{"id": "G", "distance": 0}],
        "rules": {"buffer_minutes": 5, "delays": "typical"},
        "weights": dict.fromkeys(("idle", "walking", "oversize", "occupancy", "mismatch"), 0.2)
        | {"remote": 1.0, "preference": 0.5, "changes": 2.2, "policies": 1.0, "bussing": 1.0, "risk": 2.0}
        | {"tows": 0.2, "lane_conflicts": 0.5, "transfers": 1.0},
        "solver": {"algorithm": "wmsde", "time_limit_seconds": 10, "target_gap": 0.0001, "seed": 0},
    }


def test_all_problems_come_at_once_with_path_and_id():
    found = problems(
        {
            "turns": [
                None,
                turn("A", "09:00", "08:00", size="C", pasengers=3),
                turn("A", "08:00", "09:00", aircraft="ZZZ", passengers=1.9),
                turn("B", "08:00", "09:00", size="E", pinned_gate="G"),
                turn("C", "08:00", "nine", size="C", pinned_gate="H"),
            ],
            "gates": [{"id": "G", "size": "C", "remote": "yes", "closures": closed("10:00", "09:00")}],
            "rules": {"conflicts": [{"gates": ["G", "X"]}]},
            "weights": {"walking": -1},
        }
    )
    assert {path: problem.id for path, problem in found.items()} == {
        "turns[0]": None,
        "turns[1].departure": "A",
        "turns[1].pasengers": "A",
        "turns[2].id": "A",
        "turns[2].aircraft": "A",
        "turns[2].passengers": "A",
        "turns[3].pinned_gate": "B",
        "turns[4].departure": "C",
        "turns[4].pinned_gate": "C",
        "gates[0].remote": "G",
        "gates[0].closures[0].end": "G",
        "rules.conflicts[0].gates": None,
        "weights.walking": None,
    }
    assert "Did you mean 'passengers'?" in found["turns[1].pasengers"].message
    assert "'X'" in found["rules.conflicts[0].gates"].message


@pytest.mark.parametrize(
    ("word", "size"), [("c", "C"), ("small", "C"), ("M", "D"), ("Large", "E"), ("N", "C"), ("wide", "E"), ("F", "F")]
)
def test_size_words(word, size):
    assert day([turn("T", "08:00", "09:00", size=word)], [{"id": "G"}]).turns[0].size == Size[size]


def test_a_size_comes_from_the_turn_then_the_rules_then_the_table():
    turns = [
        turn("own", "08:00", "09:00", aircraft="738", size="F"),
        turn("rules", "08:00", "09:00", aircraft="738"),
        turn("table", "08:00", "09:00", aircraft="b77w"),
    ]
    request = day(turns, [{"id": "G", "size": "E"}], rules={"aircraft_sizes": {"738": "D"}})
    assert [turn.size for turn in request.turns] == [Size.F, Size.D, Size.E]


@pytest.mark.parametrize("family", ["747", "74F", "Boeing 747", "CRJ", "F28", "SWM"])
def test_a_family_of_several_sizes_is_not_guessed(family):
    document = {"turns": [turn("T", "08:00", "09:00", aircraft=family)], "gates": [{"id": "G", "size": "E"}]}
    assert "aircraft of several sizes" in problems(document)["turns[0].aircraft"].message
    assert Request.from_dict(document | {"rules": {"aircraft_sizes": {family: "E"}}}).turns[0].size == Size.E


def test_a_models_name_has_its_familys_size():
    names = {
        Size.C: ["A320neo", "B737-800", "737 MAX 8", "ATR 72-600", "A220-300"],
        Size.D: ["B767", "A300-600"],
        Size.E: ["Boeing 777-300ER", "Airbus A350", "B747-400"],
        Size.F: ["A380", "747-8", "Boeing 747-8F"],
        None: ["B747", "B797", "B300", "340-B"],
    }
    assert {size: {aircraft_size(name) for name in names[size]} for size in names} == {size: {size} for size in names}


def test_sizes_are_needed_only_where_a_gate_or_conflict_has_one():
    document = {"turns": [turn("T", "08:00", "09:00")], "gates": [{"id": "G"}, {"id": "H"}]}
    assert Request.from_dict(document | {"rules": {"conflicts": [{"gates": ["G", "H"]}]}}).turns[0].size is None
    sized = {"conflicts": [{"gates": ["G", "H"], "from_sizes": ["A", "E"]}]}
    assert list(problems(document | {"rules": sized})) == ["turns[0].size"]


def test_the_size_table_agrees_with_published_wingspans(shared):
    rows = list(csv.DictReader((shared / "files/wingspans.csv").read_text().splitlines()))
    assert len(rows) > 200
    for row in rows:
        letter = sum(float(row["wingspan_m"]) >= limit for limit in (15, 24, 36, 52, 65))
        assert aircraft_size(row["iata_code"]) == aircraft_size(row["icao_code"]) == letter, row


def berlin(arrival, departure):
    turns = [{"id": "T", "arrival": arrival, "departure": departure}]
    return {"timezone": "Europe/Berlin", "turns": turns, "gates": [{"id": "G"}]}


@pytest.mark.parametrize(("time", "cause"), [("2026-03-29T02:30", "is skipped"), ("2026-10-25T02:30", "happens twice")])
def test_a_time_that_a_clock_change_leaves_open_is_refused(time, cause):
    assert cause in problems(berlin(time, "2026-10-26T00:00"))["turns[0].arrival"].message


@pytest.mark.parametrize(
    ("arrival", "departure", "minutes"),
    [
        ("2026-03-29T01:30", "2026-03-29T03:30", 60),
        ("2026-10-25T02:30+02:00", "2026-10-25T02:10+01:00", 40),
        ("2026-03-02T22:00Z", "2026-03-02 24:00", 60),
    ],
)
def test_stays_are_real_time(arrival, departure, minutes):
    assert Request.from_dict(berlin(arrival, departure)).turns[0].seconds == minutes * 60


def test_overlapping_pins_name_turns_and_gates():
    turns = [turn("A", "08:00", "09:00", pinned_gate="G"), turn("B", "08:30", "09:30", pinned_gate="H")]
    document = {"turns": turns, "gates": [{"id": "G"}, {"id": "H"}], "rules": {"conflicts": [{"gates": ["H", "G"]}]}}
    message = problems(document)["turns[1].pinned_gate"].message
    assert "B at H (2 Mar 08:30–09:30) and A at G (2 Mar 08:00–09:00)" in message


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"turns": []}, "turns"),
        ({"turns": [{}] * 25_001}, "turns"),
        ({"gates": [{}] * 1_001}, "gates"),
        ({"turns": [{"id": "T", "size": "C", "arrival": at("08:00"), "departure": "2027-06-01T08:00"}]}, "turns"),
        ({"turns": [{"id": "T", "size": "C", "arrival": "2026-03-01", "departure": at("08:00")}]}, "turns[0].arrival"),
        ({"solver": {"time_limit_seconds": 3601}}, "solver.time_limit_seconds"),
        ({"solver": {"time_limit_seconds": 0}}, "solver.time_limit_seconds"),
        ({"solver": {"seed": True}}, "solver.seed"),
        ({"solver": {"algorithm": "magic"}}, "solver.algorithm"),
        ({"weights": {"idle": float("nan")}}, "weights.idle"),
        ({"weights": {"idle": 10**400}}, "weights.idle"),
        ({"timezone": "../etc"}, "timezone"),
        ({"airport": "\ud800"}, "airport"),
        ({"gates": [{"id": 7}]}, "gates[0].id"),
        ({"gates": [{"id": " "}]}, "gates[0].id"),
        ({"gates": [{"id": "G", "accepts": {"airline": "CZ"}}]}, "gates[0].accepts.airline"),
    ],
)
def test_refused_values(change, path):
    assert list(problems(worked_example() | change)) == [path]


@pytest.mark.slow
@given(st.integers(0, 10**6), st.sampled_from([{}, EVERYTHING]))
def test_a_request_survives_being_stored(seed, features):
    request = Request.from_dict(mixed_day(seed, 8, 4, **features))
    assert Request.from_dict(json.loads(json.dumps(request.to_dict()))) == request


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.sampled_from(["G0", "C", "T1"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "gates", "start"]), inner),
    max_leaves=4,
)


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


@pytest.mark.slow
@given(st.integers(0, 10**6), JUNK)
def test_junk_anywhere_is_read_or_refused_with_a_place(seed, junk):
    document = mixed_day(seed, 2, 2, **EVERYTHING)
    for node, key in list(places(document)):
        good, node[key] = node[key], copy.deepcopy(junk)
        try:
            request = Request.from_dict(document)
        except InvalidInput as error:
            assert error.problems and all(problem.path for problem in error.problems)
        else:
            assert Request.from_dict(request.to_dict()) == request
        node[key] = good


def test_the_error_crosses_processes():
    error = InvalidInput(problems({}).values())
    assert pickle.loads(pickle.dumps(error)).problems == error.problems


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_in_any_unicode_encoding(encoding):
    assert parse_json('{"airport": "白云 [\\""}'.encode(encoding)) == {"airport": '白云 ["'}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'{\n"a": 1,}', "line 2, column"),
        (b"[" * 100_000, "nested"),
        (b'{"id": "T", "size": 1, "size": 2}', "(T): The key 'size' stands twice"),
        ('{"a": "é"}'.encode("latin-1"), "not UTF-8"),
        (b"1" * 5000, "too many digits"),
        (b"", "Not valid JSON"),
    ],
    ids=range(6),
)
def test_bad_json_names_its_cause(data, words):
    with pytest.raises(InvalidInput) as caught:
        parse_json(data)
    assert words in str(caught.value)


def test_the_example_file_is_the_generators_day(request):
    assert json.loads((request.config.rootpath / "examples/day.json").read_text()) == example_request() | {
        "preset": "operations"
    }
    assert example_request(seed=1) != example_request()
