"""The shape of the operator's TOML file. Defaults are those of the classes in job.py."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import ValidationError, fields, validate, validates_schema
from marshmallow.fields import Nested
from sqlalchemy import text

from gateplan import InvalidInput
from gateplan.formats import ReadOptions
from gateplan.formats.reading import options_for, strict_fields
from gateplan.formats.reading.tables import choices_of
from gateplan.model import MAX_DAYS, MAX_TURNS, PRESETS
from gateplan.validation import (
    Count,
    Entries,
    Flag,
    Items,
    Name,
    Number,
    RulesSchema,
    SolverSchema,
    StrictSchema,
    WeightsSchema,
    ZoneName,
)
from gateplan_service.nightly.cron import check_expression
from gateplan_service.nightly.database.columns import COLUMNS
from gateplan_service.store.airports.repository import CODE

WINDOW_PARAMETERS = ("start", "end")
READ_OPTIONS = tuple(options_for("nightly"))
QUERIES = ("turns", "gates", "facilities", "transfers", "walks")
_ONLY_FOR_SQL = ("url", "url_env", "password_env", "timeout_seconds", *QUERIES, "parameters")
_EITHER_GATES = "Give either the query for the gates or gates_file."
_IN_A_SETUP = ("preset", "rules_file", "rules", "weights", "solver")
_IN_A_SETUP_NOT_SOURCE = (
    "gates",
    "gates_file",
    "gates_sheet",
    "facilities",
    "facilities_file",
    "walks",
    "walks_file",
    "walks_sheet",
    "walking_speed",
)
_HOURS = 24 * MAX_DAYS


class _Cron(Name):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        try:
            check_expression(expression := super()._deserialize(value))
        except ValueError as error:
            raise ValidationError(str(error)) from None
        return expression


class _Variable(fields.Field[str]):
    """The message does not repeat the value, since the usual slip is to write the secret itself."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or not re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", value):
            raise ValidationError("Must be the name of an environment variable, such as AODB_URL.")
        return value


class _Parameter(fields.Field[object]):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> object:
        if not isinstance(value, str | int | float | dt.date):
            raise ValidationError("Must be text, a number, true or false, or a date.")
        return value


class _Paths(Items):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return super()._deserialize([value] if isinstance(value, str) else value)


class _Mapping(fields.Field[dict[str, Any]]):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValidationError('Must be a table, with entries such as arrival = "sibt".')
        mapping, faults = dict(_dotted(value)), {}
        for field, headers in mapping.items():
            if not all(isinstance(header, str) for header in (headers if isinstance(headers, list) else [headers])):
                faults[field] = ["Must be a column's name in quotes, or a list of them."]
                continue
            try:
                choices_of(ReadOptions(mapping={field: headers}))
            except InvalidInput as error:
                faults[field] = [problem.message for problem in error.problems]
        if faults:
            raise ValidationError(faults)
        return mapping


