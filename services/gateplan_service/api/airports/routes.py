"""/v1/airports: setting an airport up, feeding it, and its plan's files and explanations."""

import re
import time
from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint

import gateplan
from gateplan import InvalidInput, Problem
from gateplan.formats import FILE_FORMATS
from gateplan.live import NO_PLAN, Replanned, SetupSchema, State, Update, checked_setup, of_setup, publication
from gateplan.schemas import ExplanationSchema
from gateplan.validation import load_request
from gateplan_service.api import webhooks
from gateplan_service.api.access import caller
from gateplan_service.api.airports import updates
from gateplan_service.api.airports.schemas import (
    AirportListSchema,
    AirportSchema,
    EarlierQuerySchema,
    ReceiptSchema,
    TurnQuerySchema,
)
from gateplan_service.api.bodies import read_json, read_query
from gateplan_service.api.context import context
from gateplan_service.api.downloads import written
from gateplan_service.api.plans.routes import FORMAT, IDEMPOTENCY_KEY
from gateplan_service.api.problems import Refusal
from gateplan_service.api.spec import BODY_ERRORS, JSON, operation
from gateplan_service.store.airports.record import Airport
from gateplan_service.store.airports.repository import CODE, SetupChanged

blueprint = Blueprint("airports", __name__, url_prefix="/v1", description="Each airport's one current plan")

Document = dict[str, Any]

_AIRPORT = {JSON: AirportSchema}


@operation(blueprint, "GET /airports", (200, {JSON: AirportListSchema}), (503,), role="viewer")
def list_airports() -> Response:
    """List the airports that the key is for"""
    return jsonify(airports=[airport.status() for airport in context().airports.all() if caller().sees(airport.code)])


@operation(
    blueprint, "PUT /airports/<code>", (200, _AIRPORT), (*BODY_ERRORS, 404, 503),
    role="admin", body={JSON: SetupSchema},
)  # fmt: skip
def put_airport(code: str) -> Response:
    """Set an airport up, or replace its set-up

    Once the airport has had updates, a new set-up is an update too. Turns, pins and closures stay.
    """
    if not re.fullmatch(CODE, code):
        raise InvalidInput([Problem(("code",), "Must be 1 to 32 letters, digits, _ and -, not starting with a sign.")])
    setup, airports = checked_setup(read_json()), context().airports
    if "webhook" in setup and (objection := webhooks.objection(setup["webhook"], context().settings)):
        raise InvalidInput([Problem(("webhook",), objection)])
    update = Update(author=caller().name, kind="setup", setup=setup, by_admin=True)
    first = update | Update(summary="The airport is set up", version=0, at=time.time())
    empty = publication(Replanned(State.first(code, setup), NO_PLAN), 0, time.time(), [first])
    is_in_use = airports.create(code, empty.plan, empty.state, empty.entry) == "in use"
    while is_in_use and (airport := airports.get(code)).setup != setup:
        try:
            airports.accept(airport, update | Update(summary=of_setup(airport.setup, setup)))
            break
        except SetupChanged:
            continue
    return _show(airports.get(code))


@operation(blueprint, "GET /airports/<code>", (200, _AIRPORT), (404, 503), role="viewer")
def get_airport(code: str) -> Response:
    """Get an airport's set-up, and how its plan stands"""
    return _show(context().airports.get(code))


@operation(blueprint, "DELETE /airports/<code>", (204, {}), (404, 503), role="admin")
def delete_airport(code: str) -> Response:
    """Delete an airport with its plan and its history"""
    context().airports.delete(code)
    return Response(status=204)


@operation(
    blueprint, "POST /airports/<code>/updates", (202, {JSON: ReceiptSchema}), (*BODY_ERRORS, 404, 503),
    role="planner", body=updates.BODY, parameters=[IDEMPOTENCY_KEY],
)  # fmt: skip
def send_update(code: str) -> Response:
    """Store an update: changes, files or an AIDX message

    Entries that are at fault are left out when it is applied, and stand in the plan's `problems`.
    """
    context().airports.get(code)
    sent = updates.Sent()
    if sent.changes and sent.changes.get("afresh"):
        message = "Only a what-if is planned afresh. Try it there, and publish what comes of it."
        raise InvalidInput([Problem(("afresh",), message)])
    return updates.submit(code, lambda airport: sent.intake(airport, airport.setup), sent.identity)


@operation(
    blueprint, "GET /airports/<code>/plan.<format>",
    (200, {output.media_type: None for output in FILE_FORMATS.values()}), (404, 409, 503),
    role="viewer", query=EarlierQuerySchema, parameters=[FORMAT],
)  # fmt: skip
def download_published_plan(code: str, format: str) -> Response:
    """Download the published plan: as the result, a table, a chart, or AIDX (xml)"""
    if format not in FILE_FORMATS:
        raise Refusal(404, f"There is no such format. The formats are {', '.join(FILE_FORMATS)}.")
    plan, output = _planned(code, read_query(EarlierQuerySchema()).get("version")), FILE_FORMATS[format]
    name = code, plan["version"], plan["published_at"]
    data = written(name, format, lambda: (load_request(plan["request"]), plan["result"]))
    response = Response(data, mimetype=output.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=f"{code}-{plan['version']}{output.suffix}")
    return response


@operation(
    blueprint, "GET /airports/<code>/explanation", (200, {JSON: ExplanationSchema}), (404, 409, 503),
    role="viewer", query=TurnQuerySchema,
)  # fmt: skip
def explain_published_plan(code: str) -> Response:
    """Say why a turn is at its gate in the published plan, and what speaks against each other gate"""
    query = read_query(TurnQuerySchema())
    plan = _planned(code, query.get("version"))
    planned = load_request(plan["request"])
    return jsonify(gateplan.explain(planned, plan["result"]["assignments"], query["turn"]).to_dict())


def _planned(code: str, version: int | None) -> Document:
    if (plan := context().airports.plan(code, version))["result"] is None:
        raise Refusal(409, f"The airport has no turns at version {plan['version']}, and so no plan.")
    return plan


def _show(airport: Airport) -> Response:
    """A webhook's address may hold the receiver's secret."""
    setup = {name: value for name, value in airport.setup.items() if name != "webhook" or caller().acts_as("admin")}
    return jsonify(setup | {"status": airport.status()})
