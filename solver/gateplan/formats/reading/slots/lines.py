"""One line of a slot message: a series of turnarounds, of arrivals or of departures.

KXA101 XA102 29MAR24OCT 1234500 180320 LHR0800 09001CDG JJ
"""

import re
from datetime import date
from typing import NamedTuple

from gateplan.formats.reading.movements import Way
from gateplan.formats.reading.repetition import Repetition

DAY = 24 * 60

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
_FLIGHT = re.compile(r"([A-Z]{3}|[A-Z\d]{2})(\d{1,4})([A-Z]?)")
_PERIOD = re.compile(r"(\d\d[A-Z]{3})(\d\d[A-Z]{3})?")
_WEEKDAYS = re.compile("".join(f"[0{day}]" for day in range(1, 8)))
_EQUIPMENT = re.compile(r"(\d{3})([A-Z\d]{3,4})")
_CLOCK = r"(?P<hour>[01]\d|2[0-3]|24(?=00))(?P<minute>[0-5]\d)"
# Of two stations, the one next to the time is where the flight lands last before, or first after.
_ARRIVAL = re.compile(rf"(?:[A-Z]{{3}})?(?P<station>[A-Z]{{3}}){_CLOCK}")
_DEPARTURE = re.compile(rf"{_CLOCK}(?P<nights>\d?)(?P<station>[A-Z]{{3}})(?:[A-Z]{{3}})?")
_SERVICE = re.compile(r"([A-Z]{1,2})([1-9]?)")


class Leg(NamedTuple):
    way: Way
    airline: str
    flight: str
    station: str
    minute: int
    """From the start of the line's day of operation."""
    service: str


class SlotLine(NamedTuple):
    place: str
    action: str
    legs: tuple[Leg, ...]
    repetition: Repetition
    seats: int
    aircraft: str
    is_local: bool
    has_unstated_night: bool


def looks_like_a_series(text: str) -> bool:
    return bool(re.match(r"[A-Z] ?\w{3,8} +(\w{3,8} +)?\d\d[A-Z]{3}", text))


def read_line(text: str, place: str, season: str, is_local: bool) -> SlotLine:
    """`season` is such as W25. Raises ValueError with the cause."""
    words = text[1:].partition("/")[0].split()  # What stands between slashes is additional.
    flights = [_take(words, _FLIGHT, "a flight, such as XA101")]
    if words and not _PERIOD.fullmatch(words[0]):
        flights.append(_take(words, _FLIGHT, "a flight, or a period such as 29MAR24OCT"))
    first, last, weekdays = _take_days(words, season)
    equipment = _take(words, _EQUIPMENT, "the seats and the type, such as 180320")
    times: dict[Way, re.Match[str]] = {}
    if len(flights) == 2 or not (words and words[0][0].isdigit()):
        times["arrival"] = _take(words, _ARRIVAL, "the origin and the time of arrival, such as LHR0800")
    if len(flights) == 2 or not times:
        times["departure"] = _take(words, _DEPARTURE, "the time of departure and the destination, such as 0900LHR")
    service = _take(words, _SERVICE, "the service type, such as JJ") if words else None
    rate = words.pop() if words in (["1"], ["2"]) else service and service[2]
    if words:
        raise ValueError(f"{words[0][:20]!r} is not understood after the service type.")

    services = service[1] * 2 if service else "  "
    legs = [
        _leg(way, flight, time, letter.strip())
        for (way, time), flight, letter in zip(times.items(), flights, services, strict=False)
    ]
    has_unstated_night = len(legs) == 2 and legs[1].minute <= legs[0].minute
    if has_unstated_night:
        legs[1] = legs[1]._replace(minute=legs[1].minute + DAY)
    repetition = Repetition(first, last, weekdays, int(rate or 1))
    if not repetition.count():
        raise ValueError("None of its days of the week lies in its period.")
    seats, aircraft = int(equipment[1]), equipment[2]
    return SlotLine(place, text[0], tuple(legs), repetition, seats, aircraft, is_local, has_unstated_night)


def _take(words: list[str], pattern: re.Pattern[str], what: str) -> re.Match[str]:
    if not words:
        raise ValueError(f"The line ends where it should have {what}.")
    if not (found := pattern.fullmatch(word := words.pop(0))):
        raise ValueError(f"{word[:20]!r} stands where the line should have {what}.")
    return found


def _take_days(words: list[str], season: str) -> tuple[int, int, frozenset[int]]:
    """A single date needs no days of the week."""
    period = _take(words, _PERIOD, "a period, such as 29MAR24OCT")
    first, last = _day(period[1], season), _day(period[2] or period[1], season)
    if last < first:
        raise ValueError(f"The period ends on {period[2]}, before it starts on {period[1]}, in the season {season}.")
    if first == last and not (words and _WEEKDAYS.fullmatch(words[0])):
        return first, last, frozenset(range(1, 8))
    signs = _take(words, _WEEKDAYS, "the days of the week, such as 1030507")[0]
    return first, last, frozenset(int(sign) for sign in signs if sign != "0")


def _day(text: str, season: str) -> int:
    """A winter is named for the year in which it begins."""
    try:
        month = _MONTHS.index(text[2:]) + 1
        year = 2000 + int(season[1:]) + (season[0] == "W" and month < 7)
        return date(year, month, int(text[:2])).toordinal()
    except ValueError:
        raise ValueError(f"There is no such day as {text} in the season {season}.") from None


def _leg(way: Way, flight: re.Match[str], time: re.Match[str], service: str) -> Leg:
    airline, number, suffix = flight.groups()
    nights = int(time.groupdict().get("nights") or 0)
    minute = nights * DAY + 60 * int(time["hour"]) + int(time["minute"])
    return Leg(way, airline, f"{airline}{int(number)}{suffix}", time["station"], minute, service)
