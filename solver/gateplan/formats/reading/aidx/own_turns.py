"""A plan as gateplan writes it, read as a schedule: the turns are those of our extension."""

from typing import Any
from xml.etree.ElementTree import Element

from gateplan.formats.aidx_terms import FACILITY_TAGS, OWN_NAMESPACE, OWN_TIMES, OWN_WAIT, own_name
from gateplan.formats.flight_details import FLIGHT_DETAILS
from gateplan.formats.reading.aidx.markup import read_xml, value_of
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Source

_TEXTS = ("id", "airline", "aircraft", "size", "state", "actual_gate")
_COUNTS = ("passengers", "priority")
_PLANNED = "LegData/AirportResources[@Usage='Planned']/Resource"
_PLANNED_STAND = f"{_PLANNED}/AircraftParkingPosition"


def own_legs(root: Element) -> list[tuple[Element, Element]]:
    """Each leg with its turn. Empty for any other AIDX."""
    legs = [(leg, turn) for leg in root.iter("FlightLeg") for turn in leg.iterfind("TPA_Extension/Turn[@Id]")]
    is_own = len(legs) == len(root.findall(".//FlightLeg")) and all(_has_no_news(*leg) for leg in legs)
    return legs if is_own else []


def _has_no_news(leg: Element, turn: Element) -> bool:
    """The only time that we state is the estimated on-block of a turn that waits."""
    times = [(time.get("OperationQualifier"), time.get("TimeType"), time.text) for time in leg.iter("OperationTime")]
    return not times or (OWN_WAIT in turn.attrib and times == [("ONB", "EST", turn.get(OWN_TIMES["arrival"]))])


def read_own_waits(source: Source, options: ReadOptions) -> dict[str, Any]:
    """By turn, its minutes. They are not yet validated."""
    if OWN_WAIT.encode() not in source.data:
        return {}
    turns = (turn for _, turn in own_legs(read_xml(source, options.encoding)))
    return {turn.attrib["Id"]: _count(turn.get(OWN_WAIT, "0")) for turn in turns}


def read_own_facilities(source: Source, options: ReadOptions) -> dict[str, dict[str, str | None]]:
    """By turn, and then by kind."""
    return _facilities(own_legs(read_xml(source, options.encoding))) if OWN_NAMESPACE.encode() in source.data else {}


def _facilities(legs: list[tuple[Element, Element]]) -> dict[str, dict[str, str | None]]:
    """Our extension has every kind. Where a leg has AIDX's own element for one, that counts."""
    found: dict[str, dict[str, str | None]] = {}
    for leg, turn in legs:
        if listed := {one.get("Kind", ""): value_of(one) or None for one in turn.iterfind("Facility")}:
            facilities = found.setdefault(turn.attrib["Id"], listed)
            for kind, (_, tag) in FACILITY_TAGS.items():
                if kind in listed and (stated := value_of(leg.find(f"{_PLANNED}/{tag}"))):
                    facilities[kind] = stated
    return found


def _count(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 20 else text


def read_own_turns(source: Source, options: ReadOptions) -> list[dict[str, Any]]:
    """As those of a JSON request, and not yet validated. Empty for any other AIDX."""
    if OWN_NAMESPACE.encode() not in source.data:  # Spares other messages a second parse.
        return []
    turns: dict[str, dict[str, Any]] = {}
    legs = own_legs(read_xml(source, options.encoding))
    for leg, turn in legs:
        turns.setdefault(turn.attrib["Id"], _fields(turn) | _places(turn, value_of(leg.find(_PLANNED_STAND))))
        if in_use := {one.get("Kind"): value_of(one) for one in turn.iterfind("Facility[@InUse='true']")}:
            turns[turn.attrib["Id"]]["actual_facilities"] = in_use
    for name, facilities in _facilities(legs).items():
        turns[name]["previous_facilities"] = facilities
    return list(turns.values())


def _fields(turn: Element) -> dict[str, Any]:
    def given(names: tuple[str, ...]) -> dict[str, str]:
        return {name: value for name in names if (value := turn.get(own_name(name)))}

    times = {name: time for name, attribute in OWN_TIMES.items() if (time := turn.get(attribute))}
    for way in ("arrival", "departure"):
        if estimate := times.pop(f"estimated_{way}", None):
            times[way] = estimate
    counts = {name: _count(text) for name, text in given(_COUNTS).items()}
    if OWN_WAIT in turn.attrib:
        counts["previous_wait_minutes"] = _count(turn.attrib[OWN_WAIT])
    return {**given(_TEXTS), **times, **counts, "attributes": given(FLIGHT_DETAILS)}


def _places(turn: Element, planned_stand: str) -> dict[str, Any]:
    """The plan's stands are the turn's previous ones. Only what was reported is actual."""
    if turn.get(own_name("actual_gate_unknown")):
        return {"actual_gate_unknown": True}
    tows = [{"time": tow.get("Time"), "gate": value_of(tow) or None} for tow in turn.iterfind("ActualTow")]
    stays = [
        {"start": stay.get("Start"), "end": stay.get("End"), "gate": value_of(stay) or None}
        for stay in turn.iterfind("Stay")
    ]
    previous = {"previous_stays": stays} if stays else {"previous_gate": planned_stand or None}
    return {**previous, "previous_apron": not (stays or planned_stand), "actual_tows": tows}
