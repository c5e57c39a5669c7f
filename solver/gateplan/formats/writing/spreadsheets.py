"""A plan as CSV and as a workbook. No cell becomes a formula."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from gateplan.formats.flight_details import FLIGHT_DETAILS
from gateplan.formats.formulas import defused
from gateplan.formats.writing.alerts import gravest_first
from gateplan.formats.writing.details import STATED_TIMES, stated_times
from gateplan.formats.writing.facilities import facilities_of, facility_columns, uses_by_facility, why_without
from gateplan.formats.writing.sheets import Row, add_contact, add_demand, add_sheet, listed, workbook_in
from gateplan.formats.writing.stays import (
    TOWING_COLUMNS,
    has_tows,
    moved_between,
    planned_turns,
    towing_cells,
    towing_of,
    tows_by_time,
    wait_of,
)
from gateplan.model.request import Request, Turn
from gateplan.scoring.contact import by_airline
from gateplan.scoring.demand import busiest_day
from gateplan.scoring.placements import read_plan
from gateplan.validation.selectors import conditions

_COLUMNS = "turn gate arrival departure stand_type airline aircraft size passengers previous_gate reason"
_ACTUAL_PLACES = ("actual_gate", "actual_tows", "actual_gate_unknown")
_FIGURES = (
    "turns assigned apron apron_bound assignment_rate contact_rate passenger_contact_rate mean_walk "
    "objective objective_bound gap run_seconds"
)


def write_csv(request: Request, result: dict[str, Any]) -> bytes:
    return _csv(plan_rows(request, result))


def write_tows(request: Request, result: dict[str, Any]) -> bytes:
    return _csv(_tow_rows(request, result))


def _csv(rows: Iterable[Row]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([_csv_cell(cell) for cell in row] for row in rows)
    text = file.getvalue()
    # Excel needs the byte-order mark to see UTF-8, and scripts are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_cell(cell: object) -> object:
    if isinstance(cell, datetime):
        return cell.isoformat()
    return defused(cell) if isinstance(cell, str) else cell


def write_xlsx(request: Request, result: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    with workbook_in(file) as workbook:
        add_sheet(workbook, "Plan", list(plan_rows(request, result)))
        if has_tows(request, result):
            add_sheet(workbook, "Tows", list(_tow_rows(request, result)))
        if request.facilities:
            add_sheet(workbook, "Facility use", list(_facility_rows(request, result)))
        add_sheet(workbook, "Figures", list(_figure_rows(request, result)))
        add_sheet(workbook, "Gate use", listed(result["metrics"]["gate_use"], "gate", "turns", "minutes", "share"))
        if connections := result["metrics"]["tightest_connections"]:
            add_sheet(workbook, "Tightest connections", listed(connections, *connections[0]))
        if result["moves"]:
            add_sheet(workbook, "Moves", list(_move_rows(request, result)))
        if result["warnings"]:
            add_sheet(workbook, "Warnings", list(_alert_rows(result)))
        plan, _ = read_plan(request, result["assignments"])
        add_demand(workbook, busiest_day(plan).to_dict())
        add_contact(workbook, "Airlines", "airline", [share.to_dict() for share in by_airline(plan)])
    return file.getvalue()


def plan_rows(request: Request, result: dict[str, Any]) -> Iterator[Row]:
    """Programs may go by a column's position, so new ones come last."""
    towing = TOWING_COLUMNS if has_tows(request, result) else ()
    waits = ("wait_minutes",) if request.max_wait_minutes else ()
    attributes, facilities = _attributes_in_rules(request), facility_columns(request)
    has_series = any(turn.series for turn in request.turns)
    yield (
        *(*_COLUMNS.split(), *FLIGHT_DETAILS, "state", "priority", *towing, *STATED_TIMES, *_ACTUAL_PLACES),
        *waits,
        *facilities.values(),
        *["facility_reason"] * bool(facilities),
        *(f"attributes.{name}" for name in attributes),
        *["series"] * has_series,
    )
    turns = {given.id: (given, turn) for given, turn in zip(request.turns, planned_turns(request, result), strict=True)}
    kinds = {gate.id: "remote" if gate.remote else "contact" for gate in request.gates}
    apron = _apron_word(request)
    for assignment in result["assignments"]:
        given, turn = turns[assignment["turn"]]
        gate, reason = assignment["gate"], assignment.get("reason")
        yield (
            *(turn.id, gate, turn.arrival, turn.departure, kinds.get(gate, "apron")),
            *(turn.airline, turn.aircraft, None if turn.size is None else turn.size.name, turn.passengers),
            *(given.previous_gate, _plain_dashes(reason and reason["message"])),
            *(*map(turn.attributes.get, FLIGHT_DETAILS), turn.state, turn.priority),
            *(_towing_cells(assignment, request, apron) if towing else ()),
            *stated_times(given, turn).values(),
            *_actual_places(given, apron),
            *((wait_of(assignment) or None,) if waits else ()),
            *map(facilities_of(assignment).get, facilities),
            *[_plain_dashes(why_without(assignment))] * bool(facilities),
            *map(turn.attributes.get, attributes),
            *[turn.series] * has_series,
        )


