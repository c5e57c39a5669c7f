"""What clients do with jobs: submit, read, wait, list, cancel and delete."""

import hashlib
import json
import logging
import re
import time
import uuid
from collections.abc import Callable, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from gateplan import Request
from gateplan.validation import load_request
from gateplan_service.settings import Settings
from gateplan_service.store.broker import Broker, Queue
from gateplan_service.store.connection import Store, key, pack, unpack
from gateplan_service.store.jobs.listing import newest_first
from gateplan_service.store.jobs.record import PLAN, Job, UnknownJob, figures_of

log = logging.getLogger(__name__)

_ID = re.compile("[0-9a-f]{32}")
# Well within the store's timeout, so that a frozen server is still noticed.
_BLOCK_SECONDS = 0.5
_SUMMARY = ("label", "airport", "turns", "gates", "time_limit_seconds")


class Submission(NamedTuple):
    document: dict[str, Any]
    """What the worker gets."""
    label: str | None
    airport: str | None
    turns: int
    gates: int
    time_limit_seconds: float
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        request: Request,
        document: dict[str, Any],
        label: str | None = None,
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
    ) -> "Submission":
        sizes = len(request.turns), len(request.gates), request.solver.time_limit_seconds
        return cls(document, label, request.airport, *sizes, notes, warnings)


class QueueFull(Exception):
    pass


class KeyReused(Exception):
    """The idempotency key belongs to a different request."""


