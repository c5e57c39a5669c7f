"""What-ifs on a job's plan: a single day is drafted as an airport's plan is."""

from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow.fields import Nested

import gateplan
from gateplan import InvalidInput, Request
from gateplan.live import SetupChangesSchema, of_changes, with_setup_changes
from gateplan.validation import ChangesSchema, load_fields
from gateplan_service.api.access import admit_job
from gateplan_service.api.bodies import read_fields, read_json
from gateplan_service.api.context import context
from gateplan_service.api.plans.routes import accept_job, planned_job
from gateplan_service.api.problems import Refusal
from gateplan_service.api.schemas import JobSchema, ListedJobSchema, NoteSchema
from gateplan_service.api.spec import BODY_ERRORS, JSON, operation
from gateplan_service.store.airports.record import WHAT_IF

blueprint = Blueprint("drafts", __name__, url_prefix="/v1", description="What-ifs on a job's plan")

# Somebody waits for it, and most of the plan stays.
_LONGEST_SECONDS = 1


class JobWhatIfSchema(ChangesSchema):
    setup = Nested(SetupChangesSchema, allow_none=True)


@operation(
    blueprint, "POST /plans/<id>/what-ifs", (202, {JSON: JobSchema}), (*BODY_ERRORS, 404, 409, 503),
    role="planner", body={JSON: JobWhatIfSchema},
)  # fmt: skip
def try_changes(id: str) -> Response:
    """Queue a short re-plan of this job's plan, which no list shows until it is published"""
    sent = read_json()
    if problems := load_fields(JobWhatIfSchema(), sent)[1]:
        raise InvalidInput(problems)
    job, earlier, result = planned_job(id)
    changed = _changed(earlier, result["assignments"], sent)
    return accept_job(
        changed,
        origin=WHAT_IF,
        parent=id,
        label=job.to_dict()["summary"]["label"],
        changes=of_changes(sent, ZoneInfo(earlier.timezone)),
        is_urgent=True,
        **context().jobs.remarks(id),
    )


def _changed(earlier: Request, assignments: object, sent: dict[str, Any]) -> Request:
    """The set-up comes first, since a turn may be pinned to a stand that it adds."""
    changes = {name: value for name, value in sent.items() if name != "setup"}
    if sent.get("setup"):
        earlier = with_setup_changes(earlier, sent["setup"])
    changed = gateplan.replan(earlier, assignments, changes)
    seconds = min(changed.solver.time_limit_seconds, _LONGEST_SECONDS)
    return replace(changed, solver=replace(changed.solver, time_limit_seconds=seconds))


@operation(
    blueprint, "POST /plans/<id>/what-ifs/<what_if>/publish", (200, {JSON: ListedJobSchema}),
    (*BODY_ERRORS, 404, 409, 503), role="planner", body={JSON: NoteSchema}, requestBody={"required": False},
)  # fmt: skip
def keep_what_if(id: str, what_if: str) -> Response:
    """Make a what-if a listed re-plan of this job, just as it is"""
    note, jobs = read_fields(NoteSchema()).get("note"), context().jobs
    admit_job(what_if)
    job = jobs.get(what_if)
    if job.to_dict()["parent"] != id:
        raise Refusal(404, "That job is not a what-if of this one.")
    if not job.has_plan:
        raise Refusal(409, f"The what-if has no plan: its status is {job.status}.")
    return jsonify(jobs.list_as_replan(job, note).to_dict())
