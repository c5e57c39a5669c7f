"""The figures that planners read off a plan."""

import heapq
import math
from itertools import pairwise

from gateplan.model.delays import TYPICAL
from gateplan.model.result import GateUse, Metrics, Move, RiskyGap, TightGap
from gateplan.scoring import terms
from gateplan.scoring.plan import Plan
from gateplan.scoring.transfers import Journeys

_GAPS_LISTED = 10


def measure(plan: Plan) -> Metrics:
    turns, assigned = len(plan.gates), len(plan.parked)
    at_contact = [turn for turn, gate in plan.parked if not gate.remote]
    passengers, risky = plan.passengers, _risky_gaps(plan)
    values = terms.term_values(plan)
    journeys = Journeys(plan)
    return Metrics(
        turns=turns,
        assigned=assigned,
        apron=turns - assigned,
        assignment_rate=assigned / turns,
        contact_rate=len(at_contact) / turns,
        passenger_contact_rate=sum(turn.passengers for turn in at_contact) / passengers if passengers else 0.0,
        mean_walk=terms.raw_value(terms.walking(plan), plan) / passengers if passengers else 0.0,
        objective=terms.objective(values, plan.request.weights),
        terms=values,
        missed_connections=journeys.missed(),
        tightest_connections=journeys.tightest(),
        gate_use=_gate_use(plan),
        tightest_gaps=_tightest_gaps(plan),
        apron_priority=int(terms.raw_value(terms.apron(plan), plan)),
        expected_conflicts=math.fsum(gap.chance for gap in risky),
        riskiest_gaps=tuple(
            heapq.nsmallest(_GAPS_LISTED, risky, key=lambda gap: (-gap.chance, gap.minutes, gap.after))
        ),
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
    return tuple(heapq.nsmallest(_GAPS_LISTED, gaps, key=lambda gap: gap.minutes))


def _risky_gaps(plan: Plan) -> list[RiskyGap]:
    curve = plan.request.rules.delay_curve or TYPICAL
    return [
        RiskyGap(gate, before.id, after.id, minutes, chance)
        for gate, sequence in plan.sequences.items()
        for before, after, minutes in terms.gaps(sequence)
        if (chance := curve.at(minutes))
    ]
