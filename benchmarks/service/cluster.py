"""A service to measure and to break, and the wording of its figures."""

import random
import statistics
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tests.service.harness import Cluster, small_day

VICTIMS = ("child", "worker", "api", "redis", "all")


@contextmanager
def running(workers, **settings):
    """A cluster with an API and workers that have loaded the solver."""
    given = {"api_processes": None, "solver_threads": None} | settings
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder), **given) as cluster:
        cluster.workers = [cluster.start_worker() for _ in range(workers)]
        cluster.api = cluster.start_api()
        cluster.given["port"] = cluster.api.url.rpartition(":")[2]
        for worker in cluster.workers:
            worker.await_output("Solver ready")
        cluster.api.plan(small_day())
        yield cluster


def kill(cluster, victim, index=0):
    """SIGKILL, and start again what does not come back by itself."""
    if victim == "child":
        for child in cluster.workers[index].descendants():
            with suppress(psutil.NoSuchProcess):
                child.kill()
    workers = {"worker": [index], "all": range(len(cluster.workers))}.get(victim, [])
    others = {"api": [cluster.api.process], "redis": [cluster.store], "all": [cluster.store, cluster.api.process]}
    for process in [*others.get(victim, []), *(cluster.workers[number] for number in workers)]:
        process.kill()
    if victim in ("redis", "all"):
        cluster.start_store()
    for number in workers:
        cluster.workers[number] = cluster.start_worker()
    if victim in ("api", "all"):
        cluster.api = cluster.start_api(port=cluster.given["port"])


def kill_until(cluster, is_over, pauses):
    """Every part in turn, in a random order and after random pauses. Gives the kills by victim."""
    rng, kills, bag = random.Random(1), Counter(), []
    while not is_over():
        time.sleep(rng.uniform(*pauses))
        bag = bag or rng.sample(VICTIMS, len(VICTIMS))
        kills[victim := bag.pop()] += 1
        kill(cluster, victim, rng.randrange(len(cluster.workers)))
    return kills


def spread(seconds):
    p95 = statistics.quantiles(seconds, n=20, method="inclusive")[-1]
    return f"median {1000 * statistics.median(seconds):.0f} ms, p95 {1000 * p95:.0f} ms, of {len(seconds)}"


def tally(counts):
    return ", ".join(f"{number} {name}" for name, number in sorted(counts.items()))
