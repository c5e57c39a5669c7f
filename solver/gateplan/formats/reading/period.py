"""The period of --from and --to, and the other moments that options give."""

from datetime import UTC, date, datetime, time, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from gateplan.model.errors import InvalidInput
from gateplan.model.times import localise, parse_time

Moment = datetime | date | str
"""Text is in ISO 8601. A day stands for its start, and a time without an offset is in the airport's zone."""


class EmptyPeriod(InvalidInput):
    """There are turns, but none between --from and --to."""


class Period(NamedTuple):
    """Either end may be open."""

    start: datetime | None = None
    end: datetime | None = None

    @property
    def is_bounded(self) -> bool:
        return bool(self.start or self.end)

    def holds(self, arrival: datetime | None, departure: datetime | None) -> bool:
        """Whether the stay may touch the period. A time that is not known rules nothing out."""
        if arrival and departure and departure < arrival:
            arrival, departure = departure, arrival
        is_over = self.start and departure and departure <= self.start
        return not (is_over or (self.end and arrival and arrival >= self.end))

    def __str__(self) -> str:
        ends = (("from", self.start), ("to", self.end))
        return " ".join(f"{word} {moment.isoformat(timespec='minutes')}" for word, moment in ends if moment)


def zone_named(name: str | None) -> tzinfo:
    return ZoneInfo(name) if name else UTC


def moment_of(given: Moment, zone: tzinfo) -> datetime:
    """Raises ValueError with the cause."""
    if isinstance(given, str):
        text = given.strip()
        try:
            given = date.fromisoformat(text)
        except ValueError:
            given = parse_time(text)
    if not isinstance(given, date):
        raise ValueError("Must be an ISO 8601 date and time, such as 2026-03-02T08:30.")
    if not 1900 <= given.year < 3000:
        raise ValueError(f"The year {given.year} is not between 1900 and 2999.")
    if isinstance(given, datetime):
        return localise(given, zone)
    return localise(datetime.combine(given, time(), zone).astimezone(UTC), zone)  # Some zones skip midnight.
