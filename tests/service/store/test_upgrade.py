"""Data folders that earlier releases write here and now open whole, however the migration is disturbed."""

import json
import re
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from gateplan_service.nightly.config import load_config
from gateplan_service.nightly.planning import prepare
from gateplan_service.store import Jobs, StoreError
from gateplan_service.store.connection import FORMAT, key
from gateplan_service.store.migration import migrate
from gateplan_service.store.nightly.state import NightlyState
from tests.service.airport import Airport, gates_of, turn
from tests.service.api.test_webhooks import Receiver
from tests.service.harness import Cluster, eventually, run
from tests.service.store.releases import FORMAT_1, FORMAT_2, JOBS, WITHOUT_SEARCH, Release
from tests.service.store.test_stored_jobs import known_part

GATES = {"gates": [{"id": "A"}, {"id": "B"}]}
DAY = GATES | {"turns": [turn("T1", 8, 9), turn("T2", 10, 11)]}
ONCE = {"headers": {"Idempotency-Key": "once"}}
FINISH_ONE = """
attempt = Attempt.claim(jobs, "a")
attempt.finish(gateplan.solve(jobs.request(attempt.job.id)).to_dict())
"""
FAIL_ONE_AND_HOLD_ONE = """
Attempt.claim(jobs, "b").fail("solver_error", "So it was.")
Attempt.claim(jobs, "c")
"""
SLOT = """
from gateplan_service.worker.live import Slot
Slot(jobs.settings).run()
"""
HOLD_THE_AIRPORT = """
from gateplan_service.jobs.airport_claims import Claim
from gateplan_service.jobs.airport_desk import Airports
assert Claim.take(Airports(jobs), "dead")
"""


@pytest.fixture(scope="module")
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.answers, server.may_answer = [], [], threading.Event()
        server.may_answer.set()
        host = f"127.0.0.1:{server.server_port}"
        server.url, server.settings = f"http://{host}/", {"webhook_hosts": host, "webhook_secret": "s3"}
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


@contextmanager
def refusing(receiver):
    receiver.answers += [503] * 999
    yield
    receiver.answers.clear()
    receiver.calls.clear()


def write_jobs(release, cluster, api, receiver):
    """One of each status, and a webhook that is still due. Gives what the API shows of them."""
    ids = [api.submit(DAY | {"airport": airport}) for airport in ("AMS", "RTM", "AMS")]
    ids.append(api.submit(DAY, params={"webhook": receiver.url}))
    ids.append(api.submit(DAY, **ONCE))
    api.post(f"/v1/plans/{ids[3]}/cancel")
    release.run(cluster, WITHOUT_SEARCH + JOBS + FINISH_ONE + FAIL_ONE_AND_HOLD_ONE)
    shown = [api.job(job_id) for job_id in ids]
    assert [job["status"] for job in shown] == ["succeeded", "failed", "running", "cancelled", "queued"]
    return [{name: value for name, value in job.items() if name != "webhook"} for job in shown]


def write_nightly_plan(release, cluster):
    """A run of the release's own example, to its end. Gives the file of jobs."""
    folder = release.folder / "examples/nightly"
    subprocess.run([sys.executable, folder / "create_database.py"], check=True, capture_output=True)
    config = folder / "jobs.toml"
    config.write_text(re.sub("(?m)^cron = .*", 'cron = "0 0 29 2 *"', config.read_text()))
    by_hand = release.start_role(cluster, "nightly", "run", "tomorrow", nightly_config=config)
    by_hand.await_output("Waiting for a worker")
    release.run(cluster, WITHOUT_SEARCH + JOBS + FINISH_ONE)
    assert by_hand.popen.wait() == 0, by_hand.output
    return config


def write_nightly_run(release, cluster, config):
    """The next one has read its day, and waits for a worker."""
    cluster.jobs.redis.hset(key("nightly", "state", "tomorrow"), "handled", 1e9)
    release.start_role(cluster, "scheduler", nightly_config=config).await_output("Waiting for a worker")


def write_airport(release, cluster, api, receiver):
    """Three versions, of which the receiver has missed two; a what-if; and updates that a dead worker holds."""
    airport = Airport(api, "XMP", GATES | {"webhook": receiver.url})
    slot = release.start(cluster, WITHOUT_SEARCH + JOBS + SLOT)
    airport.update({"turns": DAY["turns"]})
    for name in ("T1", "T2"):
        airport.update({"turns": [{"id": name, "pinned_gate": "B"}]})
    other = Airport(api, "TRY", GATES)
    other.update({"turns": DAY["turns"]})
    what_if = other.what_if({"turns": [{"id": "T1", "pinned_gate": "B"}], "solver": {"time_limit_seconds": 1}})
    slot.kill()
    versions = [airport.get(f"history/{version}").json() for version in range(4)]
    assert airport.post("restore", json={"version": 2}).ok
    airport.send({"turns": [turn("T3", 12, 13)], "setup": {"weights": {"walking": 0.5}}})
    airport.send("id,arrival,departure,aircraft\nT4,2026-03-02 14:00,2026-03-02 15:00,320\n")
    release.run(cluster, JOBS + HOLD_THE_AIRPORT)
    return SimpleNamespace(versions=versions, history=airport.history(), what_if=what_if["id"])


