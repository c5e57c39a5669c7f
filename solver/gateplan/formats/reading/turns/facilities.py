"""Gives a turn the facilities that its legs name."""

from collections.abc import Mapping
from typing import Any

from gateplan.formats.reading.movements import Turnaround


def add_facilities(turn: dict[str, Any], turnaround: Turnaround, events: Mapping[str, str], is_planned: bool) -> None:
    """`events` has the way of the leg that counts for each kind: an arrival's gate is no boarding gate.

    One is in use only once the aircraft has come. Until then, even one that is called actual is somebody's plan.
    """
    has_come = turn.get("state") in ("on_block", "departed")
    for movement in turnaround:
        for field, kind, name in movement.facilities:
            if events.get(kind) != movement.way or (field == "actual_facilities" and is_planned):
                continue
            if field == "actual_facilities":
                turn.setdefault("previous_facilities", {})[kind] = name
            if has_come or field != "actual_facilities":
                turn.setdefault(field, {}).setdefault(kind, name)
