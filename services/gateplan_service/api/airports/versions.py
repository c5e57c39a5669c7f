"""An airport's history, and its what-ifs: the plans that it had, and those that it might have."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, cast

from flask import Response, g, jsonify, url_for
from flask_smorest import Blueprint

from gateplan import InvalidInput
from gateplan.live import (
    Intake,
    Snapshot,
    State,
    Update,
    basis,
    between,
    effects,
    has_newer_admin_setup,
    request_of,
    setup_to_restore,
    tried,
)
from gateplan_service.api.access import caller
from gateplan_service.api.airports import updates
from gateplan_service.api.airports.schemas import (
    DifferencesQuerySchema,
    DifferencesSchema,
    HistoryPageSchema,
    HistoryQuerySchema,
    PublishedPlanSchema,
    ReceiptSchema,
    RestorePreviewSchema,
    RestoreSchema,
    TriedJobSchema,
    WhatIfSchema,
)
from gateplan_service.api.bodies import read_fields, read_query
from gateplan_service.api.context import context
from gateplan_service.api.plans.routes import IDEMPOTENCY_KEY, accept_job, idempotency_key
from gateplan_service.api.problems import Refusal
from gateplan_service.api.schemas import NoteSchema
from gateplan_service.api.spec import BODY_ERRORS, JSON, operation
from gateplan_service.store.airports.record import WHAT_IF, Airport, UnknownVersion
from gateplan_service.store.airports.repository import MovedOn, Once, SetupChanged

blueprint = Blueprint("versions", __name__, url_prefix="/v1", description="An airport's history and what-ifs")

Document = dict[str, Any]

_RECEIPT = (202, {JSON: ReceiptSchema})
# A what-if that is no longer than this goes ahead of other jobs, and may run in a live slot.
_URGENT_SECONDS = 2
_SEARCHED_AT_ONCE = 500
_SETUP_STAYS = "The set-up stays as it is, since an admin has changed it after that version."


class _WhatIf(NamedTuple):
    base: int
    """The version that it started from."""
    update: Update
    """With its plan."""
    sent: Document
    basis: str | None


@operation(
    blueprint, "GET /airports/<code>/history", (200, {JSON: HistoryPageSchema}), (404, 503),
    role="viewer", query=HistoryQuerySchema,
)  # fmt: skip
def get_history(code: str) -> Response:
    """List the published plans, newest first: who changed what, when, and which turns moved"""
    query, airports = read_query(HistoryQuerySchema()), context().airports
    airport = airports.get(code)
    if "search" in query:
        entries, query["cursor"] = _search_history(airport, **query)
    else:
        entries, query["cursor"] = airports.history(airport, **query)
    return jsonify(
        history=entries, next=None if query["cursor"] is None else url_for(".get_history", code=code, **query)
    )


def _search_history(
    airport: Airport, search: str, limit: int, cursor: int | None = None
) -> tuple[list[Document], int | None]:
    pattern = re.compile(rf"(?<!\w){re.escape(search.strip())}(?!\w)", re.IGNORECASE)
    found: list[Document] = []
    while True:
        entries, cursor = context().airports.history(airport, _SEARCHED_AT_ONCE, cursor)
        found += (entry for entry in entries if pattern.search(_text_of(entry)))
        if len(found) > limit:
            return found[:limit], found[limit - 1]["version"]
        if cursor is None:
            return found, None


def _text_of(entry: Document) -> str:
    told = (update[name] or "" for update in entry["updates"] for name in ("author", "summary", "note"))
    moves = [*entry["moves"], *entry.get("facility_moves", ())]
    return "\n".join([*told, *(move["turn"] for move in moves), *entry["added"], *entry["removed"]])


@operation(
    blueprint, "GET /airports/<code>/history/<int:version>", (200, {JSON: PublishedPlanSchema}), (404, 503),
    role="viewer",
)  # fmt: skip
def get_earlier_plan(code: str, version: int) -> Response:
    """Get the first plan that included an update"""
    if version > 2**40:
        raise UnknownVersion(version)
    return jsonify(context().airports.plan(code, version))


@operation(
    blueprint, "GET /airports/<code>/differences", (200, {JSON: DifferencesSchema}), (404, 503),
    role="viewer", query=DifferencesQuerySchema,
)  # fmt: skip
def get_differences(code: str) -> Response:
    """Say what differs between two versions"""
    query, airports = read_query(DifferencesQuerySchema()), context().airports
    return jsonify(between(airports.plan(code, query["start"]), airports.plan(code, query.get("end"))))


@operation(
    blueprint, "POST /airports/<code>/restore", _RECEIPT, (*BODY_ERRORS, 404, 503),
    role="planner", body={JSON: RestoreSchema}, parameters=[IDEMPOTENCY_KEY],
)  # fmt: skip
def restore_version(code: str) -> Response:
    """Bring an earlier version back, as a new one

    What has happened since stays, and so does `now`. Only an admin's restore undoes an admin's set-up.
    """
    asked = read_fields(RestoreSchema())
    return updates.submit(code, _restoring(code, asked), ["restore", asked])


@operation(
    blueprint, "POST /airports/<code>/restore/previews", (200, {JSON: RestorePreviewSchema}), (*BODY_ERRORS, 404, 503),
    role="planner", body={JSON: RestoreSchema},
)  # fmt: skip
def preview_restore(code: str) -> Response:
    """Say what a restore would remove, change or bring back, and change nothing"""
    make, airport = _restoring(code, read_fields(RestoreSchema())), context().airports.get(code)
    intake, state = make(airport), updates.latest_state(airport)
    before = Snapshot.of(state)
    tried(state, intake.update | Update(version=airport.version + 1), airport.read_at)
    return jsonify(effects=effects(before, state), warnings=intake.warnings)


def _restoring(code: str, asked: Document) -> Callable[[Airport], Intake]:
    airports = context().airports
    version, stored = airports.state(code, asked["version"])
    keeps_flights, by_admin = asked.get("keep_flights") is not False, caller().acts_as("admin")
    summary = f"Version {version} restored, {'with the flights kept' if keeps_flights else 'with its flights'}"
    update = Update(author=caller().name, kind="restore", summary=summary, note=asked.get("note"))
    update |= Update(restored=stored, keep_flights=keeps_flights)
    if not keeps_flights:
        plan = airports.plan(code, version)
        update["plan"] = {"request": plan["request"], "result": plan["result"]}

    def with_setup(airport: Airport) -> Intake:
        present, earlier = updates.latest_state(airport), State.from_dict(stored)
        if by_admin or not has_newer_admin_setup(present, earlier):
            setup = setup_to_restore(airport.setup, earlier)
            return Intake(update | Update(setup=setup, by_admin=by_admin and setup != airport.setup))
        return Intake(update | Update(setup=airport.setup), warnings=[_SETUP_STAYS])

    return with_setup


@operation(
    blueprint, "POST /airports/<code>/what-ifs", (202, {JSON: TriedJobSchema}), (*BODY_ERRORS, 404, 409, 503),
    role="planner", body=updates.BODY, parameters=[IDEMPOTENCY_KEY],
)  # fmt: skip
def try_update(code: str) -> Response:
    """Queue a job that tries an update on the published plan, and changes nothing"""
    airports = context().airports
    airport, sent = airports.get(code), updates.Sent()
    base, stored = airports.state(code)
    update, notes, warnings = sent.intake(airport, stored["setup"])
    state = State.from_dict(stored)
    before = Snapshot.of(state)
    new_pins, problems = tried(state, update | Update(version=base + 1), airport.read_at)
    if problems:
        raise InvalidInput(problems)
    planned, left_out = request_of(state, update.get("changes", {}).get("solver") or {}, new_pins)
    if planned is None:
        raise Refusal(409, "There would be no turn to plan.")
    left = [*(f"{problem.place}: {problem.message}" for problem in state.problems.since(base)), *map(str, left_out)]
    response = accept_job(
        replace(planned, airport=code, afresh=bool(update.get("changes", {}).get("afresh"))),
        {"effects": effects(before, state)},
        origin=WHAT_IF,
        label=update["summary"],
        notes=notes,
        warnings=[*(f"Left out: {text}" for text in left), *warnings],
        is_urgent=planned.solver.time_limit_seconds <= _URGENT_SECONDS,
        idempotency_key=idempotency_key(),
        identity=[code, airport.fields["epoch"], updates.fingerprint(sent.identity)],
    )
    airports.note_what_if(
        airport, g.job, base, {**update, "sent": sent.changes or {}, "basis": basis(stored, airport.read_at)}
    )
    return response


@operation(blueprint, "GET /airports/<code>/what-ifs/<id>", (200, {JSON: WhatIfSchema}), (404, 409, 503), role="viewer")
def get_what_if(code: str, id: str) -> Response:
    """Say how a what-if's plan differs from the published one"""
    airports = context().airports
    what_if = _what_if(airport := airports.get(code), id)
    differences = between(airports.plan(code), what_if.update["plan"])
    is_current = _is_current(airport, what_if)
    return jsonify(base_version=what_if.base, is_current=is_current, changes=what_if.sent, differences=differences)


