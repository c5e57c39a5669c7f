"""What has happened to a turn by `now`, as its actual times tell."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from gateplan.formats.reading.movements import Movement, Visit


class Stay(NamedTuple):
    arrival: datetime | None
    departure: datetime | None


def stated_state(visit: Visit) -> str | None:
    """What the input says outright. Of a departure, "expected" leaves open whether the aircraft has come."""
    first, last = visit[0], visit[-1]
    if last.way == "departure" and last.state in ("on_block", "departed"):
        return last.state
    return (first.state or None) if first.way == "arrival" else None


def state_of(visit: Visit, stay: Stay, now: datetime, departures_are_tracked: bool, all_paired: bool) -> str | None:
    """None where the source does not tell, so that `now` decides. `stay` has the default stay of a lone movement.

    `all_paired` says that every departure has its arrival.
    """
    first, last = visit[0], visit[-1]
    if last.way == "departure" and _has_happened(last, now):
        return "departed"
    if first.way == "arrival" and first.is_tracked:
        if not _has_happened(first, now):
            return "expected"
    elif not (last.is_tracked and stay.arrival and stay.arrival <= now):
        return None
    # An arrival without a partner is still there only if its departure would have been found.
    would_be_found = departures_are_tracked and (last.registration or all_paired)
    would_be_seen_leaving = last.is_tracked if last.way == "departure" else would_be_found
    if would_be_seen_leaving or not (stay.arrival and stay.departure):
        return "on_block"
    return "on_block" if now < stay.departure or stay.departure <= stay.arrival else None


def still_parked(visits: Sequence[Visit], now: datetime) -> Iterator[Visit]:
    """A feed of legs would tell of a lone arrival's departure, so it is there until something shows that it has gone.

    That is a later arrival at its stand or of its aircraft, or a departure of its airline that has no arrival.
    """
    happened = [(one, visit) for visit in visits for one in visit if one.leg and _has_happened(one, now)]
    later: set[tuple[str, str]] = set()
    for movement, visit in sorted(happened, key=lambda pair: pair[0].times["actual"], reverse=True):
        signs = {("stand", movement.previous_gate), ("aircraft", movement.registration)}
        signs = {sign for sign in signs if sign[1]}
        if movement.way == "arrival":
            if len(visit) == 1 and later.isdisjoint(signs | {("airline", movement.airline)}):
                yield visit
            later |= signs
        elif len(visit) == 1:
            later.add(("airline", movement.airline))


def _has_happened(movement: Movement, now: datetime) -> bool:
    return "actual" in movement.times and movement.times["actual"] <= now
