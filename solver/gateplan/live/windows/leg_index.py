"""Finds the legs that must be read together, since one's message can change how the others are paired."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.aidx.block_times import BLOCK_EVENTS
from gateplan.formats.reading.cells import squash
from gateplan.formats.reading.feed import Note
from gateplan.formats.reading.spelling import flight_key
from gateplan.live.documents import Document
from gateplan.live.legs import leg_keys
from gateplan.live.turns import WAYS
from gateplan.model.times import parse_time

# Of an aircraft's or a flight's legs, those of so many of its days before and after are read with one that changes.
_DAYS_AROUND = 2


class Signs(NamedTuple):
    """What a leg may have in common with others."""

    date: str
    flight: str
    ties: frozenset[str]
    """Itself, the legs that it links to, and its time at a stand, which a codeshare has too."""
    series: frozenset[str]
    """Its flight and its aircraft, which come back day after day."""
    happened: frozenset[str]
    """The ways that have an actual block time."""
    is_tracked: bool = False

    @classmethod
    def of(cls, key: str, notes: Iterable[Sequence[Any]], airport: str) -> "Signs":
        if (leg := LegId.from_text(key)) is None:
            return cls("", key, frozenset(), frozenset(), frozenset())
        said = [(tuple(fact), value) for note in notes for fact, value in Note(*note).statements if value]
        aircraft = [leg.name, *(value for fact, value in said if fact == ("aircraft", "Registration"))]
        series = [f"flight {flight_key(leg.flight)}", *(f"aircraft {squash(name)}" for name in aircraft if name)]
        ties = [str(leg.journey), *_links(leg, said, airport), *_times_at_stands(said)]
        facts = {fact for fact, _ in said}
        happened = (way for way in WAYS if ("time", BLOCK_EVENTS[way], "ACT") in facts)
        is_tracked = any(fact[0] == "time" and fact[-1] == "ACT" for fact in facts)
        return cls(leg.date[:10], leg.flight, frozenset(ties), frozenset(series), frozenset(happened), is_tracked)


def _links(leg: LegId, said: list[tuple[tuple[str, ...], str]], airport: str) -> Iterator[str]:
    sides = ["previous"] * (leg.origin == airport) + ["next"] * (leg.origin != airport or leg.destination == airport)
    for fact, value in said:
        if fact[0] == "link" and fact[1:2] and fact[1] in sides and fact[2:] == (airport,):
            yield from (str(other.journey) for text in value.splitlines() if (other := LegId.from_text(text)))


def _times_at_stands(said: list[tuple[tuple[str, ...], str]]) -> Iterator[str]:
    stands = {squash(value) for fact, value in said if fact[0] == "resource" and fact[-1] == "stand"}
    for fact, value in said if stands else ():
        with suppress(ValueError):
            if fact[0] == "time":
                yield from (f"{parse_time(value).timestamp()} at {stand}" for stand in stands)


class LegIndex:
    """A row is an entry of `State.from_legs`."""

    def __init__(self, airport: str) -> None:
        self._airport = airport
        self.signs: dict[str, Signs] = {}
        self.row_of_leg: dict[str, str] = {}
        self.row_of_turn: dict[str, str] = {}
        self.strays: set[str] = set()
        """The legs that are in no row."""
        self.tracked: dict[str, None] = {}
        """The legs with an actual time. With any, the feed is taken to report all arrivals."""
        self._legs_of_row: dict[str, list[str]] = {}
        self._by_sign: dict[str, set[str]] = defaultdict(set)

    def put_leg(self, key: str, notes: Sequence[Sequence[Any]] | None) -> None:
        """None takes the leg out."""
        if old := self.signs.pop(key, None):
            for sign in old.ties | old.series:
                self._by_sign[sign].discard(key)
                if not self._by_sign[sign]:
                    del self._by_sign[sign]
        self.strays.discard(key)
        self.tracked.pop(key, None)
        if notes is None:
            return
        signs = self.signs[key] = Signs.of(key, notes, self._airport)
        for sign in signs.ties | signs.series:
            self._by_sign[sign].add(key)
        if signs.is_tracked:
            self.tracked[key] = None
        if key not in self.row_of_leg:
            self.strays.add(key)

    def drop_row(self, key: str, row: Document) -> None:
        if self.row_of_turn.get(row["turn"]["id"]) == key:
            del self.row_of_turn[row["turn"]["id"]]
        for leg in self._legs_of_row.pop(key):
            self.row_of_leg.pop(leg, None)
            if leg in self.signs:
                self.strays.add(leg)

    def add_row(self, key: str, row: Document) -> None:
        self.row_of_turn[row["turn"]["id"]], self._legs_of_row[key] = key, leg_keys(row["turn"])
        self.row_of_leg |= dict.fromkeys(self._legs_of_row[key], key)
        self.strays.difference_update(self._legs_of_row[key])

    def legs_of_row(self, key: str | None) -> list[str]:
        return self._legs_of_row[key] if key else []

    def tied(self, keys: Iterable[str], news: Mapping[str, Signs]) -> set[str]:
        """These legs, and all that a row or a tie joins to them. `news` has the signs that messages bring."""
        found, waiting = set[str](), list(keys)
        while waiting:
            key = waiting.pop()
            if key not in found and (signs := news.get(key) or self.signs.get(key)):
                found.add(key)
                waiting += self.legs_of_row(self.row_of_leg.get(key))
                waiting += (other for tie in signs.ties for other in self._by_sign.get(tie, ()))
        return found

    def around(self, keys: Iterable[str], news: Mapping[str, Signs], lone: Collection[str]) -> Iterator[str]:
        """The legs of the same flights and aircraft, on the days next to these legs.

        The days reach on to any of the `lone` legs, which would otherwise be paired across the gap.
        """
        dates: dict[str, set[str]] = defaultdict(set)
        for signs in (news.get(key) or self.signs[key] for key in keys):
            for sign in signs.series:
                dates[sign].add(signs.date)
        for sign, own in dates.items():
            by_leg = {key: self.signs[key].date for key in self._by_sign.get(sign, ())}
            own |= {date for key, date in by_leg.items() if key in lone}
            days = sorted(own.union(by_leg.values()))
            first, last = days.index(min(own)), days.index(max(own))
            near = set(days[max(0, first - _DAYS_AROUND) : last + _DAYS_AROUND + 1])
            yield from (key for key, date in by_leg.items() if date in near)
