"""No lasting error blocks the updates behind it: not a crash, not a hang, and not a fault in the store's own steps."""

import sys
import threading

import pytest

from gateplan_service.store.airports.claims import AirportClaim, Later
from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.connection import key
from tests.service.airport import Airport, gates_of, turn

GATES = {"gates": [{"id": "A"}, {"id": "B"}]}
# A real worker for re-plans, in which one function does `fault` whenever its arguments name `trigger`.
FAULTY = """
import os, re, signal, gateplan, gateplan_service.cli as cli
from gateplan_service.store.airports.claims import AirportClaim
from gateplan_service.worker import replans
replans._OVERRUN_SECONDS = {overrun}
sound = {function}
def faulty(*arguments, **options):
    if {trigger!r} in str({examined}):
        {fault}
    return sound(*arguments, **options)
{function} = faulty
gateplan.warm_up()  # Once, and not again in each child that replaces a dead one.
cli.main()
"""
CRASH = "os.kill(os.getpid(), signal.SIGKILL)"


def start_faulty(cluster, function, fault, examined="arguments[0]", trigger="POISON", overrun=60):
    program = FAULTY.format(function=function, fault=fault, examined=examined, trigger=trigger, overrun=overrun)
    return cluster.start_slot(program=[sys.executable, "-c", program], lease_seconds=1)


@pytest.fixture(autouse=True)
def _without_pauses(cluster):
    """After each failure, the next try is due at once, and not up to five seconds later."""

    def hurry():
        while not is_over.wait(0.05):
            cluster.jobs.redis.zadd(key("airports_due"), {"XMP": 0}, xx=True)

    is_over, thread = threading.Event(), threading.Thread(target=hurry)
    thread.start()
    yield
    is_over.set()
    thread.join()


@pytest.fixture
def airport(cluster):
    """Three updates wait, and the second is the bad one."""
    airport = Airport(cluster.start_api(), "XMP", GATES | {"solver": {"time_limit_seconds": 0.3}})
    airport.send({"turns": [turn("BEFORE", 8, 9)]})
    airport.send({"turns": [turn("POISON", 10, 11)], "note": "the bad one"})
    airport.send({"turns": [turn("AFTER", 12, 13)]})
    return airport


def assert_only_the_second_is_set_aside(airport):
    plan = airport.plan(3)
    assert gates_of(plan).keys() == {"BEFORE", "AFTER"}
    [problem] = plan["problems"]
    assert (problem["version"], "set aside" in problem["message"]) == (2, True)
    assert [entry["version"] for entry in airport.history()] == [3, 2, 1, 0]
    assert airport.status()["error"] is None


@pytest.mark.parametrize(
    ("function", "fault", "options"),
    [
        ("gateplan.solve", CRASH, {}),
        ("gateplan.solve", "re.match('(a+)+b', 'a' * 99)", {"overrun": 1}),
        ("AirportClaim.publish", "raise OverflowError", {"examined": "arguments[1]"}),
        ("AirportClaim.publish", "arguments[0].airports.step('no such step')", {"examined": "arguments[1]"}),
    ],
    ids=["crash", "hang with the GIL held", "error before the step", "error in the step"],
)
def test_an_update_that_fails_every_time_is_set_aside(cluster, airport, function, fault, options):
    worker = start_faulty(cluster, function, fault, **options)
    assert_only_the_second_is_set_aside(airport)
    assert airport.history()[1]["updates"][0]["note"] == "the bad one"
    assert "An update is set aside" in worker.output


def test_so_is_one_that_cannot_be_read(cluster, airport):
    cluster.jobs.redis.lset(key("airport", "XMP", "updates"), 1, b"1.000 damaged")
    cluster.start_slot()
    assert_only_the_second_is_set_aside(airport)


def test_no_update_is_lost_if_the_solver_crashes_without_them_too(cluster):
    airport = Airport(cluster.start_api(), "XMP", GATES)
    worker = cluster.start_slot()
    airport.update({"turns": [turn("POISON", 8, 9)]})
    worker.stop()
    for name, hour in (("ONE", 10), ("TWO", 12)):
        airport.send({"turns": [turn(name, hour, hour + 1)]})
    worker = start_faulty(cluster, "gateplan.solve", CRASH)
    assert airport.plan(3)["problems"] == []
    assert (
        airport.api.metric("gateplan_airport_alerts", airport="XMP", code="planning_failed", severity="critical") == 1
    )
    plan = airport.update({"cancelled": ["POISON"]})
    assert gates_of(plan).keys() == {"ONE", "TWO"}
    assert (
        airport.api.metric("gateplan_airport_alerts", airport="XMP", code="planning_failed", severity="critical") == 0
    )


def test_a_set_up_that_is_set_aside_does_not_stay_in_the_record(cluster):
    api = cluster.start_api()
    airport = Airport(api, "XMP", GATES)
    airport.send({"turns": [turn("T1", 8, 9)]})
    Airport(api, "XMP", {"gates": [{"id": "POISON"}]})
    start_faulty(cluster, "AirportClaim.publish", "raise OverflowError", examined="arguments[1]")
    assert len(airport.plan(2)["problems"]) == 1
    assert api.get(airport.path).json()["gates"] == GATES["gates"]


def test_failures_before_an_update_came_are_not_held_against_it(cluster):
    airport = Airport(cluster.start_api(), "XMP", GATES)
    cluster.jobs.redis.hset(key("airport", "XMP"), "failures", 9)  # As when renewing the plan by the clock fails.
    airport.send({"turns": [turn("T1", 8, 9)]})
    assert "set_aside" not in AirportClaim.take(Airports(cluster.jobs), "token").updates[0]


@pytest.mark.parametrize(("kills", "batches"), [(1, [100]), (2, [64, 36]), (8, [1, 8, 64, 27])])
def test_after_kills_a_backlog_goes_in_growing_batches_and_none_is_set_aside(cluster, kills, batches):
    airport, airports = Airport(cluster.start_api(), "XMP", GATES), Airports(cluster.jobs)
    for _ in range(100):
        airport.send({})
    cluster.jobs.redis.hset(key("airport", "XMP"), mapping={"failures": kills, "suspect_version": 100})
    found = []
    while claim := AirportClaim.take(airports, f"token {len(found)}"):
        found.append(sum("set_aside" not in update for update in claim.updates))
        entry = {"moves": [], "added": [], "removed": []}
        claim.publish({"result": None, "alerts": []}, {}, entry, {"moves": 0}, Later())
    assert found == batches
