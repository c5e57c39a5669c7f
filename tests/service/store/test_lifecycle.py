"""The steps of a job's life, on a real server but without workers."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import gateplan
from gateplan_service.store import Jobs, KeyReused, QueueFull, UnknownJob, maintenance
from gateplan_service.store.broker import Queue
from gateplan_service.store.connection import key
from gateplan_service.store.jobs.attempts import CANCEL, LOST, Attempt
from gateplan_service.store.metrics import JobsCollector
from gateplan_service.store.tally import Tally
from tests.service.harness import eventually, small_day

QUEUE = key(Queue.JOBS)
DAY = gateplan.Request.from_dict(small_day())


@pytest.fixture
def jobs(cluster):
    return Jobs(replace(cluster.settings, lease_seconds=600))


def result(objective=0.5, gap=0.01):
    figures = {"assigned": 9, "apron": 3, "assignment_rate": 0.75, "contact_rate": 0.5, "run_seconds": 0.3}
    return {"metrics": figures | {"objective": objective, "gap": gap}, "solver": {"stopped_by": "x"}, "convergence": []}


def samples(jobs):
    families = JobsCollector(jobs.store).collect()
    return {(sample.name, *sample.labels.values()): sample.value for family in families for sample in family.samples}


def lapse(jobs, job):
    jobs.redis.zadd(key("leases"), {f"job:{job.id}": 0})
    maintenance.recover(jobs)


def test_jobs_run_oldest_first_and_a_lost_one_keeps_its_place(jobs):
    first, second = jobs.submit(DAY), jobs.submit(DAY)
    assert Attempt.claim(jobs, "a").job.id == first.id
    lapse(jobs, first)
    assert [Attempt.claim(jobs, token).job.id for token in "bc"] == [first.id, second.id]
    assert Attempt.claim(jobs, "d") is None


def test_a_repeated_claim_takes_no_second_job(jobs):
    first, second = jobs.submit(DAY), jobs.submit(DAY)
    assert [Attempt.claim(jobs, "a").job.id for _ in range(2)] == [first.id] * 2
    assert (jobs.get(first.id).attempts, jobs.get(second.id).status) == (1, "queued")


def test_an_attempt_that_was_taken_back_can_write_nothing(jobs):
    job = jobs.submit(DAY)
    old = Attempt.claim(jobs, "old")
    lapse(jobs, job)
    new = Attempt.claim(jobs, "new")
    for _ in ("while the new one runs", "after it has ended"):
        assert [old.renew(), old.finish(result(0.9)), old.fail("x", "y"), old.hand_back()] == [LOST] * 4
        assert new.finish(result(0.2)) == "succeeded"
    assert jobs.result(job.id) == result(0.2)
    counts = samples(jobs)
    assert counts["gateplan_jobs_total", "succeeded"] == 1
    assert counts["gateplan_solve_duration_seconds_count",] == counts["gateplan_queue_wait_seconds_count",] == 1


def test_a_plan_is_counted_once_by_its_stage_and_shows_its_missed_connections(jobs):
    jobs.submit(replace(DAY, airport="HUB"))
    found, attempt = result(), Attempt.claim(jobs, "a")
    found["solver"]["found_by"], found["metrics"]["missed_connections"] = "local search", 12
    assert [attempt.finish(found) for _ in range(2)] == ["succeeded"] * 2
    counts = samples(jobs)
    assert [counts["gateplan_plans_found_total", stage] for stage in ("local search", "evolution")] == [1, 0]
    assert counts["gateplan_missed_connections", "HUB"] == 12


def test_handing_back_uses_up_no_attempt(jobs):
    job = jobs.submit(DAY)
    assert [Attempt.claim(jobs, token).hand_back() for token in "abcde"] == ["queued"] * 5
    assert jobs.get(job.id).attempts == 0


def test_a_cancelled_job_is_not_run_again_when_its_worker_dies(jobs):
    job = jobs.submit(DAY)
    attempt = Attempt.claim(jobs, "a")
    assert jobs.cancel(job.id).status == "running"
    assert attempt.renew() == CANCEL
    lapse(jobs, job)
    assert jobs.get(job.id).status == "cancelled"
    assert Attempt.claim(jobs, "b") is None


def test_time_in_which_the_server_was_away_does_not_count_against_a_lease(jobs):
    job = jobs.submit(DAY)
    Attempt.claim(jobs, "a")
    now, _ = jobs.redis.time()
    jobs.redis.set(key("last_sweep"), now - 1000)
    jobs.redis.zadd(key("leases"), {f"job:{job.id}": now - 400})
    maintenance.recover(jobs)
    assert jobs.get(job.id).status == "running"


def test_a_lease_taken_while_nobody_swept_gains_no_more_than_its_length(jobs):
    job = jobs.submit(DAY)
    Attempt.claim(jobs, "a")
    now, _ = jobs.redis.time()
    jobs.redis.set(key("last_sweep"), now - 86400)
    maintenance.recover(jobs)
    assert jobs.redis.zscore(key("leases"), f"job:{job.id}") <= jobs.redis.time()[0] + 601


def test_an_urgent_job_goes_first_also_after_it_was_taken_back(jobs):
    plain, urgent = jobs.submit(DAY), jobs.submit(DAY, is_urgent=True)
    assert Attempt.claim(jobs, "a").job.id == urgent.id
    assert Attempt.claim(jobs, "b", only_urgent=True) is None
    lapse(jobs, urgent)
    assert [Attempt.claim(jobs, token).job.id for token in "cd"] == [urgent.id, plain.id]


def test_one_key_gives_one_job_even_in_a_race(jobs):
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: jobs.submit(DAY, idempotency_key="k").id, range(16)))
    assert len(ids) == len(jobs.page(10)[0]) == 1
    with pytest.raises(KeyReused):
        jobs.submit(replace(DAY, airport="other"), idempotency_key="k")


def test_a_full_queue_still_answers_a_repeated_submission(jobs):
    small = Jobs(replace(jobs.settings, max_queued=1))
    job = small.submit(DAY, idempotency_key="k")
    with pytest.raises(QueueFull):
        small.submit(DAY)
    assert small.submit(DAY, idempotency_key="k").id == job.id


def test_lost_messages_are_replaced_but_not_piled_up(jobs):
    for _ in range(3):
        jobs.submit(DAY)
    jobs.redis.delete(QUEUE)
    for _ in range(2):
        jobs.broker.wake_workers(Queue.JOBS)
        assert jobs.redis.llen(QUEUE) == 3


def test_retention_removes_all_of_an_ended_job_and_nothing_of_others(jobs):
    ended, waiting = jobs.submit(DAY, idempotency_key="k"), jobs.submit(DAY)
    Attempt.claim(jobs, "a").finish(result())
    maintenance.expire(jobs)
    assert jobs.result(ended.id)
    brief = Jobs(replace(jobs.settings, retention_hours=1e-9))
    eventually(lambda: maintenance.expire(brief) or not jobs.redis.keys(f"*{ended.id}*"), 20)
    with pytest.raises(UnknownJob):
        jobs.get(ended.id)
    assert [job.id for job in jobs.page(10)[0]] == [waiting.id]
    assert jobs.submit(DAY, idempotency_key="k").id != ended.id
    assert samples(jobs)["gateplan_jobs_total", "succeeded"] == 1


def test_airport_labels_are_capped_and_an_unknown_gap_is_absent(jobs):
    capped = Jobs(replace(jobs.settings, max_airport_labels=2))
    for index, (airport, gap) in enumerate([('a"|\n', 0.1), (None, 0.1), ("C", 0.2), ("D", 0.3), (None, None)]):
        capped.submit(replace(DAY, airport=airport))
        Attempt.claim(capped, str(index)).finish(result(objective=index, gap=gap))
    found = samples(jobs)
    assert {name[1]: value for name, value in found.items() if name[0] == "gateplan_objective_value"} == {
        'a"|': 0,
        "unknown": 4,
        "other": 3,
    }
    assert ("gateplan_optimality_gap", "unknown") not in found
    assert [found["gateplan_solve_duration_seconds_bucket", bound] for bound in ("0.25", "0.5", "+Inf")] == [0, 5, 5]
    assert found["gateplan_solve_duration_seconds_sum",] == pytest.approx(1.5)


def test_a_new_airport_takes_the_label_unused_longest_but_none_in_use(jobs):
    capped = Jobs(replace(jobs.settings, max_airport_labels=3))

    def labels_after(airport, days_ago=0):
        capped.submit(replace(DAY, airport=airport))
        Attempt.claim(capped, airport).finish(result())
        if days_ago:
            time, figures = json.loads(jobs.redis.hget(key("airports"), airport))
            jobs.redis.hset(key("airports"), airport, json.dumps([time - days_ago * 86400, figures]))
        return {name[1] for name in samples(jobs) if name[0] == "gateplan_assignment_rate"}

    for airport, days_ago in (("other", 99), ("old", 9), ("oldest", 30), ("weekly", 7.5)):
        labels_after(airport, days_ago)
    assert labels_after("A") == {"A", "old", "weekly", "other"}
    assert labels_after("B") == {"A", "B", "weekly", "other"}
    assert labels_after("C") == {"A", "B", "weekly", "other"}


def test_counts_whose_answer_was_lost_are_not_added_twice(jobs, monkeypatch):
    tally, step = Tally(jobs.store), jobs.store.step
    tally.count_request("GET", "/", 200, 0.02)

    def unanswered(*arguments):
        step(*arguments)
        raise TimeoutError

    with monkeypatch.context() as patch, pytest.raises(TimeoutError):
        patch.setattr(jobs.store, "step", unanswered)
        tally.flush()
    tally.count_request("GET", "/", 200, 5000)
    tally.flush()
    found = samples(jobs)
    assert found["gateplan_http_requests_total", "GET", "/", "200"] == 2
    assert [found["gateplan_http_request_duration_seconds_bucket", "GET", "/", le] for le in ("3600.0", "+Inf")] == [
        1,
        2,
    ]


def test_waking_workers_works_again_after_an_outage(cluster, jobs):
    jobs.submit(DAY)
    cluster.store.kill()
    jobs.broker.wake_workers(Queue.JOBS)
    cluster.start_store()
    jobs.submit(DAY)
    assert jobs.redis.llen(QUEUE) == 2


def test_a_job_that_is_stopped_between_two_attempts_keeps_its_best_plan(cluster, jobs):
    job = jobs.submit(DAY)
    best = [
        {"turn": turn["id"], "gate": None} | {way: turn[way] for way in ("arrival", "departure")}
        for turn in DAY.to_dict()["turns"]
    ]
    best[0]["gate"] = max(DAY.gates, key=lambda gate: gate.size).id
    attempt = Attempt.claim(jobs, "first")
    attempt.keep_best(best)
    attempt.hand_back()
    api = cluster.start_api()
    stopped = api.post(f"/v1/plans/{job.id}/cancel").json()
    assert (stopped["status"], stopped["result"]["assignments"]) == ("cancelled", best)
    assert stopped["summary"]["metrics"]["assigned"] == 1
    assert all(api.get(f"/v1/plans/{job.id}/plan.{format}").ok for format in ("html", "xlsx", "xml"))
