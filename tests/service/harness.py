"""Starts a real service on loopback, for any test or benchmark.

    with serve(tmp_path) as service:            # `gateplan serve`
        job = service.plan(small_day())

    with Cluster(tmp_path, lease_seconds=2) as cluster:     # Valkey, and each role as its own process
        api, worker = cluster.start_api(), cluster.start_worker()

Keyword arguments are settings: `api_keys="k"` is GATEPLAN_API_KEYS=k.
"""

import itertools
import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import requests
from prometheus_client.parser import text_string_to_metric_families

import gateplan
from gateplan_service.settings import Settings, variable
from gateplan_service.store import Jobs, StoreError
from gateplan_service.supervisor import embedded

GATEPLAN = [sys.executable, "-m", "gateplan_service.cli"]
# For tests that kill many children of a worker. Each new one then has the solver at once.
PRELOADED = [sys.executable, "-c", "import gateplan, gateplan_service.cli as cli; gateplan.warm_up(); cli.main()"]
# Long enough for the first compilation on a busy machine.
PATIENCE = 240


def small_day(**members):
    return gateplan.example_request(turns=12, gates=4) | {"preset": "classic"} | members


def long_day(seconds=300, **members):
    """A request that is searched until its time limit, or until it is cancelled."""
    solver = {"algorithm": "wmsde-plain", "max_generations": 10**9, "time_limit_seconds": seconds, "target_gap": 0}
    return gateplan.example_request(turns=60, gates=8) | {"solver": solver} | members


def eventually(condition, seconds=PATIENCE):
    """The first true value of `condition()`. Parts that do not answer yet count as false."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(requests.ConnectionError, StoreError):
            if value := condition():
                return value
        assert time.monotonic() < deadline, f"still false after {seconds} s: {condition}"
        time.sleep(0.05)


def environment(**settings):
    """This process's environment, with none of the service's settings but these."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("GATEPLAN_") or k == "GATEPLAN_CACHE_DIR"}
    return kept | {variable(name): str(value) for name, value in settings.items() if value is not None}


def run(*arguments, **settings):
    """Run a gateplan command to its end."""
    command = [*GATEPLAN, *map(str, arguments)]
    return subprocess.run(command, env=environment(**settings), capture_output=True, text=True, timeout=PATIENCE)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def await_end(processes):
    """A process that was killed is still there for a moment, and longer on a busy machine."""
    eventually(lambda: not any(map(is_alive, processes)), 30)


class Process:
    """A program in a process group of its own, whose output goes to a file."""

    _numbers = itertools.count()

    def __init__(self, command, folder, env):
        self.log_path = folder / f"process-{next(self._numbers)}.log"
        with self.log_path.open("ab") as log:
            self.popen = subprocess.Popen(
                command, env=env, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, process_group=0
            )
        self.pid = self.popen.pid

    @property
    def output(self):
        return self.log_path.read_text(errors="replace")

    def records(self, message=None):
        """The structured log lines so far."""
        lines = (json.loads(line) for line in self.output.splitlines() if line[:1] + line[-1:] == "{}")
        return [line for line in lines if message in (None, line["message"])]

    def await_output(self, pattern):
        def found():
            has_ended = self.popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not has_ended, self.output
            return match

        return eventually(found)

    def descendants(self):
        return psutil.Process(self.pid).children(recursive=True)

    def signal_group(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def kill(self):
        if self.popen.returncode is None:
            self.signal_group(signal.SIGKILL)
            self.popen.wait()

    def stop(self, number=signal.SIGTERM):
        """Gives the exit status."""
        self.popen.send_signal(number)
        return self.popen.wait(PATIENCE)


class Api:
    """A client of a running service. `process` is the one that listens."""

    def __init__(self, url, process, keys=None):
        self.url, self.process = url, process
        self.headers = {"Authorization": f"Bearer {keys.split(',')[0]}"} if keys else {}

    def call(self, method, path, headers=None, **arguments):
        with requests.Session() as session:
            session.trust_env = False
            headers = self.headers | (headers or {})
            return session.request(method, self.url + path, headers=headers, timeout=PATIENCE, **arguments)

    def get(self, path, **arguments):
        return self.call("GET", path, **arguments)

    def post(self, path, **arguments):
        return self.call("POST", path, **arguments)

    def submit(self, request, **arguments):
        """Gives the job's id."""
        response = self.post("/v1/plans", json=request, **arguments)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id, wait=0):
        return self.get(f"/v1/plans/{job_id}", params={"wait": wait}).json()

    def ended(self, job_id):
        return eventually(lambda: (job := self.job(job_id, wait=5)).get("finished_at") and job)

    def solving(self, job_id, attempt=1):
        """The job, once this attempt has a plan."""

        def has_a_plan():
            job = self.job(job_id)
            if job.get("progress") and job["attempts"] == attempt:
                return job
            assert not job.get("finished_at"), job
            return None

        return eventually(has_a_plan)

    def plan(self, request):
        return self.ended(self.submit(request))

    def metric(self, name, **labels):
        """The value of a sample, or None."""
        response = self.get("/metrics")
        assert response.ok, response.text
        samples = (sample for family in text_string_to_metric_families(response.text) for sample in family.samples)
        return next((sample.value for sample in samples if (sample.name, sample.labels) == (name, labels)), None)


@contextmanager
def serve(folder, *options, **settings):
    """`gateplan serve` on a free port, with its data in folder/data. Gives an Api, whose `settings` reach its store."""
    env = environment(**{"port": 0, "data_dir": folder / "data"} | settings)
    process = Process([*GATEPLAN, "serve", *map(str, options)], folder, env)
    try:
        api = Api(process.await_output(r"gateplan is at (\S+)")[1], process, settings.get("api_keys"))
        api.settings = Settings.from_environment(env)
        yield api
    finally:
        try:
            process.stop()
        finally:
            process.kill()


class Cluster:
    """A Valkey server, and roles that are started, killed and frozen one by one. Nothing restarts by itself."""

    def __init__(self, folder, **settings):
        self.folder, self.processes = folder, []
        self._store = Settings(data_dir=folder / "data")
        self.given = {"redis_url": self._store.store_url, "solver_threads": 1} | settings
        self.settings = Settings.from_environment(environment(**self.given))
        self.jobs = Jobs(self.settings)

    def __enter__(self):
        self._claim = embedded.claim_data_dir(self._store)
        self._claim.__enter__()
        self.start_store()
        return self

    def __exit__(self, *_):
        for process in reversed(self.processes):
            process.kill()
        self._store.socket_path.unlink(missing_ok=True)
        self._claim.__exit__(None, None, None)

    def start_store(self):
        self.store = self._spawn(embedded.server_command(self._store))
        eventually(self.jobs.redis.ping)
        return self.store

    def start(self, *arguments, program=GATEPLAN, **settings):
        """Any gateplan command, such as "scheduler"."""
        return self._spawn([*program, *map(str, arguments)], **settings)

    def start_api(self, **settings):
        process = self.start("api", **{"port": 0} | settings)
        url = process.await_output(r'"url": "(.*?)"')[1]
        api = Api(url, process, (self.given | settings).get("api_keys"))
        eventually(lambda: api.get("/healthz").ok)
        return api

    def start_worker(self, **settings):
        """Returns at once; the worker takes jobs when it has loaded the solver."""
        return self.start("worker", **settings)

    def start_slot(self, **settings):
        """Only the worker for re-plans, which starts in half the time."""
        return self.start("worker", "--replans", **settings)

    def _spawn(self, command, **settings):
        self.processes.append(Process(command, self.folder, environment(**self.given | settings)))
        return self.processes[-1]
