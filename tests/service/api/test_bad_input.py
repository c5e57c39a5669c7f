"""Whatever is sent, the answer is a problem document that says what to mend."""

import http.client
import json
from urllib.parse import urlsplit

import pytest

from gateplan.model import limits
from gateplan_service.api.bodies import MOST_JSON_ITEMS
from tests.service.airport import Airport
from tests.service.harness import small_day

JSON = {"Content-Type": "application/json"}
UNKNOWN = "0" * 32


def assert_problem(response, status, words):
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json")
    problem = response.json()
    assert problem["status"] == status
    assert problem["title"]
    assert words in problem["detail"]


@pytest.mark.parametrize("path", ["/v1/plans", "/v1/checks"])
@pytest.mark.parametrize(
    ("body", "headers", "status", "words"),
    [
        pytest.param(b"", JSON, 400, "Not valid JSON", id="empty"),
        pytest.param(b'{"turns": [', JSON, 400, "line 1", id="unfinished"),
        pytest.param(b'{"a": "\xff"}', JSON, 400, "UTF-8", id="encoding"),
        pytest.param(b"[" * 100_000, JSON, 400, "nested", id="deep"),
        pytest.param(b"[]", JSON, 422, "object", id="list"),
        pytest.param(b"null", JSON, 422, "object", id="null"),
        pytest.param(b"{}", {"Content-Type": "text/plain"}, 415, "application/json", id="text"),
        pytest.param(b"{}", {}, 415, "application/json", id="untyped"),
        pytest.param(b"{}", JSON | {"Content-Encoding": "gzip"}, 415, "compressed", id="compressed"),
    ],
)
def test_bodies(service, path, body, headers, status, words):
    assert_problem(service.post(path, data=body, headers=headers), status, words)


def test_all_errors_come_at_once_with_their_places(service):
    day = small_day(wieghts={})
    day["turns"][3] |= {"id": "X", "passengers": 1.5}
    day["gates"][1] |= {"id": "Y", "distance": float("nan")}
    errors = service.post("/v1/plans", data=json.dumps(day), headers=JSON).json()["errors"]
    assert {(error["path"], error.get("id")) for error in errors} == {
        ("wieghts", None),
        ("turns[3].passengers", "X"),
        ("gates[1].distance", "Y"),
    }


@pytest.mark.parametrize(
    ("method", "path", "status", "words"),
    [
        ("GET", f"/v1/plans/{UNKNOWN}?wait=30", 404, "no such job"),
        ("GET", "/v1/plans/x:request", 404, "no such job"),
        ("GET", f"/v1/plans/{UNKNOWN}/request", 404, "no such job"),
        ("GET", f"/v1/plans/{UNKNOWN}/plan.pdf", 404, "csv"),
        ("POST", f"/v1/plans/{UNKNOWN}/cancel", 404, "no such job"),
        ("POST", f"/v1/plans/{UNKNOWN}/replan", 404, "no such job"),
        ("GET", f"/v1/plans/{UNKNOWN}?wait=nan", 422, "wait"),
        ("GET", "/v1/plans?limit=0", 422, "limit"),
        ("GET", "/v1/plans?cursor=x", 422, "cursor"),
        ("GET", "/v1/plans?staus=failed", 422, "Did you mean 'status'"),
        ("GET", "/v1/plans?status=done", 422, "succeeded"),
        ("GET", "/v1/plans?airport=", 422, "airport"),
        ("GET", "/v1/plans?status=failed&status=queued", 422, "status: Stands twice"),
        ("GET", f"/v1/plans/{UNKNOWN}?wiat=1", 422, "Did you mean 'wait'"),
        ("POST", "/v1/plans?webook=x", 422, "Did you mean 'webhook'"),
        ("POST", "/v1/plans?webhook=http://127.0.0.1/", 422, "Webhooks are off"),
        ("GET", "/nowhere", 404, "not found"),
        ("DELETE", "/v1/plans", 405, "not allowed"),
    ],
)
def test_addresses(service, method, path, status, words):
    assert_problem(service.call(method, path), status, words)


def test_every_route_of_v1_refuses_an_unknown_parameter_as_the_spec_says(service):
    paths, verbs = service.get("/openapi.json").json()["paths"], ("get", "post", "put", "delete")
    routes = [(verb, path) for path in paths for verb in verbs if verb in paths[path] and "/v1/" in path]
    assert routes
    airport = Airport(service, "COLOUR", {"gates": [{"id": "A"}]})
    values = {"id": service.plan(small_day())["id"], "format": "csv", "code": airport.code, "version": 0}
    values |= {"what_if": values["id"], "name": "report.html"}
    for verb, path in routes:
        response = service.call(verb.upper(), path.format(**values) + "?colour=red")
        assert_problem(response, 422, "")
        assert any(one["path"] == "colour" and "Unknown key" in one["message"] for one in response.json()["errors"])
        assert "422" in paths[path][verb]["responses"]
    assert service.get("/healthz?probe=1").ok
    assert service.call("DELETE", airport.path).ok


def test_a_body_that_says_it_is_too_large_is_refused_unread(service):
    connection = http.client.HTTPConnection(urlsplit(service.url).netloc, timeout=60)
    connection.request("POST", "/v1/plans", headers=JSON | {"Content-Length": str(limits.MAX_BYTES + 1)})
    assert connection.getresponse().status == 413
    connection.close()


@pytest.mark.parametrize("size", [limits.MAX_BYTES + 1, 2 * limits.MAX_BYTES])
@pytest.mark.parametrize("chunked", [False, True])
def test_a_client_that_sends_all_of_too_large_a_body_still_reads_the_answer(service, size, chunked):
    body = b" " * size
    assert_problem(service.post("/v1/plans", data=iter([body]) if chunked else body, headers=JSON), 413, "32 MiB")


@pytest.mark.parametrize(("item", "count"), [(b"1.5,", 1), (b'"a":1,', 2), (b'"ab"cd', 1)])
def test_json_of_very_many_tiny_values_is_refused_unparsed(service, item, count):
    body = b'{"turns": [' + item * (MOST_JSON_ITEMS // count)
    assert_problem(service.post("/v1/plans", data=body, headers=JSON), 413, "keys and values")


@pytest.mark.parametrize("field", ["file", "gates", "previous"])
def test_so_is_such_a_file(service, field):
    files = {"file": json.dumps(small_day()), field: b"[" + b"1," * (MOST_JSON_ITEMS + 1)}
    assert_problem(service.post("/v1/plans", files=files), 413, "keys and values")


def test_large_and_chunked_bodies_within_the_limit_are_taken(service):
    body = json.dumps(small_day()).encode() + b" " * 2**21
    for data in (body, iter([body]), body):
        assert service.post("/v1/plans", data=data, headers=JSON).status_code == 202
