"""Plans as input: reading their assignments, and making one the previous plan of the turns."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from marshmallow import EXCLUDE, Schema

from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.facts import has_begun_to_wait
from gateplan.model.request import PARTS, Stay, Turn
from gateplan.model.result import Assignment
from gateplan.model.times import localise
from gateplan.validation.containers import Entries, Items, Sparse
from gateplan.validation.documents import load_fields
from gateplan.validation.fields import Count, Flag, Name
from gateplan.validation.schemas import StaySchema

# A plan has a tow that is due at once within this time after its `now`.
_AT_ONCE = timedelta(minutes=1)


class PlacementSchema(Schema):
    """Other keys are passed over, so that a result's assignments can be sent as they are."""

    error_messages = {"type": 'Must be an object with "turn" and "gate".'}  # noqa: RUF012

    class Meta:
        unknown = EXCLUDE

    turn = Name(required=True)
    gate = Name(required=True, allow_none=True)
    stays = Items(Sparse(StaySchema), most=len(PARTS), allow_none=True)
    guessed = Flag(allow_none=True)
    wait_minutes = Count(0, limits.MAX_MINUTES, allow_none=True)
    facilities = Entries(Name(allow_none=True), most=limits.MAX_FACILITY_KINDS, allow_none=True)


class PlanSchema(Schema):
    assignments = Items(Sparse(PlacementSchema), most=lambda: 2 * limits.most_turns(), required=True)


_SCHEMA = PlanSchema()


class Placement(NamedTuple):
    turn: str
    gate: str | None
    stays: tuple[Stay, ...] = ()
    guessed: bool = False
    wait_minutes: int = 0
    facilities: Mapping[str, str | None] | None = None
    """None if the plan says nothing of them."""


def load_placements(assignments: object, zone: tzinfo = UTC) -> list[Placement]:
    """What a plan says. Times without an offset are in `zone`."""
    if isinstance(assignments, list | tuple):
        assignments = [item.to_dict() if isinstance(item, Assignment) else item for item in assignments]
    fields, problems = load_fields(_SCHEMA, {"assignments": assignments})
    placements = []
    for index, item in enumerate(() if problems else fields["assignments"]):
        try:
            given = item.get("stays") or ()
            stays = tuple(Stay(s["gate"], localise(s["start"], zone), localise(s["end"], zone)) for s in given)
            is_guess, wait = bool(item.get("guessed")), item.get("wait_minutes") or 0
            placements.append(Placement(item["turn"], item["gate"], stays, is_guess, wait, item.get("facilities")))
        except ValueError as error:
            problems.append(Problem(("assignments", index, "stays"), str(error), item["turn"], code="bad_time"))
    if problems:
        raise InvalidInput(problems)
    return placements


def load_assignments(assignments: object) -> list[tuple[str, str | None]]:
    """The (turn, gate) pairs of a plan."""
    return [(placement.turn, placement.gate) for placement in load_placements(assignments)]


def after_plan(turn: Turn, placement: Placement | None, now: datetime | None) -> Turn:
    """The turn with the placement as its previous one. Facts outrank plans, so none of them changes."""
    if placement and placement.facilities is not None:
        given = {kind: name for kind, name in placement.facilities.items() if name}
        turn = turn if given == turn.previous_facilities else replace(turn, previous_facilities=given)
    if placement is None or _contradicts_its_state(turn, placement, now):
        return turn
    is_guess = placement.guessed and turn.is_lost
    stays = _with_due_time(placement.stays, turn, now)
    is_on_apron = placement.gate is None and not stays
    wait = placement.wait_minutes + (turn.previous_wait_minutes if has_begun_to_wait(turn, now) else 0)
    before = turn.previous_gate, turn.previous_apron, turn.previous_stays, turn.actual_gate_unknown
    if before == (placement.gate, is_on_apron, stays, is_guess) and turn.previous_wait_minutes == wait:
        return turn
    return replace(
        turn,
        previous_gate=placement.gate,
        previous_apron=is_on_apron,
        previous_stays=stays,
        actual_gate_unknown=is_guess,
        previous_wait_minutes=wait,
    )


def _contradicts_its_state(turn: Turn, placement: Placement, now: datetime | None) -> bool:
    """Without an `actual_gate`, the previous places of a turn that has come are all that says where it is."""
    if not turn.has_arrived or turn.actual_gate or turn.is_lost:
        return False
    if turn.previous_apron or turn.previous_gate:
        was_towed = not turn.has_facts and now and turn.previous_stays and turn.previous_stays[0].end <= now
        return placement.gate != turn.previous_gate or bool(was_towed and not placement.stays)
    return False


def _with_due_time(stays: tuple[Stay, ...], turn: Turn, now: datetime | None) -> tuple[Stay, ...]:
    """Each plan puts off a tow that nobody has reported. It keeps the time when it was due, and so stays overdue."""
    next_stay = len(turn.actual_tows) + 1
    if not (now and turn.has_facts and next_stay < min(len(stays), len(turn.previous_stays))):
        return stays
    due, present, coming = turn.previous_stays[next_stay].start, stays[next_stay - 1], stays[next_stay]
    if not (present.start < due <= now < coming.start <= now + _AT_ONCE):
        return stays
    return (*stays[: next_stay - 1], replace(present, end=due), replace(coming, start=due), *stays[next_stay + 1 :])
