"""The pieces of a study that any worker may take. An answer is kept, so a study that starts again skips them."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gateplan_service.store.broker import Queue
from gateplan_service.store.connection import key, pack, unpack
from gateplan_service.store.jobs.attempts import Attempt
from gateplan_service.store.jobs.repository import Jobs

Document = dict[str, Any]

_WORKER_LOST = {"error": {"code": "worker_lost", "message": "The worker died or stalled in each attempt at one task."}}


def post_task(attempt: Attempt, task: Document) -> str:
    """Gives its name, which the same task has in every attempt at the study."""
    data = pack(task)
    name = hashlib.sha256(data).hexdigest()[:32]
    attempt.jobs.store.step("post_task", attempt.job.id, attempt.token, name, data)
    attempt.jobs.broker.wake_workers(Queue.JOBS)
    return name


def task_outcomes(attempt: Attempt, names: Sequence[str]) -> dict[str, Document]:
    """Of the tasks that have ended, by name. Each has an `answer` or an `error`."""
    stored = attempt.jobs.redis.hmget(key("job", attempt.job.id, "outcomes"), names)
    ended = ((name, data) for name, data in zip(names, stored, strict=True) if data is not None)
    return {name: unpack(data) if data else _WORKER_LOST for name, data in ended}


@dataclass(frozen=True)
class Task:
    """A worker's hold on one. Each method can safely be repeated."""

    jobs: Jobs
    token: str
    job_id: str
    name: str
    kind: str
    """That of its study."""
    time_limit: float
    document: Document

    @classmethod
    def claim(cls, jobs: Jobs, token: str, of_job: str = "") -> "Task | None":
        """Take one of the oldest study that has any, or of the one that is named."""
        reply = jobs.store.step("claim_task", token, jobs.settings.lease_seconds, of_job)
        if not reply:
            return None
        job_id, name, kind, time_limit, data = reply
        return cls(jobs, token, job_id.decode(), name.decode(), kind.decode(), float(time_limit), unpack(data))

    def renew(self) -> bool:
        """Extend the lease. Gives whether its study still wants it."""
        return bool(self._step("renew_task"))

    def finish(self, outcome: Document) -> None:
        self._step("finish_task", pack(outcome))

    def hand_back(self) -> None:
        self._step("hand_back_task")

    def _step(self, step: str, *arguments: bytes) -> Any:
        return self.jobs.store.step(step, self.job_id, self.name, self.token, *arguments)
