"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus

from flask import Flask, Response, jsonify
from werkzeug.exceptions import HTTPException

from gateplan import InvalidInput, Problem
from gateplan_service.store import KeyReused, QueueFull, StoreError, UnknownJob
from gateplan_service.store.airports.record import UnknownAirport, UnknownVersion

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
RETRY_LATER = {"Retry-After": "5"}


class Refusal(Exception):
    def __init__(
        self,
        status: int,
        detail: str,
        errors: Iterable[Problem] = (),
        headers: Mapping[str, str] | None = None,
        more: Mapping[str, object] | None = None,
    ) -> None:
        super().__init__(detail)
        self.status, self.detail, self.errors, self.headers = status, detail, tuple(errors), headers or {}
        self.more = more or {}

    @classmethod
    def of_input(cls, status: int, problems: Iterable[Problem]) -> "Refusal":
        first, *others = problems
        return cls(status, f"{first} ({len(others):,} more in errors.)" if others else str(first), (first, *others))


def register(app: Flask) -> None:
    # HTTPException is named too, to replace the handler that flask-smorest has for it.
    for kind in (HTTPException, Exception):
        app.register_error_handler(kind, _respond)


def _respond(error: Exception) -> Response:
    refusal = _as_refusal(error)
    document = {
        "type": "about:blank",
        "title": HTTPStatus(refusal.status).phrase,
        "status": refusal.status,
        "detail": refusal.detail,
    }
    errors = {"errors": [problem.to_dict() for problem in refusal.errors]} if refusal.errors else {}
    response = jsonify({**document, **errors, **refusal.more})
    response.status_code, response.content_type = refusal.status, MEDIA_TYPE
    response.headers.update(refusal.headers)
    return response


def _as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case InvalidInput():
            return Refusal.of_input(422, error.problems)
        case KeyReused():
            return Refusal.of_input(422, [Problem((), str(error), place="Idempotency-Key")])
        case UnknownJob():
            return Refusal(404, "There is no such job. It may have been deleted, or passed the retention time.")
        case UnknownAirport():
            return Refusal(404, "There is no such airport. An admin can set it up.")
        case UnknownVersion():
            return Refusal(404, f"Version {error} is not published yet, or is no longer kept.")
        case QueueFull():
            return Refusal(429, f"{error} Try again later.", headers=RETRY_LATER)
        case StoreError():
            log.warning("Redis is unavailable", extra={"cause": str(error)[:300]})
            return Refusal(503, "The job store is unavailable. Try again later.", headers=RETRY_LATER)
        case HTTPException():
            headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
            return Refusal(error.code or 500, error.description or error.name, headers=headers)
    log.error("Unexpected error", exc_info=error)
    return Refusal(500, "Something went wrong in the service. Its log has the cause.")