@pytest.fixture(scope="module")
def written_by(tmp_path_factory, receiver):
    """Gives a release's folder, with what it showed of the data. All its processes were killed."""
    folders = {}

    def write(commit):
        if commit not in folders:
            release, folder = Release(commit, tmp_path_factory.mktemp(commit)), tmp_path_factory.mktemp("written")
            with refusing(receiver), Cluster(folder, lease_seconds=600, **receiver.settings) as cluster:
                api = release.start_api(cluster)
                config = write_nightly_plan(release, cluster)
                jobs = write_jobs(release, cluster, api, receiver)
                write_nightly_run(release, cluster, config)
                airport = write_airport(release, cluster, api, receiver) if commit == FORMAT_2 else None
                # The test need not wait for the pause after a failed delivery.
                api.process.kill()
                for outbox in map(key, ("webhooks", "airport_webhooks")):
                    cluster.jobs.redis.zunionstore(outbox, {outbox: 0})
            folders[commit] = SimpleNamespace(data=folder / "data", jobs=jobs, config=config, airport=airport)
        return folders[commit]

    return write


def opened(old, folder, **settings):
    shutil.copytree(old.data, folder / "data")
    return Cluster(folder, **{"lease_seconds": 2} | settings)


def listed(api, **filters):
    return [job["id"] for job in api.get("/v1/plans", params=filters).json()["jobs"]]


def messages_of(result):
    return [alert["message"] for alert in result["alerts"]]


@pytest.mark.parametrize("commit", [FORMAT_1, FORMAT_2])
def test_jobs_their_webhooks_and_a_nightly_run_go_on(commit, written_by, receiver, tmp_path):
    old = written_by(commit)
    ids = [job["id"] for job in old.jobs]
    with opened(old, tmp_path, **receiver.settings) as cluster:
        api = cluster.start_api(lease_seconds=15)
        assert [known_part(api.job(job["id"]), job) for job in old.jobs] == old.jobs
        assert all(job["id"] in listed(api, status=job["status"]) for job in old.jobs)
        assert listed(api, airport="AMS") == [ids[2], ids[0]]
        assert {cluster.jobs.request(job_id).preset for job_id in ids} == {"classic"}
        assert {cluster.jobs.request_document(job_id)["preset"] for job_id in ids} == {"classic"}
        result = api.job(ids[0])["result"]
        assert (messages_of(result), result["metrics"]["tows"]) == (["So it was said."], 0)
        assert all(api.get(f"/v1/plans/{ids[0]}/plan.{suffix}").ok for suffix in ("html", "xlsx", "csv"))
        assert api.submit(DAY, **ONCE) == ids[4]
        assert api.post("/v1/plans", json=DAY | {"airport": "other"}, **ONCE).status_code == 422
        eventually(lambda: api.job(ids[3])["webhook"]["status"] == "delivered")

        # The running job's lease had to outlast the reading above, and need not be waited for.
        cluster.jobs.redis.zadd(key("leases"), {f"job:{ids[2]}": 0}, xx=True)
        cluster.start_worker(live_slots=0)
        scheduler = cluster.start("scheduler", nightly_config=old.config)
        assert [api.ended(job_id)["status"] for job_id in (ids[2], ids[4])] == ["succeeded"] * 2
        scheduler.await_output("Nightly run (succeeded|failed)")
        assert scheduler.records("Nightly run resumed") and scheduler.records("Nightly run succeeded")
        assert len(listed(api)) == len(ids) + 2
        assert "could not be migrated" not in api.process.output


@pytest.mark.parametrize("commit", [FORMAT_1, FORMAT_2])
def test_a_nightly_job_starts_from_its_last_plan_and_shows_its_last_run(commit, written_by, tmp_path):
    old = written_by(commit)
    with opened(old, tmp_path, nightly_config=old.config) as cluster:
        state = NightlyState(cluster.jobs.redis, "tomorrow")
        stands = {kept["turn"]: kept["gate"] for kept in state.document("plan")["assignments"]}
        assert "format 2" in run("nightly", "status", **cluster.given).stderr
        migrate(cluster.jobs.store, cluster.settings)
        assert "Last run: succeeded" in run("nightly", "status", **cluster.given).stdout
        [job] = load_config(old.config)
        request = prepare(job, datetime.now(UTC), state.document("plan")["assignments"]).request
        previous = {turn.id: turn.previous_gate for turn in request.turns if turn.id in stands}
        # How many of its 36 hours have flights depends on the time of day, but a whole day's 70 are always there.
        assert len(previous) >= 70 and previous.items() <= stands.items()


