"""Why a turn is on the apron, in a planner's words."""

from collections import defaultdict
from functools import cached_property, reduce
from itertools import groupby, islice
from operator import attrgetter, or_

from gateplan.model.dimensions import excess
from gateplan.model.request import Gate, Turn
from gateplan.model.result import Reason
from gateplan.model.sizes import Size
from gateplan.scoring.occupancy import Occupancy, listed
from gateplan.scoring.openings import Openings
from gateplan.scoring.pins import Pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.policies import bits, mask_of
from gateplan.scoring.rules import is_move
from gateplan.scoring.suitability import describe_field, fits
from gateplan.scoring.terms import MoveCosts

_GATES_NAMED = 5
_CAUSES_NAMED = 3


class Reasons:
    """Explains the apron turns of a plan. Sets of gates are bit masks: there may be thousands to explain."""

    def __init__(self, plan: Plan, pins: Pins) -> None:
        self._plan, self._pins = plan, pins
        self._gates = gates = plan.request.gates
        self._bit: dict[str | None, int] = {gate.id: 1 << bit for bit, gate in enumerate(gates)}
        self._fitting: dict[object, int] = {}
        self._selected = {policy: mask_of(policy.gates) for policy in plan.policies.all}
        self._asking: dict[str, int] = defaultdict(int)
        self._listing: dict[tuple[str, str | None], int] = defaultdict(int)
        for bit, gate in enumerate(gates):
            for key, values in gate.accepts.items():
                self._asking[key] |= 1 << bit
                for value in values:
                    self._listing[key, value] |= 1 << bit
        most = plan.request.rules.max_moves
        self._out_of_moves = most is not None and sum(is_move(*parked) for parked in plan.parked) >= most

    def explain(self, turn: Turn) -> Reason:
        if not (fitting := self._large_enough(turn)):
            return Reason("no_gate_large_enough", f"No gate is large enough: {self._too_large(turn)}.")
        refusing = {
            key: fitting & asking & ~self._listing[key, turn.value_of(key)] for key, asking in self._asking.items()
        }
        if not (accepting := fitting & ~reduce(or_, refusing.values(), 0)):
            return Reason("not_accepted", self._refused(turn, fitting, refusing))
        suitable, names = accepting, []
        for policy in self._plan.policies.selecting(turn, "forbid", "require"):
            if barred := accepting & (self._selected[policy] if policy.effect == "forbid" else ~self._selected[policy]):
                suitable &= ~barred
                names.append(f'"{policy.name}"')
        by_policy = f"the {'policy' if len(names) == 1 else 'policies'} {listed(names)}"
        if not suitable:
            return Reason("policy", f"Every gate that could take it is barred by {by_policy}.")
        if self._pins.gates.get(turn.id, "") is None:
            return Reason("already_on_apron", "It was on the apron in the previous plan, and is already on block.")
        reason = self._despite_suitable_gates(turn, suitable)
        return Reason(reason.code, f"{reason.message} Other gates are barred by {by_policy}.") if names else reason

    def _despite_suitable_gates(self, turn: Turn, suitable: int) -> Reason:
        stays_put = self._out_of_moves and turn.previous_gate and turn.id not in self._pins.gates
        allowed = suitable & self._bit.get(turn.previous_gate, 0) if stays_put else suitable
        openings = list(islice(self._openings.earliest(turn, allowed), _GATES_NAMED))
        if openings and not openings[0][0]:
            return self._passed_over(turn, [gate for _, gate in openings])
        hint = ""
        for wait, gate in openings[:1]:
            hint = f" Gate {gate.id} would be free after a wait of {wait} {'minute' if wait == 1 else 'minutes'}."
        for wait, gate in islice(self._openings.earliest(turn, suitable), 1 if stays_put else 0):
            if not wait:
                most = self._plan.request.rules.max_moves
                return Reason(
                    "max_moves", f"Gate {gate.id} is free, but max_moves, {most}, allows no more moves.{hint}"
                )
        return Reason("gates_occupied", self._occupied(turn, suitable) + hint)

    def _passed_over(self, turn: Turn, free: list[Gate]) -> Reason:
        costs = {gate.id: sum(self._costs.by_term(turn, (None,) * 3, (gate,) * 3).values()) for gate in free}
        best = min(costs, key=costs.__getitem__)
        if self._plan.request.weights.apron is None or costs[best] < 0:
            return Reason("gate_free", f"Gate {best} is free for it, and would make a better plan.")
        return Reason(
            "apron_cheaper",
            f"Gate {best} is free, but with weights.apron it would add {costs[best]:.3g} to the objective.",
        )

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

    def _occupied(self, turn: Turn, suitable: int) -> str:
        count = suitable.bit_count()
        named = [self._gates[bit] for bit in islice(bits(suitable), _GATES_NAMED)]
        states = [f"{gate.id} is {self._state(turn, gate)}" for gate in named]
        if count > _GATES_NAMED:
            states.append(f"and {count - _GATES_NAMED} more")
        subject = "Its only gate is" if count == 1 else f"Its {count} gates are"
        return f"{subject} taken or closed: {'; '.join(states)}."

    def _state(self, turn: Turn, gate: Gate) -> str:
        named = list(islice(self._occupancy.obstacles(turn, gate), _CAUSES_NAMED))
        if named and named[0].state == "taken by":  # A longer buffer adds nothing to that.
            named = [obstacle for obstacle in named if obstacle.state != "to stay empty"]
        kinds = groupby(named, key=attrgetter("state"))
        return ", and ".join(f"{state} {' and '.join(cause.detail for cause in causes)}" for state, causes in kinds)

    @cached_property
    def _occupancy(self) -> Occupancy:
        return Occupancy(self._plan.request, self._plan.stays)

    @cached_property
    def _openings(self) -> Openings:
        return Openings(self._plan, self._occupancy)

    @cached_property
    def _costs(self) -> MoveCosts:
        return MoveCosts(self._plan)
