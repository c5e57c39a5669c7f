"""Which legs a slice must have, so that reading them gives what reading all legs would."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice

from gateplan.formats.reading.feed import Note, key_of
from gateplan.live.documents import Update
from gateplan.live.legs import last_day_of_strays
from gateplan.live.windows.current import Current
from gateplan.live.windows.leg_index import Signs

# A leg can be that of a turn from another source only within this time of its origin date.
_NAMESAKES = timedelta(days=4)


class NeededLegs:
    def __init__(self, current: Current, updates: Sequence[Update]) -> None:
        self._state, self._index, self._legs = current.state, current.index, current.index.legs
        notes = defaultdict(list)
        for note in (Note(*note) for update in updates if "feed" in update for note in update["feed"]["notes"]):
            notes[key_of(note.leg)].append(note)
        self._news = {
            key: Signs.of(key, [*self._state.legs.get(key, ()), *its], self._state.airport)
            for key, its in notes.items()
        }
        self._told = self._legs.tied(self._news, self._news)

    def at(self, now: datetime | None, due: Collection[str], leaving: Iterable[str]) -> tuple[set[str], set[str]]:
        """The legs, and the turns that they are or may be of. `leaving` are the turns that drop out."""
        legs = self._legs
        others = {*self._restless(due), *self._legs_of(leaving), *islice(reversed(legs.tracked), 1)}
        if now:
            last_day = last_day_of_strays(self._state, now)
            others |= {key for key in legs.strays if legs.signs[key].date < last_day}
        lone = {key for key in others if len(legs.legs_of_row(legs.row_of_leg.get(key))) == 1}
        keys = legs.tied({*self._told, *others, *legs.around(self._told, self._news, lone)}, self._news)
        rows = (self._state.from_legs[legs.row_of_leg[key]] for key in keys if key in legs.row_of_leg)
        return keys, {*(row["turn"]["id"] for row in rows), *self._namesakes(self._told | (keys & legs.strays))}

    def _legs_of(self, turns: Iterable[str]) -> Iterator[str]:
        return (key for name in turns for key in self._legs.legs_of_row(self._legs.row_of_turn.get(name)))

    def _restless(self, due: Collection[str]) -> Iterator[str]:
        """The legs of the turns whose reading may change without a message about them."""
        legs = self._legs
        is_tracked = bool(legs.tracked) or any(signs.is_tracked for signs in self._news.values())
        for name in due:
            if (row := legs.row_of_turn.get(name)) is None:
                continue
            past, keys = self._state.from_legs[row], legs.legs_of_row(row)
            turn = past["turn"]
            happened = {way for key in keys if key in legs.signs for way in legs.signs[key].happened}
            # A lone leg's state is presumed only while the feed reports actual times, and that may end.
            is_open = len(keys) == 1 or (is_tracked and "state" not in turn)
            if is_open and "arrival" in happened:  # Whether it is still there depends on all that has happened since.
                yield from self._legs_of(due)
                return
            is_pending = "refused" in past or any(f"actual_{way}" not in turn for way in happened)
            if is_open or is_pending or "actual_tows" in turn:
                yield from keys

    def _namesakes(self, keys: Iterable[str]) -> Iterator[str]:
        for signs in (self._news.get(key) or self._legs.signs[key] for key in keys):
            for name in self._index.called(signs.flight) if signs.date else ():
                day = self._state.turns[name].arrival.date()
                if (day - _NAMESAKES).isoformat() <= signs.date <= (day + _NAMESAKES).isoformat():
                    yield name
