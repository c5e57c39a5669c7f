"""Holds a plan against the times that really happened."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Annotated, Any, NamedTuple
from zoneinfo import ZoneInfo

from gateplan.delays.history import WAYS, History
from gateplan.model.documents import About, Document, Mark
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Stay, Turn, merged
from gateplan.model.result import Assignment
from gateplan.model.times import localise, parse_time
from gateplan.scoring.parts import by_part
from gateplan.scoring.wording import listed
from gateplan.validation.plans import Placement, load_placements

_WORST_LISTED = 10


@dataclass(frozen=True)
class Wait(Document):
    """A conflict: `after` really came `minutes` before `before` really left."""

    gate: str
    before: str
    after: Annotated[str, About("The turn that waited.")]
    minutes: float
    passengers: int


@dataclass(frozen=True)
class Replay(Document):
    turns: int
    """Those at a gate that the history has."""
    waits: Annotated[tuple[Wait, ...], Mark.UNWRITTEN]
    """The longest first."""
    warnings: tuple[str, ...]

    derived = ("conflicts", "minutes_waited", "passengers_waited", "passenger_minutes_waited", "worst")

    @property
    def conflicts(self) -> int:
        return len(self.waits)

    @property
    def minutes_waited(self) -> float:
        return sum(wait.minutes for wait in self.waits)

    @property
    def passengers_waited(self) -> int:
        return sum(wait.passengers for wait in self.waits)

    @property
    def passenger_minutes_waited(self) -> float:
        return sum(wait.passengers * wait.minutes for wait in self.waits)

    @property
    def worst(self) -> tuple[Wait, ...]:
        return self.waits[:_WORST_LISTED]


class _RealStay(NamedTuple):
    due: datetime
    turn: str
    came: datetime | None
    left: datetime | None
    passengers: int


def replay(history: History, assignments: Any) -> Replay:
    """For a list of {"turn", "gate"}, with "stays" for a towed turn. The history may cover more than the plan.

    The planned order is that of the plan's own `arrival` times if it has them all, and else the history's.
    """
    placements = load_placements(assignments, ZoneInfo(history.request.timezone))
    gates = _gates_by_turn(placements)
    turns = [turn for turn in history.request.turns if turn.id in gates]
    if not turns:
        message = f"The history has none of the plan's turns ({listed(list(gates), 3) or 'the plan is empty'})."
        raise InvalidInput([Problem((), message, place=history.name)])
    for way in WAYS:
        history.require_actual(way, turns)

    parked = [turn for turn in turns if gates[turn.id] is not None]
    due = _planned_arrivals(history, assignments, parked)
    stays = {turn: merged(stays) for turn, _, stays, *_ in placements}
    by_gate = defaultdict(list)
    for turn in parked:
        if len(stays[turn.id]) > 1:
            for gate, real in _towed(turn, due[turn.id], stays[turn.id]):
                by_gate[gate].append(real)
        else:
            real = _RealStay(due[turn.id], turn.id, turn.actual_arrival, turn.actual_departure, turn.passengers)
            by_gate[str(gates[turn.id])].append(real)

    waits = [wait for gate, sequence in by_gate.items() for wait in _waits(gate, sequence)]
    waits.sort(key=lambda wait: (-wait.minutes, wait.after))
    return Replay(len(parked), tuple(waits), tuple(_warnings(history, gates, parked)))


def _warnings(history: History, gates: Mapping[str, str | None], parked: Sequence[Turn]) -> Iterator[str]:
    yield from history.warnings
    if not parked:
        yield "The plan has none of these turns at a gate."
    known = {turn.id for turn in history.request.turns}
    if unknown := [turn for turn, gate in gates.items() if gate is not None and turn not in known]:
        yield f"Not in the history, and so taken not to have come: {listed(unknown)}."
    if unsure := [turn.id for turn in parked if not (turn.actual_arrival and turn.actual_departure)]:
        yield f"An actual time is missing, so a conflict may go uncounted: {listed(unsure)}."


def _gates_by_turn(placements: list[Placement]) -> dict[str, str | None]:
    gates: dict[str, str | None] = {}
    for index, (turn, gate, *_) in enumerate(placements):
        if gates.setdefault(turn, gate) != gate:
            raise InvalidInput([Problem(("assignments", index), "The plan has this turn at two places.", turn)])
    return gates


def _planned_arrivals(history: History, assignments: Any, turns: Sequence[Turn]) -> Mapping[str, datetime]:
    zone, own = ZoneInfo(history.request.timezone), {}
    for item in (item.to_dict() if isinstance(item, Assignment) else item for item in assignments):
        with suppress(ValueError):
            own[item["turn"]] = localise(parse_time(str(item.get("arrival"))), zone)
    if all(turn.id in own for turn in turns):
        return own
    return {turn.id: turn.scheduled_arrival or turn.arrival for turn in turns}


def _towed(turn: Turn, due: datetime, stays: Sequence[Stay]) -> Iterator[tuple[str, _RealStay]]:
    """The stays at gates that a towed turn really had."""
    moves = [turn.actual_arrival, *_tow_times(turn, stays), turn.actual_departure]
    for index, (stay, (came, left)) in enumerate(zip(stays, pairwise(moves), strict=True)):
        is_first, is_last = index == 0, index == len(stays) - 1
        has_left_before_tow = not is_first and came == turn.actual_departure
        if stay.gate is None or has_left_before_tow:
            continue
        passengers = turn.passengers if is_first or is_last else 0
        yield stay.gate, _RealStay(due if is_first else stay.start, turn.id, came, left, passengers)


def _tow_times(turn: Turn, stays: Sequence[Stay]) -> Iterator[datetime]:
    """The plan's tows did not really happen, so they are taken to be on time where the aircraft allows it.

    The one after the arrival is as late as the arrival was, as the passengers must get off first.
    """
    tows = [stay.end for stay in stays[:-1]]
    _, parking, _ = by_part(stays, (stays[0].start, stays[-1].end))
    if turn.actual_arrival and parking is stays[1]:
        tows[0] += max(turn.actual_arrival - stays[0].start, timedelta())
    last_move = turn.actual_arrival
    for tow in tows:
        earliest = max(tow, last_move or tow)
        last_move = min(earliest, turn.actual_departure or earliest)
        yield last_move


def _waits(gate: str, stays: Sequence[_RealStay]) -> Iterator[Wait]:
    for before, after in pairwise(sorted(stays, key=lambda stay: (stay.due, stay.turn))):
        if before.left and after.came and after.came < before.left:
            yield Wait(gate, before.turn, after.turn, (before.left - after.came).total_seconds() / 60, after.passengers)
