"""Rows from a text file, whatever its separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from gateplan.formats.reading.sources import Table, refusal
from gateplan.formats.reading.tables.columns.header import HEADER_WITHIN, MAX_CELLS, MAX_ROWS, too_large
from gateplan.model.limits import for_files

Recogniser = Callable[[Sequence[str]], int]
"""How many fields a row names, if it is taken as the header."""

_SEPARATORS = ",;\t|"
_SPACES = (re.compile(r"\s{2,}"), re.compile(r"\s+"))
_SAMPLE = 100_000


def read_text(name: str, text: str, guessed_encoding: str | None, recognise: Recogniser) -> Table:
    # Excel pads a sheet that was once larger with rows of separators.
    body = text.rstrip(f"{_SEPARATORS} \r\n\x00\x1a")
    if not body:
        raise refusal(name, "The file is empty.")
    if "\x00" in body:
        line = body.count("\n", 0, body.index("\x00")) + 1
        cause = "A NUL byte shows that this is not text."
        raise refusal(f"{name}, line {line}", f"{cause} The formats are JSON, CSV, TSV, xlsx, xls and AIDX.")
    lines, cells = max(body.count("\n"), body.count("\r")), sum(map(body.count, _SEPARATORS))
    if lines > 2 * for_files(MAX_ROWS) or cells > for_files(MAX_CELLS):
        raise too_large(name)
    sample = body[:_SAMPLE]
    fit = {separator: _fit(_records(sample, separator), recognise) for separator in _SEPARATORS}
    separator = max(fit, key=fit.__getitem__)
    if fit[separator][0] < 2:
        spaces = max(_SPACES, key=lambda spaces: _fit(_spaced(sample, spaces), recognise)[0])
        if _fit(_spaced(sample, spaces), recognise)[0] > 1 and not fit[separator][1]:
            return Table(name, _spaced_rows(name, body, spaces, recognise), guessed_encoding=guessed_encoding)
    return Table(name, _rows(name, body, separator), None, "." if separator == "," else None, guessed_encoding)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _spaced(text: str, spaces: re.Pattern[str]) -> Iterator[list[str]]:
    return (spaces.split(line.strip(), 1000) for line in text.splitlines())


def _fit(records: Iterator[list[str]], recognise: Recogniser) -> tuple[int, int]:
    """How well a separator does: the fields in the best header, then the rows that agree on a width above one."""
    rows = list(islice(filter(any, records), HEADER_WITHIN))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    agreeing = max(widths.values(), default=0)
    return max(map(recognise, rows), default=0), agreeing if 2 * agreeing > len(rows) else 0


def _rows(name: str, text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    widest, multiline = 2, '"' in text
    with suppress(csv.Error):
        for row in _records(text, separator):
            # A cell with whole rows inside would make them vanish without a word.
            if multiline and any(_holds_rows(cell, separator, widest) for cell in row):
                break
            rows.append(row)
            widest = max(widest, len(row))
        else:
            return rows
    raise refusal(f"{name}, row {len(rows) + 1}", "A double quote is opened and not closed, or a cell is far too long.")


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return any(line.count(separator) >= max(width - 1, 2) for line in cell.splitlines()[1:])


def _spaced_rows(name: str, text: str, spaces: re.Pattern[str], recognise: Recogniser) -> list[list[str]]:
    """Spaces cannot show an empty cell, so every row must be as wide as the header."""
    if text.count(" ") > 10 * MAX_CELLS or len(text) > 3 * MAX_CELLS:
        raise refusal(name, "The table is too large to be separated by spaces. Separate the columns by tabs or commas.")
    rows = [[] if all(not cell.strip("-=+") for cell in row) else row for row in _spaced(text, spaces)]
    header = max(range(min(len(rows), 2 * HEADER_WITHIN)), key=lambda index: recognise(rows[index]))
    for number, row in enumerate(rows[header:], header + 1):
        if row and len(row) != len(rows[header]):
            cause = f"Parted at spaces, the row has {len(row)} cells and the header {len(rows[header])}."
            raise refusal(f"{name}, row {number}", f"{cause} Fill empty cells with '-', or separate by tabs or commas.")
    return rows
