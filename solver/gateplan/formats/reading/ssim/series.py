"""A flight leg as its record states it: one that repeats on certain days of a period.

Days are ordinals, and times are minutes from the start of such a day in UTC, as that is quick to expand.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from gateplan.formats.reading.repetition import Repetition
from gateplan.formats.reading.ssim.records import Spot

DAY = 24 * 60
OPEN = "00XXX00"

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905


@dataclass(slots=True)
class Carrier:
    """What a record of type 2 says of the legs after it."""

    is_local: bool
    first_day: int | None
    last_day: int | None


@dataclass(slots=True, eq=False)
class Series:
    fields: re.Match[str]
    spot: Spot
    carrier: Carrier
    first_day: int | None
    last_day: int | None
    """None where the period is open."""
    departure: int
    arrival: int
    setting_off: int
    """The departure of the flight's first leg."""
    is_duplicate: bool
    """Another airline flies it, and this is only its codeshare."""
    flight: str = field(init=False)
    route: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        self.flight = flight_name(self.fields["airline"] + self.fields["flight_number"], self.fields["suffix"])
        self.route = self.fields.group("departure_station", "arrival_station")

    @property
    def opening_day(self) -> int | None:
        """An open period lasts as long as the carrier's schedule is valid."""
        return self.first_day or self.carrier.first_day

    @property
    def closing_day(self) -> int | None:
        return self.last_day or self.carrier.last_day

    def repetition(self, first: int, last: int) -> Repetition:
        """These days stand in for open ends."""
        weekdays, weeks = _weekdays(self.fields["days_of_operation"]), int(self.fields["frequency_rate"].strip() or 1)
        return Repetition(self.opening_day or first, self.closing_day or last, weekdays, weeks)


@lru_cache(maxsize=1024)
def _weekdays(signs: str) -> tuple[int, ...]:
    return tuple(day for day, sign in enumerate(signs, 1) if sign > "0")


def itinerary_of(fields: re.Match[str]) -> tuple[str, ...]:
    return fields.group("airline", "flight_number", "suffix", "itinerary", "itinerary_overflow")


def flight_name(designator: str, suffix: str) -> str:
    return f"{designator[:3].strip()}{int(designator[3:])}{suffix.strip()}"


def may_operate(fields: re.Match[str], days: range) -> bool:
    """A quick test by the period alone. Raises ValueError if that is malformed."""
    first, last = day_of(fields["first_day"]), day_of(fields["last_day"])
    if first and last and last < first:
        raise ValueError(f"The period ends on {fields['last_day']}, before it starts on {fields['first_day']}.")
    return (first or days.start) < days.stop and (last or days.start) >= days.start


def carrier_from(record: str) -> Carrier:
    """Raises ValueError with the cause."""
    if record[1] not in "UL":
        raise ValueError(f"The time mode in column 2, {record[1]!r}, must be U for UTC or L for local times.")
    try:
        return Carrier(record[1] == "L", day_of(record[14:21]), day_of(record[21:28]))
    except ValueError:  # The legs have their own periods.
        return Carrier(record[1] == "L", None, None)


def series_from(fields: re.Match[str], spot: Spot, carrier: Carrier, before: Series | None) -> Series:
    """`before` is an earlier leg of the same itinerary. Raises ValueError with the cause."""
    first, last = day_of(fields["first_day"]), day_of(fields["last_day"])
    if not fields["days_of_operation"].strip(" 0."):
        raise ValueError("There is no day of operation in columns 29-35.")
    if not first and fields["frequency_rate"] > "1":
        raise ValueError("A flight that does not operate every week needs the first day of its period.")
    departure, arrival = _minutes(fields, "departure", carrier), _minutes(fields, "arrival", carrier)
    leaves_after, arrives_after = map(_days_after, fields["date_variation"])
    stated = None if arrives_after is None else arrival + (arrives_after - (leaves_after or 0)) * DAY - departure
    duration = stated if stated is not None and stated > 0 else (arrival - departure - 1) % DAY + 1
    # A later leg's period should be that of its own departure. Some systems repeat the first leg's instead.
    if not before:
        is_first = int(fields["leg_number"]) <= 1
        departure += (leaves_after or 0) * DAY * is_first
        setting_off = departure - (leaves_after or 0) * DAY * (not is_first)
    else:
        moved = first - before.first_day if first and before.first_day else _weekdays_moved(before.fields, fields)
        setting_off = before.setting_off - moved * DAY
        earliest = before.arrival - moved * DAY
        if leaves_after is not None and not moved:
            departure += (leaves_after - _days_moved_for(before)) * DAY
        departure += max(0, -((departure - earliest) // DAY)) * DAY * (not moved)
    is_duplicate = fields["disclosure"] in "LZ"
    return Series(fields, spot, carrier, first, last, departure, departure + duration, setting_off, is_duplicate)


def _days_moved_for(series: Series) -> int:
    """How many days of its date variation its period already allows for."""
    unshifted = _minutes(series.fields, "departure", series.carrier)
    return (_days_after(series.fields["date_variation"][0]) or 0) - (series.departure - unshifted) // DAY


def _weekdays_moved(before: re.Match[str], after: re.Match[str]) -> int:
    one, other = ({day for day, sign in enumerate(leg["days_of_operation"]) if sign > "0"} for leg in (before, after))
    return next((days for days in (0, 1, -1, 2) if {(day + days) % 7 for day in one} == other), 0)


def _days_after(sign: str) -> int | None:
    return None if sign == " " else -1 if sign == "A" else int(sign)


def _minutes(fields: re.Match[str], way: str, carrier: Carrier) -> int:
    if not (clock := fields[f"aircraft_{way}"].strip() or fields[f"passenger_{way}"].strip()):
        raise ValueError(f"The time of {way} is missing.")
    return int(clock[:2]) * 60 + int(clock[2:]) - carrier.is_local * utc_variation(fields, way)


def utc_variation(fields: re.Match[str], way: str) -> int:
    text = fields[f"{way}_variation"]
    return (int(text[1:3]) * 60 + int(text[3:])) * (-1 if text[0] == "-" else 1)


@lru_cache(maxsize=4096)
def day_of(text: str) -> int | None:
    """None for an open end. Raises ValueError if it is no date."""
    if text == OPEN:
        return None
    try:
        year = int(text[5:])
        return date(year + (2000 if year < 80 else 1900), _MONTHS.index(text[2:5]) + 1, int(text[:2])).toordinal()
    except ValueError:
        raise ValueError(f"{text!r} is not a date such as 02MAR26, nor {OPEN} for an open end.") from None
