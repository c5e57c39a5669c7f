"""From SSIM files to the movements at one airport, in and around the period that is asked for."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.movements import Link, Movement
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import EmptyPeriod, zone_named
from gateplan.formats.reading.repetition import DAYS_AFTER, DAYS_BEFORE, too_many_movements
from gateplan.formats.reading.sources import Source, refusal
from gateplan.formats.reading.ssim.calls import (
    REACH,
    Call,
    calls_at,
    is_longer_than_stated,
    rotations,
)
from gateplan.formats.reading.ssim.schedule import Schedule, home_airport
from gateplan.formats.reading.ssim.series import DAY, Series, utc_variation
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.times import localise

_BEFORE, _AFTER = DAYS_BEFORE * DAY, DAYS_AFTER * DAY + 1
"""Legs that nothing links are paired in order, for stays of up to a day. That takes some days to settle."""
_MOST_AROUND = 10_000
"""Stays in those days."""
_DAY_ONE = datetime(1, 1, 1, tzinfo=UTC)
_SECTORS = {"D": "domestic", "I": "international"}
_FREIGHT = "AFHM"
"""Service types. Their configurations count pallets and containers."""


def read_ssim(sources: Sequence[Source], options: ReadOptions, draft: Draft) -> list[Movement]:
    """In order of time. The draft gets the airport, a note, and the records that cannot be read."""
    place, named = sources[0].name if len(sources) == 1 else "SSIM input", draft.document.get("airport")
    draft.document["airport"] = airport = (named if named and isinstance(named, str) else home_airport(sources)).upper()
    start, end = (_minute_of(moment) if moment else None for moment in options.period)
    asked = range(start or 0, (end or _minute_of(datetime.max.replace(tzinfo=UTC))) + 1)
    days = range(asked.start // DAY - REACH, asked.stop // DAY + REACH)
    schedule = Schedule(airport, days, draft.unread)
    for source in sources:
        schedule.read(source)
    if not schedule.records:
        cause = f"No leg arrives at or departs from {airport}. Give --airport as its IATA code."
        raise InvalidInput(draft.unread or [Problem((), cause if airport else "There is no flight leg.", place=place)])
    calls = _flown(calls_at(airport, schedule.series, start, end), asked, draft)
    if sum(call.minute in asked for call in calls) > 2 * limits.most_turns():
        raise refusal(place, too_many_movements())
    if len(stays := list(_stays_near(asked, calls))) > 2 * limits.most_turns() + _MOST_AROUND:
        raise refusal(place, too_many_movements())
    if not stays:
        empty = Problem((), f"No flight operates at {airport} {options.period}".rstrip() + ".", place=place)
        raise InvalidInput((*draft.unread, empty)) if draft.unread else EmptyPeriod([empty])
    zone = zone_named(options.timezone)
    in_period = [call for call in calls if call.minute in asked]
    draft.warnings += _zone_warnings(in_period, zone)
    draft.local_time = next(
        (str(one.series.spot) for one in in_period if utc_variation(one.series.fields, one.way)), None
    )
    draft.notes.append(f"{place}: SSIM, with {schedule.records:,} flight leg records at {airport}")
    return sorted((one for stay in stays for one in _movements(stay, zone)), key=lambda movement: movement.rank)


def _minute_of(moment: datetime) -> int:
    return (moment - _DAY_ONE) // timedelta(minutes=1) + DAY


def _moment_of(minute: int, zone: tzinfo) -> datetime:
    return localise(_DAY_ONE + timedelta(minutes=minute - DAY), zone)


def _flown(calls: list[Call], asked: range, draft: Draft) -> list[Call]:
    """Each leg once. A codeshare is left out, unless the files lack the flight that operates it."""

    def slot(call: Call) -> tuple[object, ...]:
        return call.minute, call.way, call.series.route

    operated = {slot(call) for call in calls if not call.series.is_duplicate}
    flown: dict[tuple[object, ...], Call] = {}
    for call in calls:
        if not call.series.is_duplicate:
            flown[*slot(call), call.series.flight] = call
        elif slot(call) not in operated:
            flown.setdefault(slot(call), call)
    kept = set(flown.values())
    if shared := [call for call in calls if call.series.is_duplicate and call.minute in asked and call not in kept]:
        draft.notes.append(f"{len(shared):,} arrivals and departures are codeshares, and are left out")
    alone = {one.series.flight: one.series for one in flown.values() if one.series.is_duplicate and one.minute in asked}
    if alone:
        names = ", ".join(list(alone)[:5]) + " and so on" * (len(alone) > 5)
        cause = f"no other leg is flown at the time of {names}, so these codeshares are planned as aircraft"
        draft.warnings.append(f"{next(iter(alone.values())).spot}: {cause}.")
    return list(flown.values())


def _stays_near(asked: range, calls: list[Call]) -> Iterator[tuple[Call, ...]]:
    """Linked pairs that touch the period, and the calls around it that are still to be paired."""
    arrival_of = rotations(calls)
    linked = set(arrival_of.values())
    for call in calls:
        if arrival := arrival_of.get(call):
            if arrival.minute < asked.stop and call.minute >= asked.start:
                yield arrival, call
        elif call not in linked and asked.start - _BEFORE <= call.minute < asked.stop + _AFTER:
            yield (call,)


def _zone_warnings(calls: list[Call], zone: tzinfo) -> Iterator[str]:
    """The times are right in any case, but they are shown, and --from and --to are meant, in the zone."""
    for call in calls:
        moment, stated = _moment_of(call.minute, zone), utc_variation(call.series.fields, call.way)
        if moment.utcoffset() != timedelta(minutes=stated):
            yield (
                f"{call.series.spot}: the airport's UTC variation is {call.series.fields[f'{call.way}_variation']}, "
                f"but the time zone, {zone}, has {moment:%z} on {moment.date()}. Check --timezone."
            )
            return


def _movements(stay: tuple[Call, ...], zone: tzinfo) -> list[Movement]:
    movements = [_movement(call, zone) for call in stay]
    if len(stay) == 2:
        arrival, departure = movements
        arrival.links = [Link(departure.leg, 0)]
        if is_longer_than_stated(stay[0], stay[1]):
            arrival.warn(
                f"its onward flight, {departure.flight}, next leaves over a day later, so it stays until then."
            )
    return movements


def _movement(call: Call, zone: tzinfo) -> Movement:
    series, way, fields = call.series, call.way, call.series.fields
    origin, destination = series.route
    airline, suffix = fields["airline"].strip(), fields["suffix"].strip()
    set_off = date.fromordinal(call.day + series.setting_off // DAY)
    leg = LegId(airline, str(int(fields["flight_number"])), suffix, origin, destination, set_off.isoformat())
    traits = {
        f"{way}_leg": str(leg),
        "sector": _SECTORS.get(fields["sectors"][way == "arrival"], ""),
        "service": fields["service_type"].strip(),
        "terminal": fields[f"{way}_terminal"].strip().removeprefix("0"),  # 0 is a terminal not yet known.
    }
    return Movement(
        way,
        lambda key: str(series.spot),
        time=(time := _moment_of(call.minute, zone)),
        times={"scheduled": time},
        flight=leg.flight,
        other_airport=origin if way == "arrival" else destination,
        leg=f"{leg} {call.minute}",
        is_timetabled=True,
        airline=airline,
        aircraft=fields["aircraft_type"],
        passengers=_seats(series),
        attributes={name: value for name, value in traits.items() if value},
    )


def _seats(series: Series) -> int | None:
    """A configuration such as C20Y160VV320A gives seats by class, then perhaps cargo, then the airline's own name."""
    if series.fields["service_type"] in _FREIGHT:
        return None
    for field in ("configuration", "booking_classes"):
        cabins = re.split("VV|PP|LL", series.fields[field])[0]
        if seats := sum(map(int, re.findall("(?<=[A-Z])[0-9]{1,3}", cabins))):
            return seats
    return None
