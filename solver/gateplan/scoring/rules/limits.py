"""The rules that count: `limit` policies, tugs and `max_moves`."""

from collections.abc import Hashable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import cast

from gateplan.model.request import Gate, Towing, Turn
from gateplan.model.result import Violation
from gateplan.model.times import period
from gateplan.scoring.parts import ends_in_tow, id_of, is_move, names_in
from gateplan.scoring.policies import ResolvedPolicy
from gateplan.scoring.rules.periods import Booking
from gateplan.scoring.rules.resources import Capacity, Resources
from gateplan.scoring.rules.rule import Claim, Obstacle, Rule, Violations
from gateplan.scoring.wording import listed


class PolicyLimits(Capacity):
    """At most so many of a policy's turns are at its gates at once. The policy is both the kind and the resource."""

    name = "policy"

    def applies(self) -> bool:
        return any(self.policies.with_effect("limit"))

    def claims(self, stay: Turn) -> Sequence[Claim]:
        return _limit_claims(stay, self.policies.selecting(stay, "limit"))

    def claims_at(self, stay: Turn, gate: Gate | None) -> Sequence[Claim]:
        return _limit_claims(stay, self.policies.binding(stay, gate, "limit")) if gate else ()

    def holds(self, kind: Hashable, gate: Gate) -> Resources:
        return (kind,)

    def most(self, resource: Hashable) -> int:
        return int(cast(ResolvedPolicy, resource).amount)

    def obstacle(self, own: Claim, crowd: list[Booking], resource: Hashable) -> Obstacle:
        policy = cast(ResolvedPolicy, resource)
        detail = f'the limit of {self.most(policy)} in the policy "{policy.name}"'
        if crowd:
            detail += f", reached by {listed([other.stay.id for other in crowd])}"
        return Obstacle("barred by", detail, [(other.stay, other.gate) for other in crowd], policy)

    def excess(self, crowd: list[Booking], resource: Hashable, start: datetime, end: datetime) -> Violation:
        policy = cast(ResolvedPolicy, resource)
        turns, gates = tuple(one.stay.id for one in crowd), tuple(one.gate for one in crowd)
        message = (
            f'The policy "{policy.name}" allows {policy.amount:g} at once, but there are more '
            f"{period(start, end)}: {listed(turns)}."
        )
        return Violation(self.name, turns, gates, message, policy.name)


def _limit_claims(stay: Turn, policies: Iterator[ResolvedPolicy]) -> list[Claim]:
    return [Claim(start, end, policy, policy) for policy in policies for start, end in _counted(stay, policy)]


def _counted(stay: Turn, policy: ResolvedPolicy) -> list[tuple[datetime, datetime]]:
    """A window belongs to the stay that has its event. Where two of them overlap, the turn counts once."""
    if not policy.during:
        return [(stay.arrival, stay.departure)]
    periods: list[tuple[datetime, datetime]] = []
    for start, end in sorted(window.of(stay) for window in policy.during if window.event in names_in(stay)):
        if periods and start <= periods[-1][1]:
            periods[-1] = periods[-1][0], max(end, periods[-1][1])
        else:
            periods.append((start, end))
    return periods


class Tugs(Capacity):
    """Each tow takes one of the tugs for `tow_minutes`, wherever it starts."""

    name = "tugs"
    held_on_apron = ("tugs",)

    def applies(self) -> bool:
        return self._towing.tugs is not None and bool(self._towing.tow_minutes)

    def claims(self, stay: Turn) -> Sequence[Claim]:
        if not ends_in_tow(stay):
            return ()
        return (Claim(stay.departure, stay.departure + timedelta(minutes=self._towing.tow_minutes)),)

    def holds(self, kind: Hashable, gate: Gate) -> Resources:
        return ("tugs",)

    def most(self, resource: Hashable) -> int:
        return self._towing.tugs or 0

    def obstacle(self, own: Claim, crowd: list[Booking], resource: Hashable) -> Obstacle:
        at_work = self.bookings_on(resource).during(own.start, own.end) if crowd else []
        cause = f"all are at work for {listed([tow.stay.id for tow in at_work])}" if crowd else "there are none"
        detail = f"for the tow {period(own.start, own.end)}: {cause}"
        return Obstacle("without a tug", detail, [(tow.stay, tow.gate) for tow in at_work])

    def objection(self, stay: Turn, gate: Gate | None, obstacle: Obstacle) -> Violation:
        """It is the turn that lacks a tug, and not the gate."""
        return super().objection(stay, None, obstacle)

    def excess(self, crowd: list[Booking], resource: Hashable, start: datetime, end: datetime) -> Violation:
        turns = tuple(dict.fromkeys(tow.stay.id for tow in crowd))
        message = f"tugs is {self._towing.tugs}, but there are more tows at once {period(start, end)}: {listed(turns)}."
        return Violation(self.name, turns, (), message)

    @cached_property
    def _towing(self) -> Towing:
        return self.request.rules.towing or Towing()


class MaxMoves(Rule):
    """At most so many stays are at another gate than in the previous plan."""

    name = "max_moves"
    is_between_stays = True

    def applies(self) -> bool:
        return self.request.rules.max_moves is not None

    def obstacles(self, stay: Turn, gate: Gate) -> Iterator[Obstacle]:
        if self.moves_left <= 0 and is_move(stay, gate):
            yield Obstacle("barred by", f"max_moves, {self._most}")

    def enter(self, stay: Turn, gate: Gate | None) -> None:
        self.moves_left -= bool(gate and is_move(stay, gate))

    def leave(self, stay: Turn, gate: Gate | None) -> None:
        self.moves_left += bool(gate and is_move(stay, gate))

    def objection(self, stay: Turn, gate: Gate | None, obstacle: Obstacle) -> Violation:
        return self.violation(stay, id_of(gate), obstacle, f"max_moves, {self._most}, allows no more moves.")

    def violations(self) -> Violations:
        if len(self._moved) > self._most:
            turns, gates = zip(*sorted(self._moved), strict=True)
            message = f"max_moves is {self._most}, but the plan moves {len(turns)} to another gate: {listed(turns)}."
            yield Violation(self.name, turns, gates, message)

    @cached_property
    def moves_left(self) -> int:
        return self._most - len(self._moved)

    @cached_property
    def _moved(self) -> list[tuple[str, str]]:
        return [(stay.id, gate.id) for stay, gate in self.stays if gate and is_move(stay, gate)]

    @property
    def _most(self) -> int:
        return self.request.rules.max_moves or 0
