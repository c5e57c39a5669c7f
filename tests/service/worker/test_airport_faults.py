"""An airport's updates are applied once and in order, whichever part dies."""

import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import psutil
import pytest

from gateplan_service.store.airports.claims import AirportClaim, Later
from gateplan_service.store.airports.repository import Airports
from tests.service.airport import Airport, gates_of, turn
from tests.service.harness import PRELOADED, await_end, eventually, long_day, small_day
from tests.service.traffic import Audit, audit, send_all, updates_of

GATES = {"gates": [{"id": "A"}, {"id": "B"}]}


def test_every_part_is_killed_while_clients_send(cluster):
    day, api, worker = small_day(), cluster.start_api(), cluster.start_worker()
    airport = Airport(api, "XMP", day | {"turns": []})
    airport.update({"turns": day["turns"]})
    with ThreadPoolExecutor(4) as pool:
        clients = [pool.submit(send_all, airport, updates_of(day, client, 30), 0.1) for client in range(4)]
        airport.plan(20)
        for process in (cluster.store, api.process, worker):
            process.kill()
        cluster.start_store()
        cluster.start_worker()
        cluster.start_api(port=api.url.rpartition(":")[2])
        receipts = list(chain.from_iterable(client.result() for client in clients))
    assert audit(airport, day, receipts) == Audit(lost=0, doubled=0, wrong_turns=0, is_valid=True)
    assert airport.plan()["version"] == 121

    # The audit notices an update that comes twice, and one that never came.
    airport.send(receipts[5][1])
    assert audit(airport, day, [*receipts, (999, {"note": "", "turns": [turn("T", 8, 9)]})])[:2] == (1, 2)


def test_a_slot_that_dies_in_a_replan_is_replaced(cluster):
    worker = cluster.start_slot(program=PRELOADED, log_level="debug")
    day, api = long_day(seconds=2), cluster.start_api()
    airport = Airport(api, "XMP", day | {"turns": []})
    airport.send({"turns": day["turns"]})
    for attempt in range(4):  # Also after the fallback to one update at a time.
        started = eventually(lambda attempt=attempt: worker.records("Re-plan started")[attempt:])
        psutil.Process(started[0]["pid"]).kill()
    plan = airport.plan(1)
    assert (len(gates_of(plan)), plan["problems"]) == (len(day["turns"]), [])
    assert api.metric("gateplan_lost_attempts_total") == 4


def test_the_worker_for_replans_starts_with_the_first_airport_is_restarted_and_ends_with_its_parent(cluster):
    def connected():
        return [line for line in worker.records("Worker connected") if line["queue"] == "replans"]

    api, worker = cluster.start_api(), cluster.start_worker(live_slots=2)
    api.plan(small_day())
    assert len(worker.descendants()) == 1
    airport = Airport(api, "XMP", GATES)
    [first] = eventually(connected)
    assert first["concurrency"] == 2
    psutil.Process(first["pid"]).kill()
    assert gates_of(airport.update({"turns": [turn("T1", 8, 9)]})).keys() == {"T1"}
    assert api.metric("gateplan_workers") == 1
    everything = worker.descendants()
    worker.stop(signal.SIGKILL)
    await_end(everything)


def test_a_stopped_worker_hands_its_replan_back_uncounted(cluster):
    api, worker = cluster.start_api(), cluster.start_worker(log_level="debug", lease_seconds=600)
    day = long_day(seconds=60)
    Airport(api, "XMP", day | {"turns": []}).send({"turns": day["turns"]})
    worker.await_output("Re-plan started")
    everything = worker.descendants()
    assert worker.stop() == 0
    await_end(everything)
    claim = AirportClaim.take(Airports(cluster.jobs), "next")
    assert (claim.failures, len(claim.updates)) == (0, 1)


@pytest.mark.parametrize("is_set_up_anew", [False, True])
def test_a_slot_that_stalled_cannot_publish_over_a_newer_plan(cluster, is_set_up_anew):
    api = cluster.start_api()
    airport = Airport(api, "XMP", GATES)
    airport.send({"turns": [turn("T1", 8, 9)]})
    stalled = AirportClaim.take(Airports(cluster.jobs), "stalled")
    if is_set_up_anew:
        api.call("DELETE", airport.path)
        Airport(api, "XMP", GATES).send({"turns": [turn("T1", 10, 11)]})
    airport.send({"turns": [turn("T2", 8, 9)]})
    cluster.start_slot()
    newer = airport.plan(2)
    entry = {"version": 1, "moves": [], "added": [], "removed": []}
    assert not stalled.publish({"version": 1, "result": None, "alerts": []}, {}, entry, {"moves": 0}, Later())
    assert (airport.plan(), gates_of(newer).keys()) == (newer, {"T1", "T2"})


def test_updates_wait_for_a_worker_up_to_a_limit_and_are_then_one_replan(cluster):
    api = cluster.start_api(max_queued=1)
    airport = Airport(api, "XMP", GATES)
    for number in range(10):
        airport.send({"turns": [turn(f"T{number}", number, number + 1)]}, key=str(number))
    refused = airport.post("updates", json={})
    assert (refused.status_code, "Retry-After" in refused.headers) == (429, True)
    assert airport.send({"turns": [turn("T9", 9, 10)]}, key="9") == 10
    assert api.metric("gateplan_airport_pending_updates", airport="XMP") == 10
    assert api.metric("gateplan_airport_update_lag_seconds", airport="XMP") > 0
    cluster.start_slot()
    assert len(gates_of(airport.plan(10))) == 10
    assert [len(entry["updates"]) for entry in airport.history()] == [10, 1]


def test_the_history_keeps_to_its_size_and_says_which_plans_are_gone(cluster):
    api = cluster.start_api()
    cluster.start_slot(history_megabytes=0.005)
    airport = Airport(api, "XMP", GATES)
    for number in range(6):
        airport.update({"turns": [turn(f"T{number}", number, number + 1)]})
    kept = {entry["version"]: entry["kept"] for entry in airport.history()}
    assert (len(kept), kept[6], kept[1]) == (7, True, False)
    assert {version: airport.get(f"history/{version}").ok for version in kept} == kept
    assert airport.post("restore", json={"version": 1}).status_code == 404
