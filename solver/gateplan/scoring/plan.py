"""A request with a gate, or none, for each turn."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from gateplan.model.aircraft.sizes import Size
from gateplan.model.facts import after_wait, as_planned
from gateplan.model.parking import in_order
from gateplan.model.request import Gate, Request, Stay, Turn
from gateplan.model.result import Assignment, Reason
from gateplan.scoring.parts import Placed, Places, id_of, parts_of, stays_of
from gateplan.scoring.policies import Policies, policies_of
from gateplan.scoring.waits import last_departure


@dataclass(frozen=True)
class Plan:
    request: Request
    """Its times become the planned ones."""
    gates: Sequence[Gate | None]
    """In the order of the request's turns. None is the apron. A towed turn arrives there."""
    parts: Mapping[str, Places] = field(default_factory=dict)
    """The arrival, parking and departure gate of each towed turn, by its id."""
    waits: Mapping[str, int] = field(default_factory=dict)
    """The minutes that each turn waits for the gate that it arrives at, if it does."""
    facilities: Mapping[str, Mapping[str, str | None]] = field(default_factory=dict)
    """By turn id, and then by kind."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "request", as_planned(self.request))

    @cached_property
    def policies(self) -> Policies:
        return policies_of(self.request)

    @cached_property
    def passengers(self) -> float:
        return sum(map(sum, self.passengers_each_way))

    @cached_property
    def passengers_each_way(self) -> list[tuple[float, float]]:
        return [turn.passengers_each_way for turn in self.request.turns]

    @cached_property
    def rooms(self) -> list[int]:
        """For each turn, the size steps up to the largest gate."""
        largest = max((gate.letter for gate in self.request.gates if gate.letter is not None), default=Size.A)
        steps: dict[Size | None, int] = {None: 0} | {size: max(0, largest - size) for size in Size}
        return [steps[turn.size] for turn in self.request.turns]

    @cached_property
    def places(self) -> list[Places]:
        """Like `gates`, for each part."""
        return [self.parts.get(turn.id) or (gate, gate, gate) for turn, gate in self.placements]

    @cached_property
    def departure_gates(self) -> list[Gate | None]:
        """Like `gates`."""
        return [places[-1] for places in self.places]

    @cached_property
    def placements(self) -> list[tuple[Turn, Gate | None]]:
        return list(zip(self.request.turns, self.gates, strict=True))

    @cached_property
    def turns(self) -> Sequence[Turn]:
        """The request's, from on block to off block: after their waits."""
        turns, rules = self.request.turns, self.request.rules
        return [after_wait(turn, self.waits.get(turn.id, 0), rules) for turn in turns] if self.waits else turns

    @cached_property
    def stays(self) -> list[Placed]:
        """Each is a turn with the times of the stay, at its gate or on the apron."""
        if not (parts_of(self.request) or self.waits):
            return self.placements
        turns = zip(self.request.turns, self.places, strict=True)
        return [stay for turn, places in turns for stay in self.stays_of(turn, places)]

    def stays_of(self, turn: Turn, places: Places) -> list[Placed]:
        """Of one of the request's turns, if it were at these places."""
        parts = parts_of(self.request).get(turn.id)
        if wait := self.wait_at(turn, places):
            turn = after_wait(turn, wait, self.request.rules)
            parts = parts and (replace(parts[0], start=turn.arrival), parts[1], replace(parts[2], end=turn.departure))
        return stays_of(turn, parts, places)

    def wait_at(self, turn: Turn, places: Places) -> int:
        """A turn waits for its own gate. At another it would come on time."""
        is_waiting = turn.id in self.waits and self._awaited[turn.id] is places[0]
        return self.waits[turn.id] if is_waiting else 0

    @cached_property
    def _awaited(self) -> dict[str, Gate | None]:
        return {turn.id: gate for turn, gate in self.placements if turn.id in self.waits}

    def towed_stays(self, turn: Turn, places: Places) -> tuple[Stay, ...]:
        """As results give them: none if it is not towed."""
        if turn.id not in self.parts:
            return ()
        stays = self.stays_of(turn, places)
        return tuple(Stay(id_of(gate), stay.arrival, stay.departure) for stay, gate in stays if len(stays) > 1)

    def assignments(self, explain: Callable[[Turn], Reason] | None = None) -> tuple[Assignment, ...]:
        """`explain` gives the reason of a turn on the apron."""
        return tuple(
            Assignment(
                turn.id,
                id_of(places[0]),
                waited.arrival,
                waited.departure,
                reason=explain(turn) if explain and not places[0] else None,
                stays=self.towed_stays(turn, places),
                guessed=turn.is_lost,
                series=turn.series,
                wait_minutes=self.waits.get(turn.id, 0),
            )
            for turn, waited, places in zip(self.request.turns, self.turns, self.places, strict=True)
        )

    @cached_property
    def parked(self) -> list[tuple[Turn, Gate]]:
        """The stays at gates."""
        return [(turn, gate) for turn, gate in self.stays if gate]

    @cached_property
    def sequences(self) -> dict[str, list[Turn]]:
        """Every gate's stays, in order of arrival."""
        sequences: dict[str, list[Turn]] = {gate.id: [] for gate in self.request.gates}
        for turn, gate in self.parked:
            sequences[gate.id].append(turn)
        for sequence in sequences.values():
            sequence.sort(key=in_order)
        return sequences

    @cached_property
    def horizon(self) -> tuple[datetime, datetime]:
        return min(turn.arrival for turn in self.request.turns), last_departure(self.request)

    @property
    def horizon_seconds(self) -> float:
        return (self.horizon[1] - self.horizon[0]).total_seconds()
