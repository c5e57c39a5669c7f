"""The turns that may not move: those that are pinned, and those on block by the request's `now`."""

from dataclasses import dataclass
from datetime import timedelta

from gateplan.model.parking import Parked, Parking
from gateplan.model.request import Request
from gateplan.model.times import period


@dataclass(frozen=True)
class Pins:
    gates: dict[str, str | None]
    """By turn id. None holds a turn on the apron."""
    warnings: list[str]


def find_pins(request: Request) -> Pins:
    gates = {gate.id: gate for gate in request.gates}
    pins = Pins({}, [])
    if request.now and request.now >= (end := max(turn.departure for turn in request.turns)):
        pins.warnings.append(
            f"Every turn has left by now, {request.now:%Y-%m-%d %H:%M}, so none is moved from its previous gate. "
            f"The last departure is at {end:%Y-%m-%d %H:%M}."
        )
    wanted: list[Parked] = []
    for turn in request.turns:
        if turn.pinned_gate:
            wanted.append((turn, turn.pinned_gate))
        elif request.now is None or turn.arrival > request.now:
            continue
        elif turn.previous_apron:
            pins.gates[turn.id] = None
        elif turn.previous_gate in gates and gates[turn.previous_gate].spare_steps(turn) >= 0:
            wanted.append((turn, turn.previous_gate))
        elif turn.previous_gate:
            cause = "is too small for it" if turn.previous_gate in gates else "no longer exists"
            pins.warnings.append(f"{turn.id} is on block, but is released: gate {turn.previous_gate} {cause}.")

    parking = Parking(request.rules.conflicts, timedelta())
    for turn, gate in sorted(wanted, key=lambda stay: (stay[0].arrival, not stay[0].pinned_gate, stay[0].id)):
        if blocker := next(parking.in_the_way(turn, gate), None):
            other, other_gate = blocker
            pins.warnings.append(
                f"{turn.id} is released from gate {gate}: it collides with {other.id}, which is at gate {other_gate} "
                f"first ({period(other.arrival, other.departure)})."
            )
        else:
            parking.park(turn, gate)
            pins.gates[turn.id] = gate
    return pins
