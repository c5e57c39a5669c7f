"""What an update would override, who has seen an alert, and drafts of a single day."""

import uuid

import pytest

from tests.service.airport import Airport, gates_of, turn
from tests.service.harness import serve

GATES = [{"id": name, "size": "E"} for name in ("A", "B", "C")]
POLICY = {"name": "No XA at C", "effect": "forbid", "turns": {"id": ["XA*"]}, "gates": {"id": ["C"]}}
ANNA, BEN = ({"Authorization": f"Bearer key-of-{name}"} for name in ("anna", "ben"))
CLOSED = {"id": "C", "closures": [{"start": "2026-03-02T15:00", "end": "2026-03-02T16:00"}]}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    named = "anna:planner:*:key-of-anna,ben:planner:*:key-of-ben"
    with serve(tmp_path_factory.mktemp("effects"), api_keys="key-of-the-admin", named_keys=named) as api:
        yield api


@pytest.fixture
def airport(service):
    made = Airport(service, uuid.uuid4().hex[:8], {"gates": GATES})
    made.update({"now": "2026-03-02T07:30", "turns": [turn("XA1", 8, 9), turn("XA2", 10, 11), turn("XA3", 12, 13)]})
    return made


def as_anna(airport, changes):
    return airport.plan(airport.post("updates", json=changes, headers=ANNA).json()["version"])


def effects_in(answer):
    assert answer.ok, answer.text
    return {(one["kind"], one["name"], one["change"], one["by"]) for one in answer.json()["effects"]}


def test_a_what_if_names_whose_work_it_overrides(airport):
    turns = [{"id": "XA1", "pinned_gate": "A"}, {"id": "XA2", "departure": "2026-03-02T11:20"}]
    as_anna(airport, {"turns": turns, "gates": [CLOSED], "setup": {"rules": {"policies": [POLICY]}}})
    delays = [{"id": name, "departure": "2026-03-02T13:30"} for name in ("XA2", "XA3")]
    changes = {
        "turns": [{"id": "XA1", "pinned_gate": "B"}, *delays],
        "gates": [{"id": "C", "closures": []}],
        "setup": {"rules": {"policies": [POLICY | {"gates": {"id": ["A"]}}]}},
    }
    assert effects_in(airport.post("what-ifs", json=changes, headers=BEN)) == {
        ("pin", "XA1", "changed", "anna"),
        ("field", "XA2", "changed", "anna"),
        ("closure", "C", "removed", "anna"),
        ("policy", "No XA at C", "changed", "anna"),
    }


def test_an_upload_says_what_it_would_remove_and_in_which_period(airport):
    as_anna(airport, {"turns": [{"id": "XA2", "pinned_gate": "A"}]})
    table = (
        "Flight,Type,STA,STD\nXA1,320,2026-03-02 08:00,2026-03-02 09:00\nXA9,320,2026-03-02 11:00,2026-03-02 12:00\n"
    )
    answer = airport.post("previews", files={"file": ("day.csv", table)}, data={"replace": "true"})
    assert effects_in(answer) == {("turn", "XA2", "removed", "anna")}
    assert answer.json()["periods"] == [["2026-03-02T08:00:00+00:00", "2026-03-02T11:00:00+00:00"]]
    assert effects_in(airport.post("previews", files={"file": ("day.csv", table)})) == set()


def test_a_restore_says_all_that_would_go_and_the_history_names_it(airport):
    as_anna(airport, {"turns": [turn("NEW", 14, 15)], "gates": [CLOSED], "setup": {"rules": {"policies": [POLICY]}}})
    airport.update({"setup": {"gates": [*GATES, {"id": "D"}], "reading": {"date_order": "dmy"}}, "cancelled": ["XA3"]})
    asked = {"version": 1, "keep_flights": False}
    assert effects_in(airport.post("restore/previews", json=asked)) == {
        ("turn", "NEW", "removed", None),
        ("closure", "C", "removed", "anna"),
        ("policy", "No XA at C", "removed", "anna"),
        ("stand", "D", "removed", "admin"),
        ("setting", "saved columns", "removed", "admin"),
    }
    of_a_planner = airport.post("restore/previews", json={"version": 1}, headers=BEN)
    assert effects_in(of_a_planner) == {("closure", "C", "removed", "anna")}
    assert "The set-up stays" in of_a_planner.json()["warnings"][0]
    assert airport.status()["version"] == 3

    def versions_naming(text, **more):
        page = airport.get("history", params={"search": text, **more}).json()
        return [entry["version"] for entry in page["history"]], bool(page["next"])

    assert versions_naming("xa3") == ([3, 1], False)
    assert versions_naming("xa3", limit=1) == ([3], True)
    assert versions_naming("No XA at C") == ([2], False)
    assert versions_naming("NE") == ([], False)


