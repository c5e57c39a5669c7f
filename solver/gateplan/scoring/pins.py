"""The turns that may not move. Aircraft on block outrank pins, which outrank frozen turns."""

from dataclasses import dataclass, field
from datetime import timedelta

from gateplan.model.live import as_planned
from gateplan.model.parking import in_order
from gateplan.model.request import Gate, Request, Turn
from gateplan.model.times import period
from gateplan.scoring.occupancy import Occupancy
from gateplan.scoring.suitability import fits


@dataclass(frozen=True)
class Pins:
    gates: dict[str, str | None]
    """By turn id. None holds a turn on the apron."""
    warnings: list[str]
    causes: dict[str, str] = field(default_factory=dict)
    """Why each is held, to follow its id: "is pinned"."""


def find_pins(request: Request) -> Pins:
    request = as_planned(request)
    holding = _Holding(request)
    if request.now and request.now >= (end := max(turn.departure for turn in request.turns)):
        holding.pins.warnings.append(
            f"Every turn has left by now, {request.now:%Y-%m-%d %H:%M}, so none is moved from its previous gate. "
            f"The last departure is at {end:%Y-%m-%d %H:%M}."
        )
    turns = sorted(request.turns, key=lambda turn: (turn.arrival, not turn.pinned_gate, turn.id))
    for turn in turns:
        if turn.has_arrived:
            holding.hold_arrived(turn)
    for turn in turns:
        if not turn.has_arrived:
            holding.hold_pinned(turn)
    if request.now and request.rules.freeze_minutes:
        frozen_until = request.now + timedelta(minutes=request.rules.freeze_minutes)
        for turn in sorted(turns, key=in_order):
            if not (turn.has_arrived or turn.pinned_gate) and request.now <= turn.arrival <= frozen_until:
                holding.hold_frozen(turn)
    return holding.pins


class _Holding:
    def __init__(self, request: Request) -> None:
        self.pins = Pins({}, [])
        self._now, self._occupancy = request.now, Occupancy(request)
        self._gates: dict[str | None, Gate] = {gate.id: gate for gate in request.gates}

    def hold_arrived(self, turn: Turn) -> None:
        """Its state says that it has come, so it stays whatever the rules say."""
        cause = "is already on block" if turn.state == "on_block" else "has already stood"
        stands_at = turn.previous_gate or (None if turn.previous_apron else turn.pinned_gate)
        if gate := self._gates.get(stands_at):
            self._hold(turn, gate, cause)
        elif turn.previous_apron:
            self._hold(turn, None, cause)
        elif stands_at:
            self._warn(f"{turn.id} is on block, but is released: gate {stands_at} no longer exists.")
            if turn.pinned_gate:
                self.hold_pinned(turn)
            return
        if turn.pinned_gate not in (None, stands_at):
            self._warn(f"{turn.id} is released from its pin to gate {turn.pinned_gate}: it {cause} {place(stands_at)}.")

    def hold_pinned(self, turn: Turn) -> None:
        """A turn without a state counts as pinned once it has arrived by `now`."""
        gate = self._gates.get(turn.pinned_gate or turn.previous_gate)
        if turn.pinned_gate and gate:
            self._hold_unless_taken(turn, gate, "is pinned")
        elif turn.state or self._now is None or turn.arrival > self._now:
            return
        elif turn.previous_apron:
            self._hold(turn, None, "is already on block")
        elif gate and fits(turn, gate):
            self._hold_unless_taken(turn, gate, "is already on block")
        elif turn.previous_gate:
            cause = "is too small for it" if gate else "no longer exists"
            self._warn(f"{turn.id} is on block, but is released: gate {turn.previous_gate} {cause}.")

    def hold_frozen(self, turn: Turn) -> None:
        if turn.id in self.pins.gates or not (gate := self._gates.get(turn.previous_gate)):
            return
        if barred := next(self._occupancy.violations(turn, gate), None):
            self._warn(f"{turn.id} is due soon, but is released from gate {gate.id}. {barred.message}")
        else:
            self._hold(turn, gate, "is due soon, and so frozen")

    def _hold_unless_taken(self, turn: Turn, gate: Gate, cause: str) -> None:
        if blocker := next(self._occupancy.within(timedelta(), turn, gate), None):
            other, other_gate = blocker
            self._warn(
                f"{turn.id} is released from gate {gate.id}: it collides with {other.id}, which is at gate "
                f"{other_gate} first ({period(other.arrival, other.departure)})."
            )
        else:
            self._hold(turn, gate, cause)

    def _hold(self, turn: Turn, gate: Gate | None, cause: str) -> None:
        self.pins.gates[turn.id], self.pins.causes[turn.id] = gate.id if gate else None, cause
        if gate:
            self._occupancy.park(turn, gate)

    def _warn(self, warning: str) -> None:
        self.pins.warnings.append(warning)


def place(gate: str | None) -> str:
    return "on the apron" if gate is None else f"at gate {gate}"
