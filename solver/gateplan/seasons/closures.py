"""What it would cost to close some stands for some days, in each week of the season."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Closure, Gate, Request, Turn
from gateplan.model.series import CONSISTENCY_WEIGHT
from gateplan.model.times import localise
from gateplan.seasons.apron import AT_ONCE, clear_apron
from gateplan.seasons.days import single
from gateplan.seasons.plan import APRON, Place, SeasonPlan
from gateplan.seasons.result import ClosureStudy, ClosureWeek
from gateplan.seasons.searches import Question, Searches
from gateplan.validation.fields import suggestion

_WEEK = timedelta(days=7)


@dataclass(frozen=True)
class Works:
    """A closure whose week is still to be chosen."""

    gates: tuple[str, ...]
    """The ids of gates, or the names of zones."""
    days: int = 7
    earliest: date | None = None
    """The first day on which it may begin. It may also begin on that weekday of each later week."""

    @classmethod
    def of(cls, gates: str, days: int | None = None, earliest: date | None = None) -> "Works":
        """As a command or a form gives it: with the gates between commas."""
        names = tuple(filter(None, map(str.strip, gates.split(","))))
        return cls(names, cls.days if days is None else days, earliest)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Works":
        earliest = document["earliest"] and date.fromisoformat(document["earliest"])
        return cls(tuple(document["gates"]), document["days"], earliest)

    def to_dict(self) -> dict[str, Any]:
        return {"gates": list(self.gates), "days": self.days, "earliest": self.earliest and self.earliest.isoformat()}

    def closed_gates(self, request: Request) -> list[str]:
        """Raises InvalidInput if a name is unknown."""
        known = {gate.id for gate in request.gates} | {gate.zone for gate in request.gates if gate.zone}
        problems = [
            Problem(("close",), f"There is no gate or zone {name!r}.{suggestion(name, sorted(known))}")
            for name in self.gates
            if name not in known
        ]
        if problems or not self.gates:
            raise InvalidInput(problems or [Problem(("close",), "Name the gates or zones to close.")])
        return [gate.id for gate in request.gates if gate.id in self.gates or gate.zone in self.gates]

    def first_days(self, request: Request) -> list[date]:
        """Raises InvalidInput if it fits in no week."""
        first, last = (end(turn.arrival for turn in request.turns).date() for end in (min, max))
        day = self.earliest or first
        day += max(0, -((day - first) // _WEEK)) * _WEEK
        weeks = ((last - day).days + 1 - self.days) // 7 + 1
        if self.days < 1 or weeks < 1:
            cause = f"A closure of {self.days} days from {day} does not fit in the season, {first} to {last}."
            raise InvalidInput([Problem(("close_days",), cause)])
        return [day + week * _WEEK for week in range(weeks)]


class _Burden(NamedTuple):
    apron: int
    off_contact: float
    metres: float


def study_closure(plan: SeasonPlan, searches: Searches, works: Works) -> ClosureStudy:
    request = plan.days.request
    closed, first_days = works.closed_gates(request), works.first_days(request)
    weeks = []
    for number, first in enumerate(first_days):
        searches.report("Trying the closure in each week", number, len(first_days))
        ends = (_midnight(first + timedelta(days=days), request) for days in (0, works.days))
        changed = _with_closure(plan, searches.quietly(), closed, Closure(*ends))
        weeks.append(_cost(plan, changed, first, first + timedelta(days=works.days - 1)))
    best = min(weeks, key=lambda week: (week.apron, week.passengers_off_contact, week.walking_km, week.turns_moved))
    return ClosureStudy(tuple(closed), works.days, best.first_day, tuple(weeks))


def _midnight(day: date, request: Request) -> datetime:
    zone = ZoneInfo(request.timezone)
    return localise(datetime.combine(day, time(), zone).astimezone(UTC), zone)


def _with_closure(plan: SeasonPlan, searches: Searches, closed: list[str], closure: Closure) -> SeasonPlan:
    """Only the days that it displaces a turn on are planned again, and each turn keeps to the gate that it had."""
    days = plan.days
    gates = (replace(one, closures=(*one.closures, closure)) if one.id in closed else one for one in plan.airport.gates)
    changed = plan.with_gates(gates)
    weights = replace(plan.airport.weights, consistency=plan.airport.weights.consistency or CONSISTENCY_WEIGHT)
    changed.airport = replace(changed.airport, weights=weights)
    changed.unpinned = displaced = set(_displaced(plan, set(closed), closure))
    changed.put(displaced, [APRON] * len(displaced))
    affected = sorted({days.day_of[turn] for turn in displaced})
    spans = list(map(single, affected))
    while spans:
        wave = days.apart(spans, AT_ONCE)
        questions = [Question("plan", span, changed.piece(span), _gates_as_planned(plan, span)) for span in wave]
        for question, answer in zip(questions, searches.ask(changed, questions), strict=True):
            changed.put(question.piece.own, answer.places)
        spans = [span for span in spans if span not in wave]
    clear_apron(changed, searches, affected)
    return changed


def _displaced(plan: SeasonPlan, closed: set[str], closure: Closure) -> Iterator[int]:
    days = plan.days
    during = (days.arrivals < closure.end.timestamp()) & (days.departures > closure.start.timestamp())
    for turn in during.nonzero()[0].tolist():
        stays = (stay for stay in plan.stays(turn) if stay.gate in closed)
        if any(stay.start < closure.end and closure.start < stay.end for stay in stays):
            yield turn


def _gates_as_planned(plan: SeasonPlan, span: range) -> dict[int, tuple[str, ...]]:
    places = ((turn, plan.places[turn]) for turn in plan.days.turns_of(span))
    return {turn: (place.departure,) for turn, place in places if place and place.departure}


def _cost(before: SeasonPlan, after: SeasonPlan, first: date, last: date) -> ClosureWeek:
    gates: dict[str | None, Gate] = {gate.id: gate for gate in before.airport.gates}
    far = max(gate.distance for gate in gates.values())
    rows = zip(before.days.turns, before.places, after.places, strict=True)
    moved = [(turn, old, new) for turn, old, new in rows if old is not new and old and new and old.gates != new.gates]
    was = _burden([(turn, old) for turn, old, _ in moved], gates, far)
    now = _burden([(turn, new) for turn, _, new in moved], gates, far)
    return ClosureWeek(
        first_day=first.isoformat(),
        last_day=last.isoformat(),
        apron=now.apron - was.apron,
        passengers_off_contact=round(now.off_contact - was.off_contact),
        walking_km=round((now.metres - was.metres) / 1000, 1),
        turns_moved=len(moved),
    )


def _burden(placed: list[tuple[Turn, Place]], gates: dict[str | None, Gate], far: float) -> _Burden:
    """As in the term `walking`, the apron is as far as the farthest gate."""
    off_contact = metres = 0.0
    for turn, place in placed:
        for passengers, name in zip(turn.passengers_each_way, (place.arrival, place.departure), strict=True):
            gate = gates.get(name)
            off_contact += passengers * (gate is None or gate.remote)
            metres += passengers * (gate.distance if gate else far)
    return _Burden(sum(place.arrival is None for _, place in placed), off_contact, metres)
