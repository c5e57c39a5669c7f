"""How the tables of turns and of gates would be read: their columns, and the field that each gives."""

from collections.abc import Sequence
from typing import Any

from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Table
from gateplan.formats.reading.tables.columns.facility_words import is_facility_list
from gateplan.formats.reading.tables.columns.header import find_header, lay_out
from gateplan.formats.reading.tables.columns.layout import OWN_ATTRIBUTE, Layout
from gateplan.formats.reading.tables.columns.mapping import Choice, choices_of
from gateplan.formats.reading.tables.columns.matching import assign_fields
from gateplan.formats.reading.tables.columns.own_plan import is_our_report
from gateplan.formats.reading.tables.columns.selection import missing, named_sheets
from gateplan.formats.reading.tables.columns.vocabulary import HEADERS, starts_with_a_gate
from gateplan.formats.reading.tables.gates.blocking import blocking_choices
from gateplan.formats.reading.tables.gates.lanes import lane_choices
from gateplan.formats.reading.tables.gates.positions import position_choices
from gateplan.formats.reading.tables.transfers.pairs import AMOUNTS, is_list

Document = dict[str, Any]

FIRST_ROWS = 8
_LONGEST_CELL = 60
_OF_FLIGHTS = {"flight", "arrival_flight", "departure_flight", "registration", "arrival", "departure", "time"}


def described_table(tables: Sequence[Table], options: ReadOptions) -> Document | None:
    """The table that comes nearest to being one of turns, even if it cannot be read as it is."""
    choices = choices_of(options)
    table = _table_of_turns(tables, options, choices)
    if table is None:
        return None
    assign_fields(layout := lay_out(table, "turns", find_header(table, "turns", choices)), choices)
    return _described(layout, choices)


def described_gate_table(tables: Sequence[Table], options: ReadOptions, *, beside_turns: bool) -> Document | None:
    """The same for the gates. With `beside_turns`, one of the tables may be the schedule."""
    choices = choices_of(options)
    of_turns = _table_of_turns(tables, options, choices) if beside_turns else None
    named = named_sheets(tables, options.gates_sheet, "gates") if options.gates_sheet and tables else tables
    others = [table for table in named if table is not of_turns and _may_hold_gates(table, choices)]
    if not others:
        return None

    def fit(table: Table) -> tuple[bool, bool, int]:
        fields = find_header(table, "gates", choices).fields
        return "id" in fields, starts_with_a_gate(table.sheet or ""), len(fields)

    table = max(others, key=fit)
    layout = lay_out(table, "gates", find_header(table, "gates", choices))
    implied = [
        *lane_choices(layout, choices, options.lanes),
        *blocking_choices(layout, choices),
        *position_choices(layout, choices),
    ]
    assign_fields(layout, [*choices, *implied])
    return _described(layout, choices)


def _table_of_turns(tables: Sequence[Table], options: ReadOptions, choices: Sequence[Choice]) -> Table | None:
    named = named_sheets(tables, options.sheet, "turns") if options.sheet and tables else tables
    headers = [(table, header) for table in named if (header := find_header(table, "turns", choices)).names]
    if fitting := [table for table, header in headers if not missing("turns", header)]:
        return fitting[0]
    of_flights = [table for table, header in headers if header.fields & _OF_FLIGHTS]
    not_of_gates = [table for table, _ in headers if missing("gates", find_header(table, "gates", choices))]
    return max(of_flights or not_of_gates, key=lambda table: len(table.rows), default=None)


def _may_hold_gates(table: Table, choices: Sequence[Choice]) -> bool:
    header = find_header(table, "gates", choices)
    has_flights = find_header(table, "turns", choices).fields & _OF_FLIGHTS
    is_another_list = is_our_report(table, header, "gates") or any(is_list(table, kind, ()) for kind in AMOUNTS)
    return bool(header.names) and not has_flights and not is_another_list and not is_facility_list(table)


def _described(layout: Layout, choices: Sequence[Choice]) -> Document:
    chosen_keys = {choice.field: choice.written for choice in choices if layout.kind in choice.kinds}
    columns = [
        {
            "header": one.label,
            "cells": [str(cell)[:_LONGEST_CELL] for cell in one.cells[:FIRST_ROWS] if cell is not None],
        }
        for one in layout.columns
        if one.header
    ]
    fields = [
        {
            "name": name.removeprefix(OWN_ATTRIBUTE),
            "key": chosen_keys.get(name) or _key(name, layout.kind),
            "columns": [column.label for column in layout.fields.get(name, ())],
        }
        for name in dict.fromkeys((*HEADERS[layout.kind], *layout.fields))
    ]
    return {"file": layout.table.name, "place": layout.table.place, "columns": columns, "fields": fields}


def _key(field: str, kind: str) -> str:
    """What `map` calls the field of this table alone."""
    if kind == "turns":
        return f"turn.{field}" if field in HEADERS["gates"] else field
    if field.startswith(OWN_ATTRIBUTE):
        return f"gate.attributes.{field.removeprefix(OWN_ATTRIBUTE)}"
    if field.startswith("attributes."):
        return f"accepts.{field.removeprefix('attributes.')}"
    return f"gate.{field}"
