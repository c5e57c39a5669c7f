"""What really happens on the ground between two plans."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta

from gateplan.model.parking import Neighbours
from gateplan.model.request import Request, Stay
from gateplan.model.result import Assignment
from gateplan.simulation.flights import Flight
from gateplan.simulation.outcome import StandWait

_LONGEST_WAIT = timedelta(hours=3)
"""An aircraft that has waited so long without a stand in the plan is handled on the apron."""
_HOPELESS = ("no_gate_large_enough", "not_accepted", "policy")
"""With one of these reasons it does not wait at all."""
_MOMENT = timedelta(microseconds=1)


class Ground:
    def __init__(self, request: Request) -> None:
        self._neighbours = Neighbours(request.rules.conflicts)
        self._gates = {gate.id: gate for gate in request.gates}
        self._flights: Sequence[Flight] = ()
        self._plan: Mapping[str, Assignment] = {}
        self.waits: list[StandWait] = []
        self.without_stand: set[str] = set()

    def follow(self, plan: Mapping[str, Assignment], flights: Sequence[Flight], start: datetime, end: datetime) -> None:
        """From `start` up to and including `end`. Of two that wait for one stand, the plan says which goes first."""
        present = (flight for flight in flights if flight.is_active and flight.lands <= end)
        self._plan = plan
        self._flights = sorted(present, key=self._planned_order)
        moment: datetime | None = start
        while moment:
            self._act(moment)
            moment = _first_between(self._times_to_act(), moment, end)

    def _planned_order(self, flight: Flight) -> tuple[datetime, str]:
        return self._plan[flight.turn.id].arrival, flight.turn.id

    def _times_to_act(self) -> Iterator[datetime]:
        for flight in self._flights:
            yield from (flight.lands, flight.leaves)
            if tow := self._next_tow(flight):
                yield tow.start
            if flight.is_coming and (stand := self._plan[flight.turn.id].gate):
                yield from (closure.end for closure in self._gates[stand].closures)

    def _act(self, now: datetime) -> None:
        for flight in self._flights:
            if flight.is_on_block and flight.leaves <= now:
                flight.leave()
        for flight in self._flights:
            tow = self._next_tow(flight)
            if tow and tow.start <= now and (tow.gate is None or self._is_empty(tow.gate, flight, now)):
                flight.be_towed(tow.gate, now)
        for flight in self._flights:
            if flight.is_coming and flight.lands <= now:
                self._receive(flight, now)

    def _next_tow(self, flight: Flight) -> Stay | None:
        """The stay that it leads to. The plan's stays begin with those that have happened."""
        if not flight.is_on_block:
            return None
        last_move = flight.turn.actual_tows[-1].time if flight.turn.actual_tows else None
        later_stays = self._plan[flight.turn.id].stays[1:]
        coming = (stay for stay in later_stays if last_move is None or stay.start > last_move)
        return next((stay for stay in coming if stay.gate != flight.turn.last_stand), None)

    def _receive(self, flight: Flight, now: datetime) -> None:
        assignment = self._plan[flight.turn.id]
        if assignment.gate is None:
            if now == flight.lands:
                self.without_stand.add(flight.turn.id)
            is_hopeless = assignment.reason is not None and assignment.reason.code in _HOPELESS
            flight.is_given_up = is_hopeless or now - flight.lands >= _LONGEST_WAIT
        elif self._is_empty(assignment.gate, flight, now):
            flight.come_on_block(assignment.gate, now)
        if not flight.is_coming and now > flight.lands:
            minutes = (now - flight.lands).total_seconds() / 60
            self.waits.append(StandWait(flight.turn.id, assignment.gate, flight.lands, minutes))

    def _is_empty(self, stand: str, flight: Flight, now: datetime) -> bool:
        """And open, unless a pin overrides that. An aircraft on a stand that overlaps it counts too."""
        is_pinned_there = stand in (flight.turn.pinned_gate, *flight.turn.pinned_parts.values())
        if self._gates[stand].closures_during(now, now + _MOMENT) and not is_pinned_there:
            return False
        blocked = self._neighbours.blocked_by(flight.turn, stand)
        others = (other.turn for other in self._flights if other.is_on_block and other is not flight)
        standing = ((other, other.last_stand or "") for other in others)
        return not any(place in blocked and other.is_at_least(blocked[place]) for other, place in standing)


def _first_between(times: Iterator[datetime], after: datetime, end: datetime) -> datetime | None:
    return min((time for time in times if after < time <= end), default=None)
