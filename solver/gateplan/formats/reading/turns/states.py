"""What has happened to a turn by `now`, as its actual times tell."""

from datetime import datetime
from typing import NamedTuple

from gateplan.formats.reading.movements import Movement, Visit


class Stay(NamedTuple):
    arrival: datetime | None
    departure: datetime | None


def state_of(visit: Visit, stay: Stay, now: datetime, departures_are_tracked: bool) -> str | None:
    """None where the source does not tell, so that `now` decides. `stay` has the default stay of a lone movement."""
    first, last = visit[0], visit[-1]
    if last.way == "departure" and _has_happened(last, now):
        return "departed"
    if first.way == "arrival" and first.is_tracked:
        if not _has_happened(first, now):
            return "expected"
    elif not (last.is_tracked and stay.arrival and stay.arrival <= now):
        return None
    # An arrival without a partner is still there only if its departure would have been found.
    would_be_seen_leaving = last.is_tracked if last.way == "departure" else departures_are_tracked and last.registration
    if would_be_seen_leaving or not (stay.arrival and stay.departure):
        return "on_block"
    return "on_block" if now < stay.departure or stay.departure <= stay.arrival else None


def _has_happened(movement: Movement, now: datetime) -> bool:
    return "actual" in movement.times and movement.times["actual"] <= now
