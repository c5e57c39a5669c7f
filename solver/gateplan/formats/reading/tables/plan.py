"""The turns and gates in a table that holds a plan."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from gateplan.formats.formulas import defused
from gateplan.formats.reading.cells import folded, is_error, squash, text_of, tidy
from gateplan.formats.reading.draft import Entry
from gateplan.formats.reading.movements import WAYS, Movement, Turnaround
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.placements import THE_APRON, TimedPlacement
from gateplan.formats.reading.sources import Table, refusal
from gateplan.formats.reading.spelling import APRON, ON_THE_APRON, Names, Traits
from gateplan.formats.reading.tables.columns.dates import adopt_dates
from gateplan.formats.reading.tables.columns.header import Header, find_header, lay_out
from gateplan.formats.reading.tables.columns.layout import Column, Layout
from gateplan.formats.reading.tables.columns.mapping import Choice, choices_of, unmet
from gateplan.formats.reading.tables.columns.matching import assign_fields, columns_of, keep_scheduled_times
from gateplan.formats.reading.tables.columns.rows import Row, flight_name
from gateplan.formats.reading.tables.columns.statuses import is_cancelled
from gateplan.formats.reading.tables.columns.vocabulary import mentions_a_gate
from gateplan.formats.reading.tables.facilities.columns import facility_choices, facility_fields, facility_in
from gateplan.formats.reading.tables.flights.reader import MovementReader
from gateplan.formats.reading.tables.flights.towing import TOWS, read_onward, says_apron, settle_stands, towing_choices
from gateplan.formats.reading.tables.times.moments import Calendar
from gateplan.formats.reading.tows import Onward, stays_from
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.facts import as_planned
from gateplan.model.request import Request, Stay, Towing
from gateplan.validation.selection import towing_by_turn

_GATE = "previous_gate"
_WHOLE_MINUTES = re.compile("[0-9]{0,5}")
_LAST_RANK = 99
_NAMES = {"id", "flight", "arrival_flight", "departure_flight"}
_SIGNS_OF_LEGS = {
    "direction",
    "registration",
    "origin",
    "destination",
    "operating_flight",
    "operating_airline",
    "codeshare",
}


def find_plan(tables: Sequence[Table], request: Request, options: ReadOptions) -> Layout:
    layout = _find_plan(tables, options, _Ids({gate.id for gate in request.gates}), request.needs)
    list(adopt_dates(layout, options.date))  # Dates only tell turns of one name apart.
    if options.planned:
        list(keep_scheduled_times(layout))  # A plan that has none is no fault.
    return layout


def read_legs(layout: Layout, request: Request, options: ReadOptions) -> list[Turnaround]:
    """The rows as a schedule, if they may be legs or codeshares, and can be read as one. Else none."""
    if layout.fields.keys().isdisjoint(_SIGNS_OF_LEGS) or layout.row_faults or _GATE in layout.fields_with_errors:
        return []
    turns = _Ids({turn.id for turn in request.turns})
    names = [turns.find(name) for row in layout.rows if (name := layout.cell(row, "id"))]
    if len(set(names) & turns.ids) == len(layout.rows):
        return []
    gates = (_IdsAndApron if options.towing else _Ids)({gate.id for gate in request.gates})
    try:
        turnarounds = MovementReader(layout, options, Traits(), gates).turnarounds(0)
    except InvalidInput:
        return []
    if not all(turnaround[0].name or turnaround[-1].name for turnaround in turnarounds):
        return []
    if problems := [one for leg, *_ in turnarounds if leg.onward for one in _tow_problems(leg.name, leg.onward, leg)]:
        raise InvalidInput(problems)
    return turnarounds


def read_placements(layout: Layout, request: Request, options: ReadOptions, towing: Towing) -> list[TimedPlacement]:
    """Each row's turn, its gates, and its arrival if that can be read."""
    turns, gates = _Ids({turn.id for turn in request.turns}), _Ids({gate.id for gate in request.gates})
    known = {turn.id: turn for turn in as_planned(request).turns}
    calendar, problems, placements, stated, rows = None, [], [], {}, []
    wait_column = next((column for column in layout.columns if squash(column.header) == "waitminutes"), None)
    with suppress(InvalidInput):  # Times only tell turns of one name apart.
        calendar = Calendar(layout, options)
    for row in layout.rows:
        number = (
            layout.cell(row, "flight") or layout.cell(row, "arrival_flight") or layout.cell(row, "departure_flight")
        )
        flight = flight_name(number, text_of(layout.cell(row, "airline")))
        turn, gate = turns.find(layout.cell(row, "id") or flight), gates.find(layout.cell(row, _GATE))
        if turn not in turns.ids and is_cancelled(layout, row):
            continue
        if fault := layout.row_faults.get(row, None if turn else "The row names no turn."):
            problems.append(Problem((), fault, place=layout.place(row)))
        elif is_error(gate):
            problems.append(
                Problem((), f"The cell holds an error, {gate}.", turn, layout.place(row, layout.column(row, _GATE)))
            )
        is_apron = gate not in gates.ids and folded(gate) in {"", *APRON}
        arrival, departure = (_time(calendar, row, way) if calendar else None for way in WAYS)
        wait = text_of(wait_column.cells[row]) if wait_column else ""
        if not _WHOLE_MINUTES.fullmatch(wait):
            message = "A wait must be a whole number of minutes."
            problems.append(Problem((), message, turn, layout.place(row, wait_column)))
            wait = ""
        placement = TimedPlacement(turn, None if is_apron else gate, arrival, wait_minutes=int(wait or 0))
        placements.append(placement._replace(facilities=_facilities_in(layout, row)))
        rows.append(row)
        # The rules time a tow by the request's turn, unless the row has times of its own for it all.
        is_timed = (
            any(layout.cell(row, tow) is not None for tow in TOWS) and arrival and departure and arrival < departure
        )
        if turn in known and not is_timed:
            arrival, departure = known[turn].arrival, known[turn].departure
        if arrival and departure and arrival < departure:
            onward = read_onward(cells := Row(layout, row), calendar, gates, arrival, departure)
            stated[len(placements) - 1] = onward.widen(Stay(placement.gate, arrival, departure)), onward
            problems += _tow_problems(turn, onward, cells.entry)
    if problems:
        raise InvalidInput(problems)
    own_towing = towing_by_turn(as_planned(request))
    towings = [own_towing.get(placements[number].turn, towing) for number in stated]
    stays = dict(zip(stated, stays_from(list(stated.values()), towings), strict=True))
    for number, (whole, _) in stated.items():
        if whole.gate and says_apron(layout.cell(rows[number], "departure_gate"), gates):
            halfway = whole.start + (whole.end - whole.start) / 2  # The checker refuses this at any time.
            stays[number] = Stay(whole.gate, whole.start, halfway), Stay(None, halfway, whole.end)
    return [placement._replace(stays=stays.get(number, ())) for number, placement in enumerate(placements)]


