"""Workers share a season's days, and die in the middle of them."""

import random
from collections import Counter

from gateplan_service.store.connection import key
from tests.service.api.test_seasons import ended
from tests.service.harness import eventually
from tests.solver.seasons.seasons import moment


def slow_season(days, seconds):
    """No two days are alike, and each is searched for so many seconds."""
    chance = random.Random(0)
    starts = [1440 * day + chance.randrange(300, 900) for day in range(days) for _ in range(8)]
    turns = [
        {"id": f"T{n}", "arrival": moment(start), "departure": moment(start + 60)} for n, start in enumerate(starts)
    ]
    solver = {"algorithm": "wmsde-plain", "max_generations": 10**9, "time_limit_seconds": 40 * seconds}
    return {"turns": turns, "gates": [{"id": f"G{n}", "distance": n} for n in range(8)], "solver": solver}


def tasks(worker, message):
    return [line["task"] for line in worker.records(message)]


def test_a_killed_worker_costs_only_its_day_even_if_it_led_the_season_and_a_cancel_frees_all(cluster):
    workers, api = [cluster.start_worker(), cluster.start_worker()], cluster.start_api()
    for worker in workers:
        worker.await_output("Solver ready")
    path = api.post("/v1/seasons", json=slow_season(14, 0.3)).headers["Location"]
    eventually(lambda: all(tasks(worker, "Task ended") for worker in workers))
    assert api.get(path).json()["progress"]["total"] == 14
    [leader] = [worker for worker in workers if worker.records("Job started")]
    [other] = [worker for worker in workers if worker is not leader]
    leader.kill()
    job = ended(api, path)
    assert (job["status"], job["attempts"], job["result"]["metrics"]["assigned"]) == ("succeeded", 2, 112)
    started = Counter(task for worker in workers for task in tasks(worker, "Task started"))
    assert len(started) == 14
    assert started.total() <= 15

    before = len(tasks(other, "Task started"))
    path = api.post("/v1/seasons", json=slow_season(4, 60)).headers["Location"]
    eventually(lambda: len(tasks(other, "Task started")) > before)
    api.post(f"{path}/cancel")
    job = ended(api, path)
    assert (job["status"], job["result"]) == ("cancelled", None)
    assert api.get(f"{path}/report.html").status_code == 409
    left = [name.decode() for name in cluster.jobs.redis.keys(key("*")) if b"task" in name or b"outcomes" in name]
    assert not left
