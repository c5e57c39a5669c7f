"""What every format is read into: arrivals and departures, as the airport that is planned sees them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from typing import Literal, NamedTuple

from gateplan.formats.reading.tows import Onward
from gateplan.model.request import Tow

Way = Literal["arrival", "departure"]
Timing = Literal["scheduled", "estimated", "actual"]
Status = Literal["operating", "cancelled", "diverted"]

WAYS: tuple[Way, Way] = ("arrival", "departure")


class Link(NamedTuple):
    """The input's word that the aircraft stands here between this leg and another."""

    leg: str
    order: int
    """Of links that contradict each other, the highest holds."""


@dataclass(eq=False, slots=True)
class Movement:
    """An arrival or a departure. Text that is not known is empty, and times have the airport's offset."""

    way: Way
    place: Callable[[str | None], str]
    """Gives the spot in the input of a turn's field, or for None that of the whole movement."""
    faults: dict[str, str] = field(default_factory=dict)
    """What the reader found wrong, by the turn's field."""
    position: tuple[int, int] = (0, 0)
    """Its table and row, where rows have an order. Only for what the data leaves open."""
    status: Status = "operating"
    warnings: tuple[str, ...] = ()
    """They are passed on if its turn lies in the period."""

    time: datetime | None = None
    """The block time to plan with. Only a movement with a fault, or one that does not operate, lacks it."""
    times: dict[Timing, datetime] = field(default_factory=dict)
    """The block times whose kind the input states."""
    is_tracked: bool = False
    """The input would give its actual time, so without one it has not happened yet."""
    next_day: datetime | None = None
    """For a departure without a date: its time on the day after --date."""
    cancelled_departure: datetime | None = None
    """For an arrival: when its aircraft was to leave. It does not leave sooner because that is cancelled."""
    stay: timedelta | None = None
    """How long its aircraft is on the ground, where the input says so."""
    night_zone: tzinfo | None = None
    """For one side of a row among whole turns: the zone whose night it may stay through."""

    id: str = ""
    """The turn's, where the input has such ids."""
    flight: str = ""
    other_airport: str = ""
    """Where an arrival is from, or where a departure or a diverted flight goes."""
    leg: str = ""
    """What links call it."""
    links: Sequence[Link] = ()
    linked_flight: str = ""
    """The number of the same aircraft's other leg, where the input states it."""
    through_flight: str = ""
    """The same for all legs of one flight. Without `leg`, it may stand for that flight on any day."""
    is_timetabled: bool = False
    """From a timetable, which names no aircraft: if nothing links it, it is paired by airline and type."""

    operating_flight: str = ""
    is_codeshare: bool = False
    """It is sold under this number, and flown under another."""
    sold_as: Sequence[str] = ()
    """Other numbers that the input gives for it."""
    merged_flights: Sequence[str] = ()
    """The codeshares that were listed apart, and have been made one with it."""

    series: str = ""
    registration: str = ""
    airline: str = ""
    aircraft: str = ""
    size: str = ""
    wingspan: float | None = None
    length: float | None = None
    passengers: int | None = None
    passengers_each_way: tuple[int | None, int | None] = (None, None)
    """Of a row that is a whole turn."""
    priority: int | None = None
    state: str = ""
    """Where the input says it outright."""
    previous_gate: str = ""
    """The stand that the input gives it."""
    planned_gate: str | None = None
    """Where `previous_gate` is the actual stand: the one that was planned."""
    actual_gate: str = ""
    """The stand that it is reported at."""
    actual_gate_unknown: bool = False
    """It has come, and `previous_gate` is only the guess of a plan."""
    stand_is_as_flown: bool = False
    """Once the movement has happened, `previous_gate` is where it did."""
    actual_tows: Sequence[Tow] = ()
    onward: Onward | None = None
    pinned_gate: str = ""
    pinned_parts: dict[str, str] | None = None
    preferred_gates: Sequence[str] = ()
    attributes: dict[str, str] = field(default_factory=dict)
    facilities: Sequence[tuple[str, str, str]] = ()
    """Each is a turn's field, such as pinned_facilities, a kind and an id."""

    def warn(self, message: str) -> None:
        if (warning := f"{self.label}: {message}") not in self.warnings:
            self.warnings += (warning,)

    def has_happened(self, now: datetime | None) -> bool:
        """Without a `now`, every actual time is in the past."""
        return "actual" in self.times and (now is None or self.times["actual"] <= now)

    @property
    def name(self) -> str:
        return self.id or self.flight

    @property
    def label(self) -> str:
        """How a warning names it."""
        return f"{self.place(None)} ({self.name or 'no id'})"

    @property
    def rank(self) -> float:
        """Its place in the schedule, which a delay does not change."""
        return time.timestamp() if (time := self.times.get("scheduled", self.time)) else float("-inf")


Turnaround = tuple[Movement, ...]
"""An arrival and its departure, or one of them alone. What a row says of a whole turn stands with the arrival."""
