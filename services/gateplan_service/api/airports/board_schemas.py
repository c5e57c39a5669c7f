"""The shapes of the routes that help to edit a plan."""

from marshmallow import Schema
from marshmallow.fields import Boolean, Dict, Float, Integer, List, Nested, String
from marshmallow.validate import OneOf

from gateplan_service.api.airports.schemas import EffectSchema
from gateplan_service.api.schemas import InputErrorSchema


class ChoiceSchema(Schema):
    gate = String(required=True)
    verdict = String(required=True, validate=OneOf(("here", "free", "taken", "forbidden")))
    points = Float(metadata={"description": "The change of the objective, times the number of turns."})
    terms = Dict(metadata={"description": "The points by term."})
    rule = String()
    policy = String(allow_none=True)
    turns = List(String(), metadata={"description": "Those in the way."})
    message = String()


class ChoicesSchema(Schema):
    turn = String(required=True)
    reason = Dict(required=True, metadata={"description": "Why it is where it is, but for its own pin."})
    parts = List(Dict(), required=True, metadata={"description": "If it may be towed: `name`, `start` and `end`."})
    why_whole = String(required=True, allow_none=True, metadata={"description": "Why it has no parts."})
    gates = List(Nested(ChoiceSchema), required=True)


class PreviewedTableSchema(Schema):
    file = String(required=True)
    place = String(required=True)
    columns = List(Dict(), required=True, metadata={"description": "Each has its `header` and first `cells`."})
    fields = List(Dict(), required=True, metadata={"description": "Each has `name`, `key` in a map, and `columns`."})  # type: ignore[assignment]


class PreviewSchema(Schema):
    is_readable = Boolean(required=True, metadata={"description": "The upload would be accepted."})
    table = Nested(PreviewedTableSchema, required=True, allow_none=True)
    gate_table = Nested(PreviewedTableSchema, required=True, allow_none=True)
    setup = Dict(allow_none=True, metadata={"description": "Of a job's files: an airport's set-up from them."})
    gate_problems = List(Nested(InputErrorSchema), metadata={"description": "Of the stand list, read by itself."})
    effects = List(Nested(EffectSchema), metadata={"description": "Of an update: what it would override."})
    periods = List(List(String()), metadata={"description": "Those in which its turns arrive."})
    turns = List(Dict(), required=True, metadata={"description": "The first ones, as they were understood."})
    count = Integer(required=True)
    problems = List(Nested(InputErrorSchema), required=True)
    notes = List(String(), required=True)
    warnings = List(String(), required=True)


class SelectionsSchema(Schema):
    turns = Integer(required=True)
    gates = Integer(required=True)
    policies = List(
        Dict(), required=True, metadata={"description": "Each has `name`, `turns`, `gates` and the first ids of both."}
    )
    weights = Dict(required=True, metadata={"description": "With the preset's, where none is given."})
