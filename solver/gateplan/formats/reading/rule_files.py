"""The files that planners keep beside their schedules: --rules and --delays."""

import datetime as dt
import re
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from marshmallow import Schema

from gateplan.formats.reading.decoding import decode_strictly
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Source, check_size, refusal
from gateplan.model import limits
from gateplan.model.errors import InvalidInput
from gateplan.validation.documents import load_fields, parse_json
from gateplan.validation.overlays import OverlaySchema
from gateplan.validation.rule_schemas import DelayCurveSchema

Document = dict[str, Any]

# Far more than the most policies take. TOML has no check of its size that is quicker than parsing it.
_MOST_TOML_CHARACTERS = 2 * 2**20
_LONG_DOTTED_KEY = re.compile(rf"^[ \t\[]*+(?:[^.\n=#]*+\.){{{2 * limits.MAX_NESTING}}}", re.MULTILINE)


def overlays(options: ReadOptions) -> Iterator[Document]:
    """What the options lay over a request, the strongest last."""
    standing = read_rules(options.rules) if options.rules else {}
    if options.preset:  # In one step with the file, whose weights would otherwise pass for the old preset's.
        standing["preset"] = options.preset
    if standing:
        yield standing
    if options.towing:
        yield {"rules": {"towing": {}}}
    if isinstance(options.delays, Source):
        yield {"rules": {"delays": read_curve(options.delays)}}
    elif options.delays:
        yield {"rules": {"delays": options.delays}}


def read_rules(source: Source) -> Document:
    """`rules`, `weights` and `preset`, from TOML or JSON. Raises InvalidInput, naming the file."""
    return _checked(source, OverlaySchema())


def read_curve(source: Source) -> Document:
    return _checked(source, DelayCurveSchema())


def _checked(source: Source, schema: Schema) -> Document:
    check_size(source)
    text = decode_strictly(source)
    if not text.strip():
        raise refusal(source.name, "The file is empty.")
    try:
        is_json = text.lstrip().startswith("{") or source.name.lower().endswith(".json")
        document: Document = parse_json(text.encode(errors="replace")) if is_json else _parse_toml(text)
        if problems := load_fields(schema, document)[1]:
            raise InvalidInput(problems)
    except InvalidInput as error:
        places = ((problem, (source.name, problem.place or problem.dotted_path)) for problem in error.problems)
        raise InvalidInput(replace(one, place=", ".join(filter(None, place))) for one, place in places) from None
    return document


def _parse_toml(text: str) -> Any:
    if len(text) > _MOST_TOML_CHARACTERS:
        raise refusal(None, f"TOML may have at most {_MOST_TOML_CHARACTERS:,} characters. Use JSON.")
    try:
        if _LONG_DOTTED_KEY.search(text):  # The parser's time and memory grow with its square.
            raise RecursionError
        return _as_json(tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n")), limits.MAX_NESTING)
    except RecursionError:
        raise refusal(None, f"The TOML is nested more than {limits.MAX_NESTING} levels deep.") from None
    except ValueError as error:
        raise refusal(None, f"Not valid TOML: {error}.") from None


def _as_json(value: Any, levels: int) -> Any:
    """TOML has times of day and dates without quotes, such as 22:00:00."""
    if levels < 0:
        raise RecursionError
    if isinstance(value, dict):
        return {key: _as_json(item, levels - 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item, levels - 1) for item in value]
    if isinstance(value, dt.date):
        return value.isoformat()
    return value.isoformat().removesuffix(":00") if isinstance(value, dt.time) else value
