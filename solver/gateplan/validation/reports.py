"""Applies what a source reports of a turn. Changes, tables and AIDX all come through here.

No other code sets a fact, so no plan, pin, closure or restore can change one.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from operator import itemgetter
from typing import Any

from marshmallow import ValidationError

from gateplan.model import limits
from gateplan.model.aircraft.sizes import size_of_span
from gateplan.model.errors import Problem
from gateplan.model.request import FACILITY_FIELDS, FACTS, Need, Stay, Tow, Turn
from gateplan.validation.containers import Sparse
from gateplan.validation.documents import load_fields
from gateplan.validation.facts import ARRIVED, StandNames, localise_turn
from gateplan.validation.fields import Time
from gateplan.validation.schemas import TurnSchema

Fields = dict[str, Any]

PINS = ("pinned_gate", "pinned_parts")
PLACES = ("previous_gate", "previous_apron", "previous_stays", "previous_wait_minutes")
FACILITY_CHOICES = ("pinned_facilities", "previous_facilities")
# Another stand so soon after an aircraft came to its last one corrects that report. No tug is that quick.
_CORRECTION_TIME = timedelta(minutes=10)
_REPLACES = {
    "previous_gate": ("previous_apron",),
    "previous_apron": ("previous_stays",),
    "previous_stays": ("previous_gate", "previous_apron"),
    "pinned_gate": ("pinned_parts",),
    "pinned_parts": ("pinned_gate",),
}
_EMPTY = vars(Turn("", datetime.min, datetime.max))


class TurnChangeSchema(TurnSchema):
    arrival = Time()
    departure = Time()


_SCHEMA = TurnChangeSchema()
_QUICK_READER = Sparse(TurnChangeSchema)


@dataclass(frozen=True)
class TurnReport:
    fields: Mapping[str, Any]
    """By a turn's field, its new value. None clears it. The id is always there."""
    stand: str | None = None
    """Where a file shows the aircraft, without saying whether it came on block there or was towed there."""
    arrival_is_made_up: bool = False
    """The source has the departure only."""

    @property
    def says_arrived(self) -> bool:
        return bool(self.stand or self.fields.get("state") in ARRIVED or any(map(self.fields.get, FACTS)))


@dataclass(frozen=True)
class Circumstances:
    """Those under which a report comes."""

    now: datetime | None
    now_is_current: bool
    """It came with the report, or from a clock. An older `now` does not show that a time lies in the future."""
    has_towing: bool
    stands: StandNames


def read_fields(entry: Any, zone: tzinfo) -> tuple[Fields, list[Problem]]:
    """The sound fields of a turn's document as a turn has them, and the problems of the others."""
    problems: list[Problem] = []
    try:
        fields: Fields = _QUICK_READER.deserialize(entry)
    except ValidationError:
        fields, problems = load_fields(_SCHEMA, entry)
    problems += [Problem(path, message, code="bad_time") for path, message in localise_turn(fields, (), zone)]
    for problem in problems:
        if problem.path:
            fields.pop(str(problem.path[0]), None)
    if fields.get("previous_stays"):
        fields["previous_stays"] = tuple(Stay(**stay) for stay in fields["previous_stays"])
    if fields.get("actual_tows"):
        fields["actual_tows"] = tuple(Tow(**tow) for tow in sorted(fields["actual_tows"], key=itemgetter("time")))
    if fields.get("pinned_parts"):
        fields["pinned_parts"] = {part: gate for part, gate in fields["pinned_parts"].items() if gate}
    return fields, problems


def apply_report(known: Turn | None, report: TurnReport, circumstances: Circumstances) -> Turn:
    """The turn after the report. For a new turn, it must have both estimates. The outcome is not validated."""
    fields = report.fields
    before = known or Turn(fields["id"], fields["arrival"], fields["departure"])
    state = _state_after(before, fields)
    if state not in ARRIVED:
        return _with_details(before, {**fields, "state": state, **_no_facts(before)})
    is_news = report.says_arrived or state != before.state or any(name in fields for name in (*FACTS, *PLACES))
    if not is_news:
        return _with_details(before, {**fields, "state": state})
    if not before.has_facts:
        before = with_facts(before, circumstances.now)
    details = {name: value for name, value in fields.items() if name not in (*FACTS, "previous_gate", "previous_apron")}
    turn = _with_details(before, details | {"state": state})
    turn = _with_block_times(turn, before, report, circumstances)
    return _with_stands(turn, before, report, circumstances)


