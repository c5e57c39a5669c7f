"""What a job remembers of its last good plan, and how the next request starts from it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from gateplan import Alert, Request
from gateplan.formats.writing import listed_stays
from gateplan.model import TURN_TIMES, Flight, FlightMatcher, Size, Stay, Tow, Turn

Document = dict[str, Any]
Kept = dict[str, Any]
"""An assignment, with its turn as it was `read`."""

_OF_AN_ASSIGNMENT = ("turn", "gate", "arrival", "stays", "guessed", "facilities")
# They are the planner's and not the flight's, and may name a stand that is gone by the next run.
_NOT_KEPT = ("previous_", "pinned_", "preferred_", "usual_", "actual_gate_unknown")


def kept_assignments(request: Request, result: Document) -> list[Kept]:
    turns = {turn["id"]: turn for turn in request.to_dict()["turns"]}
    kept = []
    for assignment in result["assignments"]:
        read = {key: value for key, value in turns[assignment["turn"]].items() if not key.startswith(_NOT_KEPT)}
        kept.append({key: assignment[key] for key in _OF_AN_ASSIGNMENT if key in assignment} | {"read": read})
    return kept


def last_turns(last_plan: Sequence[Kept]) -> list[Document]:
    """For the rows that are bad now."""
    return [kept["read"] | _stand_of(kept) for kept in last_plan]


def _stand_of(kept: Kept) -> Document:
    return {} if kept.get("guessed") else {"previous_gate": kept["gate"]}


def same_flights(last_plan: Sequence[Kept], request: Request) -> dict[str, Kept]:
    """By the id that the turn has now. The timetable tells a flight however late it is."""
    flights = [_flight_of(kept) for kept in last_plan]
    matcher = FlightMatcher((turn.id, turn.scheduled_arrival or turn.arrival) for turn in request.turns)
    paired = matcher.pair(flights)
    return {paired[flight]: kept for flight, kept in zip(flights, last_plan, strict=True) if flight in paired}


def _flight_of(kept: Kept) -> Flight:
    read = kept["read"]
    return kept["turn"], datetime.fromisoformat(read.get("scheduled_arrival") or read["arrival"])


def missed_by_the_source(last_plan: Sequence[Kept], request: Request, start: datetime) -> list[tuple[Document, Alert]]:
    """The turns that are delayed past their timetable, and that a source which selects by it no longer lists."""
    if any(turn.scheduled_departure and turn.scheduled_departure <= start for turn in request.turns):
        return []  # This source does list such turns, so one that is missing has left or is cancelled.
    listed = {kept["turn"] for kept in same_flights(last_plan, request).values()} | {turn.id for turn in request.turns}
    missed = []
    for turn in (kept["read"] for kept in last_plan if kept["turn"] not in listed):
        if _is_delayed_past(start, turn):
            message = (
                f"{turn['id']:.300} is delayed past its scheduled departure, and the source no longer lists it. It "
                "keeps its stand until its last estimate. Let the query select flights until they have left."
            )
            missed.append((turn, Alert("row_missing", "warning", message, (turn["id"],))))
    return missed


def _is_delayed_past(moment: datetime, turn: Document) -> bool:
    """Whether it was to leave by then, and by its estimates cannot have."""
    if "scheduled_departure" not in turn or turn.get("state") == "departed":
        return False
    times = {name: datetime.fromisoformat(turn[name]) for name in TURN_TIMES if name in turn}
    arrival, leaving = times.get("actual_arrival", times["arrival"]), times["departure"]
    if leaving <= arrival:
        leaving = arrival + (times["scheduled_departure"] - times.get("scheduled_arrival", arrival))
    return times["scheduled_departure"] <= moment < max(arrival, leaving)


def start_from(last_plan: Sequence[Kept], request: Request) -> tuple[Request, list[Document]]:
    """The request with what the last run knew of its turns, and the assignments that still stand, for `replan`."""
    last = same_flights(last_plan, request)
    turns, assignments = [], []
    for turn in request.turns:
        assignment = None
        if turn.id in last:
            turn = _with_known_size(turn, last[turn.id]["read"])
            turn = _with_last_facilities(turn, last[turn.id])
            turn, assignment = _continued(turn, last[turn.id], request)
        turns.append(turn)
        if assignment:
            assignments.append(assignment | {"turn": turn.id})
    return replace(request, turns=tuple(turns)), assignments


def _with_known_size(turn: Turn, read: Document) -> Turn:
    """An unknown type is no fault once the aircraft is on block, but its size still blocks the stands beside it."""
    if turn.size is None and "size" in read:
        return replace(turn, size=Size[read["size"]])
    return turn


def _with_last_facilities(turn: Turn, kept: Kept) -> Turn:
    """They stand even where the source has the aircraft elsewhere than the last plan."""
    given = {kind: name for kind, name in kept.get("facilities", {}).items() if name}
    return replace(turn, previous_facilities={**turn.previous_facilities, **given}) if given else turn


def _continued(turn: Turn, kept: Kept, request: Request) -> tuple[Turn, Document | None]:
    """The source knows where an aircraft really stands. The last plan only says where it was to go."""
    assert request.now
    if turn.has_facts:
        turn = _with_earlier_stands(turn, kept["read"], request)
    has_come = turn.has_arrived if turn.state else turn.arrival <= request.now
    if not has_come or not (turn.actual_gate or turn.actual_tows or turn.previous_gate):
        return turn, kept
    if turn.previous_stays and not turn.actual_tows:
        return turn, None

    stays = listed_stays(kept)
    stand = turn.last_stand if turn.actual_gate or turn.actual_tows else turn.previous_gate
    begun = [index for index, stay in enumerate(stays) if index == 0 or stay.start <= request.now]
    reached = [index for index in begun if stays[index].gate == stand]
    if not turn.has_facts:  # Without facts, tows go by the clock, and `previous_gate` is the stand of the arrival.
        return (replace(turn, previous_gate=kept["gate"]), kept) if reached else (turn, None)
    return turn, _tows_to_come(turn, stays, stand)


def _tows_to_come(turn: Turn, planned: list[Stay], stand: str | None) -> Document | None:
    """The plan from the stay on in which the aircraft is, with as many stays before it as it has really had."""
    tows = len(turn.actual_tows)
    places = [index for index, stay in enumerate(planned) if stay.gate == stand and index >= tows]
    stays = planned[places[0] - tows :] if places else []
    if len(stays) < 2:
        return None
    return {"gate": stays[0].gate, "stays": [stay.to_dict() for stay in stays]}


def _with_earlier_stands(turn: Turn, read: Document, request: Request) -> Turn:
    """A source with one column for the stand forgets where the aircraft was before. Another stand is then a tow."""
    if turn.actual_tows or "actual_gate" not in read:
        return turn
    tows = tuple(Tow(datetime.fromisoformat(tow["time"]), tow["gate"]) for tow in read.get("actual_tows", ()))
    known = replace(turn, actual_gate=read["actual_gate"], actual_tows=tows)
    if turn.actual_gate in (None, known.last_stand):
        return known
    if request.rules.towing is None:  # The source has corrected itself.
        return turn
    return replace(known, actual_tows=(*tows, Tow(_left_by(known, request), turn.actual_gate)))


def _left_by(turn: Turn, request: Request) -> datetime:
    """When it had left its last stand at the latest: by now, or when the next aircraft came there."""
    assert request.now
    since = turn.actual_tows[-1].time if turn.actual_tows else turn.actual_arrival or turn.arrival
    successors = (other for other in request.turns if other.id != turn.id and other.actual_gate == turn.last_stand)
    times = [request.now, turn.actual_departure, *(other.actual_arrival for other in successors)]
    return min((time for time in times if time and time > since), default=request.now)
