"""/v1/suggestions: what would help the turns of a plan that have no stand."""

import json
from typing import Any

from marshmallow import ValidationError, validates_schema

from gateplan import InvalidInput, Request
from gateplan.model import MAX_TURNS
from gateplan.schemas import AdviceSchema
from gateplan.scoring import placed_plan
from gateplan.suggestions import without_stand
from gateplan.validation import Items, Name, StrictSchema, load_fields, load_request
from gateplan_service.api.access import admit_airport, admit_job
from gateplan_service.api.bodies import read_json
from gateplan_service.api.context import context
from gateplan_service.api.plans.routes import planned_job
from gateplan_service.api.problems import Refusal
from gateplan_service.api.spec import JSON
from gateplan_service.api.studies import Download, study_routes
from gateplan_service.store import Submission


class QuestionSchema(StrictSchema):
    airport = Name(metadata={"description": "The code of an airport, for its published plan."})
    plan = Name(metadata={"description": "Or the id of a job that has a plan."})
    turns = Items(Name(), 1, MAX_TURNS)

    @validates_schema
    def _name_one_plan(self, question: dict[str, Any], **kwargs: Any) -> None:
        if ("airport" in question) == ("plan" in question):
            raise ValidationError("Name either an airport or a plan.")


def _submission() -> Submission:
    question, problems = load_fields(QuestionSchema(), read_json())
    if problems:
        raise InvalidInput(problems)
    request, result = _published(question["airport"]) if "airport" in question else _of_job(question["plan"])
    turns = [turn.id for turn in without_stand(placed_plan(request, result["assignments"])[0], question.get("turns"))]
    document = {"request": request.to_dict(), "assignments": result["assignments"], "turns": turns}
    submission = Submission.of(request, document)
    return submission._replace(airport=question.get("airport", submission.airport))


def _published(code: str) -> tuple[Request, dict[str, Any]]:
    admit_airport(code)
    if (plan := context().airports.plan(code))["result"] is None:
        raise Refusal(409, "The airport has no turns, and so no plan.")
    return load_request(plan["request"]), plan["result"]


def _of_job(job_id: str) -> tuple[Request, dict[str, Any]]:
    admit_job(job_id)
    return planned_job(job_id)[1:]


blueprint = study_routes(
    "suggestion",
    "What would help the turns that have no stand",
    {JSON: QuestionSchema},
    _submission,
    AdviceSchema,
    {"suggestions.json": Download(JSON, lambda job_id: json.dumps(context().jobs.result(job_id)).encode())},
    errors=(404, 409),
)
