"""The routes that every kind of study has. A study is a long job that gives a report, such as a season."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from flask import Response, g, jsonify, url_for
from flask_smorest import Blueprint
from marshmallow import Schema
from marshmallow.fields import Integer, List, Nested, String

from gateplan_service.api.access import admit_airport, caller
from gateplan_service.api.bodies import read_query
from gateplan_service.api.context import context
from gateplan_service.api.downloads import kept_file
from gateplan_service.api.plans.routes import CANCEL_SECONDS, SUBMITS, await_job, submission_terms
from gateplan_service.api.problems import Refusal
from gateplan_service.api.schemas import (
    LONGEST_WAIT,
    JobSchema,
    ListedJobSchema,
    PageQuerySchema,
    WaitQuerySchema,
)
from gateplan_service.api.spec import BODY_ERRORS, JSON, operation
from gateplan_service.store import Submission


class StudyProgressSchema(Schema):
    stage = String(required=True, metadata={"description": "What is being done, in words for people."})
    done = Integer(required=True)
    total = Integer(required=True)


class ListedStudySchema(ListedJobSchema):
    progress = Nested(StudyProgressSchema, required=True, allow_none=True)


class StudyPageSchema(Schema):
    jobs = List(Nested(ListedStudySchema), required=True)
    next = String(required=True, allow_none=True, metadata={"description": "The address of the next page."})


class Download(NamedTuple):
    media_type: str
    write: Callable[[str], bytes]
    """Gets the id of a job that has succeeded."""


def study_routes(
    kind: str,
    about: str,
    body: Mapping[str, Any],
    read: Callable[[], Submission],
    result: type[Schema],
    downloads: Mapping[str, Download],
    errors: tuple[int, ...] = (),
) -> Blueprint:
    """The routes under /v1/KINDs. `read` takes the submission from the request, whose `body` is as for `operation`.

    `downloads` are by the name of the file. `errors` are the statuses that `read` adds to the usual ones.
    """
    blueprint = Blueprint(f"{kind}s", __name__, url_prefix="/v1", description=about)
    fields: dict[str, Any] = {
        "progress": Nested(StudyProgressSchema, required=True, allow_none=True),
        "result": Nested(result, required=True, allow_none=True),
    }
    job = {JSON: JobSchema.from_dict(fields, name=f"{kind.title()}JobSchema")}
    name = {"in": "path", "name": "name", "required": True, "schema": {"type": "string", "enum": list(downloads)}}
    files = {download.media_type: None for download in downloads.values()}

    def route(method: str, rule: str, view: Callable[..., Response], *answers: Any, **more: Any) -> None:
        view.__name__ += f"_{kind}" if rule or method == "POST" else f"_{kind}s"
        operation(blueprint, f"{method} /{kind}s{rule}", *answers, **more)(view)

    def submit() -> Response:
        """Read the input, and queue the job"""
        terms, submission = submission_terms(), read()
        admit_airport(submission.airport)
        queued = context().jobs.submit_study(kind, submission, **terms)
        g.job = queued.id
        remarks = {"notes": list(submission.notes), "warnings": list(submission.warnings), "result": None}
        response = await_job(queued.id, 0) if queued.has_plan else jsonify(queued.to_dict() | remarks)
        response.status_code, response.location = 202, url_for(f".get_{kind}", id=queued.id)
        return response

    def page() -> Response:
        """List these jobs, newest first, without their results"""
        query = read_query(PageQuerySchema())
        jobs, query["cursor"] = context().jobs.page(**query, among=caller().airports, kind=kind)
        following = None if query["cursor"] is None else url_for(f".page_{kind}s", **query)
        return jsonify(jobs=[one.to_dict() for one in jobs], next=following)

    def get(id: str) -> Response:
        """Get a job, with its progress or its result"""
        seconds = min(read_query(WaitQuerySchema())["wait"], LONGEST_WAIT)
        context().jobs.get(id, kind)
        return await_job(id, seconds)

    def cancel(id: str) -> Response:
        """Stop a job. It then has no result, unless it had ended already"""
        context().jobs.get(id, kind)
        context().jobs.cancel(id)
        return await_job(id, CANCEL_SECONDS)

    def delete(id: str) -> Response:
        """Delete a job with its input and its result"""
        context().jobs.get(id, kind)
        context().jobs.delete(id)
        return Response(status=204)

    def download(id: str, name: str) -> Response:
        """Download one of a job's files"""
        if name not in downloads:
            raise Refusal(404, f"There is no such file. The files are {', '.join(downloads)}.")
        found = context().jobs.get(id, kind)
        if not found.has_plan:
            raise Refusal(
                409, f"The job has no result{'' if found.is_final else ' yet'}: its status is {found.status}."
            )
        data = kept_file((id, name), lambda: downloads[name].write(id))
        response = Response(data, mimetype=downloads[name].media_type)
        response.headers.set("Content-Disposition", "attachment", filename=f"{kind}-{id[:8]}-{name}")
        return response

    route("POST", "", submit, (202, job), (*BODY_ERRORS, *errors, 503), role="planner", body=body, **SUBMITS)
    route("GET", "", page, (200, {JSON: StudyPageSchema}), (503,), role="viewer", query=PageQuerySchema)
    route("GET", "/<id>", get, (200, job), (404, 503), role="viewer", query=WaitQuerySchema)
    route("POST", "/<id>/cancel", cancel, (200, job), (404, 503), role="planner")
    route("DELETE", "/<id>", delete, (204, {}), (404, 503), role="admin")
    route("GET", "/<id>/<name>", download, (200, files), (404, 409, 503), role="viewer", parameters=[name])
    return blueprint
