"""Finds a table's header row, and the data rows below it."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice, zip_longest
from typing import NamedTuple

from gateplan.formats.reading.cells import shown, squash, text_of, tidy
from gateplan.formats.reading.sources import Table, refusal
from gateplan.formats.reading.tables.columns.clues import has_times_of_day, way_in_name
from gateplan.formats.reading.tables.columns.layout import Column, Layout, letter_of
from gateplan.formats.reading.tables.columns.mapping import IGNORED, Choice, labels_of
from gateplan.formats.reading.tables.columns.rows import FLIGHT
from gateplan.formats.reading.tables.columns.sides import meanings_of
from gateplan.formats.reading.tables.columns.stamps import is_day
from gateplan.formats.reading.tables.columns.vocabulary import HEADERS, field_of
from gateplan.formats.reading.tables.columns.zones import mentions_a_zone
from gateplan.model.errors import InvalidInput
from gateplan.model.limits import for_files

MAX_ROWS = 100_000
MAX_COLUMNS = 300
MAX_CELLS = 3_000_000
HEADER_WITHIN = 30
"""Rows that are not empty."""

_OF_THE_ROW = ("airline", "aircraft", "registration", "status", "cancelled")
_TIME_OF = {"date": "time", "arrival_date": "arrival", "departure_date": "departure"}
_FLIGHT_AND_TIME = re.compile(rf"{FLIGHT.pattern}.*\b\d\d?:\d\d")
_TOTAL = re.compile(r"((grand|sub) ?)?totals?\b.*|sum:?|summe:?|gesamt:?|[合总小共]计.*", re.IGNORECASE)


class Header(NamedTuple):
    row: int
    names: list[str]
    fields: set[str]
    """Those that the names mean."""
    ignored: frozenset[int] = frozenset()
    """The columns that do not matter, by the user's word."""

    @property
    def choosable(self) -> list[str]:
        """All that --map can name."""
        return list(dict.fromkeys((*self.names, *labels_of(self.names))))


def fields_in(names: Sequence[str], kind: str, choices: Sequence[Choice]) -> set[str]:
    return set(_fields_in(tuple(names[:MAX_COLUMNS]), kind, tuple(choices)))


@lru_cache(maxsize=256)  # A table's first rows are asked again for each thing that it may be.
def _fields_in(row: tuple[str, ...], kind: str, choices: tuple[Choice, ...]) -> set[str]:
    ignored = ignored_columns(row, choices)
    names = [name for index, name in enumerate(row) if name and index not in ignored]
    choosable = {*names, *labels_of(names)}
    chosen = {choice.field for choice in choices if kind in choice.kinds and any(map(choice.names, choosable))}
    return chosen - {IGNORED} | {meaning.field for meaning in meanings_of(names, kind) if meaning}


def ignored_columns(names: Sequence[str], choices: Sequence[Choice]) -> frozenset[int]:
    """A column without a header goes by its letter."""
    labels = [label or f"column {letter_of(index)}" for index, label in enumerate(labels_of(names))]
    return frozenset(
        index
        for choice in choices
        if choice.field == IGNORED
        for index, name in enumerate(names)
        if choice.names(name) or choice.names(labels[index])
    )


def find_header(table: Table, kind: str, choices: Sequence[Choice]) -> Header:
    """Of the first rows, the one that names most fields; of equals, the first of the fullest."""
    headers = [
        Header(row, names, fields_in(names, kind, choices), ignored_columns(names, choices))
        for row, names in _candidates(table)
    ]
    best = max(headers, key=lambda one: (len(one.fields), len({*one.names} - {""})), default=Header(0, [], set()))
    # Above a lone column "Stand", the title "Stands" looks like a header too.
    below = next((one for one in headers if one.row > best.row), best)
    header = below if sum(map(bool, best.names)) == 1 and best.fields and below.fields == best.fields else best
    return header._replace(fields=header.fields | _implied(table, header)) if kind == "turns" else header


def _implied(table: Table, header: Header) -> set[str]:
    """The fields that a table of flights has without a header for them. See clues.py."""
    fields = set()
    for index, meaning in enumerate(meanings_of(header.names, "turns")):
        if meaning and meaning.field in _TIME_OF and index not in header.ignored:
            below = (row[index] for row in islice(table.rows, header.row + 1, None) if index < len(row))
            if has_times_of_day(map(tidy, below)):
                fields.add(_TIME_OF[meaning.field])
    times = (header.fields | fields) & set(_TIME_OF.values())
    if times and (way := way_in_name(table)) and times <= {"time", way}:
        fields.add("direction")
    return fields


