"""From what a client sends to an airport, to the update that is stored."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from flask import Response, jsonify, request, url_for

from gateplan import InvalidInput, Problem
from gateplan.formats import ReadOptions, Source
from gateplan.formats.reading import options_of
from gateplan.live import (
    PLACES_OF_A_SETUP,
    Intake,
    Live,
    State,
    Update,
    UpdateSchema,
    applied,
    changed_setup,
    check_frame,
    may_be_a_leap,
    now_in,
    of_changes,
    of_decisions,
    read_connections,
    read_files,
    refuse_a_leap,
    warnings_about,
)
from gateplan_service.api.access import caller
from gateplan_service.api.airports.schemas import UpdateUploadSchema
from gateplan_service.api.bodies import read_body, read_json
from gateplan_service.api.context import context
from gateplan_service.api.plans.routes import idempotency_key
from gateplan_service.api.problems import Refusal
from gateplan_service.api.spec import FORM, JSON
from gateplan_service.api.uploads import read_form
from gateplan_service.store.airports.outline import airport_options, now_after, outline_of
from gateplan_service.store.airports.record import Airport
from gateplan_service.store.airports.repository import Once, SetupChanged

Document = dict[str, Any]

_FILE_TYPES = {
    "application/xml": "message",
    "text/xml": "message",
    "application/soap+xml": "message",
    "text/csv": "table",
}
BODY = {JSON: UpdateSchema, FORM: UpdateUploadSchema, "application/xml": None, "text/csv": None}


class Sent:
    """The body: changes in JSON, a form with files, or one file as it is."""

    def __init__(self) -> None:
        self.changes: Any = None
        self.form: Document = {}
        if request.mimetype == FORM:
            self.form, problems = read_form(UpdateUploadSchema())
            if not (problems or self.form.keys() & {"file", "transfers"}):
                problems = [Problem(("file",), "Send a file, or transfers.")]
            if problems:
                raise InvalidInput(problems)
        elif request.mimetype in _FILE_TYPES:
            self.form = {"file": [Source(_FILE_TYPES[request.mimetype], read_body())]}
        else:
            self.changes = read_json(" or ".join(BODY))
            check_frame(self.changes)

    @property
    def identity(self) -> object:
        return [self.changes, self.form]

    def intake(self, airport: Airport, setup: Document) -> Intake:
        """`setup` is the one that its changes are to."""
        if self.form:
            intake = self._read_files(airport)
        else:
            changes = {name: value for name, value in self.changes.items() if name not in ("setup", "note")}
            summary = of_changes(self.changes, outline_of(airport).zone)
            intake = Intake({"kind": "changes", "summary": summary, "changes": changes})
            if self.changes.get("setup"):
                if self.changes["setup"].keys() & PLACES_OF_A_SETUP and not caller().acts_as("admin"):
                    raise Refusal(403, "Only an admin may change the set-up's stands and facilities.")
                intake.update["setup"] = changed_setup(setup, self.changes["setup"])
                intake.update["summary"] += of_decisions(setup, intake.update["setup"], outline_of(airport).zone)
                intake.update["by_admin"] = caller().acts_as("admin")
        update, outline = intake.update, outline_of(airport)
        update["author"], update["note"] = caller().name, (self.form or self.changes).get("note")
        now = now_in(update, outline)
        if now and not update["changes"].get("confirm_now") and may_be_a_leap(outline.now, now):
            refuse_a_leap(latest_state(airport), now)
        return intake._replace(warnings=[*intake.warnings, *warnings_about(update, outline)])

    def options(self, airport: Airport) -> ReadOptions:
        """The form's, over the airport's."""
        given = options_of(self.form)
        saved = airport_options(airport, saved_reading=self.form.get("saved_reading", True))
        chosen = {name: getattr(given, name) for name in self.form if hasattr(given, name) and name != "skip_invalid"}
        chosen |= {"now": saved.now, "mapping": {**saved.mapping, **given.mapping}}
        chosen["ignore"] = (*saved.ignore, *given.ignore)
        return replace(saved, **chosen)

    def _read_files(self, airport: Airport) -> Intake:
        form, options = self.form, self.options(airport)
        asked = replace(options, now=form.get("now")).present
        follows_clock, is_confirmed = Live.of(airport.setup).follow_clock, form.get("confirm_now", False)
        if asked and not follows_clock:
            options = replace(options, now=asked if is_confirmed else max(asked, options.present or asked))
        if "file" in form:
            intake = read_files(
                form["file"], options, replaces=form.get("replace", False), now_is_current=follows_clock or bool(asked)
            )
        else:
            intake = read_connections(latest_state(airport), options)
        if asked:
            changes = intake.update.setdefault("changes", {})
            changes.update(now=asked.isoformat(), confirm_now=is_confirmed)
        return intake


def latest_state(airport: Airport) -> State:
    """With the updates that were accepted a moment ago, and are not planned yet."""
    base, stored, waiting = context().airports.backlog(airport.code)
    return applied(stored, waiting, base, airport.read_at)


def submit(code: str, make: Callable[[Airport], Intake], identity: object) -> Response:
    """Store the update that `make` gives. It is made again if it changes a set-up that has changed meanwhile."""
    airports, key = context().airports, idempotency_key()
    once = Once(key, fingerprint(identity)) if key else None
    while True:
        intake = make(airport := airports.get(code))
        try:
            return receipt(code, store(airport, intake.update, once), intake.notes, intake.warnings)
        except SetupChanged:
            continue


def store(airport: Airport, update: Update, once: Once | None, base: int | None = None) -> int:
    return context().airports.accept(airport, update, once, base, now_after(airport, update))


def fingerprint(identity: object) -> str:
    def as_text(value: object) -> str:
        return hashlib.sha256(value.data).hexdigest() if isinstance(value, Source) else str(value)

    return hashlib.sha256(json.dumps(identity, sort_keys=True, default=as_text).encode()).hexdigest()


def receipt(code: str, version: int, notes: Sequence[str] = (), warnings: Sequence[str] = ()) -> Response:
    response = jsonify(version=version, notes=notes, warnings=warnings)
    response.status_code, response.location = 202, url_for("published.get_published_plan", code=code, version=version)
    return response