@operation(
    blueprint, "POST /airports/<code>/what-ifs/<id>/publish", _RECEIPT, (*BODY_ERRORS, 404, 409, 503),
    role="planner", body={JSON: NoteSchema}, requestBody={"required": False},
)  # fmt: skip
def publish_what_if(code: str, id: str) -> Response:
    """Make a what-if the published plan

    If an update has come since it began, or the clock has changed what is held, the answer is 409, with the
    `differences` that the plan has had since.
    """
    airports, note = context().airports, read_fields(NoteSchema()).get("note")
    what_if = _what_if(airport := airports.get(code), id)
    base, update = what_if.base, what_if.update
    update |= Update(author=caller().name, kind=WHAT_IF, note=note or update["note"])
    # After a newer version only the store can tell whether this is a repeat, which gets the same answer as before.
    if base != airport.version or _is_current(airport, what_if):
        with suppress(MovedOn, SetupChanged):
            return updates.receipt(code, updates.store(airport, update, Once(f"\n{id}", id), base))
    newest = airports.get(code).version
    airports.wait(code, newest, 1)
    try:
        start = airports.plan(code, base)
    except UnknownVersion:
        start = update["plan"]
    more = {"base_version": base, "version": newest, "differences": between(start, airports.plan(code))}
    cause = f"The plan has moved on from version {base} to {newest}."
    if newest == base:
        cause = "The set-up has changed, or the clock has changed which turns are held."
    raise Refusal(409, f"{cause} Try the changes again.", more=more)


def _what_if(airport: Airport, job_id: str) -> _WhatIf:
    jobs = context().jobs
    job = jobs.get(job_id)
    if (found := context().airports.what_if(airport, job_id)) is None:
        raise Refusal(404, "This job is not a what-if of this airport.")
    if (result := jobs.result(job_id)) is None:
        raise Refusal(409, f"The job has no plan{'' if job.is_final else ' yet'}: its status is {job.status}.")
    planned = jobs.request_document(job_id) | {"airport": airport.setup.get("airport", airport.code)}
    base, noted = found
    sent, its_basis = noted.pop("sent"), noted.pop("basis", None)
    return _WhatIf(base, cast(Update, noted) | Update(plan={"request": planned, "result": result}), sent, its_basis)


def _is_current(airport: Airport, what_if: _WhatIf) -> bool:
    """Without a new version, the clock may have changed what is held, and at version 0 the set-up may be another."""
    if what_if.base != airport.version:
        return False
    return what_if.basis == basis(context().airports.state(airport.code)[1], airport.read_at)
