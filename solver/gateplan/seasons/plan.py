"""A season's plan while it is made, and the requests for some of its days."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import NamedTuple

from gateplan.model.request import Gate, Request, Stay, Tow, Turn, merged
from gateplan.scoring.facilities.checks import check_facilities
from gateplan.scoring.hard_rules import is_overridden, violations_in
from gateplan.scoring.parts import parts_of
from gateplan.scoring.pins.holding import find_pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.policies import policies_of
from gateplan.seasons.days import Days
from gateplan.seasons.likeness import Likeness, key_of_airport

_LOOK_AHEAD_SECONDS = 8 * 3_600


class Place(NamedTuple):
    """A turn's gate for each part. None is the apron."""

    arrival: str | None
    parking: str | None
    departure: str | None
    facilities: tuple[tuple[str, str | None], ...] = ()
    """Each kind that it needs, with the one that it has."""

    @property
    def gates(self) -> tuple[str | None, str | None, str | None]:
        return self.arrival, self.parking, self.departure


APRON = Place(None, None, None)


class Piece(NamedTuple):
    """The turns of a request for some days."""

    own: list[int]
    beside: Sequence[int] = ()
    """Turns of other days. They are planned too, so that room is left for them, but their places are not kept."""
    held: Sequence[int] = ()
    """Turns of other days that stay where they are."""

    @property
    def turns(self) -> list[int]:
        return [*self.own, *self.beside, *self.held]


