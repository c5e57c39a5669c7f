"""Which turns or gates a selector takes. Each distinct value is matched once."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import reduce
from operator import and_, or_
from typing import Any
from zoneinfo import ZoneInfo

from gateplan.model.aircraft.sizes import Size
from gateplan.model.request import Gate, Request, Selector, Turn
from gateplan.model.texts import Values
from gateplan.validation.selectors import DAY_SECONDS, clock_window

ClockSpans = tuple[tuple[float, float], ...]
"""Each starts so many seconds after a local midnight, and lasts so many."""

_INSTANT = 1e-7


class Selection:
    """Sets are whole numbers with a byte for each item, so that they are joined and complemented at once."""

    def __init__(self, items: Sequence[Any], values_of: Callable[[Any, str], Any]) -> None:
        self._items, self._value_of = items, values_of
        self._all = int.from_bytes(b"\1" * len(items))
        self._columns: dict[str, tuple[str, dict[Any, int]]] = {}
        """Each distinct value has a number, and the column is a text with that character for each item."""
        self._texts: dict[str, Values] = {}

    def flags(self, selector: Selector) -> bytes:
        """1 for each item that is selected, and 0 for the others."""
        return self._selected(selector, possibly=True).to_bytes(len(self._items))

    def _selected(self, selector: Selector, possibly: bool) -> int:
        """A rule restricts what it selects. So an aircraft that may be a named type is selected, also under "not"."""
        return reduce(and_, (self._meeting(key, condition, possibly) for key, condition in selector.items()), self._all)

    def _meeting(self, key: str, condition: Any, possibly: bool) -> int:
        if key == "not":
            return self._all ^ self._selected(condition, not possibly)
        if key == "any":
            return reduce(or_, (self._selected(selector, possibly) for selector in condition))
        if key not in self._columns:
            numbers: dict[Any, int] = {}
            codes = [numbers.setdefault(self._value_of(item, key), len(numbers)) for item in self._items]
            self._columns[key] = "".join(map(chr, codes)), numbers
        column, numbers = self._columns[key]
        if isinstance(condition, bool | Mapping):
            matching = _within(numbers.keys() - {None}, condition)
        elif key == "size":
            matching = {Size[name] for name in Values(key, Size.__members__).selected_by(condition)}
        else:
            if key not in self._texts:
                self._texts[key] = Values(key, numbers.keys() - {None})
            matching = self._texts[key].selected_by(condition, possibly)
        if not matching:
            return 0
        return int.from_bytes(column.translate(bytes(map(matching.__contains__, numbers))).encode())


def _within(values: set[Any], condition: bool | Mapping[str, Any]) -> set[Any]:
    if isinstance(condition, bool):
        return values & {condition}
    if isinstance(next(iter(values), None), tuple):
        start, length = clock_window(condition)
        return {
            spans
            for spans in values
            for begin, seconds in spans
            if (begin - start) % DAY_SECONDS < length or (start - begin) % DAY_SECONDS < seconds
        }
    least, most = condition.get("from", -math.inf), condition.get("to", math.inf)
    return {value for value in values if least <= value <= most}


def of_gates(request: Request) -> Selection:
    def value_of(gate: Gate, key: str) -> Any:
        return getattr(gate, key) if key in ("id", "size", "remote") else gate.value_of(key)

    return Selection(request.gates, value_of)


def of_turns(request: Request, part: str = "arrival") -> Selection:
    """The times are those of the whole turn, whatever the part."""
    zone = ZoneInfo(request.timezone)
    own: dict[str, Callable[[Turn], Any]] = {
        "id": lambda turn: turn.id,
        "size": lambda turn: turn.size,
        "part": lambda turn: part,
        "passengers": lambda turn: turn.passengers,
        "stay_minutes": lambda turn: turn.seconds / 60,
        "late_minutes": lambda turn: turn.late_minutes,
        "arrival_time": lambda turn: ((_clock(turn.arrival), _INSTANT),),
        "departure_time": lambda turn: ((_clock(turn.departure), _INSTANT),),
        "on_ground": lambda turn: _clock_spans(turn, zone),
    }
    return Selection(request.turns, lambda turn, key: own[key](turn) if key in own else turn.value_of(key))


def _clock(moment: datetime) -> float:
    return moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6


def _clock_spans(turn: Turn, zone: ZoneInfo) -> ClockSpans:
    """The stay on the local clock: in two pieces if the clock changes during it."""
    if turn.arrival.utcoffset() == turn.departure.utcoffset():
        return ((_clock(turn.arrival), turn.seconds),)

    def local(seconds: int) -> datetime:
        return (turn.arrival + timedelta(seconds=seconds)).astimezone(zone)

    change = bisect_left(range(int(turn.seconds)), True, key=lambda s: local(s).utcoffset() != turn.arrival.utcoffset())
    spans = (_clock(turn.arrival), change), (_clock(local(change)), turn.seconds - change)
    return tuple(span for span in spans if span[1] > 0)
