"""A job that stands alone: what it reads is a whole request, which is queued as an ordinary job."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from gateplan.formats import Reading
from gateplan.validation import load_request
from gateplan_service.nightly.database.plan_rows import plan_rows
from gateplan_service.nightly.database.write_back import write_plan
from gateplan_service.nightly.errors import RunFailed, Unavailable
from gateplan_service.nightly.job import NightlyJob
from gateplan_service.nightly.planner import Document, NightlyPlan
from gateplan_service.nightly.planning import prepare
from gateplan_service.nightly.refitting import Refit
from gateplan_service.store import Jobs, QueueFull, UnknownJob
from gateplan_service.store.nightly.state import Lease, store_time


class QueuePlanner:
    """A plan's id is that of its job in the queue."""

    def __init__(self, job: NightlyJob, jobs: Jobs, lease: Lease) -> None:
        self.job, self.jobs, self.lease = job, jobs, lease

    def read(self, now: datetime, delays: Refit) -> tuple[Document, Reading]:
        last = self.lease.state.document("plan") or {}
        reading = prepare(self.job, now, last.get("assignments", ()), delays)
        remarks = {"parent": last.get("id"), "notes": reading.notes, "warnings": reading.warnings}
        request = reading.request.to_dict()
        if last.get("population"):
            request["solver"]["population"] = last["population"]
        return {"request": request, "remarks": remarks}, reading

    def can_send(self, record: Document) -> bool:
        return "request" in record

    def send(self, record: Document) -> str:
        request = load_request(record["request"])
        origin, key = f"nightly:{self.job.name}", f"nightly:{record['key']}"
        try:
            return self.jobs.submit(request, origin=origin, idempotency_key=key, **record["remarks"]).id
        except QueueFull as error:
            raise Unavailable(str(error)) from None

    def poll(self, plan_id: str, give_up: Callable[[], bool]) -> NightlyPlan | None:
        try:
            queued = self.jobs.wait(plan_id, 1, give_up)
            if not queued.is_final:
                return None
            result = self.jobs.result(plan_id) if queued.status == "succeeded" else None
            if result is None:
                cause = (queued.error or {}).get("message", "")
                raise RunFailed(f"Job {plan_id} ended as {queued.status}. {cause}".strip())
            return NightlyPlan(self.jobs.request(plan_id), result)
        except UnknownJob:
            raise RunFailed(f"Job {plan_id} was deleted.") from None

    def withdraw(self, plan_id: str) -> None:
        with suppress(UnknownJob):
            self.jobs.cancel(plan_id)

    def write_back(self, plan_id: str, plan: NightlyPlan) -> None:
        if self.job.write_back:
            stamp = {"job": self.job.name, "plan_id": plan_id, "planned_at": store_time(self.jobs.redis)}
            write_plan(self.job.write_back, stamp, plan_rows(plan.request, plan.result), self.lease.confirm)
