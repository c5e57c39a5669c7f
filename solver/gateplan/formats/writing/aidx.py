"""A plan as an AIDX notification. It states the stands and nothing else, so it overwrites nothing else."""

import re
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from gateplan.formats.aidx_terms import NOTIFICATION
from gateplan.formats.writing.aidx_legs import FILLINGS, WrittenLeg, filled_in, legs_of
from gateplan.formats.writing.details import flight_details
from gateplan.formats.writing.stays import parking_stay, planned_stays
from gateplan.model.request import Gate, Request, Stay, Towing, Turn

_NAMESPACES = {"xmlns": "http://www.iata.org/IATA/2007/00", "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_aidx(request: Request, result: dict[str, Any]) -> bytes:
    """A FlightLeg for each arrival and departure, each with its own stand. That of a turn on the apron is cleared."""
    gates: dict[str | None, Gate] = {gate.id: gate for gate in request.gates}
    fillings = filled_in(request, _towed(result))
    root = Element(NOTIFICATION, _NAMESPACES, Version="22.1", TimeStamp=_in_utc(datetime.now(UTC), "milliseconds"))
    root.extend(Comment(f" {FILLINGS[part].replace('--', '')}, for some legs. ") for part in fillings)
    SubElement(root, "Originator", CompanyShortName="gateplan")
    for turn, (planned, stays) in zip(request.turns, planned_stays(request, result), strict=True):
        for leg in legs_of(turn, request.airport, is_towed=len(stays) > 1):
            element = _flight_leg(leg, gates.get(stays[0 if leg.way == "arrival" else -1].gate))
            SubElement(element, "TPA_Extension").append(_turn(planned, stays, request.rules.towing))
            root.append(element)
    indent(root)
    text = _NOT_IN_XML.sub(lambda sign: ascii(sign[0])[1:-1], tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def aidx_warnings(request: Request, result: dict[str, Any] | None = None) -> list[str]:
    """One for each part of the legs' identifiers that had to be filled in."""
    return [
        f"{FILLINGS[part]}, for {', '.join(turns[:3])}{f' and {len(turns) - 3:,} more' if len(turns) > 3 else ''}."
        for part, turns in filled_in(request, _towed(result) if result else set()).items()
    ]


def _towed(result: dict[str, Any]) -> set[str]:
    return {assignment["turn"] for assignment in result["assignments"] if assignment.get("stays")}


def _flight_leg(written: WrittenLeg, gate: Gate | None) -> Element:
    leg = Element("FlightLeg")
    parts = SubElement(leg, "GeneralAviationLegIdentifier" if written.id.name else "LegIdentifier")
    for tag, value in written.id.elements().items():
        SubElement(parts, tag, {"Category": written.id.category} if tag.startswith("General") else {}).text = value
    resources = SubElement(SubElement(leg, "LegData"), "AirportResources", Usage="Planned")
    resource = SubElement(resources, "Resource", DepartureOrArrival=written.way.title())
    if gate is None:
        SubElement(resource, "AircraftParkingPosition", {"Qualifier": "Other", "xsi:nil": "true"})
    else:
        SubElement(resource, "AircraftParkingPosition", Qualifier="Remote" if gate.remote else "Gate").text = gate.id
    return leg


def _turn(turn: Turn, stays: list[Stay], towing: Towing | None) -> Element:
    """What AIDX has no place for."""
    facts = {"Id": turn.id, "OnBlock": _in_utc(turn.arrival), "OffBlock": _in_utc(turn.departure)}
    more = flight_details(turn) | {"state": turn.state, "priority": str(turn.priority) if turn.priority != 1 else None}
    facts |= {name.title().replace("_", ""): value for name, value in more.items() if value}
    element = Element("Turn", {"xmlns": "urn:gateplan:aidx:1"} | facts)
    for stay in stays if len(stays) > 1 else ():
        parking = {"Parking": "true"} if stay is parking_stay(stays, towing) else {}
        SubElement(element, "Stay", parking, Start=_in_utc(stay.start), End=_in_utc(stay.end)).text = stay.gate
    return element


def _in_utc(moment: datetime, precision: str = "seconds") -> str:
    return moment.astimezone(UTC).isoformat(timespec=precision).replace("+00:00", "Z")