def _candidates(table: Table) -> Iterator[tuple[int, list[str]]]:
    filled = ((row, cells) for row, cells in enumerate(table.rows) if any(tidy(cell) is not None for cell in cells))
    above: list[str] = []
    for row, cells in islice(filled, HEADER_WITHIN):
        names = [text_of(tidy(cell)) for cell in cells[:MAX_COLUMNS]]
        yield row, names
        if sum(map(bool, above)) > 1 and not any(char.isdigit() for name in names for char in name):
            yield row, _stacked(above, names)
        above = names


def _stacked(above: list[str], below: list[str]) -> list[str]:
    """A header of two rows, as with "Arrival" spanning "Date" and "Time"."""
    names, group = [], ""
    for upper, lower in zip_longest(above, below, fillvalue=""):
        stands_alone = lower in ("", upper)
        group = "" if stands_alone else upper or group
        name = upper if stands_alone else f"{group} {lower}".strip()
        # "STA" and "Reg" say it all, whatever stands above them.
        is_whole = below.count(lower) == 1 and _is_known(lower) and (_is_of_the_row(lower) or not _is_known(name))
        names.append(lower if is_whole else name)
    return names


def _is_of_the_row(name: str) -> bool:
    """Such a column often trails the departure's group without belonging to it."""
    return (found := field_of(name, "turns")) is not None and found.field in _OF_THE_ROW


def _is_known(name: str) -> bool:
    return any(field_of(name, kind) for kind in HEADERS)


def lay_out(table: Table, kind: str, header: Header) -> Layout:
    """The rows below the header, without empty ones, remarks, totals and repeats of the header."""
    layout = Layout(table, kind, [], [])
    for number, untidy in enumerate(islice(table.rows, header.row), 1):
        if cells := _trimmed(untidy):
            layout.remarks[number] = _line(cells)
    header_cells = _trimmed(table.rows[header.row])
    rows: list[list[object]] = []
    width = len(header.names)
    tidy_text = cache(tidy)  # Most cells repeat.
    for number, untidy in enumerate(islice(table.rows, header.row + 1, None), header.row + 2):
        if not (cells := _trimmed(untidy, tidy_text)) or cells == header_cells:
            continue
        if kind == "turns" and cells.count(None) == len(cells) - 1 and is_day(_line(cells)):
            layout.remarks[number] = _line(cells)  # It heads that day's rows.
            continue
        # A flight whose cells have run together is no remark.
        is_flight = kind == "turns" and len(cells) == 1 and _FLIGHT_AND_TIME.match(str(cells[0])[:200])
        if is_flight and width > 1:
            layout.row_faults[len(rows)] = "The row is all in one cell. Part its values as the header does."
        elif remark := _remark(cells, len(header_cells)):
            layout.remarks[number] = _line(cells)
            layout.warnings.append(f"{table.place}, row {number}: passed over as a remark or a total: {shown(remark)}.")
            continue
        if len(cells) > len(table.rows[header.row]):
            layout.row_faults[len(rows)] = (
                f"The row has {len(cells)} cells, but the header has {len(header_cells)}. "
                "Put a value that holds the separator in double quotes."
            )
        layout.row_numbers.append(number)
        rows.append(cells[:width] + [None] * (width - len(cells)))
        if len(rows) > for_files(min(MAX_ROWS, MAX_CELLS // width)):
            raise too_large(table.place)
    heeded = ["" if index in header.ignored else name for index, name in enumerate(header.names)]
    named = enumerate(zip(header.names, labels_of(header.names), meanings_of(heeded, kind), strict=True))
    columns = (
        Column(index, name, label, [cells[index] for cells in rows], meaning) for index, (name, label, meaning) in named
    )
    for column in columns:
        if column.index in header.ignored:
            layout.ignored.append(column)
        elif column.header or not column.is_empty:
            layout.columns.append(column)
    return layout


def _trimmed(untidy: Sequence[object], tidy_text: Callable[[str], object] = tidy) -> list[object]:
    cells = [tidy_text(cell) if type(cell) is str else tidy(cell) for cell in untidy]
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def _line(cells: list[object]) -> str:
    return " ".join(text_of(cell) for cell in cells if cell is not None)


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label))


def _remark(cells: list[object], width: int) -> str | None:
    first, *rest = (cell for cell in cells if cell is not None)
    if not isinstance(first, str):
        return None
    is_sentence = (len(first.split()) > 2 and len(first) > 14) or first.endswith(":")
    is_prose = not rest and width > 1 and (is_sentence or not squash(first) or mentions_a_zone(first))
    is_sum = is_total(first) and len(rest) < max(width - 1, 1)
    return first if is_prose or is_sum or first.startswith(("# ", "//")) or (first[0] == "#" and not rest) else None


def too_large(place: str) -> InvalidInput:
    return refusal(place, f"The table has more than {for_files(MAX_ROWS):,} rows or {for_files(MAX_CELLS):,} cells.")
