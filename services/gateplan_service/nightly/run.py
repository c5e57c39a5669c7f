"""One run of a job: read, send, wait, write back, record. Each step can be done again after a crash.

What was read is stored before it is sent, under an idempotency key, so a run that is taken over finds its own plan.
The cron time counts as handled only in the atomic step that records the outcome: no run is lost or counted twice.
"""

import logging
import threading
import uuid
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from gateplan.formats.writing import gravest_first
from gateplan.model import SEVERITIES
from gateplan_service.nightly.checks import count_rows
from gateplan_service.nightly.errors import RunFailed, Unavailable
from gateplan_service.nightly.feeding import AirportPlanner
from gateplan_service.nightly.job import NightlyJob
from gateplan_service.nightly.last_plan import kept_assignments
from gateplan_service.nightly.planner import Document, NightlyPlan, Planner
from gateplan_service.nightly.queueing import QueuePlanner
from gateplan_service.nightly.refitting import refit
from gateplan_service.store import Jobs, StoreError
from gateplan_service.store.metrics import take_census
from gateplan_service.store.nightly.state import Lease, LeaseUnavailable, store_time

log = logging.getLogger(__name__)

T = TypeVar("T")

_LONGEST_PAUSE_SECONDS = 600
_MOST_REPORTED = 200


class SchedulerStopped(Exception):
    """The process is ending. The run stays as it is, for whoever comes next."""


