"""The times of a row's movements, each on its right day."""

from contextlib import suppress
from datetime import date, datetime, timedelta

from gateplan.formats.reading.movements import WAYS, Movement, Turnaround
from gateplan.formats.reading.tables.columns.layout import DATE_FIELDS
from gateplan.formats.reading.tables.columns.rows import Row
from gateplan.formats.reading.tables.columns.stamps import Stamp
from gateplan.formats.reading.tables.times.moments import DAY, Calendar
from gateplan.formats.reading.tables.times.unusable import UnusableTimes

Days = dict[str, date | None]

_ZONES_APART = timedelta(hours=3)
"""A short flight to the west may land this much before it left, by the local clocks."""


class BlockTimes:
    def __init__(self, calendar: Calendar, is_timetable: bool) -> None:
        self.calendar, self.is_timetable = calendar, is_timetable
        fields = calendar.layout.fields
        self.date_fields = [field for field in DATE_FIELDS if field in fields]
        # With a date column, an empty cell is a slip and not a call for --date.
        self.default_day = calendar.options.date if fields.keys().isdisjoint(("date", "arrival_date")) else None
        self.unusable = UnusableTimes(calendar)
        self.repeated: dict[Movement, tuple[datetime, datetime]] = {}
        """Those in the hour that a clock change repeats, with both readings."""

    def read(self, row: Row, turnaround: Turnaround) -> None:
        days: Days = dict.fromkeys(DATE_FIELDS)
        faults = row.entry.faults
        for field in self.date_fields:
            try:
                days[field] = self.calendar.day(row.index, field)
            except ValueError as error:
                faults.setdefault(field, str(error))
        if faults and not faults.keys().isdisjoint((*DATE_FIELDS, "direction")):
            return
        for movement in turnaround:
            self.unusable.report(row, movement)
            try:
                self._read_one(row, movement, turnaround[0].time, days, len(turnaround) == 1)
            except ValueError as error:
                faults.setdefault(movement.way, str(error))

    def _read_one(self, row: Row, movement: Movement, arrival: datetime | None, days: Days, is_lone: bool) -> None:
        calendar, way = self.calendar, movement.way
        field: str = way
        if is_lone:
            row.sources[way] = (way, "time")
            field = "time" if row.cell(way) is None and "time" in row.layout.fields else way
        movement.is_tracked = calendar.is_tracked(field)
        if row.cell(field) is None:
            raise ValueError(f"The {way} time is missing.")
        stamp = calendar.stamp(row.index, field)
        own_day, first_day = days[f"{way}_date"], days["arrival_date"] or days["date"]
        if arrival and calendar.stamp(row.index, "arrival").day:
            first_day = calendar.day(row.index, "arrival")
        elif self.is_timetable and way == "arrival":
            first_day = days["date"] or days["departure_date"] or self._day_of_leaving(row) or first_day
        first_day = first_day or self.default_day
        if first_day is own_day is stamp.day is None and "arrival" in row.entry.faults:
            return
        # 01:10+1 counts from the first day, even if its own date is given as well.
        moment = calendar.moment(row.index, field, first_day or own_day if stamp.days_later else own_day or first_day)
        if not (stamp.day or own_day or stamp.days_later):
            if arrival and self._is_overnight(row, arrival, moment, first_day):
                moment += DAY
                cause = f"the departure, {moment:%H:%M}, is before the arrival, so it is taken to be the next day."
                movement.warnings += (f"{row.label}: {cause}",)
            elif is_lone and way == "arrival" and (days["date"] or self.is_timetable):
                moment = self._after_a_night_flight(row, movement, moment)
            elif way == "departure" and not (arrival or any(days.values()) or calendar.expands_series):
                with suppress(ValueError):
                    movement.next_day = calendar.localised(moment + DAY)
        movement.time, second = calendar.readings(moment)
        if second and calendar.expands_series:  # The longer stay is the safe one.
            movement.time = second if way == "departure" else movement.time
        elif second:
            self.repeated[movement] = movement.time, second
        movement.times = calendar.timings(row.index, field, movement.time)

    def _day_of_leaving(self, row: Row) -> date | None:
        with suppress(ValueError):
            return self.calendar.day(row.index, "departure")
        return None

    def _after_a_night_flight(self, row: Row, movement: Movement, arrival: datetime) -> datetime:
        """A timetable dates a flight by its departure. Elsewhere, the date may be that of either end."""
        try:
            landing, leaving = (self.calendar.scheduled_stamp(row.index, way) for way in WAYS)
        except ValueError:
            return arrival
        earlier = (leaving.clock or timedelta()) - (landing.clock or timedelta())
        if landing != Stamp(clock=landing.clock) or earlier <= (_ZONES_APART if self.is_timetable else timedelta()):
            return arrival
        if self.is_timetable:
            arrival += DAY
            advice = "If that is wrong, give the arrival its own date."
        else:
            advice = f"If that is the day it sets off, write the arrival as {arrival:%H:%M}+1."
        movement.warn(f"it seems to fly past midnight, and is taken to arrive on {arrival:%Y-%m-%d}. {advice}")
        return arrival

    def _is_overnight(self, row: Row, arrival: datetime, departure: datetime, day: date | None) -> bool:
        """An arrival that is only delayed past its departure is not a night's stay, nor is the repeated hour."""
        with suppress(ValueError):
            arrival = min(arrival, self.calendar.localised(self.calendar.scheduled(row.index, "arrival", day)))
        with suppress(ValueError):
            first, second = self.calendar.readings(departure)
            return (second or first) < arrival
        return departure < arrival.replace(tzinfo=None)