def with_facts(turn: Turn, now: datetime | None) -> Turn:
    """Writes down what a `state` without facts means at `now`, so that it no longer follows the clock or the plan."""
    if not turn.has_arrived:
        return turn
    if not (turn.has_facts or turn.is_lost):
        later_stays = turn.previous_stays[1:]
        begun = [stay for stay in later_stays if turn.state == "departed" or (now and stay.start <= now)]
        tows = tuple(Tow(stay.start, stay.gate) for stay in begun)
        turn = replace(turn, actual_gate=_planned_stand(turn), actual_tows=tows)
    if now and not (turn.actual_arrival or turn.actual_departure):
        came = min(turn.arrival, now)
        left = max(came, min(turn.departure, now)) if turn.state == "departed" else None
        turn = replace(turn, actual_arrival=came, actual_departure=left)
    return turn


def with_facilities_in_use(turn: Turn, needs: Mapping[str, Need], now: datetime) -> Turn:
    """Writes down that boarding has begun by `now`, so that no later delay takes the gate away.

    The turn's previous facilities must have been planned for the stand that it is on.
    """
    if turn.state != "on_block":
        return turn
    begun = {
        kind: name
        for kind, name in turn.previous_facilities.items()
        if kind not in turn.actual_facilities and kind in needs
        if needs[kind].event == "departure" and needs[kind].of(turn)[0] <= now
    }
    return replace(turn, actual_facilities={**turn.actual_facilities, **begun}) if begun else turn


def with_timetable(turn: Turn, ways: tuple[str, ...] = ("arrival", "departure")) -> Turn:
    """Where no timetable is known, the present estimates become it."""
    if turn.departure <= turn.arrival:
        return turn
    missing: Fields = {f"scheduled_{way}": getattr(turn, way) for way in ways if not getattr(turn, f"scheduled_{way}")}
    return replace(turn, **missing) if missing else turn


def _state_after(turn: Turn, fields: Mapping[str, Any]) -> str | None:
    if fields.get("actual_departure"):
        return "departed"
    if fields.get("state") in ARRIVED:
        return str(fields["state"])
    has_come_back = turn.state == "departed" and "actual_departure" in fields
    if any(map(fields.get, FACTS)):
        return "departed" if turn.state == "departed" and not has_come_back else "on_block"
    if "state" in fields:
        return fields["state"] and str(fields["state"])
    # A whole row with an empty actual time may merely lag behind. Only the null alone takes an arrival back.
    if turn.actual_arrival and "actual_arrival" in fields and "arrival" not in fields:
        return "expected"
    return "on_block" if has_come_back else turn.state


def _no_facts(turn: Turn) -> Fields:
    """The changes that take back that it has come. Where it was reported stays as its previous place."""
    return dict.fromkeys((*FACTS, "actual_gate_unknown", "actual_facilities")) if turn.has_arrived else {}


def _with_details(turn: Turn, fields: Mapping[str, Any]) -> Turn:
    """Only the given fields change, and those that said something else of the same thing."""
    outdated = [old for new, olds in _REPLACES.items() if fields.get(new) for old in olds]
    if fields.get("previous_apron"):
        outdated.append("previous_gate")
    if fields.get("previous_gate", "") is None:
        outdated.append("previous_stays")
    if fields.get("arrival", turn.arrival) != turn.arrival:
        outdated.append("previous_wait_minutes")
    if fields.get("passengers", turn.passengers) != turn.passengers:
        outdated += ["arriving_passengers", "departing_passengers"]
    if fields.get("aircraft") not in (None, turn.aircraft):
        outdated += ["size", "wingspan", "length"]
    elif fields.get("wingspan") and turn.wingspan and turn.size == size_of_span(turn.wingspan):
        outdated.append("size")
    changes = dict.fromkeys(outdated) | dict(fields)
    for name in filter(fields.get, FACILITY_FIELDS):  # They change kind by kind.
        merged = {**getattr(turn, name), **fields[name]}
        changes[name] = {kind: facility for kind, facility in merged.items() if facility}
    return replace(turn, **{name: _EMPTY[name] if value is None else value for name, value in changes.items()})


