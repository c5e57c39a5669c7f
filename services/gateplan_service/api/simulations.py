"""/v1/simulations: a past day, told to the planner five minutes at a time."""

from flask import request
from flask_smorest.fields import Upload
from marshmallow.fields import Float, Nested
from marshmallow.validate import Range

from gateplan import Request
from gateplan.formats.reading import options_of
from gateplan.live import LONGEST_REPLAN_SECONDS
from gateplan.schemas import SimulationSchema
from gateplan.simulation import REPLAN_SECONDS, checked_history
from gateplan.simulation.report import render_report
from gateplan.validation import RequestSchema
from gateplan_service.api.bodies import read_json
from gateplan_service.api.context import context
from gateplan_service.api.spec import FORM, JSON
from gateplan_service.api.studies import Download, study_routes
from gateplan_service.api.uploads import UploadSchema, read_form, reading_of
from gateplan_service.simulations import Planner, name_of, rival_of
from gateplan_service.store import Submission


class SimulationUploadSchema(UploadSchema):
    class Meta(UploadSchema.Meta):
        exclude = ("previous", "now")

    against = Upload(
        metadata={"description": "Also simulate with this file of rules, or with the preset of this name."}
    )
    replan_seconds = Float(
        validate=Range(0, LONGEST_REPLAN_SECONDS, min_inclusive=False),
        metadata={"description": "The time limit of each step. time_limit is that of the first plan."},
    )


class SimulationsSchema(SimulationSchema):  # type: ignore[misc, valid-type]
    against = Nested(SimulationSchema, metadata={"description": "The second simulation, if one was asked for."})


def _submission() -> Submission:
    if request.mimetype != FORM:
        history = Request.from_dict(read_json(f"{JSON} or {FORM}"))
        return Submission.of(history, _document([Planner(history.preset, history)], REPLAN_SECONDS))
    form, problems = read_form(SimulationUploadSchema())
    reading, options = reading_of(form, problems), options_of(form)
    planners = [Planner(name_of(options, reading.request), reading.request)]
    if "against" in form:
        planners.append(rival_of(planners[0], form["file"], options, form["against"]))
    document = _document(planners, form.get("replan_seconds", REPLAN_SECONDS))
    return Submission.of(reading.request, document, form["file"][0].name, reading.notes, reading.warnings)


def _document(planners: list[Planner], replan_seconds: float) -> dict[str, object]:
    """Raises InvalidInput, so that a history that cannot be simulated is refused at once."""
    for planner in planners:
        checked_history(planner.history)
    return {"planners": [[name, history.to_dict()] for name, history in planners], "replan_seconds": replan_seconds}


def _report(job_id: str) -> bytes:
    return render_report(context().jobs.result(job_id) or {})


blueprint = study_routes(
    "simulation",
    "A past day, told to the planner five minutes at a time",
    {FORM: SimulationUploadSchema, JSON: RequestSchema},
    _submission,
    SimulationsSchema,
    {"report.html": Download("text/html", _report)},
)
