"""The legs as one airport sees them: arrivals and departures, each at its block time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.aidx.legs import Leg
from gateplan.formats.reading.aidx.passengers import passengers_on
from gateplan.formats.reading.cells import text_of, tidy
from gateplan.formats.reading.movements import Link, Movement, Timing, Way
from gateplan.formats.reading.sources import refusal
from gateplan.model.errors import Problem
from gateplan.model.sizes import aircraft_size
from gateplan.model.times import localise, parse_time

_EVENTS = {"arrival": ("ONB", "on-block"), "departure": ("OFB", "off-block")}
_BEST_FIRST = ("ACT", "EST", "SCT", "TAR", "PLN", "CAL", "")
_TIMINGS: dict[str, Timing] = {"ACT": "actual", "EST": "estimated", "SCT": "scheduled"}


def home_airport(legs: Sequence[Leg]) -> str:
    """The airport that every leg touches; of two, the one whose side of the legs the messages describe."""
    shared = set.intersection(*({leg.id.origin, leg.id.destination, leg.destination} for leg in legs))
    described = {airport for leg in legs for way, airport in _ends(leg) if _is_described(leg, way)}
    for candidates in (shared, shared & described):
        if len(candidates) == 1:
            return candidates.pop()
    cause = f"it could be {' or '.join(sorted(shared))}" if shared else "no airport is common to all legs"
    raise refusal(legs[0].place, f"The airport to plan is ambiguous: {cause}. Name it with --airport.")


def _ends(leg: Leg) -> tuple[tuple[Way, str], ...]:
    return ("arrival", leg.destination), ("departure", leg.id.origin)


def _is_described(leg: Leg, way: str) -> bool:
    return bool(leg.under("time", _EVENTS[way][0]) or leg.under("resource", way))


def movements_at(airport: str, legs: Sequence[Leg], zone: tzinfo, problems: list[Problem]) -> Iterator[Movement]:
    for leg in legs:
        ways = [way for way, end in _ends(leg) if end == airport]
        if leg.is_cancelled and ways:
            yield replace(_named(leg, ways[0]), status="cancelled")
            continue
        if leg.id.destination == airport != leg.destination:
            yield replace(_named(leg, "arrival"), status="diverted", other_airport=leg.destination)
        for way in ways:
            movement, place = _named(leg, way), leg.place
            try:
                movement.passengers = passengers_on(leg)
                text, place = _best_time(leg, way)
                _set_times(movement, leg, _to_the_second(text), zone)
            except ValueError as error:
                problems.append(Problem((), str(error), leg.id.flight, place))
            else:
                yield _described(movement, leg, airport)


def _named(leg: Leg, way: Way) -> Movement:
    def place(key: str | None) -> str:
        return f"{leg.place}, {'flight' if key == 'id' else key}" if key else leg.place

    other_airport = leg.id.origin if way == "arrival" else leg.destination
    return Movement(way, place, flight=leg.id.flight, other_airport=other_airport)


def _described(movement: Movement, leg: Leg, airport: str) -> Movement:
    way, key = movement.way, leg.id.key

    def value(*fact: str) -> str:
        return text_of(tidy(leg.get(*fact)))  # Feeds, too, write "-" and "N/A" for nothing.

    def resource(name: str) -> str:
        return value("resource", way, name) or value("resource", "", name)

    movement.leg, movement.through_flight = str(key), f"{key.flight} {key.date}"
    if fact := leg.facts.get(("link", "next" if way == "arrival" else "previous", airport)):
        others = filter(None, map(LegId.from_text, fact.value.splitlines()))
        movement.links = [Link(str(other.key), fact.order) for other in others]
    # The subtype counts where the type is a family of several sizes.
    codes = [code for tag in ("AircraftType", "AircraftSubType") if (code := value("aircraft", tag))]
    movement.aircraft = min(codes, key=lambda code: aircraft_size(code) is None, default="")
    movement.airline, movement.registration = leg.id.airline, value("aircraft", "Registration")
    movement.previous_gate = resource("stand")
    traits = {"sector": value("sector"), "service": value("service"), "terminal": resource("terminal")}
    movement.attributes = {f"{way}_leg": str(leg.id), **{name: text for name, text in traits.items() if text}}
    return movement


def _set_times(movement: Movement, leg: Leg, best: datetime, zone: tzinfo) -> None:
    try:
        movement.time = localise(best, zone)
    except ValueError as error:  # It is near enough to find its partner, so that the fault is the whole turn's.
        movement.time, movement.faults[movement.way] = best.replace(tzinfo=zone), str(error)
    for kind, timing in _TIMINGS.items():
        if text := leg.get("time", _EVENTS[movement.way][0], kind):
            with suppress(ValueError):
                movement.times[timing] = localise(_to_the_second(text), zone)


def _to_the_second(text: str) -> datetime:
    moment = parse_time(text)
    if not moment.microsecond:
        return moment
    return moment.replace(second=0, microsecond=0) + timedelta(seconds=round(moment.second + moment.microsecond / 1e6))


def _best_time(leg: Leg, way: str) -> tuple[str, str]:
    """The time's text, and its place."""
    event, name = _EVENTS[way]
    for kind in _BEST_FIRST:
        if fact := leg.facts.get(("time", event, kind)):
            return fact.value, f"{fact.place}, OperationTime {event} {kind}".strip()
    raise ValueError(f"No message gives the {way}'s {name} time (OperationTime {event}).")
