"""The figures that depend on which stay follows which at a gate. Only a gate whose stays change is measured again."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import chain

from gateplan.live.documents import Document
from gateplan.live.windows.calendar import Period
from gateplan.model.delays import DelayCurve
from gateplan.model.documents import plain
from gateplan.model.parking import in_order
from gateplan.model.request import Turn
from gateplan.model.result import GateUse, RiskyGap, TightGap
from gateplan.scoring.metrics import GAPS_LISTED, riskiest_gaps, risky_gaps, tightest_gaps
from gateplan.scoring.objective.terms import idle_squares


@dataclass(frozen=True)
class _Sequence:
    gate: str
    stays: list[Turn]
    curve: DelayCurve | None

    @cached_property
    def period(self) -> Period:
        return Period(self.stays[0].arrival, max(stay.departure for stay in self.stays))

    @cached_property
    def seconds(self) -> float:
        return sum(stay.seconds for stay in self.stays)

    @cached_property
    def tightest(self) -> tuple[TightGap, ...]:
        return tightest_gaps({self.gate: self.stays})

    @cached_property
    def risk(self) -> tuple[float, tuple[RiskyGap, ...]]:
        gaps = risky_gaps({self.gate: self.stays}, self.curve)
        return math.fsum(gap[0] for gap in gaps), riskiest_gaps(gaps)

    def idle(self, horizon: Period) -> float:
        before, after = self.period.start - horizon.start, horizon.end - self.period.end
        return before.total_seconds() ** 2 + self._idle_between + after.total_seconds() ** 2

    @cached_property
    def _idle_between(self) -> float:
        return idle_squares(self.stays, *self.period)


@dataclass(frozen=True)
class Sequences:
    curve: DelayCurve | None
    by_gate: Mapping[str, _Sequence]
    """The apron has the empty name."""

    def changed(self, old: Iterable[Document], new: Iterable[Document]) -> "Sequences":
        """Without the `old` assignments, and with the `new` ones."""
        leaving, coming = _stays_by_gate(old), _stays_by_gate(new)
        by_gate = dict(self.by_gate)
        for gate in leaving.keys() | coming.keys():
            gone = {stay.id for stay in leaving[gate]}
            staying = [stay for stay in by_gate.pop(gate).stays if stay.id not in gone] if gate in by_gate else []
            if stays := sorted([*staying, *coming[gate]], key=in_order):
                by_gate[gate] = _Sequence(gate, stays, self.curve)
        return Sequences(self.curve, by_gate)

    def figures(self, gates: Sequence[str], *covered: Period) -> tuple[Document, float]:
        """Those of the metrics, and the term `idle`. The horizon takes in `covered`, as it has room for any wait."""
        starts, ends = zip(*(sequence.period for sequence in self.by_gate.values()), *covered, strict=True)
        horizon = Period(min(starts), max(ends))
        seconds = (horizon.end - horizon.start).total_seconds()
        used = [self.by_gate[gate] for gate in gates if gate in self.by_gate]
        use = {one.gate: GateUse(one.gate, len(one.stays), one.seconds / 60, one.seconds / seconds) for one in used}
        tight = chain.from_iterable(one.tightest for one in used)
        risky = chain.from_iterable(one.risk[1] for one in used)
        figures = {
            "gate_use": [use.get(gate) or GateUse(gate, 0, 0.0, 0.0) for gate in gates],
            "tightest_gaps": heapq.nsmallest(GAPS_LISTED, tight, key=lambda gap: gap.minutes),
            "riskiest_gaps": heapq.nsmallest(GAPS_LISTED, risky, key=lambda gap: (-gap.chance, gap.minutes, gap.after)),
            "expected_conflicts": math.fsum(one.risk[0] for one in used),
        }
        idle = sum(one.idle(horizon) for one in used) / seconds**2 + len(gates) - len(used)
        return plain(figures), idle / len(gates)


def _stays_by_gate(assignments: Iterable[Document]) -> dict[str, list[Turn]]:
    found = defaultdict(list)
    for one in assignments:
        for stay in one.get("stays") or [{"gate": one["gate"], "start": one["arrival"], "end": one["departure"]}]:
            start, end = datetime.fromisoformat(stay["start"]), datetime.fromisoformat(stay["end"])
            found[stay["gate"] or ""].append(Turn(one["turn"], start, end))
    return found