def _with_block_times(turn: Turn, before: Turn, report: TurnReport, circumstances: Circumstances) -> Turn:
    fields, now = report.fields, circumstances.now
    came = fields.get("actual_arrival")
    if not (came or report.arrival_is_made_up):
        came = _stated_time("arrival", before, fields, circumstances)
    came = came or before.actual_arrival
    if turn.state == "on_block":
        came_earlier = report.arrival_is_made_up or fields.get("actual_tows") or before.actual_tows
        return replace(turn, actual_arrival=came or (None if came_earlier else now), actual_departure=None)
    left = fields.get("actual_departure")
    if not left:
        left = _stated_time("departure", before, fields, circumstances) or before.actual_departure or now
        left = left and max(left, came or left)
    elif came and came > left and not (fields.get("actual_arrival") or before.actual_arrival):
        came = None  # It was only an estimate.
    return replace(turn, actual_arrival=came, actual_departure=left)


def _stated_time(way: str, before: Turn, fields: Mapping[str, Any], circumstances: Circumstances) -> datetime | None:
    """A time beside a `state` says when that happened. Sent again unchanged, it is just the old estimate."""
    time: datetime | None = fields.get(way)
    if not (time and circumstances.now and fields.get("state") in ARRIVED):
        return None
    if getattr(before, f"actual_{way}") and time == getattr(before, way):
        return None
    return min(time, circumstances.now) if circumstances.now_is_current else time


def _with_stands(turn: Turn, before: Turn, report: TurnReport, circumstances: Circumstances) -> Turn:
    fields, stands = report.fields, circumstances.stands
    named = None if fields.get("actual_gate_unknown") else fields.get("previous_gate")
    first = stands.spelled(fields.get("actual_gate") or named)
    if "actual_tows" in fields:
        tows = (
            Tow(_not_after_now(tow.time, circumstances), stands.spelled(tow.gate))
            for tow in fields["actual_tows"] or ()
        )
        turn = replace(turn, actual_tows=tuple(tows))
    stand = stands.spelled(report.stand)
    if fields.get("actual_tows") or not (turn.actual_gate or turn.actual_tows):
        if fields.get("previous_apron") and not (first or stand):
            return _came_to(turn, None)
        first = first or stand or turn.actual_gate or _planned_stand(turn) or _planned_stand(before)
        return _came_to(turn, first) if first else turn
    if fields.get("previous_apron"):
        return _moved_to(turn, None, circumstances)
    if fields.get("actual_gate") and not turn.actual_tows:
        return _came_to(turn, first)
    # A whole row names the stand of the arrival, also after a tow.
    is_repeated = first == turn.actual_gate and ("actual_gate" in fields or "arrival" in fields)
    stand = stand or (None if is_repeated else first)
    return _moved_to(turn, stand, circumstances) if stand else turn


def _planned_stand(turn: Turn) -> str | None:
    """Where the last plan had it come on block. The solver's guess for one that had come already does not count."""
    if turn.actual_gate_unknown or turn.previous_apron:
        return None
    first_stay = turn.previous_stays[0].gate if turn.previous_stays else None
    return turn.previous_gate or first_stay or turn.pinned_gate


def _came_to(turn: Turn, stand: str | None) -> Turn:
    stays = turn.previous_stays if stand and not turn.actual_gate_unknown else ()
    places: Fields = {"previous_gate": stand, "previous_apron": stand is None, "previous_stays": stays}
    return replace(turn, actual_gate=stand, actual_gate_unknown=False, **places)


def _moved_to(turn: Turn, stand: str | None, circumstances: Circumstances) -> Turn:
    """Another stand for an aircraft that has one. That is a tow, or it corrects the last report."""
    if stand == turn.last_stand:
        return turn
    tows, now = turn.actual_tows, circumstances.now
    there_since = tows[-1].time if tows else turn.actual_arrival or turn.arrival
    if now and now - there_since >= _CORRECTION_TIME and (tows or circumstances.has_towing):
        tow = Tow(min(now, turn.actual_departure or now), stand)
        return replace(turn, actual_tows=(*tows, tow)[-limits.MAX_TOWS :])
    if tows:
        return replace(turn, actual_tows=(*tows[:-1], Tow(tows[-1].time, stand)))
    return _came_to(turn, stand)


def _not_after_now(time: datetime, circumstances: Circumstances) -> datetime:
    return min(time, circumstances.now) if circumstances.now and circumstances.now_is_current else time
