"""What a plan's facilities violate, and the alerts about them. A turn that has none breaks no rule."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from gateplan.model.alerts import Alert, Severity
from gateplan.model.result import Violation
from gateplan.model.times import period
from gateplan.scoring.facilities.kinds import Visit
from gateplan.scoring.facilities.ledger import booking_of
from gateplan.scoring.facilities.usage import Usage, usages_of
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules.periods import Bookings, crowded_periods
from gateplan.scoring.wording import listed

# A turn without a facility needs somebody's action now if its window begins within this time.
_SOON = timedelta(hours=1)


class Findings(NamedTuple):
    violations: list[Violation]
    alerts: list[Alert]
    unserved: int | None
    """The turns that lack a facility. None if the request has no facilities."""


def check_facilities(plan: Plan) -> Findings:
    violations, alerts, unserved = list(_unknown_kinds(plan)), [], set()
    for usage in usages_of(plan):
        alerts += usage.holds.alerts
        violations += _broken_holds(usage)
        for violation, visits in _faults(usage):
            if not all(_is_held_at(usage, visit.turn.id, violation.facility) for visit in visits):
                violations.append(violation)
            elif not any(map(usage.is_over, visits)):
                message = f"A pin, or a {usage.kind.words} in use, overrides a rule. {violation.message}"
                alerts.append(Alert("rule_overridden", "warning", message, violation.turns, violation.gates))
        alerts += _no_facility_alerts(usage)
        unserved |= {visit.turn.id for visit in usage.unserved}
    return Findings(violations, alerts, len(unserved) if plan.request.facilities else None)


def _unknown_kinds(plan: Plan) -> Iterator[Violation]:
    """A request without facilities does not care what a plan says of them."""
    needs = plan.request.needs
    for turn, stated in plan.facilities.items() if needs else ():
        for kind, name in stated.items():
            if name and kind not in needs:
                message = f"{turn} has the {kind} {name}, but no facility is of that kind."
                yield Violation("unknown_facility", (turn,), (), message, kind=kind, facility=name)


def _is_held_at(usage: Usage, turn: str, facility: str | None) -> bool:
    return turn in usage.holds.by_turn and usage.holds.by_turn[turn].facility == facility


def _broken_holds(usage: Usage) -> Iterator[Violation]:
    for turn, hold in usage.holds.by_turn.items():
        if (given := usage.given_to(turn)) != hold.facility:
            held = f"{turn} {hold.cause} {usage.kind.words} {hold.facility}"
            message = f"{held}, but the plan gives it {given or 'none'}."
            yield Violation("pin", (turn,), (), message, kind=usage.kind.name, facility=hold.facility)


def _faults(usage: Usage) -> Iterator[tuple[Violation, list[Visit]]]:
    """Each with the visits that it is about."""
    kind, by_facility = usage.kind, defaultdict(list)
    for visit in usage.visits:
        if name := usage.given_to(visit.turn.id):
            by_facility[name].append(visit)

    def fault(rule: str, name: str, visits: list[Visit], message: str) -> tuple[Violation, list[Visit]]:
        turns = tuple(visit.turn.id for visit in visits)
        stands = tuple(dict.fromkeys(visit.stand.id for visit in visits if visit.stand))
        return Violation(rule, turns, stands, message, kind=kind.name, facility=name), visits

    for name, visits in by_facility.items():
        for visit in visits:
            for rule, cause in _objections(usage, visit, name):
                yield fault(rule, name, [visit], f"{visit.turn.id} has {kind.words} {name}, which {cause}.")
        if name not in kind.by_id:
            continue
        bookings, most = list(map(booking_of, visits)), kind.by_id[name].capacity
        if periods := crowded_periods(bookings, most):
            booked, visit_of = Bookings(bookings), {visit.turn.id: visit for visit in visits}
            for start, end in periods:
                crowd = [booking.stay.id for booking in booked.during(start, end)]
                message = f"The {kind.words} {name} takes {most} at once, but has more {period(start, end)}"
                yield fault("facility", name, [visit_of[turn] for turn in crowd], f"{message}: {listed(crowd)}.")


def _objections(usage: Usage, visit: Visit, name: str) -> Iterator[tuple[str, str]]:
    """The rule and the cause of each."""
    kind = usage.kind
    if name not in kind.by_id:
        yield "unknown_facility", "is not listed"
        return
    if not kind.bit[name] & kind.serving(visit.stand):
        yield "facility", f"does not serve {f'stand {visit.stand.id}' if visit.stand else 'a turn without a stand'}"
    if not kind.bit[name] & kind.taking[visit.turn.id]:
        yield "facility", "does not take it"
    for closure in kind.by_id[name].closures_during(visit.start, visit.end)[:1]:
        yield "facility", f"is closed {period(closure.start, closure.end)}"


def _no_facility_alerts(usage: Usage) -> Iterator[Alert]:
    now, words = usage.plan.request.now, usage.kind.words
    waiting = [visit for visit in usage.unserved if not usage.is_over(visit)]
    if not waiting:
        return
    ledger, later = usage.new_ledger(), []
    for visit in waiting:
        is_soon = now is not None and visit.start <= now + _SOON and visit.stand is not None
        if is_soon or len(waiting) == 1:
            message = f"{visit.turn.id} has no {words}. {ledger.why_none(visit).message}"
            severity: Severity = "critical" if is_soon else "warning"
            yield Alert("no_facility", severity, message, (visit.turn.id,), (visit.stand.id,) if visit.stand else ())
        else:
            later.append(visit.turn.id)
    if later:
        yield Alert("no_facility", "warning", f"These turns have no {words}: {listed(later)}.", tuple(later))
