"""Where each series leaves from so far, which is where its next turn should leave from too."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from gateplan.model.series import gates_by_use, places_by_series
from gateplan.seasons.plan import Piece, Place, SeasonPlan

_MOST_GATES = 4


class UsualGates:
    def __init__(self, plan: SeasonPlan) -> None:
        self._plan, self._series = plan, plan.days.series
        self._counts = self._count(range(len(self._series)))
        self._trial: dict[str, tuple[str]] = {}
        self.matter = bool(plan.airport.weights.consistency) and len(set(self._series)) < len(self._series)

    @contextmanager
    def only_at(self, series: str, gate: str) -> Iterator[None]:
        """Within it, that is the series' only usual gate."""
        self._trial = {series: (gate,)}
        yield
        self._trial = {}

    def shared_series(self) -> Iterator[tuple[str, str]]:
        """Each series that has several gates, with each of them. The least used comes first."""
        for series, counts in self._counts.items():
            if len(gates := gates_by_use(counts)) > 1:
                yield from ((series, gate) for gate in reversed(gates))

    def move(self, turns: list[int], places: list[Place]) -> None:
        """Puts the turns there in the plan."""
        for turn, place in zip(turns, places, strict=True):
            counts = self._counts[self._series[turn]]
            if before := self._plan.places[turn]:
                counts[before.departure] -= 1
            counts[place.departure] += 1
        self._plan.put(turns, places)

    def for_piece(self, piece: Piece) -> dict[int, tuple[str, ...]]:
        """By turn, from the days outside the piece. A gate that the request itself names stays the first."""
        if not self._plan.airport.weights.consistency:
            return {}
        own, usual = self._count(piece.own), {}
        for turn in (*piece.own, *piece.beside):
            series = self._series[turn]
            elsewhere = self._counts[series] - own[series] if series in own else self._counts[series]
            gates = (*self._plan.days.turns[turn].usual_gates, *gates_by_use(elsewhere))
            usual[turn] = self._trial.get(series) or tuple(dict.fromkeys(gates))[:_MOST_GATES]
        return usual

    def turns_away(self) -> int:
        """Each turn that is not where most of its series is, and each further gate of a series once more."""
        used = ([count for count in counts.values() if count] for counts in self._counts.values())
        return sum(sum(counts) - max(counts) + len(counts) - 1 for counts in used if counts)

    def _count(self, turns: Iterable[int]) -> dict[str, Counter[str | None]]:
        places = self._plan.places
        return places_by_series((self._series[turn], place.departure) for turn in turns if (place := places[turn]))
