"""Two plans of one day, side by side. Their requests may differ, so only figures that need no weights are compared."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from marshmallow import EXCLUDE, Schema
from marshmallow.fields import List, Nested, Raw

from gateplan.model import limits
from gateplan.model.changes import PlacementSchema
from gateplan.model.containers import Items
from gateplan.model.delays import TYPICAL
from gateplan.model.documents import load_fields
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.fields import Count, Number, Time
from gateplan.model.request import Turn
from gateplan.model.result import Move, Result
from gateplan.scoring.occupancy import listed
from gateplan.scoring.terms import gaps

Figures = Mapping[str, float]


class _FiguresSchema(Schema):
    turns = Count(0, 10**9, required=True)
    apron = Count(0, 10**9, required=True)
    contact_rate = Number(1, required=True)
    passenger_contact_rate = Number(1, required=True)
    mean_walk = Number(1e300, required=True)
    expected_conflicts = Number(1e300, allow_none=True, load_default=None)
    tows = Count(0, 10**9, load_default=0)
    missed_connections = Count(0, 10**15, load_default=0)


class _StaySchema(PlacementSchema):
    arrival = Time(required=True)
    departure = Time(required=True)


class _ResultSchema(Schema):
    assignments = Items(Nested(_StaySchema), 1, limits.MAX_TURNS, required=True)
    metrics = Nested(_FiguresSchema, unknown=EXCLUDE, required=True)
    moves = List(Raw(), load_default=())


FIGURES = (*_FiguresSchema().fields, "moves")


@dataclass(frozen=True)
class Comparison:
    a: Figures
    b: Figures
    """By the names in `FIGURES`. Their `moves` count those from each plan's own previous plan."""
    moves: tuple[Move, ...]
    """From A to B."""
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "a": dict(self.a),
            "b": dict(self.b),
            "difference": {name: self.b[name] - self.a[name] for name in FIGURES},
            "moves": [move.to_dict() for move in self.moves],
            "warnings": list(self.warnings),
        }


def compare(a: Result | Mapping[str, Any], b: Result | Mapping[str, Any]) -> Comparison:
    """Each is a result or its document. The path of a problem starts with "a" or "b"."""
    first, second = _Side("a", a), _Side("b", b)
    if not (shared := [turn for turn in first.gates if turn in second.gates]):
        raise InvalidInput([Problem((), "The plans have no turn in common, so they are not of one day.")])
    warnings = [
        f"Only {side.name.upper()} has {listed(own)}."
        for side, other in ((first, second), (second, first))
        if (own := [turn for turn in side.gates if turn not in other.gates])
    ]
    if first.has_transfers != second.has_transfers:
        blind = "B" if first.has_transfers else "A"
        warnings.append(
            f"{blind} was scored without transfers, so its missed connections are not known, and show as 0."
        )
    if first.is_by_typical_curve != second.is_by_typical_curve:
        warnings.append("The plans' delay curves differ, so the expected conflicts of both go by the typical one.")
        for side in (first, second):
            side.figures["expected_conflicts"] = side.typical_conflicts
    moves = (Move(turn, first.gates[turn], second.gates[turn]) for turn in shared)
    changed = tuple(move for move in moves if move.from_gate != move.to_gate)
    return Comparison(first.figures, second.figures, changed, tuple(warnings))


class _Side:
    def __init__(self, name: str, result: Result | Mapping[str, Any]) -> None:
        document = result.to_dict() if isinstance(result, Result) else result
        fields, problems = load_fields(_ResultSchema(unknown=EXCLUDE), document)
        if problems:
            raise InvalidInput(replace(problem, path=(name, *problem.path)) for problem in problems)
        stays = fields["assignments"]
        if any(stay[way].tzinfo is None for stay in stays for way in ("arrival", "departure")):
            raise InvalidInput([Problem((name, "assignments"), "A result's times have an offset.")])
        self.name, self.gates = name, {stay["turn"]: stay["gate"] for stay in stays}
        self.figures = fields["metrics"] | {"moves": len(fields["moves"])}
        self.has_transfers = bool(document["metrics"].get("tightest_connections"))
        self.typical_conflicts = _typical_conflicts(stays)
        if self.figures["expected_conflicts"] is None:  # Release 1.0 did not report it.
            self.figures["expected_conflicts"] = self.typical_conflicts

    @property
    def is_by_typical_curve(self) -> bool:
        return math.isclose(self.figures["expected_conflicts"], self.typical_conflicts)


def _typical_conflicts(stays: list[dict[str, Any]]) -> float:
    sequences = defaultdict(list)
    for stay in sorted(stays, key=lambda stay: (stay["arrival"], stay["turn"])):
        if stay["gate"] is not None:
            sequences[stay["gate"]].append(Turn(stay["turn"], stay["arrival"], stay["departure"]))
    return math.fsum(TYPICAL.at(minutes) for sequence in sequences.values() for _, _, minutes in gaps(sequence))
