"""Schedulers in this process, on a real store and worker, with a clock that the test sets."""

import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest

from gateplan.formats import write
from gateplan_service.nightly import queueing, run
from gateplan_service.nightly.config import load_config
from gateplan_service.nightly.metrics import NightlyCollector
from gateplan_service.nightly.scheduler import Scheduler
from gateplan_service.store import Jobs
from gateplan_service.store.nightly.state import Lease, LeaseUnavailable, NightlyState
from tests.service.harness import PATIENCE, Cluster, eventually
from tests.service.nightly.airport import write_config
from tests.solver.formats.reading.aidx.feed import GATES, arrival, departure, message, only_turn


class Bench:
    def __init__(self, cluster, name):
        self.jobs, self.name, self.now = Jobs(cluster.settings), name, datetime.now(UTC)
        self.jobs.redis.time = lambda: (int(self.now.timestamp()), 0)
        self.state = NightlyState(self.jobs.redis, name)

    def tick(self, job, schedulers=1, **later):
        self.now += timedelta(**later)
        running = [Scheduler(self.jobs, [job]) for _ in range(schedulers)]
        for scheduler in running:
            scheduler.tick()
        for scheduler in running:
            scheduler.await_runs(PATIENCE)

    def fire(self, job):
        """For a job that runs every minute."""
        self.tick(job)
        self.tick(job, minutes=1)

    def metric(self, name, **labels):
        samples = (sample for family in NightlyCollector(self.jobs.redis).collect() for sample in family.samples)
        wanted = f"gateplan_nightly_{name}", {"nightly": self.name} | labels
        return next((sample.value for sample in samples if (sample.name, sample.labels) == wanted), None)

    def runs(self):
        return [self.metric("runs_total", outcome=outcome) for outcome in ("succeeded", "failed", "empty")]

    def queued(self):
        return [job for job in self.jobs.page(1000)[0] if job.fields["origin"] == f"nightly:{self.name}"]


@pytest.fixture
def bench(cluster, name):
    return Bench(cluster, name)


def test_two_schedulers_fire_once_a_night_across_a_clock_change(bench, on_sqlite, name):
    on_sqlite.sql("UPDATE visits SET sibt = '2026-10-26 12:00:00', sobt = '2026-10-26 13:00:00'")
    job = on_sqlite.job(name, timezone="Europe/Berlin", window_hours=72)
    bench.now = datetime(2026, 10, 24, 23, 0, tzinfo=UTC)
    for _ in range(30 * 3):
        bench.tick(job, schedulers=2, minutes=20)
    planned_at = [bench.jobs.request(one.id).now.isoformat() for one in bench.queued()]
    assert planned_at == ["2026-10-26T02:40:00+01:00", "2026-10-25T02:40:00+02:00"]
    assert bench.runs() == [2, 0, 0]


def test_a_run_starts_from_the_last_runs_population(bench, on_sqlite, name):
    """So small a day evolves nothing, and hands back what it was given."""
    population = [[0.25] * 3, [0.75] * 3]
    on_sqlite.add("a long stay", 1, 99)
    bench.tick(first := on_sqlite.job(name, solver={"population": population}))
    bench.tick(first, days=1)
    bench.tick(on_sqlite.job(name), days=1)
    assert [bench.jobs.request_document(job.id)["solver"]["population"] for job in bench.queued()] == [population] * 2


def test_one_run_makes_up_for_any_downtime(bench, on_sqlite, name):
    on_sqlite.add("next week", 7 * 24 + 1, 7 * 24 + 2)
    job = on_sqlite.job(name)
    bench.tick(job)
    assert bench.runs() == [0, 0, 0]
    bench.tick(job, days=7)
    bench.tick(job)
    assert bench.runs() == [1, 0, 0]
    assert list(on_sqlite.plan()) == ["next week"]
    assert bench.metric("next_run_timestamp_seconds") > bench.now.timestamp()


def test_each_run_starts_from_the_last_plan(bench, on_sqlite, name):
    job = on_sqlite.job(name, cron="* * * * *")
    on_sqlite.sql("DELETE FROM stands WHERE stand = '007'")
    bench.fire(job)
    first = on_sqlite.plan()
    assert first == {"V1": "A2", "V2": "B1", "V3": "A2"}
    on_sqlite.sql("INSERT INTO stands VALUES ('007', 'C', 100)")
    on_sqlite.add("V4", 1, 2)
    on_sqlite.add("bad", 9, 10, "QQQ")
    bench.fire(job)
    assert on_sqlite.plan() == first | {"V4": "007", "bad": "B1"}
    latest, earlier = bench.queued()
    assert latest.to_dict()["parent"] == earlier.id
    assert bench.metric("skipped_rows") == 1
    assert [bench.metric("alerts", severity=severity) for severity in ("critical", "warning")] == [0, 1]
    assert "(bad)" in bench.jobs.result(latest.id)["warnings"][0]


