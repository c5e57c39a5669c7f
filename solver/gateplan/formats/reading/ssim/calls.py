"""The legs' arrivals and departures at the airport on actual days, and which of them one aircraft makes in a row."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from gateplan.formats.reading.movements import Way
from gateplan.formats.reading.repetition import too_many_movements
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.ssim.series import DAY, Series, flight_name, itinerary_of
from gateplan.model import limits

REACH = 21
"""Days from a record's period within which it can matter: it may state nine of date variation and nine of layover."""
_LONGEST_UNSTATED = 7 * DAY
_MOST_CALLS = 500_000


class Call(NamedTuple):
    minute: int
    way: Way
    day: int
    """Of operation."""
    series: Series


def calls_at(airport: str, schedule: Sequence[Series], start: int | None, end: int | None) -> list[Call]:
    """Those that a stay between two minutes may have, in order of time. Without one, the periods must have an end."""
    layovers = (days for series in schedule for _, days in _sequels(series))
    margin = max((max(layovers, default=0) + 1) * DAY, _LONGEST_UNSTATED)
    _refuse_too_many(airport, schedule, start, end, margin)
    calls = [
        Call(day * DAY + time, way, day, series)
        for series, way, time, days in _ends_at(airport, schedule, start, end, margin)
        for day in series.repetition(*days).days(*days)
    ]
    calls.sort(key=lambda call: call.minute)
    return calls


def _ends_at(
    airport: str, schedule: Sequence[Series], start: int | None, end: int | None, margin: int
) -> Iterator[tuple[Series, Way, int, tuple[int, int]]]:
    """Each with its time of day, and the first and last day of operation that matter."""
    for series in schedule:
        ends: tuple[tuple[Way, int], ...] = (("arrival", series.arrival), ("departure", series.departure))
        for way, time in (one for one in ends if series.fields[f"{one[0]}_station"] == airport):
            first = series.opening_day if start is None else (start - margin - time) // DAY
            last = series.closing_day if end is None else (end + margin - time) // DAY
            if first is None or last is None:
                raise refusal(
                    str(series.spot), "The period is open-ended. Say which days to plan with --from and --to."
                )
            yield series, way, time, (first, last)


def _refuse_too_many(airport: str, schedule: Sequence[Series], start: int | None, end: int | None, margin: int) -> None:
    """Before any is listed. Codeshares and repeated records are among them, so the limit on turns is held later."""
    count = 0
    for series, _, _, days in _ends_at(airport, schedule, start, end, margin):
        count += series.repetition(*days).count(*days)
        if count > max(_MOST_CALLS, 3 * limits.most_turns()):
            raise refusal(str(series.spot), too_many_movements())


def rotations(calls: Sequence[Call]) -> dict[Call, Call]:
    """Each departure's arrival, where the records link them. Of two that claim it, the later arrival has it."""
    names, sequels = cache(_names), cache(_sequels)
    departures: dict[Hashable, list[Call]] = defaultdict(list)
    for call in (call for call in calls if call.way == "departure"):
        for name in names(call.series):
            departures[name].append(call)
    arrival_of = {}
    for call in (call for call in calls if call.way == "arrival"):
        for name, days in sequels(call.series):
            if name in departures and (departure := _first_after(call, departures[name], days)):
                arrival_of[departure] = call
                break
    return arrival_of


def _names(series: Series) -> tuple[Hashable, ...]:
    """What an arrival may call this leg."""
    return series.flight, _leg_key(series, 0)


def _leg_key(series: Series, later: int) -> Hashable:
    """A flight that goes on with another type of aircraft is not one stay."""
    return itinerary_of(series.fields), int(series.fields["leg_number"]) + later, series.fields["aircraft_type"]


def _sequels(series: Series) -> list[tuple[Hashable, int]]:
    """What the aircraft may fly next, and after how many whole days on the ground."""
    onward, suffix, rotation, transit = series.fields.group(
        "onward_flight", "onward_suffix", "rotation_layover", "transit_layover"
    )
    next_leg = _leg_key(series, 1), int(transit.strip() or 0)
    return [(flight_name(onward, suffix), int(rotation.strip() or 0)), next_leg] if onward.strip() else [next_leg]


def _first_after(arrival: Call, departures: Sequence[Call], days: int) -> Call | None:
    index = bisect_left(departures, arrival.minute + max(days * DAY, 1), key=lambda call: call.minute)
    longest = (days + 1) * DAY if days else _LONGEST_UNSTATED
    return (
        departures[index] if index < len(departures) and departures[index].minute - arrival.minute < longest else None
    )


def is_longer_than_stated(arrival: Call, departure: Call) -> bool:
    stated = max(days for _, days in _sequels(arrival.series))
    return departure.minute - arrival.minute >= (stated + 1) * DAY
