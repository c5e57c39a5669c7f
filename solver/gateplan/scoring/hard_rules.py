"""All that a plan violates: the rules of `rules/`, its pins, and where the parts of a turn may be."""

from itertools import cycle

from gateplan.model.request import PARTS, Towing
from gateplan.model.result import Violation
from gateplan.scoring.parts import Placed, Places, id_of, names_in
from gateplan.scoring.pins.holding import Pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules.occupancy import occupancy_of
from gateplan.scoring.rules.rule import Violations
from gateplan.scoring.wording import place, with_times


def violations_in(plan: Plan, pins: Pins) -> Violations:
    """There may be as many as pairs of turns, so take no more than are needed."""
    for rule in occupancy_of(plan).rules:
        yield from rule.violations()
    if not (pins.gates or pins.parts or plan.parts):
        return
    for turn, places in zip(plan.request.turns, plan.places, strict=True):
        yield from broken_pins(turn.id, places, pins)
        if turn.id in plan.waits and pins.holds(turn.id):
            message = f"{turn.id} waits {plan.waits[turn.id]} min, but a turn that is pinned or frozen does not wait."
            yield Violation("pin", (turn.id,), (), message)
        if turn.id in plan.parts:
            yield from misplaced_parts(plan.stays_of(turn, places), plan.request.rules.towing)


def broken_pins(turn: str, places: Places, pins: Pins) -> Violations:
    if turn in pins.parts:
        held = pins.parts[turn]
        for part, due, actual, is_held in zip(PARTS, held.gates, map(id_of, places), held.held, strict=True):
            if is_held and due != actual:
                cause = pins.part_causes[turn, part]
                message = f"The {part} of {turn} {cause} {place(due)}, but the plan has it {place(actual)}."
                yield Violation("pin", (turn,), tuple(filter(None, (due, actual))), message, parts=(part,))
    elif turn in pins.gates:
        due, actual = pins.gates[turn], id_of(places[0])
        if due != actual:
            message = f"{turn} {pins.causes[turn]} {place(due)}, but the plan has it {place(actual)}."
            yield Violation("pin", (turn,), tuple(filter(None, (due, actual))), message)


def misplaced_parts(stays: list[Placed], towing: Towing | None) -> Violations:
    """Of the stays of one turn. If it is towed, only its parking part may be on the apron."""
    if len(stays) == 1:
        return
    for stay in (stay for stay, gate in stays if gate is None):
        parts = names_in(stay)
        if parts != ("parking",):
            message = f"{stay.id} arrives or departs on the apron, so all of it must be there."
            yield Violation("stays", (stay.id,), (), message)
        elif not (towing and towing.park_on_apron):
            message = f"{with_times(stay)} is parked on the apron, which needs rules.towing.park_on_apron."
            yield Violation("stays", (stay.id,), (), message, parts=parts)


def is_overridden(violation: Violation, pins: Pins) -> bool:
    """A rule about one gate yields to any held part of the stay, and a rule between turns only to wholly held ones.

    A violation has no gate, one, or one for each turn.
    """
    if violation.rule == "pin":
        return False
    gates: tuple[str | None, ...] = violation.gates or (None,)
    if violation.parts and (held := pins.parts.get(violation.turns[0])):
        return any(held.held[index] and held.gates[index] == gates[0] for index in map(PARTS.index, violation.parts))
    return all(map(pins.holds_wholly, violation.turns, cycle(gates)))
