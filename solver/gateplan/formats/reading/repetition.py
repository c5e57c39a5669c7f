"""The days on which a series operates. They are counted before they are listed, so that too many cost no time."""

from collections.abc import Collection
from typing import NamedTuple

from gateplan.model import limits

DAYS_BEFORE, DAYS_AFTER = 3, 1
"""So many days around a period are read too, for night stops and for legs that are paired in order."""


class Repetition(NamedTuple):
    """Days are ordinals."""

    first: int
    last: int
    weekdays: Collection[int]
    """Monday is 1."""
    every_weeks: int = 1
    """The weeks count from `first`."""

    def count(self, start: int | None = None, end: int | None = None) -> int:
        return sum(map(len, self._ranges(start, end)))

    def days(self, start: int | None = None, end: int | None = None) -> list[int]:
        """In order, from `start` to `end` with both included."""
        return sorted(day for days in self._ranges(start, end) for day in days)

    def _ranges(self, start: int | None, end: int | None) -> list[range]:
        """One for each day of the week."""
        start, end, step = max(self.first, start or self.first), min(self.last, end or self.last), 7 * self.every_weeks
        firsts = (self.first + (weekday - self.first) % 7 for weekday in self.weekdays)
        return [range(start + (first - start) % step, end + 1, step) for first in firsts]


def too_many_movements() -> str:
    most = limits.most_turns()
    advice = "Choose a shorter period with --from and --to."
    if most < limits.MAX_SEASON_TURNS:
        advice += f" `gateplan season` plans up to {limits.MAX_SEASON_TURNS:,} turns."
    return f"There are more than {2 * most:,} arrivals and departures, which make over {most:,} turns. {advice}"
