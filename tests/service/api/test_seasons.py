"""/v1/seasons, and with it what all studies share."""

import csv
import io
import json

import openpyxl
import pytest

from tests.service.harness import eventually, small_day
from tests.solver.seasons.seasons import FORTNIGHT, HEADER, STANDS


def submit(api, series=FORTNIGHT, stands=STANDS, scenarios=(), **form):
    files = [("file", ("series.csv", series)), ("gates", ("stands.csv", stands))]
    return api.post("/v1/seasons", files=files + [("scenario", one) for one in scenarios], data=form)


def ended(api, path):
    return eventually(lambda: (job := api.get(path, params={"wait": 5}).json())["finished_at"] and job)


@pytest.fixture(scope="module")
def season(service):
    pier = "pier.json", json.dumps({"gates": [{"id": "B2", "size": "E"}]})
    less = "less.json", json.dumps({"cancelled": ["XB3"]})
    response = submit(service, scenarios=[pier, less], close="North", close_days=2, airport="XHA")
    assert response.status_code == 202, response.text
    return ended(service, response.headers["Location"])


def test_an_uploaded_season_has_its_figures_but_not_its_plan(season):
    result = season["result"]
    assert (season["status"], season["origin"], season["summary"]["metrics"]["apron"]) == ("succeeded", "season", 2)
    assert (result["extra_stands"], result["closure"]["best_first_day"]) == ({"E": 1}, "2026-03-09")
    assert [(one["name"], one["metrics"]["apron"]) for one in result["scenarios"]] == [("pier", 0), ("less", 0)]
    assert "assignments" not in result


def test_its_plan_and_its_report_are_downloads(service, season):
    def file(name):
        return service.get(f"/v1/seasons/{season['id']}/{name}")

    rows = list(csv.DictReader(io.StringIO(file("plan.csv").text)))
    assert [row["gate"] or None for row in rows] == [one["gate"] for one in file("plan.json").json()["assignments"]]
    assert len(rows) == 51
    assert "XHA season" in file("report.html").text
    assert "Closure" in openpyxl.load_workbook(io.BytesIO(file("report.xlsx").content)).sheetnames
    assert file("plan.pdf").status_code == 404


def test_seasons_and_plans_are_listed_and_read_apart(service, season):
    plan = service.plan(small_day())
    assert season["id"] in [job["id"] for job in service.get("/v1/seasons", params={"airport": "XHA"}).json()["jobs"]]
    assert not service.get("/v1/seasons", params={"airport": "XXX"}).json()["jobs"]
    assert season["id"] not in [job["id"] for job in service.get("/v1/plans").json()["jobs"]]
    assert service.get(f"/v1/seasons/{plan['id']}").status_code == 404
    for path in ("", "/request", "/plan.csv", "/choices?turn=T", "/explanation?turn=T"):
        assert service.get(f"/v1/plans/{season['id']}{path}").status_code == 404
    for path in ("replan", "what-ifs", "selections", "cancel"):
        assert service.post(f"/v1/plans/{season['id']}/{path}", json={}).status_code == 404


def test_a_request_in_json_is_a_season_too_and_can_be_deleted(service):
    path = service.post("/v1/seasons", json=small_day()).headers["Location"]
    assert ended(service, path)["result"]["metrics"]["turns"] == 12
    assert service.call("DELETE", path).status_code == 204
    assert service.get(path).status_code == 404


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"series": HEADER + "XA1,2026-03-02,2026-03-15,often,08:00,11:00,789,1\n"}, "series.csv, row 2, column D"),
        ({"series": HEADER + "XA1,2026-01-01,2026-12-31,1234567,08:00,11:00,789,1\n" * 700}, "over 250,000 turns"),
        ({"scenarios": [("x.json", '{"removed_gates": ["Z9"]}')]}, "Scenario x, removed_gates[0]"),
        ({"close": "Z9"}, "no gate or zone 'Z9'"),
        ({"close_days": 3}, "close_days: It needs close"),
    ],
)
def test_bad_input_is_refused_at_once(service, given, cause):
    response = submit(service, **given)
    assert response.status_code == 422
    assert cause in response.json()["detail"]
