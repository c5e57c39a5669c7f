"""Turns files into an update. They are read at once, so that the sender learns how they were understood."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, tzinfo
from typing import NamedTuple

from gateplan.formats import Reading, ReadOptions, Source
from gateplan.formats.reading.connections import finish, read_transfers
from gateplan.formats.reading.content import form_of
from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.feed import read_notes
from gateplan.formats.reading.movements import WAYS
from gateplan.formats.reading.options import check_options
from gateplan.formats.reading.period import moment_of, zone_named
from gateplan.formats.reading.reader import read_draft
from gateplan.formats.reading.sources import refusal
from gateplan.live.clock import latest_credible
from gateplan.live.documents import Document, Messages, Row, Schedule, Update, Withdrawal, as_unread
from gateplan.live.planning import request_of
from gateplan.live.state import State
from gateplan.model.errors import Problem
from gateplan.model.request import TURN_TIMES
from gateplan.validation.documents import id_of


class Intake(NamedTuple):
    update: Update
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def read_files(
    sources: Sequence[Source], options: ReadOptions, *, replaces: bool = False, now_is_current: bool = True
) -> Intake:
    """Raises InvalidInput if a file cannot be read at all. With `replaces`, they are all there is in their period.

    If the `now` of the options is not current, actual times after it have happened too.
    """
    if options.like:
        raise refusal(options.like.name, "An airport's updates take no plan to be like. Give its turns usual_gates.")
    if messages := [source for source in sources if form_of(source) == "xml"]:
        if replaces or options.transfers or len(messages) < len(sources):
            raise refusal(messages[0].name, "AIDX is merged with what is known. Send it alone, and without replace.")
        return _read_messages(messages, check_options(options))
    draft, used = read_draft(sources, options)
    if not now_is_current and used.present and (latest := _latest_event(draft, used.present)):
        draft, used = read_draft(sources, replace(options, now=latest))
    options = used
    if options.facilities:
        raise refusal(options.facilities.name, "Facilities belong in the set-up, or in the changes of an update.")
    if options.walks:
        raise refusal(options.walks.name, "Walks belong in the set-up, as rules.walks.")
    if "turns" not in draft.entries:
        raise refusal(sources[0].name, "There are no turns in it.")
    schedule = schedule_of(draft, options, sources[0].name)
    if replaces:
        schedule["replaces"] = [moment.isoformat() if moment else None for moment in options.period]
    notes, warnings = draft.all_notes(), tuple(draft.warnings)
    if options.transfers or draft.document.get("transfers"):
        reading = finish(draft, options)
        schedule["transfers"], notes, warnings = transfers_of(reading), reading.notes, reading.warnings
    return Intake({"kind": "files", "summary": summary_of(schedule), "schedule": schedule}, notes, warnings)


def read_connections(state: State, options: ReadOptions) -> Intake:
    """Transfers that come without a schedule are between the turns of `state`, and replace all that it has."""
    assert options.transfers
    if (request := request_of(state, {})[0]) is None:
        raise refusal(options.transfers.name, "The airport has no turns to connect. Send its schedule first.")
    transfers = transfers_of(reading := read_transfers(request, options))
    summary = f"{options.transfers.name}: {counted(len(transfers), 'transfer')}"
    return Intake(
        {"kind": "files", "summary": summary, "changes": {"transfers": transfers}}, reading.notes, reading.warnings
    )


def transfers_of(reading: Reading) -> list[Document]:
    return list(reading.request.to_dict().get("transfers", ()))


def summary_of(schedule: Schedule) -> str:
    return f"{schedule['source']}: {counted(len(schedule['rows']), 'turn')}"


def _read_messages(sources: Sequence[Source], options: ReadOptions) -> Intake:
    warnings: list[str] = []
    problems: list[Problem] = []
    notes = list(read_notes(sources, options.encoding, warnings, problems))
    legs = list(dict.fromkeys(note.leg for note in notes))
    summary = legs[0] if len(legs) == 1 else counted(len(legs), "leg")
    feed = Messages(notes=notes, unread=list(map(as_unread, problems)), source=sources[0].name)
    return Intake({"kind": "aidx", "summary": summary, "feed": feed}, (), warnings)


def _latest_event(draft: Draft, now: datetime) -> datetime | None:
    """The latest actual time after `now` that the file states."""
    stated = [times for entry in draft.entries.get("turns", ()) for times in entry.times.values()]
    later = [times["actual"] for times in stated if times.get("actual", now) > now]
    return latest_credible(later, [min(times.values()) for times in stated if times], now)


def schedule_of(draft: Draft, options: ReadOptions, source: str) -> Schedule:
    rows, unread, zone = [], list(draft.unread), zone_named(options.timezone)
    for entry in draft.entries["turns"]:
        fields = entry.fields if isinstance(entry.fields, dict) else {}
        if not id_of({"id": fields.get("id")}):
            unread.append(Problem((), entry.faults.pop("id", "The turn has no id."), place=entry.place(None)))
            stand = fields.get("actual_gate") or fields.get("previous_gate")
            if not (fields.get("state") == "on_block" and stand):
                continue
            fields["id"] = f"Aircraft at {stand}"
        rows.append(_row(entry, zone))
    withdrawn = [
        Withdrawal(
            way=one.way,
            name=one.name,
            time=one.time.isoformat() if one.time else None,
            place=one.place(None),
            leg=one.leg,
        )
        for one in draft.withdrawn
    ]
    rows = json.loads(json.dumps(rows, default=datetime.isoformat))
    return Schedule(source=source, rows=rows, withdrawn=withdrawn, unread=list(map(as_unread, unread)))


def _row(entry: Entry, zone: tzinfo) -> Row:
    """A time without an offset is in the zone that the file was read in, which need not be the airport's."""
    turn = dict(entry.fields)
    for name in TURN_TIMES:
        given = turn.get(name)
        if given and not (isinstance(given, str) and len(given) <= len("2026-03-02")):
            with suppress(ValueError):  # Validation will say what is wrong.
                turn[name] = moment_of(given, zone).isoformat()
    faults = {name: (message, entry.place(name)) for name, message in entry.faults.items()}
    timetabled: list[str] = [way for way, times in entry.times.items() if times.keys() == {"scheduled"}]
    return Row(turn=turn, place=entry.place(None), faults=faults, ways=list(entry.times or WAYS), timetabled=timetabled)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
