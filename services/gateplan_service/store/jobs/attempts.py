"""A worker's hold on a job. It is a lease: once that has lapsed and the job is taken back, no write gets through."""

import json
from dataclasses import dataclass
from typing import Any

from gateplan_service.store.connection import pack
from gateplan_service.store.jobs.record import Job, figures_of
from gateplan_service.store.jobs.repository import Jobs

LOST = "lost"
CANCEL = "cancel"
_LONGEST_LABEL = 64


@dataclass(frozen=True)
class Attempt:
    """Each method can safely be repeated, and gives LOST if the job is no longer this attempt's."""

    jobs: Jobs
    job: Job
    token: str

    @classmethod
    def claim(cls, jobs: Jobs, token: str, *, only_urgent: bool = False) -> "Attempt | None":
        """Take the oldest urgent job, or else the oldest queued one. `token` is new for each attempt."""
        reply = jobs.store.step("claim_job", token, jobs.settings.lease_seconds, int(only_urgent))
        return cls(jobs, Job.from_reply(reply), token) if reply else None

    def renew(self, progress: dict[str, Any] | None = None) -> str:
        """Extend the lease. Gives CANCEL if the client wants the job stopped."""
        return self._step("renew_job", json.dumps(progress) if progress else "")

    def keep_best(self, assignments: list[dict[str, Any]]) -> str:
        """Store a plan for the next attempt to start from."""
        return self._step("keep_best", pack(assignments))

    def finish(self, result: dict[str, Any]) -> str:
        """Store the plan. Gives the job's final status."""
        status = "cancelled" if result["solver"]["stopped_by"] == "cancelled" else "succeeded"
        figures = figures_of(result)
        progress = result["convergence"][-1] if result["convergence"] else None
        airport = (self.job.airport or "").strip()[:_LONGEST_LABEL] or "unknown"
        stored = pack(result), json.dumps(figures), json.dumps(progress)
        counted = figures["run_seconds"], airport, self.jobs.settings.max_airport_labels
        stage = result["solver"].get("found_by") or ""
        return self._step("finish_job", status, *stored, *counted, stage)

    def finish_study(self, result: dict[str, Any], detail: dict[str, Any] | None) -> str:
        return self._step("finish_study", pack(result), pack(detail or {}), json.dumps(figures_of(result)))

    def fail(self, code: str, message: str) -> str:
        return self._step("fail_job", json.dumps({"code": code, "message": message}))

    def hand_back(self) -> str:
        """Leave the job to another worker, without counting this attempt."""
        return self._step("hand_back_job")

    def _step(self, name: str, *arguments: str | bytes | float) -> str:
        answer: bytes = self.jobs.store.step(name, self.job.id, self.token, *arguments)
        return answer.decode()
