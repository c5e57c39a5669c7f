"""The legs as one airport sees them: arrivals and departures, each at its block time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import tzinfo

from gateplan.formats.aidx_terms import FACILITY_TAGS, LegId
from gateplan.formats.reading.aidx.block_times import BLOCK_EVENTS, UnreadableTime, set_times
from gateplan.formats.reading.aidx.legs import Leg
from gateplan.formats.reading.aidx.passengers import passengers_on
from gateplan.formats.reading.aidx.stays import onward_in
from gateplan.formats.reading.cells import folded, text_of, tidy
from gateplan.formats.reading.movements import Link, Movement, Status, Way
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.spelling import NOT_YET_KNOWN
from gateplan.model.aircraft.sizes import aircraft_size, is_mixed_family
from gateplan.model.errors import Problem

_NO_TYPE = ("ZZZ", "ZZZZ")
_NO_AIRPORT = "ZZZZ"
_CANADIAN = ("Y", "CY", "CZ")
"""How the codes of Canada's airports begin. There, a transborder arrival has yet to be cleared."""


def home_airport(legs: Sequence[Leg]) -> str:
    """The airport that every leg touches; of two, the one whose side of the legs the messages describe."""
    with_both_ends = [leg for leg in legs if leg.id.destination] or legs
    shared = set.intersection(*({leg.id.origin, leg.id.destination, leg.destination} for leg in with_both_ends))
    shared -= {"", _NO_AIRPORT}
    described = {airport for leg in legs for way, airport in _ends(leg) if _is_described(leg, way)}
    for candidates in (shared, shared & described):
        if len(candidates) == 1:
            return candidates.pop()
    cause = f"it could be {' or '.join(sorted(shared))}" if shared else "no airport is common to all legs"
    raise refusal(legs[0].place, f"The airport to plan is ambiguous: {cause}. Name it with --airport.")


def _ends(leg: Leg) -> tuple[tuple[Way, str], ...]:
    return ("arrival", leg.destination or leg.id.destination), ("departure", leg.id.origin)


def _is_described(leg: Leg, way: str) -> bool:
    return bool(leg.under("time", BLOCK_EVENTS[way])) or any(key[1] == way for key in leg.under("resource"))


def movements_at(airport: str, legs: Sequence[Leg], zone: tzinfo, problems: list[Problem]) -> list[Movement]:
    movements = [movement for leg in legs for movement in movements_of(leg, airport, zone, problems)]
    return related(movements, legs)


def movements_of(leg: Leg, airport: str, zone: tzinfo, problems: list[Problem]) -> Iterator[Movement]:
    """As far as the leg itself tells. `related` adds what depends on the others."""
    for way, status in _calls_at(airport, leg):
        movement = _named(leg, way, status)
        if status != "operating":
            with suppress(UnreadableTime):
                set_times(movement, leg, zone)
            # A cancelled departure still tells which aircraft is left standing.
            yield _described(movement, leg, airport, zone) if way == "departure" else movement
            continue
        try:
            set_times(movement, leg, zone)
            _count_passengers(movement, leg)
        except ValueError as error:
            problems.append(Problem((), str(error), leg.name, getattr(error, "place", leg.place)))
            continue
        if leg.is_cancelled:
            movement.warn("it is cancelled, but has an actual on-block time, so it keeps its stand.")
        yield _described(movement, leg, airport, zone)


def related(movements: list[Movement], legs: Sequence[Leg]) -> list[Movement]:
    """Completes the movements of these legs, and gives them in order of the schedule."""
    # A link names the attempt that its sender knew of, and holds for the one that replaced it.
    names = {str(name): str(leg.id.key) for leg in legs for name in (leg.id.journey, leg.id.key)}
    is_tracked = any(key[0] == "time" and key[-1] == "ACT" for leg in legs for key in leg.facts)
    for movement in movements:
        movement.is_tracked, movement.links = is_tracked, list(_known(movement.links, names))
    return sorted(movements, key=lambda movement: (movement.rank, movement.attributes.get(f"{movement.way}_leg", "")))


