"""Finds turns by when they are on the ground."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from gateplan.live.documents import Document


class Period(NamedTuple):
    """Both ends belong to it."""

    start: datetime
    end: datetime

    @classmethod
    def of(cls, assignment: Document) -> "Period":
        return cls(datetime.fromisoformat(assignment["arrival"]), datetime.fromisoformat(assignment["departure"]))

    def widened(self, margin: timedelta) -> "Period":
        return Period(self.start - margin, self.end + margin)

    def meets(self, other: "Period") -> bool:
        return self.start <= other.end and other.start <= self.end

    def holds(self, other: "Period") -> bool:
        return self.start <= other.start and other.end <= self.end


def joined(periods: Iterable[Period]) -> list[Period]:
    """In order, with those that meet as one."""
    found: list[Period] = []
    for period in sorted(periods):
        if found and found[-1].meets(period):
            found[-1] = Period(found[-1].start, max(found[-1].end, period.end))
        else:
            found.append(period)
    return found


class Calendar:
    def __init__(self) -> None:
        self.periods: dict[str, Period] = {}
        self._by_hour: dict[int, set[str]] = defaultdict(set)

    def put(self, name: str, period: Period | None) -> None:
        """None takes the turn out."""
        for hour in _hours_of(self.periods.pop(name, None)):
            self._by_hour[hour].discard(name)
            if not self._by_hour[hour]:
                del self._by_hour[hour]
        for hour in _hours_of(period):
            self._by_hour[hour].add(name)
        if period:
            self.periods[name] = period

    def meeting(self, periods: Iterable[Period]) -> set[str]:
        return {name for period in joined(periods) for name in self._near(period) if period.meets(self.periods[name])}

    def within(self, periods: Iterable[Period]) -> set[str]:
        return {name for period in joined(periods) for name in self._near(period) if period.holds(self.periods[name])}

    def begun_by(self, moment: datetime) -> set[str]:
        """And perhaps those of the same hour."""
        last = _hour_of(moment)
        return set().union(*(names for hour, names in self._by_hour.items() if hour <= last))

    def _near(self, period: Period) -> set[str]:
        hours = _hours_of(period)
        return set().union(*(names for hour, names in self._by_hour.items() if hour in hours))


def _hours_of(period: Period | None) -> range:
    return range(_hour_of(period.start), _hour_of(period.end) + 1) if period else range(0)


def _hour_of(moment: datetime) -> int:
    return int(moment.timestamp() // 3600)
