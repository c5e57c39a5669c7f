"""The shapes of /v1/airports that are the API's own."""

from flask_smorest.fields import Upload
from marshmallow import Schema
from marshmallow.fields import Boolean, DateTime, Dict, Float, Integer, List, Nested, String
from marshmallow.validate import Length, OneOf, Range, Regexp

from gateplan.live import SetupSchema
from gateplan.schemas import AlertSchema, ResultSchema
from gateplan.validation import Count, Flag, RequestSchema, StrictSchema, Text
from gateplan_service.api.schemas import LONGEST_WAIT, ExplainQuerySchema, InputErrorSchema, JobSchema, NoteSchema
from gateplan_service.api.uploads import HistoryUploadSchema, option_field

_VERSIONS = Range(0, 2**40)


class VersionQuerySchema(StrictSchema):
    version = Integer(validate=_VERSIONS, metadata={"description": "The plan should include this update."})
    wait = Float(
        load_default=0,
        validate=Range(0),
        metadata={"description": f"Answer when it does, or after this many seconds ({LONGEST_WAIT} at most)."},
    )


class ChangesQuerySchema(VersionQuerySchema):
    since = String(
        validate=Regexp(r"([0-9]{1,12}|[0-9a-f]{12}(-[0-9]{1,15}){2})\Z", error="Must be a revision or a version."),
        metadata={"description": "The `revision` of the last answer, or the version of the plan that you have."},
    )


class EarlierQuerySchema(StrictSchema):
    version = Integer(validate=_VERSIONS, metadata={"description": "An earlier version, not the published one."})


class TurnQuerySchema(EarlierQuerySchema, ExplainQuerySchema):
    pass


class DifferencesQuerySchema(StrictSchema):
    start = Integer(required=True, validate=_VERSIONS, data_key="from")
    end = Integer(validate=_VERSIONS, data_key="to", metadata={"description": "By default the published version."})


class HistoryQuerySchema(StrictSchema):
    limit = Integer(load_default=50, validate=Range(1, 1000))
    search = String(validate=Length(1, 200), metadata={"description": "Only entries that name this turn or text."})
    cursor = Integer(validate=_VERSIONS, metadata={"description": "Comes with the page before, in `next`."})


class UpdateUploadSchema(HistoryUploadSchema):
    class Meta(StrictSchema.Meta):
        exclude = ("airport",)

    file = List(Upload(), metadata={"description": "The turns: JSON, tables, workbooks, AIDX or SSIM. Repeatable."})
    transfers = Upload(metadata={"description": "Without a `file`, they are between the known turns."})
    transfers_sheet = option_field("transfers_sheet")
    planned = option_field("planned")
    now = option_field("now")
    replace = Boolean(metadata={"description": "Remove the coming turns of the file's period that it does not have."})
    confirm_now = Boolean(metadata={"description": "The `now` is right, though it leaps or goes back."})
    saved_reading = Boolean(metadata={"description": "With false, the set-up's `reading` is not used."})
    note = Text()


class RestoreSchema(NoteSchema):
    version = Count(0, 2**40, required=True)
    keep_flights = Flag(
        allow_none=True,
        metadata={"description": "True by default. False also brings back the flights as they were known."},
    )


class DeliverySchema(Schema):
    status = String()
    error = String(allow_none=True)


class AirportStatusSchema(Schema):
    code = String(required=True)
    version = Integer(required=True, metadata={"description": "The last update that was accepted."})
    published_version = Integer(required=True, metadata={"description": "The last one that the plan includes."})
    published_at = DateTime(required=True)
    lag_seconds = Float(required=True, metadata={"description": "The age of the oldest update that waits."})
    figures = Dict(required=True)
    error = String(required=True, allow_none=True, metadata={"description": "Why the last re-plan failed."})
    delivery = Nested(DeliverySchema, required=True, allow_none=True, metadata={"description": "Of the webhook."})


AirportSchema = SetupSchema.from_dict({"status": Nested(AirportStatusSchema, required=True)}, name="AirportSchema")


class AirportListSchema(Schema):
    airports = List(Nested(AirportStatusSchema), required=True)


class ReceiptSchema(Schema):
    version = Integer(required=True)
    notes = List(String(), required=True, metadata={"description": "How the files were understood."})
    warnings = List(String(), required=True)


