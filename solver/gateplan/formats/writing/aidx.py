"""A plan as an AIDX notification. It states the stands and nothing else, so it overwrites nothing else."""

import re
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from gateplan.formats.aidx_terms import NOTIFICATION
from gateplan.formats.writing.aidx_legs import FILLINGS, WrittenLeg, filled_in, legs_of
from gateplan.formats.writing.details import flight_details
from gateplan.model.live import as_planned
from gateplan.model.request import Gate, Request, Turn

_NAMESPACES = {"xmlns": "http://www.iata.org/IATA/2007/00", "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_aidx(request: Request, result: dict[str, Any]) -> bytes:
    """A FlightLeg for each arrival and departure. The stand of a turn on the apron is cleared."""
    gates = {gate.id: gate for gate in request.gates}
    gate_of = {assignment["turn"]: gates.get(assignment["gate"]) for assignment in result["assignments"]}
    root = Element(NOTIFICATION, _NAMESPACES, Version="22.1", TimeStamp=_in_utc(datetime.now(UTC), "milliseconds"))
    root.extend(Comment(f" {FILLINGS[part].replace('--', '')}, for some legs. ") for part in filled_in(request))
    SubElement(root, "Originator", CompanyShortName="gateplan")
    for turn, planned in zip(request.turns, as_planned(request).turns, strict=True):
        root.extend(_flight_leg(leg, planned, gate_of[turn.id]) for leg in legs_of(turn, request.airport))
    indent(root)
    text = _NOT_IN_XML.sub(lambda sign: ascii(sign[0])[1:-1], tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def aidx_warnings(request: Request) -> list[str]:
    """One for each part of the legs' identifiers that had to be filled in."""
    return [
        f"{FILLINGS[part]}, for {', '.join(turns[:3])}{f' and {len(turns) - 3:,} more' if len(turns) > 3 else ''}."
        for part, turns in filled_in(request).items()
    ]


def _flight_leg(written: WrittenLeg, turn: Turn, gate: Gate | None) -> Element:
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
    stay = {"Id": turn.id, "OnBlock": _in_utc(turn.arrival), "OffBlock": _in_utc(turn.departure)}
    more = flight_details(turn) | {"state": turn.state, "priority": str(turn.priority) if turn.priority != 1 else None}
    stay |= {name.title().replace("_", ""): value for name, value in more.items() if value}
    SubElement(SubElement(leg, "TPA_Extension"), "Turn", {"xmlns": "urn:gateplan:aidx:1"} | stay)
    return leg


def _in_utc(moment: datetime, precision: str = "seconds") -> str:
    return moment.astimezone(UTC).isoformat(timespec=precision).replace("+00:00", "Z")
