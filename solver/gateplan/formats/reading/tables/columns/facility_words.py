"""What tables call the kinds of facility, and how a list of facilities is told from other tables."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import PurePath

from gateplan.formats.reading.cells import folded, squash, text_of, tidy
from gateplan.formats.reading.languages import meanings, unaccented
from gateplan.formats.reading.sources import Table
from gateplan.formats.reading.tables.columns.header import HEADER_WITHIN, MAX_COLUMNS, Header
from gateplan.formats.reading.tables.columns.vocabulary import field_of

_KINDS = meanings("facilities")
_HEADERS = meanings("facility_lists")
_NUMBER = re.compile(r"(no|nr|number|id|name|code)$")
_AS_IN_A_STAND_LIST = ("closed_from", "closed_until", "zone", "remote", "size", "airline", "aircraft")
_SAMPLE = 50


def plain(text: str) -> str:
    return squash(unaccented(text))


def kind_meant(text: str) -> str | None:
    """By words such as "Carousel" or "Boarding gate no."."""
    return _KINDS.get(plain(text)) or _KINDS.get(_NUMBER.sub("", plain(text)))


def kind_in(cell: object) -> str:
    """In a list's column of kinds. "Gate" is a boarding gate there, and any other words make a kind of their own."""
    text = text_of(cell)
    usual = "boarding_gate" if plain(text) == "gate" else kind_meant(text)
    return usual or "_".join(folded(text).replace("-", " ").split())


def field_in_a_list(header: str) -> str | None:
    if own := _HEADERS.get(plain(header)):
        return own
    if kind_meant(header):
        return "id"
    meaning = field_of(header, "gates")
    if meaning and (meaning.field in _AS_IN_A_STAND_LIST or meaning.field.startswith("attributes.")):
        return meaning.field
    return None


def list_header(table: Table) -> Header:
    """Of the first rows, the one that names most fields of a list of facilities."""
    rows = ((row, [text_of(tidy(cell)) for cell in cells[:MAX_COLUMNS]]) for row, cells in enumerate(table.rows))
    filled = islice(((row, names) for row, names in rows if any(names)), HEADER_WITHIN)
    headers = [Header(row, names, _fields_in(names)) for row, names in filled]
    # Above a lone column "Belt", the title "Belts" looks like a header too.
    best = max(headers, key=lambda header: len(header.fields), default=Header(0, [], set()))
    below = next((header for header in headers if header.row > best.row), best)
    return below if sum(map(bool, best.names)) == 1 and best.fields and below.fields == best.fields else best


def _fields_in(names: Sequence[str]) -> set[str]:
    return set(filter(None, map(field_in_a_list, filter(None, names))))


def name_of(table: Table) -> str:
    return table.sheet or PurePath(table.name).stem


def is_facility_list(table: Table) -> bool:
    """Its name must say so, and its columns bear that out: a sheet "Boarding gates" may well be the stand list."""
    kind = kind_meant(name_of(table))
    if not (kind or _HEADERS.get(plain(name_of(table))) == "id"):
        return False
    header = list_header(table)
    if "id" not in header.fields:
        return False
    if kind:
        return kind != "boarding_gate" or "stands" in header.fields
    columns = [index for index, name in enumerate(header.names) if field_in_a_list(name) == "kind"]
    rows = table.rows[header.row + 1 :][:_SAMPLE]
    return any(kind_in(row[index]) in _KINDS.values() for row in rows for index in columns if index < len(row))
