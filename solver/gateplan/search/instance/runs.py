"""The stays that a plan may choose from: every run of a turn's parts that could be spent at one gate."""

from collections.abc import Iterator
from datetime import datetime
from itertools import combinations
from typing import NamedTuple

from gateplan.model.request import Request, Turn
from gateplan.scoring.parts import parts_of
from gateplan.scoring.pins import Pins

ARRIVAL, PARKING, DEPARTURE = range(3)
Place = str | None


class Run(NamedTuple):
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


def runs_of(request: Request, turns: list[Turn], pins: Pins) -> Iterator[Run]:
    with_parts = parts_of(request)
    for number, turn in enumerate(turns):
        parts, before = with_parts.get(turn.id), turn.previous_gate
        previous = (parts[0].previous_gate, parts[1].previous_gate, parts[2].previous_gate) if parts else (before,) * 3
        whole = Run(turn.arrival, turn.departure, turn.id, number, (0, 1), (True, bool(parts), True), previous)
        if parts:
            whole = whole._replace(was_apart=parts[PARKING].was_parked_apart)
        if turn.id in pins.gates:
            place = (pins.gates[turn.id],)
            yield whole._replace(held_at=place, is_fixed=True, fallback=place)
        elif parts:
            yield from _with_tows(whole, [*(part.start for part in parts), turn.departure], pins)
        else:
            yield whole


def _with_tows(whole: Run, times: list[datetime], pins: Pins) -> Iterator[Run]:
    places, held = pins.parts.get(whole.id) or ((None,) * 3, (False,) * 3)
    tows = [cut for cut in (1, 2) if places[cut - 1] != places[cut]]
    edges = [0, *(cut for cut in (1, 2) if cut in tows or not (held[cut - 1] and held[cut])), 3]
    for (first, start), (last, end) in combinations(enumerate(edges), 2):
        held_at = tuple({places[part] for part in range(start, end) if held[part]})
        if len(held_at) > 1 or (held_at == (None,) and end - start > 1):
            continue
        is_fallback = any(held) and [edge for edge in (0, *tows, 3) if start <= edge <= end] == [start, end]
        yield whole._replace(
            start=times[start],
            end=times[end],
            span=(first, last),
            has=(start == ARRIVAL, start <= PARKING < end, end > DEPARTURE),
            held_at=held_at,
            is_fixed=all(held),
            fallback=(places[start],) * is_fallback,
        )
