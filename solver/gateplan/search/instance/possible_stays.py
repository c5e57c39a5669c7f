"""The stays that a plan may choose from: every run of a turn's parts that could be spent at one gate.

A wait is one more stay that covers the same parts, and begins later.
"""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from gateplan.model.facts import times_after_waits
from gateplan.model.request import Request, Rules, Turn
from gateplan.scoring.parts import parts_of
from gateplan.scoring.pins.holding import Pins
from gateplan.scoring.waits import allowed_waits

ARRIVAL, PARKING, DEPARTURE = range(3)
Place = str | None


class PossibleStay(NamedTuple):
    """They sort in order of time, whatever the order of the request's rows."""

    start: datetime
    end: datetime
    id: str
    turn: int
    span: tuple[int, int]
    """In the turn's own parts. Those that cannot be told apart by a tow are one."""
    has: tuple[bool, bool, bool]
    """The arrival, the parking and the departure."""
    previous: tuple[Place, Place, Place]
    """For each of those, the gate that it had."""
    was_apart: bool = False
    """The previous plan had a parking stay of its own."""
    held_at: tuple[Place, ...] = ()
    """Its one place, if it has a part that is held."""
    is_fixed: bool = False
    """Its whole turn is held, so it is in every plan."""
    fallback: tuple[Place, ...] = ()
    """Its place in the one way to complete its turn that is sure to be valid."""
    wait: int = 0
    """The minutes by which it begins after its turn's arrival."""


def possible_stays(request: Request, turns: list[Turn], pins: Pins) -> Iterator[PossibleStay]:
    with_parts, waits = parts_of(request), allowed_waits(request)
    for number, turn in enumerate(turns):
        parts, before = with_parts.get(turn.id), turn.previous_gate
        previous = (parts[0].previous_gate, parts[1].previous_gate, parts[2].previous_gate) if parts else (before,) * 3
        has, was_apart = (True, bool(parts), True), parts[PARKING].was_parked_apart if parts else False
        place = (pins.gates[turn.id],) if turn.id in pins.gates else ()
        whole = PossibleStay(
            turn.arrival, turn.departure, turn.id, number, (0, 1), has, previous, was_apart, place, bool(place), place
        )
        stays = [whole]
        if parts and not place:
            stays = list(_with_tows(whole, [*(part.start for part in parts), turn.departure], pins))
        yield from stays
        if turn.id in waits and not pins.holds(turn.id):
            yield from _with_waits(stays, turn, waits[turn.id], request.rules)


def _with_waits(stays: list[PossibleStay], turn: Turn, waits: range, rules: Rules) -> Iterator[PossibleStay]:
    arriving = [stay for stay in stays if stay.has[ARRIVAL]]
    for minutes, (arrival, departure) in zip(waits, times_after_waits(turn, waits, rules), strict=True):
        for stay in arriving:
            yield stay._replace(start=arrival, end=departure if stay.has[DEPARTURE] else stay.end, wait=minutes)


def _with_tows(whole: PossibleStay, times: list[datetime], pins: Pins) -> Iterator[PossibleStay]:
    places, held = pins.parts.get(whole.id) or ((None,) * 3, (False,) * 3)
    for start, end, span, has, held_at, fallback in _shapes(places, held):
        yield PossibleStay(
            times[start], times[end], whole.id, whole.turn, span, has, whole.previous, whole.was_apart,
            held_at, all(held), fallback,
        )  # fmt: skip


class _Shape(NamedTuple):
    """A possible stay, for any turn with these parts held."""

    first_part: int
    end_part: int
    span: tuple[int, int]
    has: tuple[bool, bool, bool]
    held_at: tuple[Place, ...]
    fallback: tuple[Place, ...]


@lru_cache(maxsize=1024)
def _shapes(places: tuple[Place, ...], held: tuple[bool, ...]) -> list[_Shape]:
    tows, shapes = [cut for cut in (1, 2) if places[cut - 1] != places[cut]], []
    edges = [0, *(cut for cut in (1, 2) if cut in tows or not (held[cut - 1] and held[cut])), 3]
    for (first, start), (last, end) in combinations(enumerate(edges), 2):
        held_at = tuple({places[part] for part in range(start, end) if held[part]})
        if len(held_at) > 1 or (held_at == (None,) and end - start > 1):
            continue
        is_fallback = any(held) and [edge for edge in (0, *tows, 3) if start <= edge <= end] == [start, end]
        has = (start == ARRIVAL, start <= PARKING < end, end > DEPARTURE)
        shapes.append(_Shape(start, end, (first, last), has, held_at, (places[start],) * is_fallback))
    return shapes