def _dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads gate.id = "bay" as a table in a table."""
    for key, value in table.items():
        yield from _dotted(value, f"{key}.") if isinstance(value, dict) and not prefix else [(prefix + key, value)]


def _query() -> fields.String:
    return fields.String(validate=validate.Regexp(r"\s*\S", error="Must not be empty."))


class _ConnectionSchema(StrictSchema):
    url = fields.String()
    url_env = _Variable()
    password_env = _Variable()
    timezone = ZoneName()
    timeout_seconds = Number(86_400, positive=True)


class _RowsSchema(_ConnectionSchema):
    class Meta(StrictSchema.Meta):
        include = strict_fields("nightly", "history")

    turns = _query()
    parameters = Entries(_Parameter())
    files = _Paths(Name(), fewest=1)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _check_together(self, source: dict[str, Any], given: Any, **kwargs: Any) -> None:
        if not isinstance(given, Mapping):
            return
        if "files" in given:
            faults = {key: "Is for SQL, but the source has files." for key in _ONLY_FOR_SQL if key in given}
        else:
            faults = dict((*self._lacking(given), *_faults_of_sql(source, given)))
        if faults:
            raise ValidationError({key: [fault] for key, fault in faults.items()})

    def _lacking(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if "turns" not in given:
            yield "turns", "Give the query for the turns, or files."


class SourceSchema(_RowsSchema):
    class Meta(StrictSchema.Meta):
        include = strict_fields("nightly")

    gates = _query()
    gates_file = Name()
    facilities = _query()
    facilities_file = Name()
    transfers = _query()
    transfers_file = Name()
    walks = _query()
    walks_file = Name()

    def _lacking(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if given.keys().isdisjoint(("url", "url_env")):
            yield "url", "Give url or url_env for a database, or files."
        yield from super()._lacking(given)
        if "gates" in given and "gates_file" in given:
            yield "gates", _EITHER_GATES
        for kind in ("facilities", "transfers", "walks"):
            if kind in given and f"{kind}_file" in given:
                yield kind, f"Give the query for the {kind} or {kind}_file, not both."


class HistorySourceSchema(_RowsSchema):
    days = Number(MAX_DAYS - 30, positive=True)
    mapping = _Mapping()


def _faults_of_sql(source: dict[str, Any], given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    own = given["parameters"] if isinstance(given.get("parameters"), Mapping) else {}
    if not set(WINDOW_PARAMETERS).isdisjoint(own):
        yield "parameters", "The names start and end are taken: they are the window's."
    for key in QUERIES:
        query, known = source.get(key, ""), {*WINDOW_PARAMETERS, *own}
        if cast := next((name for name in known if f":{name}::" in query), None):
            yield key, f"A parameter cannot be cast with ::. Write CAST(:{cast} AS TYPE)."
        elif "\N{NO-BREAK SPACE}" in re.sub(r"""'[^']*'|"[^"]*"|--.*""", "", query):
            yield key, "The query holds a no-break space, as text copied from a page may. Use plain spaces."
        elif unknown := sorted(text(query).compile().params.keys() - known):
            yield key, f"Unknown parameter :{', :'.join(unknown)}. There are :start, :end and those under parameters."


class WriteBackSchema(_ConnectionSchema):
    table = Name(required=True)
    schema = Name()
    columns = Nested(StrictSchema.from_dict({column: Name() for column in COLUMNS}))


class NightlyJobSchema(StrictSchema):
    cron = _Cron(required=True)
    timezone = ZoneName(required=True)
    airport = Name()
    feeds = Name(validate=validate.Regexp(f"{CODE}$", error="Must be an airport's code."))
    window_hours = Number(_HOURS, positive=True)
    window_offset_hours = Number(_HOURS)
    min_turns = Count(1, MAX_TURNS)
    max_skipped_share = Number(1)
    retries = Count(0, 1000)
    retry_seconds = Number(3600)
    max_wait_minutes = Number(24 * 60, positive=True)
    source = Nested(SourceSchema, required=True)
    mapping = _Mapping()
    write_back = Nested(WriteBackSchema)
    history = Nested(HistorySourceSchema)
    preset = Name(validate=validate.OneOf(tuple(PRESETS)))
    towing = Flag()
    rules_file = Name()
    like = Name()
    rules = Nested(RulesSchema)
    weights = Nested(WeightsSchema)
    solver = Nested(SolverSchema)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _check_gates_and_rules(self, job: dict[str, Any], given: Any, **kwargs: Any) -> None:
        if not (isinstance(given, Mapping) and isinstance(source := given.get("source"), Mapping)):
            return
        if "feeds" not in given:
            if source.keys().isdisjoint(("files", "gates", "gates_file")):
                raise ValidationError({"source": {"gates": [_EITHER_GATES]}})
            return
        fault = ["The job feeds an airport, so this belongs in that airport's set-up."]
        faults: dict[str, Any] = {key: fault for key in _IN_A_SETUP if key in given}
        if "like" in given:
            faults["like"] = ["The job feeds an airport, which takes no plan to be like."]
        if in_source := {key: fault for key in _IN_A_SETUP_NOT_SOURCE if key in source}:
            faults["source"] = in_source
        if faults:
            raise ValidationError(faults)
