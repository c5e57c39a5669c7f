"""The figures that planners read off a plan."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, islice, pairwise
from operator import itemgetter

from gateplan.model.delays import TYPICAL, DelayCurve
from gateplan.model.request import Turn
from gateplan.model.result import GateUse, Metrics, Move, RiskyGap, TightGap
from gateplan.scoring.objective import terms
from gateplan.scoring.objective.transfers import Journeys
from gateplan.scoring.parts import Piece, id_of
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules.lanes import lanes_of

GAPS_LISTED = 10
_Risk = tuple[float, str, str, str, float]
"""A gap's chance, gate, turns and minutes."""


def measure(plan: Plan) -> Metrics:
    turns, assigned = len(plan.gates), sum(gate is not None for gate in plan.gates)
    ends = zip(
        chain(*plan.passengers_each_way), chain(*zip(plan.gates, plan.departure_gates, strict=True)), strict=True
    )
    at_contact = [passengers for passengers, gate in ends if gate and not gate.remote]
    passengers, risky = plan.passengers, risky_gaps(plan.sequences, plan.request.rules.delay_curve)
    raw, values = terms.raw_and_scaled(plan)
    journeys = Journeys(plan)
    return Metrics(
        turns=turns,
        assigned=assigned,
        apron=turns - assigned,
        assignment_rate=assigned / turns,
        contact_rate=len(at_contact) / (2 * turns),
        passenger_contact_rate=sum(at_contact) / passengers if passengers else 0.0,
        mean_walk=raw["walking"] / passengers if passengers else 0.0,
        objective=terms.objective(values, plan.request.weights),
        terms=values,
        missed_connections=journeys.missed(),
        tightest_connections=journeys.tightest(),
        gate_use=_gate_use(plan),
        tightest_gaps=tightest_gaps(plan.sequences),
        apron_priority=int(terms.raw_value(terms.apron(plan), plan)),
        minutes_waited=sum(plan.waits.values()),
        tows=len(plan.stays) - turns,
        lane_conflicts=lanes_of(plan).turns_in_conflict(),
        expected_conflicts=math.fsum(map(itemgetter(0), risky)),
        riskiest_gaps=riskiest_gaps(risky),
    )


def moves(plan: Plan) -> tuple[Move, ...]:
    """The stays that are not where the previous plan had them."""
    placed = (
        placed
        for placed in plan.stays
        if placed[0].previous_gate or placed[0].previous_apron or placed[0].previous_stays
    )
    return tuple(move for stay, gate in placed for move in islice(_changes(plan, stay, id_of(gate)), 1))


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


def tightest_gaps(sequences: Mapping[str, Sequence[Turn]]) -> tuple[TightGap, ...]:
    gaps = (
        ((after.arrival - before.departure).total_seconds() / 60, gate, before.id, after.id)
        for gate, sequence in sequences.items()
        for before, after in pairwise(sequence)
    )
    tightest = heapq.nsmallest(GAPS_LISTED, gaps, key=itemgetter(0))
    return tuple(TightGap(gate, before, after, minutes) for minutes, gate, before, after in tightest)


def riskiest_gaps(gaps: Sequence[_Risk]) -> tuple[RiskyGap, ...]:
    riskiest = heapq.nsmallest(GAPS_LISTED, gaps, key=lambda gap: (-gap[0], gap[4], gap[3]))
    return tuple(RiskyGap(*gap[1:], gap[0]) for gap in riskiest)


def risky_gaps(sequences: Mapping[str, Sequence[Turn]], curve: DelayCurve | None) -> list[_Risk]:
    chance_at = cache((curve or TYPICAL).at)
    return [
        (chance, gate, before.id, after.id, minutes)
        for gate, sequence in sequences.items()
        for before, after, minutes in terms.gaps(sequence)
        if (chance := chance_at(minutes))
    ]
