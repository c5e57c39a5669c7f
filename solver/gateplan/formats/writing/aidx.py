"""A plan as an AIDX notification. It states the stands and nothing else, so it overwrites nothing else."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from gateplan.formats.aidx_terms import NOTIFICATION, LegId
from gateplan.model.request import Gate, Request, Turn

_NAMESPACES = {"xmlns": "http://www.iata.org/IATA/2007/00", "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_FLIGHT = re.compile(r"([A-Z]{2,3}|[A-Z][0-9]|[0-9][A-Z]) ?([0-9]{1,4})([A-Z]?)(@.*)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def write_aidx(request: Request, result: dict[str, Any]) -> bytes:
    """A FlightLeg for each arrival and departure. The stand of a turn on the apron is cleared."""
    gates = {gate.id: gate for gate in request.gates}
    gate_of = {assignment["turn"]: gates.get(assignment["gate"]) for assignment in result["assignments"]}
    root = Element(NOTIFICATION, _NAMESPACES, Version="22.1", TimeStamp=_in_utc(datetime.now(UTC), "milliseconds"))
    SubElement(root, "Originator", CompanyShortName="gateplan")
    for turn in request.turns:
        for way, identifier in list(_original_legs(turn)) or [("arrival", _what_is_known(turn, request.airport))]:
            root.append(_flight_leg(identifier, way, turn, gate_of[turn.id]))
    indent(root)
    text = _NOT_IN_XML.sub(lambda sign: ascii(sign[0])[1:-1], tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _original_legs(turn: Turn) -> Iterator[tuple[str, dict[str, str]]]:
    for way in ("arrival", "departure"):
        if leg := LegId.from_text(turn.attributes.get(f"{way}_leg", "")):
            yield way, leg.elements()


def _what_is_known(turn: Turn, airport: str | None) -> dict[str, str]:
    """For a turn that did not come from AIDX. Where it came from, and on which day it set off, is not guessed."""
    airline, number, suffix, _ = (
        flight.groups() if (flight := _FLIGHT.fullmatch(turn.id)) else (turn.airline, "", "", "")
    )
    known = {"Airline": airline, "FlightNumber": number, "OperationalSuffix": suffix, "ArrivalAirport": airport}
    return {tag: value for tag, value in known.items() if value}


def _flight_leg(identifier: dict[str, str], way: str, turn: Turn, gate: Gate | None) -> Element:
    leg = Element("FlightLeg")
    parts = SubElement(leg, "LegIdentifier")
    for tag, value in identifier.items():
        SubElement(parts, tag).text = value
    resources = SubElement(SubElement(leg, "LegData"), "AirportResources", Usage="Planned")
    stand = SubElement(SubElement(resources, "Resource", DepartureOrArrival=way.title()), "AircraftParkingPosition")
    if gate is None:
        stand.set("xsi:nil", "true")
    else:
        stand.set("Qualifier", "Remote" if gate.remote else "Gate")
        stand.text = gate.id
    stay = {"Id": turn.id, "OnBlock": _in_utc(turn.arrival), "OffBlock": _in_utc(turn.departure)}
    SubElement(SubElement(leg, "TPA_Extension"), "Turn", {"xmlns": "urn:gateplan:aidx:1"} | stay)
    return leg


def _in_utc(moment: datetime, precision: str = "seconds") -> str:
    return moment.astimezone(UTC).isoformat(timespec=precision).replace("+00:00", "Z")
