"""An airport's standing set-up: a request without turns, how to read its files, and how it is kept live."""

import json
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from marshmallow.fields import Field, Nested

from gateplan.formats import ReadOptions, Source
from gateplan.formats.reading.options import strict_fields
from gateplan.live.documents import Document
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request
from gateplan.validation.containers import StrictSchema
from gateplan.validation.documents import load_fields
from gateplan.validation.fields import Count, Flag, Number, Text
from gateplan.validation.overlays import OverlaySchema
from gateplan.validation.requests import load_request
from gateplan.validation.restrictions import MISTYPED, SERVES_NO_STAND, unusable_rules
from gateplan.validation.schemas import RequestSchema

LONGEST_REPLAN_SECONDS = 60
# A request needs a turn, and this one fits every gate.
ANY_TURN = {"id": "-", "arrival": "2000-01-01T12:00Z", "departure": "2000-01-01T13:00Z", "size": "A"}
_OF_THE_DAY = ("turns", "transfers", "afresh", "warnings", "alerts")
PLACES_OF_A_SETUP = ("gates", "facilities")
"""Changes to a set-up replace each of these lists as a whole."""
_OWN = ("reading", "live", "webhook")


class Live(NamedTuple):
    follow_clock: bool = False
    replan_seconds: float = 0.3
    keep_hours: float = 12
    tick_seconds: float = 60
    whole_turns: int = 1_000

    @classmethod
    def of(cls, setup: Document) -> "Live":
        return cls(**_given(setup.get("live")))


class LiveSchema(StrictSchema):
    follow_clock = Flag(allow_none=True)
    replan_seconds = Number(LONGEST_REPLAN_SECONDS, positive=True, allow_none=True)
    keep_hours = Number(24 * limits.MAX_DAYS, allow_none=True)
    tick_seconds = Number(120, positive=True, allow_none=True)
    whole_turns = Count(0, limits.MAX_TURNS, allow_none=True)


ReadingSchema = StrictSchema.from_dict(dict(strict_fields("setup", allow_none=True)), name="ReadingSchema")
SetupSchema = StrictSchema.from_dict(
    {name: field for name, field in RequestSchema().fields.items() if name not in _OF_THE_DAY}
    | {
        "reading": Nested(ReadingSchema, allow_none=True),
        "live": Nested(LiveSchema, allow_none=True),
        "webhook": Text(allow_none=True),
    },
    name="SetupSchema",
)


def _optional(field: Field[Any]) -> Field[Any]:
    field.required = False
    return field


class SetupChangesSchema(OverlaySchema):
    class Meta(StrictSchema.Meta):
        include = {name: _optional(SetupSchema().fields[name]) for name in PLACES_OF_A_SETUP}  # noqa: RUF012

    reading = Nested(ReadingSchema, allow_none=True)


def checked(document: Any) -> Document:
    """Raises InvalidInput."""
    if isinstance(document, dict):  # So that what GET gave can be sent back.
        document = {key: value for key, value in document.items() if key != "status" and value is not None}
        if document.pop("turns", None):
            raise InvalidInput([Problem(("turns",), "A set-up has no turns. Send them as an update.")])
    if problems := load_fields(SetupSchema(), document)[1] or standing_problems(request_part(document)):
        raise InvalidInput(problems)
    unusable = unusable_rules(load_request(request_part(document) | {"turns": [ANY_TURN]}))
    if slips := [problem for problem in unusable if problem.code in (MISTYPED, SERVES_NO_STAND)]:
        raise InvalidInput(slips)
    setup: Document = document
    return setup


def changed(setup: Document, changes: Mapping[str, Any]) -> Document:
    """`changes` fit SetupChangesSchema. Objects are merged key by key, and null clears. Raises InvalidInput."""
    merged = {
        key: _given(setup.get(key, {}) | value) if isinstance(value, dict) else value for key, value in changes.items()
    }
    try:
        return checked(setup | merged)
    except InvalidInput as error:
        raise InvalidInput(replace(problem, path=("setup", *problem.path)) for problem in error.problems) from None


def setup_of(request: Request) -> Document:
    """Without the preset's own weights and rules, so that another preset can take their place."""
    document = replace(request, turns=(), now=None).to_dict()
    setup = {key: value for key, value in document.items() if key not in _OF_THE_DAY}
    usual = without_turns({"preset": request.preset, "gates": [{"id": "-"}]}).to_dict()
    for part in ("rules", "weights", "solver"):
        setup[part] = {key: value for key, value in setup.get(part, {}).items() if value != usual[part].get(key)}
    return setup


def with_setup_changes(request: Request, changes: Mapping[str, Any]) -> Request:
    """A single day under a changed set-up. Raises InvalidInput."""
    day = {key: value for key, value in request.to_dict().items() if key in ("turns", "transfers", "now")}
    return load_request(request_part(changed(setup_of(request), changes)) | day, replanning=True)


def request_part(setup: Document) -> Document:
    return {key: value for key, value in setup.items() if key not in _OWN}


def without_turns(document: Document) -> Request:
    """The request of a document that has no turns yet. Raises InvalidInput."""
    return replace(load_request(document | {"turns": [ANY_TURN]}, replanning=True), turns=())


def standing_problems(document: Document) -> list[Problem]:
    try:
        without_turns(document)
    except InvalidInput as error:
        return list(error.problems)
    return []


def read_options(setup: Document, standing: Document | None = None, now: datetime | None = None) -> ReadOptions:
    """`standing` is the request without turns, whose gates and rules tell the readers what to look for."""
    reading: Document = {"timezone": setup.get("timezone")} | _given(setup.get("reading"))
    gates = Source("the set-up", json.dumps(standing | {"now": None}).encode()) if standing else None
    return ReadOptions(
        mapping=reading.pop("map", {}), gates=gates, now=now, skip_invalid=True, replanning=True, **reading
    )


def _given(part: Mapping[str, Any] | None) -> Document:
    return {key: value for key, value in (part or {}).items() if value is not None}
