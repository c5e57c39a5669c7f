"""The facilities of one kind, resolved to the stands that they serve and the turns that they take.

Sets of facilities are bit masks.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import compress
from typing import NamedTuple

from gateplan.model.request import Facility, Gate, Need, Request, Selector, Turn, in_words
from gateplan.scoring.parts import Placed
from gateplan.scoring.policies import bits
from gateplan.validation import selection


class Visit(NamedTuple):
    """A turn's window, and the stand that it has for that window's event. None is the apron."""

    start: datetime
    end: datetime
    turn: Turn
    stand: Gate | None


def by_start(visit: Visit) -> tuple[datetime, str]:
    return visit.start, visit.turn.id


class Kind:
    def __init__(self, request: Request, name: str, need: Need) -> None:
        self.name, self.words, self.need = name, in_words(name), need
        self.facilities = sorted((one for one in request.facilities if one.kind == name), key=lambda one: one.id)
        self.by_id = {facility.id: facility for facility in self.facilities}
        self.bit = {facility.id: 1 << place for place, facility in enumerate(self.facilities)}
        turns, gates = selection.of_turns(request), selection.of_gates(request)
        self.taking = _masks(request.turns, turns, [facility.turns for facility in self.facilities])
        """By turn id."""
        self._serving = _masks(request.gates, gates, [facility.gates for facility in self.facilities])
        self._serving_apron = sum(self.bit[facility.id] for facility in self.facilities if not facility.gates)
        self.needing = {turn.id for turn in compress(request.turns, turns.flags(need.turns))}

    def serving(self, stand: Gate | None) -> int:
        """A turn without a stand can have only those that serve any."""
        return self._serving[stand.id] if stand else self._serving_apron

    def suitable(self, visit: Visit) -> int:
        """Those that serve its stand and take its turn, whether or not they are free."""
        return self.serving(visit.stand) & self.taking[visit.turn.id]

    def members(self, mask: int) -> Iterator[Facility]:
        return map(self.facilities.__getitem__, bits(mask))

    def visit(self, turn: Turn, stays: Sequence[Placed]) -> Visit:
        """`stays` are the turn's, in order."""
        stay, stand = stays[0 if self.need.event == "arrival" else -1]
        return Visit(*self.need.of(stay), turn, stand)


def kinds_of(request: Request) -> list[Kind]:
    """For a request that has been through `as_planned`. Resolved once and kept on it, as a cached property would be."""
    kept = vars(request)
    if "_kinds" not in kept:
        kept["_kinds"] = [Kind(request, name, need) for name, need in request.needs.items()]
    kinds: list[Kind] = kept["_kinds"]
    return kinds


def _masks(items: Sequence[Turn | Gate], among: selection.Selection, selectors: list[Selector]) -> dict[str, int]:
    """For each item, the selectors that take it. Many are alike, and each is asked once."""
    alike: dict[str, int] = defaultdict(int)
    for place, selector in enumerate(selectors):
        alike[repr(selector)] |= 1 << place
    ids = [item.id for item in items]
    masks = dict.fromkeys(ids, 0)
    for mask in alike.values():
        for name in compress(ids, among.flags(selectors[next(bits(mask))])):
            masks[name] |= mask
    return masks
