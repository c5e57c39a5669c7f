"""Real processes are killed and frozen, and every accepted job still ends exactly once."""

import base64
import json
import pickle
import signal
import sys

import psutil
import pytest

from gateplan_service.settings import Settings
from gateplan_service.store.broker import Queue
from gateplan_service.store.condition import durability
from gateplan_service.store.connection import ANSWER_SECONDS, CONNECT_SECONDS, key
from tests.service.harness import PRELOADED, await_end, eventually, is_alive, long_day, small_day

QUEUE = key(Queue.JOBS)


def child_solving(api, worker, job_id, attempt=1):
    api.solving(job_id, attempt)
    return psutil.Process([line for line in worker.records("Job started") if line["job"] == job_id][-1]["pid"])


def cancel(api, job_id):
    api.post(f"/v1/plans/{job_id}/cancel")
    return api.ended(job_id)


def ended_counts(api):
    counts = {s: api.metric("gateplan_jobs_total", status=s) for s in ("succeeded", "failed", "cancelled")}
    return {status: count for status, count in counts.items() if count}


def test_the_defaults_leave_room_within_the_promised_times():
    assert Settings().lease_seconds + 2 * Settings().sweep_seconds <= 30 / 2
    assert CONNECT_SECONDS + ANSWER_SECONDS < 3


def test_a_job_that_keeps_losing_its_child_fails_after_three_attempts(cluster):
    worker, api = cluster.start_worker(program=PRELOADED), cluster.start_api()
    job_id = api.submit(long_day())
    for attempt in (1, 2, 3):
        child_solving(api, worker, job_id, attempt).kill()
    job = api.ended(job_id)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 3, "worker_lost")
    assert api.plan(small_day())["status"] == "succeeded"
    assert ended_counts(api) == {"failed": 1, "succeeded": 1}
    assert api.metric("gateplan_lost_attempts_total") == 3


def test_a_killed_workers_job_moves_to_another_even_without_an_api(cluster):
    first, api = cluster.start_worker(), cluster.start_api()
    job_id = api.submit(long_day(seconds=2))
    child = child_solving(api, first, job_id)
    first.stop(signal.SIGKILL)
    api.process.kill()
    cluster.start_worker(lease_seconds=600)
    job = eventually(lambda: (job := cluster.jobs.wait(job_id, 5)).is_final and job)
    assert (job.status, job.attempts) == ("succeeded", 2)
    await_end([child])


def test_everything_killed_at_once(cluster):
    worker, api = cluster.start_worker(), cluster.start_api()
    done = api.plan(small_day())
    running = api.submit(long_day())
    api.solving(running)
    queued = [api.submit(small_day(), headers={"Idempotency-Key": key}) for key in "abc"]
    for process in (cluster.store, api.process, worker):
        process.kill()

    cluster.start_worker(lease_seconds=600)
    api = cluster.start_api()
    assert api.get("/readyz").status_code == 503
    cluster.start_store()
    assert api.job(done["id"]) == done
    assert api.submit(small_day(), headers={"Idempotency-Key": "c"}) == queued[2]
    api.solving(running, attempt=2)
    assert cancel(api, running)["result"]
    assert [api.ended(job_id)["status"] for job_id in queued] == ["succeeded"] * 3
    assert ended_counts(api) == {"succeeded": 4, "cancelled": 1}
    assert durability(cluster.jobs.store) == ([], [])


def test_lost_doubled_and_pickled_messages_do_no_harm(cluster):
    api = cluster.start_api()
    never_queued = api.submit(small_day())
    message = json.loads(cluster.jobs.redis.rpop(QUEUE))
    assert message["content-type"] == "application/json"
    worker = cluster.start_worker(concurrency=2, lease_seconds=600)
    assert api.ended(never_queued)["status"] == "succeeded"

    doubled = api.submit(long_day(seconds=1))
    pickled = {"content-type": "application/x-python-serialize", "content-encoding": "binary"}
    pickled["body"] = base64.b64encode(pickle.dumps(((), {}, {}))).decode()
    cluster.jobs.redis.lpush(QUEUE, json.dumps(message | pickled))
    for _ in range(5):
        cluster.jobs.broker.send(Queue.JOBS)
    assert api.ended(doubled)["attempts"] == 1
    eventually(lambda: not cluster.jobs.redis.llen(QUEUE))
    assert ended_counts(api) == {"succeeded": 2}
    assert len(worker.records("Job started")) == 2
    assert "ContentDisallowed" in worker.output


def test_a_stalled_worker_cannot_overwrite_the_result(cluster):
    stalled, api = cluster.start_worker(), cluster.start_api()
    job_id = api.submit(long_day())
    api.solving(job_id)
    stalled.signal_group(signal.SIGSTOP)
    cluster.start_worker(lease_seconds=600)
    api.solving(job_id, attempt=2)
    eventually(lambda: api.metric("gateplan_workers") == 1)
    job = cancel(api, job_id)
    stalled.signal_group(signal.SIGCONT)
    stalled.await_output("Job was taken back")
    assert api.job(job_id) == job
    assert ended_counts(api) == {"cancelled": 1}
    eventually(lambda: api.metric("gateplan_workers") == 2)


