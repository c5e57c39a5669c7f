"""What is known of each flight leg, after all updates.

An update states some facts and leaves the others as they were. A fact that is nil or empty is cleared, and so is
everything under an element that is nil.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.aidx.markup import is_nil, value_of
from gateplan.model.errors import Problem

Key = tuple[str, ...]
"""Such as ("time", "ONB", "EST")."""
Statement = tuple[Key, str]
"""An empty value clears every fact whose key starts with this one."""

# Far more than any real leg has. Clearing searches them all.
_MOST_FACTS = 500
_CANCELLED = {"DX", "NOP"}


class Update(NamedTuple):
    id: LegId | None
    place: str
    statements: list[Statement]
    fault: str = ""


class Fact(NamedTuple):
    value: str
    place: str
    order: int


@dataclass(eq=False)
class Leg:
    id: LegId
    place: str
    """That of its last update."""
    facts: dict[Key, Fact] = field(default_factory=dict)

    def get(self, *key: str) -> str:
        return self.facts[key].value if key in self.facts else ""

    def under(self, *start: str) -> dict[Key, Fact]:
        """The facts whose keys start so, by the rest of the key."""
        return {key[len(start) :]: fact for key, fact in self.facts.items() if key[: len(start)] == start}

    def apply(self, update: Update, order: int) -> None:
        self.place = update.place
        for key, value in update.statements:
            if value:
                self.facts[key] = Fact(value, update.place, order)
            else:
                for rest in self.under(*key):
                    del self.facts[(*key, *rest)]

    @property
    def is_cancelled(self) -> bool:
        return not _CANCELLED.isdisjoint(self.get("status").split())

    @property
    def destination(self) -> str:
        """The identifier stays as it is when a flight is diverted."""
        diverted_to = self.get("destination")
        return diverted_to if len(diverted_to) == len(self.id.destination) else self.id.destination


def merge(updates: Iterable[Update], problems: list[Problem]) -> list[Leg]:
    legs: dict[LegId, Leg] = {}
    for order, update in enumerate(updates):
        if update.id is None:
            problems.append(Problem((), update.fault, place=update.place))
            continue
        leg = legs.setdefault(update.id.key, Leg(update.id, update.place))
        if len(leg.facts) + len(update.statements) > _MOST_FACTS:
            message = f"The leg has more than {_MOST_FACTS} times, stands, counts and links."
            problems.append(Problem((), message, leg.id.flight, update.place))
        else:
            leg.apply(update, order)
    return list(legs.values())


def update_from(leg: Element, place: str) -> Update:
    if (identifier := leg.find("LegIdentifier")) is None:
        return Update(None, place, [], "The FlightLeg has no LegIdentifier.")
    try:
        leg_id = _leg_id(identifier)
    except ValueError as error:
        return Update(None, f"{place}, LegIdentifier", [], str(error))
    if any(value_of(action).lower() == "delete" for action in leg.iter("SpecialAction")):
        return Update(leg_id, place, [((), ""), (("status",), "DX")])
    parts = (_general, _times, _resources, _aircraft, _cabins, _links)
    statements = [statement for data in leg.iterfind("LegData") for part in parts for statement in part(data)]
    # Clearing comes first, so that a nil beside a value does not undo it.
    return Update(leg_id, place, sorted(statements, key=lambda statement: bool(statement[1])))


def _leg_id(element: Element) -> LegId:
    return LegId.from_parts(lambda tag: value_of(element.find(tag)))


def _code(element: Element, attribute: str) -> str:
    return element.get(attribute, "").upper()


def _given(*parts: str) -> Key:
    """A nil element may leave out its attributes, and then clears all of its kind."""
    return parts[: parts.index("")] if "" in parts else parts


def _general(data: Element) -> Iterator[Statement]:
    if "InternationalStatus" in data.attrib:
        yield ("sector",), data.attrib["InternationalStatus"].lower()
    if statuses := data.findall("OperationalStatus"):
        yield ("status",), " ".join(map(value_of, statuses)).upper().strip()
    if history := data.findall("PlannedArrivalAptHistory"):
        history.sort(key=lambda airport: airport.get("RepeatIndex", "").zfill(9))
        yield ("destination",), value_of(history[-1]).upper()
    yield from ((("service",), value_of(service)) for service in data.iterfind("ServiceType"))


def _times(data: Element) -> Iterator[Statement]:
    for time in data.iterfind("OperationTime"):
        event, kind, value = _code(time, "OperationQualifier"), _code(time, "TimeType"), value_of(time)
        if event in ("ONB", "OFB"):
            yield ("time", event, kind) if value else _given("time", event, kind), value


def _resources(data: Element) -> Iterator[Statement]:
    for resources in sorted(data.iterfind("AirportResources"), key=lambda one: _code(one, "Usage") == "ACTUAL"):
        if is_nil(resources):
            yield ("resource",), ""
        for resource in resources.iterfind("Resource"):
            way = resource.get("DepartureOrArrival", "").lower()
            if is_nil(resource):
                yield _given("resource", way), ""
            for name, tag in (("stand", "AircraftParkingPosition"), ("terminal", "AircraftTerminal")):
                yield from ((("resource", way, name), value_of(element)) for element in resource.iterfind(tag))


def _aircraft(data: Element) -> Iterator[Statement]:
    for info in data.iterfind("AircraftInfo"):
        if is_nil(info):
            yield ("aircraft",), ""
        for tag in ("AircraftType", "AircraftSubType", "Registration"):
            if elements := info.findall(tag):  # The type may stand twice, as IATA's and as ICAO's code.
                yield ("aircraft", tag), next(filter(None, map(value_of, elements)), "").upper()


def _cabins(data: Element) -> Iterator[Statement]:
    for cabin in data.iterfind("CabinClass"):
        name = _code(cabin, "Class")
        if is_nil(cabin):
            yield from ((_given(kind, name), "") for kind in ("seats", "passengers"))
        yield from ((("seats", name), value_of(seats)) for seats in cabin.iterfind("SeatCapacity"))
        for count in cabin.iterfind("PaxCount"):
            # 70A counts everyone. Other qualifiers count some of them again, such as infants.
            if _code(count, "Qualifier") in ("70A", ""):
                group = _code(count, "DestinationType") or _code(count, "OriginationType")
                key = ("passengers", name, _code(count, "Usage"), group)
                yield key if value_of(count) else key[:2] + _given(*key[2:]), value_of(count)


def _links(data: Element) -> Iterator[Statement]:
    """A link is kept by where the other leg touches this one, so that a new next leg leaves the previous one alone."""
    named = defaultdict(list)
    for link in data.iterfind("AssociatedFlightLegAircraft"):
        sides = {"UPLINE": ("previous",), "DOWNLINE": ("next",)}.get(_code(link, "FlightSequence"))
        if is_nil(link) or not len(link):
            yield ("link", *(sides or ())), ""
        with suppress(ValueError):  # An unreadable link is as good as none: the leg is paired otherwise, or warned of.
            other = _leg_id(link)
            for side in sides or ("previous", "next"):
                named["link", side, other.destination if side == "previous" else other.origin].append(str(other))
    yield from ((key, "\n".join(others)) for key, others in named.items())
