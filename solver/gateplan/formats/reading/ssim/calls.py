"""The legs' arrivals and departures at the airport on actual days, and which of them one aircraft makes in a row."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from gateplan.formats.reading.movements import Way
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.ssim.series import DAY, Series, flight_name

LONGEST_LAYOVER = 10 * DAY
"""A record can state up to nine whole days."""
_LONGEST_UNSTATED = 7 * DAY
_MOST_CALLS = 500_000


class Call(NamedTuple):
    minute: int
    way: Way
    day: int
    """Of operation."""
    series: Series


def calls_at(airport: str, schedule: Iterable[Series], start: int | None, end: int | None) -> list[Call]:
    """Those between two minutes, in order of time. Where one is not given, the periods must end by themselves."""
    calls: list[Call] = []
    for series in schedule:
        ends: tuple[tuple[Way, int], ...] = (("arrival", series.arrival), ("departure", series.departure))
        for way, time in (one for one in ends if series.fields[f"{one[0]}_station"] == airport):
            first = (series.first_day or series.carrier.first_day) if start is None else (start - time) // DAY
            last = (series.last_day or series.carrier.last_day) if end is None else (end - time) // DAY
            if first is None or last is None:
                raise refusal(
                    str(series.spot), "The period is open-ended. Say which days to plan with --from and --to."
                )
            calls += (Call(day * DAY + time, way, day, series) for day in series.days(first, last))
        if len(calls) > _MOST_CALLS:
            raise refusal(str(series.spot), too_many(_MOST_CALLS))
    calls.sort(key=lambda call: call.minute)
    return calls


def too_many(most: int) -> str:
    return f"There are more than {most:,} arrivals and departures. Choose a shorter period with --from and --to."


def rotations(calls: Sequence[Call]) -> dict[Call, Call]:
    """Each departure's arrival, where the records link them. Of two that claim it, the later arrival has it."""
    departures: dict[Hashable, list[Call]] = defaultdict(list)
    for call in (call for call in calls if call.way == "departure"):
        departures[call.series.flight].append(call)
        departures[_leg_key(call.series, 0)].append(call)
    arrival_of = {}
    for call in (call for call in calls if call.way == "arrival"):
        found = (_first_after(call, departures.get(key, ()), days) for key, days in _sequels(call.series))
        if departure := next(filter(None, found), None):
            arrival_of[departure] = call
    return arrival_of


def _leg_key(series: Series, later: int) -> Hashable:
    """A flight that goes on with another type of aircraft is not one stay."""
    return series.itinerary, int(series.fields["leg_number"]) + later, series.fields["aircraft_type"]


def _sequels(series: Series) -> Iterator[tuple[Hashable, int]]:
    """What the aircraft may fly next, and after how many whole days on the ground."""
    fields = series.fields
    if fields["onward_flight"].strip():
        yield (
            flight_name(fields["onward_flight"], fields["onward_suffix"]),
            int(fields["rotation_layover"].strip() or 0),
        )
    yield _leg_key(series, 1), int(fields["transit_layover"].strip() or 0)


def _first_after(arrival: Call, departures: Sequence[Call], days: int) -> Call | None:
    index = bisect_left(departures, arrival.minute + max(days * DAY, 1), key=lambda call: call.minute)
    longest = (days + 1) * DAY if days else _LONGEST_UNSTATED
    return (
        departures[index] if index < len(departures) and departures[index].minute - arrival.minute < longest else None
    )


def is_longer_than_stated(arrival: Call, departure: Call) -> bool:
    stated = max(days for _, days in _sequels(arrival.series))
    return departure.minute - arrival.minute >= (stated + 1) * DAY
