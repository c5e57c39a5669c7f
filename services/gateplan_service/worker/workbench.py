"""Runs a study within an attempt at its job. It hands out the study's tasks, and works on them too."""

import threading
import uuid
from collections.abc import Iterable
from functools import partial
from typing import Any

from gateplan_service.store.jobs.attempts import Attempt
from gateplan_service.store.jobs.tasks import post_task, task_outcomes
from gateplan_service.worker.execution import end_the_process_after, ending_the_process_after, insist
from gateplan_service.worker.failures import TaskFailed
from gateplan_service.worker.shutdown import Shutdown
from gateplan_service.worker.studies import STUDIES
from gateplan_service.worker.study import Document, Outcome
from gateplan_service.worker.tasks import TaskExecution

_SILENT_SECONDS = 600
_POLL_SECONDS = 0.02


class _Stopped(Exception):
    pass


class StudyRun:
    """A study's `Workbench`."""

    def __init__(self, attempt: Attempt, shutdown: Shutdown, stop: threading.Event) -> None:
        self._attempt, self._shutdown, self._stop = attempt, shutdown, stop
        self._patience = 2 * attempt.job.to_dict()["summary"]["time_limit_seconds"] + _SILENT_SECONDS
        self.threads = attempt.jobs.settings.solver_threads
        self.progress: dict[str, Any] | None = None

    def outcome(self) -> Outcome | None:
        """None if it was stopped."""
        jobs, job = self._attempt.jobs, self._attempt.job
        try:
            with ending_the_process_after(self._patience):
                outcome = STUDIES[job.kind].run(insist(partial(jobs.request_document, job.id), self._shutdown), self)
        except Exception:
            if self.should_stop():
                return None
            raise
        return None if self.should_stop() else outcome

    def report(self, stage: str, done: int, total: int) -> None:
        self.progress = {"stage": stage, "done": done, "total": total}
        end_the_process_after(self._patience)

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def run_tasks(self, tasks: Iterable[Document]) -> list[Document]:
        names = [insist(partial(post_task, self._attempt, task), self._shutdown) for task in tasks]
        answers: dict[str, Document] = {}
        while waiting := [name for name in names if name not in answers]:
            if self.should_stop():
                raise _Stopped
            ended = insist(partial(task_outcomes, self._attempt, waiting), self._shutdown)
            for name, outcome in ended.items():
                if "error" in outcome:
                    raise TaskFailed(outcome["error"]["code"], outcome["error"]["message"])
                answers[name] = outcome["answer"]
            if not ended:
                self._help_or_wait()
        return [answers[name] for name in names]

    def _help_or_wait(self) -> None:
        jobs, job = self._attempt.jobs, self._attempt.job
        claim = partial(TaskExecution.claim, jobs, self._shutdown, uuid.uuid4().hex, of_job=job.id)
        if execution := insist(claim, self._shutdown):
            execution.run()
        else:
            self._stop.wait(_POLL_SECONDS)
        end_the_process_after(self._patience)
