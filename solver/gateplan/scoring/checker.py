"""Scores any plan and names what it violates."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gateplan.model.alerts import Alert, Severity, input_alerts
from gateplan.model.request import Request
from gateplan.model.result import Report, Violation
from gateplan.scoring.alerts import ground_alerts
from gateplan.scoring.facilities.checks import check_facilities
from gateplan.scoring.hard_rules import is_overridden, violations_in
from gateplan.scoring.metrics import measure
from gateplan.scoring.pins.holding import Pins, find_pins
from gateplan.scoring.placements import read_plan
from gateplan.scoring.plan import Plan
from gateplan.scoring.warnings import facility_alerts, request_alerts

# A plan with every turn at one gate has as many violations as pairs of turns.
MOST_FINDINGS = 50_000


def check(request: Request, assignments: object) -> Report:
    """Check a list of {"turn", "gate"}, with "stays" for a towed turn.

    A turn that is missing, or at an unknown gate, is scored as on the apron.
    """
    plan, misnamed = read_plan(request, assignments)
    return check_plan(plan, find_pins(plan.request), misnamed)


def check_plan(plan: Plan, pins: Pins, found: Iterable[Violation] = ()) -> Report:
    violations = list(found)
    request = plan.request
    alerts = [*input_alerts(request.warnings), *request.alerts, *pins.alerts, *request_alerts(request)]
    states = {turn.id: turn.state for turn in request.turns if turn.has_arrived}
    out_of_use = {gate.id for gate in request.gates if gate.out_of_use}
    for violation in violations_in(plan, pins):
        if violations and len(violations) + len(alerts) >= MOST_FINDINGS:
            alerts.append(Alert("too_many", "warning", f"The check stopped after {MOST_FINDINGS:,} findings."))
            break
        if not is_overridden(violation, pins):
            violations.append(violation)
        elif violation.rule == "closure" and out_of_use.issuperset(violation.gates):
            continue  # Nobody closed it, and the alert unknown_stand says what is wrong.
        elif len(alerts) < MOST_FINDINGS:
            alerts.append(_overridden(violation, states))
    facilities = check_facilities(plan)
    alerts += [*ground_alerts(request), *facility_alerts(request), *facilities.alerts]
    metrics = replace(measure(plan), without_facility=facilities.unserved)
    return Report((*violations, *facilities.violations), metrics, tuple(alerts))


def _overridden(violation: Violation, states: Mapping[str, str | None]) -> Alert:
    """`states` are those of the turns that have come. Once one of them has left, nothing is left to be done."""
    its_states = {states.get(turn) for turn in violation.turns} - {None}
    holder = "An aircraft on block" if its_states else "A pin"
    message = f"{holder} overrides the {violation.rule} rule. {violation.message}"
    severity: Severity = "note" if "departed" in its_states else "warning"
    return Alert("rule_overridden", severity, message, violation.turns, violation.gates)
