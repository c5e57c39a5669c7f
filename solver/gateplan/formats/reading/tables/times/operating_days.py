"""The days on which the rows of a seasonal timetable operate: --date, or else all those of their periods."""

from datetime import date
from functools import partial

from gateplan.formats.reading.cells import code_of, shown
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.repetition import DAYS_AFTER, DAYS_BEFORE, Repetition, too_many_movements
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.tables.columns.dates import has_dates
from gateplan.formats.reading.tables.columns.layout import PERIOD_FIELDS, SERIES_FIELDS, Layout
from gateplan.formats.reading.tables.columns.rows import Row
from gateplan.formats.reading.tables.columns.weekdays import WEEK, weekdays_in
from gateplan.formats.reading.tables.times.moments import Calendar
from gateplan.model import limits

_NO_END = "The row repeats without end. Choose a day with --date YYYY-MM-DD, or a period with --from and --to."


class OperatingDays:
    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.options = layout, options
        self._rows = self._days = self._movements = 0
        if not layout.fields.keys().isdisjoint(SERIES_FIELDS) and has_dates(layout):
            # Each row states its own day, and that outranks a pattern.
            for field in SERIES_FIELDS:
                layout.ignored += (one for one in layout.fields.pop(field, ()) if one in layout.columns)
            layout.columns = [column for column in layout.columns if column not in layout.ignored]
        self.has_series = not layout.fields.keys().isdisjoint(SERIES_FIELDS)
        self._asked: tuple[int | None, int | None] = None, None
        if self.has_series and options.date:
            self._asked = options.date.toordinal(), options.date.toordinal()
        elif self.has_series:
            start, end = options.period
            self._asked = (
                start.toordinal() - DAYS_BEFORE if start else None,
                end.toordinal() + DAYS_AFTER if end else None,
            )

    def count(self, row: Row, calendar: Calendar, movements: int) -> None:
        """To be called for all rows before any is read. Raises InvalidInput once they make too many movements."""
        if repetition := self._repetition(row, calendar):
            self._movements += movements * repetition.count(*self._asked)
        if self._movements > 2 * limits.most_turns():
            raise refusal(self.layout.place(row.index), too_many_movements())

    def days_of(self, row: Row, calendar: Calendar) -> list[date | None]:
        """None stands for the row's own day. A row without a readable period is read on any day, for its fault."""
        if not self.has_series:
            return [None]
        repetition = self._repetition(row, calendar)
        days = repetition.days(*self._asked) if repetition else [self._any_day()]
        if not (days or self.options.date or self.options.period.is_bounded):
            row.warn("none of its days of the week lies in its period, so it is left out.")
        self._rows, self._days = self._rows + bool(days), self._days + len(days)
        return list(map(date.fromordinal, days))

    def _any_day(self) -> int:
        """Wholly within --from or --to, which would otherwise leave out the row together with its fault."""
        start, end = self.options.period
        return start.toordinal() + 1 if start else end.toordinal() - 1 if end else date.today().toordinal()

    def _repetition(self, row: Row, calendar: Calendar) -> Repetition | None:
        """What cannot be read is a fault, and rules out no day."""
        first, last = self._period(row, calendar)
        cell = row.cell("weekdays")
        weekdays = WEEK if cell is None else row.attempt("weekdays", partial(weekdays_in, cell))
        starts = [day for day in (first, self._asked[0]) if day]
        ends = [day for day in (last, self._asked[1]) if day]
        if not (starts and ends):
            self._fault_without_end(row)
            return None
        if min(ends) - max(starts) > limits.MAX_DAYS + DAYS_BEFORE + DAYS_AFTER:
            cause = f"The row repeats for more than {limits.MAX_DAYS} days. Choose a period with --from and --to."
            raise refusal(self.layout.place(row.index), cause)
        weeks = row.attempt("every_weeks", partial(_every_weeks, row.cell("every_weeks"), first))
        return Repetition(first or max(starts), min(ends), WEEK if weekdays is None else weekdays, weeks or 1)

    def _period(self, row: Row, calendar: Calendar) -> tuple[int | None, int | None]:
        written = (row.attempt(field, partial(calendar.day, row.index, field)) for field in PERIOD_FIELDS)
        first, last = calendar.period_without_years(row.index) or written
        if first and last and last < first:
            row.entry.faults["valid_until"] = f"The period ends on {last}, before it starts on {first}."
            return None, None
        return first.toordinal() if first else None, last.toordinal() if last else None

    def _fault_without_end(self, row: Row) -> None:
        """The fault becomes one of the whole row, so that no repair keeps it on a day that was only guessed."""
        faults = row.entry.faults
        field = next(filter(faults.__contains__, PERIOD_FIELDS), None)
        if field is None:
            raise refusal(self.layout.place(row.index), _NO_END)
        row.fault_at(self.layout.fields[field][0], "row", faults.pop(field))

    def report(self) -> None:
        if not self.has_series:
            return
        day, rows = self.options.date, len(self.layout.rows)
        when = f"on {day:%A %Y-%m-%d}" if day else str(self.options.period)
        if rows and not self._rows:
            advice = "Check --date." if day else "Check --from and --to."
            raise refusal(self.layout.table.place, f"No row operates {when}. {advice}")
        if day:
            self.layout.findings.append(f"{self._rows:,} of {rows:,} rows operate {when}")
        else:
            self.layout.findings.append(f"the rows are series, and {self._rows:,} of them operate {self._days:,} times")


def _every_weeks(cell: object, first_day: int | None) -> int:
    text = "1" if cell is None else code_of(cell)
    if text not in list("123456789"):
        raise ValueError(f"{shown(cell)} is not a number of weeks. Write 1 for every week, or 2 for every second one.")
    if text != "1" and first_day is None:
        raise ValueError("The row operates only in some weeks, so it needs the first day of its period.")
    return int(text)
