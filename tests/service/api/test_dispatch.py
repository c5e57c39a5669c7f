"""Waits, what-ifs afresh, simulations and suggestions, through a running service."""

from datetime import datetime, timedelta

import pytest

from tests.days import at, turn
from tests.service.airport import Airport, gates_of
from tests.service.cli.test_dispatch import FILES
from tests.service.harness import eventually

FORM = {"file": ("past.csv", FILES["past.csv"]), "gates": ("stands.csv", FILES["stands.csv"])}


def ended(api, response):
    assert response.status_code == 202, response.text
    address = response.headers["Location"]
    return eventually(lambda: (job := api.get(address, params={"wait": 5}).json())["finished_at"] and job)


@pytest.fixture
def airport(service):
    service.call("DELETE", "/v1/airports/XDI")
    return Airport(service, "XDI", {"gates": [{"id": "A", "distance": 200}]})


def test_a_wait_is_published_and_counted(service, airport):
    turns = [turn("XA1", "09:00", "10:30", state="on_block", previous_gate="A"), turn("XA3", "10:30", "11:30")]
    plan = airport.update({"now": at("10:00"), "turns": turns})
    assert plan["result"]["assignments"][1]["wait_minutes"] == 5
    assert service.metric("gateplan_airport_minutes_waited", airport="XDI") == 5
    service.plan(plan["request"])
    assert service.metric("gateplan_minutes_waited", airport="XDI") == 5


def test_a_what_if_afresh_shows_what_a_stand_is_worth_and_is_published_as_seen(airport):
    airport.update({"now": at("10:00"), "turns": [turn("XA1", "18:00", "19:00", passengers=100)]})
    nearer = {"gates": [{"id": "NEW", "distance": 100}]}
    assert gates_of(airport.what_if(nearer)) == {"XA1": "A"}
    assert airport.post("updates", json=nearer | {"afresh": True}).status_code == 422
    job = airport.what_if(nearer | {"afresh": True})
    plan = airport.plan(airport.post(f"what-ifs/{job['id']}/publish").json()["version"])
    assert (gates_of(plan), "afresh" in plan["request"]) == ({"XA1": "NEW"}, False)


def test_each_suggestion_can_be_tried_as_a_what_if(service, airport):
    turns = [turn("XA1", "16:00", "19:00"), turn("XA3", "19:02", "20:00")]
    plan = airport.update({"now": at("06:00"), "turns": turns})
    job = service.plan(plan["request"])
    for question, path in (({"airport": "XDI"}, airport.path), ({"plan": job["id"]}, f"/v1/plans/{job['id']}")):
        [found] = ended(service, service.post("/v1/suggestions", json=question))["result"]["turns"]
        assert {one["kind"] for one in found["suggestions"]} == {"shift", "rule"}
        for suggestion in found["suggestions"]:
            tried = ended(service, service.post(f"{path}/what-ifs", json=suggestion["changes"]))
            assert tried["result"]["metrics"]["apron"] == 0


@pytest.mark.parametrize(
    ("question", "status"),
    [({}, 422), ({"airport": "NONE"}, 404), ({"plan": "0" * 32}, 404), ({"airport": "XDI"}, 409)],
)
def test_a_question_about_no_plan_is_refused(service, airport, question, status):
    assert service.post("/v1/suggestions", json=question).status_code == status


@pytest.mark.parametrize("against", [(None, "classic"), ("strict.toml", FILES["strict.toml"])])
def test_a_simulation_is_a_job_with_a_report(service, against):
    job = ended(service, service.post("/v1/simulations", files=FORM | {"against": against}))
    result = job["result"]
    assert (job["status"], result["disruption"], result["against"]["without_stand"]) == ("succeeded", 12, 1)
    assert result["against"]["name"] in service.get(f"/v1/simulations/{job['id']}/report.html").text


def test_a_history_without_actual_times_is_refused_at_once(service):
    response = service.post("/v1/simulations", json={"turns": [turn("T", "08:00", "09:00")], "gates": [{"id": "A"}]})
    assert (response.status_code, "No turn has an actual arrival time" in response.text) == (422, True)


def test_a_now_that_would_hide_actual_times_is_refused(service):
    response = service.post("/v1/simulations", files=FORM, data={"now": at("09:00")})
    assert (response.status_code, "now" in response.text) == (422, True)


def test_a_simulation_shows_progress_and_can_be_cancelled(service):
    starts = [datetime(2026, 3, 1) + timedelta(hours=hour) for hour in range(700)]
    times = [(start.isoformat(), (start + timedelta(minutes=40)).isoformat()) for start in starts]
    turns = [
        {"id": came, "arrival": came, "actual_arrival": came, "departure": left, "actual_departure": left}
        for came, left in times
    ]
    address = service.post("/v1/simulations", json={"turns": turns, "gates": [{"id": "A"}]}).headers["Location"]
    progress = eventually(lambda: service.get(address).json()["progress"])
    service.post(f"{address}/cancel")
    job = eventually(lambda: (job := service.get(address).json())["finished_at"] and job)
    assert (progress["total"], job["status"], job["result"]) == (700, "cancelled", None)
