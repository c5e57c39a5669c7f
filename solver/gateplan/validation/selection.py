"""Which turns or gates a selector takes. Each distinct value is matched once."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import tzinfo
from functools import reduce
from itertools import compress
from operator import and_, or_
from typing import Any
from zoneinfo import ZoneInfo

from gateplan.model.aircraft.sizes import Size
from gateplan.model.request import Gate, Request, Selector, Towing, Turn
from gateplan.model.texts import Values
from gateplan.validation.time_ranges import TIME_KEYS, TimeRange, spans_of, time_range


class Selection:
    """Sets are whole numbers with a byte for each item, so that they are joined and complemented at once."""

    def __init__(self, items: Sequence[Any], values_of: Callable[[Any, str], Any], zone: tzinfo | None = None) -> None:
        """Only turns have times, and so a `zone`."""
        self._items, self._value_of, self._zone = items, values_of, zone
        self._all = int.from_bytes(b"\1" * len(items))
        self._columns: dict[object, tuple[str, dict[Any, int]]] = {}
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
        if self._zone and key in TIME_KEYS:
            return self._in_range(key, time_range(condition, self._zone), self._zone)
        column, numbers = self._column(key, lambda item: self._value_of(item, key))
        if isinstance(condition, bool | Mapping):
            matching = _within(numbers.keys() - {None}, condition)
        elif key == "lanes" and not self._zone:
            named = Values(key, frozenset().union(*numbers)).selected_by(condition)
            matching = {lanes for lanes in numbers if lanes & named}
        elif key == "size":
            matching = {Size[name] for name in Values(key, Size.__members__).selected_by(condition)}
        else:
            if key not in self._texts:
                self._texts[key] = Values(key, numbers.keys() - {None})
            matching = self._texts[key].selected_by(condition, possibly)
        return _having(column, numbers, matching)

    def _in_range(self, key: str, wanted: TimeRange, zone: tzinfo) -> int:
        column, numbers = self._column((key, wanted.cycle), lambda turn: spans_of(turn, key, wanted.cycle, zone))
        return _having(column, numbers, set(filter(wanted.meets, numbers)))

    def _column(self, name: object, value_of: Callable[[Any], Any]) -> tuple[str, dict[Any, int]]:
        if name not in self._columns:
            numbers: dict[Any, int] = {}
            codes = [numbers.setdefault(value_of(item), len(numbers)) for item in self._items]
            self._columns[name] = "".join(map(chr, codes)), numbers
        return self._columns[name]


def _having(column: str, numbers: dict[Any, int], matching: set[Any]) -> int:
    if not matching:
        return 0
    return int.from_bytes(column.translate(bytes(map(matching.__contains__, numbers))).encode())


def _within(values: set[Any], condition: bool | Mapping[str, Any]) -> set[Any]:
    if isinstance(condition, bool):
        return values & {condition}
    least, most = condition.get("from", -math.inf), condition.get("to", math.inf)
    return {value for value in values if least <= value <= most}


def of_gates(request: Request) -> Selection:
    def value_of(gate: Gate, key: str) -> Any:
        if key == "lanes":
            return gate.way_in | gate.way_out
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
    }
    return Selection(request.turns, lambda turn, key: own[key](turn) if key in own else turn.value_of(key), zone)


def towing_by_turn(request: Request) -> dict[str, Towing]:
    """By id, the times for each turn's tows: those of the first exception that selects it, or else the usual ones.

    Found once and kept on the request, as a cached property would be.
    """
    kept = vars(request)
    if "_towing" not in kept:
        kept["_towing"] = _towing_by_turn(request)
    by_turn: dict[str, Towing] = kept["_towing"]
    return by_turn


def _towing_by_turn(request: Request) -> dict[str, Towing]:
    usual, ids = request.rules.towing or Towing(), [turn.id for turn in request.turns]
    by_turn = dict.fromkeys(ids, usual)
    if not usual.exceptions:
        return by_turn
    turns = of_turns(request)
    for exception in reversed(usual.exceptions):
        by_turn |= dict.fromkeys(compress(ids, turns.flags(exception.turns)), usual.but(exception))
    return by_turn
