"""Where a stand is on the map. A position that cannot be read costs only the stand's place there."""

import re
from collections.abc import Iterator, Sequence

from gateplan.formats.reading.cells import shown, squash, text_of
from gateplan.formats.reading.languages import words
from gateplan.formats.reading.tables.columns.layout import Layout
from gateplan.formats.reading.tables.columns.mapping import Choice, unchosen
from gateplan.formats.reading.tables.columns.rows import Row
from gateplan.formats.reading.tables.columns.vocabulary import field_of

# The letters of the positive and the negative side, and the most degrees.
_AXES = {"latitude": ("N", "S", 90), "longitude": ("E", "W", 180)}
_ALSO_A_LENGTH = words("stand_columns", "longitude")
_NUMBER = r"\d{1,7}(?:[.,]\d+)?"
_ANGLE = re.compile(rf"([A-Z]?)\s*([+-]?)((?:{_NUMBER}(?:[\s°º'′’\"″”:]+|(?![\d.,]))){{1,3}})([A-Z]?)")
_LONGEST_TEXT = 60


def position_choices(layout: Layout, choices: Sequence[Choice]) -> Iterator[Choice]:
    """Beside a latitude, a header such as "Long" or "Longitud" is the longitude, and not a length."""
    meanings = (field_of(column.header, "gates") for column in layout.columns)
    fields = {meaning.field for meaning in meanings if meaning}
    rivals = [column for column in layout.columns if squash(column.header) in _ALSO_A_LENGTH]
    if rivals and "latitude" in fields and "longitude" not in fields:
        yield from unchosen({"longitude": rivals[-1].label}, "gates", choices)


def read_position(row: Row) -> None:
    cells = {axis: row.cell(axis) for axis in _AXES}
    if all(cell is None for cell in cells.values()):
        return
    try:
        row.entry.fields |= {axis: degrees_of(cell, axis) for axis, cell in cells.items()}
    except ValueError as error:
        row.warn(f"{error}, so the stand is not on the map.")


def degrees_of(cell: object, axis: str) -> float:
    """Reads -0.4614, 0°27'41"W, and 0002741.04W as an AIP writes it. Raises ValueError."""
    if cell is None:
        raise ValueError(f"it has no {axis}")
    positive, negative, most = _AXES[axis]
    is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
    text = f"{cell:.9f}" if is_number else text_of(cell).upper().replace("−", "-")
    refusal = ValueError(f"{shown(cell)} is not a {axis} in degrees")
    found = _ANGLE.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
    if not found:
        raise refusal
    side, sign = found[1] + found[4], found[2]
    # O is refused: it is the east in German, and the west in Spanish and French.
    if side not in ("", positive, negative) or (side and sign):
        raise refusal
    numbers = re.findall(_NUMBER, found[3])
    if side and len(numbers) == 1 and (packed := re.fullmatch(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)", numbers[0])):
        numbers = list(packed.groups())
    whole, *parts = (float(number.replace(",", ".")) for number in numbers)
    degrees = whole + sum(part / 60**place for place, part in enumerate(parts, 1))
    if degrees > most or any(part >= 60 for part in parts):
        raise refusal
    is_negative = sign == "-" or side == negative
    return round(-degrees if is_negative else degrees, 7)
