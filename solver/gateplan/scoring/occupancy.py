"""The turns that are parked, and what would be in the way of one more."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from gateplan.model.parking import Neighbours, Parked, in_order
from gateplan.model.request import Gate, Request, Turn
from gateplan.model.result import Violation
from gateplan.model.times import period
from gateplan.scoring.policies import ResolvedPolicy, policies_of
from gateplan.scoring.suitability import GATE_RULES, Violations, stay


class Obstacle(NamedTuple):
    """What keeps a turn from a gate for a time. It reads "the gate is {state} {detail}"."""

    rule: str
    state: str
    detail: str
    until: datetime
    """It is in the way of any later arrival before this, too."""
    others: Sequence[Parked] = ()
    policy: ResolvedPolicy | None = None


class Stays:
    """In order of arrival. They may overlap."""

    def __init__(self, stays: Iterable[Parked] = ()) -> None:
        self._stays = sorted(stays, key=lambda parked: in_order(parked[0]))
        self._arrivals = [turn.arrival for turn, _ in self._stays]
        self._longest = max((turn.departure - turn.arrival for turn, _ in self._stays), default=timedelta())

    def add(self, turn: Turn, gate: str) -> None:
        insort(self._stays, (turn, gate), key=lambda parked: in_order(parked[0]))
        insort(self._arrivals, turn.arrival)
        self._longest = max(self._longest, turn.departure - turn.arrival)

    def during(self, start: datetime, end: datetime) -> list[Parked]:
        first = bisect_left(self._arrivals, start - self._longest)
        last = bisect_left(self._arrivals, end, first)
        return [parked for parked in self._stays[first:last] if parked[0].departure > start]


def crowded_periods(turns: Sequence[Turn], most: int) -> list[tuple[datetime, datetime]]:
    """When more than `most` of the turns are there: from the arrival that is `most` ahead of a departure, up to it."""
    arrivals, departures = sorted(turn.arrival for turn in turns), sorted(turn.departure for turn in turns)
    periods: list[tuple[datetime, datetime]] = []
    for start, end in zip(arrivals[most:], departures, strict=False):
        if start < end:
            periods.append((periods.pop()[0] if periods and start < periods[-1][1] else start, end))
    return periods


class Occupancy:
    """The turn that is asked about must not itself be parked."""

    def __init__(self, request: Request, parked: Iterable[tuple[Turn, Gate]] = ()) -> None:
        self._policies, self._buffer = policies_of(request), request.rules.buffer
        self._neighbours = Neighbours(request.rules.conflicts)
        self._reach = timedelta(minutes=max((p.amount for p in self._policies.with_effect("buffer")), default=0))
        self._parked = list(parked)
        by_gate = defaultdict(list)
        for turn, gate in self._parked:
            by_gate[gate.id].append((turn, gate.id))
        self._at_gate = defaultdict(Stays, {gate: Stays(stays) for gate, stays in by_gate.items()})
        self._counted: dict[ResolvedPolicy, Stays] = {}
        self._taking: dict[tuple[str, str], Obstacle] = {}
        """By the turn in the way and the gate that is asked for. Thousands of reasons name the same few."""

    def park(self, turn: Turn, gate: Gate) -> None:
        self._parked.append((turn, gate))
        self._at_gate[gate.id].add(turn, gate.id)
        if self._counted:
            for policy in self._counted.keys() & self._policies.binding(turn, gate, "limit"):
                self._counted[policy].add(turn, gate.id)

    def violations(self, turn: Turn, gate: Gate) -> Violations:
        """Every rule that the turn would break there, other than `pin` and `max_moves`."""
        for rule in GATE_RULES:
            yield from rule(turn, gate, self._policies)
        for obstacle in self.obstacles(turn, gate):
            turns = (turn.id, *(other.id for other, _ in obstacle.others))
            gates = (gate.id, *(its_gate for _, its_gate in obstacle.others))
            message = f"Gate {gate.id} is {obstacle.state} {obstacle.detail}."
            policy = obstacle.policy.name if obstacle.policy else None
            yield Violation(obstacle.rule, turns, gates[:1] if len(set(gates)) == 1 else gates, message, policy)

    def obstacles(self, turn: Turn, gate: Gate) -> Iterator[Obstacle]:
        for closed in gate.closures:
            if closed.overlaps(turn):
                yield Obstacle("closure", "closed", period(closed.start, closed.end), closed.end)
        for other, its_gate in self.within(self._buffer, turn, gate):
            if (key := (other.id, gate.id)) not in self._taking:
                self._taking[key] = self._taken(gate, other, its_gate)
            yield self._taking[key]
        if self._reach:
            yield from self._longer_buffers(turn, gate)
        for policy in self._policies.binding(turn, gate, "limit"):
            yield from self._full(turn, policy)

    def within(self, gap: timedelta, turn: Turn, gate: Gate) -> Iterator[Parked]:
        """Those less than `gap` away from the turn, at the gate or across a conflict."""
        for other_gate, size in self._neighbours.blocked_by(turn, gate.id).items():
            near = self._at_gate[other_gate].during(turn.arrival - gap, turn.departure + gap)
            yield from (parked for parked in near if parked[0].is_at_least(size))

    def _taken(self, gate: Gate, other: Turn, its_gate: str) -> Obstacle:
        until, others = other.departure + self._buffer, [(other, its_gate)]
        if its_gate == gate.id:
            return Obstacle("buffer", "taken by", stay(other), until, others)
        return Obstacle("conflict", "blocked by", f"{stay(other)} at {its_gate}", until, others)

    def _longer_buffers(self, turn: Turn, gate: Gate) -> Iterator[Obstacle]:
        for other, _ in self._at_gate[gate.id].during(turn.arrival - self._reach, turn.departure + self._reach):
            earlier, later = sorted((turn, other), key=in_order)
            for policy in self._policies.binding(earlier, gate, "buffer"):
                if later.arrival - earlier.departure < (gap := timedelta(minutes=policy.amount)):
                    after = stay(other) if earlier is other else f"{turn.id}, before {stay(other)}"
                    detail = f'for {policy.amount:g} minutes after {after}, by the policy "{policy.name}"'
                    until = other.departure + gap if earlier is other else other.departure
                    yield Obstacle("policy", "to stay empty", detail, until, [(other, gate.id)], policy)

    def _full(self, turn: Turn, policy: ResolvedPolicy) -> Iterator[Obstacle]:
        most = int(policy.amount)
        limit = f'the limit of {most} in the policy "{policy.name}"'
        if not most:
            yield Obstacle("policy", "barred by", limit, turn.arrival + timedelta(days=365), (), policy)
            return
        if policy not in self._counted:
            counted = (stay for stay in self._parked if policy in self._policies.binding(*stay, "limit"))
            self._counted[policy] = Stays((other, gate.id) for other, gate in counted)
        present = self._counted[policy].during(turn.arrival, turn.departure)
        # All of them overlap the stay, so any that are there together are there together during it.
        if full := crowded_periods([other for other, _ in present], most - 1):
            start, end = full[-1]
            others = [parked for parked in present if parked[0].arrival < end and start < parked[0].departure]
            detail = f"{limit}, reached by {listed([other.id for other, _ in others])}"
            yield Obstacle("policy", "barred by", detail, end, others, policy)


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
