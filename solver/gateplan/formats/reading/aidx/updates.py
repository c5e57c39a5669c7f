"""What one FlightLeg element states, as facts to set and facts to clear."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from gateplan.formats.aidx_terms import FACILITY_TAGS, LegId
from gateplan.formats.reading.aidx.legs import Key, Statement, Update
from gateplan.formats.reading.aidx.markup import is_nil, value_of
from gateplan.formats.reading.aidx.stays import stay_statements
from gateplan.formats.reading.languages import unaccented, words

_EVENTS = ("ONB", "OFB", "TDN", "TKO")
# What each OperationalStatus sets and clears. The others tell of progress, and undo none of these.
_STATUSES: dict[str, dict[Key, str]] = {
    "DX": {("status", "cancelled"): "DX"},
    "NOP": {("status", "not operating"): "NOP"},
    "DV": {("status", "diverted"): "DV"},
    "OP": {("status", "not operating"): ""},
    "SQ": {("status", name): "" for name in ("cancelled", "not operating", "diverted", "shown")}
    | {("destinations",): ""},
    "GRT": {("time", "OFB", "ACT"): ""},
}
# Feeds also use the words and codes of display boards.
_CODES = dict.fromkeys(words("statuses", "cancelled") | words("statuses", "cancelled_code"), "DX")
_CODES |= {"nop": "NOP", "noop": "NOP", "div": "DV", "diverted": "DV"}


def update_from(leg: Element, place: str) -> Update:
    identifier = next((child for child in leg if child.tag in ("LegIdentifier", "GeneralAviationLegIdentifier")), None)
    if identifier is None:
        return Update(None, place, [], "The FlightLeg has no LegIdentifier.")
    try:
        leg_id = _leg_id(identifier)
    except ValueError as error:
        return Update(None, f"{place}, {identifier.tag}", [], str(error))
    if any(value_of(action).lower() == "delete" for action in leg.iter("SpecialAction")):
        return Update(leg_id, place, [((), ""), (("status", "deleted"), "Delete")])
    parts = (_general, _status, _times, _resources, _aircraft, _cabins, _links)
    statements = [statement for data in leg.iterfind("LegData") for part in parts for statement in part(data)]
    statements += stay_statements(leg)
    if leg.find("LegData/OperationTime") is not None or leg.find("LegData/OperationalStatus") is not None:
        statements.append((("status", "deleted"), ""))  # It is created anew.
    if (repeat := identifier.find("RepeatNumber")) is not None and (current := _code(repeat, "CurrentInd")):
        statements.append((("current",), "no" if current in ("FALSE", "0") else "yes"))
    # Clearing comes first, so that a nil beside a value does not undo it.
    return Update(leg_id, place, sorted(statements, key=lambda statement: bool(statement[1])))


def _leg_id(element: Element) -> LegId:
    name = element.find("GeneralAviationIdentifier")
    category = None if name is None else name.get("Category", "")
    return LegId.from_parts(lambda tag: value_of(element.find(tag)), category)


def _code(element: Element, attribute: str) -> str:
    return element.get(attribute, "").upper()


def _given(*parts: str) -> Key:
    """A nil element may leave out its attributes, and then clears all of its kind."""
    return parts[: parts.index("")] if "" in parts else parts


def _general(data: Element) -> Iterator[Statement]:
    if "InternationalStatus" in data.attrib:
        yield ("sector",), data.attrib["InternationalStatus"].lower()
    if history := _in_order(data, "PlannedArrivalAptHistory"):
        yield ("destinations",), " ".join(history) if history[-1] else ""
    for name, tag in (("service", "ServiceType"), ("clearance", "ClearanceAgreement")):
        yield from (((name,), value_of(element)) for element in data.iterfind(tag))


def _status(data: Element) -> Iterator[Statement]:
    codes, shown = (
        [_CODES.get(unaccented(code), code) for code in _in_order(data, tag)]
        for tag in ("OperationalStatus", "PublicStatus")
    )
    # What the public is shown holds only until it is shown something else.
    facts: dict[Key, str] = {}
    if any(shown):
        facts["status", "shown"] = next((code for code in shown if code in ("DX", "NOP", "DV")), "")
    yield from (facts | {key: value for code in codes for key, value in _STATUSES.get(code, {}).items()}).items()
    if codes[-1:] == ["GRT"]:  # Such a message may repeat the off-block time from which the aircraft has come back.
        yield from ((("returned", time), "GRT") for key, time in _times(data) if key == ("time", "OFB", "ACT") and time)


def _in_order(data: Element, tag: str) -> list[str]:
    return [value_of(element).upper() for element in sorted(data.iterfind(tag), key=_by_index)]


def _by_index(element: Element) -> str:
    return element.get("RepeatIndex", "").zfill(9)


def _times(data: Element) -> Iterator[Statement]:
    for time in data.iterfind("OperationTime"):
        event, kind, value = _code(time, "OperationQualifier"), _code(time, "TimeType"), value_of(time)
        if event in _EVENTS:
            yield ("time", event, kind) if value else _given("time", event, kind), value


def _resources(data: Element) -> Iterator[Statement]:
    for resources in data.iterfind("AirportResources"):
        usage = "ACTUAL" if _code(resources, "Usage") == "ACTUAL" else "PLANNED"
        if is_nil(resources):
            yield ("resource", usage) if "Usage" in resources.attrib else ("resource",), ""
        for resource in resources.iterfind("Resource"):
            way = resource.get("DepartureOrArrival", "").lower()
            if is_nil(resource):
                yield _given("resource", usage, way), ""
            for name, tag in (("stand", "AircraftParkingPosition"), ("terminal", "AircraftTerminal")):
                yield from ((("resource", usage, way, name), value_of(one)) for one in resource.iterfind(tag))
            for kind, (_, tag) in FACILITY_TAGS.items():
                if elements := sorted(resource.iterfind(tag), key=_by_index):  # Of several, the first counts.
                    yield ("resource", usage, way, kind), next(filter(None, map(value_of, elements)), "")


def _aircraft(data: Element) -> Iterator[Statement]:
    for info in data.iterfind("AircraftInfo"):
        if is_nil(info):
            yield ("aircraft",), ""
        for tag in ("AircraftType", "AircraftSubType", "Registration"):
            if elements := info.findall(tag):  # The type may stand twice, as IATA's and as ICAO's code.
                yield ("aircraft", tag), "\n".join(filter(None, map(value_of, elements))).upper()


def _cabins(data: Element) -> Iterator[Statement]:
    for cabin in data.iterfind("CabinClass"):
        name = _code(cabin, "Class")
        if is_nil(cabin):
            yield from ((_given(kind, name), "") for kind in ("seats", "passengers", "passengers by qualifier"))
        yield from ((("seats", name), value_of(seats)) for seats in cabin.iterfind("SeatCapacity"))
        for count in cabin.iterfind("PaxCount"):
            # 70A counts everyone. Other qualifiers count some of them again, or are a feed's own word for all.
            if (qualifier := _code(count, "Qualifier")) not in ("70A", ""):
                yield ("passengers by qualifier", name, qualifier), value_of(count)
            else:
                kind = tuple(
                    _code(count, part) for part in ("Usage", "DCS_Usage", "DestinationType", "OriginationType")
                )
                # A nil count clears all that begin with the attributes that it has.
                while not value_of(count) and kind and not kind[-1]:
                    kind = kind[:-1]
                yield ("passengers", name, *kind), value_of(count)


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
