"""A series is the same flight on different days. It should keep its gate."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from gateplan.model.flight_matching import without_day
from gateplan.model.request import Request, Turn

CONSISTENCY_WEIGHT = 3.0
"""For a season and for --like, unless the request has its own. docs/tasks/seasons.md says what it costs."""


def series_of(turn: Turn) -> str:
    """Without a flight number, turns are one series if their ids differ only by the day that a reader has added."""
    flights = turn.attributes
    return turn.series or flights.get("departure_flight") or flights.get("arrival_flight") or without_day(turn.id)


def places_by_series(departures: Iterable[tuple[str, str | None]]) -> dict[str, Counter[str | None]]:
    """How often each series leaves from each gate. None is the apron."""
    counts: dict[str, Counter[str | None]] = defaultdict(Counter)
    for series, gate in departures:
        counts[series][gate] += 1
    return counts


def gates_by_use(counts: Counter[str | None]) -> tuple[str, ...]:
    """The most used comes first."""
    return tuple(sorted((gate for gate, count in counts.items() if gate and count > 0), key=lambda g: (-counts[g], g)))


def with_usual_gates(request: Request, gate_of: Callable[[Turn], str | None]) -> Request:
    """Each turn keeps to the gate that is given for it, if there is one."""
    turns = tuple(replace(turn, usual_gates=(gate,)) if (gate := gate_of(turn)) else turn for turn in request.turns)
    weight = CONSISTENCY_WEIGHT if request.weights.consistency is None else request.weights.consistency
    return replace(request, turns=turns, weights=replace(request.weights, consistency=weight))
