"""Stays by time: which are there during a period, and when there are too many."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta

from gateplan.model.parking import Parked, in_order, parked_in_order
from gateplan.model.request import Turn


class Stays:
    """In order of arrival. They may overlap."""

    def __init__(self, stays: Iterable[Parked] = ()) -> None:
        self._stays = sorted(stays, key=parked_in_order)
        self._arrivals = [turn.arrival for turn, _ in self._stays]
        self._longest = max((turn.departure - turn.arrival for turn, _ in self._stays), default=timedelta())

    def __iter__(self) -> Iterator[Parked]:
        return iter(self._stays)

    def add(self, turn: Turn, gate: str) -> None:
        insort(self._stays, (turn, gate), key=parked_in_order)
        insort(self._arrivals, turn.arrival)
        self._longest = max(self._longest, turn.departure - turn.arrival)

    def remove(self, turn: Turn) -> None:
        index = bisect_left(self._stays, in_order(turn), key=parked_in_order)
        del self._stays[index], self._arrivals[index]

    def during(self, start: datetime, end: datetime) -> list[Parked]:
        first = bisect_left(self._arrivals, start - self._longest)
        last = bisect_left(self._arrivals, end, first)
        return [parked for parked in self._stays[first:last] if parked[0].departure > start] if first < last else []


def crowded_periods(turns: Sequence[Turn], most: int) -> list[tuple[datetime, datetime]]:
    """When more than `most` of the turns are there: from the arrival that is `most` ahead of a departure, up to it."""
    arrivals, departures = sorted(turn.arrival for turn in turns), sorted(turn.departure for turn in turns)
    periods: list[tuple[datetime, datetime]] = []
    for start, end in zip(arrivals[most:], departures, strict=False):
        if start < end:
            periods.append((periods.pop()[0] if periods and start < periods[-1][1] else start, end))
    return periods