class LastingProblemSchema(InputErrorSchema):
    key = String(required=True, metadata={"description": "What an update's `dismissed` takes."})
    version = Integer(required=True)


class ReplannedWindowSchema(Schema):
    periods = List(Dict(), required=True, metadata={"description": "Each has `from` and `to`."})
    turns = Integer(required=True, metadata={"description": "How many were free to move."})
    gap = Float(required=True, allow_none=True, metadata={"description": "With all other turns where they are."})


class PublishedPlanSchema(Schema):
    airport = String(required=True)
    version = Integer(required=True, metadata={"description": "The last update that it includes."})
    published_at = DateTime(required=True)
    request = Nested(RequestSchema, required=True, allow_none=True)
    result = Nested(ResultSchema, required=True, allow_none=True)
    alerts = List(Nested(AlertSchema), required=True, metadata={"description": "Also where there is no result."})
    problems = List(Nested(LastingProblemSchema), required=True, metadata={"description": "What was left out."})
    pins = List(Dict(), required=True, metadata={"description": "Each has the `turn`, who it is `by`, and the pin."})
    acknowledged = List(Dict(), metadata={"description": "As updates gave them, each with who it is `by`."})
    window = Nested(
        ReplannedWindowSchema, allow_none=True, metadata={"description": "If only some hours were re-planned."}
    )


class EffectSchema(Schema):
    kind = String(required=True, metadata={"description": "Such as turn, pin, field, stand, closure or policy."})
    name = String(required=True)
    detail = String(required=True, metadata={"description": "A turn's arrival, a pin's stand, a closure's period."})
    change = String(required=True, validate=OneOf(("removed", "changed", "added")))
    by = String(required=True, allow_none=True, metadata={"description": "Whose work it is, if that is known."})


class RestorePreviewSchema(Schema):
    effects = List(Nested(EffectSchema), required=True)
    warnings = List(String(), required=True)


class TriedJobSchema(JobSchema):
    effects = List(Nested(EffectSchema), required=True, metadata={"description": "What publishing would override."})


class PlanChangesSchema(Schema):
    revision = String(required=True, metadata={"description": "The next `since`."})
    is_whole = Boolean(required=True, metadata={"description": "The `plan` is the whole published plan."})
    plan = Dict(required=True, metadata={"description": "Otherwise it has only the members and the turns that differ."})
    removed = List(String(), required=True, metadata={"description": "The ids of the turns that have gone."})


class MovesSchema(Schema):
    moves = List(Dict(), required=True, metadata={"description": "Each has `turn`, `from` and `to`."})
    facility_moves = List(Dict(), metadata={"description": "Each has `turn`, `kind`, `from` and `to`."})
    added = List(String(), required=True)
    removed = List(String(), required=True)
    figures = Dict(required=True)


class DifferencesSchema(MovesSchema):
    from_version = Integer(required=True)
    to_version = Integer(required=True, allow_none=True, metadata={"description": "Null for a what-if."})
    turns = List(Dict(), required=True, metadata={"description": "Each has `id`, and fields in `from` and `to`."})
    gates = List(Dict(), required=True)
    settings = List(String(), required=True, metadata={"description": "The other parts of the request that differ."})


class WhatIfSchema(Schema):
    base_version = Integer(required=True)
    is_current = Boolean(
        required=True, metadata={"description": "Nothing that it rests on has changed, so it can be published."}
    )
    changes = Dict(required=True)
    differences = Nested(DifferencesSchema, required=True, metadata={"description": "From the published plan."})


class ToldUpdateSchema(Schema):
    version = Integer(required=True)
    at = DateTime(required=True)
    author = String(required=True)
    kind = String(required=True)
    summary = String(required=True)
    note = String(required=True, allow_none=True)


class HistoryEntrySchema(MovesSchema):
    version = Integer(required=True)
    published_at = DateTime(required=True)
    updates = List(Nested(ToldUpdateSchema), required=True)
    kept = Boolean(required=True, metadata={"description": "Its plan can still be read and restored."})


class HistoryPageSchema(Schema):
    history = List(Nested(HistoryEntrySchema), required=True)
    next = String(required=True, allow_none=True, metadata={"description": "The address of the next page."})