def _plain_dashes(text: str | None) -> str | None:
    return text and text.replace("–", "-")


def _attributes_in_rules(request: Request) -> list[str]:
    """Those that gates or selectors ask for. Without them, the plan could not be planned again."""
    asked = {key for gate in request.gates for key in gate.accepts}
    exceptions = request.rules.towing.exceptions if request.rules.towing else ()
    for rules in (request.rules.policies, request.facilities, request.needs.values(), exceptions):
        asked |= {key for rule in rules for key, _ in conditions(rule.turns)}
    present = {key for turn in request.turns for key in turn.attributes}
    return sorted(asked & present - set(FLIGHT_DETAILS))


def _towing_cells(assignment: dict[str, Any], request: Request, apron: str) -> Row:
    """The parking gate is filled for a towed turn, and only then."""
    parking, *others = towing_cells(assignment, towing_of(request, assignment["turn"])).values()
    return (parking or apron) if assignment.get("stays") else None, *others


def _actual_places(turn: Turn, apron: str) -> Row:
    """The last cell keeps the solver's guess from reading back as the stand of an aircraft that has come."""
    tows = "; ".join(f"{tow.time.isoformat()} {tow.gate or apron}" for tow in turn.actual_tows)
    return turn.actual_gate, tows or None, "yes" if turn.is_lost else None


def _apron_word(request: Request) -> str:
    return "unassigned" if any(gate.id.casefold() == "apron" for gate in request.gates) else "apron"


def _tow_rows(request: Request, result: dict[str, Any]) -> Iterator[Row]:
    yield "start", "end", "turn", "from", "to", "airline", "aircraft", "size", *FLIGHT_DETAILS, "departure", "status"
    apron = _apron_word(request)
    for turn, start, end, left, reached, is_actual in tows_by_time(request, result):
        yield (
            *(start, end, turn.id, left or apron, reached or apron),
            *(turn.airline, turn.aircraft, None if turn.size is None else turn.size.name),
            *(*map(turn.attributes.get, FLIGHT_DETAILS), turn.departure, "actual" if is_actual else "planned"),
        )


def _facility_rows(request: Request, result: dict[str, Any]) -> Iterator[Row]:
    yield "kind", "facility", "start", "end", "turn", "stand", "previous", *FLIGHT_DETAILS, "reason"
    for kind, facility, start, end, turn, stand, reason in uses_by_facility(request, result):
        previous = turn.previous_facilities.get(kind)
        yield kind, facility, start, end, turn.id, stand, previous, *map(turn.attributes.get, FLIGHT_DETAILS), reason


def _move_rows(request: Request, result: dict[str, Any]) -> Iterator[Row]:
    stays = moved_between(request, result) if has_tows(request, result) else {}
    yield "turn", "from", "to", *(("part", "previous_stays", "stays") if stays else ())
    for move in result["moves"]:
        yield move["turn"], move["from"], move["to"], *((move.get("part"), *stays[move["turn"]]) if stays else ())


def _alert_rows(result: dict[str, Any]) -> Iterator[Row]:
    yield "warning", "severity", "code", "turns", "gates"
    for alert in gravest_first(result):
        yield alert.message, alert.severity, alert.code, ", ".join(alert.turns) or None, ", ".join(alert.gates) or None


def _figure_rows(request: Request, result: dict[str, Any]) -> Iterator[Row]:
    yield from (("figure", "value"), ("airport", request.airport), ("timezone", request.timezone))
    metrics = result["metrics"]
    yield from ((name, metrics[name]) for name in _FIGURES.split())
    if metrics["apron_priority"] not in (None, metrics["apron"]):
        yield from ((name, metrics[name]) for name in ("apron_priority", "apron_priority_bound"))
    if has_tows(request, result):
        yield "tows", metrics["tows"]
    if request.max_wait_minutes:
        yield "minutes_waited", metrics.get("minutes_waited", 0)
    if request.facilities:
        yield "without_facility", metrics.get("without_facility")
    if request.has_lanes:
        yield "lane_conflicts", metrics["lane_conflicts"]
    if metrics["expected_conflicts"] is not None:
        yield "expected_conflicts", metrics["expected_conflicts"]
    if request.transfers:
        yield "missed_connections", metrics["missed_connections"]
    yield from ((f"term: {name}", value) for name, value in metrics["terms"].items())
    yield from ((name, str(value)) for name, value in result["solver"].items() if value is not None)
