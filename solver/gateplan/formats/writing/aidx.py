"""A plan as an AIDX notification. It states only the stands and the waits for them, so it overwrites nothing else."""

import re
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from gateplan.formats.aidx_terms import NOTIFICATION, OWN_NAMESPACE, OWN_TIMES, OWN_WAIT, own_name
from gateplan.formats.writing.aidx_legs import FILLINGS, WrittenLeg, filled_in, legs_of
from gateplan.formats.writing.details import flight_details, stated_times
from gateplan.formats.writing.stays import parking_stay, planned_stays, towing_of, wait_of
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
    waits = {assignment["turn"]: wait_of(assignment) for assignment in result["assignments"]}
    for turn, (planned, stays) in zip(request.turns, planned_stays(request, result), strict=True):
        for leg in legs_of(turn, request.airport, is_towed=len(stays) > 1):
            planned_stand = gates.get(stays[0 if leg.way == "arrival" else -1].gate)
            element = _flight_leg(leg, planned_stand, gates.get(_actual_stand(turn, leg.way)))
            own = _turn(turn, planned, stays, towing_of(request, turn.id))
            # Where a wait has ended, the estimate that stated it is put right.
            if waits[turn.id] or (turn.previous_wait_minutes and not turn.has_arrived):
                own.set(OWN_WAIT, str(waits[turn.id]))
                if leg.way == "arrival":
                    element[-1].append(_estimated_on_block(planned.arrival))
            SubElement(element, "TPA_Extension").append(own)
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


def _actual_stand(turn: Turn, way: str) -> str | None:
    """Only what was reported. Until an aircraft has left, nobody knows which stand it leaves from."""
    if way == "arrival":
        return turn.actual_gate
    return turn.last_stand if turn.state == "departed" else None


def _flight_leg(written: WrittenLeg, planned: Gate | None, actual: Gate | None) -> Element:
    leg = Element("FlightLeg")
    parts = SubElement(leg, "GeneralAviationLegIdentifier" if written.id.name else "LegIdentifier")
    for tag, value in written.id.elements().items():
        SubElement(parts, tag, {"Category": written.id.category} if tag.startswith("General") else {}).text = value
    data = SubElement(leg, "LegData")
    data.append(_resources("Planned", written.way, planned))
    if actual:
        data.append(_resources("Actual", written.way, actual))
    return leg


def _estimated_on_block(moment: datetime) -> Element:
    time = Element("OperationTime", OperationQualifier="ONB", CodeContext="9750", TimeType="EST")
    time.text = _in_utc(moment)
    return time


def _resources(usage: str, way: str, gate: Gate | None) -> Element:
    resources = Element("AirportResources", Usage=usage)
    resource = SubElement(resources, "Resource", DepartureOrArrival=way.title())
    if gate is None:
        SubElement(resource, "AircraftParkingPosition", {"Qualifier": "Other", "xsi:nil": "true"})
    else:
        SubElement(resource, "AircraftParkingPosition", Qualifier="Remote" if gate.remote else "Gate").text = gate.id
    return resources


def _turn(given: Turn, planned: Turn, stays: list[Stay], towing: Towing | None) -> Element:
    """What AIDX has no place for, and the times, which as OperationTime would overwrite the receiver's newer ones."""
    times = {"arrival": planned.arrival, "departure": planned.departure} | stated_times(given, planned)
    attributes = {"xmlns": OWN_NAMESPACE, "Id": given.id}
    attributes |= {OWN_TIMES[name]: _in_utc(time) for name, time in times.items() if time}
    more = flight_details(given) | {
        "airline": given.airline,
        "aircraft": given.aircraft,
        "size": None if given.size is None else given.size.name,
        "passengers": str(given.passengers) if given.passengers else None,
        "state": given.state,
        "priority": str(given.priority) if given.priority != 1 else None,
        "actual_gate": given.actual_gate,
        "actual_gate_unknown": "true" if given.is_lost else None,
    }
    attributes |= {own_name(name): value for name, value in more.items() if value}
    element = Element("Turn", attributes)
    for stay in stays if len(stays) > 1 else ():
        parking = {"Parking": "true"} if stay is parking_stay(stays, towing) else {}
        SubElement(element, "Stay", parking, Start=_in_utc(stay.start), End=_in_utc(stay.end)).text = stay.gate
    for tow in given.actual_tows:
        SubElement(element, "ActualTow", Time=_in_utc(tow.time)).text = tow.gate
    return element


def _in_utc(moment: datetime, precision: str = "seconds") -> str:
    return moment.astimezone(UTC).isoformat(timespec=precision).replace("+00:00", "Z")
