"""The facilities that may not change. One that is in use is a fact, and outranks a pin."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gateplan.model.alerts import Alert, pin_released
from gateplan.model.request import Gate, Request, Turn
from gateplan.scoring.facilities.kinds import Kind, Visit, by_start
from gateplan.scoring.facilities.ledger import Ledger
from gateplan.scoring.wording import listed

IN_USE = "is already using"
PINNED = "is pinned to"


class Hold(NamedTuple):
    facility: str
    """One that is in use need not be listed any more."""
    cause: str
    """To stand between the turn's id and the facility."""


@dataclass
class Holds:
    by_turn: dict[str, Hold] = field(default_factory=dict)
    alerts: list[Alert] = field(default_factory=list)


def holds_of(request: Request, kind: Kind) -> Holds:
    """`kind` is of this request. They are found once, and kept on it."""
    kept = vars(kind)
    if "_holds" not in kept:
        kept["_holds"] = _find_holds(request, kind)
    holds: Holds = kept["_holds"]
    return holds


def _find_holds(request: Request, kind: Kind) -> Holds:
    holds, ledger, gates = Holds(), Ledger(kind), {gate.id: gate for gate in request.gates}
    turns = (
        turn for turn in request.turns if turn.previous_facilities or turn.actual_facilities or turn.pinned_facilities
    )
    visits = sorted(
        (Visit(*kind.need.of(turn), turn, _last_known_stand(turn, kind, gates)) for turn in turns), key=by_start
    )
    for visit in visits:
        if facility := _in_use(visit, kind, request):
            holds.by_turn[visit.turn.id] = Hold(facility, IN_USE)
            ledger.book(visit, facility)
    for visit in visits:
        name, pinned = visit.turn.id, visit.turn.pinned_facilities.get(kind.name)
        if pinned is None or ledger.given.get(name) == pinned:
            continue
        released = f"{name} is released from its pin to {kind.words} {pinned}"
        if name in ledger.given:
            holds.alerts.append(pin_released(f"{released}: it {IN_USE} {ledger.given[name]}.", name))
        elif crowd := ledger.crowd(visit, kind.by_id[pinned]):
            holds.alerts.append(
                pin_released(f"{released}: it is held by {listed([one.stay.id for one in crowd])}.", name)
            )
        else:
            holds.by_turn[name] = Hold(pinned, PINNED)
            ledger.book(visit, pinned)
    return holds


def _in_use(visit: Visit, kind: Kind, request: Request) -> str | None:
    """As reported, or else the previous one, once the aircraft has come and the window has begun."""
    turn, now = visit.turn, request.now
    if reported := turn.actual_facilities.get(kind.name):
        return reported
    has_come = turn.has_arrived or (turn.state is None and now and turn.arrival <= now)
    has_begun = turn.state == "departed" or (has_come and now and visit.start <= now)
    if not has_begun or (previous := turn.previous_facilities.get(kind.name)) is None:
        return None
    # An aircraft that came to another stand than planned never used the facilities of that one.
    is_elsewhere = visit.stand and previous in kind.bit and not kind.bit[previous] & kind.serving(visit.stand)
    return None if is_elsewhere else previous


def _last_known_stand(turn: Turn, kind: Kind, gates: dict[str, Gate]) -> Gate | None:
    name = turn.previous_gate
    if kind.need.event == "departure" and turn.previous_stays:
        name = turn.previous_stays[-1].gate
    return None if turn.is_lost else gates.get(name or "")
