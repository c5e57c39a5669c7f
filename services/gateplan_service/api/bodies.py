"""Reading what the client sent, within limits."""

import io
import socket
from typing import Any

from flask import g, request
from marshmallow import Schema
from werkzeug.exceptions import ClientDisconnected

from gateplan import InvalidInput, Problem
from gateplan.model import MAX_BYTES, MAX_GATES, MAX_TURNS
from gateplan.validation import load_fields, parse_json
from gateplan_service.api.context import context
from gateplan_service.api.problems import RETRY_LATER, Refusal

# A hundred for each turn of the largest request.
MOST_JSON_ITEMS = 100 * MAX_TURNS
_LARGE_BYTES = 2**20
_TURN_SECONDS = 2
_SILENCE_SECONDS = 30


def _too_large() -> Refusal:
    return Refusal(413, f"The body is larger than {MAX_BYTES // 2**20} MiB.")


def _admit_body() -> None:
    """Refuse a body that says it is too large, and let only a few large ones into memory at once."""
    if request.headers.get("Content-Encoding", "identity").lower() != "identity":
        raise Refusal(415, "The body must not be compressed.")
    if (request.content_length or 0) > MAX_BYTES:
        raise _too_large()
    if isinstance(connection := request.environ.get("gunicorn.socket"), socket.socket):
        connection.settimeout(_SILENCE_SECONDS)
    if (request.content_length or 0) > _LARGE_BYTES:
        _take_turn()


def _take_turn() -> None:
    if not context().large_bodies.acquire(timeout=_TURN_SECONDS):
        raise Refusal(429, "Other large requests are being read. Try again later.", headers=RETRY_LATER)
    g.has_turn = True


def end_turn(_error: BaseException | None) -> None:
    if g.pop("has_turn", False):
        context().large_bodies.release()


def read_body() -> bytes:
    """A chunked body does not say its size, so it is measured as it comes."""
    _admit_body()
    body = io.BytesIO()  # It hands over its bytes without copying them.
    try:
        while chunk := request.stream.read(2**16):
            body.write(chunk)
            if body.tell() > MAX_BYTES:
                raise _too_large()
            if body.tell() > _LARGE_BYTES and "has_turn" not in g:
                _take_turn()
    except (OSError, ClientDisconnected):
        raise Refusal(400, "The body broke off.") from None
    if body.tell() < (request.content_length or 0):
        raise Refusal(400, "The body is shorter than its Content-Length.")
    return body.getvalue()


def read_json(accepted: str = "application/json") -> Any:
    if not request.is_json:
        raise Refusal(415, f"The Content-Type must be {accepted}.")
    refuse_crowded(body := read_body())
    try:
        return parse_json(body)
    except InvalidInput as error:
        raise Refusal.of_input(400, error.problems) from None


def refuse_crowded(*documents: bytes) -> None:
    """Parsed, tiny values take twenty times their size. So they are counted first, by the signs around them."""
    commas, colons, quotes = (sum(document.count(sign) for document in documents) for sign in b',:"')
    if max(commas + colons, quotes // 2) > MOST_JSON_ITEMS:
        most = f"{MAX_TURNS:,} turns and {MAX_GATES:,} gates"
        raise Refusal(413, f"The JSON has more than {MOST_JSON_ITEMS:,} keys and values. The limit is {most}.")


def has_body() -> bool:
    return bool(request.content_length or "Transfer-Encoding" in request.headers)


def read_fields(schema: Schema) -> dict[str, Any]:
    """Of a JSON body, which may be left out."""
    fields, problems = load_fields(schema, read_json() if has_body() else {})
    if problems:
        raise InvalidInput(problems)
    return fields


def read_query(schema: Schema) -> dict[str, Any]:
    fields, problems = load_fields(schema, request.args.to_dict())
    problems += [Problem((name,), "Stands twice in the query.") for name in fields if request.args.getlist(name)[1:]]
    if problems:
        # An unknown parameter comes first, since it is often the one that seems to be missing.
        raise InvalidInput(sorted(problems, key=lambda problem: problem.dotted_path in schema.fields))
    return fields
