"""Keeps an aircraft on its stand when the rest of its entry is at fault, so that the stand is not given away."""

from collections.abc import Collection
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import moment_of, zone_named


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
