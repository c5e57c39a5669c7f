"""Which gates may take a turn or a part of it at all, and in a planner's words why none may.

Sets of gates are bit masks: there may be thousands of turns to explain.
"""

from collections import defaultdict
from functools import reduce
from operator import or_
from typing import NamedTuple

from gateplan.model.dimensions import excess
from gateplan.model.request import Turn
from gateplan.model.result import Reason
from gateplan.model.sizes import Size
from gateplan.scoring.plan import Plan
from gateplan.scoring.policies import mask_of
from gateplan.scoring.suitability import describe_field, fits, heeds
from gateplan.scoring.wording import listed


class Eligible(NamedTuple):
    gates: int
    refusal: Reason | None = None
    """Why there are none."""
    remark: str = ""
    """A sentence about the policies that bar others."""


class Eligibility:
    def __init__(self, plan: Plan) -> None:
        self._policies, self._gates = plan.policies, plan.request.gates
        self._fitting: dict[object, int] = {}
        self._selected = {policy: mask_of(policy.gates) for policy in plan.policies.all}
        self._asking: dict[str, int] = defaultdict(int)
        self._listing: dict[tuple[str, str | None], int] = defaultdict(int)
        for bit, gate in enumerate(self._gates):
            for key, values in gate.accepts.items():
                self._asking[key] |= 1 << bit
                for value in values:
                    self._listing[key, value] |= 1 << bit

    def of(self, turn: Turn) -> Eligible:
        if not (fitting := self._large_enough(turn)):
            return Eligible(0, Reason("no_gate_large_enough", f"No gate is large enough: {self._too_large(turn)}."))
        refusing = {
            key: fitting & asking & ~self._listing[key, turn.value_of(key)]
            for key, asking in self._asking.items()
            if heeds(turn, key)
        }
        if not (accepting := fitting & ~reduce(or_, refusing.values(), 0)):
            return Eligible(0, Reason("not_accepted", self._refused(turn, fitting, refusing)))
        suitable, names = accepting, []
        for policy in self._policies.selecting(turn, "forbid", "require"):
            if barred := accepting & (self._selected[policy] if policy.effect == "forbid" else ~self._selected[policy]):
                suitable &= ~barred
                names.append(f'"{policy.name}"')
        by_policy = f"the {'policy' if len(names) == 1 else 'policies'} {listed(names)}"
        if not suitable:
            return Eligible(0, Reason("policy", f"Every gate that could take it is barred by {by_policy}."))
        return Eligible(suitable, remark=f" Other gates are barred by {by_policy}." if names else "")

    def _large_enough(self, turn: Turn) -> int:
        if (kind := (turn.size, turn.aircraft, turn.wingspan, turn.length)) not in self._fitting:
            self._fitting[kind] = mask_of(bytes(fits(turn, gate) for gate in self._gates))
        return self._fitting[kind]

    def _too_large(self, turn: Turn) -> str:
        if roomy := [gate for gate in self._gates if gate.spare_steps(turn) >= 0]:
            widest = max(roomy, key=lambda gate: (gate.max_wingspan or float("inf"), gate.max_length or float("inf")))
            return f"even at gate {widest.id}, {excess(turn, widest)}"
        largest = max(gate.size or Size.A for gate in self._gates)
        return f"the aircraft is size {(turn.size or Size.A).name}, the largest gate {largest.name}"

    def _refused(self, turn: Turn, fitting: int, refusing: dict[str, int]) -> str:
        if by_all := [key for key, mask in refusing.items() if mask == fitting]:
            fields = " and ".join(describe_field(turn, key) for key in by_all)
            return f"No gate that is large enough accepts it: {fields}."
        counts = [f"{mask.bit_count()} because {describe_field(turn, key)}" for key, mask in refusing.items() if mask]
        return f"All {fitting.bit_count()} gates that are large enough refuse it: {', '.join(counts)}."
