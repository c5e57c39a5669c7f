"""Why a turn is on the apron, in a planner's words."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import groupby, islice
from operator import itemgetter, or_

from gateplan.model.parking import Neighbours
from gateplan.model.request import Gate, Turn
from gateplan.model.result import Reason
from gateplan.model.sizes import Size
from gateplan.model.times import period
from gateplan.scoring.pins import Pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules import describe_field, stay

_GATES_NAMED = 5
_CAUSES_NAMED = 3


class Reasons:
    """Explains the apron turns of a valid plan. Sets of gates are bit masks: there may be thousands to explain."""

    def __init__(self, plan: Plan, pins: Pins) -> None:
        self._plan, self._pins = plan, pins
        self._gates = gates = plan.request.gates
        self._neighbours = Neighbours(plan.request.rules.conflicts)
        self._buffer = plan.request.rules.buffer
        self._stays = {turn.id: stay(turn) for turn, _ in plan.parked}
        self._fitting = {
            size: sum(1 << bit for bit, gate in enumerate(gates) if gate.size is None or gate.size >= size)
            for size in Size
        }
        self._asking: dict[str, int] = defaultdict(int)
        self._listing: dict[tuple[str, str | None], int] = defaultdict(int)
        for bit, gate in enumerate(gates):
            for key, values in gate.accepts.items():
                self._asking[key] |= 1 << bit
                for value in values:
                    self._listing[key, value] |= 1 << bit

    def explain(self, turn: Turn) -> Reason:
        size = turn.size or Size.A
        if not (fitting := self._fitting[size]):
            largest = max(gate.size or Size.A for gate in self._gates)
            message = f"No gate is large enough: the aircraft is size {size.name}, the largest gate {largest.name}."
            return Reason("no_gate_large_enough", message)
        refusing = {
            key: fitting & asking & ~self._listing[key, turn.value_of(key)] for key, asking in self._asking.items()
        }
        if not (suitable := fitting & ~reduce(or_, refusing.values(), 0)):
            return Reason("not_accepted", self._refused(turn, fitting, refusing))
        if turn.id in self._pins.gates:
            return Reason("already_on_apron", "It was on the apron in the previous plan, and is already on block.")
        return Reason("gates_occupied", self._occupied(turn, suitable))

    def _refused(self, turn: Turn, fitting: int, refusing: dict[str, int]) -> str:
        if by_all := [key for key, mask in refusing.items() if mask == fitting]:
            fields = " and ".join(describe_field(turn, key) for key in by_all)
            return f"No gate that is large enough accepts it: {fields}."
        counts = [f"{mask.bit_count()} because {describe_field(turn, key)}" for key, mask in refusing.items() if mask]
        return f"All {fitting.bit_count()} gates that are large enough refuse it: {', '.join(counts)}."

    def _occupied(self, turn: Turn, suitable: int) -> str:
        count = suitable.bit_count()
        states = [f"{gate.id} is {self._state(turn, gate)}" for gate in islice(self._members(suitable), _GATES_NAMED)]
        if count > _GATES_NAMED:
            states.append(f"and {count - _GATES_NAMED} more")
        subject = "Its only gate is" if count == 1 else f"Its {count} gates are"
        return f"{subject} taken or closed: {'; '.join(states)}."

    def _members(self, mask: int) -> Iterator[Gate]:
        while mask:
            yield self._gates[(mask & -mask).bit_length() - 1]
            mask &= mask - 1

    def _state(self, turn: Turn, gate: Gate) -> str:
        kinds = groupby(islice(self._obstacles(turn, gate), _CAUSES_NAMED), key=itemgetter(0))
        return ", and ".join(f"{kind} {' and '.join(what for _, what in causes)}" for kind, causes in kinds)

    def _obstacles(self, turn: Turn, gate: Gate) -> Iterator[tuple[str, str]]:
        yield from (("closed", period(closed.start, closed.end)) for closed in gate.closures if closed.overlaps(turn))
        for other_gate, size in self._neighbours.blocked_by(turn, gate.id).items():
            sequence = self._plan.sequences[other_gate]
            for index in range(
                bisect_right(sequence, turn.arrival - self._buffer, key=lambda t: t.departure), len(sequence)
            ):
                other = sequence[index]
                if other.arrival >= turn.departure + self._buffer:
                    break
                if other.is_at_least(size):
                    who = self._stays[other.id]
                    yield ("taken by", who) if other_gate == gate.id else ("blocked by", f"{who} at {other_gate}")
