"""The objective's terms. Each is a sum over turns, gates or pairs, divided by a scale, with a weight of its name."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from gateplan.model.delays import DelayCurve
from gateplan.model.parking import in_order
from gateplan.model.request import PARTS, Gate, Turn, Weights
from gateplan.model.series import places_by_series, series_of
from gateplan.scoring.objective.notice import move_price
from gateplan.scoring.objective.transfers import Journeys
from gateplan.scoring.parts import Places, id_of, parts_of
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules.lanes import lanes_of
from gateplan.scoring.rules.periods import Booking, Bookings


class TurnTerm(NamedTuple):
    raw: Callable[[Turn, Places], float]
    scale: float
    untowed: Callable[[Turn, Gate | None], float] | None = None
    """A shorter way to the same value."""


class GateTerm(NamedTuple):
    raw: Callable[[Sequence[Turn]], float]
    """Of one gate's stays, in order of arrival."""
    scale: float


class PairTerm(NamedTuple):
    """A cost between the gates of two turns."""

    total: Callable[[], float]
    raw: Callable[[Turn, Places], float]
    """Of the pairs that a turn is in, if it were at these gates and all others where they are."""
    scale: float


def idle(plan: Plan) -> GateTerm:
    start, end = plan.horizon
    return GateTerm(partial(idle_squares, start=start, end=end), len(plan.request.gates) * plan.horizon_seconds**2)


def idle_squares(sequence: Sequence[Turn], start: datetime, end: datetime) -> float:
    total, free_from = 0.0, start
    for turn in sequence:
        total += max(0.0, (turn.arrival - free_from).total_seconds()) ** 2
        free_from = max(free_from, turn.departure)
    return total + (end - free_from).total_seconds() ** 2


def walking(plan: Plan) -> TurnTerm:
    far = max(gate.distance for gate in plan.request.gates)
    return TurnTerm(_per_passenger(lambda gate: gate.distance if gate else far), far * plan.passengers)


def oversize(plan: Plan) -> TurnTerm:
    return _mean_of_ends(lambda turn, gate: gate is not None and gate.spare_steps(turn) > 0, sum(map(bool, plan.rooms)))


def occupancy(plan: Plan) -> TurnTerm:
    seconds = sum(turn.seconds for turn in plan.request.turns)
    return _mean_of_ends(lambda turn, gate: turn.seconds if gate is None or gate.remote else 0.0, seconds)


def mismatch(plan: Plan) -> TurnTerm:
    return _mean_of_ends(_spare_steps, sum(plan.rooms))


def remote(plan: Plan) -> TurnTerm:
    return _mean_of_ends(lambda turn, gate: gate is not None and gate.remote, len(plan.gates))


def preference(plan: Plan) -> TurnTerm:
    def is_unmet(turn: Turn, gate: Gate | None) -> bool:
        return bool(turn.preferred_gates) and (gate is None or gate.id not in turn.preferred_gates)

    return _mean_of_ends(is_unmet, len(plan.gates))


def consistency(plan: Plan) -> TurnTerm:
    """Without `usual_gates`, a turn is held against the place that most of its series has in this plan."""
    departures = zip(map(series_of, plan.request.turns), map(id_of, plan.departure_gates), strict=True)
    counts = places_by_series(departures)
    most_used = {series: places.most_common(1)[0][0] for series, places in counts.items() if places.total() > 1}

    def is_away(turn: Turn, places: Places) -> float:
        gate = id_of(places[-1])
        if turn.usual_gates:
            return (gate != turn.usual_gates[0]) / 2 + (gate not in turn.usual_gates) / 2
        return gate != most_used.get(series_of(turn), gate)

    return TurnTerm(is_away, len(plan.gates))


def changes(plan: Plan) -> TurnTerm:
    request, parts = plan.request, parts_of(plan.request)

    def changed(turn: Turn, places: Places) -> float:
        if turn.id not in parts:
            is_moved = turn.previous_gate not in (None, id_of(places[0]))
            return move_price(request, turn, turn.arrival) if is_moved else 0.0
        return 0.5 * sum(
            move_price(request, turn, part.start)
            for part, gate in zip(parts[turn.id], places, strict=True)
            if part.previous_gate != id_of(gate)
            if (part.was_parked_apart if part.name == "parking" else part.previous_gate)
        )

    return TurnTerm(changed, 0 if request.afresh else len(plan.gates))


def waiting(plan: Plan) -> TurnTerm:
    return TurnTerm(plan.wait_at, len(plan.gates))


def apron(plan: Plan) -> TurnTerm:
    return TurnTerm(lambda turn, places: 0 if places[0] else plan.policies.priority[turn.id], len(plan.gates))


def policies(plan: Plan) -> TurnTerm:
    def points(turn: Turn, places: Places) -> float:
        arrival, parking, departure = map(partial(plan.policies.points, turn), places, PARTS)
        return (arrival + departure) / 2 + parking

    return TurnTerm(points, len(plan.gates))


def bussing(plan: Plan) -> TurnTerm:
    return TurnTerm(_per_passenger(_is_away), plan.passengers)


def risk(plan: Plan) -> GateTerm:
    return GateTerm(partial(_expected_conflicts, plan.request.rules.delay_curve), len(plan.gates))


def tows(plan: Plan) -> TurnTerm:
    return TurnTerm(lambda turn, places: sum(a != b for a, b in pairwise(map(id_of, places))), len(plan.gates))


def lane_conflicts(plan: Plan) -> PairTerm:
    lanes = lanes_of(plan)
    return PairTerm(
        lanes.turns_in_conflict, lambda turn, places: lanes.added_by(plan.stays_of(turn, places)), len(plan.gates)
    )


