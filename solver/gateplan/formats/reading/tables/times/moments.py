"""From the dates and times in a table's rows to moments."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

from gateplan.formats.reading.cells import shown
from gateplan.formats.reading.movements import Timing
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.tables.columns.layout import (
    DATE_FIELDS,
    PERIOD_FIELDS,
    SERIES_FIELDS,
    TIME_FIELDS,
    Column,
    Layout,
)
from gateplan.formats.reading.tables.columns.stamps import OpenDate, Stamp, date_of, stamp_of
from gateplan.formats.reading.tables.columns.zones import zones_of
from gateplan.formats.reading.tables.times.numerals import read_numerals
from gateplan.model.times import localise

DAY = timedelta(days=1)

_DAYS_FROM_1900_TO_1904 = 1462
_LONGEST_WINTER = 240 * DAY
"""A longer period across New Year more likely has its ends the wrong way round."""
_DAY_AND_TIME = re.compile(r"(0[1-9]|[12]\d)([01]\d|2[0-3])[0-5]\d")


class Calendar:
    """Reads a table's moments. Building it settles what the whole table shares, or raises InvalidInput."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.options = layout, options
        self.zone = ZoneInfo(options.timezone) if options.timezone else UTC
        self.expands_series = not options.date and not layout.fields.keys().isdisjoint(SERIES_FIELDS)
        """Each row is read once for each day on which it operates."""
        end = options.period.end if self.expands_series else None
        self._near = options.date or (end.date() if end else None)
        """The day that gives its year to the dates that have none."""
        self.year = self._near.year if self._near else None
        timed = [column for field in TIME_FIELDS for column in layout.fields.get(field, ())]
        self.columns = timed + [one for field in (*DATE_FIELDS, *PERIOD_FIELDS) for one in layout.fields.get(field, ())]
        self._timings = {column: column.timing for column in timed}
        for columns in (layout.fields.get(field, []) for field in TIME_FIELDS):
            if len(columns) > 1 and columns[0].timing and not columns[-1].timing:
                self._timings[columns[-1]] = "scheduled"  # Beside later news, a plain time is the timetable's.
        self._tracked = {
            field for field in TIME_FIELDS if "actual" in map(self._timings.get, layout.fields.get(field, ()))
        }
        # An empty column of actual times says that none has happened yet.
        blank = (column for column in layout.spare_columns if column.timing == "actual" and column.is_empty)
        self._tracked |= {column.meaning[0] for column in blank if column.meaning} - layout.turned_off
        self._date = cache(self._read_date)
        self.readings = cache(self._readings)
        self.stamps: dict[object, Stamp] = {}
        for cell in {cell for column in self.columns for cell in column.cells}:
            with suppress(ValueError):
                self.stamps[cell] = stamp_of(cell)
                if layout.table.counts_from_1904 and isinstance(cell, int | float) and 20_000 <= cell < 100_000:
                    self.stamps[cell] = stamp_of(cell + _DAYS_FROM_1900_TO_1904)
        self.faults = self._settle_numerals(timed)
        self.zones = zones_of(layout, timed, options.timezone)
        self.order = options.date_order or self._settle_order()
        self._require_days()
        self._refuse_bare_digits()
        if not options.timezone:
            self._note_offsets(timed)

    def _readings(self, moment: datetime) -> tuple[datetime, datetime | None]:
        """The moment with its offset and, in the hour that a clock change repeats, the second such moment."""
        try:
            return localise(moment, self.zone), None
        except ValueError:
            first, second = (
                localise(moment.replace(tzinfo=self.zone, fold=fold).astimezone(UTC), self.zone) for fold in (0, 1)
            )
            if second < first and not self.expands_series:  # A series also runs on the day that skips its hour.
                raise
            return min(first, second), max(first, second)

    def localised(self, moment: datetime) -> datetime:
        return self.readings(moment)[0]

    def _note_offsets(self, columns: list[Column]) -> None:
        layout = self.layout
        for column in columns:
            for cell in dict.fromkeys(column.cells):
                if cell not in self.stamps:
                    continue
                zone = self.stamps[cell].zone or self.zones[column.index]
                if zone is None and not layout.bare_time:
                    layout.bare_time = layout.place(column.cells.index(cell), column)
                elif zone and zone.utcoffset(None) and not layout.local_time:
                    layout.local_time = layout.place(column.cells.index(cell), column)

    def _cells(self) -> Iterator[tuple[str, object, Stamp]]:
        for column in self.columns:
            for row, cell in enumerate(column.cells):
                if stamp := self.stamps.get(cell):
                    yield self.layout.place(row, column), cell, stamp

    def _settle_numerals(self, columns: list[Column]) -> dict[object, str]:
        """Corrects the stamps of plain numbers, and gives the faults of those that stay ambiguous."""
        clocks, faults, warning = read_numerals({cell for column in columns for cell in column.cells})
        self.stamps = {cell: stamp for cell, stamp in self.stamps.items() if cell not in faults}
        self.stamps |= {cell: Stamp(clock=clock) for cell, clock in clocks.items()}
        if warning:
            self.layout.warnings.append(f"{self.layout.table.place}: {warning}")
        return faults

    def _settle_order(self) -> str:
        days = {stamp.day for stamp in self.stamps.values() if isinstance(stamp.day, OpenDate) and not stamp.day.order}
        self._refuse_short_years_first(days)
        readings = {day: (date_of(day, "dmy", self.year), date_of(day, "mdy", self.year)) for day in days}
        day_first, month_first = ({pair[side] for pair in readings.values() if any(pair)} for side in (0, 1))
        if (None in day_first) != (None in month_first):
            return "mdy" if None in day_first else "dmy"
        if None not in day_first and self.options.date in day_first ^ month_first:
            return "dmy" if self.options.date in day_first else "mdy"
        written_out = self._unambiguous_days()
        if None not in day_first and written_out.isdisjoint(day_first) != written_out.isdisjoint(month_first):
            return "mdy" if written_out.isdisjoint(day_first) else "dmy"
        if unsettled := {day for day, (one, other) in readings.items() if one != other}:
            place, cell = next((place, cell) for place, cell, stamp in self._cells() if stamp.day in unsettled)
            cause = "other rows show both orders" if None in day_first else "nothing in the table settles it"
            raise refusal(
                place,
                f"The date in {shown(cell)} is ambiguous: day or month may come first, and {cause}. "
                "Give --date-order dmy or --date-order mdy.",
            )
        return "dmy"

    def _unambiguous_days(self) -> set[date | None]:
        """Such as 04-Mar-26. Beside them, 04/03/2026 is most likely the same day."""
        days = (stamp.day for stamp in self.stamps.values())
        return {date_of(day, "", self.year) for day in days if isinstance(day, OpenDate) and day.order} - {None}

    def _refuse_short_years_first(self, days: set[OpenDate]) -> None:
        """Read with the year last, 26-03-14 and 26-03-15 are a year apart, and a night's stop would last that long."""
        only_the_end_varies = len({day.first for day in days}) == 1 < len({day.third for day in days})
        if only_the_end_varies and all(day.third is not None and date_of(day, "ymd", None) for day in days):
            place, cell = next((place, cell) for place, cell, stamp in self._cells() if stamp.day in days)
            raise refusal(
                place, f"The date in {shown(cell)} is ambiguous: its year may come first. If so, give --date-order ymd."
            )

    def _require_days(self) -> None:
        if self._near or not self.stamps:
            return
        days = {stamp.day for stamp in self.stamps.values()}
        if days == {None} and not self.expands_series:
            place, cell, _ = next(self._cells())
            raise refusal(place, f"Times such as {shown(cell)} have no date. Give the day with --date YYYY-MM-DD.")
        if yearless := {day for day in days if isinstance(day, OpenDate) and day.third is None}:
            place, cell = next((place, cell) for place, cell, stamp in self._cells() if stamp.day in yearless)
            advice = "Give the season's end with --to, or one day" if self.expands_series else "Give the first day"
            raise refusal(place, f"Dates such as {shown(cell)} have no year. {advice} with --date YYYY-MM-DD.")

    def _refuse_bare_digits(self) -> None:
        clocks = {str(cell) for cell, stamp in self.stamps.items() if stamp.clock is not None}
        if clocks and all(re.fullmatch("[01]?[0-9]|2[0-4]", clock) for clock in clocks):
            cause = "hours or minutes? Write times as 08:00 or 0800."
        elif all(map(_DAY_AND_TIME.fullmatch, clocks)) and not all(clock.endswith("00") for clock in clocks):
            cause = "does it start with the day, or end with seconds? Write times as 08:30 or 2026-03-02 08:30."
        else:
            return
        place, cell = next((place, cell) for place, cell, _ in self._cells() if str(cell) in clocks)
        raise refusal(place, f"{shown(cell)} is ambiguous: {cause}")

    def stamp_of(self, cell: object) -> Stamp:
        """Raises ValueError with the cause."""
        if cell in self.faults:
            raise ValueError(self.faults[cell])
        return self.stamps.get(cell) or stamp_of(cell)

    def _read_date(self, cell: object) -> date | None:
        day = self.stamp_of(cell).day
        if not isinstance(day, OpenDate):
            return day
        if (found := date_of(day, self.order, self.year)) is None:
            raise ValueError(f"There is no such day as {shown(cell)}.")
        if day.third is None and self._near and abs(days := (self._near - found).days) > 200:
            return date_of(day, self.order, found.year + (1 if days > 0 else -1))  # Across New Year.
        return found

    def day(self, row: int, field: str) -> date | None:
        """The day in a date column, if the table has that column and the row fills it."""
        if (cell := self.layout.cell(row, field)) is None:
            return None
        if (day := self._date(cell)) is None:
            raise ValueError(f"{shown(cell)} is not a date, such as 2026-03-02.")
        return day

    def period_without_years(self, row: int) -> tuple[date, date] | None:
        """A period such as 29MAR to 24OCT is the last of its kind that has begun by --date or --to."""
        first, last = (self.stamps.get(self.layout.cell(row, field), Stamp()).day for field in PERIOD_FIELDS)
        if not (self._near and isinstance(first, OpenDate) and isinstance(last, OpenDate)) or first.third or last.third:
            return None
        years = range(self._near.year - 1, self._near.year + 2)
        starts, ends = ([date_of(day, self.order, year) for year in years] for day in (first, last))
        start = max((day for day in starts if day and day <= self._near), default=None)
        end = min((day for day in ends if day and start and start <= day), default=None)
        if start and end and (start.year == end.year or end - start <= _LONGEST_WINTER):
            return start, end
        return None

    def stamp(self, row: int, field: str) -> Stamp:
        """The stamp of the row's best column for a time field."""
        return self.stamp_of(self.layout.cell(row, field))

    def scheduled_stamp(self, row: int, field: str) -> Stamp:
        """That of its least preferred column."""
        cells = [column.cells[row] for column in self.layout.fields.get(field, ()) if column.cells[row] is not None]
        return self.stamp_of(cells[-1] if cells else None)

    def moment(self, row: int, field: str, day: date | None) -> datetime:
        """The time in a field that the row fills, on `day` unless the cell has its own. Naive if no offset is given."""
        if len(columns := self.layout.fields[field]) == 1:
            return self._moment(row, columns[0], day)
        best, *others = [column for column in columns if column.cells[row] is not None]
        if self.stamp_of(best.cells[row]).day:
            return self._moment(row, best, day)
        if others and not day:
            with suppress(ValueError):
                day = self._date(others[-1].cells[row])
        moment, stamp = self._moment(row, best, day), self.stamp_of(best.cells[row])
        if others and not stamp.days_later:
            # The day is that of the schedule: an estimate of 00:20 for 23:50 lies after midnight.
            with suppress(ValueError, TypeError):
                moment += round((self.scheduled(row, field, day) - moment) / DAY) * DAY
        return moment

    def scheduled(self, row: int, field: str, day: date | None) -> datetime:
        """As `moment`, from the row's least preferred column."""
        return self._moment(
            row, [column for column in self.layout.fields[field] if column.cells[row] is not None][-1], day
        )

    def zone_of(self, row: int, field: str) -> tzinfo:
        """The airport's zone or, if none is named, the one that the row's time is written in."""
        column = self.layout.column(row, field)
        if self.options.timezone or column is None:
            return self.zone
        return self.stamps.get(column.cells[row], Stamp()).zone or self.zones[column.index] or self.zone

    def is_tracked(self, field: str) -> bool:
        """Whether the field has a column of actual times."""
        return field in self._tracked

    def timings(self, row: int, field: str, best: datetime) -> dict[Timing, datetime]:
        """The row's times whose headers state their kind. One without a date is on the day nearest to `best`."""
        columns = self.layout.fields[field]
        if len(columns) == 1:
            return {timing: best} if (timing := self._timings[columns[0]]) else {}
        first, *others = [column for column in columns if column.cells[row] is not None]
        # A plain time that outranks the timetable's is later news.
        timing = self._timings[first] or ("estimated" if others else None)
        found = {timing: best} if timing else {}
        for column in others:
            if (timing := self._timings[column]) and timing not in found:
                try:
                    found[timing] = self._nearest_to(best, row, column)
                except ValueError:
                    continue
        return found

    def _nearest_to(self, best: datetime, row: int, column: Column) -> datetime:
        moment = self._moment(row, column, best.date())
        if not self.stamp_of(column.cells[row]).day:
            moment += round((best - self.localised(moment)) / DAY) * DAY
        return self.localised(moment)

    def _moment(self, row: int, column: Column, day: date | None) -> datetime:
        cell = column.cells[row]
        stamp, day = self.stamp_of(cell), self._date(cell) or day
        # A workbook does not tell midnight from a day without a time.
        if stamp.clock is None and isinstance(cell, str):
            raise ValueError(f"{shown(cell)} has no time of day.")
        if day is None:
            raise ValueError(f"{shown(cell)} has no date, and the row gives none.")
        if not 1900 < day.year < 3000:
            raise ValueError(f"The year {day.year} is not between 1901 and 2999.")
        zone = stamp.zone or self.zones[column.index]
        return datetime.combine(day, time(), zone) + (stamp.clock or timedelta()) + stamp.days_later * DAY
