"""A plan as an AIDX notification. It states only stands, waits and facilities, so it overwrites nothing else."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from gateplan.formats.aidx_terms import FACILITY_TAGS, NOTIFICATION, OWN_NAMESPACE, OWN_TIMES, OWN_WAIT, own_name
from gateplan.formats.writing.aidx_legs import FILLINGS, WrittenLeg, filled_in, legs_of
from gateplan.formats.writing.details import flight_details, stated_times
from gateplan.formats.writing.facilities import facilities_of
from gateplan.formats.writing.stays import parking_stay, planned_stays, towing_of, wait_of
from gateplan.model.request import Gate, Request, Stay, Towing, Turn
from gateplan.scoring.wording import listed

_NAMESPACES = {"xmlns": "http://www.iata.org/IATA/2007/00", "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_LONGEST_PASSENGER_GATE = 5  # The schema's limit.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_aidx(request: Request, result: dict[str, Any]) -> bytes:
    """A FlightLeg for each arrival and departure, each with its own stand. That of a turn on the apron is cleared."""
    gates: dict[str | None, Gate] = {gate.id: gate for gate in request.gates}
    fillings = filled_in(request, _towed(result))
    root = Element(NOTIFICATION, _NAMESPACES, Version="22.1", TimeStamp=_in_utc(datetime.now(UTC), "milliseconds"))
    root.extend(Comment(f" {FILLINGS[part].replace('--', '')}, for some legs. ") for part in fillings)
    SubElement(root, "Originator", CompanyShortName="gateplan")
    waits = {assignment["turn"]: wait_of(assignment) for assignment in result["assignments"]}
    facilities = {assignment["turn"]: facilities_of(assignment) for assignment in result["assignments"]}
    for turn, (planned, stays) in zip(request.turns, planned_stays(request, result), strict=True):
        for leg in legs_of(turn, request.airport, is_towed=len(stays) > 1):
            planned_stand = gates.get(stays[0 if leg.way == "arrival" else -1].gate)
            element = _flight_leg(leg, planned_stand, gates.get(_actual_stand(turn, leg.way)))
            own = _turn(turn, planned, stays, towing_of(request, turn.id))
            _add_facilities(element, own, leg.way, facilities[turn.id], turn)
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
    """One for each part of the legs' identifiers that had to be filled in, and one for gates that cannot be named."""
    gates = (facility.id for facility in request.facilities if facility.kind == "boarding_gate")
    too_long = [name for name in gates if len(name) > _LONGEST_PASSENGER_GATE]
    cause = f"A PassengerGate has at most {_LONGEST_PASSENGER_GATE} characters, so it is left empty for"
    return [f"{cause} {listed(too_long, 3)}."] * bool(too_long) + [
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


def _add_facilities(leg: Element, own: Element, way: str, facilities: Mapping[str, str | None], turn: Turn) -> None:
    """One that the turn lacks is cleared. Our extension has all kinds, and ids of any length."""
    for kind, name in facilities.items():
        is_in_use = name is not None and turn.actual_facilities.get(kind) == name
        SubElement(own, "Facility", {"Kind": kind} | ({"InUse": "true"} if is_in_use else {})).text = name
        side, tag = FACILITY_TAGS.get(kind, (None, ""))
        if side != way:
            continue
        if tag == "PassengerGate" and len(name or "") > _LONGEST_PASSENGER_GATE:
            name = None
        planned, *actual = leg.iterfind("LegData/AirportResources/Resource")
        for resource in (planned, *(actual if is_in_use else ())):
            SubElement(resource, tag, {} if name else {"xsi:nil": "true"}).text = name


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
