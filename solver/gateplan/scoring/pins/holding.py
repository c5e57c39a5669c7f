"""The turns and parts that may not move. Aircraft on block outrank pins, which outrank frozen turns."""

from dataclasses import dataclass, field
from datetime import timedelta
from itertools import count

from gateplan.model.alerts import Alert, pin_released
from gateplan.model.facts import as_planned
from gateplan.model.parking import in_order
from gateplan.model.request import Gate, Request, Turn
from gateplan.scoring.parts import parts_of
from gateplan.scoring.pins.held_parts import Decisions, HeldParts, PartHolding
from gateplan.scoring.placements import why_whole
from gateplan.scoring.rules.occupancy import Occupancy
from gateplan.scoring.wording import place

__all__ = ["HeldParts", "Pins", "find_pins"]

# Holding one turn wholly can leave another without a way on. After so many rounds of that, all are held wholly.
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Pins:
    gates: dict[str, str | None]
    """By turn id. None holds a turn on the apron. Only then is a turn with three parts here."""
    alerts: list[Alert]
    causes: dict[str, str] = field(default_factory=dict)
    """Why each is held, to follow its id: "is pinned"."""
    parts: dict[str, HeldParts] = field(default_factory=dict)
    """The turns with three parts of which any is held."""
    part_causes: dict[tuple[str, str], str] = field(default_factory=dict)
    """By turn and part."""

    def holds(self, turn: str) -> bool:
        """Whether any of the turn is held."""
        return turn in self.gates or turn in self.parts

    def holds_wholly(self, turn: str, gate: str | None = None) -> bool:
        """Whether nothing of the turn is free, and it is held at `gate` for a time, if one is given."""
        if held := self.parts.get(turn):
            return all(held.held) and gate in (None, *held.gates)
        return turn in self.gates and gate in (None, self.gates[turn])


def find_pins(request: Request) -> Pins:
    request, decisions = as_planned(request), Decisions()
    turns = [turn for turn in request.turns if request.now or turn.state or turn.pinned_gate or turn.pinned_parts]
    if not turns:
        return Pins({}, [])
    turns.sort(key=lambda turn: (turn.arrival, not turn.pinned_gate, turn.id))
    rounds = count(1)
    while True:
        holding = _hold(request, turns, decisions)
        if holding.parts.complete(wholly=next(rounds) >= _MOST_ROUNDS):
            holding.pins.parts.update(holding.parts.found)
            holding.pins.part_causes.update(holding.parts.causes)
            return holding.pins


def _hold(request: Request, turns: list[Turn], decisions: Decisions) -> "_Holding":
    """Of the turns that might be held, in order of arrival."""
    holding = _Holding(request, decisions)
    if request.now and request.now >= (end := max(turn.departure for turn in request.turns)):
        message = (
            f"Every turn has left by now, {request.now:%Y-%m-%d %H:%M}, so none is moved from its previous gate. "
            f"The last departure is at {end:%Y-%m-%d %H:%M}."
        )
        holding.pins.alerts.append(Alert("all_departed", "warning", message))
    parts = parts_of(request)
    for turn in turns:
        if turn.actual_gate_unknown and turn.is_lost:
            continue
        if turn.has_arrived and turn.id in parts and not turn.previous_apron and turn.id not in decisions.on_apron:
            holding.parts.hold_arrived(turn)
        elif turn.has_arrived:
            holding.hold_arrived(turn)
    for turn in turns:
        if (
            turn.id not in parts
            or turn.id in decisions.on_apron
            or (turn.previous_apron and parts[turn.id][0].has_begun)
        ):
            holding.hold_pinned_whole(turn)
        else:
            holding.parts.hold_pinned(turn)
    if request.now and request.rules.freeze_minutes:
        frozen_until = request.now + timedelta(minutes=request.rules.freeze_minutes)
        for turn in sorted(turns, key=in_order):
            if turn.id in parts:
                holding.parts.hold_frozen(turn, request.now, frozen_until)
            elif not (turn.has_arrived or turn.pinned_gate) and request.now <= turn.arrival <= frozen_until:
                holding.hold_frozen(turn)
    return holding


class _Holding:
    def __init__(self, request: Request, decisions: Decisions) -> None:
        self.pins = Pins({}, [])
        self._request, self._now, self._occupancy = request, request.now, Occupancy(request)
        self.parts = PartHolding(request, self._occupancy, decisions, self.pins.alerts)
        self._gates: dict[str | None, Gate] = {gate.id: gate for gate in request.gates}

    def hold_arrived(self, turn: Turn) -> None:
        """Its state says that it has come, so it stays whatever the rules say."""
        cause = "is already on block" if turn.state == "on_block" else "has already stood"
        is_on_apron = turn.previous_apron or (turn.actual_tows and turn.last_stand is None)
        stands_at = None if is_on_apron else turn.previous_gate or turn.pinned_gate
        if stands_at or is_on_apron:
            self._hold(turn, self._gates.get(stands_at), cause)
        if turn.pinned_gate not in (None, stands_at):
            self._release(
                turn,
                turn.pinned_gate,
                f"{turn.id} is released from its pin to gate {turn.pinned_gate}: it {cause} {place(stands_at)}.",
            )

    def hold_pinned_whole(self, turn: Turn) -> None:
        if turn.pinned_parts:
            has_parts = turn.id in parts_of(self._request)
            cause = "it is already on the apron" if has_parts else why_whole(self._request, turn)
            self._release(turn, None, f"{turn.id} is released from its pinned_parts: {cause}.")
        if not turn.has_arrived or turn.is_lost:
            self.hold_pinned(turn)

    def hold_pinned(self, turn: Turn) -> None:
        """A turn without a state counts as pinned once it has arrived by `now`."""
        gate = self._gates.get(turn.pinned_gate or turn.previous_gate)
        if turn.pinned_gate and gate:
            self._hold_unless_taken(turn, gate, "is pinned")
        elif turn.state or self._now is None or turn.arrival > self._now:
            return
        elif turn.previous_apron:
            self._hold(turn, None, "is already on block")
        elif gate and self._occupancy.fits(turn, gate):
            self._hold_unless_taken(turn, gate, "is already on block")
        elif turn.previous_gate:
            cause = "is too small for it" if gate else "no longer exists"
            self._release(
                turn, turn.previous_gate, f"{turn.id} is on block, but is released: gate {turn.previous_gate} {cause}."
            )

    def hold_frozen(self, turn: Turn) -> None:
        if turn.id in self.pins.gates or not (gate := self._gates.get(turn.previous_gate)):
            return
        if barred := next(self._occupancy.violations(turn, gate), None):
            self._release(
                turn, gate.id, f"{turn.id} is due soon, but is released from gate {gate.id}. {barred.message}"
            )
        else:
            self._hold(turn, gate, "is due soon, and so frozen")

    def _hold_unless_taken(self, turn: Turn, gate: Gate, cause: str) -> None:
        if collision := self._occupancy.collision(turn, gate):
            self._release(turn, gate.id, collision)
        else:
            self._hold(turn, gate, cause)

    def _hold(self, turn: Turn, gate: Gate | None, cause: str) -> None:
        self.pins.gates[turn.id], self.pins.causes[turn.id] = gate.id if gate else None, cause
        if gate:
            self._occupancy.enter([(turn, gate)])

    def _release(self, turn: Turn, gate: str | None, message: str) -> None:
        self.pins.alerts.append(pin_released(message, turn.id, gate))
