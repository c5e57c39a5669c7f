"""Facilities from the rows of a table."""

from collections.abc import Collection
from typing import Any

from gateplan.formats.reading.cells import code_of, folded, items_of, shown, squash, text_of, whole_number
from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Table, refusal
from gateplan.formats.reading.spelling import Names
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.facility_words import (
    field_in_a_list,
    kind_in,
    kind_meant,
    list_header,
    name_of,
    plain,
)
from gateplan.formats.reading.tables.columns.header import ignored_columns, lay_out
from gateplan.formats.reading.tables.columns.layout import Column, Layout
from gateplan.formats.reading.tables.columns.mapping import choices_of
from gateplan.formats.reading.tables.columns.rows import Row, size_letter
from gateplan.formats.reading.tables.columns.traits import trait_of
from gateplan.formats.reading.tables.gates.accepts import names_an_exception
from gateplan.formats.reading.tables.gates.availability import read_closure
from gateplan.formats.reading.tables.gates.unread import has_restricting_words
from gateplan.formats.reading.tables.times.moments import Calendar
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem

Selector = dict[str, Any]

_COLUMNS = "id, kind, stands, capacity, closed from, closed until, zone, size, airline, aircraft, sector or terminal"


def read_facilities(table: Table, options: ReadOptions, draft: Draft) -> tuple[list[Entry], Layout]:
    """Stands are spelled as those of the draft, as far as it has any yet. Raises InvalidInput."""
    layout = _laid_out(table, options)
    reader = _Reader(layout, options, draft)
    rows = [reader.read(Row(layout, index)) for index in layout.rows]
    faults = [
        Problem((), message, row.fields.get("id"), row.place(key))
        for row in rows
        for key, message in row.faults.items()
    ]
    if problems := [*layout.problems, *faults]:
        raise InvalidInput(problems)
    return rows, layout


def _laid_out(table: Table, options: ReadOptions) -> Layout:
    header = list_header(table)
    if "id" not in header.fields:
        seen = f"Row {header.row + 1} reads: {', '.join(name[:40] for name in header.names[:40] if name)}."
        message = f"No column was found for the facilities' ids. {seen} The columns may be {_COLUMNS}."
        raise refusal(table.place, message if header.names else "The table is empty, so there are no facilities.")
    layout = lay_out(table, "gates", header._replace(ignored=ignored_columns(header.names, choices_of(options))))
    layout.kind = "facilities"
    if not 0 < len(layout.rows) <= limits.MAX_FACILITIES:
        raise refusal(
            table.place, f"There must be 1 to {limits.MAX_FACILITIES:,} facilities, not {len(layout.rows):,}."
        )
    for column in layout.columns:
        field = field_in_a_list(column.header)
        if field == "id" and "id" in layout.fields and plain(column.header) == "gate":
            field = "stands"  # As a request calls them.
        if field and field not in layout.fields:
            layout.fields[field] = [column]
        elif not _only_describes(column):
            layout.refuse(column, f"is not understood, and may restrict a facility. The columns may be {_COLUMNS}")
    return layout


def _only_describes(column: Column) -> bool:
    is_prose = plain(column.header) == "description" or vocabulary.is_bookkeeping(column.header)
    is_status = "status" in column.sense
    may_restrict = any(has_restricting_words(text_of(cell)) for cell in set(column.cells) - {None})
    return column.is_empty or (is_prose and not is_status and not may_restrict)


class _Reader:
    def __init__(self, layout: Layout, options: ReadOptions, draft: Draft) -> None:
        self._layout, self._options, self._calendar = layout, options, Calendar(layout, options)
        self._stands = Names(draft.ids("gates"))
        described = (
            entry.fields.get("attributes") for entry in draft.entries.get("gates", ()) if isinstance(entry.fields, dict)
        )
        self._of_stands = {name for attributes in described if isinstance(attributes, dict) for name in attributes}
        id_header = layout.fields["id"][0].header
        self._kind = kind_meant(id_header) or kind_meant(name_of(layout.table))
        if self._kind is None and plain(id_header) == "gate":
            self._kind = "boarding_gate"

    def read(self, row: Row) -> Entry:
        fields = row.entry.fields
        row.take("id", code_of)
        row.take("kind", kind_in)
        row.take("capacity", whole_number)
        if "id" not in fields:
            row.entry.faults.setdefault("id", "The facility has no id.")
        if "kind" not in fields and self._kind:
            fields["kind"] = self._kind
        elif "kind" not in fields:
            row.entry.faults.setdefault("kind", "The facility has no kind. Give one, such as boarding gate or belt.")
        read_closure(row, self._calendar, self._options)
        selectors = {"gates": self._gates(row), "turns": {}}
        for field in self._layout.fields:
            if (trait := trait_of(field)) and (values := _listed(row, field, trait)):
                selectors["gates" if trait == "terminal" and trait in self._of_stands else "turns"][trait] = values
        if (size := row.cell("size")) is not None and (letter := row.attempt("size", lambda: size_letter(size))):
            selectors["turns"]["size"] = {"to": letter}
        fields |= {name: selector for name, selector in selectors.items() if selector}
        row.sources |= {"gates": ("stands", "zone", "remote"), "turns": tuple(filter(trait_of, self._layout.fields))}
        return row.entry

    def _gates(self, row: Row) -> Selector:
        selector = self._listed_stands(row.cell("stands"))
        if zones := _listed(row, "zone", "zone"):
            selector["zone"] = zones
        if (cell := row.cell("remote")) is not None:
            is_remote = vocabulary.REMOTE.get(squash(text_of(cell)), vocabulary.YES.get(folded(code_of(cell))))
            if is_remote is None:
                row.entry.faults["remote"] = f"{shown(cell)} does not say whether it serves remote stands."
            selector["remote"] = is_remote
        return selector

    def _listed_stands(self, cell: object) -> Selector:
        """Ids, and the words for remote or contact stands. An id outranks such a word."""
        stands = self._stands
        items = [stands.find(item) for item in items_of(cell, stands.folded)]
        if _says_all(items, stands.ids):
            return {}
        kinds = {item: _is_remote(item) for item in items if item not in stands.ids}
        options: list[Selector] = [{"remote": remote} for remote in sorted(set(kinds.values()) - {None}, key=bool)]
        if ids := [item for item in items if kinds.get(item) is None]:
            options.insert(0, {"id": ids})
        return options[0] if len(options) == 1 else {"any": options}


def _is_remote(word: str) -> bool | None:
    """A lone letter is more likely a stand."""
    spelled = squash(word)
    return vocabulary.REMOTE.get(spelled, vocabulary.REMOTE.get(spelled.removesuffix("s"))) if spelled[1:] else None


def _says_all(items: list[str], ids: Collection[str]) -> bool:
    return not items or any(item not in ids and folded(item) in vocabulary.ANYTHING for item in items)


def _listed(row: Row, field: str, trait: str) -> list[str]:
    cell = row.cell(field)
    if cell is not None and names_an_exception(cell, trait):
        row.entry.faults[field] = f"{shown(cell)} says what is refused. List what the facility takes."
    items = [code_of(item) for item in items_of(cell, vocabulary.ANYTHING)]
    return [] if _says_all(items, ()) else items
