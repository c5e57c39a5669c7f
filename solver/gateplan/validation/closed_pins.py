"""A closure that comes after a pin releases it. A pin that is set on a closed gate or facility overrides it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from gateplan.model import limits
from gateplan.model.alerts import Alert, pin_released
from gateplan.model.facts import as_planned
from gateplan.model.request import Closure, Facility, Request, Towing, Turn
from gateplan.model.times import period
from gateplan.validation.selection import towing_by_turn


def closures_under_pins(request: Request) -> Iterator[tuple[Turn, str, Closure]]:
    """Each pinned turn with each gate and closure that its pin overrides."""
    if not any(turn.pinned_gate or turn.pinned_parts for turn in request.turns):
        return
    gates = {gate.id: gate for gate in request.gates if not gate.out_of_use}
    planned = as_planned(request)
    for turn in planned.turns:
        for gate, start, end in _pinned_periods(turn, towing_by_turn(planned)[turn.id]):
            if gate in gates:
                yield from ((turn, gate, closure) for closure in gates[gate].closures_during(start, end))


def release_closed_pins(request: Request, overridden: Mapping[str, Iterable[Closure]]) -> Request:
    """`overridden` has, by turn, the closures that were there when it was pinned."""
    closed: dict[str, dict[str, Closure]] = {}
    for turn, gate, closure in closures_under_pins(request):
        if not _is_within(closure, overridden.get(turn.id, ())) and turn.state != "departed":
            closed.setdefault(turn.id, {}).setdefault(gate, closure)
    if not closed:
        return request
    alerts = []
    for name, gates in closed.items():
        for gate, closure in gates.items():
            message = (
                f"{name} is released from its pin to gate {gate}, which is closed {period(closure.start, closure.end)}."
            )
            alerts.append(pin_released(message[: limits.MAX_TEXT_LENGTH], name, gate))
    turns = tuple(_released(turn, closed[turn.id]) if turn.id in closed else turn for turn in request.turns)
    return replace(request, turns=turns, alerts=(*request.alerts, *alerts))


def closures_under_facility_pins(request: Request) -> dict[str, tuple[Closure, ...]]:
    """By turn, those that its pinned facilities override."""
    found: dict[str, tuple[Closure, ...]] = {}
    for turn, _, closure in _closed_facility_pins(request):
        found[turn.id] = (*found.get(turn.id, ()), closure)
    return found


def release_closed_facility_pins(request: Request, overridden: Mapping[str, Iterable[Closure]]) -> Request:
    """As `release_closed_pins` does for gates."""
    alerts: dict[tuple[str, str], Alert] = {}
    for turn, facility, closure in _closed_facility_pins(request):
        if not _is_within(closure, overridden.get(turn.id, ())) and turn.state != "departed":
            closed = f"{facility.label}, which is closed {period(closure.start, closure.end)}"
            message = f"{turn.id} is released from its pin to {closed}."
            alerts.setdefault((turn.id, facility.kind), pin_released(message[: limits.MAX_TEXT_LENGTH], turn.id))
    if not alerts:
        return request

    def released(turn: Turn) -> Turn:
        kept = {kind: name for kind, name in turn.pinned_facilities.items() if (turn.id, kind) not in alerts}
        return turn if kept == turn.pinned_facilities else replace(turn, pinned_facilities=kept)

    return replace(request, turns=tuple(map(released, request.turns)), alerts=(*request.alerts, *alerts.values()))


def _closed_facility_pins(request: Request) -> Iterator[tuple[Turn, Facility, Closure]]:
    closing = {(facility.kind, facility.id): facility for facility in request.facilities if facility.closures}
    needs = request.needs
    for turn in as_planned(request).turns if closing else ():
        for kind, name in turn.pinned_facilities.items():
            if facility := closing.get((kind, str(name))):
                yield from ((turn, facility, closure) for closure in facility.closures_during(*needs[kind].of(turn)))


def _is_within(closure: Closure, known: Iterable[Closure]) -> bool:
    return any(old.start <= closure.start and closure.end <= old.end for old in known)


def _pinned_periods(turn: Turn, towing: Towing) -> Iterator[tuple[str, datetime, datetime]]:
    if turn.pinned_gate:
        yield turn.pinned_gate, turn.arrival, turn.departure
    if turn.pinned_parts:
        first = turn.arrival + timedelta(minutes=towing.after_arrival_minutes)
        second = turn.departure - timedelta(minutes=towing.before_departure_minutes)
        periods = {"arrival": (turn.arrival, first), "parking": (first, second), "departure": (second, turn.departure)}
        yield from ((gate, *periods[part]) for part, gate in turn.pinned_parts.items())


def _released(turn: Turn, closed: Mapping[str, Closure]) -> Turn:
    parts = {part: gate for part, gate in turn.pinned_parts.items() if gate not in closed}
    return replace(turn, pinned_gate=None, pinned_parts=parts)