@dataclass
class SeasonPlan:
    """It is valid at all times: a day is planned around every turn that has its place already."""

    days: Days
    likeness: Likeness
    airport: Request
    """The season's request without its turns."""
    places: list[Place | None]
    """None until the turn's day is planned."""
    unpinned: set[int] = field(default_factory=set)

    @classmethod
    def empty(cls, request: Request) -> "SeasonPlan":
        days = Days(request)
        airport = replace(days.request, turns=(), transfers=(), warnings=(), alerts=())
        return cls(days, Likeness(days), airport, [None] * len(days.turns))

    def with_gates(self, gates: Iterable[Gate]) -> "SeasonPlan":
        """A copy."""
        return replace(self, airport=replace(self.airport, gates=tuple(gates)), places=list(self.places))

    def put(self, turns: Iterable[int], places: Iterable[Place | None]) -> None:
        for turn, place in zip(turns, places, strict=True):
            self.places[turn] = place

    def on_apron(self, turns: Iterable[int]) -> list[int]:
        return [turn for turn in turns if (place := self.places[turn]) and place.arrival is None]

    def priority_of(self, turns: Iterable[int]) -> int:
        priority = policies_of(self.days.request).priority
        return sum(priority[self.days.turns[turn].id] for turn in turns)

    def piece(self, span: range) -> Piece:
        """For planning these days within the plan."""
        days = self.days
        own, neighbours = days.turns_of(span), days.neighbours(span)
        horizon = days.arrivals[own[-1]] + _LOOK_AHEAD_SECONDS
        undecided = [turn for turn in neighbours if self.places[turn] is None]
        soon = set(days.without_released(turn for turn in undecided if days.arrivals[turn] < horizon))
        beside = [turn for turn in undecided if turn in soon or self._is_pinned(turn)]
        return Piece(own, beside, [turn for turn in neighbours if self.places[turn]])

    def key(self, piece: Piece) -> Hashable:
        """Pieces with the same key pose the same problem."""
        held = tuple(self.places[turn] for turn in piece.held)
        return self._airport_key, self.likeness.key(piece.turns, self.airport), len(piece.own), held

    def request(self, piece: Piece, usual_gates: Mapping[int, tuple[str, ...]] | None = None) -> Request:
        """`usual_gates` are by turn."""
        free = [self._free(turn, (usual_gates or {}).get(turn)) for turn in (*piece.own, *piece.beside)]
        turns = (*free, *map(self._held, piece.held))
        start, end = (datetime.fromtimestamp(time, UTC) for time in self.days.reach_of(piece.turns))
        gates = (
            replace(gate, closures=tuple(gate.closures_during(start, end))) if gate.closures else gate
            for gate in self.airport.gates
        )
        ids = {turn.id for turn in turns}
        transfers = (one for one in self.days.request.transfers if one.from_turn in ids and one.to_turn in ids)
        return replace(self.airport, turns=turns, gates=tuple(gates), transfers=tuple(transfers))

    def admits(self, span: range, places: Sequence[Place]) -> bool:
        """Whether the checker allows these places for the turns of the span, beside those of all other days."""
        piece = self.piece(span)
        piece = piece._replace(beside=[turn for turn in piece.beside if self._is_pinned(turn)])
        pinned = [self._pinned_place(turn) for turn in piece.beside]
        if None in pinned:
            return False
        plan = self.scored(self.request(piece), [*places, *pinned, *(self.places[turn] for turn in piece.held)])
        pins = find_pins(plan.request)
        is_valid = all(is_overridden(violation, pins) for violation in violations_in(plan, pins))
        return is_valid and not check_facilities(plan).violations

    @staticmethod
    def scored(request: Request, places: Sequence[Place | None]) -> Plan:
        """As the checker takes it."""
        gates: dict[str | None, Gate] = {gate.id: gate for gate in request.gates}
        known = [place or APRON for place in places]
        towed = {
            turn.id: (gates.get(place.arrival), gates.get(place.parking), gates.get(place.departure))
            for turn, place in zip(request.turns, known, strict=True)
            if not place.arrival == place.parking == place.departure
        }
        rows = zip(request.turns, known, strict=True)
        facilities = {turn.id: dict(place.facilities) for turn, place in rows if place.facilities}
        return Plan(request, [gates.get(place.arrival) for place in known], towed, facilities=facilities)

    def stays(self, turn: int) -> tuple[Stay, ...]:
        given, place = self.days.turns[turn], self.places[turn] or APRON
        if parts := parts_of(self.days.request).get(given.id):
            return merged(Stay(gate, part.start, part.end) for gate, part in zip(place.gates, parts, strict=True))
        return (Stay(place.arrival, given.arrival, given.departure),)

    @cached_property
    def _airport_key(self) -> Hashable:
        return key_of_airport(self.airport)

    def _is_pinned(self, turn: int) -> bool:
        name, pins = self.days.turns[turn].id, self.days.pins
        return name in pins.gates or name in pins.parts or name in self.days.facility_holders

    def _pinned_place(self, turn: int) -> Place | None:
        """None if some of it is free."""
        name, pins = self.days.turns[turn].id, self.days.pins
        if name in pins.gates:
            return Place(pins.gates[name], pins.gates[name], pins.gates[name])
        held = pins.parts.get(name)
        return Place(*held.gates) if held and all(held.held) else None

    def _free(self, number: int, usual_gates: tuple[str, ...] | None) -> Turn:
        turn = self.days.turns[number]
        if number in self.unpinned:
            turn = replace(turn, pinned_gate=None, pinned_parts={})
        return replace(turn, usual_gates=usual_gates) if usual_gates else turn

    def _held(self, number: int) -> Turn:
        """As if it had come and gone, since nothing moves such a turn, or any of its tows."""
        turn, stays, now = self.days.turns[number], self.stays(number), self.airport.now
        gate, facilities = stays[0].gate, (self.places[number] or APRON).facilities
        turn = replace(
            turn,
            state="departed",
            previous_gate=gate,
            previous_apron=gate is None,
            previous_stays=stays if len(stays) > 1 else (),
            pinned_gate=None,
            pinned_parts={},
            actual_gate_unknown=False,
            pinned_facilities={},
            previous_facilities={},
            actual_facilities={kind: name for kind, name in facilities if name},
        )
        if turn.has_facts or (now and turn.arrival < now < turn.departure):  # Or it would be taken to leave now.
            tows = tuple(Tow(stay.start, stay.gate) for stay in stays[1:])
            times = {"actual_arrival": turn.arrival, "actual_departure": turn.departure}
            return replace(turn, actual_gate=gate, actual_tows=tows, **times)  # type: ignore[arg-type]
        return turn
