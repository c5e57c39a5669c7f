"""A multipart form as input: the files and options of the command line, through the same readers."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from flask import request
from flask_smorest.fields import Upload
from marshmallow import ValidationError, fields, validate
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.formparser import FormDataParser

from gateplan import History, InvalidInput, Problem
from gateplan.formats import Reading, Source, read_history, read_past_plan
from gateplan.formats.reading import OPTIONS, form_of, is_geojson, options_for, options_of, split_pair
from gateplan.model import ALGORITHMS, PRESETS
from gateplan.validation import SolverSchema, StrictSchema, ascii_safe, load_fields
from gateplan_service.api.bodies import read_body, refuse_crowded
from gateplan_service.api.problems import Refusal
from gateplan_service.reading import read_to_plan

_MOST_PARTS = 5000
_BY_KEY = {option.key or name: option for name, option in OPTIONS.items()}
_REPEATABLE = ("file", "scenario", *(key for key, option in _BY_KEY.items() if option.kind in ("texts", "pairs")))
_FILES = ("file", "previous", *(key for key, option in _BY_KEY.items() if option.kind == "file"))
_WORDS = {key: option.words for key, option in _BY_KEY.items()} | {"against": tuple(PRESETS)}
"""Those that may stand in place of a file."""
_FIELD_OF_KIND: dict[str, type[fields.Field[Any]]] = {
    "file": Upload,
    "flag": fields.Boolean,
    "number": fields.Float,
    "text": fields.String,
    "date": fields.Date,
}


def about(text: str) -> dict[str, Any]:
    return {"metadata": {"description": text}}


class _Pair(fields.String):
    def __init__(self, form: str | None) -> None:
        super().__init__()
        self.form = form

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return split_pair(super()._deserialize(value, *args, **kwargs))
        except ValueError:
            raise ValidationError(f"Must be of the form {self.form}.") from None


def option_field(name: str) -> fields.Field[Any]:
    """A reading option in a form, where every value comes as text."""
    option = OPTIONS[name]
    if option.kind in ("texts", "pairs"):
        item = _Pair(option.metavar) if option.kind == "pairs" else fields.String()
        return fields.List(item, data_key=option.key, **about(f"{option.about} Repeatable."))
    choices = validate.OneOf(tuple(option.choices)) if option.choices else None
    return _FIELD_OF_KIND[option.kind](data_key=option.key, validate=choices, **about(option.about))


class HistoryUploadSchema(StrictSchema):
    class Meta(StrictSchema.Meta):
        include = {name: option_field(name) for name in options_for("history")}  # noqa: RUF012

    file = fields.List(
        Upload(), required=True, **about("The turns: JSON, tables, workbooks, AIDX or SSIM. Repeatable.")
    )


class ReplayUploadSchema(HistoryUploadSchema):
    plan = Upload(required=True, **about("A JSON result, or a table of turns and their gates."))
    towing = option_field("towing")


class UploadSchema(HistoryUploadSchema):
    class Meta(StrictSchema.Meta):
        include = {name: option_field(name) for name in OPTIONS}  # noqa: RUF012

    previous = Upload(**about("A plan to start from."))
    time_limit = fields.Float(**about("Seconds."))
    target_gap = fields.Float()
    max_generations = fields.Integer()
    seed = fields.Integer()
    algorithm = fields.String(validate=validate.OneOf(ALGORITHMS))


_SOLVER_NAMES = {name.removesuffix("_seconds"): name for name in SolverSchema().fields}


def read_upload() -> tuple[Reading, str]:
    """What the form holds, and the name of its first file."""
    form, problems = read_form(UploadSchema())
    return reading_of(form, problems), form["file"][0].name


def reading_of(form: dict[str, Any], problems: list[Problem]) -> Reading:
    """Of a form with the fields of UploadSchema. Raises InvalidInput with the problems that it has, if any."""
    solver = {name: form[field] for field, name in _SOLVER_NAMES.items() if field in form}
    problems += [
        replace(fault, path=(fault.dotted_path.removesuffix("_seconds"),))
        for fault in load_fields(SolverSchema(), solver)[1]
    ]
    if problems:
        raise InvalidInput(problems)
    reading = read_to_plan(form["file"], options_of(form), form.get("previous"))
    planned = replace(reading.request, solver=replace(reading.request.solver, **solver))
    return replace(reading, request=planned)


def read_past_upload(schema: HistoryUploadSchema) -> tuple[History, list[dict[str, Any]]]:
    """The history in the form, and the assignments of its `plan`."""
    form, problems = read_form(schema)
    if problems:
        raise InvalidInput(problems)
    history = read_history(form["file"], options := options_of(form))
    return history, read_past_plan(form["plan"], history, options) if "plan" in form else []


def read_form(schema: HistoryUploadSchema) -> tuple[dict[str, Any], list[Problem]]:
    given, problems = _gather(*_parse(), {*_FILES, *schema.fields.keys() & {"plan", "scenario", "against"}})
    form, faults = load_fields(schema, given)
    sources = (*form.get("file", ()), *form.values())
    files = (one for one in sources if isinstance(one, Source))
    refuse_crowded(*(one.data for one in files if form_of(one) == "json" or is_geojson(one)))
    return form, problems + faults


def _parse() -> tuple[MultiDict[str, str], MultiDict[str, FileStorage]]:
    body = read_body()
    parser = FormDataParser(lambda *_, **__: io.BytesIO(), max_form_parts=_MOST_PARTS, silent=False)
    try:
        return parser.parse(io.BytesIO(body), request.mimetype, len(body), request.mimetype_params)[1:]
    except ValueError:
        raise Refusal(400, "The body is not a well-formed multipart form.") from None


def _gather(
    texts: MultiDict[str, str], files: MultiDict[str, FileStorage], named: set[str]
) -> tuple[dict[str, Any], list[Problem]]:
    given: dict[str, Any] = {}
    problems = []
    for name, value in _parts(texts, files, named):
        words = _WORDS.get(name, ())
        if name in named and isinstance(value, str) and value not in words:
            value = Source(name, value.encode())
        if name in _REPEATABLE:
            given.setdefault(name, []).append(value)
        elif given.setdefault(name, value) != value:
            problems.append(Problem((name,), "Stands twice in the form."))
    return given, problems


def _parts(
    texts: MultiDict[str, str], files: MultiDict[str, FileStorage], named: set[str]
) -> Iterator[tuple[str, str | Source]]:
    """Browsers send the fields that were left empty too. A file under any name of its own is part of the schedule."""
    for name, text in texts.items(multi=True):
        if text.strip():
            yield ascii_safe(name or "").replace("-", "_"), text
    for name, file in files.items(multi=True):
        if (data := file.read()) or file.filename:
            yield name if name in named else "file", Source(ascii_safe(file.filename or name or "file"), data)
