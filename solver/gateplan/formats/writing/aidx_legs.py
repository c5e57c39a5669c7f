"""The identifiers that a turn's legs are written with. The schema wants every part, so what is unknown is filled in."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from gateplan.formats.aidx_terms import GENERAL_AVIATION, LegId
from gateplan.model.request import Request, Turn

NO_AIRPORT = "ZZZZ"

_AIRLINE = r"[A-Z]{2,3}|[A-Z][0-9]|[0-9][A-Z]"
_FLIGHT = re.compile(rf"(?:({_AIRLINE})[ -]?)?0*?([0-9]{{1,4}})([A-Z]?)(?:[@#].*)?")
_OTHER_END = {"arrival": "origin", "departure": "destination"}
FILLINGS = {
    "flight": "No flight number is known, so a GeneralAviationLegIdentifier holds the registration or the turn's id",
    "airport": f"This airport's code is not known (--airport), so it is {NO_AIRPORT}",
    "other airport": f"The origin's or destination's code is not known, so it is {NO_AIRPORT}",
    "date": "The date on which the flight set off is not known, so it is that of the block time in UTC",
}


class WrittenLeg(NamedTuple):
    way: str
    id: LegId
    filled_in: list[str]
    """Keys of FILLINGS."""


def legs_of(turn: Turn, airport: str | None, is_towed: bool) -> Iterator[WrittenLeg]:
    """Those that the turn names. One that names none gets an arrival, which goes by the turn's id.

    A towed turn has two stands to tell of, so it gets both legs.
    """
    named = [way for way in _OTHER_END if {f"{way}_leg", f"{way}_flight"} & turn.attributes.keys()]
    named = named or ["arrival"]
    for way in _OTHER_END if is_towed else named:
        read = LegId.from_text(turn.attributes.get(f"{way}_leg", ""))
        if read and _fits_the_schema(read):
            yield WrittenLeg(way, read, [])
        else:
            flight = turn.attributes.get(f"{way}_flight", turn.id if way in named else "")
            yield _made_up(turn, way, flight, airport, read)


def filled_in(request: Request, towed: set[str]) -> dict[str, list[str]]:
    """The ids of the turns concerned, by the keys of FILLINGS."""
    turns = defaultdict(list)
    for turn in request.turns:
        for part in {part for leg in legs_of(turn, request.airport, turn.id in towed) for part in leg.filled_in}:
            turns[part].append(turn.id)
    return {part: turns[part] for part in FILLINGS if part in turns}


def _fits_the_schema(leg: LegId) -> bool:
    """Reading is more lenient."""
    airports = all(_station(code) for code in (leg.origin, leg.destination) if code)
    numbers = len(leg.number) <= 4 and (not leg.repeat or int(leg.repeat) > 0)
    return bool(re.fullmatch(_AIRLINE, leg.airline)) and airports and numbers and _is_date(leg.date)


def _is_date(text: str) -> bool:
    try:
        return datetime.fromisoformat(text).isoformat().startswith(text.removesuffix("Z"))
    except ValueError:
        return False


def _station(text: str | None) -> str:
    return code if re.fullmatch("[A-Z]{3,4}", code := (text or "").strip().upper()) else ""


def _made_up(turn: Turn, way: str, name: str, airport: str | None, read: LegId | None) -> WrittenLeg:
    here, there = _station(airport), _station(turn.attributes.get(_OTHER_END[way]))
    origin, destination = (code or NO_AIRPORT for code in ((there, here) if way == "arrival" else (here, there)))
    moment = (turn.arrival if way == "arrival" else turn.departure).astimezone(UTC)
    date = read.date[:10] if read and _is_date(read.date) else ""
    own_airline = (turn.airline or "").upper()
    own_airline = own_airline if re.fullmatch(_AIRLINE, own_airline) else ""
    flight = _FLIGHT.fullmatch(name.strip().upper())
    airline, number, suffix = flight.groups("") if flight else ("", "", "")
    # A bare number is a flight's only where it is given as one: an id may be a row's.
    airline = airline or (own_airline if f"{way}_flight" in turn.attributes else "")
    leg = LegId(airline, number, suffix, origin, destination, date or moment.date().isoformat())
    if not (airline and number):
        registration = turn.attributes.get("registration")
        name, category = (registration, "Registration") if registration else (turn.id, "Other")
        leg = replace(leg, airline=own_airline or GENERAL_AVIATION, number="", suffix="", name=name, category=category)
        leg, date = replace(leg, date=f"{moment:%Y-%m-%dT%H:%M:%S}Z"), ""
    known = {"flight": leg.number, "airport": here, "other airport": there, "date": date}
    return WrittenLeg(way, leg, [part for part, value in known.items() if not value])