def _calls_at(airport: str, leg: Leg) -> list[tuple[Way, Status]]:
    # General aviation need not name its destination. Then the airport whose feed gives its arrival is the one.
    is_bound_here = leg.id.destination == airport or (
        not leg.id.destination and leg.id.origin != airport and _is_described(leg, "arrival")
    )
    calls: list[tuple[Way, Status]] = []
    if leg.destination == airport or (is_bound_here and not leg.destination and not leg.is_diverted):
        calls.append(("arrival", "operating"))
    elif is_bound_here:
        calls.append(("arrival", "diverted"))
    if leg.id.origin == airport:
        calls.append(("departure", "operating"))
    if leg.is_cancelled and not (("arrival", "operating") in calls and leg.get("time", "ONB", "ACT")):
        return [(way, "cancelled") for way, _ in calls[:1]]
    return calls


def _named(leg: Leg, way: Way, status: Status) -> Movement:
    def place(key: str | None) -> str:
        return f"{leg.place}, {'flight' if key == 'id' else key}" if key else leg.place

    other = leg.id.origin if way == "arrival" and status != "diverted" else leg.destination
    movement = Movement(way, place, status=status, flight=leg.id.flight, other_airport=other.replace(_NO_AIRPORT, ""))
    movement.id, movement.leg = leg.name if leg.id.attempt > 1 else "", str(leg.id.key)
    return movement


def _count_passengers(movement: Movement, leg: Leg) -> None:
    """Raises ValueError, unless the aircraft is on block and so must be planned in any case."""
    try:
        movement.passengers = passengers_on(leg, movement.way)
    except ValueError as error:
        if not (movement.way == "arrival" and "actual" in movement.times):
            raise
        movement.warn(f"{error} It has come on block, so it is planned without these passengers.")


def _known(links: Sequence[Link], names: Mapping[str, str]) -> Iterator[Link]:
    for link in links:
        other = LegId.from_text(link.leg)
        if other and (name := names.get(str(other.key)) or names.get(str(other.journey))):
            yield Link(name, link.order)


def _described(movement: Movement, leg: Leg, airport: str, zone: tzinfo) -> Movement:
    way, key = movement.way, leg.id.key

    def value(*fact: str) -> str:
        # Feeds, too, write "-" and "N/A" for nothing.
        return text_of(tidy(leg.facts[fact].value)) if fact in leg.facts else ""

    def resource(name: str, usages: Sequence[str] = ("ACTUAL", "PLANNED")) -> str:
        facts = [("resource", usage, side, name) for usage in usages for side in (way, "")]
        return next(filter(None, (value(*fact) for fact in facts if fact in leg.facts)), "")

    if link := leg.facts.get(("link", "next" if way == "arrival" else "previous", airport)):
        movement.links = [Link(other, link.order) for other in link.value.splitlines()]
    movement.actual_gate = resource("stand", ["ACTUAL"])
    movement.planned_gate = resource("stand", ["PLANNED"]) if movement.actual_gate else None
    movement.facilities = [
        (field, kind, name)
        for field, usage in (("actual_facilities", "ACTUAL"), ("previous_facilities", "PLANNED"))
        for kind, (side, _) in FACILITY_TAGS.items()
        if side == way and (name := resource(kind, [usage])) and folded(name) not in NOT_YET_KNOWN
    ]
    movement.through_flight = f"{key.flight} {key.date[:10]}"
    movement.airline, movement.aircraft, movement.previous_gate = leg.id.airline, _aircraft(leg), resource("stand")
    try:
        movement.onward = onward_in(leg, way, movement.previous_gate, zone)
    except ValueError as error:
        movement.warn(f"the stays in its TPA_Extension are passed over. {error}")
    movement.registration = value("aircraft", "Registration") or (key.name if leg.id.category == "Registration" else "")
    traits = {"sector": value("sector"), "service": value("service"), "terminal": resource("terminal")}
    if traits["sector"] == "international" and (clearance := value("clearance").upper()) not in ("", "INT"):
        traits["clearance"] = clearance
        if way == "arrival" and (clearance == "DOM" or (clearance == "TRB" and not airport.startswith(_CANADIAN))):
            traits["sector"] = "domestic"
    movement.attributes = {f"{way}_leg": str(leg.id), **{name: text for name, text in traits.items() if text}}
    return movement


def _aircraft(leg: Leg) -> str:
    """Of the subtype, IATA's type and ICAO's, the first that has a size; a family of several sizes comes after."""
    stated = (code for tag in ("AircraftSubType", "AircraftType") for code in leg.get("aircraft", tag).splitlines())
    codes = filter(None, (text_of(tidy(code)) for code in stated))
    return min(
        codes, key=lambda code: (code in _NO_TYPE, aircraft_size(code) is None, is_mixed_family(code)), default=""
    )
