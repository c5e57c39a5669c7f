"""What a row of a file reports of its turn. A file may lag behind, so only what is news in it counts."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from gateplan.live.documents import Document, Row, Withdrawal
from gateplan.live.flight_matching import KnownTurns, Sought
from gateplan.live.state import State
from gateplan.live.turns import Entry
from gateplan.model.documents import plain
from gateplan.model.errors import Problem
from gateplan.model.request import FACTS, STATES, Turn
from gateplan.validation.facts import ARRIVED
from gateplan.validation.reports import PINS, PLACES, Fields, TurnReport, read_fields

_OF_THE_AIRCRAFT = ("id", "aircraft", "size", "wingspan", "length", "attributes")
_OF_THE_STAND = ("actual_gate", "actual_tows", "previous_gate")
_HAPPENED = ("state", *FACTS, "actual_gate_unknown", *PLACES, "previous_facilities", "actual_facilities")


@dataclass(frozen=True)
class ReadRow:
    """A row whose fields are as a turn has them."""

    row: Row
    fields: Fields
    problems: list[Problem]
    """Their paths begin with the turn's field."""

    @classmethod
    def of(cls, row: Row, state: State) -> "ReadRow":
        fields, problems = read_fields(row["turn"], state.zone)
        faults = row["faults"]
        problems = [
            *(Problem((name,), message, place=place) for name, (message, place) in faults.items()),
            *(replace(problem, place=row["place"]) for problem in problems if problem.path[0] not in faults),
        ]
        return cls(row, fields | {"id": row["turn"]["id"]}, problems)

    @property
    def sought(self) -> Sought:
        return Sought(self.fields, self.row["ways"])

    @property
    def time(self) -> datetime | None:
        return self.fields.get("arrival") or self.fields.get("departure")

    def entry(self, report: TurnReport) -> Entry:
        ways = tuple(self.row["ways"])
        return Entry(replace(report, arrival_is_made_up="arrival" not in ways), list(self.problems), ways)

    def placed(self, entry: Entry, name: str) -> list[Problem]:
        """The entry's problems, as those of this row."""
        place = self.row["place"]
        return [replace(one, path=("turns", 0, *one.path), id=name, place=one.place or place) for one in entry.problems]


def one_side(fields: Mapping[str, Any], way: str, state: str | None) -> Fields:
    """What an arrival or a departure that came alone, with this state, can say of a turn that has both."""
    names = [*_OF_THE_AIRCRAFT, way, f"scheduled_{way}", f"actual_{way}"]
    if state == ("on_block" if way == "arrival" else "departed"):
        names += ["state", *_OF_THE_STAND, "actual_facilities"]
    return {name: fields[name] for name in names if name in fields}


def facts_in(fields: Mapping[str, Any]) -> Fields:
    """What a row says has happened. The stand of a row that has not arrived is only somebody's plan."""
    if not TurnReport(fields).says_arrived:
        return {}
    stand = fields.get("actual_gate") or (None if fields.get("actual_gate_unknown") else fields.get("previous_gate"))
    said = {name: fields.get(name) for name in ("state", *FACTS, "actual_facilities")} | {"actual_gate": stand}
    return {name: value for name, value in said.items() if value}


def report_on(known: Turn, fields: Mapping[str, Any], facts: Fields, said_before: Document, state: State) -> TurnReport:
    """`fields` are those that a file gives for a known turn, `facts` what it says has happened to it.

    `said_before` are the facts that it gave last time, as a document.
    """
    details = {name: value for name, value in fields.items() if name not in _HAPPENED}
    if known.id in state.pinned_by or all(details.get(pin) == (getattr(known, pin) or None) for pin in PINS):
        details = {name: value for name, value in details.items() if name not in PINS}
    if details.get("pinned_facilities") == known.pinned_facilities:
        del details["pinned_facilities"]
    if "attributes" in details:
        attributes = {**known.attributes, **(details["attributes"] or {})}
        details["attributes"] = {name: text for name, text in attributes.items() if text is not None}
    if fields.get("state") == "expected" and known.state is None:
        details["state"] = "expected"

    news = {name: value for name, value in facts.items() if plain(value) != said_before.get(name)}
    if not known.has_arrived and news:
        news = dict(facts)
    if news.get("state") not in ARRIVED or STATES.index(news["state"]) <= STATES.index(known.state or "expected"):
        news.pop("state", None)
    stand = news.pop("actual_gate", None)
    if "actual_tows" in facts and (stand or "actual_tows" in news):
        later = tuple(tow for tow in known.actual_tows if tow.time > facts["actual_tows"][-1].time)
        places = {"actual_gate": facts.get("actual_gate"), "actual_tows": (*facts["actual_tows"], *later)}
        return TurnReport(details | news | places)
    if "actual_gate" not in said_before and stand in known.stands_used:
        stand = None  # It has only now caught up with an earlier stand.
    return TurnReport(details | news, stand)


def without_old_timetable(fields: Fields, known: Turn, timetabled: Sequence[str]) -> Fields:
    """A row that only repeats the timetable says nothing of the estimates, nor of when something happened."""
    repeated = [way for way in timetabled if fields.get(f"scheduled_{way}") == getattr(known, f"scheduled_{way}")]
    return {name: value for name, value in fields.items() if name not in repeated}


def withdraw(
    state: State, movements: Sequence[Withdrawal], known: KnownTurns, listed: Collection[str | None]
) -> Iterator[Problem]:
    """A turn goes with its arrival, unless the aircraft has come. `listed` have a row in the same input."""
    found = [(one, known.of_movement(one["way"], one["name"], _time_of(one))) for one in movements]
    arrivals = {name for one, name in found if one["way"] == "arrival"}
    for movement, name in found:
        if name not in state.turns or (name in listed and movement["way"] == "arrival"):
            continue
        if name in arrivals and not state.turns[name].has_arrived:
            state.remove({name})
        elif state.turns[name].state != "departed":
            cause = f"Its {movement['way']} is cancelled, but the aircraft needs its stand, so the turn stays."
            yield Problem(("turns", 0, movement["way"]), cause, name, movement["place"], "not_cancelled")


def _time_of(movement: Withdrawal) -> datetime | None:
    return datetime.fromisoformat(movement["time"]) if movement["time"] else None
