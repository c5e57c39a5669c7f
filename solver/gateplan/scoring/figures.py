"""The figures that planners read off a plan."""

import heapq
import math
from collections.abc import Iterator
from itertools import islice, pairwise

from gateplan.model.delays import TYPICAL
from gateplan.model.request import Turn
from gateplan.model.result import GateUse, Metrics, Move, RiskyGap, TightGap
from gateplan.scoring import terms
from gateplan.scoring.lanes import lanes_of
from gateplan.scoring.parts import Piece, id_of
from gateplan.scoring.plan import Plan
from gateplan.scoring.transfers import Journeys

_GAPS_LISTED = 10


def measure(plan: Plan) -> Metrics:
    turns, assigned = len(plan.gates), sum(gate is not None for gate in plan.gates)
    at_contact = [
        passengers
        for turn, (arrival, _, departure) in zip(plan.request.turns, plan.places, strict=True)
        for passengers, gate in zip(turn.passengers_each_way, (arrival, departure), strict=True)
        if gate and not gate.remote
    ]
    passengers, risky = plan.passengers, _risky_gaps(plan)
    values = terms.term_values(plan)
    journeys = Journeys(plan)
    return Metrics(
        turns=turns,
        assigned=assigned,
        apron=turns - assigned,
        assignment_rate=assigned / turns,
        contact_rate=len(at_contact) / (2 * turns),
        passenger_contact_rate=sum(at_contact) / passengers if passengers else 0.0,
        mean_walk=terms.raw_value(terms.walking(plan), plan) / passengers if passengers else 0.0,
        objective=terms.objective(values, plan.request.weights),
        terms=values,
        missed_connections=journeys.missed(),
        tightest_connections=journeys.tightest(),
        gate_use=_gate_use(plan),
        tightest_gaps=_tightest_gaps(plan),
        apron_priority=int(terms.raw_value(terms.apron(plan), plan)),
        tows=len(plan.stays) - turns,
        lane_conflicts=lanes_of(plan).turns_in_conflict(),
        expected_conflicts=math.fsum(gap.chance for gap in risky),
        riskiest_gaps=tuple(
            heapq.nsmallest(_GAPS_LISTED, risky, key=lambda gap: (-gap.chance, gap.minutes, gap.after))
        ),
    )


def moves(plan: Plan) -> tuple[Move, ...]:
    """The stays that are not where the previous plan had them."""
    return tuple(move for stay, gate in plan.stays for move in islice(_changes(plan, stay, id_of(gate)), 1))


def _changes(plan: Plan, stay: Turn, gate: str | None) -> Iterator[Move]:
    if isinstance(stay, Piece) and (stay.previous_stays or stay.id in plan.parts):
        for part in stay.parts:
            if (part.previous_gate or part.was_parked_apart or stay.previous_apron) and part.previous_gate != gate:
                yield Move(stay.id, part.previous_gate, gate, part.name)
    elif (stay.previous_gate or stay.previous_apron) and stay.previous_gate != gate:
        yield Move(stay.id, stay.previous_gate, gate)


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
