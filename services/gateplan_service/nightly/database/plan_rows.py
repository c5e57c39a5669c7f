"""A plan as rows for the airport's table, one to a turn."""

import json
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from gateplan import Request
from gateplan.formats.writing import (
    FLIGHT_DETAILS,
    facilities_of,
    gravest_first,
    has_happened,
    listed_stays,
    planned_turns,
    stated_times,
    towing_cells,
    towing_of,
)
from gateplan.model import Turn

Document = dict[str, Any]


@dataclass(frozen=True)
class PlanRow:
    cells: Document
    """By our names for the columns."""
    untowed_cells: Document | None
    """For a table that cannot show tows: the turn at its present stand. None if a tow is still to come."""


@dataclass(frozen=True)
class PlanRows:
    rows: tuple[PlanRow, ...] = ()
    has_towing: bool = False
    facility_kinds: tuple[str, ...] = ()


def plan_rows(request: Request, result: Document) -> PlanRows:
    turns = {given.id: (given, turn) for given, turn in zip(request.turns, planned_turns(request, result), strict=True)}
    alerts = defaultdict(list)
    for alert in gravest_first(result):
        for turn_id in alert.turns:
            alerts[turn_id].append(f"{alert.severity}: {alert.code}")

    rows = []
    for assignment in result["assignments"]:
        given, turn = turns[assignment["turn"]]
        cells = {
            **_as_assigned(assignment),
            **towing_cells(assignment, towing_of(request, turn.id)),
            **stated_times(given, turn),
            **_as_reported(given),
            "alerts": "; ".join(dict.fromkeys(alerts[turn.id])) or None,
        }
        rows.append(PlanRow(cells, _untowed(cells, given, assignment, request.now)))
    return PlanRows(tuple(rows), request.rules.towing is not None, tuple(request.needs))


def _as_assigned(assignment: Document) -> Document:
    facilities = facilities_of(assignment)
    return {
        "turn": assignment["turn"],
        "gate": assignment["gate"],
        "arrival": datetime.fromisoformat(assignment["arrival"]),
        "departure": datetime.fromisoformat(assignment["departure"]),
        "reason": (assignment.get("reason") or {}).get("message"),
        "boarding_gate": facilities.get("boarding_gate"),
        "belt": facilities.get("belt"),
        "facilities": json.dumps(facilities, ensure_ascii=False) if facilities else None,
        "wait_minutes": assignment.get("wait_minutes", 0),
    }


def _as_reported(turn: Turn) -> Document:
    tows = [tow.to_dict() for tow in turn.actual_tows]
    return {
        "state": turn.state,
        "actual_gate": turn.actual_gate,
        "actual_tows": json.dumps(tows, ensure_ascii=False) if tows else None,
        **{name: turn.attributes.get(name) for name in FLIGHT_DETAILS},
    }


def _untowed(cells: Document, turn: Turn, assignment: Document, now: datetime | None) -> Document | None:
    stays = listed_stays(assignment)
    if len(stays) < 2:
        return cells
    last = stays[-1]
    # A tow that is due and not reported is planned from `now` on, so one before `now` is past.
    if not (has_happened(turn, last.start) or (now and last.start < now)):
        return None
    return cells | {"gate": last.gate} | towing_cells({"gate": last.gate}, None)
