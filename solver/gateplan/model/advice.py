"""What would help the turns that have no stand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from gateplan.model.documents import About, Document, OneOf


@dataclass(frozen=True)
class Suggestion(Document):
    kind: Annotated[str, OneOf(("moves", "shift", "tow", "rule"))]
    message: str
    gate: Annotated[str, About("Where it came on block in the trial.")]
    moves: Annotated[int, About("The other turns that moved in the trial. None of them lost its stand.")]
    changes: Annotated[Mapping[str, Any], About("The body of a what-if that does this.")]


@dataclass(frozen=True)
class TurnAdvice(Document):
    turn: str
    message: Annotated[str, About("That of the first suggestion, or why there is none.")]
    suggestions: tuple[Suggestion, ...]


@dataclass(frozen=True)
class Advice(Document):
    turns: tuple[TurnAdvice, ...]
