"""One attempt at one task of a study."""

import logging
from functools import partial
from typing import Any

from gateplan_service.store import Jobs
from gateplan_service.store.jobs.tasks import Task
from gateplan_service.worker.execution import Execution, ending_the_process_after, insist
from gateplan_service.worker.failures import failure_of
from gateplan_service.worker.shutdown import Shutdown
from gateplan_service.worker.studies import STUDIES

log = logging.getLogger(__name__)

_BEAT_SECONDS = 0.2
_OVERRUN_SECONDS = 120


class TaskExecution(Execution):
    def __init__(self, task: Task, shutdown: Shutdown) -> None:
        super().__init__(shutdown, _BEAT_SECONDS, {"job": task.job_id, "task": task.name})
        self.task = task

    @classmethod
    def claim(cls, jobs: Jobs, shutdown: Shutdown, token: str, *, of_job: str = "") -> "TaskExecution | None":
        task = Task.claim(jobs, token, of_job)
        return cls(task, shutdown) if task else None

    def carry_out(self) -> None:
        log.info("Task started", extra=self.about)
        outcome = self._outcome()
        # An answer that was cut short must not be taken for the task's.
        conclude = self.task.hand_back if self.stop.is_set() else partial(self.task.finish, outcome)
        insist(conclude, self.shutdown)
        log.info("Task ended", extra=self.about)

    def renew(self) -> bool:
        return self.task.renew()

    def hand_back(self) -> None:
        self.task.hand_back()

    def _outcome(self) -> dict[str, Any]:
        task = self.task
        try:
            run_task = STUDIES[task.kind].run_task
            assert run_task
            with ending_the_process_after(2 * task.time_limit + _OVERRUN_SECONDS):
                return {"answer": run_task(task.document, self.stop.is_set, task.jobs.settings.solver_threads)}
        except Exception as error:
            code, message = failure_of(error, self.about)
            return {"error": {"code": code, "message": message}}
