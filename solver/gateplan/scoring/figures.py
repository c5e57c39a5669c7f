"""The figures that planners read off a plan."""

import heapq
from itertools import pairwise

from gateplan.model.result import GateUse, Metrics, Move, TightGap
from gateplan.scoring import terms
from gateplan.scoring.plan import Plan

_TIGHT_GAPS_LISTED = 10


def measure(plan: Plan) -> Metrics:
    turns, assigned = len(plan.gates), len(plan.parked)
    at_contact = [turn for turn, gate in plan.parked if not gate.remote]
    passengers = sum(turn.passengers for turn in plan.request.turns)
    values = terms.term_values(plan)
    return Metrics(
        turns=turns,
        assigned=assigned,
        apron=turns - assigned,
        assignment_rate=assigned / turns,
        contact_rate=len(at_contact) / turns,
        passenger_contact_rate=sum(turn.passengers for turn in at_contact) / passengers if passengers else 0.0,
        mean_walk=terms.walking(plan)[0] / passengers if passengers else 0.0,
        objective=terms.objective(values, plan.request.weights),
        terms=values,
        gate_use=_gate_use(plan),
        tightest_gaps=_tightest_gaps(plan),
    )


def moves(plan: Plan) -> tuple[Move, ...]:
    """The turns that are not where the previous plan had them."""
    known = ((turn, gate) for turn, gate in plan.placements if turn.previous_gate or turn.previous_apron)
    candidates = (Move(turn.id, turn.previous_gate, gate.id if gate else None) for turn, gate in known)
    return tuple(move for move in candidates if move.from_gate != move.to_gate)


def _gate_use(plan: Plan) -> tuple[GateUse, ...]:
    busy = {gate: sum(turn.seconds for turn in sequence) for gate, sequence in plan.sequences.items()}
    return tuple(
        GateUse(gate, len(sequence), busy[gate] / 60, busy[gate] / plan.horizon_seconds)
        for gate, sequence in plan.sequences.items()
    )


def _tightest_gaps(plan: Plan) -> tuple[TightGap, ...]:
    gaps = (
        TightGap(gate, before.id, after.id, (after.arrival - before.departure).total_seconds() / 60)
        for gate, sequence in plan.sequences.items()
        for before, after in pairwise(sequence)
    )
    return tuple(heapq.nsmallest(_TIGHT_GAPS_LISTED, gaps, key=lambda gap: gap.minutes))
