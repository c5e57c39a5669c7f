"""What a planner asks before changing anything: where a turn could go, how a file reads, what policies select."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import asdict
from itertools import compress
from typing import Any

from cachetools import TTLCache, cached
from flask import Response, jsonify, request
from flask_smorest import Blueprint

from gateplan import InvalidInput, Request
from gateplan.formats.reading import options_of
from gateplan.live import (
    ANY_TURN,
    SetupChangesSchema,
    Snapshot,
    Standing,
    State,
    Update,
    changed_setup,
    check_frame,
    choices_for,
    drop_the_past,
    effects,
    periods_of,
    request_of,
    setup_of,
    too_old,
    tried,
    with_setup_changes,
)
from gateplan.model import TYPICAL, as_planned, plain
from gateplan.scoring import policies_of
from gateplan.validation import DelayCurveSchema, load_request
from gateplan_service import previews
from gateplan_service.api.airports import updates
from gateplan_service.api.airports.board_schemas import ChoicesSchema, PreviewSchema, SelectionsSchema
from gateplan_service.api.airports.schemas import UpdateUploadSchema
from gateplan_service.api.bodies import read_json, read_query
from gateplan_service.api.context import context
from gateplan_service.api.problems import Refusal
from gateplan_service.api.schemas import ExplainQuerySchema
from gateplan_service.api.spec import BODY_ERRORS, FORM, JSON, operation
from gateplan_service.api.uploads import UploadSchema, read_form
from gateplan_service.reading import read_to_plan
from gateplan_service.store.jobs.record import PLAN

blueprint = Blueprint("board", __name__, url_prefix="/v1", description="What a planner asks before a change")

Document = dict[str, Any]

_CHOICES, _PREVIEW = (200, {JSON: ChoicesSchema}), (200, {JSON: PreviewSchema})
_KEPT_TURNS = 25_000
_MOST_NAMED = 300


@operation(
    blueprint, "GET /airports/<code>/choices", _CHOICES, (404, 409, 503), role="viewer", query=ExplainQuerySchema
)
def get_published_choices(code: str) -> Response:
    """Say for each gate whether a turn of the published plan could be pinned there, and at what cost"""
    airport = context().airports.get(code)

    def load() -> tuple[Document, Document]:
        if (plan := context().airports.plan(code))["result"] is None:
            raise Refusal(409, "The airport has no turns, and so no plan.")
        return plan["request"], plan["result"]

    return _choices((code, airport.published, airport.fields["published_at"]), load)


@operation(blueprint, "GET /plans/<id>/choices", _CHOICES, (404, 409, 503), role="viewer", query=ExplainQuerySchema)
def get_choices(id: str) -> Response:
    """Say for each gate whether a turn of this job's plan could be pinned there, and at what cost"""
    jobs = context().jobs
    if not (job := jobs.get(id, PLAN)).has_plan:
        raise Refusal(409, f"The job has no plan: its status is {job.status}.")
    return _choices(job.id, lambda: (jobs.request_document(id), jobs.result(id) or {}))


def _choices(plan: Hashable, load: Callable[[], tuple[Document, Document]]) -> Response:
    query = read_query(ExplainQuerySchema())
    return jsonify(
        choices_for(_standing(plan, load), query["turn"], query["parts"].split(",") if query.get("parts") else ())
    )


@cached(
    TTLCache(_KEPT_TURNS, 3600, getsizeof=lambda standing: len(standing.plan.gates)),
    key=lambda plan, load: plan,
    condition=threading.Condition(),
)
def _standing(plan: Hashable, load: Callable[[], tuple[Document, Document]]) -> Standing:
    """`plan` names what `load` gives. Reading it takes several times as long as answering for one turn."""
    planned, result = load()
    return Standing.of(planned, result["assignments"])


@operation(blueprint, "POST /previews", _PREVIEW, BODY_ERRORS, role="viewer", body={FORM: UploadSchema})
def preview_upload() -> Response:
    """Say how the files of a job would be read, and plan nothing"""
    _need_a_form()
    form, problems = read_form(UploadSchema())
    if problems:
        raise InvalidInput(problems)
    options = options_of(form)
    tables = previews.tables_in(form["file"], options, options.gates)
    try:
        reading = read_to_plan(form["file"], options, form.get("previous"))
        skipped = [problem.to_dict() for problem in reading.skipped]
        warnings = reading.warnings[len(skipped) :]  # They begin with one for each entry that is skipped.
        answer = previews.understood(reading.request.to_dict()["turns"], skipped, reading.notes, warnings)
        arrivals = [turn.arrival for turn in reading.request.turns]
        answer |= {"setup": setup_of(reading.request), "periods": plain([[min(arrivals), max(arrivals)]])}
    except InvalidInput as error:
        answer = previews.refused(error.problems) | {"setup": None}
        if stand_list := options.gates or previews.stand_list_among(form["file"], tables["gate_table"]):
            answer |= previews.stands_alone(stand_list, options)
    return jsonify(answer | tables)


