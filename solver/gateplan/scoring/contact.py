"""Who gets a contact gate: a plan's turns and passengers by airline, zone, month and day."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from gateplan.model.documents import About, Document
from gateplan.model.request import Gate
from gateplan.scoring.plan import Plan

NO_AIRLINE, NO_ZONE, NO_STAND = "No airline", "No zone", "No stand"


@dataclass(frozen=True)
class ContactShare(Document):
    name: str
    turns: int
    apron: int
    contact_rate: Annotated[float, About("Of its arrivals and departures, those at contact gates.")]
    passengers: int
    contact_passengers: int
    passenger_contact_rate: float


@dataclass
class _Tally:
    turns: int = 0
    apron: int = 0
    movements: int = 0
    at_contact: int = 0
    passengers: float = 0
    contact_passengers: float = 0

    def add(self, gate: Gate | None, passengers: float) -> None:
        self.movements += 1
        self.passengers += passengers
        if gate and not gate.remote:
            self.at_contact += 1
            self.contact_passengers += passengers

    def share(self, name: str) -> ContactShare:
        rate = self.contact_passengers / self.passengers if self.passengers else 0.0
        counts = round(self.passengers), round(self.contact_passengers)
        return ContactShare(name, self.turns, self.apron, self.at_contact / self.movements, *counts, rate)


def by_airline(plan: Plan) -> tuple[ContactShare, ...]:
    """The largest comes first."""
    airlines = [turn.airline or NO_AIRLINE for turn in plan.request.turns]
    return tuple(sorted(_shares(plan, airlines, airlines), key=lambda share: (-share.passengers, -share.turns)))


def by_zone(plan: Plan) -> tuple[ContactShare, ...]:
    """A towed turn counts where it arrives, but its departing passengers count where it leaves."""
    return _shares(plan, map(zone_of, plan.gates), map(zone_of, plan.departure_gates))


def by_month(plan: Plan) -> tuple[ContactShare, ...]:
    months = [turn.arrival.date().isoformat()[:7] for turn in plan.request.turns]
    return _shares(plan, months, months)


def by_day(plan: Plan) -> tuple[ContactShare, ...]:
    days = [turn.arrival.date().isoformat() for turn in plan.request.turns]
    return _shares(plan, days, days)


def zone_of(gate: Gate | None) -> str:
    return (gate.zone or NO_ZONE) if gate else NO_STAND


def _shares(plan: Plan, of_arrivals: Iterable[str], of_departures: Iterable[str]) -> tuple[ContactShare, ...]:
    """In order of name."""
    tallies: dict[str, _Tally] = defaultdict(_Tally)
    rows = zip(of_arrivals, of_departures, plan.places, plan.passengers_each_way, strict=True)
    for coming, going, places, (arriving, departing) in rows:
        tally = tallies[coming]
        tally.turns += 1
        tally.apron += places[0] is None
        tally.add(places[0], arriving)
        tallies[going].add(places[-1], departing)
    return tuple(tallies[name].share(name) for name in sorted(tallies))
