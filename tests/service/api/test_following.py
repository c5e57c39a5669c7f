"""Following an airport's plan, and an airport whose versions are stored as patches."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from gateplan.live import PublishedPlan
from gateplan_service.store import Jobs
from gateplan_service.store.airports.copies import Copies
from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.connection import key
from tests.service.airport import Airport, gates_of, turn
from tests.service.harness import eventually
from tests.solver.live.wholeness import assert_true_as_a_whole

GATES = [{"id": "SMALL", "size": "C"}, {"id": "BIG", "size": "E"}]
DAYS = [turn(f"T{number}", 6 * number + 30, 6 * number + 31) for number in range(400)]


def set_up(api, whole_turns, **setup):
    airport = Airport(api, uuid.uuid4().hex, {"gates": GATES, "live": {"whole_turns": whole_turns}} | setup)
    airport.update({"turns": DAYS})
    return airport


@pytest.fixture(params=[1000, 0], ids=["whole", "in windows"])
def airport(service, request):
    return set_up(service, request.param)


def delay(number, hours=1):
    return {"turns": [turn(f"T{number}", 6 * number + 30 + hours, 6 * number + 31 + hours)]}


def test_a_plan_that_the_client_has_is_not_sent_again_and_others_are_compressed(airport):
    first, plain = airport.get("plan"), airport.get("plan", headers={"Accept-Encoding": "identity"})
    assert (first.headers["Content-Encoding"], "Content-Encoding" in plain.headers) == ("gzip", False)
    assert first.content == plain.content and int(first.headers["Content-Length"]) < len(plain.content) / 5
    known = {"If-None-Match": first.headers["ETag"]}
    same = airport.get("plan", headers=known, params={"wait": 0.1})
    assert (same.status_code, same.content, same.headers["ETag"]) == (304, b"", first.headers["ETag"])
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(airport.get, "plan", headers=known, params={"wait": 60})
        airport.send(delay(7))
        assert waiting.result().json() == airport.get("history/2").json()


def test_changes_lead_to_the_published_plan(airport):
    first = airport.get("changes").json()
    assert first["is_whole"] and first["plan"] == airport.plan()
    followed = PublishedPlan.from_dict(first["plan"])
    airport.update({"now": "2026-03-02T00:00"})
    followed.take(second := airport.get("changes", params={"since": first["revision"]}).json())
    for changes in (delay(3), {"turns": [turn("NEW", 8, 9)]}, delay(300, 2)):
        airport.update(changes)
    answer = airport.get("changes", params={"since": second["revision"]})
    assert not answer.json()["is_whole"] and len(answer.content) < len(json.dumps(first)) / 10
    assert airport.get("changes", params={"since": 2}).json() == answer.json()
    followed.take(answer.json())
    assert followed == PublishedPlan.from_dict(airport.plan())
    for since in (answer.json()["revision"], 5):
        assert airport.get("changes", params={"since": since, "wait": 0.1}).status_code == 304


def test_a_revision_that_is_not_known_gets_the_whole_plan(service):
    airport = set_up(service, 1000)
    revision = airport.get("changes").json()["revision"]
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(airport.get, "changes", params={"since": revision, "wait": 60})
        service.call("DELETE", airport.path)
        assert waiting.result().status_code == 404
    Airport(service, airport.code, {"gates": GATES}).update({"turns": DAYS[:1]})
    for since in (revision, 99):
        answer = airport.get("changes", params={"since": since}).json()
        assert (answer["is_whole"], gates_of(answer["plan"]).keys()) == (True, {"T0"})
    assert airport.get("changes", params={"since": "yesterday"}).status_code == 422


def test_screens_take_no_place_from_a_planner(cluster):
    """No worker runs, so whoever has a place waits."""
    airport = Airport(cluster.start_api(max_waiters=1, max_followers=3), "XMP", {"gates": GATES})
    version = airport.send({"turns": DAYS[:1]})
    revision = airport.get("changes").json()["revision"]

    def is_turned_away(route, **query):
        return "Retry-After" in airport.get(route, params=query).headers

    def follow(route, **query):
        """It may come just while the question below has the last place."""
        return eventually(lambda: not is_turned_away(route, wait=60, **query), 30)

    with ThreadPoolExecutor() as pool:
        screens = [pool.submit(follow, "changes", since=revision) for _ in range(2)]
        screens.append(pool.submit(follow, "plan", version=version + 1))
        eventually(lambda: is_turned_away("changes", since=revision, wait=1e-6), 30)
        assert not is_turned_away("plan", version=version, wait=0.1)
        airport.api.process.stop()
        assert all(one.result() for one in screens)


def test_patched_versions_are_read_and_restored_and_outlast_a_snapshot(service):
    airport, airports = set_up(service, 0), Airports(Jobs(service.settings))
    code, copies = airport.code, Copies(airports)
    plans = [airport.update(delay(number)) for number in (1, 2)]
    current = copies.current(code)
    airports.keep_snapshot(code, copies.revision(code), current.plan.to_dict(), current.state.to_dict())
    plans.append(airport.update(delay(3)))
    assert all(plan["window"] for plan in plans)
    assert all(airport.get(f"plan.{format}").ok for format in ("csv", "html", "xlsx"))
    assert airports.redis.zrange(key("airport", code, "kept"), 0, -1) == [b"0", b"1", b"3"]
    assert [airport.get(f"history/{version}").json() for version in (2, 3, 4)] == plans
    assert copies.current(code).state == Copies(airports).current(code).state
    restored = airport.plan(airport.post("restore", json={"version": 2, "keep_flights": False}).json()["version"])
    assert restored["result"]["assignments"] == plans[0]["result"]["assignments"]
    assert_true_as_a_whole(airport.update(delay(4)))


def test_patches_go_with_their_snapshot_when_the_history_is_full(cluster):
    cluster.start("worker", "--replans", history_megabytes=0)
    airport, redis = set_up(cluster.start_api(), 0), cluster.jobs.redis
    for changes in (delay(1), delay(2), {"solver": {"seed": 1}}, delay(3)):
        airport.update(changes)
    assert [entry["kept"] for entry in airport.history()] == [True, True, False, False, False, False]
    assert airport.get("history/3").status_code == 404
    [(_, patch)] = redis.xrange(key("airport", airport.code, "patches"))
    sizes = (redis.hstrlen(key("airport", airport.code, part), 4) for part in ("plans", "states"))
    assert int(redis.hget(key("airport", airport.code), "bytes")) == len(patch[b"patch"]) + sum(sizes)


def test_the_slower_pass_publishes_a_version_of_its_own(service):
    airport = set_up(service, 0, weights={"oversize": 0, "mismatch": 0})
    for changes in ([turn("LONG", 2, 20, pinned_gate="BIG")], [{"id": "LONG", "pinned_gate": None}]):
        airport.update({"turns": changes})
    version = airport.send({"turns": [turn("WIDE", 10, 11, aircraft="789")]})
    assert gates_of(airport.plan(version + 1))["WIDE"] == "BIG"
    assert [update["kind"] for update in airport.history()[0]["updates"]] == ["slower-pass"]
    assert_true_as_a_whole(airport.plan())