def transfers(plan: Plan) -> PairTerm:
    journeys = Journeys(plan)
    return PairTerm(journeys.pressure, journeys.pressure_with, journeys.passengers)


AnyTerm = TurnTerm | GateTerm | PairTerm
Term = Callable[[Plan], AnyTerm]
TERMS: tuple[Term, ...] = (idle, walking, oversize, occupancy, mismatch, remote, preference, changes)
"""Every request has these. The others are listed only where a request uses them."""


def terms_in_use(plan: Plan) -> dict[str, AnyTerm]:
    rules, weights = plan.request.rules, plan.request.weights
    used: dict[Term, object] = {
        apron: weights.apron is not None,
        policies: rules.policies,
        bussing: weights.bussing,
        risk: rules.delays,
        tows: rules.towing,
        lane_conflicts: rules.lanes == "soft" and plan.request.has_lanes,
        transfers: plan.request.transfers,
        waiting: plan.request.max_wait_minutes,
        consistency: weights.consistency is not None,
    }
    return {term.__name__: term(plan) for term in (*TERMS, *filter(used.get, used))}


def raw_value(term: AnyTerm, plan: Plan) -> float:
    if isinstance(term, PairTerm):
        return term.total()
    if isinstance(term, GateTerm):
        return sum(map(term.raw, plan.sequences.values()))
    if term.untowed and not plan.parts:
        return sum(map(term.untowed, plan.request.turns, plan.gates))
    return sum(map(term.raw, plan.request.turns, plan.places))


def term_values(plan: Plan) -> dict[str, float]:
    return raw_and_scaled(plan)[1]


def raw_and_scaled(plan: Plan) -> tuple[dict[str, float], dict[str, float]]:
    terms = terms_in_use(plan)
    raw = {name: raw_value(term, plan) if term.scale else 0.0 for name, term in terms.items()}
    return raw, {name: raw[name] / term.scale if term.scale else 0.0 for name, term in terms.items()}


def objective(values: Mapping[str, float], weights: Weights) -> float:
    return float(sum(getattr(weights, name) * value for name, value in values.items()))


class MoveCosts:
    """What moving one turn would add to the objective, with all others where they are."""

    def __init__(self, plan: Plan, gaps: bool = True) -> None:
        """Without `gaps`, the terms between neighbours at a gate are left out: at a taken gate they are not known."""
        self._plan = plan
        self._at_gate: dict[str, Bookings] = {}
        terms = terms_in_use(plan).items()
        self._terms = {name: term for name, term in terms if term.scale and (gaps or not isinstance(term, GateTerm))}

    def by_term(self, turn: Turn, origin: Places, target: Places) -> dict[str, float]:
        """Weighted, and only those that change."""
        return next(self.by_target(turn, origin, [target]))

    def by_target(self, turn: Turn, origin: Places, targets: Iterable[Places]) -> Iterator[dict[str, float]]:
        weights = self._plan.request.weights
        terms = [(name, term, self._share(term, turn, origin)) for name, term in self._terms.items()]
        for target in targets:
            yield {
                name: cost
                for name, term, before in terms
                if (cost := getattr(weights, name) * ((self._share(term, turn, target) - before) / term.scale))
            }

    def _share(self, term: AnyTerm, turn: Turn, places: Places) -> float:
        if not isinstance(term, GateTerm):
            return term.raw(turn, places)
        share, stays = 0.0, self._plan.stays_of(turn, places)
        for gate in dict.fromkeys(gate.id for gate in places if gate):
            if gate not in self._at_gate:
                self._at_gate[gate] = Bookings(Booking.of_whole(other, gate) for other in self._plan.sequences[gate])
            # Only the gaps next to it change.
            near = self._at_gate[gate].around(turn.arrival, stays[-1][0].departure)
            others = [other.stay for other in near if other.stay.id != turn.id]
            own = [stay for stay, its_gate in stays if id_of(its_gate) == gate]
            share += term.raw(sorted(others + own, key=in_order)) - term.raw(others)
        return share


def gaps(sequence: Sequence[Turn]) -> Iterator[tuple[Turn, Turn, float]]:
    """Each turn but the first, after the one that leaves last before it, with the minutes between them or 0."""
    if sequence:
        before = sequence[0]
        for after in sequence[1:]:
            yield before, after, max(0.0, (after.arrival - before.departure).total_seconds() / 60)
            before = after if after.departure >= before.departure else before


def _mean_of_ends(value: Callable[[Turn, Gate | None], float], scale: float) -> TurnTerm:
    def mean(turn: Turn, places: Places) -> float:
        arrival, _, departure = places
        return value(turn, arrival) if arrival is departure else (value(turn, arrival) + value(turn, departure)) / 2

    return TurnTerm(mean, scale, value)


def _per_passenger(value: Callable[[Gate | None], float]) -> Callable[[Turn, Places], float]:
    def total(turn: Turn, places: Places) -> float:
        arriving, departing = turn.passengers_each_way
        return arriving * value(places[0]) + departing * value(places[-1])

    return total


def _expected_conflicts(curve: DelayCurve | None, sequence: Sequence[Turn]) -> float:
    return sum(curve.at(minutes) for _, _, minutes in gaps(sequence)) if curve else 0.0


def _spare_steps(turn: Turn, gate: Gate | None) -> int:
    return max(0, gate.spare_steps(turn)) if gate else 0


def _is_away(gate: Gate | None) -> bool:
    return gate is None or gate.remote
