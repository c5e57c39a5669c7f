"""How a plan uses the facilities of one kind."""

from collections.abc import Iterator
from functools import cached_property

from gateplan.model.result import FacilityMove
from gateplan.scoring.facilities.holding import IN_USE, holds_of
from gateplan.scoring.facilities.kinds import Kind, Visit, by_start, kinds_of
from gateplan.scoring.facilities.ledger import Ledger
from gateplan.scoring.plan import Plan


class Usage:
    def __init__(self, plan: Plan, kind: Kind) -> None:
        self.plan, self.kind = plan, kind
        self.holds = holds_of(plan.request, kind)

    @cached_property
    def visits(self) -> list[Visit]:
        """In order of time: of the turns that need one, hold one, or are given one."""
        plan, kind = self.plan, self.kind
        visits = (
            kind.visit(turn, plan.stays_of(turn, places))
            for turn, places in zip(plan.request.turns, plan.places, strict=True)
            if turn.id in kind.needing or turn.id in self.holds.by_turn or self.given_to(turn.id)
        )
        return sorted(visits, key=by_start)

    def given_to(self, turn: str) -> str | None:
        """A plan that says nothing of this kind for a turn leaves it what it holds."""
        stated, hold = self.plan.facilities.get(turn, {}), self.holds.by_turn.get(turn)
        return stated.get(self.kind.name, hold.facility if hold else None)

    def new_ledger(self) -> Ledger:
        ledger = Ledger(self.kind)
        for visit in self.visits:
            if facility := self.given_to(visit.turn.id):
                ledger.book(visit, facility)
        return ledger

    @cached_property
    def unserved(self) -> list[Visit]:
        return [visit for visit in self.visits if not self.given_to(visit.turn.id)]

    def is_over(self, visit: Visit) -> bool:
        """Nobody can do anything about it any more."""
        now = self.plan.request.now
        return visit.end <= now if now else visit.turn.state == "departed"

    def moves(self) -> Iterator[FacilityMove]:
        """What has happened is no move."""
        for _, _, turn, _ in self.visits:
            before, after = turn.previous_facilities.get(self.kind.name), self.given_to(turn.id)
            is_fact = turn.id in self.holds.by_turn and self.holds.by_turn[turn.id].cause == IN_USE
            if before and before != after and not is_fact:
                yield FacilityMove(turn.id, self.kind.name, before, after)


def usages_of(plan: Plan) -> list[Usage]:
    return [Usage(plan, kind) for kind in kinds_of(plan.request)]