def test_an_empty_or_failed_read_leaves_the_plan_and_shows(bench, on_sqlite, name):
    job = on_sqlite.job(name, cron="* * * * *", retries=2, retry_seconds=0)
    bench.fire(job)
    good = on_sqlite.plan(), bench.state.document("plan"), bench.metric("last_success_timestamp_seconds")
    assert bench.metric("last_run_failed") == 0

    on_sqlite.sql("UPDATE visits SET sibt = '9' || sibt")
    bench.fire(job)
    assert (bench.runs(), bench.metric("last_run_failed")) == ([1, 0, 1], 1)
    database = on_sqlite.folder / "airport.db"
    away = database.rename(database.with_name("away"))
    bench.fire(job)
    away.rename(database)
    assert (bench.runs(), bench.metric("retries_total")) == ([1, 1, 1], 2)
    assert (on_sqlite.plan(), bench.state.document("plan"), bench.metric("last_success_timestamp_seconds")) == good

    on_sqlite.sql("UPDATE visits SET sibt = substr(sibt, 2)")
    bench.fire(job)
    assert (bench.runs(), bench.metric("last_run_failed")) == ([2, 1, 1], 0)


def test_a_database_that_is_down_is_retried(bench, on_postgres, postgres, name):
    job = on_postgres.job(name, cron="* * * * *", retries=1000, retry_seconds=0.05)
    postgres.stop()
    try:
        (firing := threading.Thread(target=bench.fire, args=(job,))).start()
        eventually(lambda: bench.metric("retries_total"))
    finally:
        postgres.start()
    firing.join()
    assert bench.runs() == [1, 0, 0]
    assert on_postgres.plan().keys() == {"V1", "V2", "V3"}


@contextmanager
def dying_after(owner, step):
    """As if the process were killed just after this step."""
    original = getattr(owner, step)

    def last_step(*arguments, **more):
        original(*arguments, **more)
        raise run.SchedulerStopped

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, step, last_step)
        yield


@pytest.mark.parametrize(
    "step", [(queueing, "prepare"), (run.NightlyRun, "_read"), (Jobs, "submit"), (queueing, "write_plan")]
)
def test_a_run_that_is_cut_off_anywhere_is_finished_once(bench, on_sqlite, name, step):
    job = on_sqlite.job(name, cron="* * * * *")
    with dying_after(*step):
        bench.fire(job)
    assert bench.runs() == [0, 0, 0]
    bench.tick(job)
    bench.tick(job)
    assert (bench.runs(), len(bench.queued()), len(on_sqlite.sql("SELECT * FROM stand_plan"))) == ([1, 0, 0], 1, 3)


def test_what_was_read_before_a_long_downtime_is_read_again(bench, on_sqlite, name):
    job = on_sqlite.job(name, cron="* * * * *")
    with dying_after(run.NightlyRun, "_read"):
        bench.fire(job)
    bench.tick(job, hours=3.5)
    assert list(on_sqlite.plan()) == ["V3"]


def test_without_a_worker_the_run_fails_and_withdraws_its_job(tmp_path, on_sqlite, name):
    with Cluster(tmp_path) as idle:
        bench, job = Bench(idle, name), on_sqlite.job(name, cron="* * * * *")
        (firing := threading.Thread(target=bench.fire, args=(job,))).start()
        eventually(bench.queued)
        bench.now += timedelta(hours=1)
        firing.join()
        assert (bench.runs(), bench.queued()[0].status) == ([0, 1, 0], "cancelled")
        assert "No worker" in bench.state.document("report")["cause"]


def test_a_plan_from_aidx_names_its_legs_after_the_service_made_it(bench, tmp_path, name):
    (tmp_path / "gates.json").write_bytes(GATES.data)
    (tmp_path / "feed.xml").write_text(feed := message(arrival(1, "08:00"), departure(1, "09:00")))
    [job] = load_config(write_config(tmp_path, name, source={"files": "feed.xml", "gates_file": "gates.json"}))
    bench.now = datetime(2026, 3, 2, 2, 0, tzinfo=UTC)
    bench.tick(job)
    bench.tick(job, hours=1)
    [queued] = bench.queued()
    result = bench.jobs.result(queued.id)
    stands = write("xml", bench.jobs.request(queued.id), result)
    assert only_turn(feed, stands).previous_gate == result["assignments"][0]["gate"] is not None


def test_only_the_holder_of_the_lease_changes_the_state(bench):
    with bench.state.leased(PATIENCE) as lease:
        with pytest.raises(LeaseUnavailable), bench.state.leased(PATIENCE):
            pass
        lease.update({"plan": {"id": "new"}})
        stalled = Lease(bench.state, PATIENCE)
        with pytest.raises(LeaseUnavailable):
            stalled.update({"plan": {"id": "old"}}, count="succeeded")
        stalled.release()
        lease.confirm()
    assert (bench.state.document("plan"), bench.runs()) == ({"id": "new"}, [0, 0, 0])


def test_a_job_that_left_the_file_leaves_the_metrics(bench, on_sqlite, name):
    bench.tick(on_sqlite.job(name))
    Scheduler(bench.jobs, None).tick()
    assert bench.metric("last_run_failed") == 0
    Scheduler(bench.jobs, []).tick()
    assert bench.metric("last_run_failed") is None
