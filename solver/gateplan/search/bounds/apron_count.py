"""The least apron count, as an integer program.

Gates of a kind can hold any turns of which no more overlap than there are gates, so it needs no single gates.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from gateplan.search.bounds.highs import Answer, Program
from gateplan.search.bounds.rows import Choices, add_gate_rows, add_side_rows, gates_of_kinds
from gateplan.search.instance.side_rows import at_any_moment, load, uses_at
from gateplan.search.kernels.arrays import APRON, Day, Flags, Indices, Ints


class FewestApron:
    def __init__(self, counting_day: Day, should_stop: Callable[[], bool]) -> None:
        self._day, self._should_stop = counting_day, should_stop
        allowed = counting_day.cost < np.inf
        self._kind_of = self._settle_easy_turns(allowed)
        self._kinds, self._turns = np.nonzero(allowed & (self._kind_of == APRON))
        self.choices = len(self._turns)

    def solve(self, seconds: float, most_nodes: int) -> tuple[int, Ints]:
        """A count that no plan gets below, and the gate of each turn in the best plan found.

        With no nodes it rounds the linear relaxation, which is nearly whole. The gates may then clash.
        """
        effort = {"mip_max_nodes": most_nodes} if most_nodes else {"solve_relaxation": True}
        answer = self._program().solve(self._should_stop, seconds, **effort) if self.choices else Answer(None, 0.0)
        kind_of, unsettled = self._kind_of.copy(), int(self._day.priority[self._kind_of == APRON].sum())
        if answer.values is not None:
            chosen = answer.values[: self.choices] > 0.501
            kind_of[self._turns[chosen]] = self._kinds[chosen]
        return unsettled - math.floor(min(-answer.bound, unsettled) + 1e-4), gates_of_kinds(self._day, kind_of)

    def _settle_easy_turns(self, allowed: Flags) -> Ints:
        """A turn goes to a kind at once if it is in no side row there, and there is room for all that could come."""
        day, rows = self._day, self._day.rows
        kind_of = np.where(day.times.pinned, allowed.argmax(axis=0), APRON)

        @cache
        def peaks(profile: int) -> Indices:
            return at_any_moment(day.times.arrival, day.times.departure + day.gaps.least[profile])

        settled = -1
        while settled < (settled := int(np.count_nonzero(kind_of != APRON))):
            for kind in (kind for kind in range(len(day.copies)) if not self._should_stop()):
                turns = np.flatnonzero(allowed[kind] & (kind_of == APRON))
                unhindered = ~rows.amounts[np.unique(uses_at(rows, kind)[:, 2])][:, turns].any(axis=0)
                if unhindered.any():
                    windows = peaks(day.gaps.profile[kind])[turns]
                    crowded_before = np.append(0, np.cumsum(load(windows, 1, windows.max()) > day.copies[kind]))
                    first, end = crowded_before[windows.T]
                    kind_of[turns[unhindered & (first == end)]] = kind
        return kind_of

    def _program(self) -> Program:
        program = Program()
        choices = Choices(self._kinds, self._turns, program.add_variables(-self._day.priority[self._turns]))
        turns, row_of = np.unique(self._turns, return_inverse=True)
        program.add_entries(program.add_rows(len(turns), -np.inf, 1)[row_of], choices.variables)
        add_gate_rows(program, self._day, choices)
        add_side_rows(program, self._day, choices)
        return program
