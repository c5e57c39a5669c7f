"""Why one turn is where a plan has it, and what speaks against every other place."""

from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.fields import shown, suggestion
from gateplan.model.request import Gate, Request, Turn
from gateplan.model.result import Alternative, Explanation, Reason, Violation
from gateplan.scoring.occupancy import Occupancy
from gateplan.scoring.pins import find_pins, place
from gateplan.scoring.placements import read_plan
from gateplan.scoring.plan import Plan
from gateplan.scoring.reasons import Reasons
from gateplan.scoring.rules import is_move, is_overridden
from gateplan.scoring.terms import MoveCosts


def explain(request: Request, assignments: object, turn: str) -> Explanation:
    """For the turn of this id, in a list of {"turn", "gate"} that is read as `check` reads it.

    The alternatives are the other gates in the request's order, and then the apron.
    """
    plan, _ = read_plan(request, assignments)
    for candidate, gate in plan.placements:
        if candidate.id == turn:
            return _Explainer(plan, candidate, gate).explanation()
    hint = suggestion(str(turn), [candidate.id for candidate in request.turns[:1000]])
    raise InvalidInput([Problem(("turn",), f"The request has no turn {shown(turn)}.{hint}")])


class _Explainer:
    def __init__(self, plan: Plan, turn: Turn, gate: Gate | None) -> None:
        self._plan, self._turn, self._gate = plan, turn, gate
        self._pins, self._costs = find_pins(plan.request), MoveCosts(plan)
        others = [parked for parked in plan.parked if parked[0].id != turn.id]
        self._occupancy = Occupancy(plan.request, others)
        self._moves = sum(is_move(*parked) for parked in others)

    def explanation(self) -> Explanation:
        places = (*self._plan.request.gates, None)
        alternatives = tuple(self._alternative(gate) for gate in places if gate is not self._gate)
        return Explanation(self._turn.id, _id(self._gate), self._reason(alternatives), alternatives)

    def _alternative(self, gate: Gate | None) -> Alternative:
        priority = self._plan.policies.priority[self._turn.id] * ((gate is None) - (self._gate is None))
        if obstacles := self._obstacles(gate):
            return Alternative(_id(gate), obstacles, None, {}, priority)
        terms = self._costs.by_term(self._turn, (self._gate,) * 3, (gate,) * 3)
        return Alternative(_id(gate), (), float(sum(terms.values())), terms, priority)

    def _obstacles(self, gate: Gate | None) -> tuple[Violation, ...]:
        turn, pins, most = self._turn, self._pins, self._plan.request.rules.max_moves
        found = []
        if (due := pins.gates.get(turn.id, _id(gate))) != _id(gate):
            found.append(Violation("pin", (turn.id,), tuple(filter(None, (due, _id(gate)))), self._held()))
        if gate:
            found += (fault for fault in self._occupancy.violations(turn, gate) if not is_overridden(fault, pins))
            if most is not None and self._moves >= most and is_move(turn, gate) and turn.id not in pins.gates:
                message = f"max_moves, {most}, allows no more moves."
                found.append(Violation("max_moves", (turn.id,), (gate.id,), message))
        return tuple(found)

    def _held(self) -> str:
        turn = self._turn.id
        return f"{turn} {self._pins.causes[turn]} {place(self._pins.gates[turn])}."

    def _reason(self, alternatives: tuple[Alternative, ...]) -> Reason:
        if self._gate and self._pins.gates.get(self._turn.id) == self._gate.id:
            return Reason("held", self._held())
        if broken := self._obstacles(self._gate):
            return Reason("violation", f"It may not be {place(_id(self._gate))}. {broken[0].message}")
        if self._gate is None:
            return Reasons(self._plan, self._pins).explain(self._turn)
        apron_counts = self._plan.request.weights.apron is not None
        costs = {move.gate: move.cost for move in alternatives if move.cost is not None and (move.gate or apron_counts)}
        best = min(costs, key=costs.__getitem__, default=None)
        if costs and costs[best] < 0:
            return Reason("not_cheapest", f"The objective would be {-costs[best]:.3g} lower with it {place(best)}.")
        if not any(costs):
            return Reason("only_gate", f"{self._gate.id} is the only gate that is open to it.")
        more = f"{costs[best]:.3g} more" if costs[best] else "the same"
        return Reason("cheapest", f"No place that is open to it costs less. It would cost {more} {place(best)}.")


def _id(gate: Gate | None) -> str | None:
    return gate.id if gate else None
