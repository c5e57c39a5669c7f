"""When, and at which gate, a turn on the apron could come in. Sets of gates are bit masks."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial, reduce
from operator import or_

from gateplan.model.parking import Neighbours
from gateplan.model.request import Gate, Turn
from gateplan.model.sizes import Size
from gateplan.scoring.occupancy import Occupancy
from gateplan.scoring.plan import Plan
from gateplan.scoring.policies import bits, mask_of

LONGEST_WAIT_MINUTES = 30
_MINUTE, _MOMENT = timedelta(minutes=1), timedelta(microseconds=1)
_WAITS = [wait * _MINUTE for wait in range(LONGEST_WAIT_MINUTES + 1)]


class _Taken:
    """The gates that are closed or occupied at each moment, or blocked across a conflict for aircraft of one size."""

    def __init__(self, plan: Plan, size: Size) -> None:
        rules = plan.request.rules
        periods = {gate.id: [(closed.start, closed.end) for closed in gate.closures] for gate in plan.request.gates}
        neighbours, buffer = Neighbours(rules.conflicts), rules.buffer
        for gate_id, sequence in plan.sequences.items():
            blocking: dict[Size | None, list[str]] = {}
            for turn in sequence:
                if turn.size not in blocking:
                    blocked = neighbours.blocked_by(turn, gate_id)
                    blocking[turn.size] = [other for other, from_size in blocked.items() if size >= from_size]
                period = turn.arrival - buffer, turn.departure + buffer
                for other in blocking[turn.size]:
                    periods[other].append(period)
        toggles: dict[datetime, int] = defaultdict(int)
        for bit, of_gate in enumerate(periods.values()):
            free_from = None
            for start, end in sorted(of_gate):
                if end > (start := max(start, free_from or start)):
                    toggles[start] ^= 1 << bit
                    toggles[free_from := end] ^= 1 << bit
        self._moments, self._masks = sorted(toggles), [0]
        for moment in self._moments:
            self._masks.append(self._masks[-1] ^ toggles[moment])

    def at(self, moment: datetime) -> int:
        return self._masks[bisect_right(self._moments, moment)]

    def during(self, start: datetime, end: datetime) -> int:
        return reduce(or_, self._masks[bisect_right(self._moments, start) : bisect_left(self._moments, end) + 1])


class Openings:
    """The occupancy decides. The gates that are taken at each moment only spare it most of the questions."""

    def __init__(self, plan: Plan, occupancy: Occupancy) -> None:
        self._gates, self._occupancy = plan.request.gates, occupancy
        self._has_conflicts, self._taken = bool(plan.request.rules.conflicts), cache(partial(_Taken, plan))

    def free(self, turn: Turn, gates: int) -> Iterator[Gate]:
        """Those that are free without a wait."""
        if gates:
            gates &= ~self._taken((self._has_conflicts and turn.size) or Size.A).during(turn.arrival, turn.departure)
        candidates = map(self._gates.__getitem__, bits(gates))
        return (gate for gate in candidates if not any(self._occupancy.obstacles(turn, gate)))

    def earliest(self, turn: Turn, gates: int) -> Iterator[tuple[int, Gate]]:
        """The gates that are free after the shortest wait, each with that wait in minutes. The whole stay moves."""
        reopening: dict[int, int] = defaultdict(int)
        taken = self._taken((self._has_conflicts and turn.size) or Size.A)
        # A gate that is taken at the latest start, or at the earliest end, stays shut whatever the wait.
        if turn.arrival + _WAITS[-1] < turn.departure:
            gates &= ~(taken.at(turn.arrival + _WAITS[-1]) | taken.at(turn.departure - _MOMENT))
        if not gates:
            return
        length, found = turn.departure - turn.arrival, False
        for wait, shift in enumerate(_WAITS):
            gates |= reopening.get(wait, 0)
            arrival = turn.arrival + shift
            candidates = gates and gates & ~taken.at(arrival)
            candidates = candidates and candidates & ~taken.during(arrival, arrival + length)
            later = replace(turn, arrival=arrival, departure=arrival + length) if candidates else turn
            while candidates:
                barred = 1 << (bit := next(bits(candidates)))
                if obstacle := next(self._occupancy.obstacles(later, self._gates[bit]), None):
                    if obstacle.policy and obstacle.policy.effect == "limit":
                        barred = gates & mask_of(obstacle.policy.gates)
                    gates &= ~barred
                    reopening[max(wait + 1, math.ceil((obstacle.until - turn.arrival) / _MINUTE))] |= barred
                else:
                    found = True
                    yield wait, self._gates[bit]
                candidates &= ~barred
            if found:
                return
