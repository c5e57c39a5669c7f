"""The shapes that are the API's own. Those of requests and results are the library's."""

from marshmallow import Schema
from marshmallow.fields import Boolean, DateTime, Dict, Float, Integer, List, Nested, String
from marshmallow.validate import Length, OneOf, Range

from gateplan.schemas import HistorySchema, ProgressSchema, ResultSchema
from gateplan.validation import DelayCurveSchema, Items, Name, PlanSchema, RequestSchema, StrictSchema, Text, Time
from gateplan_service.keys import ROLES
from gateplan_service.store.jobs.record import STATUSES

LONGEST_WAIT = 60


class SubmitQuerySchema(StrictSchema):
    webhook = String(metadata={"description": "An address that is told when the job ends, on an allowed host."})


class WaitQuerySchema(StrictSchema):
    wait = Float(
        load_default=0,
        validate=Range(0),
        metadata={"description": f"Answer when the job ends, or after this many seconds ({LONGEST_WAIT} at most)."},
    )


class PageQuerySchema(StrictSchema):
    status = String(validate=OneOf(STATUSES), metadata={"description": "Only jobs with this status."})
    airport = String(validate=Length(1), metadata={"description": "Only jobs whose request has exactly this airport."})
    limit = Integer(load_default=50, validate=Range(1, 1000))
    cursor = Integer(validate=Range(0, 2**53), metadata={"description": "Comes with the page before, in `next`."})


class NoteSchema(StrictSchema):
    note = Text(allow_none=True, metadata={"description": "For the history."})


class CheckSchema(StrictSchema, PlanSchema):
    request = Nested(RequestSchema, required=True)
    now = Time(allow_none=True)  # The result's.


class ExplainSchema(CheckSchema):
    turn = Name(required=True)
    parts = Items(Name(), most=3, allow_none=True)


class ExplainQuerySchema(StrictSchema):
    turn = String(required=True, metadata={"description": "The turn's id."})
    parts = String(metadata={"description": "Move only these, such as arrival,parking. By default the whole turn."})


class CompareQuerySchema(StrictSchema):
    to = String(required=True, metadata={"description": "The other job's id."})


class ReplayInputSchema(StrictSchema, PlanSchema):
    history = Nested(HistorySchema, required=True)


class DelayFitSchema(Schema):
    delays = Nested(DelayCurveSchema, required=True, metadata={"description": "For a request's rules.delays."})
    turns = Integer(required=True, metadata={"description": "How many it rests on."})
    warnings = List(String(), required=True)


class FiguresSchema(Schema):
    assigned = Integer()
    apron = Integer()
    assignment_rate = Float()
    contact_rate = Float()
    objective = Float()
    gap = Float(allow_none=True)
    run_seconds = Float()
    expected_conflicts = Float(allow_none=True)
    missed_connections = Integer(metadata={"description": "Passengers."})
    minutes_waited = Integer()


class SummarySchema(Schema):
    label = String(allow_none=True, metadata={"description": "The name of the uploaded file."})
    changes = String(metadata={"description": "What a re-plan changed, or the note that it was published with."})
    airport = String(allow_none=True)
    turns = Integer()
    gates = Integer()
    time_limit_seconds = Float()
    metrics = Nested(FiguresSchema, allow_none=True)


class FailureSchema(Schema):
    code = String(metadata={"description": "worker_lost, out_of_memory, invalid_request or solver_error."})
    message = String()


class WebhookSchema(Schema):
    status = String(validate=OneOf(("pending", "delivered", "failed")))
    attempts = Integer()
    error = String(allow_none=True)


class ListedJobSchema(Schema):
    id = String(required=True)
    status = String(required=True, validate=OneOf(STATUSES))
    origin = String(
        required=True, metadata={"description": "api, upload, replan, what-if, nightly:NAME, or a study's kind."}
    )
    parent = String(required=True, allow_none=True, metadata={"description": "The job that this one re-plans."})
    created_at = DateTime(required=True)
    started_at = DateTime(required=True, allow_none=True)
    finished_at = DateTime(required=True, allow_none=True)
    attempts = Integer(required=True)
    cancel_requested = Boolean(required=True)
    summary = Nested(SummarySchema, required=True)
    progress = Nested(ProgressSchema, required=True, allow_none=True)
    error = Nested(FailureSchema, required=True, allow_none=True)
    webhook = Nested(WebhookSchema, required=True, allow_none=True)


class JobSchema(ListedJobSchema):
    notes = List(String(), required=True, metadata={"description": "How the uploaded files were understood."})
    warnings = List(String(), required=True, metadata={"description": "From reading; the result repeats them."})
    result = Nested(ResultSchema, required=True, allow_none=True)


class PageSchema(Schema):
    jobs = List(Nested(ListedJobSchema), required=True)
    next = String(required=True, allow_none=True, metadata={"description": "The address of the next page."})


class CallerSchema(Schema):
    name = String(required=True, metadata={"description": "admin for a plain key, and anonymous without keys."})
    role = String(required=True, validate=OneOf(ROLES))
    airports = List(String(), required=True, allow_none=True, metadata={"description": "Null for all."})


class HealthSchema(Schema):
    status = String(required=True)
    workers = Integer()
    queued = Integer()


class InputErrorSchema(Schema):
    path = String(required=True, metadata={"example": "turns[3].arrival"})
    message = String(required=True)
    id = String(metadata={"description": "The turn's or gate's."})
    place = String(metadata={"description": "File, sheet, row and column."})
    code = String(metadata={"description": "The kind of fault. A message may be reworded, and a code is not."})
    column = String(metadata={"description": "With the code unknown_column: the header, as `ignore` takes it."})


class ProblemSchema(Schema):
    type = String(required=True)
    title = String(required=True)
    status = Integer(required=True)
    detail = String(required=True)
    errors = List(Nested(InputErrorSchema))
    base_version = Integer(metadata={"description": "Of a what-if that can no longer be published."})
    version = Integer(metadata={"description": "The airport's, in that case."})
    differences = Dict(metadata={"description": "Between those two."})
