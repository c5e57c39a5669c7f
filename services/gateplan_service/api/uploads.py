"""A multipart form as input: the files and options of the command line, through the same readers."""

import io
from collections.abc import Iterator
from dataclasses import fields as dataclass_fields
from dataclasses import replace
from typing import Any

from flask import request
from flask_smorest.fields import Upload
from marshmallow import fields, validate
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.formparser import FormDataParser

from gateplan import InvalidInput, Problem, replan
from gateplan.formats import Reading, ReadOptions, Source, read, read_plan
from gateplan.formats.reading.content import form_of
from gateplan.formats.reading.options import DATE_ORDERS, DECIMAL_MARKS
from gateplan.model.containers import StrictSchema
from gateplan.model.documents import load_fields
from gateplan.model.fields import ascii_safe
from gateplan.model.request import ALGORITHMS
from gateplan.model.schemas import SolverSchema
from gateplan_service.api.bodies import read_body, refuse_crowded
from gateplan_service.api.problems import Refusal

_MOST_PARTS = 5000
_REPEATABLE = ("file", "map", "aircraft_size")
_FILES = ("file", "gates", "previous")


def _about(text: str) -> dict[str, Any]:
    return {"metadata": {"description": text}}


def _pairs(form: str) -> fields.List[str]:
    pair = fields.String(validate=validate.Regexp(r"\s*[^=\s][^=]*=", error=f"Must be of the form {form}."))
    return fields.List(pair, **_about(f"{form}. Repeatable."))


class UploadSchema(StrictSchema):
    file = fields.List(Upload(), required=True, **_about("The schedule: JSON, tables, workbooks or AIDX. Repeatable."))
    gates = Upload(**_about("The gates, if the schedule does not hold them."))
    previous = Upload(**_about("A plan to start from."))
    map = _pairs("FIELD=HEADER")
    aircraft_size = _pairs("TYPE=SIZE")
    date = fields.Date(**_about("The day of bare times."))
    timezone = fields.String()
    buffer = fields.Float(**_about("Minutes."))
    airport = fields.String()
    skip_invalid = fields.Boolean()
    date_order = fields.String(validate=validate.OneOf(DATE_ORDERS))
    decimal = fields.String(validate=validate.OneOf(DECIMAL_MARKS))
    encoding = fields.String()
    sheet = fields.String()
    gates_sheet = fields.String()
    default_stay = fields.Float(**_about("Minutes."))
    now = fields.String(**_about("Turns that are on block by this time keep their gates."))
    time_limit = fields.Float(**_about("Seconds."))
    target_gap = fields.Float()
    max_generations = fields.Integer()
    seed = fields.Integer()
    algorithm = fields.String(validate=validate.OneOf(ALGORITHMS))


_SOLVER_NAMES = {name.removesuffix("_seconds"): name for name in SolverSchema().fields}


def read_upload() -> tuple[Reading, str]:
    """What the form holds, and the name of its first file."""
    given, problems = _gather(*_parse())
    form, faults = load_fields(UploadSchema(), given)
    solver = {name: form[field] for field, name in _SOLVER_NAMES.items() if field in form}
    faults += [
        replace(fault, path=(fault.dotted_path.removesuffix("_seconds"),))
        for fault in load_fields(SolverSchema(), solver)[1]
    ]
    if problems := problems + faults:
        raise InvalidInput(problems)
    sources = [*form["file"], *(form[name] for name in ("gates", "previous") if name in form)]
    refuse_crowded(*(source.data for source in sources if form_of(source) == "json"))
    options = _options(form)
    reading = read(form["file"], options)
    if "previous" in form or "now" in form:
        reading = _from_previous(reading, form, options)
    planned = replace(reading.request, solver=replace(reading.request.solver, **solver))
    return replace(reading, request=planned), form["file"][0].name


def _parse() -> tuple[MultiDict[str, str], MultiDict[str, FileStorage]]:
    body = read_body()
    parser = FormDataParser(lambda *_, **__: io.BytesIO(), max_form_parts=_MOST_PARTS, silent=False)
    try:
        return parser.parse(io.BytesIO(body), request.mimetype, len(body), request.mimetype_params)[1:]
    except ValueError:
        raise Refusal(400, "The body is not a well-formed multipart form.") from None


def _gather(texts: MultiDict[str, str], files: MultiDict[str, FileStorage]) -> tuple[dict[str, Any], list[Problem]]:
    given: dict[str, Any] = {}
    problems = []
    for name, value in _parts(texts, files):
        if name in _FILES and isinstance(value, str):
            value = Source(name, value.encode())
        if name in _REPEATABLE:
            given.setdefault(name, []).append(value)
        elif given.setdefault(name, value) != value:
            problems.append(Problem((name,), "Stands twice in the form."))
    return given, problems


def _parts(texts: MultiDict[str, str], files: MultiDict[str, FileStorage]) -> Iterator[tuple[str, str | Source]]:
    """Browsers send the fields that were left empty too. A file under any name of its own is part of the schedule."""
    for name, text in texts.items(multi=True):
        if text.strip():
            yield ascii_safe(name or "").replace("-", "_"), text
    for name, file in files.items(multi=True):
        if (data := file.read()) or file.filename:
            yield name if name in _FILES else "file", Source(ascii_safe(file.filename or name or "file"), data)


def _options(form: dict[str, Any]) -> ReadOptions:
    mapping: dict[str, list[str]] = {}
    for field, header in map(_split, form.get("map", ())):
        mapping.setdefault(field, []).append(header)
    plain = {option.name: form[option.name] for option in dataclass_fields(ReadOptions) if option.name in form}
    return ReadOptions(mapping=mapping, aircraft_sizes=dict(map(_split, form.get("aircraft_size", ()))), **plain)


def _split(pair: str) -> tuple[str, str]:
    left, _, right = pair.partition("=")
    return left.strip(), right.strip()


def _from_previous(reading: Reading, form: dict[str, Any], options: ReadOptions) -> Reading:
    turns, warnings = reading.request.turns, reading.warnings
    assignments = read_plan(form["previous"], reading.request, options) if "previous" in form else []
    if "previous" not in form and not any(turn.previous_gate or turn.previous_apron for turn in turns):
        raise InvalidInput([Problem(("now",), "There is no earlier plan to keep turns in. Send one as `previous`.")])
    if "previous" in form and {turn.id for turn in turns}.isdisjoint(item["turn"] for item in assignments):
        warnings += (f"{form['previous'].name} names none of these turns, so the day is planned afresh.",)
    changes = {"now": form["now"]} if "now" in form else {}
    return replace(reading, request=replan(reading.request, assignments, changes), warnings=warnings)