@operation(
    blueprint, "POST /airports/<code>/previews", _PREVIEW, (*BODY_ERRORS, 404, 503),
    role="planner", body={FORM: UpdateUploadSchema},
)  # fmt: skip
def preview_update(code: str) -> Response:
    """Say how the files of an update would be read, and change nothing"""
    airports = context().airports
    airport, (base, stored) = airports.get(code), airports.state(code)
    _need_a_form()
    sent = updates.Sent()
    try:
        update, notes, warnings = sent.intake(airport, stored["setup"])
        state = State.from_dict(stored)
        before = Snapshot.of(state)
        tried(state, update | Update(version=base + 1), airport.read_at)
        changed = [turn for name, turn in state.turns.items() if turn != before.turns.get(name)]
        turns = [row["turn"] for row in update["schedule"]["rows"]] if "schedule" in update else plain(changed)
        left_out = [problem.described() for problem in state.problems.since(base)]
        overridden = effects(before, state)
        periods = periods_of(state, update["schedule"]) if "schedule" in update else []
        past = len({turn.id for turn in drop_the_past(state)} & {turn.id for turn in changed})
        if past and "feed" in update:  # The turns of legs are only known now.
            warnings = [*warnings, too_old(past)]
        answer = previews.understood(turns, left_out, notes, warnings)
        answer |= {"effects": overridden, "periods": plain(periods)}
    except InvalidInput as error:
        answer = previews.refused(error.problems)
    return jsonify(answer | previews.tables_in(sent.form.get("file", ()), sent.options(airport)))


def _need_a_form() -> None:
    if request.mimetype != FORM:
        raise Refusal(415, f"The Content-Type must be {FORM}.")


@operation(
    blueprint, "POST /airports/<code>/selections", (200, {JSON: SelectionsSchema}), (*BODY_ERRORS, 404, 503),
    role="viewer", body={JSON: SetupChangesSchema},
)  # fmt: skip
def count_selections(code: str) -> Response:
    """Count the turns and gates that each policy would select, after these changes to the set-up"""
    state, changes = State.from_dict(context().airports.state(code)[1]), read_json()
    check_frame({"setup": changes})
    state.setup = changed_setup(state.setup, changes or {})
    planned = request_of(state, {})[0]
    return _selections(planned or load_request(state.standing() | {"turns": [ANY_TURN]}), has_turns=bool(planned))


@operation(
    blueprint, "POST /plans/<id>/selections", (200, {JSON: SelectionsSchema}), (*BODY_ERRORS, 404, 503),
    role="viewer", body={JSON: SetupChangesSchema},
)  # fmt: skip
def count_selections_of_job(id: str) -> Response:
    """Count the turns and gates of this job that each policy would select, after these changes to its rules"""
    jobs = context().jobs
    planned, changes = jobs.request(jobs.get(id, PLAN).id), read_json()
    check_frame({"setup": changes})
    return _selections(with_setup_changes(planned, changes or {}), has_turns=True)


def _selections(planned: Request, *, has_turns: bool) -> Response:
    policies = []
    for policy in policies_of(as_planned(planned)).all:
        turns = [turn.id for turn in compress(planned.turns, policy.turns)] if has_turns else []
        gates = [gate.id for gate in compress(planned.gates, policy.gates)]
        first = {"turn_ids": turns[:_MOST_NAMED], "gate_ids": gates[:_MOST_NAMED]}
        policies.append({"name": policy.name, "turns": len(turns), "gates": len(gates)} | first)
    totals = {"turns": has_turns * len(planned.turns), "gates": len(planned.gates)}
    return jsonify(totals | {"policies": policies, "weights": asdict(planned.weights)})


@operation(blueprint, "GET /delays/typical", (200, {JSON: DelayCurveSchema}), role="viewer")
def get_typical_delays() -> Response:
    """Get the built-in delay curve"""
    return jsonify(asdict(TYPICAL))
