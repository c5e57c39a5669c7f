"""Trying an update on the published plan, and whether what came of that may still be published."""

from collections.abc import Collection
from datetime import datetime

from gateplan.live.documents import Document, Update
from gateplan.live.planning import request_of
from gateplan.live.state import State, digest
from gateplan.live.updates import applied, apply
from gateplan.model.alerts import alert_fields
from gateplan.model.errors import Problem
from gateplan.model.request import Request
from gateplan.scoring.alerts import no_stand_alerts
from gateplan.scoring.checker import check_plan
from gateplan.scoring.pins.holding import find_pins
from gateplan.scoring.placements import read_plan
from gateplan.validation.reports import PLACES

_PASSING = ("now", "solver", "afresh", "warnings", "alerts", "turns")
_PLANNED = (*PLACES, "previous_facilities")


def tried(state: State, update: Update, clock: datetime) -> tuple[set[str], list[Problem]]:
    """Applies the update. Gives the turns that it pins anew, and the problems of its `changes`."""
    before = _pins(state)
    problems = apply(state, update, clock)
    return {name for name, pin in _pins(state).items() if pin != before.get(name)}, problems


def _pins(state: State) -> dict[str, object]:
    turns = (state.turns[name] for name in state.pinned_by if name in state.turns)
    return {turn.id: (turn.pinned_gate, turn.pinned_parts) for turn in turns}


def basis(stored: Document, clock: datetime) -> str:
    """A digest of what a what-if rests on, and what can change without a new version: the set-up, and what is held."""
    if not State.from_dict(stored | {"turns": []}).live.follow_clock:
        return digest(stored["setup"])
    request = request_of(applied(stored, (), 0, clock), {})[0]
    held: list[object] = []
    if request:
        pins = find_pins(request)
        held = [pins.gates, {name: parts.held for name, parts in pins.parts.items()}]
    return digest([stored["setup"], held])


def plan_as_seen(request: Request, seen: Document) -> Document | None:
    """The plan that an update brings, if it is one for this request. Only its `now` and its alerts are renewed."""
    if not seen["result"] or not _is_same_day(request.to_dict(), seen["request"]):
        return None
    assignments = seen["result"]["assignments"]
    plan, misplaced = read_plan(request, assignments)
    planned = {turn.id: (turn.arrival.isoformat(), turn.departure.isoformat()) for turn in plan.turns}
    if planned != {one["turn"]: (one["arrival"], one["departure"]) for one in assignments}:
        return None
    report = check_plan(plan, find_pins(plan.request), misplaced)
    if not report.valid:
        return None
    now = {"now": request.now.isoformat()} if request.now else {}
    alerts = alert_fields((*report.alerts, *no_stand_alerts(plan)))
    return {"request": _without(seen["request"], ("afresh",)) | now, "result": seen["result"] | now | alerts}


def _is_same_day(one: Document, other: Document) -> bool:
    if _without(one, _PASSING) != _without(other, _PASSING):
        return False
    first, second = ({turn["id"]: _without(turn, _PLANNED) for turn in request["turns"]} for request in (one, other))
    return first == second


def _without(document: Document, names: Collection[str]) -> Document:
    return {name: value for name, value in document.items() if name not in names}