class NightlyRun:
    """`stop` is that of the scheduler. A run without one was started by hand, and leaves the schedule alone."""

    def __init__(self, job: NightlyJob, jobs: Jobs, lease: Lease, stop: threading.Event | None = None) -> None:
        self.job, self.jobs, self.lease = job, jobs, lease
        self.is_scheduled, self.stop = stop is not None, stop or threading.Event()
        self.planner: Planner = AirportPlanner(job, jobs) if job.feeds else QueuePlanner(job, jobs, lease)
        self.plan_id: str | None = None
        self.plan: NightlyPlan | None = None
        """Once the run has succeeded."""
        self._record: Document = {}

    def carry_out(self) -> Document:
        """Gives the report, and stores it. Raises SchedulerStopped, StoreError or LeaseUnavailable if it is cut off."""
        try:
            self._record = self._left_unfinished() or self._retried(self._read)
            self.plan_id = plan_id = self._retried(lambda: self.planner.send(self._record))
            plan = self._wait_for(plan_id)
            self._retried(lambda: self.planner.write_back(plan_id, plan))
        except (SchedulerStopped, StoreError, LeaseUnavailable):
            raise
        except RunFailed as error:
            return self._fail(error.outcome, str(error))
        except Exception as error:
            # Left to rise, it would start the same run again every second, and no alert would say why.
            log.exception("Nightly run broke", extra=self._about())
            return self._fail("failed", f"An unexpected {type(error).__name__}; the log has the details.")
        self.plan = plan
        return self._succeed(plan_id, plan)

    def cancel(self) -> None:
        if self.plan_id:
            self.planner.withdraw(self.plan_id)

    def _left_unfinished(self) -> Document | None:
        """After a long downtime, what was read is stale, and the run starts over."""
        record: Document | None = self.lease.state.document("run") if self.is_scheduled else None
        if record is None or not self.planner.can_send(record) or self._now().timestamp() > record["deadline"]:
            return None
        log.info("Nightly run resumed", extra=self._about())
        return record

    def _read(self) -> Document:
        now = self._now()
        delays = refit(self.job, now, self.lease.state.document("delays"))
        if delays.failure:
            log.warning("Delay curve not refitted", extra=self._about(cause=delays.failure))
        to_send, reading = self.planner.read(now, delays)
        problems = [str(problem) for problem in reading.skipped[:_MOST_REPORTED]]
        for problem in problems:
            log.warning("Bad row", extra=self._about(problem=problem))
        record = {
            "key": uuid.uuid4().hex,
            "read_at": now.timestamp(),
            "deadline": now.timestamp() + 60 * self.job.max_wait_minutes + reading.request.solver.time_limit_seconds,
            **to_send,
            "delays": delays.curve,
            "refit_failure": delays.failure,
            "skipped_rows": count_rows(reading.skipped),
            "skipped": problems,
        }
        if self.is_scheduled:
            self.lease.update({"run": record})
        return record

    def _wait_for(self, plan_id: str) -> NightlyPlan:
        if not take_census(self.jobs.store).workers:
            log.warning("Waiting for a worker: none is connected", extra=self._about())
        while (plan := self.planner.poll(plan_id, self.stop.is_set)) is None:
            self._pause(0)
            if self._now().timestamp() > self._record["deadline"]:
                self.cancel()
                raise RunFailed(f"No worker made the plan within max_wait_minutes, {self.job.max_wait_minutes:g}.")
        return plan

    def _retried(self, step: Callable[[], T]) -> T:
        for retry in range(self.job.retries):
            try:
                return step()
            except Unavailable as error:
                seconds = min(self.job.retry_seconds * 2**retry, max(_LONGEST_PAUSE_SECONDS, self.job.retry_seconds))
                log.warning("Nightly step will be retried", extra=self._about(cause=str(error), seconds=seconds))
                self.lease.update({}, count="retries")
                self._pause(seconds)
        return step()

    def _pause(self, seconds: float) -> None:
        if self.stop.wait(seconds):
            raise SchedulerStopped
        self.lease.confirm()

    def _succeed(self, plan_id: str, plan: NightlyPlan) -> Document:
        record = self._record
        figures = {
            "turns": plan.result["metrics"]["turns"],
            "assigned": plan.result["metrics"]["assigned"],
            "moves": len(plan.result["moves"]),
            "skipped_rows": record["skipped_rows"],
        }
        alerts = gravest_first(plan.result)
        critical = [alert.message for alert in alerts if alert.severity == "critical"]
        details = figures | {
            "skipped": record["skipped"],
            "refit_failure": record["refit_failure"],
            "critical_alerts": critical[:_MOST_REPORTED],
        }
        alert_counts = Counter(alert.severity for alert in alerts)
        changes = {
            "delays": record["delays"],
            "refit_failed": int(bool(record["refit_failure"])),
            "plan": {
                "id": None if self.job.feeds else plan_id,
                "assignments": kept_assignments(*plan),
                "population": plan.result["solver"].get("population"),
            },
            "last_success": self._now().timestamp(),
            "skipped_rows": record["skipped_rows"],
            **{f"{severity}_alerts": alert_counts[severity] for severity in SEVERITIES},
            # Also after a run by hand: a scheduled one that was cut off must not put an older plan over this one.
            "run": None,
        }
        report = self._conclude("succeeded", details, changes)
        log.info("Nightly run succeeded", extra=self._about(**figures))
        return report

    def _fail(self, outcome: str, cause: str) -> Document:
        report = self._conclude(outcome, {"cause": cause}, {})
        log.error("Nightly run failed; the last plan stands", extra=self._about(outcome=outcome, cause=cause))
        return report

    def _conclude(self, outcome: str, details: Document, changes: Document) -> Document:
        now = self._now()
        report = {"outcome": outcome, "ended_at": now.isoformat(), "job": self.plan_id} | details
        changes |= {"report": report, "last_failed": int(outcome != "succeeded")}
        if self.is_scheduled:
            # A cron time that passed after the read is still owed its run.
            changes |= {"run": None, "handled": self._record.get("read_at", now.timestamp())}
        self.lease.update(changes, count=outcome)
        return report

    def _about(self, **more: object) -> dict[str, object]:
        return {"nightly": self.job.name} | ({"job": self.plan_id} if self.plan_id else {}) | more

    def _now(self) -> datetime:
        return store_time(self.jobs.redis)
