"""Keeps a flight whose faults do not stand in the way of planning it: it will come, and needs a stand."""

from collections.abc import Collection
from contextlib import suppress
from datetime import datetime
from typing import Any

from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import zone_named
from gateplan.model.times import parse_time

_WISHES = ("pinned_gate", "pinned_parts", "preferred_gates", "parking_tow", "departure_tow")
# In the hour that an autumn night has twice, the longer stay is the safe one.
_FOLDS: dict[object, int] = {"arrival": 0, "departure": 1}


def mended(turn: Any, at_fault: Collection[object], options: ReadOptions) -> dict[str, Any] | None:
    """The turn without its bad wishes and with its repeated times settled, if it has no other fault."""
    if not isinstance(turn, dict):
        return None
    times = {key: _settled(turn.get(key), key, options) for key in at_fault if key not in _WISHES}
    if not all(times.values()):
        return None
    return {key: times.get(key, value) for key, value in turn.items() if key in times or key not in at_fault}


def remedy(key: object) -> str:
    return f"Planned without its {key}" if key in _WISHES else "Planned with the longer stay"


def _settled(given: object, key: object, options: ReadOptions) -> datetime | None:
    with suppress(ValueError):
        if key in _FOLDS and isinstance(given, str) and (clock := parse_time(given)).tzinfo is None:
            readings = [clock.replace(tzinfo=zone_named(options.timezone), fold=fold) for fold in (0, 1)]
            if readings[0].timestamp() < readings[1].timestamp():
                return parse_time(readings[_FOLDS[key]].isoformat())
    return None
