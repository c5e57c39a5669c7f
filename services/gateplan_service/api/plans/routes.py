"""/v1/plans: submitting jobs, and following them."""

from collections.abc import Mapping
from typing import Any
from zoneinfo import ZoneInfo

from flask import Response, g, jsonify, request, url_for
from flask_smorest import Blueprint

import gateplan
from gateplan import InvalidInput, Problem, Request
from gateplan.formats import FILE_FORMATS
from gateplan.live import of_changes
from gateplan.schemas import ComparisonSchema, ExplanationSchema
from gateplan.validation import ChangesSchema, RequestSchema
from gateplan_service.api import webhooks
from gateplan_service.api.access import admit_airport, admit_job, caller
from gateplan_service.api.bodies import has_body, read_json, read_query
from gateplan_service.api.context import context
from gateplan_service.api.downloads import written
from gateplan_service.api.plans.stopping import stored_best
from gateplan_service.api.problems import Refusal
from gateplan_service.api.schemas import (
    LONGEST_WAIT,
    CompareQuerySchema,
    ExplainQuerySchema,
    JobSchema,
    PageQuerySchema,
    PageSchema,
    SubmitQuerySchema,
    WaitQuerySchema,
)
from gateplan_service.api.spec import BODY_ERRORS, FORM, JSON, operation
from gateplan_service.api.uploads import UploadSchema, read_upload
from gateplan_service.keys import ANONYMOUS, PLAIN_KEY
from gateplan_service.store import Job
from gateplan_service.store.jobs.record import PLAN

blueprint = Blueprint("plans", __name__, url_prefix="/v1", description="Jobs that make plans")

_JOB = {JSON: JobSchema}
_LONGEST_KEY = 255
CANCEL_SECONDS = 2
IDEMPOTENCY_KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "The same key with the same request gives the same job, and with another request 422.",
    "schema": {"type": "string", "minLength": 1, "maxLength": _LONGEST_KEY},
}
FORMAT = {"in": "path", "name": "format", "required": True, "schema": {"type": "string", "enum": list(FILE_FORMATS)}}
SUBMITS: dict[str, Any] = {"query": SubmitQuerySchema, "parameters": [IDEMPOTENCY_KEY]}


@operation(
    blueprint, "POST /plans", (202, _JOB), (*BODY_ERRORS, 503),
    role="planner", body={JSON: RequestSchema, FORM: UploadSchema}, **SUBMITS,
)  # fmt: skip
def submit_plan() -> Response:
    """Validate a request, or read uploaded files, and queue the job"""
    terms = submission_terms()
    if request.mimetype != FORM:
        return accept_job(Request.from_dict(read_json(f"{JSON} or {FORM}")), **terms)
    reading, name = read_upload()
    return accept_job(
        reading.request, origin="upload", label=name, notes=reading.notes, warnings=reading.warnings, **terms
    )


@operation(blueprint, "GET /plans", (200, {JSON: PageSchema}), (503,), role="viewer", query=PageQuerySchema)
def list_plans() -> Response:
    """List jobs, newest first, without their results"""
    query = read_query(PageQuerySchema())
    jobs, query["cursor"] = context().jobs.page(**query, among=caller().airports)
    following = None if query["cursor"] is None else url_for(".list_plans", **query)
    return jsonify(jobs=[job.to_dict() for job in jobs], next=following)


@operation(blueprint, "GET /plans/<id>", (200, _JOB), (404, 503), role="viewer", query=WaitQuerySchema)
def get_plan(id: str) -> Response:
    """Get a job, with its progress or its result"""
    seconds = min(read_query(WaitQuerySchema())["wait"], LONGEST_WAIT)
    context().jobs.get(id, PLAN)
    return await_job(id, seconds)


@operation(blueprint, "DELETE /plans/<id>", (204, {}), (404, 503), role="admin")
def delete_plan(id: str) -> Response:
    """Delete a job with its request and its plan

    A job that has not ended is stopped. To stop it and keep its plan, cancel it instead.
    """
    context().jobs.delete(id)
    return Response(status=204)


@operation(blueprint, "POST /plans/<id>/cancel", (200, _JOB), (404, 503), role="planner")
def cancel_plan(id: str) -> Response:
    """Stop a job and keep its best plan so far

    A job that has ended stays as it is. If the worker needs more than a moment, the answer shows the job as running.
    """
    jobs = context().jobs
    jobs.cancel(id, stored_best(jobs, jobs.get(id, PLAN)))
    return await_job(id, CANCEL_SECONDS)


@operation(
    blueprint, "POST /plans/<id>/replan", (202, _JOB), (*BODY_ERRORS, 404, 409, 503),
    role="planner", body={JSON: ChangesSchema}, requestBody={"required": False}, **SUBMITS,
)  # fmt: skip
def replan(id: str) -> Response:
    """Queue a job that starts from this job's plan, after some changes

    Turns and gates are merged by id: only the given fields change, null clears one, and a new id is added.
    """
    terms = submission_terms()
    changes = read_json() if has_body() else {}
    job, earlier, result = planned_job(id)
    changed = gateplan.replan(earlier, result["assignments"], changes)
    label, remarks = job.to_dict()["summary"]["label"], context().jobs.remarks(id)  # What was left out still is.
    told = of_changes(changes or {}, ZoneInfo(earlier.timezone))
    return accept_job(changed, origin="replan", parent=id, label=label, changes=told, **remarks, **terms)


