"""A month is loaded, and screens follow the plan: the time from an AIDX message to its published plan."""

import multiprocessing
import random
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil

from benchmarks.service.airports import UPDATES_A_SECOND
from benchmarks.service.cluster import running, spread
from tests.service.airport import Airport, is_valid
from tests.solver.live.month import Month

TURNS, GATES = 700, 80
# For each day that is loaded. It is not what is measured.
LOADING_SECONDS = 2


def latency(count):
    """With `count` messages and as many screens. A tenth of the full count loads a tenth of the month."""
    days = max(3, 30 * count // 200)
    for loaded in dict.fromkeys((3, days)):
        month = Month(loaded, TURNS, GATES)
        with running(workers=1) as cluster:
            airport = load(cluster, month)
            with screens(airport, count) as received:
                before = worker_seconds(cluster)
                seconds = send_all(airport, month.messages(count))
                work = (worker_seconds(cluster) - before) / count
            plan = airport.plan()
        if not is_valid(plan):
            raise SystemExit("The last plan is not valid.")
        answers, size = received[:]
        yield (
            f"AIDX message about one leg to published plan, {loaded} days of {TURNS} turns, {count} screens",
            f"{spread(seconds)}; {1000 * work:.0f} ms of the worker's processor time each; the screens got "
            f"{answers:,} answers of {size / answers / 1000:.1f} kB; {plan['result']['metrics']['apron']} on the apron",
            "p95 0.5 s",
        )


def load(cluster, month):
    airport = Airport(cluster.api, "XMP", month.setup | {"solver": {"time_limit_seconds": LOADING_SECONDS}})
    for day in range(len(month.days)):
        await_version(airport, airport.send(month.timetable(slice(day, day + 1))))
    await_version(airport, airport.send(month.morning()))
    return airport


def await_version(airport, version):
    """As a planner's board does: it has the plan from before, and asks for the changes."""
    while True:
        answer = airport.get("changes", params={"since": version - 1, "version": version, "wait": 60})
        answer.raise_for_status()
        if answer.status_code == 200 and answer.json()["plan"].get("version", 0) >= version:
            return


def send_all(airport, messages):
    """They come at random moments, whatever the service is doing. Gives the seconds that each took."""
    rng, revision = random.Random(1), airport.get("changes").json()["revision"]

    def send(message):
        nonlocal revision
        started, since = time.monotonic(), revision
        receipt = airport.post("updates", data=message, headers={"Content-Type": "application/xml"})
        version = receipt.json()["version"]
        answer = airport.get("changes", params={"since": since, "version": version, "wait": 60}).json()
        assert answer["plan"]["version"] >= version
        revision = answer["revision"]
        return time.monotonic() - started

    with ThreadPoolExecutor(32) as clients:
        sent = []
        for message in messages:
            sent.append(clients.submit(send, message))
            time.sleep(rng.expovariate(UPDATES_A_SECOND))
        return [one.result() for one in sent]


def worker_seconds(cluster):
    return statistics.fsum(sum(process.cpu_times()[:2]) for process in cluster.workers[0].descendants())


@contextmanager
def screens(airport, count):
    """In a process of their own, so that they do not hold up the senders. Gives their answers and bytes so far."""
    received, revision = multiprocessing.Array("q", 2), airport.get("changes").json()["revision"]
    process = multiprocessing.Process(target=follow, args=(airport, revision, count, received))
    process.start()
    try:
        while psutil.Process(process.pid).num_threads() <= count:
            time.sleep(0.1)
        yield received
        if psutil.Process(process.pid).num_threads() <= count:
            raise SystemExit("A screen has failed.")
    finally:
        process.kill()
        process.join()


def follow(airport, first_revision, count, received):
    def screen(revision):
        with closing(HTTPConnection(urlsplit(airport.api.url).netloc)) as connection:
            while True:
                path = f"{airport.path}/changes?since={revision}&wait=20"
                connection.request("GET", path, headers={"Accept-Encoding": "gzip"})
                answer = connection.getresponse()
                size = len(answer.read())
                assert answer.status in (200, 304) and not answer.headers["Retry-After"], answer.status
                revision = answer.headers["ETag"].split('"')[1]
                with received.get_lock():
                    received[0], received[1] = received[0] + 1, received[1] + size

    threads = [threading.Thread(target=screen, args=(first_revision,)) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
