"""The objective's terms. Each gives its raw value and its scale, and has a weight of the same name."""

from collections.abc import Callable, Mapping

from gateplan.model.request import Request, Weights
from gateplan.scoring.plan import Plan

Ratio = tuple[float, float]


def idle(plan: Plan) -> Ratio:
    start, end = plan.horizon
    squares = 0.0
    for sequence in plan.sequences.values():
        free_from = start
        for turn in sequence:
            squares += max(0.0, (turn.arrival - free_from).total_seconds()) ** 2
            free_from = max(free_from, turn.departure)
        squares += (end - free_from).total_seconds() ** 2
    return squares, len(plan.sequences) * plan.horizon_seconds**2


def walking(plan: Plan) -> Ratio:
    far = max(gate.distance for gate in plan.request.gates)
    walked = sum(turn.passengers * (gate.distance if gate else far) for turn, gate in plan.placements)
    return walked, far * sum(turn.passengers for turn in plan.request.turns)


def oversize(plan: Plan) -> Ratio:
    return sum(gate.spare_steps(turn) > 0 for turn, gate in plan.parked), sum(map(bool, rooms(plan.request)))


def occupancy(plan: Plan) -> Ratio:
    away = sum(turn.seconds for turn, gate in plan.placements if gate is None or gate.remote)
    return away, sum(turn.seconds for turn in plan.request.turns)


def mismatch(plan: Plan) -> Ratio:
    return sum(max(0, gate.spare_steps(turn)) for turn, gate in plan.parked), sum(rooms(plan.request))


def remote(plan: Plan) -> Ratio:
    return sum(gate.remote for _, gate in plan.parked), len(plan.gates)


def preference(plan: Plan) -> Ratio:
    wishes = [(turn.preferred_gates, gate) for turn, gate in plan.placements if turn.preferred_gates]
    return sum(gate is None or gate.id not in preferred for preferred, gate in wishes), len(plan.gates)


def changes(plan: Plan) -> Ratio:
    earlier = [(turn.previous_gate, gate) for turn, gate in plan.placements if turn.previous_gate]
    return sum(gate is None or gate.id != previous for previous, gate in earlier), len(plan.gates)


TERMS: tuple[Callable[[Plan], Ratio], ...] = (idle, walking, oversize, occupancy, mismatch, remote, preference, changes)


def rooms(request: Request) -> list[int]:
    """For each turn, the size steps up to the largest gate."""
    largest = max(request.gates, key=lambda gate: -1 if gate.size is None else gate.size)
    return [max(0, largest.spare_steps(turn)) for turn in request.turns]


def term_values(plan: Plan) -> dict[str, float]:
    ratios = {term.__name__: term(plan) for term in TERMS}
    return {name: raw / scale if scale else 0.0 for name, (raw, scale) in ratios.items()}


def objective(values: Mapping[str, float], weights: Weights) -> float:
    return float(sum(getattr(weights, name) * value for name, value in values.items()))
