"""The columns that give the first and the last day of a row of a seasonal timetable."""

from contextlib import suppress
from functools import lru_cache

from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.dates import days_in, has_dates, numbers_as_days
from gateplan.formats.reading.tables.columns.layout import PERIOD_FIELDS, SERIES_FIELDS, Column, Layout
from gateplan.formats.reading.tables.columns.stamps import OpenDate, date_of, stamp_of
from gateplan.formats.reading.tables.columns.weekdays import has_a_repeating_row

_ENDS = {"valid_until": {"to", "until", "end"}, "valid_from": {"from", "start"}}
_SOME_DATES = 0.3
"""A season has few different dates, so one slip is a large share of a column's values."""
_SHORTEST_DATE, _LONGEST_PERIOD = 5, 50
"""In characters."""
_BETWEEN = " -–—/~"
_SAMPLE = 20


def find_period(layout: Layout) -> None:
    """By their headers, as one column that holds both days, or as the only columns of dates."""
    if layout.fields.keys().isdisjoint(SERIES_FIELDS):
        return
    _by_headers(layout)
    missing = [field for field in PERIOD_FIELDS if field not in layout.fields]
    if not missing or not layout.turned_off.isdisjoint(PERIOD_FIELDS) or has_dates(layout):
        return
    spare = [column for column in layout.spare_columns if not vocabulary.is_bookkeeping(column.header)]
    if len(missing) == 2 and (column := next(filter(_holds_periods, spare), None)):
        _split(layout, column)
    elif has_a_repeating_row(layout) and len(dated := list(filter(days_in, spare))) == len(missing):
        layout.fields |= {field: [column] for field, column in zip(missing, dated, strict=True)}


def _by_headers(layout: Layout) -> None:
    fields = layout.fields
    for field, hints in _ENDS.items():
        hints = hints | {"valid"} if "valid_until" in fields else hints  # As in "Effective" and "Discontinue".
        taken = [column for end in _ENDS for column in fields.get(end, ())]
        named = (one for one in layout.columns if one not in taken and hints & vocabulary.hints_in(one.header))
        dated = (one for one in named if days_in(one, _SOME_DATES) or any(numbers_as_days(one)))
        if field not in fields and (column := next(dated, None)):
            _take_from_other_fields(layout, column)
            fields[field] = [column]


def _take_from_other_fields(layout: Layout, column: Column) -> None:
    """In French, "effective" is an actual time."""
    for field in [field for field, columns in layout.fields.items() if columns == [column]]:
        del layout.fields[field]


def _holds_periods(column: Column) -> bool:
    sample = [cell for cell in dict.fromkeys(column.cells) if isinstance(cell, str)][:_SAMPLE]
    return any(map(_both_days, sample))


def _split(layout: Layout, column: Column) -> None:
    """Any other cell stands for both days. So it is a single day, or a fault of its row."""
    periods = [(isinstance(cell, str) and _both_days(cell)) or (cell, cell) for cell in column.cells]
    for field, cells in zip(PERIOD_FIELDS, zip(*periods, strict=True), strict=True):
        layout.fields[field] = [Column(column.index, column.header, column.label, list(cells))]
    layout.columns.remove(column)


@lru_cache(maxsize=1024)
def _both_days(text: str) -> tuple[str, str] | None:
    """Of two dates in one form, the cut is near the middle. Elsewhere it may part a year from its day."""
    if len(text) > _LONGEST_PERIOD or _is_date(text):
        return None
    text = text.replace(" to ", " - ")
    cuts = range(_SHORTEST_DATE, len(text) - _SHORTEST_DATE + 1)
    for cut in sorted(cuts, key=lambda cut: abs(2 * cut - len(text))):
        first, last = text[:cut].rstrip(_BETWEEN), text[cut:].lstrip(_BETWEEN)
        is_in_a_number = text[cut - 1 : cut + 1].isdigit() and 2 * cut != len(text)
        if not is_in_a_number and _is_date(first) and _is_date(last):
            return first, last
    return None


def _is_date(text: str) -> bool:
    with suppress(ValueError):
        day, clock, *_ = stamp_of(text)
        return isinstance(day, OpenDate) and clock is None and any(date_of(day, way, None) for way in ("dmy", "mdy"))
    return False