def _facilities_in(layout: Layout, row: int) -> dict[str, str | None] | None:
    kinds = [kind for field, kind in facility_fields(layout) if field == "previous_facilities"]
    return {kind: facility_in(layout, row, "previous_facilities", kind) for kind in kinds} or None


def _tow_problems(turn: str, onward: Onward, row: Entry | Movement) -> Iterator[Problem]:
    faults = {field: fault for field, fault in row.faults.items() if field in Onward._fields}
    if any(later <= earlier for earlier, later in pairwise(onward.tows)):
        faults["departure_tow"] = "The departure's tow must be later than the parking tow."
    return (Problem((), fault, turn, row.place(field)) for field, fault in faults.items())


class _Ids(Names):
    """Also finds an id by what our own tables make of it."""

    def __init__(self, ids: set[str]) -> None:
        super().__init__(ids)
        self._written = {text_of(tidy(form)): name for name in sorted(ids) for form in (defused(name), name)}
        self._written.pop("", None)

    def find(self, cell: object) -> str:
        return str(cell) if cell in self.ids else self._written.get(text_of(cell)) or super().find(cell)


class _IdsAndApron(_Ids):
    """A leg on the apron is not one without a stand, which would take its partner's."""

    def stand(self, cell: object) -> str | None:
        return super().stand(cell) or (THE_APRON if folded(self.find(cell)) in ON_THE_APRON else None)


