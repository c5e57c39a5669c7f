"""From bytes to JSON documents, and from documents to loaded fields and their problems."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import islice
from operator import getitem
from typing import Any

from marshmallow import Schema, ValidationError

from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Path, Problem
from gateplan.model.request import Turn
from gateplan.validation.containers import UnknownKey, most_faults
from gateplan.validation.fields import ascii_safe

# The closing quote is optional so that an unfinished string is read once, not once for each quote in it.
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_ALL_BUT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_MAX_CONTAINERS = 1_000_000


def parse_json(data: bytes) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32. Size and nesting are checked before anything is built."""
    if len(data) > (most := limits.for_files(limits.MAX_BYTES)):
        raise _refusal(f"The input is larger than {most // 2**20} MiB.")
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise _refusal("The text is not UTF-8. Save the file as UTF-8.", f"line {line}") from None
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise _refusal(f"Not valid JSON: {error.msg}.", f"line {error.lineno}, column {error.colno}") from None
    except InvalidInput:
        raise
    except ValueError:
        raise _refusal("Not valid JSON: a number has too many digits.") from None


def _check_nesting(text: str) -> None:
    brackets = _STRING.sub("", text).encode().translate(None, _ALL_BUT_BRACKETS)
    if len(brackets) > 2 * _MAX_CONTAINERS:
        raise _refusal(f"The JSON holds more than {_MAX_CONTAINERS:,} lists and objects.")
    depth = 0
    for bracket in brackets:
        depth += 1 if bracket in b"[{" else -1
        if depth > limits.MAX_NESTING:
            raise _refusal(f"The JSON is nested more than {limits.MAX_NESTING} levels deep.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        message = f"The key {key!r:.60} stands twice in one object."
        raise InvalidInput([Problem((), message, id_of(members))])
    return members


def _refusal(message: str, place: str | None = None) -> InvalidInput:
    return InvalidInput([Problem((), message, place=place, code="unreadable")])


def load_fields(
    schema: Schema, document: object, most: int = limits.MAX_PROBLEMS
) -> tuple[dict[str, Any], list[Problem]]:
    """The fields that are valid, and the problems of the others. With more than `most`, both are incomplete."""
    token = most_faults.set(most)
    try:
        return schema.load(document), []  # type: ignore[arg-type]
    except ValidationError as error:
        valid = error.valid_data if isinstance(error.valid_data, dict) else {}
        faults = islice(_flatten(error.messages, ()), most + 1)
        return valid, [problem_at(document, path, str(text), _code(document, path, text)) for path, text in faults]
    finally:
        most_faults.reset(token)


def _code(document: Any, path: Path, message: str) -> str:
    if isinstance(message, UnknownKey):
        return "unknown_key"
    try:
        reduce(getitem, path, document)
    except KeyError:
        return "missing"
    except (IndexError, TypeError):
        pass
    return "invalid"


def problem_at(document: Any, path: Path, message: str, code: str = "invalid") -> Problem:
    """A problem with the id of the turn or gate that the path leads into, or the name of the policy."""
    if path[:2] == ("rules", "policies") and len(path) > 2:
        policy = document["rules"]["policies"][path[2]]
        name = id_of({"id": policy.get("name")}) if isinstance(policy, Mapping) else None
        return Problem(path, message, name, code=code)
    in_a_list = len(path) > 1 and isinstance(path[1], int) and isinstance(document.get(path[0]), list | tuple)
    return Problem(path, message, id_of(document[path[0]][path[1]]) if in_a_list else None, code=code)


def id_of(item: object) -> str | None:
    if isinstance(item, Turn):
        return item.id
    name = item.get("id", item.get("turn")) if isinstance(item, Mapping) else None
    return ascii_safe(name) if isinstance(name, str) and name.strip() else None


def _flatten(messages: Any, path: Path) -> Iterator[tuple[Path, str]]:
    if isinstance(messages, dict):
        for key, inner in messages.items():
            yield from _flatten(inner, path if key == "_schema" else (*path, key))
    elif isinstance(messages, list):
        for inner in messages:
            yield from _flatten(inner, path)
    else:
        yield path, messages
