"""The days of the week on which a row of a seasonal timetable operates."""

import re
from contextlib import suppress
from functools import lru_cache

from gateplan.formats.reading.cells import code_of, folded, shown, squash
from gateplan.formats.reading.languages import meanings, unaccented
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.layout import Column, Layout

WEEK = frozenset(range(1, 8))
"""Monday is 1."""

_NAMES = meanings("days_of_operation")
_BY_POSITION = re.compile("(?=.*[1-7])" + "".join(f"[{day}0._*x -]" for day in range(1, 8)))
_INITIALS = re.compile("".join(f"[{letter}._ -]" for letter in "mtwtfss"))


def find_weekdays(layout: Layout) -> None:
    """They may also stand under any header as 1.3.5.., or in a column for each day."""
    fields = layout.fields
    if "weekdays" not in {*fields, *layout.turned_off}:
        unknown = [column for column in layout.spare_columns if not column.meaning or column.meaning.field == "day"]
        days = [*fields.get("date", ()), *fields.get("day", ())]
        if found := _from_a_column_for_each(layout) or next(filter(_holds_weekdays, (*unknown, *days)), None):
            fields["weekdays"] = [found]
            if found in fields.get("date", ()):
                del fields["date"]


def has_a_repeating_row(layout: Layout) -> bool:
    """A single day in each row may only be that of its date."""
    for cell in {cell for column in layout.fields.get("weekdays", ()) for cell in column.cells}:
        with suppress(ValueError):
            if len(weekdays_in(cell)) > 1:
                return True
    return False


def _holds_weekdays(column: Column) -> bool:
    texts = {code_of(cell) for cell in set(column.cells) if cell is not None}
    has_pattern = any(_BY_POSITION.fullmatch(text) and (not text.isdigit() or text == "1234567") for text in texts)
    return has_pattern or (any(len(text) > 2 for text in texts) and all(_named_days(text) for text in texts))


def _from_a_column_for_each(layout: Layout) -> Column | None:
    by_day = {_NAMES.get(squash(column.header)): column for column in layout.columns}
    columns = [by_day[str(day)] for day in sorted(WEEK) if str(day) in by_day]
    if len(columns) < len(WEEK):
        return None
    layout.columns = [column for column in layout.columns if column not in columns]
    rows = zip(*(column.cells for column in columns), strict=True)
    cells: list[object] = ["".join(_mark(day, cell) for day, cell in enumerate(row, 1)) for row in rows]
    header = f"{columns[0].header} to {columns[-1].header}"
    return Column(columns[0].index, header, header, cells)


def _mark(day: int, cell: object) -> str:
    text = folded(code_of(cell))
    answer = True if text == str(day) else False if text in ("", ".") else vocabulary.YES.get(text)
    return "?" if answer is None else str(day) if answer else "."


@lru_cache(maxsize=1024)
def weekdays_in(cell: object) -> frozenset[int]:
    """Raises ValueError if the cell names no days."""
    text = code_of(cell).lower()
    if re.fullmatch("[01]{7}|[yn]{7}", text) or _INITIALS.fullmatch(text):
        return frozenset(day for day, sign in enumerate(text, 1) if sign not in "0n._ -")
    if span := re.fullmatch("([1-7]) ?- ?([1-7])", text):
        return _span(int(span[1]), int(span[2]))
    is_exception = bool(re.fullmatch("x[1-7]{1,5}", text))
    digits = [int(sign) for sign in text if sign in "1234567"]
    if digits and re.fullmatch(r"[0-7._*x ,;/-]+", text) and digits == sorted(set(digits)):
        return WEEK - set(digits) if is_exception else frozenset(digits)
    if days := _named_days(text):
        return days
    raise ValueError(f"{shown(cell)} does not give days of the week. Write them as 1.3.5.. or as Mon, Wed, Fri.")


def _named_days(text: str) -> frozenset[int]:
    """Empty unless all of it is understood."""
    if _NAMES.get(squash(text)) == "daily":
        return WEEK
    days: frozenset[int] = frozenset()
    for item in re.split(r"[,;/.+& 、]+", re.sub(" ?[-–] ?", "-", unaccented(text[:100])).strip(". ")):
        ends = [_NAMES.get(name, "") for name in item.split("-")]
        if len(ends) > 2 or not all(end.isdigit() for end in ends):
            return frozenset()
        days |= _span(int(ends[0]), int(ends[-1]))
    return days


def _span(first: int, last: int) -> frozenset[int]:
    return frozenset((first - 1 + step) % 7 + 1 for step in range((last - first) % 7 + 1))