def _find_plan(tables: Sequence[Table], options: ReadOptions, gates: _Ids, kinds: Collection[str]) -> Layout:
    """A plan is read as a table of turns whose previous gates are the plan's."""
    choices = choices_of(options)
    own = [choice._replace(kinds=("turns",)) for choice in choices if choice.kinds == ("plan",)]
    table, header = _plan_sheet(tables, own + choices, options.sheet)
    if problems := list(unmet(own, {"turns": header.choosable})):
        raise InvalidInput(problems)
    layout = lay_out(table, "turns", header)
    parts = towing_choices(layout, own + choices, options.towing) + facility_choices(layout, own + choices, kinds)
    others = [column for column in layout.columns if not any(part.names(column.label) for part in parts)]
    assign_fields(layout, [*own, *choices, *parts, *_gate_column(others)])
    layout.fields[_GATE] = [column] = layout.fields[_GATE][:1]
    for choice in own:
        if len(twins := columns_of(choice, layout)) > 1 and any(twin.cells != twins[0].cells for twin in twins):
            raise _either(layout, twins, choice.written)
    spare = layout.spare_columns
    settle_stands(layout, own + choices, options.towing or "parking_gate" in layout.fields)
    if all(choice.field != _GATE for choice in own):
        _refuse_rivals(layout, column, gates)
        if "arrival" in column.sense:  # A row with only a departure has only that stand.
            layout.fields[_GATE] += (other for other in spare if _rank(other) and "departure" in other.sense)
    return layout


def _plan_sheet(tables: Sequence[Table], choices: list[Choice], sheet: str | None) -> tuple[Table, Header]:
    headers = ((table, find_header(table, "turns", choices)) for table in tables)
    found = [(table, header) for table, header in headers if _GATE in header.fields and header.fields & _NAMES]
    if not found:
        needed = "A plan needs a column for the turn (turn, id or flight) and one for its gate (gate or stand)."
        raise refusal(tables[0].name, f"{needed} Name others with --map plan.turn=HEADER and --map plan.gate=HEADER.")
    for name in ("plan", sheet or ""):
        found = [one for one in found if squash(one[0].sheet or "") == squash(name)] or found
    if len(found) > 1:
        listed = ", ".join(repr(table.sheet) for table, _ in found)
        raise refusal(tables[0].name, f"The sheets {listed} could each hold the plan. Rename the right one 'Plan'.")
    return found[0]


def _rank(column: Column) -> int | None:
    """In a schedule, "previous gate" has the first rank. In a plan it has the last: "gate" beside it is the plan."""
    field, rank, *_ = column.meaning or (None, 0)
    return (rank or _LAST_RANK) if field == _GATE else None


def _gate_column(columns: list[Column]) -> list[Choice]:
    ranks = {column.label: rank for column in columns if (rank := _rank(column))}
    return [Choice(_GATE, ("turns",), _GATE, name) for name in sorted(ranks, key=ranks.__getitem__)[:1]]


def _refuse_rivals(layout: Layout, taken: Column, gates: _Ids) -> None:
    """Beside "Stand", a column such as "New stand" may well be the plan."""
    for column in layout.spare_columns:
        is_outranked = (_rank(column) or 0) > (_rank(taken) or _LAST_RANK)
        if mentions_a_gate(column.header) and not is_outranked and _names_other_gates(column, taken, gates):
            raise _either(layout, [taken, column], "plan.gate")


def _either(layout: Layout, columns: list[Column], field: str) -> InvalidInput:
    named = " and ".join(column.name for column in columns)
    option = f"--map '{field}={columns[-1].label}'"
    return refusal(layout.table.place, f"Columns {named} could each be the plan. Choose one, as in {option}.")


def _names_other_gates(column: Column, taken: Column, gates: _Ids) -> bool:
    pairs = set(zip(column.cells, taken.cells, strict=True))
    return any(gates.find(cell) in gates.ids and gates.find(cell) != gates.find(other) for cell, other in pairs)


def _time(calendar: Calendar, row: int, way: str) -> datetime | None:
    if calendar.layout.cell(row, way) is not None:
        with suppress(ValueError):
            day = calendar.day(row, f"{way}_date") or calendar.day(row, "date") or calendar.options.date
            return calendar.localised(calendar.moment(row, way, day))
    return None
