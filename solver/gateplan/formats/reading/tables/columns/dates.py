"""Finds a table's dates where no header says "date": in three columns, or under a header that is not known."""

import re
from bisect import bisect
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from gateplan.formats.reading.cells import code_of, squash
from gateplan.formats.reading.options import DATE_ORDERS
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.layout import DATE_FIELDS, Column, Layout
from gateplan.formats.reading.tables.columns.mapping import map_options
from gateplan.formats.reading.tables.columns.stamps import WEEKDAYS, OpenDate, date_of, is_day, stamp_of
from gateplan.model.errors import Problem

_PARTS = ("day", "month", "year")
_SIDES = ("", "arrival_", "departure_")
_MONTHS = dict(enumerate(("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"), 1))
_NEVER_DATES = ("origin", "destination", "attributes.service")
"""Their headers, such as "From", may stand above dates as well."""
_SAMPLE = 200


def join_date_parts(layout: Layout) -> None:
    """A side that has only its own day shares the table's month and year."""
    fields, used = layout.fields, set()
    if "date" in fields and "month" in fields and all(len(code_of(cell)) < 3 for cell in fields["date"][0].cells):
        fields["day"] = fields.pop("date")
    for column in (column for column in fields.get("date", ()) if column.header.upper() == "DOF"):
        # A flight plan's date of flight is YYMMDD.
        column.cells = [f"20{cell}" if re.fullmatch(r"\d{6}", str(cell)) else cell for cell in column.cells]
    for side in _SIDES:
        names = [f"{side}{part}" if f"{side}{part}" in fields or part == "day" else part for part in _PARTS]
        if f"{side}date" in fields or f"{side}date" in layout.turned_off or names[0] not in fields:
            continue
        day = fields[names[0]][0]
        if names[1] in fields and not days_in(day):
            columns = [fields[name][0] for name in names if name in fields]
            cells = [_written(*parts) for parts in zip(*(column.cells for column in columns), strict=True)]
            header = " + ".join(column.header for column in columns)
            fields[f"{side}date"] = [Column(day.index, header, header, list(cells))]
            used.update(names)
        elif days_in(day) or not (side or has_dates(layout) or any(map(days_in, layout.spare_columns))):
            fields[f"{side}date"] = [day]
    for name in {f"{side}{part}" for side in _SIDES for part in _PARTS} - used:
        fields.pop(name, None)


def _written(day: object, month: object, year: object = None) -> str | None:
    if day is None:
        return None
    name = _MONTHS.get(int(text), "?") if (text := code_of(month)).isdecimal() and len(text) < 3 else text or "?"
    return f"{code_of(day)} {name} {code_of(year)}".strip()


def adopt_dates(layout: Layout, given: date | None) -> Iterator[Problem]:
    """A column that is full of dates gives the rows their days if nothing else does."""
    if not layout.turned_off.isdisjoint(DATE_FIELDS):
        return
    for field in filter(layout.fields.__contains__, _NEVER_DATES):
        if days_in(layout.fields[field][0]):
            del layout.fields[field]
    _date_by_headings(layout, given)
    for column in layout.spare_columns if given and not has_dates(layout) else ():
        _spell_out_numbers(layout, column, given, least_days=2)
    for column in (column for field in DATE_FIELDS for column in layout.fields.get(field, ()) if given):
        if any(len(code_of(cell)) == 6 for cell in column.cells[:_SAMPLE]):
            _spell_out_numbers(layout, column, given, least_days=1)
    if not has_dates(layout):
        yield from _choose_dates(layout, given)


def _choose_dates(layout: Layout, given: date | None) -> Iterator[Problem]:
    found = {column: days for column in layout.spare_columns if (days := days_in(column))}
    about_flights = [column for column in found if not vocabulary.is_bookkeeping(column.header)]
    place = layout.table.place
    # One date throughout may be anything, such as the start of a season, so --date outranks it.
    unknown = [column for column in about_flights if not vocabulary.is_harmless(column.header)]
    candidates = [column for column in unknown if not given or len(found[column]) > 1]
    if any(column.cells != candidates[0].cells for column in candidates):
        named = " and ".join(column.name for column in candidates)
        advice = "Choose with --map date=HEADER, or with arrival_date and departure_date."
        yield Problem((), f"Columns {named} hold dates, and each could give the day. {advice}", place=place)
    elif candidates and given and given not in _days_of(candidates[0], given.year):
        _refuse_as_days(layout, candidates[0])
    elif candidates:
        layout.fields["date"] = candidates[:1]
        cause = f"column {candidates[0].name} holds dates, and is taken for each row's day"
        layout.warnings.append(f"{place}: {cause}. If that is wrong, give --map date= and --date.")
    else:
        for column in (column for column in about_flights if found[column] != {given}):
            if column in unknown and None in column.cells:  # It says something of just those rows.
                _refuse_as_days(layout, column)
            else:
                layout.warnings.append(f"{place}: column {column.name} holds dates, but --date gives the day.")
        for column in filter(_may_be_days, layout.spare_columns):
            _refuse_as_days(layout, column)


