"""A table with its columns named: which gives which field, and where each cell is."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import get_args

from gateplan.formats.reading.cells import is_error
from gateplan.formats.reading.movements import Status, Timing
from gateplan.formats.reading.sources import Table
from gateplan.formats.reading.tables.columns.vocabulary import Match, Sense
from gateplan.model.errors import Problem

TIME_FIELDS = ("arrival", "departure", "time", "closed_from", "closed_until", "parking_tow", "departure_tow")
DATE_FIELDS = ("date", "arrival_date", "departure_date")
PERIOD_FIELDS = ("valid_from", "valid_until")
SERIES_FIELDS = ("weekdays", "every_weeks", *PERIOD_FIELDS)
_FROM_ALL_COLUMNS = ("zone", "lanes", "blocks_", "conflicts", "entry_blocked", "exit_blocked", "cancel")
OWN_ATTRIBUTE = "own:"
"""Before the name of a gate's own attribute, as against a list of what it accepts."""


def letter_of(index: int) -> str:
    """What a spreadsheet calls the column."""
    letters, number = "", index + 1
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


@dataclass(eq=False)
class Column:
    index: int
    header: str
    label: str
    """What --map calls it: the header, with its number if it stands twice."""
    cells: list[object] = field(repr=False)
    """Tidied, one for each data row."""
    meaning: Match | None = None
    """What its header says, whether or not it gives that field."""

    @property
    def sense(self) -> Sense:
        return self.meaning.sense if self.meaning else frozenset()

    @property
    def timing(self) -> Timing | None:
        """The kind of time that its header states."""
        if {"actual", "landing"} <= self.sense:
            return "estimated"  # It has yet to taxi to a stand.
        return next((timing for timing in get_args(Timing) if timing in self.sense), None)

    @property
    def name(self) -> str:
        return f"{self.letter} {self.label!r}"

    @property
    def letter(self) -> str:
        return letter_of(self.index)

    @property
    def is_empty(self) -> bool:
        return all(cell is None for cell in self.cells)


@dataclass(eq=False)
class Layout:
    """A `row` counts data rows from 0; `row_numbers` has what a spreadsheet calls them."""

    table: Table
    kind: str
    row_numbers: list[int]
    columns: list[Column]
    fields: dict[str, list[Column]] = field(default_factory=dict)
    """Of several columns, the first that a row fills counts."""
    turned_off: set[str] = field(default_factory=set)
    chosen: set[str] = field(default_factory=set)
    """The fields whose columns are named by --map."""
    status_words: dict[str, Status] = field(default_factory=dict)
    """What --map says of statuses, by their squashed text."""
    row_faults: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    """By row number, the lines above the header and those between or below the data."""
    stated_zone: str | None = None
    """The time zone that they give."""
    local_time: str | None = None
    """The place of a time whose offset is not that of UTC."""
    bare_time: str | None = None
    """The place of one without an offset."""
    findings: list[str] = field(default_factory=list)
    """More notes on how it is read."""
    warnings: list[str] = field(default_factory=list)
    ignored: list[Column] = field(default_factory=list)
    """Those of --ignore. They are not among `columns`."""
    problems: list[Problem] = field(default_factory=list)
    """What stops the whole table from being planned."""

    def refuse(self, column: Column, cause: str) -> None:
        """For a column that may matter and is not understood. `cause` continues "Column C 'Pier' ..."."""
        label = column.label or f"column {column.letter}"
        message = f"Column {column.name} {cause}. If it does not matter, give --ignore {shlex.quote(label)}."
        if all(problem.column != label for problem in self.problems):
            self.problems.append(Problem((), message, place=self.table.place, code="unknown_column", column=label))

    @property
    def rows(self) -> range:
        return range(len(self.row_numbers))

    @property
    def spare_columns(self) -> list[Column]:
        taken = {column for columns in self.fields.values() for column in columns}
        return [column for column in self.columns if column not in taken]

    @cached_property
    def fields_with_errors(self) -> list[str]:
        """To be asked once the fields are settled."""
        return [
            name for name, columns in self.fields.items() if any(any(map(is_error, set(one.cells))) for one in columns)
        ]

    def cell(self, row: int, field: str) -> object:
        for column in self.fields.get(field, ()):
            if column.cells[row] is not None:
                return column.cells[row]
        return None

    def column(self, row: int, *fields: str) -> Column | None:
        """The column that gives the row one of these fields, or failing that, the one that should."""
        columns = [column for field in fields for column in self.fields.get(field, ())]
        return next((column for column in columns if column.cells[row] is not None), columns[-1] if columns else None)

    def place(self, row: int, column: Column | None = None) -> str:
        if self.table.places:
            return self.table.places[self.row_numbers[row] - 1] + ("" if column is None else f", {column.header}")
        place = f"{self.table.place}, row {self.row_numbers[row]}"
        return place if column is None else f"{place}, column {column.letter} {column.header!r}"

    def notes(self) -> Iterator[str]:
        yield f"{self.table.place}: {len(self.rows):,} row{'s' * (len(self.rows) != 1)} of {self.kind}"
        for name, columns in sorted(self.fields.items(), key=lambda item: item[1][0].index):
            if self.kind == "gates" and (name in ("airline", "aircraft") or "." in name):
                name = f"accepts.{name.removeprefix('attributes.')}"
            name = name.replace(OWN_ATTRIBUTE, "attributes.")
            between = " and " if name.startswith(_FROM_ALL_COLUMNS) else ", else "
            yield f"  {name} <- {between.join(repr(column.label) for column in columns)}"
        if self.stated_zone:
            yield f"  times are in {self.stated_zone}, as the table says"
        yield from (f"  {finding}" for finding in self.findings)
        # A field may be made from a part of a column's text.
        used = {(column.index, column.label) for columns in self.fields.values() for column in columns}
        spare = (column for column in (*self.columns, *self.ignored) if (column.index, column.label) not in used)
        if ignored := [repr(column.label) if column.header else f"column {column.letter}" for column in spare]:
            yield f"  ignored: {', '.join(ignored)}"
