"""Scores any plan and names what it violates."""

from collections.abc import Iterable
from itertools import chain

from gateplan.model.changes import load_assignments
from gateplan.model.request import Gate, Request
from gateplan.model.result import Report, Violation
from gateplan.scoring.doubts import doubts
from gateplan.scoring.figures import measure
from gateplan.scoring.pins import Pins, find_pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules import RULES, is_overridden

# A plan with every turn at one gate has as many violations as pairs of turns.
MOST_FINDINGS = 50_000


def check(request: Request, assignments: object) -> Report:
    """Check a list of {"turn", "gate"}. A turn that is missing, or at an unknown gate, is scored as on the apron."""
    plan, misnamed = read_plan(request, load_assignments(assignments))
    return check_plan(plan, find_pins(plan.request), misnamed)


def check_plan(plan: Plan, pins: Pins, found: Iterable[Violation] = ()) -> Report:
    violations = list(found)
    warnings = [*plan.request.warnings, *pins.warnings, *doubts(plan.request)]
    arrived = {turn.id for turn in plan.request.turns if turn.has_arrived}
    for violation in chain.from_iterable(rule(plan, pins) for rule in RULES):
        if violations and len(violations) + len(warnings) >= MOST_FINDINGS:
            warnings.append(f"The check stopped after {MOST_FINDINGS:,} findings.")
            break
        if not is_overridden(violation, pins):
            violations.append(violation)
        elif len(warnings) < MOST_FINDINGS:
            holder = "A pin" if arrived.isdisjoint(violation.turns) else "An aircraft on block"
            warnings.append(f"{holder} overrides the {violation.rule} rule. {violation.message}")
    return Report(tuple(violations), measure(plan), tuple(warnings))


def read_plan(request: Request, pairs: list[tuple[str, str | None]]) -> tuple[Plan, list[Violation]]:
    gates = {gate.id: gate for gate in request.gates}
    turn_ids = {turn.id for turn in request.turns}
    placed: dict[str, Gate | None] = {}
    faults = []
    for turn, gate in pairs:
        named = () if gate is None else (gate,)
        if turn not in turn_ids:
            faults.append(Violation("unknown_turn", (turn,), named, f"The request has no turn {turn}."))
        elif turn in placed:
            faults.append(Violation("duplicate_turn", (turn,), named, f"{turn} stands in the plan more than once."))
        else:
            placed[turn] = None if gate is None else gates.get(gate)
            if gate is not None and gate not in gates:
                faults.append(Violation("unknown_gate", (turn,), named, f"{turn} is at an unknown gate, {gate}."))
    faults += [
        Violation("missing_turn", (turn.id,), (), f"The plan leaves out {turn.id}. For the apron, give it no gate.")
        for turn in request.turns
        if turn.id not in placed
    ]
    return Plan(request, [placed.get(turn.id) for turn in request.turns]), faults
