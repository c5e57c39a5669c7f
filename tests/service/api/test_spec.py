"""Generated requests, valid and not, against the OpenAPI spec."""

import json
import subprocess
import sys

import pytest

from tests.service.airport import Airport
from tests.service.api.test_seasons import ended
from tests.service.harness import PATIENCE, serve, small_day

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# Trying the bounds of every field takes a thousand requests or two for each. Their bodies have the schemas of
# POST /v1/checks and of an airport's what-ifs, where that is done.
ONLY_FUZZED = [
    "POST /v1/explanations",
    "POST /v1/plans/{id}/what-ifs",
    "POST /v1/plans/{id}/selections",
    "POST /v1/airports/{code}/selections",
]


@pytest.mark.timeout(3 * PATIENCE)  # Its thousands of requests take minutes.
def test_schemathesis_finds_no_server_error_and_nothing_undocumented(tmp_path):
    with serve(tmp_path, api_keys="key", drain_seconds=0) as service:
        job_id = service.plan(small_day())["id"]
        # Most generated ids would only ever meet a 404.
        config = f'[parameters]\n"path.id" = "{job_id}"\n"path.code" = "XMP"\n'
        airport = Airport(service, "XMP", small_day(turns=[]))
        airport.update({"turns": small_day()["turns"]})
        trial = airport.what_if({})["id"]
        config += '[[operations]]\ninclude-path-regex = "what-ifs/"\n'
        config += f'parameters = {{"path.id" = "{trial}", "path.code" = "XMP"}}\n'
        config += '[[operations]]\ninclude-path = "/v1/airports/{code}"\nparameters = {"path.code" = "OTHER"}\n'
        # A version that never comes would be awaited for a minute. The values of `wait` are tried on the jobs.
        config += '[[operations]]\ninclude-path-regex = "^/v1/airports/.code./(plan|changes)$"\n'
        config += 'parameters = {"path.code" = "XMP", "query.wait" = 0.05}\n'
        # The others still need that job afterwards.
        config += '[[operations]]\ninclude-name = "DELETE /v1/plans/{id}"\n'
        config += f'parameters = {{"path.id" = "{service.plan(small_day())["id"]}"}}\n'
        season = ended(service, service.post("/v1/seasons", json=small_day()).headers["Location"])
        config += '[[operations]]\ninclude-path-regex = "^/v1/seasons/"\ninclude-method = "GET"\n'
        config += f'parameters = {{"path.id" = "{season["id"]}"}}\n'
        config += f"[[operations]]\ninclude-name = {json.dumps(ONLY_FUZZED)}\nphases.coverage.enabled = false\n"
        (tmp_path / "schemathesis.toml").write_text(config)
        # Webhooks are off, so a generated address would be refused before the body is looked at.
        spec = service.get("/openapi.json").json()
        for path in ("/v1/plans", "/v1/plans/{id}/replan"):
            post = spec["paths"][path]["post"]
            post["parameters"] = [parameter for parameter in post["parameters"] if parameter["name"] != "webhook"]
        # Their JSON is read as that of a plan is, which takes long enough once.
        for path in ("/v1/seasons", "/v1/simulations"):
            del spec["paths"][path]["post"]["requestBody"]["content"]["application/json"]
        (tmp_path / "spec.json").write_text(json.dumps(spec))
        command = [sys.executable, "-m", "schemathesis.cli", "run", "spec.json", "--url", service.url]
        command += ["--checks", CHECKS]
        command += ["--header", "Authorization: Bearer key", "--phases", "examples,coverage,fuzzing"]
        command += ["--max-examples", "25", "--seed", "1", "--suppress-health-check", "all"]
        command += ["--generation-database", "none", "--request-timeout", "60"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=2 * PATIENCE)
        assert done.returncode == 0, done.stdout + done.stderr
        assert service.metric("gateplan_http_requests_total", method="POST", route="/v1/plans", status="202") > 1
        assert service.metric("gateplan_http_requests_total", method="POST", route="/v1/checks", status="422") > 20
        assert service.metric("gateplan_jobs_total", status="failed") == 0
        assert service.job(job_id)["status"] == "succeeded"
        status = airport.status()
        assert status["version"] > 10
        assert "unexpected" not in str(airport.plan(status["version"])["problems"])
        assert not service.process.records("An update could not be applied")
