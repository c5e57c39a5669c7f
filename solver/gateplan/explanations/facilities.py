"""Why a turn has the facilities that it has, and at which stands it would lack one."""

from collections.abc import Iterator

from gateplan.model.request import Turn
from gateplan.model.result import FacilityChoice, Reason, Violation
from gateplan.scoring.facilities.kinds import Visit
from gateplan.scoring.facilities.ledger import Ledger
from gateplan.scoring.facilities.usage import Usage, usages_of
from gateplan.scoring.parts import Places
from gateplan.scoring.plan import Plan


class FacilitiesOfTurn:
    """With all other turns at their facilities."""

    def __init__(self, plan: Plan, turn: Turn) -> None:
        self._plan, self._turn = plan, turn
        self._kinds: list[tuple[Usage, Ledger, Visit]] = []
        for usage in usages_of(plan):
            if visit := next((visit for visit in usage.visits if visit.turn.id == turn.id), None):
                ledger = usage.new_ledger()
                ledger.cancel(visit)
                self._kinds.append((usage, ledger, visit))

    def choices(self) -> tuple[FacilityChoice, ...]:
        return tuple(self._choice(*kind) for kind in self._kinds)

    def _choice(self, usage: Usage, ledger: Ledger, visit: Visit) -> FacilityChoice:
        kind, turn = usage.kind, self._turn
        given, hold = usage.given_to(turn.id), usage.holds.by_turn.get(turn.id)
        free = [facility.id for facility in ledger.free(visit)]
        others = tuple(name for name in free if name != given)
        if given is None:
            reason = ledger.why_none(visit)
        elif hold and hold.facility == given:
            reason = Reason("held", f"It {hold.cause} {kind.words} {given}.")
        elif hold or given not in free:
            reason = Reason("violation", f"It may not have {kind.words} {given}.")
        elif not others:
            reason = Reason("only_facility", f"{given} is the only {kind.words} that is open to it.")
        elif given == turn.previous_facilities.get(kind.name):
            reason = Reason("kept", f"It had {kind.words} {given} in the previous plan.")
        else:
            reason = Reason("free", f"{given} is one of {len(free)} that are open to it.")
        return FacilityChoice(kind.name, given, reason, others)

    def obstacles(self, places: Places) -> Iterator[Violation]:
        """One for each facility that it has now, and would lack at these stands."""
        for usage, ledger, own in self._kinds:
            kind, turn = usage.kind, self._turn
            visit = kind.visit(turn, self._plan.stays_of(turn, places))
            if not usage.given_to(turn.id) or visit.stand is None or visit.stand is own.stand:
                continue
            stands = (visit.stand.id,)
            if hold := usage.holds.by_turn.get(turn.id):
                if hold.facility in kind.bit and not kind.bit[hold.facility] & kind.serving(visit.stand):
                    held = f"{turn.id} {hold.cause} {kind.words} {hold.facility}"
                    message = f"{held}, which does not serve stand {stands[0]}."
                    yield Violation("facility", (turn.id,), stands, message, kind=kind.name, facility=hold.facility)
            elif not any(ledger.free(visit)):
                crowds = (ledger.crowd(visit, facility) for facility in kind.members(kind.suitable(visit)))
                others = dict.fromkeys(booking.stay.id for crowd in crowds for booking in crowd)
                yield Violation("facility", (turn.id, *others), stands, ledger.why_none(visit).message, kind=kind.name)