@operation(blueprint, "GET /plans/<id>/request", (200, {JSON: RequestSchema}), (404, 503), role="viewer")
def get_request(id: str) -> Response:
    """Get the request of a job, as it was understood"""
    context().jobs.get(id, PLAN)
    return jsonify(context().jobs.request_document(id))


@operation(
    blueprint, "GET /plans/<id>/plan.<format>", (200, {output.media_type: None for output in FILE_FORMATS.values()}),
    (404, 409, 503), role="viewer", parameters=[FORMAT],
)  # fmt: skip
def download_plan(id: str, format: str) -> Response:
    """Download a job's plan: as the result, a table, a chart, AIDX (xml), or its tows by time (tows.csv)"""
    if format not in FILE_FORMATS:
        raise Refusal(404, f"There is no such format. The formats are {', '.join(FILE_FORMATS)}.")
    job, output = context().jobs.get(id, PLAN), FILE_FORMATS[format]
    response = Response(written(job.id, format, lambda: planned_job(id)[1:]), mimetype=output.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=f"plan-{job.id[:8]}{output.suffix}")
    return response


@operation(
    blueprint, "GET /plans/<id>/explanation", (200, {JSON: ExplanationSchema}), (404, 409, 503),
    role="viewer", query=ExplainQuerySchema,
)  # fmt: skip
def explain_plan(id: str) -> Response:
    """Say why a turn is at its gate in this job's plan, and what speaks against each other gate"""
    query = read_query(ExplainQuerySchema())
    parts = query["parts"].split(",") if query.get("parts") else ()
    _, planned, result = planned_job(id)
    return jsonify(gateplan.explain(planned, result["assignments"], query["turn"], parts).to_dict())


@operation(
    blueprint, "GET /plans/<id>/comparison", (200, {JSON: ComparisonSchema}), (404, 409, 503),
    role="viewer", query=CompareQuerySchema,
)  # fmt: skip
def compare_plans(id: str) -> Response:
    """Set this job's plan, A, beside another job's, B"""
    other = read_query(CompareQuerySchema())["to"]
    admit_job(other)
    return jsonify(gateplan.compare(planned_job(id)[2], planned_job(other)[2]).to_dict())


def submission_terms() -> dict[str, Any]:
    """What a submission says beside its body."""
    webhook = read_query(SubmitQuerySchema()).get("webhook")
    if webhook is not None and (objection := webhooks.objection(webhook, context().settings)):
        raise InvalidInput([Problem(("webhook",), objection)])
    return {"webhook": webhook, "idempotency_key": idempotency_key()}


def idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key is not None and not 0 < len(key) <= _LONGEST_KEY:
        raise InvalidInput([Problem((), f"Must be 1 to {_LONGEST_KEY} characters long.", place="Idempotency-Key")])
    if key and caller() not in (PLAIN_KEY, ANONYMOUS):
        key = f"{caller().name}\n{key}"  # Each name has keys of its own: no header holds a line break.
    return key


def accept_job(planned: Request, more: Mapping[str, Any] | None = None, /, **about: Any) -> Response:
    """`more` is added to the answer."""
    admit_airport(planned.airport)
    job = context().jobs.submit(planned, **about)
    g.job = job.id
    # The job is stored, so the answer must not depend on Redis again, unless this repeats an earlier submission.
    remarks = {name: list(about.get(name, ())) for name in ("notes", "warnings")}
    shown = _document(job) if job.has_plan else job.to_dict() | remarks | {"result": None}
    response = jsonify({**shown, **(more or {})})
    response.status_code, response.location = 202, url_for("plans.get_plan", id=job.id)
    return response


def await_job(job_id: str, seconds: float) -> Response:
    """Only so many threads may wait. Past that the answer comes at once, and asks for a pause."""
    shared = context()
    if not seconds or not shared.waiters.acquire(blocking=False):
        response = _show(job := shared.jobs.get(job_id))
        if seconds and not job.is_final:
            response.headers["Retry-After"] = "1"
        return response
    try:
        return _show(shared.jobs.wait(job_id, seconds, shared.stopping.is_set))
    finally:
        shared.waiters.release()


def _show(job: Job) -> Response:
    return jsonify(_document(job))


def _document(job: Job) -> dict[str, Any]:
    jobs = context().jobs
    return job.to_dict() | jobs.remarks(job.id) | {"result": jobs.result(job.id) if job.has_plan else None}


def planned_job(job_id: str) -> tuple[Job, Request, dict[str, Any]]:
    jobs = context().jobs
    job = jobs.get(job_id, PLAN)
    if (result := jobs.result(job_id)) is None:
        raise Refusal(409, f"The job has no plan{'' if job.is_final else ' yet'}: its status is {job.status}.")
    return job, jobs.request(job_id), result
