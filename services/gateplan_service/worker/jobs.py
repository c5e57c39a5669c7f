"""One attempt at one job."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import gateplan
from gateplan.model import Assignment
from gateplan_service.store import Jobs, StoreError
from gateplan_service.store.jobs.attempts import CANCEL, LOST, Attempt
from gateplan_service.store.jobs.record import PLAN
from gateplan_service.worker.execution import Abandoned, Execution, ending_the_process_after, insist
from gateplan_service.worker.failures import failure_of
from gateplan_service.worker.shutdown import Shutdown
from gateplan_service.worker.workbench import StudyRun

log = logging.getLogger(__name__)

# Short against any lease, since it is also how soon progress shows and a cancel is noticed.
_BEAT_SECONDS = 0.2
_OVERRUN_SECONDS = 120


class JobExecution(Execution):
    def __init__(self, attempt: Attempt, shutdown: Shutdown) -> None:
        super().__init__(shutdown, _BEAT_SECONDS, {"job": attempt.job.id, "attempt": attempt.job.attempts})
        self.attempt = attempt
        self.study = None if attempt.job.kind == PLAN else StudyRun(attempt, shutdown, self.stop)
        self.progress: gateplan.Progress | None = None
        self.best: Sequence[Assignment] = ()
        self.kept: Sequence[Assignment] = ()

    @classmethod
    def claim(cls, jobs: Jobs, shutdown: Shutdown, token: str, *, only_urgent: bool = False) -> "JobExecution | None":
        attempt = Attempt.claim(jobs, token, only_urgent=only_urgent)
        return cls(attempt, shutdown) if attempt else None

    def carry_out(self) -> None:
        log.info("Job started", extra=self.about)
        conclude = self._outcome()
        if self.is_handed_back:
            return
        status = insist(conclude, self.shutdown)
        if status != LOST:
            log.info("Job ended", extra=self.about | {"status": status})
        elif not self.is_handed_back:
            log.warning("Job was taken back, so this attempt's plan is dropped", extra=self.about)

    def renew(self) -> bool:
        progress = self.progress.to_dict() if self.progress else None
        if self.attempt.renew(self.study.progress if self.study else progress) in (CANCEL, LOST):
            return False
        self._keep_best()
        return True

    def hand_back(self) -> None:
        with suppress(StoreError):
            self._keep_best()
        if self.attempt.hand_back() != LOST:
            log.info("Job handed back", extra=self.about)

    def _outcome(self) -> Callable[[], str]:
        """Gives the step that ends the job."""
        try:
            if self.study:
                return self._study_outcome(self.study)
            return partial(self.attempt.finish, self._solve())
        except Abandoned:
            raise
        except Exception as error:
            return partial(self.attempt.fail, *failure_of(error, self.about))

    def _study_outcome(self, study: StudyRun) -> Callable[[], str]:
        """One that was stopped has nothing to store. Handing it back ends it, if that is what the client wants."""
        outcome = study.outcome()
        return partial(self.attempt.finish_study, *outcome) if outcome else self.attempt.hand_back

    def _solve(self) -> dict[str, Any]:
        jobs, job_id = self.attempt.jobs, self.attempt.job.id
        request = insist(partial(jobs.request, job_id), self.shutdown)
        remarks = insist(partial(jobs.remarks, job_id), self.shutdown)
        start = insist(partial(jobs.best_so_far, job_id), self.shutdown)
        with ending_the_process_after(2 * request.solver.time_limit_seconds + _OVERRUN_SECONDS):
            result = gateplan.solve(
                request,
                on_progress=partial(setattr, self, "progress"),
                start=start,
                on_plan=partial(setattr, self, "best"),
                should_stop=self.stop.is_set,
                threads=jobs.settings.solver_threads,
            )
        return result.with_warnings(remarks["warnings"]).to_dict()

    def _keep_best(self) -> None:
        best = self.best
        if best is not self.kept:
            self.attempt.keep_best([assignment.to_dict() for assignment in best])
            self.kept = best
