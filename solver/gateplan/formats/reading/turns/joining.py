"""One turn from a turnaround's movements. Where they differ, the arrival counts, and of two aircraft the larger."""

from collections.abc import Iterator, Mapping
from functools import partial
from operator import attrgetter
from typing import Any

from gateplan.formats.reading.cells import squash
from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.movements import Movement, Turnaround
from gateplan.formats.reading.spelling import Traits
from gateplan.formats.reading.turns.stays import GroundTime
from gateplan.model.aircraft.sizes import Size, size_rank
from gateplan.model.sectors import SECTORS

_COPIED = ("airline", "aircraft", "size", "passengers", "previous_gate", "pinned_gate", "preferred_gates", "series")
_GREATEST = ("wingspan", "length", "priority")
_KEYS = (*_COPIED, *_GREATEST, "pinned_parts")
_values = attrgetter(*_KEYS)
_FLIGHT = {"arrival": "arrival_flight", "departure": "departure_flight"}
_SCHEDULED = {"arrival": "scheduled_arrival", "departure": "scheduled_departure"}
_OTHER_END = {"arrival": "origin", "departure": "destination"}


def join(turnaround: Turnaround, state: str | None, sizes: Mapping[str, Size], traits: Traits, draft: Draft) -> Entry:
    first = turnaround[0]
    turn = (
        Entry(_fields(first), first.place, first.faults)
        if len(turnaround) == 1
        else _both(first, turnaround[1], sizes, traits, draft)
    )
    if stand := first.actual_gate:
        turn.fields.setdefault("previous_gate", stand)
    if state:
        turn.fields.setdefault("state", state)
    return turn


def _both(arrival: Movement, departure: Movement, sizes: Mapping[str, Size], traits: Traits, draft: Draft) -> Entry:
    if any(_values(departure)) or departure.registration:
        draft.warnings += _reconcile(arrival, departure, sizes, draft.has_towing)
    differences = {}
    if departure.airline or departure.attributes:
        differences = dict(_differences(arrival, departure))
    inbound, outbound = _fields(arrival), _fields(departure)
    turn = outbound | inbound | {"attributes": outbound["attributes"] | inbound["attributes"]}
    for key in outbound.keys() & _GREATEST:
        turn[key] = max(turn[key], outbound[key])
    if arrival.pinned_parts and departure.pinned_parts:
        turn["pinned_parts"] = {**departure.pinned_parts, **arrival.pinned_parts}
    if arrival.passengers and departure.passengers:
        turn["passengers"] += departure.passengers
    if _differ(arrival.attributes.get("sector"), departure.attributes.get("sector")) and "sector" not in differences:
        turn["attributes"]["sector"] = traits.spell("sector", "mixed")
    faults = departure.faults | arrival.faults
    if _differ(arrival.pinned_gate, departure.pinned_gate) and not draft.has_towing:
        pins = f"The arrival is pinned to {arrival.pinned_gate} and the departure to {departure.pinned_gate}"
        faults["pinned_gate"] = f"{pins}. Two stands need --towing."
    return Entry(turn, partial(_place, arrival, departure), faults, departure_traits=differences)


def complete_stay(turn: Entry, movement: Movement, stay: GroundTime) -> list[str]:
    """Completes the turn of a movement that has no partner, and gives the warning."""
    missing = "departure" if movement.way == "arrival" else "arrival"
    turn.fields[missing] = getattr(stay, missing)
    cause = f"no {missing} was found for {movement.registration or 'a leg without a registration'}"
    return [f"{movement.label}: {cause}, so it {stay.assumption}."] if stay.assumption else []


def _fields(movement: Movement) -> dict[str, Any]:
    fields = {key: value for key, value in zip(_KEYS, _values(movement), strict=True) if value}
    fields["attributes"] = attributes = {}
    if movement.flight and movement.flight.upper() != movement.registration:
        attributes[_FLIGHT[movement.way]] = movement.flight.upper()
    if movement.other_airport:
        attributes[_OTHER_END[movement.way]] = movement.other_airport
    attributes |= movement.attributes
    if movement.registration:
        attributes["registration"] = movement.registration
    if movement.name:
        fields["id"] = movement.name
    if movement.time and movement.way not in movement.faults:
        fields[movement.way] = movement.time
        if "scheduled" in movement.times:
            fields[_SCHEDULED[movement.way]] = movement.times["scheduled"]
    return fields


def _are_linked(arrival: Movement, departure: Movement) -> bool:
    """Legs that the input itself ties together are reported as one record, at the arrival."""
    named = {link.leg for link in (*arrival.links, *departure.links)}
    return bool(named & {arrival.leg, departure.leg}) or bool(
        arrival.leg and "" != arrival.through_flight == departure.through_flight
    )


def _place(arrival: Movement, departure: Movement, key: str | None) -> str:
    own = set() if _are_linked(arrival, departure) else _fields(departure).keys() - _fields(arrival).keys()
    return (departure if key in (own | departure.faults.keys()) - arrival.faults.keys() else arrival).place(key)


def _reconcile(arrival: Movement, departure: Movement, sizes: Mapping[str, Size], may_tow: bool) -> Iterator[str]:
    """Warns where the legs disagree. One of them is out of date, and the larger aircraft is the safe choice."""

    def warning(subject: str, inbound: str, outbound: str, outcome: str) -> str:
        where = "" if _are_linked(arrival, departure) else f" ({departure.place(None)})"
        return f"{arrival.label}: the {subject} is {inbound}, but {outbound} for the departure{where}. {outcome}"

    inbound, outbound = arrival.previous_gate, departure.previous_gate
    if _differ(inbound, outbound) and not may_tow:
        if _are_linked(arrival, departure):
            outcome = f"A turn is planned at one stand, and {inbound} counts as its previous one."
            yield f"{arrival.label}: arrives at stand {inbound} and departs from {outbound}. {outcome}"
        else:
            yield warning("stand", inbound, outbound, f"A turn has one stand, and {inbound} counts.")
    if _differ(squash(arrival.registration), squash(departure.registration)):
        yield warning("registration", arrival.registration, departure.registration, "They are planned as one turn.")
    if not ((departure.aircraft or departure.size) and (arrival.aircraft or arrival.size)):
        return
    legs = arrival, departure
    ranks = [Size[leg.size] if leg.size else size_rank(leg.aircraft, sizes) for leg in legs]
    if _differ(arrival.aircraft, departure.aircraft) or len(set(ranks) - {len(Size)}) > 1:
        names = [" of size ".join(filter(None, (leg.aircraft, leg.size))) for leg in legs]
        larger = int(ranks[1] > ranks[0])
        yield warning("aircraft", names[0], names[1], f"The turn is planned for {names[larger]}.")
        legs[1 - larger].aircraft = legs[1 - larger].size = ""


def _differences(arrival: Movement, departure: Movement) -> Iterator[tuple[str, str]]:
    """The departure's traits that are not the arrival's. Domestic and international make a mixed turn instead."""
    outbound = {"airline": departure.airline, **departure.attributes}
    for trait, value in {"airline": arrival.airline, **arrival.attributes}.items():
        other = outbound.get(trait, "")
        if _differ(value.casefold(), other.casefold()) and not (trait == "sector" and _are_sectors(value, other)):
            yield trait, other


def _are_sectors(*values: str) -> bool:
    return all(squash(value) in SECTORS for value in values)


def _differ(one: str | None, other: str | None) -> bool:
    return bool(one and other and one != other)
