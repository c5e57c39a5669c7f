"""Keeps a turn in spite of its faults, where leaving it out would give its stand away."""

from collections.abc import Collection
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import moment_of, zone_named
from gateplan.model.times import parse_time

WISHES = ("pinned_gate", "pinned_parts", "pinned_facilities", "preferred_gates", "parking_tow", "departure_tow")
_NEWS = ("status", "estimated_arrival", "estimated_departure", "actual_arrival", "actual_departure", "actual_tows")
"""Without them, a flight still has its timetable."""
_DISPENSABLE = (*WISHES, *_NEWS, "stay", "weekdays", "every_weeks", "valid_from", "valid_until")
# In the hour that an autumn night has twice, the longer stay is the safe one.
_FOLDS: dict[object, int] = {"arrival": 0, "departure": 1}


def repaired(turn: Any, at_fault: Collection[object], options: ReadOptions) -> dict[str, Any] | None:
    """The turn without the bad fields that it can spare, and with its repeated times settled. None if others remain."""
    if not isinstance(turn, dict):
        return None
    times = {key: _settled(turn.get(key), key, options) for key in at_fault if key not in _DISPENSABLE}
    if not all(times.values()):
        return None
    return {key: times.get(key, value) for key, value in turn.items() if key in times or key not in at_fault}


def remedy(key: object) -> str:
    return f"Planned without its {key}" if key in _DISPENSABLE else "Planned with the longer stay"


def _settled(given: object, key: object, options: ReadOptions) -> datetime | None:
    with suppress(ValueError):
        if key in _FOLDS and isinstance(given, str) and (clock := parse_time(given)).tzinfo is None:
            readings = [clock.replace(tzinfo=zone_named(options.timezone), fold=fold) for fold in (0, 1)]
            if readings[0].timestamp() < readings[1].timestamp():
                return parse_time(readings[_FOLDS[key]].isoformat())
    return None


def as_parked(turn: Any, at_fault: Collection[object], options: ReadOptions) -> dict[str, Any] | None:
    """The turn without the fields that are at fault, if it is on a stand; else None."""
    if not isinstance(turn, dict) or not {"arrival", "previous_gate", "state"}.isdisjoint(at_fault):
        return None
    now, (arrival, departure) = options.present, (_time(turn.get(way), options) for way in ("arrival", "departure"))
    gate = turn.get("previous_gate") or (None if "pinned_gate" in at_fault else turn.get("pinned_gate"))
    if arrival and not gate and options.last_stand:
        gate = options.last_stand(str(turn.get("id")), arrival)
    if not (gate and arrival):
        return None
    stay = timedelta(minutes=options.default_stay)
    leaving = departure if departure and departure > arrival else arrival + stay
    is_there = now and turn.get("state") is None and arrival <= now < leaving
    if not (is_there or turn.get("state") == "on_block"):
        return None
    # An unknown type does no harm on block, and says more than none.
    kept = {
        key: value
        for key, value in turn.items()
        if key not in at_fault or (key == "aircraft" and isinstance(value, str))
    }
    kept.setdefault("id", f"{turn.get('id') or 'Aircraft'} at {gate}")
    return kept | {
        "previous_gate": gate,
        "state": "on_block",
        "departure": departure or max(now or arrival, arrival) + stay,
    }


def _time(given: Any, options: ReadOptions) -> datetime | None:
    with suppress(ValueError):
        return moment_of(given, zone_named(options.timezone))
    return None
