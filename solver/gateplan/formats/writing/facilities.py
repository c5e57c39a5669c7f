"""The facilities in a result document, as every output shows them."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from gateplan.formats.writing.stays import planned_stays
from gateplan.model.request import USUAL_NEEDS, Request, Turn, in_words


class ListedUse(NamedTuple):
    kind: str
    facility: str | None
    """None where the turn has none."""
    start: datetime
    end: datetime
    turn: Turn
    stand: str | None
    reason: str | None


def facility_columns(request: Request) -> dict[str, str]:
    """By kind, its header in a table with a row to a turn. A kind of the airport's own may have any column's name."""
    return {kind: kind if kind in USUAL_NEEDS else f"facilities.{kind}" for kind in request.needs}


def facilities_of(assignment: Mapping[str, Any]) -> Mapping[str, str | None]:
    return assignment.get("facilities") or {}


def why_without(assignment: Mapping[str, Any]) -> str | None:
    """The reasons for all the facilities that it lacks."""
    return " ".join(reason["message"] for reason in assignment.get("facility_reasons", {}).values()) or None


def in_a_sentence(assignment: Mapping[str, Any]) -> str:
    """Such as 'Boarding gate G1 · no belt'."""
    parts = (
        f"{in_words(kind)} {name}" if name else f"no {in_words(kind)}"
        for kind, name in facilities_of(assignment).items()
    )
    text = " · ".join(parts)
    return text[:1].upper() + text[1:]


def uses_by_facility(request: Request, result: Mapping[str, Any]) -> list[ListedUse]:
    return sorted(_uses(request, result), key=lambda use: (use.kind, use.facility or "", use.start, use.turn.id))


def _uses(request: Request, result: Mapping[str, Any]) -> Iterator[ListedUse]:
    assignments, needs = {assignment["turn"]: assignment for assignment in result["assignments"]}, request.needs
    for turn, stays in planned_stays(request, result):
        reasons = assignments[turn.id].get("facility_reasons", {})
        for kind, name in facilities_of(assignments[turn.id]).items():
            stand = stays[0 if needs[kind].event == "arrival" else -1].gate
            yield ListedUse(kind, name, *needs[kind].of(turn), turn, stand, reasons.get(kind, {}).get("message"))
