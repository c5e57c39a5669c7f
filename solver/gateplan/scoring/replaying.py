"""Holds a plan against the times that really happened."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from gateplan.model.changes import load_assignments
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.history import History
from gateplan.model.request import Turn
from gateplan.model.result import Assignment
from gateplan.model.times import localise, parse_time
from gateplan.scoring.occupancy import listed

_WORST_LISTED = 10


@dataclass(frozen=True)
class Wait:
    """A conflict: `after` really came `minutes` before `before` really left."""

    gate: str
    before: str
    after: str
    minutes: float
    passengers: int


@dataclass(frozen=True)
class Replay:
    turns: int
    """Those at a gate that the history has."""
    waits: tuple[Wait, ...]
    """The longest first."""
    warnings: tuple[str, ...]

    @property
    def conflicts(self) -> int:
        return len(self.waits)

    def to_dict(self) -> dict[str, Any]:
        return {
            "turns": self.turns,
            "conflicts": self.conflicts,
            "minutes_waited": sum(wait.minutes for wait in self.waits),
            "passengers_waited": sum(wait.passengers for wait in self.waits),
            "passenger_minutes_waited": sum(wait.passengers * wait.minutes for wait in self.waits),
            "worst": [asdict(wait) for wait in self.waits[:_WORST_LISTED]],
            "warnings": list(self.warnings),
        }


def replay(history: History, assignments: Any) -> Replay:
    """For a list of {"turn", "gate"}. The history may cover more than the plan.

    The planned order is that of the plan's own `arrival` times if it has them all, and else the history's.
    """
    gates = _gates_by_turn(load_assignments(assignments))
    turns = [turn for turn in history.request.turns if turn.id in gates]
    if not turns:
        message = f"The history has none of the plan's turns ({listed(list(gates), 3) or 'the plan is empty'})."
        raise InvalidInput([Problem((), message, place=history.name)])
    for way in ("arrival", "departure"):
        history.require_actual(way, [turn.id for turn in turns])
    parked = [turn for turn in turns if gates[turn.id] is not None]
    arrivals = _planned_arrivals(history, assignments, parked)
    sequences = defaultdict(list)
    for turn in sorted(parked, key=lambda turn: (arrivals[turn.id], turn.id)):
        sequences[str(gates[turn.id])].append(turn)
    waits = (wait for gate, sequence in sequences.items() for wait in _waits(history, gate, sequence))
    warnings = list(history.warnings)
    if not parked:
        warnings.append("The plan has none of these turns at a gate.")
    if unknown := [turn for turn, gate in gates.items() if gate is not None and turn not in history.actual]:
        warnings.append(f"Not in the history, and so taken not to have come: {listed(unknown)}.")
    if unsure := [turn.id for turn in parked if None in history.actual[turn.id]]:
        warnings.append(f"An actual time is missing, so a conflict may go uncounted: {listed(unsure)}.")
    return Replay(len(parked), tuple(sorted(waits, key=lambda wait: (-wait.minutes, wait.after))), tuple(warnings))


def _gates_by_turn(pairs: list[tuple[str, str | None]]) -> dict[str, str | None]:
    gates: dict[str, str | None] = {}
    for index, (turn, gate) in enumerate(pairs):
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
    return {turn.id: history.planned[turn.id].arrival or turn.arrival for turn in turns}


def _waits(history: History, gate: str, sequence: Sequence[Turn]) -> Iterator[Wait]:
    for before, after in pairwise(sequence):
        left, came = history.actual[before.id].departure, history.actual[after.id].arrival
        if left and came and came < left:
            yield Wait(gate, before.id, after.id, (left - came).total_seconds() / 60, after.passengers)