class Jobs:
    """Every method raises StoreError if Redis does not answer, and those that take an id raise UnknownJob."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(settings)
        self.redis = self.store.redis
        self.broker = Broker(settings, self.store)

    def submit(
        self,
        request: Request,
        *,
        origin: str = "api",
        label: str | None = None,
        changes: str | None = None,
        parent: str | None = None,
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
        idempotency_key: str | None = None,
        identity: object = None,
        webhook: str | None = None,
        is_urgent: bool = False,
    ) -> Job:
        """Store the job, then wake a worker. `warnings` will stand in front of the result's own.

        `identity` is what a repeated submission has in common with this one, if that is not the request.
        """
        submission = Submission.of(request, request.to_dict(), label, notes, warnings)
        fields = {"origin": origin} | ({"parent": parent} if parent else {}) | ({"urgent": "1"} if is_urgent else {})
        return self._create(submission, fields, idempotency_key, identity, webhook, changes)

    def submit_study(
        self, kind: str, submission: Submission, *, idempotency_key: str | None = None, webhook: str | None = None
    ) -> Job:
        """The same for a job that worker/studies.py knows by its `kind`."""
        return self._create(submission, {"origin": kind, "kind": kind}, idempotency_key, None, webhook)

    def _create(
        self,
        submission: Submission,
        fields: dict[str, str],
        idempotency_key: str | None,
        identity: object,
        webhook: str | None,
        changes: str | None = None,
    ) -> Job:
        document = submission.document
        summary = {name: getattr(submission, name) for name in _SUMMARY} | ({"changes": changes} if changes else {})
        fields = fields | {"airport": json.dumps(submission.airport)} | ({"webhook_url": webhook} if webhook else {})
        once = "", ""
        if idempotency_key:
            once = _digest(idempotency_key), _digest(identity or [document, fields.get("parent"), webhook])
        parts = pack(document), pack({"notes": submission.notes, "warnings": submission.warnings})
        record = json.dumps(summary), *chain(*fields.items())
        outcome, reply = self.store.step(
            "create_job", uuid.uuid4().hex, *parts, self.settings.max_queued, *once, *record
        )
        if outcome == b"full":
            raise QueueFull(f"{self.settings.max_queued:,} jobs are queued, which is the limit.")
        job = Job.from_reply(reply)
        if outcome == b"reused":
            raise KeyReused(f"This key was used for a different request, job {job.id}.")
        if outcome == b"created":
            log.info("Job queued", extra={"job": job.id, "origin": fields["origin"], "turns": submission.turns})
            self.broker.wake_workers(Queue.JOBS)
            if "urgent" in fields:
                self.broker.wake_workers(Queue.REPLANS)
        return job

    def get(self, job_id: str, kind: str | None = None) -> Job:
        """With a `kind`, a job of another kind is unknown."""
        self.store.check_format()
        if not (reply := self.redis.hgetall(_job_key(job_id))):
            raise UnknownJob(job_id)
        job = Job.from_reply(reply)
        if kind not in (None, job.kind):
            raise UnknownJob(job_id)
        return job

    def wait(self, job_id: str, seconds: float, give_up: Callable[[], bool] = lambda: False) -> Job:
        """The job once it is final, or as it stands after `seconds`."""
        deadline = time.monotonic() + seconds
        if (job := self.get(job_id)).is_final:
            return job
        while (left := deadline - time.monotonic()) > 0 and not give_up():
            milliseconds = max(1, round(1000 * min(left, _BLOCK_SECONDS)))
            if self.redis.xread({_job_key(job_id, "ended"): 0}, block=milliseconds):
                break
            self.get(job_id)  # It may have been deleted.
        return self.get(job_id)

    def cancel(self, job_id: str, result: dict[str, Any] | None = None) -> Job:
        """A running job ends when its worker has stored the best plan, and a final one stays.

        A queued job ends at once, with `result` as its plan if there is one.
        """
        _job_key(job_id)
        plan = (pack(result), json.dumps(figures_of(result))) if result else ()
        self.store.step("cancel_job", job_id, *plan)
        return self.get(job_id)

    def list_as_replan(self, what_if: Job, note: str | None) -> Job:
        summary = json.loads(what_if.fields["summary"]) | ({"changes": note} if note else {})
        self.store.step("list_as_replan", what_if.id, json.dumps(summary))
        return self.get(what_if.id)

    def delete(self, job_id: str) -> None:
        """With its plan, its idempotency key and a webhook that is still due. A job that has not ended is stopped."""
        _job_key(job_id)
        if not self.store.step("delete_job", job_id):
            raise UnknownJob(job_id)
        log.info("Job deleted", extra={"job": job_id})

    def page(
        self,
        limit: int,
        cursor: int | None = None,
        *,
        status: str | None = None,
        airport: str | None = None,
        among: Sequence[str] | None = None,
        kind: str = PLAN,
    ) -> tuple[list[Job], int | None]:
        """Jobs, newest first, and the cursor of the next page. New jobs do not shift the pages.

        `among` are the only airports whose jobs may show.
        """
        airports = among if airport is None else [airport] * (among is None or airport in among)
        jobs = list(islice(newest_first(self.store, cursor, limit + 1, status, airports, kind), limit + 1))
        return jobs[:limit], jobs[limit - 1].number if len(jobs) > limit else None

    def best_so_far(self, job_id: str) -> list[dict[str, Any]] | None:
        """The assignments that an attempt at an unfinished job has left."""
        data = self.redis.get(_job_key(job_id, "best"))
        return None if data is None else list(unpack(data))

    def request_document(self, job_id: str) -> dict[str, Any]:
        return self._part(job_id, "request")

    def request(self, job_id: str) -> Request:
        return load_request(self.request_document(job_id))

    def remarks(self, job_id: str) -> dict[str, list[str]]:
        """The `notes` and `warnings` that the job was submitted with."""
        return self._part(job_id, "remarks")

    def result(self, job_id: str) -> dict[str, Any] | None:
        return self._part(job_id, "result") if self.get(job_id).has_plan else None

    def detail(self, job_id: str) -> dict[str, Any]:
        """What a study has kept beside its result."""
        return self._part(job_id, "detail")

    def _part(self, job_id: str, name: str) -> dict[str, Any]:
        self.store.check_format()
        if (data := self.redis.get(_job_key(job_id, name))) is None:
            raise UnknownJob(job_id)
        document: dict[str, Any] = unpack(data)
        return document


def _job_key(job_id: str, *part: str) -> str:
    if not _ID.fullmatch(job_id):
        raise UnknownJob(job_id)
    return key("job", job_id, *part)


def _digest(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
