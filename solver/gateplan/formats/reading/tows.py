"""Stays from an input that gives a turn several stands, and may leave open where it parks and when it is towed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from gateplan.model.request import Stay, Towing, merged

UNSTATED = ""
_MINUTE = timedelta(minutes=1)


class Onward(NamedTuple):
    """Where a turn goes from the stand of its arrival, and when."""

    departure_gate: str = UNSTATED
    parking_gate: str | None = UNSTATED
    """None is the apron."""
    parking_tow: datetime | None = None
    departure_tow: datetime | None = None

    def leaves(self, gate: str | None) -> bool:
        return not {self.departure_gate, self.parking_gate} <= {gate, UNSTATED}

    @property
    def tows(self) -> list[datetime]:
        return list(filter(None, (self.parking_tow, self.departure_tow)))

    def widen(self, whole: Stay) -> Stay:
        """So that a plan's tows keep their times even outside the turn's, and the checker sees that they do not fit."""
        start = min((tow - _MINUTE for tow in self.tows if tow <= whole.start), default=whole.start)
        return Stay(whole.gate, start, max((tow + _MINUTE for tow in self.tows if tow >= whole.end), default=whole.end))


def stays_from(turns: Sequence[tuple[Stay, Onward]], towings: Iterable[Towing]) -> list[tuple[Stay, ...]]:
    """For each turn, given as if it stayed where it arrives and with its own towing times, its stays.

    A turn that is not towed has none.
    Unless the input says where it parks, that is where it arrives, or where it departs if that stand is in less demand.
    """
    timed = zip(turns, towings, strict=False)
    parts = [
        _parts(whole, onward, towing) if onward.leaves(whole.gate) else [whole] for (whole, onward), towing in timed
    ]
    if all(len(its) == 1 for its in parts):
        return [()] * len(parts)
    held = defaultdict(list)
    for part in (part for its in parts for part in its):
        held[part.gate].append(part)
    for its in (its for its in parts if len(its) > 1 and its[1].gate == UNSTATED):
        start, end = its[1].start, its[1].end
        demand = {its[at].gate: sum(one.start < end and start < one.end for one in held[its[at].gate]) for at in (0, 2)}
        its[1] = Stay(min(demand, key=demand.__getitem__), start, end)
        held[its[1].gate].append(its[1])
    return [merged(its) if len(its) > 1 else () for its in parts]


def _parts(whole: Stay, onward: Onward, towing: Towing) -> list[Stay]:
    departure_gate, parking_gate, first, second = onward
    start, end, last_gate = whole.start, whole.end, departure_gate or whole.gate
    if parking_gate == UNSTATED and bool(first) != bool(second):
        parking_gate = last_gate if first else whole.gate
    usual = (
        start + timedelta(minutes=towing.after_arrival_minutes),
        end - timedelta(minutes=towing.before_departure_minutes),
    )
    # A delay may have overtaken the stated times, and a short turn has no room for the usual ones.
    choices = (
        (first or usual[0], second or usual[1]),
        (first or start + ((second or end) - start) / 3, second or end - (end - (first or start)) / 3),
        usual,
    )
    thirds = (start + (end - start) / 3, end - (end - start) / 3)
    first, second = next((pair for pair in choices if start < pair[0] < pair[1] < end), thirds)
    return [Stay(whole.gate, start, first), Stay(parking_gate, first, second), Stay(last_gate, second, end)]