def test_only_an_admin_replaces_the_stands(airport):
    for route in ("updates", "what-ifs"):
        assert airport.post(route, json={"setup": {"gates": GATES[:1]}}, headers=ANNA).status_code == 403
    assert set(gates_of(airport.update({"setup": {"gates": GATES[:1]}})).values()) == {"A"}


def test_an_acknowledgement_lasts_as_long_as_its_alert(airport):
    airport.update({"turns": [turn("HUGE", 14, 15, aircraft="388")]})
    seen = {"code": "no_stand", "severity": "warning", "turns": ["HUGE"]}
    [kept] = as_anna(airport, {"acknowledged": [seen, seen | {"turns": ["XA1"]}]})["acknowledged"]
    assert (kept["turns"], kept["by"]) == (["HUGE"], "anna")
    assert airport.update({"now": "2026-03-02T09:00"})["acknowledged"] == [kept]
    assert airport.update({"now": "2026-03-02T13:30"})["acknowledged"] == []  # It is critical now.
    assert airport.post("updates", json={"acknowledged": [{"code": "no_stand"}]}).status_code == 422


def test_a_stand_list_is_understood_even_if_the_schedule_is_not(service):
    stands = "Bay,Size,Pier,Lat,Lon\nA1,C,North,52,4\n"
    files = [("file", ("stands.csv", stands)), ("file", ("day.csv", "Flight,Kommt,Geht\nXA1,08:00,09:00\n"))]
    answer = service.post("/v1/previews", files=files).json()
    assert (answer["is_readable"], answer["table"]["file"], answer["gate_table"]["file"]) == (
        False,
        "day.csv",
        "stands.csv",
    )
    answer = service.post("/v1/previews", files=files, data={"map": "gate.id=Bay"}).json()
    [stand] = answer["setup"]["gates"]
    assert (stand["id"], stand["attributes"], stand["latitude"]) == ("A1", {"pier": "North"}, 52)
    assert answer["setup"]["weights"] == {}
    keys = {field["key"]: field["columns"] for field in answer["gate_table"]["fields"]}
    assert (keys["gate.id"], keys["gate.longitude"]) == (["Bay"], ["Lon"])


def test_a_single_days_draft_is_listed_only_once_it_is_published(service):
    name = uuid.uuid4().hex
    first = service.plan({"airport": name, "gates": GATES, "turns": [turn("XA1", 8, 9)]})["id"]
    changes = {"turns": [{"id": "XA1", "pinned_gate": "D"}], "setup": {"gates": [*GATES, {"id": "D"}]}}
    tried = service.ended(service.post(f"/v1/plans/{first}/what-ifs", json=changes).json()["id"])
    assert gates_of(tried) == {"XA1": "D"}

    def listed():
        return [
            (job["id"], job["summary"].get("changes"))
            for job in service.get("/v1/plans", params={"airport": name}).json()["jobs"]
        ]

    assert listed() == [(first, None)]
    assert service.post(f"/v1/plans/{tried['id']}/what-ifs/{first}/publish").status_code == 404
    assert service.post(f"/v1/plans/{first}/what-ifs/{tried['id']}/publish").ok
    assert listed() == [(tried["id"], "Set-up: gates; XA1: pinned to D"), (first, None)]
    selected = service.post(f"/v1/plans/{first}/selections", json={"rules": {"policies": [POLICY]}}).json()
    assert (selected["policies"][0]["turn_ids"], selected["policies"][0]["gate_ids"]) == (["XA1"], ["C"])


def test_a_facilitys_pin_and_closure_are_somebodys_work_too(airport):
    airport.update({"setup": {"facilities": [{"id": name, "kind": "belt"} for name in "12"]}})
    pinned = {"id": "XA1", "pinned_facilities": {"belt": "1"}}
    as_anna(airport, {"turns": [pinned], "facilities": [CLOSED | {"id": "2"}]})
    changes = {"turns": [pinned | {"pinned_facilities": {"belt": "2"}}], "facilities": [{"id": "2", "closures": []}]}
    overridden = effects_in(airport.post("what-ifs", json=changes, headers=BEN))
    assert overridden == {("pin", "XA1", "changed", "anna"), ("closure", "belt 2", "removed", "anna")}
