"""The request that re-plans from a plan, after some changes."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow.fields import Nested

from gateplan.model import limits
from gateplan.model.alerts import Alert
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request, Turn
from gateplan.model.times import localise
from gateplan.validation.closed_pins import (
    closures_under_facility_pins,
    release_closed_facility_pins,
    release_closed_pins,
)
from gateplan.validation.containers import Items, Rows, Sparse, StrictSchema
from gateplan.validation.documents import load_fields, problem_at
from gateplan.validation.facility_changes import (
    FacilityChangeSchema,
    FacilityName,
    resolved_changes,
    with_facility_changes,
)
from gateplan.validation.facts import StandNames
from gateplan.validation.fields import Flag, Name, Time
from gateplan.validation.plans import after_plan, load_placements
from gateplan.validation.reports import (
    PINS,
    Circumstances,
    Fields,
    TurnChangeSchema,
    TurnReport,
    apply_report,
    read_fields,
    with_facilities_in_use,
    with_timetable,
)
from gateplan.validation.requests import load_request
from gateplan.validation.schemas import GateSchema, SolverSchema
from gateplan.validation.transfers import TransferSchema

Document = dict[str, Any]

NOT_CANCELLED = "It is not cancelled, since the aircraft has come. If that is wrong, first set its state to expected."
_BLOCKS = ("blocks_entry", "blocks_exit")
_WAYS = ("arrival", "departure")


class ChangesSchema(StrictSchema):
    now = Time(allow_none=True)
    turns = Items(Sparse(TurnChangeSchema), most=limits.most_turns, allow_none=True)
    cancelled = Items(Name(), most=limits.most_turns, allow_none=True)
    gates = Items(Nested(GateSchema), most=limits.MAX_GATES, allow_none=True)
    removed_gates = Items(Name(), most=limits.MAX_GATES, allow_none=True)
    facilities = Items(Nested(FacilityChangeSchema), most=limits.MAX_FACILITIES, allow_none=True)
    removed_facilities = Items(FacilityName(), most=limits.MAX_FACILITIES, allow_none=True)
    transfers = Rows(TransferSchema, limits.MAX_TRANSFERS, allow_none=True)
    solver = Nested(SolverSchema, allow_none=True)
    afresh = Flag(allow_none=True, metadata={"description": "Moves cost nothing. It is for what-ifs and re-plans."})


def replan(request: Request, assignments: object, changes: Mapping[str, Any] | None = None) -> Request:
    """The request that starts from the plan `assignments`, after `changes`.

    `turns`, `gates` and `facilities` in `changes` are merged by id: only the given fields change, null clears one, and
    a new id is added. Aircraft that have come stay where they are, and `now` never goes back behind the plan's.
    `transfers` replaces all of the request's. With `afresh`, moves cost nothing.
    """
    changes = {} if changes is None else changes
    asked_now, reports = _read_changes(request, changes)
    now = _now_after(request.now, asked_now, reports)
    if asked_now and not assignments:
        now = asked_now
    alerts = []
    if asked_now and now and asked_now < now:
        message = f"now stays at {now:%Y-%m-%d %H:%M}: it cannot go back to {asked_now:%Y-%m-%d %H:%M}."
        alerts.append(Alert("now_stays", "warning", message))

    turns = {turn.id: turn for turn in with_previous_plan(request, assignments).turns}
    if now and (needs := request.needs):
        turns = {name: with_facilities_in_use(turn, needs, now) for name, turn in turns.items()}
    stands = StandNames([*(gate.id for gate in request.gates), *(gate["id"] for gate in changes.get("gates") or ())])
    circumstances = Circumstances(now, asked_now is not None, request.rules.towing is not None, stands)
    for fields in reports:
        known = turns.get(fields["id"])
        if known and any(way in fields for way in _WAYS):
            known = with_timetable(known)
        turns[fields["id"]] = apply_report(known, TurnReport(fields), circumstances)
    for name in dict.fromkeys(changes.get("cancelled") or ()):
        if turns[name].has_arrived:
            alerts.append(Alert("not_cancelled", "warning", f"{name:.300}: {NOT_CANCELLED}", (name,)))
        else:
            del turns[name]

    changed = _load(request, changes, list(turns.values()), now)
    pinned_now = {fields["id"] for fields in reports if any(map(fields.get, PINS))}
    changed = _without_closed_pins(changed, request, pinned_now)
    newly_pinned = {fields["id"] for fields in reports if fields.get("pinned_facilities")}
    overridden = closures_under_facility_pins(request)
    overridden |= {name: met for name, met in closures_under_facility_pins(changed).items() if name in newly_pinned}
    changed = release_closed_facility_pins(changed, overridden)
    return replace(changed, alerts=(*alerts, *changed.alerts))


def with_previous_plan(request: Request, assignments: object) -> Request:
    """The request, with the plan as its turns' previous places."""
    placements = {one.turn: one for one in load_placements(assignments, ZoneInfo(request.timezone))}
    return replace(
        request, turns=tuple(after_plan(turn, placements.get(turn.id), request.now) for turn in request.turns)
    )


def with_gate_changes(
    document: Document, patches: Sequence[Document], removed: Collection[str] = (), in_use: Collection[str] = ()
) -> Document:
    """The request document with these gates merged in by id, and the `removed` ones gone. It is not validated.

    A removed gate that is `in_use` by an aircraft stays as out of use, so that it still blocks its neighbours.
    """
    gates = {gate["id"]: gate for gate in document["gates"]}
    for patch in patches:
        gate = gates.get(patch["id"], {})
        if gate.get("out_of_use") and not is_only_closures(patch):
            gate = gate | {"out_of_use": False}
        gates[patch["id"]] = gate | patch
    gone = set(removed).difference(in_use)
    gates |= {name: gates[name] | {"out_of_use": True} for name in removed if name in gates}
    kept = [gate for name, gate in gates.items() if name not in gone]
    return without_references({**document, "gates": kept}, gone) if gone else {**document, "gates": kept}


