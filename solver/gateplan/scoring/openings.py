"""When, and at which gate, a turn on the apron could come in. Sets of gates are bit masks."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from gateplan.model.request import Gate, Turn
from gateplan.scoring.occupancy import Occupancy
from gateplan.scoring.plan import Plan
from gateplan.scoring.policies import bits, mask_of

LONGEST_WAIT_MINUTES = 30
_MINUTE, _MOMENT = timedelta(minutes=1), timedelta(microseconds=1)
_WAITS = [wait * _MINUTE for wait in range(LONGEST_WAIT_MINUTES + 1)]


class Openings:
    """The occupancy decides. The gates that are taken at each moment only spare it most of the questions."""

    def __init__(self, plan: Plan, occupancy: Occupancy) -> None:
        self._gates, self._occupancy = plan.request.gates, occupancy
        buffer = plan.request.rules.buffer
        toggles: dict[datetime, int] = defaultdict(int)
        for bit, gate in enumerate(self._gates):
            periods = [(turn.arrival - buffer, turn.departure + buffer) for turn in plan.sequences[gate.id]]
            free_from = None
            for start, end in sorted([*periods, *((closed.start, closed.end) for closed in gate.closures)]):
                if end > (start := max(start, free_from or start)):
                    toggles[start] ^= 1 << bit
                    toggles[free_from := end] ^= 1 << bit
        self._moments, self._taken = sorted(toggles), [0]
        for moment in self._moments:
            self._taken.append(self._taken[-1] ^ toggles[moment])

    def earliest(self, turn: Turn, gates: int) -> Iterator[tuple[int, Gate]]:
        """The gates that are free after the shortest wait, each with that wait in minutes. The whole stay moves."""
        reopening: dict[int, int] = defaultdict(int)
        # A gate that is taken at the latest start, or at the earliest end, stays shut whatever the wait.
        if turn.arrival + _WAITS[-1] < turn.departure:
            gates &= ~(self._taken_at(turn.arrival + _WAITS[-1]) | self._taken_at(turn.departure - _MOMENT))
        if not gates:
            return
        length, found = turn.departure - turn.arrival, False
        offsets = length - _MOMENT, length / 2
        for wait, shift in enumerate(_WAITS):
            gates |= reopening.get(wait, 0)
            arrival = turn.arrival + shift
            candidates = gates and gates & ~self._taken_at(arrival)
            for offset in offsets if candidates else ():
                candidates &= ~self._taken_at(arrival + offset)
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

    def _taken_at(self, moment: datetime) -> int:
        return self._taken[bisect_right(self._moments, moment)]
