"""Rules, explanations, the live day, delays, replays and comparisons over HTTP."""

import json
from dataclasses import fields

import pytest

from gateplan.model.request import Gate, Request, Rules, Turn, Weights
from gateplan.model.result import Metrics, Result
from tests.days import turn
from tests.service.cli.test_delays import HISTORY
from tests.service.harness import small_day
from tests.solver.delays.test_fitting import rows

FILES = {"file": ("day.csv", HISTORY), "gates": ("gates.csv", "Gate\nG1\nG2\nG3\n")}


def gates_of(job):
    return [item["gate"] for item in job["result"]["assignments"]]


def test_the_spec_has_every_field(service):
    schemas = service.get("/openapi.json").json()["components"]["schemas"]
    for kind in (Request, Turn, Gate, Rules, Weights, Result, Metrics):
        assert {field.name for field in fields(kind)} <= schemas[kind.__name__]["properties"].keys()
    assert {"from", "to", "planned", "rules", "preset", "delays"} <= schemas["Upload"]["properties"].keys()


def test_an_upload_takes_rules_a_preset_a_curve_and_a_period(service):
    curve = {"gap_minutes": [0, 30], "chance": [0.5, 0]}
    files = FILES | {"rules": ("r.toml", "rules.max_moves = 3"), "delays": ("c.json", json.dumps(curve))}
    form = {"preset": "operations", "from": "2026-03-02T11:30", "to": "2026-03-02T12:20", "planned": "true"}
    job = service.ended(service.post("/v1/plans", files=files, data=form).json()["id"])
    request = service.get(f"/v1/plans/{job['id']}/request").json()
    assert (request["preset"], request["rules"]["max_moves"], request["rules"]["delays"]) == ("operations", 3, curve)
    assert [turn["id"] for turn in request["turns"]] == ["E", "F"]
    typical = service.ended(service.post("/v1/plans", files=FILES, data={"delays": "typical"}).json()["id"])
    assert "risk" in typical["result"]["metrics"]["terms"]
    refused = service.post("/v1/plans", files=FILES | {"rules": ("r.toml", "rules.max_move = 3")})
    assert [error["place"] for error in refused.json()["errors"]] == ["r.toml, rules.max_move"]


def test_a_turn_is_explained_in_a_job_and_in_any_plan(service):
    job = service.plan(day := small_day(airport="WHY"))
    first, *_ = assignments = job["result"]["assignments"]
    own = service.get(f"/v1/plans/{job['id']}/explanation", params={"turn": first["turn"]}).json()
    body = {"request": day, "assignments": assignments, "turn": first["turn"]}
    assert service.post("/v1/explanations", json=body).json() == own
    assert (own["gate"], len(own["alternatives"])) == (first["gate"], 4)
    assert service.get(f"/v1/plans/{job['id']}/explanation", params={"turn": "none"}).status_code == 422
    expected = job["result"]["metrics"]["expected_conflicts"]
    assert service.metric("gateplan_expected_conflicts", airport="WHY") == pytest.approx(expected) and expected > 0


def test_one_part_of_a_turn_is_explained(service):
    day = {"turns": [turn("L", "06:00", "16:00")], "gates": [{"id": "A"}, {"id": "B"}], "rules": {"towing": {}}}
    body = {"request": day, "assignments": [{"turn": "L", "gate": "A"}], "turn": "L", "parts": ["parking"]}
    explanation = service.post("/v1/explanations", json=body).json()
    assert (explanation["parts"], explanation["alternatives"][0]["terms"]["tows"]) == (["parking"], 0.4)
    job = service.plan(day | {"rules": {}})
    refused = service.get(f"/v1/plans/{job['id']}/explanation", params={"turn": "L", "parts": "arrival,parking"})
    assert (refused.status_code, "has no parts" in refused.text) == (422, True)


def test_replans_inherit_now_release_pins_and_free_the_apron(service):
    turns = [turn("A", "08:00", "09:00"), turn("B", "10:00", "11:00"), turn("C", "11:30", "12:00")]
    turns = [item | {"pinned_gate": "1"} if item["id"] != "A" else item for item in turns]
    jobs = [service.plan({"turns": turns, "gates": [{"id": "1"}], "rules": {"max_wait_minutes": 0}})]

    def replan(**changes):
        jobs.append(service.ended(service.post(f"/v1/plans/{jobs[-1]['id']}/replan", json=changes).json()["id"]))
        return gates_of(jobs[-1])

    def at(clock):
        return f"{turns[0]['arrival'][:10]}T{clock}"

    assert replan(now=at("08:30")) == ["1", "1", "1"]
    closed = {"id": "1", "closures": [{"start": at("08:00"), "end": at("09:00")}]}
    assert replan(gates=[closed]) == replan(now=at("07:00")) == ["1", "1", "1"]
    assert replan(turns=[{"id": "B", "departure": at("11:45")}]) == ["1", "1", None]
    assert any("C is released from its pin" in warning for warning in jobs[-1]["result"]["warnings"])
    assert replan(cancelled=["B"]) == ["1", "1"]
    comparison = service.get(f"/v1/plans/{jobs[-2]['id']}/comparison", params={"to": jobs[-1]["id"]}).json()
    assert (comparison["moves"], comparison["warnings"]) == (
        [{"turn": "C", "from": None, "to": "1"}],
        ["Only A has B."],
    )


def test_a_curve_is_fitted_and_a_plan_replayed_from_json_and_from_files(service):
    past = list(rows([(0, 20), (0, 0)] * 100))
    keys = ("id", "arrival", "actual_arrival", "departure", "actual_departure")
    history = {"turns": [dict(zip(keys, row, strict=True)) for row in past]}
    files = {"file": ("past.csv", "\n".join(["ID,STA,ATA,STD,ATD", *map(",".join, past)]))}
    fit = {"delays": {"gap_minutes": [0, 19, 20], "chance": [0.5, 0.5, 0]}, "turns": 200, "warnings": []}
    assert service.post("/v1/delays", json=history).json() == service.post("/v1/delays", files=files).json() == fit

    body = {"history": history, "assignments": [{"turn": "XA0", "gate": "1"}, {"turn": "XA34", "gate": "1"}]}
    replay = service.post("/v1/replays", json=body).json()
    assert (replay["conflicts"], replay["minutes_waited"]) == (1, 14)
    assert service.post("/v1/replays", files=files | {"plan": ("p.csv", "Turn,Gate\nXA0,1\nXA34,1")}).json() == replay
    history["turns"][1]["actual_arrival"] = "late"
    [error] = service.post("/v1/replays", json=body).json()["errors"]
    assert (error["path"], error["id"]) == ("history.turns[1].actual_arrival", "XA1")