def test_an_airport_keeps_its_versions_its_waiting_updates_its_what_if_and_its_webhook(written_by, receiver, tmp_path):
    def told():
        return [body for body in (json.loads(body) for _, _, body in receiver.calls) if "airport" in body]

    old = written_by(FORMAT_2)
    receiver.calls.clear()
    with opened(old, tmp_path, **receiver.settings) as cluster:
        api = cluster.start_api()
        airport, other = Airport(api, "XMP"), Airport(api, "TRY")
        versions = [airport.get(f"history/{version}").json() for version in range(4)]
        assert known_part(versions, old.airport.versions) == old.airport.versions
        assert airport.history() == old.airport.history
        assert {plan["request"]["preset"] for plan in versions[1:]} == {api.get(airport.path).json()["preset"]}
        assert api.get(airport.path).json()["preset"] == "classic"
        assert messages_of(versions[3]["result"]) == ["So it was said."]
        assert api.metric("gateplan_airport_alerts", airport="XMP", code="other", severity="warning") == 1
        assert [move["turn"] for move in eventually(told)[0]["moves"]] == ["T1", "T2"]

        cluster.start_worker()
        plan = airport.plan(6)
        assert (gates_of(plan).keys(), plan["problems"]) == ({"T1", "T2", "T3", "T4"}, [])
        assert [pin["turn"] for pin in plan["pins"]] == ["T1"]
        assert (plan["request"]["preset"], plan["request"]["weights"]["walking"]) == ("classic", 0.5)
        assert airport.plan(airport.post("restore", json={"version": 1}).json()["version"])["pins"] == []
        # Format 2 did not note what a what-if rests on, so it can be read, but has to be tried again.
        what_if = other.get(f"what-ifs/{old.airport.what_if}").json()
        assert what_if["differences"]["moves"] == [{"turn": "T1", "from": "A", "to": "B"}]
        assert other.post(f"what-ifs/{old.airport.what_if}/publish").status_code == 409
        assert other.post(f"what-ifs/{other.what_if(what_if['changes'])['id']}/publish").status_code == 202
        assert "could not be migrated" not in api.process.output


def contents(redis):
    """All that is stored, but for scores and the keys that expire within seconds."""
    readers = {
        b"string": redis.get,
        b"hash": redis.hgetall,
        b"set": redis.smembers,
        b"list": lambda name: redis.lrange(name, 0, -1),
        b"zset": lambda name: redis.zrange(name, 0, -1),
        b"stream": redis.xrange,
    }
    names = set(redis.scan_iter()) - set(redis.scan_iter(key("nightly", "lease", "*"))) - {key("probe").encode()}
    return {name: readers[redis.type(name)](name) for name in names}


def test_it_comes_to_the_same_if_it_is_cut_off_at_every_step_or_many_do_it_at_once(written_by, tmp_path, monkeypatch):
    old = written_by(FORMAT_2)
    with opened(old, tmp_path / "plain") as cluster:
        migrate(cluster.jobs.store, cluster.settings)
        expected = contents(cluster.jobs.redis)

    with opened(old, tmp_path / "together") as cluster, ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda _: migrate(Jobs(cluster.settings).store, cluster.settings), range(6)))
        assert contents(cluster.jobs.redis) == expected

    with opened(old, tmp_path / "cut") as cluster:
        store, step, cuts = cluster.jobs.store, cluster.jobs.store.step, 0

        def die_after_one_write(name, *arguments):
            answer = step(name, *arguments)
            if name == "migrate_part":
                raise KeyboardInterrupt
            return answer

        monkeypatch.setattr(store, "step", die_after_one_write)
        while step("stored_format") < FORMAT:
            with pytest.raises(StoreError, match="format"):
                Jobs(cluster.settings).get(old.jobs[0]["id"])
            with pytest.raises(KeyboardInterrupt):
                migrate(store, cluster.settings)
            cuts += 1
        assert cuts > 20
        assert contents(cluster.jobs.redis) == expected


def test_an_api_that_started_before_the_store_migrates_it_and_a_damaged_job_does_not_stop_that(written_by, tmp_path):
    old = written_by(FORMAT_1)
    with opened(old, tmp_path) as cluster:
        cluster.jobs.redis.set(key("job", old.jobs[1]["id"], "request"), "damaged")
        cluster.store.kill()
        api = cluster.start_api()
        cluster.start_store()
        eventually(lambda: api.get("/readyz").ok)
        assert api.job(old.jobs[0]["id"])["result"]["alerts"]
        [complaint] = (line for line in api.process.records() if line["level"] == "error")
        assert complaint["part"] == f"job {old.jobs[1]['id']}"


def test_a_newer_format_is_refused_and_left_alone(cluster):
    api = cluster.start_api()
    api.submit(DAY)
    cluster.jobs.redis.set(key("format"), FORMAT + 1)
    before = contents(cluster.jobs.redis)
    assert api.post("/v1/plans", json=DAY).status_code == api.get("/readyz").status_code == 503
    for role in ("api", "worker", "scheduler", "serve"):
        done = run(role, port=0, **cluster.given)
        assert (done.returncode, done.stderr.count("newer version of gateplan")) == (2, 1), done.stderr
    assert contents(cluster.jobs.redis) == before
