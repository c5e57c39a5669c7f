"""Many days of a made-up airport, told in AIDX. Flights and aircraft come back each day, at other times."""

import random
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import gateplan
from tests.solver.formats.reading.aidx import feed

START = datetime(2026, 3, 2, tzinfo=UTC)
NOON = START + timedelta(hours=12)


class Visit(NamedTuple):
    number: int
    day: str
    arrival: datetime
    departure: datetime
    aircraft: str
    passengers: int

    @property
    def inbound(self):
        return feed.inbound(self.number, date=self.day)

    @property
    def outbound(self):
        return feed.outbound(self.number + 1, date=self.day)

    def timetable(self):
        kind = feed.aircraft(AircraftType=self.aircraft, Registration=f"X{self.number}")
        seats = feed.element("CabinClass", feed.element("PaxCount", self.passengers // 2), Class="7")
        yield feed.leg(self.inbound, time("ONB", self.arrival, "SCT"), kind, seats, feed.linked(self.outbound))
        yield feed.leg(self.outbound, time("OFB", self.departure, "SCT"), kind, seats)

    def estimate(self, minutes):
        return feed.leg(self.inbound, time("ONB", self.arrival + timedelta(minutes=minutes), "EST"))

    def events(self):
        """Each with its time."""
        yield self.arrival, feed.leg(self.inbound, time("ONB", self.arrival, "ACT"))
        yield self.departure, feed.leg(self.outbound, time("OFB", self.departure, "ACT"))


def time(event, moment, kind):
    return feed.time(event, moment.isoformat(), kind)


class Month:
    def __init__(self, days, turns, gates):
        self.setup = {"airport": "XMP", "gates": gateplan.example_request(1, gates)["gates"]}
        self.days = [list(self._visits(number, turns, gates)) for number in range(days)]

    @staticmethod
    def _visits(number, turns, gates):
        for index, turn in enumerate(gateplan.example_request(turns, gates, seed=number)["turns"]):
            times = (
                datetime.fromisoformat(f"{turn[way]}Z") + timedelta(days=number) for way in ("arrival", "departure")
            )
            day = f"{START + timedelta(days=number):%Y-%m-%d}"
            yield Visit(2 * index + 1, day, *times, turn["aircraft"], turn["passengers"])

    def timetable(self, days=slice(None)):
        return feed.message(
            *(leg for day in self.days[days] for visit in day for leg in visit.timetable()), sent="00:00"
        )

    def morning(self):
        """All that has happened by noon of the first day."""
        return feed.message(*(leg for moment, leg in self._events() if moment <= NOON), sent="12:00")

    def messages(self, count, seed=1):
        """About one leg each, from noon on: on-blocks and off-blocks, and estimates for the next hours or any day."""
        rng, now = random.Random(seed), NOON
        events = (event for event in self._events() if event[0] > NOON)
        for _ in range(count):
            kind = rng.choice(["event", "soon", "any day"])
            if kind == "event":
                now, leg = next(events)
            else:
                visits = self.days[0] if kind == "soon" else rng.choice(self.days)
                coming = [visit for visit in visits if visit.arrival > now + timedelta(minutes=20)]
                leg = rng.choice(coming[: len(visits) // 6] if kind == "soon" else coming).estimate(
                    rng.randrange(-15, 30)
                )
            yield feed.message(leg, sent=f"{now:%H:%M}")

    def _events(self):
        return sorted(event for visit in self.days[0] for event in visit.events())
