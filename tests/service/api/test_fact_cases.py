"""The cases of an airport's feed, through a running service. tests/cases/README.md describes them."""

import json
from datetime import datetime

import pytest

from tests.cases import expectations
from tests.paths import ROOT
from tests.service.airport import Airport, is_valid

CASES = sorted(case for kind in ("facts", "dispatch") for case in (ROOT / "tests/cases" / kind).iterdir())
KEYS = {"plan", "assignments", "holds", "not_before", "alerts", "count", "problems"}


def take(airport, step):
    if "update" in step:
        return airport.post("updates", json=step["update"])
    if "file" in step:
        form = {name: json.dumps(value).strip('"') for name, value in step.get("form", {}).items()}
        return airport.post("updates", files={"file": (step["name"], step["file"])}, data=form)
    if "restore" in step:
        return airport.post("restore", json=step["restore"])
    return airport.api.call("PUT", airport.path, json=step["put"])


def differences(expect, plan):
    result = plan["result"]
    yield from expectations.differences(expect, result)
    assignments = {one["turn"]: one for one in result["assignments"]}
    for turn, gate in expect.get("holds", {}).items():
        one, now = assignments[turn], datetime.fromisoformat(result["now"])
        stays = one.get("stays") or [{"gate": one["gate"], "start": one["arrival"], "end": one["departure"]}]
        present = [stay for stay in stays if moment(stay["start"]) <= now < moment(stay["end"])]
        if [stay["gate"] for stay in present] != [gate]:
            yield f"{turn} has the stays {stays}"
    for turn, time in expect.get("not_before", {}).items():
        if moment(assignments[turn]["departure"]).replace(tzinfo=None) < moment(time):
            yield f"{turn} leaves at {assignments[turn]['departure']}"
    if missing := set(expect.get("alerts", ())) - {alert["code"] for alert in result["alerts"]}:
        yield f"no alert has the code {missing}"
    for name, found in (("count", result["assignments"]), ("problems", plan["problems"])):
        if expect.get(name, len(found)) != len(found):
            yield f"{name}: {found}"


def moment(text):
    return datetime.fromisoformat(text)


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_case(service, folder):
    case = json.loads((folder / "case.json").read_text())
    service.call("DELETE", "/v1/airports/XHA")
    airport = Airport(service, "XHA", case["setup"])
    for step in case["steps"]:
        response = take(airport, step)
        assert response.status_code in step.get("status", (200, 202)), response.text
        plan = airport.plan(airport.status()["version"])
        if plan["result"]:
            assert is_valid(plan) and airport.get("plan.csv").ok
        if expect := step.get("expect"):
            assert expect.keys() <= KEYS
            assert list(differences(expect, plan)) == []