def _refuse_as_days(layout: Layout, column: Column) -> None:
    layout.refuse(column, f"may give each row's day. If so, give {map_options(column.label, 'date')}")


def _days_of(column: Column, year: int) -> set[date | None]:
    """In every order of day, month and year."""
    days: set[date | None] = set()
    for cell in set(column.cells):
        with suppress(ValueError):
            day = stamp_of(cell).day
            days |= {date_of(day, order, year) for order in DATE_ORDERS} if isinstance(day, OpenDate) else {day}
    return days


def _date_by_headings(layout: Layout, given: date | None) -> None:
    """A line that holds only a date gives the rows below it their day. --date outranks a single one."""
    headings = {number: text for number, text in sorted(layout.remarks.items()) if is_day(text)}
    if headings and not has_dates(layout) and (len(headings) > 1 or not given):
        numbers, days = list(headings), [None, *headings.values()]
        cells: list[object] = [days[bisect(numbers, number)] for number in layout.row_numbers]
        layout.fields["date"] = [Column(0, "the date above", "the date above", cells)]
    elif layout.row_numbers and (inner := [number for number in headings if number > layout.row_numbers[0]]):
        layout.warnings.append(f"{layout.table.place}, row {inner[0]}: passed over, as it holds only a date.")


def _spell_out_numbers(layout: Layout, column: Column, given: date | None, least_days: int) -> None:
    """Bare numbers may be anything. They are dates if, read in just one way, --date is among them."""
    readings = [
        days
        for days in numbers_as_days(column, layout.table.counts_from_1904)
        if given in days.values() and len(days) >= least_days
    ]
    if len(readings) == 1:
        column.cells = [readings[0].get(code_of(cell)) for cell in column.cells]


def numbers_as_days(column: Column, counts_from_1904: bool = False) -> Iterator[dict[str, date]]:
    """Each way in which all its numbers are days of one year or so: as a spreadsheet counts them, or as 260316."""
    texts = {code_of(cell) for cell in column.cells if cell is not None}
    if not texts or not all(re.fullmatch(r"\d{5,6}", text, re.ASCII) for text in texts):
        return
    numbers = {text: OpenDate(int(text[:-4]), int(text[-4:-2]), int(text[-2:])) for text in texts}
    readings = [{text: date_of(day, order, None) for text, day in numbers.items()} for order in DATE_ORDERS]
    epoch = date(1904, 1, 1) if counts_from_1904 else date(1899, 12, 30)
    readings.append({text: epoch + timedelta(int(text)) for text in texts})
    seen = []
    for reading in readings:
        days = {text: day for text, day in reading.items() if day and 2017 <= day.year <= 2050}
        if len(days) == len(texts) and days not in seen and (max(days.values()) - min(days.values())).days <= 400:
            seen.append(days)
            yield days


def _may_be_days(column: Column) -> bool:
    """Numbers that could be dates, several weekdays, or several numbers under a header that has the word "day"."""
    if vocabulary.is_day_offset(column.header):
        return False
    texts = {squash(code_of(cell)) for cell in column.cells if cell is not None}
    are_of_a_month = all(text.isdecimal() and len(text) < 3 for text in texts) and vocabulary.mentions_a_day(
        column.header
    )
    return any(numbers_as_days(column)) or (len(texts) > 1 and (texts <= WEEKDAYS or are_of_a_month))


def has_dates(layout: Layout) -> bool:
    timed = (column for field in ("arrival", "departure", "time") for column in layout.fields.get(field, ()))
    return not layout.fields.keys().isdisjoint(DATE_FIELDS) or any(days_in(column, 0) for column in timed)


def days_in(column: Column, least_share: float = 0.8) -> set[object]:
    """The days in a column whose values are mostly dates. 46083 and 1/2 are too often something else."""
    values = list(dict.fromkeys(cell for cell in column.cells if cell is not None))
    days: list[object] = []
    for cell in (sample := values[:: len(values) // _SAMPLE + 1]):
        with suppress(ValueError):
            day = stamp_of(cell).day
            if isinstance(day, OpenDate) and (day.third is not None or day.order or len(str(cell)) > 4):
                days += filter(None, [date_of(day, "dmy", None) or date_of(day, "mdy", None)])
            elif isinstance(day, date) and (isinstance(cell, date) or not least_share):
                days.append(day)
    return set(days) if len(days) >= least_share * len(sample) else set()