@pytest.mark.parametrize("fault", ["frozen", "killed"])
def test_while_redis_is_away_the_api_says_so_and_no_work_is_lost(cluster, fault):
    # The long lease shows that nothing here depends on one lapsing.
    worker, api = cluster.start_worker(lease_seconds=600), cluster.start_api()
    job_id = api.submit(long_day(seconds=2))
    child = child_solving(api, worker, job_id)
    cluster.store.signal_group(signal.SIGSTOP) if fault == "frozen" else cluster.store.kill()

    retried = {"json": small_day(), "headers": {"Idempotency-Key": "again"}}
    for response in (api.post("/v1/plans", **retried), api.get(f"/v1/plans/{job_id}?wait=60"), api.get("/readyz")):
        assert (response.status_code, response.json()["status"]) == (503, 503)
        assert response.headers["Retry-After"]
    assert api.get("/healthz").ok
    worker.await_output("Waiting for Redis")

    cluster.store.signal_group(signal.SIGCONT) if fault == "frozen" else cluster.start_store()
    eventually(lambda: api.get("/readyz").ok)
    job = api.ended(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 1)
    assert api.ended(api.post("/v1/plans", **retried).json()["id"])["status"] == "succeeded"
    assert ended_counts(api) == {"succeeded": 2}
    assert api.metric("gateplan_http_requests_total", method="POST", route="/v1/plans", status="503") == 1
    assert is_alive(child)


def test_an_idle_worker_reconnects_and_says_that_it_is_alive(cluster):
    alive = cluster.folder / "alive"
    worker, api = cluster.start_worker(health_file=alive), cluster.start_api()
    api.plan(small_day())
    cluster.store.kill()
    worker.await_output("Waiting for Redis")
    alive.unlink()
    cluster.start_store()
    job_id = api.submit(long_day())
    child_solving(api, worker, job_id).kill()
    api.solving(job_id, attempt=2)
    assert alive.exists()


def test_a_full_redis_refuses_jobs_and_keeps_those_it_has(cluster):
    api = cluster.start_api()
    job_id = api.submit(small_day())
    cluster.jobs.redis.config_set("maxmemory", 1)
    assert api.post("/v1/plans", json=small_day()).status_code == 503
    assert [job["id"] for job in api.get("/v1/plans").json()["jobs"]] == [job_id]
    assert api.metric("gateplan_queue_depth") == 1


def test_sigterm_lets_a_short_job_finish_and_takes_no_other(cluster):
    worker, api = cluster.start_worker(drain_seconds=600, lease_seconds=600), cluster.start_api()
    short, waiting = api.submit(long_day(seconds=3)), api.submit(long_day())
    api.solving(short)
    assert worker.stop() == 0
    assert [api.job(short)["status"], api.job(waiting)["status"]] == ["succeeded", "queued"]
    assert api.metric("gateplan_workers") == 0


@pytest.mark.parametrize("whole_group", [False, True])
def test_sigterm_hands_a_long_job_back(cluster, whole_group):
    worker, api = cluster.start_worker(drain_seconds=0.2, lease_seconds=600), cluster.start_api()
    job_id = api.submit(long_day())
    child = child_solving(api, worker, job_id)
    worker.signal_group(signal.SIGTERM) if whole_group else worker.popen.terminate()
    assert worker.popen.wait(60) == 0
    job = api.job(job_id)
    assert (job["status"], job["attempts"], job["progress"]) == ("queued", 0, None)
    await_end([child])


def test_a_worker_stops_even_while_redis_is_away(cluster):
    worker, api = cluster.start_worker(drain_seconds=0.2), cluster.start_api()
    api.solving(api.submit(long_day()))
    cluster.store.kill()
    worker.popen.terminate()
    assert worker.popen.wait(60) == 0


def test_an_error_in_the_solver_fails_the_job_with_its_cause(cluster):
    broken = (
        "import gateplan, gateplan_service.cli as cli; gateplan.solve = lambda *a, **k: 1 / 0; "
        "gateplan.warm_up = gateplan.is_compiled = lambda: True; cli.main()"
    )
    worker, api = cluster.start("worker", program=[sys.executable, "-c", broken]), cluster.start_api()
    job = api.plan(small_day())
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 1, "solver_error")
    assert "ZeroDivisionError" in job["error"]["message"]
    assert worker.records("The solver failed")[0]["job"] == job["id"]


def test_several_api_processes_report_the_counts_of_all(cluster):
    first, second = cluster.start_api(api_processes=2), cluster.start_api(retention_hours=1e-6)
    labels = {"method": "GET", "route": "/v1/plans/{id}"}
    for number in range(20):
        (first, second)[number % 2].get(f"/v1/plans/{number}")
    for api in (first, second):
        eventually(lambda api=api: api.metric("gateplan_http_requests_total", **labels, status="404") == 20, 30)
    assert first.process.stop() == 0
    assert second.metric("gateplan_http_request_duration_seconds_count", **labels) == 20

    job_id = second.submit(small_day())
    second.post(f"/v1/plans/{job_id}/cancel")
    eventually(lambda: second.get(f"/v1/plans/{job_id}").status_code == 404, 30)