def is_only_closures(patch: Document) -> bool:
    return patch.keys() == {"id", "closures"}


def without_references(document: Document, gone: set[str]) -> Document:
    """The request document without the conflicts and the blocked ways that name these gates."""
    gates = [
        gate | {key: [other for other in gate[key] if other not in gone] for key in _BLOCKS if gate.get(key)}
        for gate in document["gates"]
    ]
    rules = document.get("rules") or {}
    conflicts = [conflict for conflict in rules.get("conflicts") or () if gone.isdisjoint(conflict["gates"])]
    return {**document, "gates": gates, "rules": rules | {"conflicts": conflicts}}


def latest_actual(fields: Mapping[str, Any]) -> datetime | None:
    times = [fields.get("actual_arrival"), fields.get("actual_departure")]
    times += [tow.time for tow in fields.get("actual_tows") or ()]
    return max(filter(None, times), default=None)


def _read_changes(request: Request, changes: Mapping[str, Any]) -> tuple[datetime | None, list[Fields]]:
    """Their `now`, and the fields of each of their turns. Raises InvalidInput."""
    loaded, problems = load_fields(ChangesSchema(), changes)
    if problems := problems or list(_misnamed(request, changes)):
        raise InvalidInput(problems)
    zone, known, now, reports = ZoneInfo(request.timezone), {turn.id for turn in request.turns}, None, []
    try:
        now = loaded.get("now") and localise(loaded["now"], zone)
    except ValueError as error:
        problems.append(Problem(("now",), str(error), code="bad_time"))
    for index, entry in enumerate(changes.get("turns") or ()):
        fields, faults = read_fields(entry, zone)
        if entry["id"] not in known:
            faults += [
                Problem((way,), "Missing data for required field.", code="missing") for way in _WAYS if way not in entry
            ]
        problems += [replace(fault, path=("turns", index, *fault.path), id=entry["id"]) for fault in faults]
        reports.append(fields)
    if problems:
        raise InvalidInput(problems)
    return now, reports


def _now_after(before: datetime | None, asked: datetime | None, reports: list[Fields]) -> datetime | None:
    """Changes without a `now` of their own are no older than the events that they report."""
    times = [asked] if asked else list(map(latest_actual, reports)) if before else []
    return max(filter(None, [before, *times]), default=None)


def _load(request: Request, changes: Mapping[str, Any], turns: list[Turn], now: datetime | None) -> Request:
    in_use = {stand for turn in turns for stand in turn.stands_used}
    document = replace(request, turns=()).to_dict()
    document = with_gate_changes(document, changes.get("gates") or (), changes.get("removed_gates") or (), in_use)
    document = _with_facilities(document, changes)
    document |= {"turns": turns, "now": now, "solver": document["solver"] | (changes.get("solver") or {})}
    document["afresh"] = changes.get("afresh")
    if changes.get("transfers") is not None:
        document["transfers"] = changes["transfers"]
    old_pins = {turn.id: turn.pinned_gate or turn.pinned_parts for turn in request.turns}
    new_pins = {
        turn.id for turn in turns if (pin := turn.pinned_gate or turn.pinned_parts) and pin != old_pins.get(turn.id)
    }
    try:
        return load_request(document, replanning=True, new_pins=new_pins)
    except InvalidInput as error:
        raise InvalidInput(_in_changes(problem, changes) for problem in error.problems) from None


def _with_facilities(document: Document, changes: Mapping[str, Any]) -> Document:
    (patches, problems), (removed, more_problems) = (
        resolved_changes(document.get("facilities", ()), name, enumerate(changes.get(name) or ()))
        for name in ("facilities", "removed_facilities")
    )
    if problems or more_problems:
        raise InvalidInput(problems + more_problems)
    return with_facility_changes(document, list(patches.values()), list(removed.values()))


def _without_closed_pins(changed: Request, before: Request, pinned_now: Collection[str]) -> Request:
    old, new = ({gate.id: gate.closures for gate in request.gates} for request in (before, changed))
    overridden = {}
    for turn in changed.turns:
        closures = new if turn.id in pinned_now else old
        gates = [turn.pinned_gate] if turn.pinned_gate else turn.pinned_parts.values()
        overridden[turn.id] = [closure for gate in gates for closure in closures.get(gate, ())]
    return release_closed_pins(changed, overridden)


def _in_changes(problem: Problem, changes: Mapping[str, Any]) -> Problem:
    """The problem at its place in the changes, if they name its turn, gate or facility."""
    if len(problem.path) > 1 and problem.path[0] in ("turns", "gates", "facilities"):
        for index, item in enumerate(changes.get(str(problem.path[0])) or ()):
            if item["id"] == problem.id:
                return replace(problem, path=(problem.path[0], index, *problem.path[2:]))
    return problem


def _misnamed(request: Request, changes: Mapping[str, Any]) -> Iterator[Problem]:
    for kind, removal in (("turns", "cancelled"), ("gates", "removed_gates")):
        known = {item.id for item in getattr(request, kind)}
        for index, name in enumerate(changes.get(removal) or ()):
            if name not in known:
                yield Problem((removal, index), f"The plan has no such {kind[:-1]}.", name, code=f"unknown_{kind[:-1]}")
        seen = set(changes.get(removal) or ())
        for index, item in enumerate(changes.get(kind) or ()):
            if item["id"] in seen:
                yield problem_at(changes, (kind, index, "id"), f"Stands twice in {kind} and {removal}.", "duplicate_id")
            seen.add(item["id"])
