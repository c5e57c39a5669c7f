"""Reading an airport's published plan, and following it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Semaphore

from flask import Response, request
from flask_smorest import Blueprint

from gateplan_service.api.airports.plan_texts import Text
from gateplan_service.api.airports.schemas import (
    ChangesQuerySchema,
    PlanChangesSchema,
    PublishedPlanSchema,
    VersionQuerySchema,
)
from gateplan_service.api.bodies import read_query
from gateplan_service.api.context import context
from gateplan_service.api.schemas import LONGEST_WAIT
from gateplan_service.api.spec import JSON, operation
from gateplan_service.store.airports.revisions import Revision

blueprint = Blueprint("published", __name__, url_prefix="/v1", description="Following an airport's plan")

_IF_NONE_MATCH = {
    "in": "header",
    "name": "If-None-Match",
    "schema": {"type": "string"},
    "description": "The ETag of the plan that you have. While it is still the published one, the answer is 304.",
}


@operation(
    blueprint, "GET /airports/<code>/plan", (200, {JSON: PublishedPlanSchema}), (304, 404, 503),
    role="viewer", query=VersionQuerySchema, parameters=[_IF_NONE_MATCH],
)  # fmt: skip
def get_published_plan(code: str) -> Response:
    """Get the published plan, and wait until it includes an update"""
    query, shared = read_query(VersionQuerySchema()), context()

    def is_news(revision: Revision) -> bool:
        return not request.if_none_match.contains_weak(str(revision))

    if request.if_none_match and "version" not in query:
        had_room = _follow(code, is_news, query["wait"])
    else:
        had_room = _await_version(code, query.get("version", 1), query["wait"])
    revision = shared.airports.revision(code)
    return _answer(shared.plan_texts.plan(code, revision) if is_news(revision) else revision, had_room)


@operation(
    blueprint, "GET /airports/<code>/changes", (200, {JSON: PlanChangesSchema}), (304, 404, 503),
    role="viewer", query=ChangesQuerySchema,
)  # fmt: skip
def get_plan_changes(code: str) -> Response:
    """Get what has changed in the published plan since a revision or a version, and wait until something has"""
    query, shared = read_query(ChangesQuerySchema()), context()
    given = query.get("since", "")
    is_version = given.isdigit()
    since = shared.airports.first_revision(code, int(given)) if is_version else Revision.from_text(given)

    def is_news(revision: Revision) -> bool:
        return revision.version != int(given) if is_version else revision != since

    if "version" in query:
        had_room = _await_version(code, query["version"], query["wait"])
    else:
        had_room = _follow(code, is_news, query["wait"])
    revision = shared.airports.revision(code)
    return _answer(revision if revision == since else shared.plan_texts.changes(code, since, revision), had_room)


def _await_version(code: str, version: int, seconds: float) -> bool:
    """Gives whether it had room to wait. Whoever waits for an update that nobody has sent yet only follows the plan."""
    shared = context()
    if not seconds or shared.airports.wait(code, version, 0):
        return True
    if version > shared.airports.get(code).version:
        return _follow(code, lambda revision: revision.version >= version, seconds)
    with _place_among(shared.waiters) as has_place:
        if has_place:
            shared.airports.wait(code, version, min(seconds, LONGEST_WAIT), shared.stopping.is_set)
    return has_place


def _follow(code: str, is_awaited: Callable[[Revision], bool], seconds: float) -> bool:
    if not seconds:
        return True
    with _place_among(context().follower_places) as has_place:
        if has_place:
            context().followers.wait(code, is_awaited, min(seconds, LONGEST_WAIT))
    return has_place


@contextmanager
def _place_among(places: Semaphore) -> Iterator[bool]:
    """Each who waits holds a thread, so only so many may."""
    has_place = places.acquire(blocking=False)
    try:
        yield has_place
    finally:
        if has_place:
            places.release()


def _answer(found: Text | Revision, had_room: bool) -> Response:
    """Only a revision, if the client has it already."""
    if isinstance(found, Revision):
        response = Response(status=304)
    elif request.accept_encodings["gzip"]:
        response = Response(found.gzipped, mimetype=JSON, headers={"Content-Encoding": "gzip"})
    else:
        response = Response(found.plain, mimetype=JSON)
    response.set_etag(str(found.revision if isinstance(found, Text) else found), weak=True)
    response.vary.add("Accept-Encoding")
    if not had_room:
        response.headers["Retry-After"] = "1"
    return response
