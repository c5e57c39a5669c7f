"""The changes of a re-plan, applied entry by entry: one that is at fault is reported, and the rest counts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from marshmallow.fields import Nested

from gateplan.formats.reading.period import moment_of
from gateplan.live.acknowledgements import MOST_ACKNOWLEDGED, AcknowledgementSchema, with_acknowledged
from gateplan.live.clock import infer_now, set_now
from gateplan.live.documents import Document
from gateplan.live.facility_updates import change_facilities, remove_facilities
from gateplan.live.flight_matching import KnownTurns
from gateplan.live.setup import SetupChangesSchema, standing_problems
from gateplan.live.state import State
from gateplan.live.turns import EDITABLE, WAYS, Entry, take_entries
from gateplan.model.documents import plain
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Turn
from gateplan.validation.containers import Items
from gateplan.validation.documents import load_fields
from gateplan.validation.fields import Flag, Text
from gateplan.validation.repair import load_with_repairs
from gateplan.validation.replanning import (
    NOT_CANCELLED,
    ChangesSchema,
    is_only_closures,
    latest_actual,
    with_gate_changes,
)
from gateplan.validation.reports import TurnReport, read_fields

Patch = tuple[int, Document]
"""A change to a gate, and its place in the list."""


class UpdateSchema(ChangesSchema):
    confirm_now = Flag(allow_none=True, metadata={"description": "The `now` is right, though it leaps or goes back."})
    setup = Nested(SetupChangesSchema, allow_none=True)
    dismissed = Items(Text(), allow_none=True)
    acknowledged = Items(Nested(AcknowledgementSchema), most=MOST_ACKNOWLEDGED, allow_none=True)
    note = Text(allow_none=True, metadata={"description": "For the history."})


_SCHEMA = UpdateSchema()
_LISTS = ("turns", "cancelled", "gates", "removed_gates", "facilities", "removed_facilities", "transfers")
_UNKNOWN_TURN = "The plan has no such turn, and a new one needs an arrival and a departure."


def check_frame(changes: Any) -> None:
    """Raises InvalidInput for what is wrong outside of the entries of its lists."""
    problems = load_fields(_SCHEMA, changes)[1]
    if outside := [problem for problem in problems if not (problem.path[1:] and problem.path[0] in _LISTS)]:
        raise InvalidInput(outside)


def has_current_now(state: State, changes: Document) -> bool:
    return state.live.follow_clock or bool(changes.get("now"))


def apply_changes(state: State, changes: Document, author: str) -> list[Problem]:
    malformed = load_fields(_SCHEMA, changes | {"turns": None})[1]
    problems = list(_move_now(state, changes))
    state.problems.forget(lambda one: one.key in (changes.get("dismissed") or ()))
    if changes.get("acknowledged"):
        state.acknowledged = with_acknowledged(state.acknowledged, changes["acknowledged"], author)
    problems += _change_gates(state, dict(_sound(changes, "gates", malformed)))
    problems += _remove_gates(state, dict(_sound(changes, "removed_gates", malformed)))
    problems += change_facilities(state, dict(_sound(changes, "facilities", malformed)))
    problems += remove_facilities(state, dict(_sound(changes, "removed_facilities", malformed)))
    problems += _change_turns(state, changes, author)
    if changes.get("transfers") is not None:
        state.transfers = [row for _, row in _sound(changes, "transfers", malformed)]
        state.problems.forget(lambda one: one.about == "transfers")
    problems += _cancel(state, dict(_sound(changes, "cancelled", malformed)))
    return [*problems, *malformed]


def _sound(changes: Document, kind: str, malformed: list[Problem]) -> Iterator[tuple[int, Any]]:
    at_fault = {problem.path[1] for problem in malformed if problem.path[:1] == (kind,)}
    return ((index, entry) for index, entry in enumerate(changes.get(kind) or ()) if index not in at_fault)


def _move_now(state: State, changes: Document) -> Iterator[Problem]:
    if changes.get("now") and not state.live.follow_clock:
        try:
            now = moment_of(changes["now"], state.zone)
        except ValueError as error:
            yield Problem(("now",), str(error), code="bad_time")
        else:
            set_now(state, now, may_go_back=bool(changes.get("confirm_now")))


def _usable_gates(state: State) -> set[str]:
    return {gate["id"] for gate in state.standing()["gates"]}.difference(state.gates.removed)


def _change_gates(state: State, patches: dict[int, Document]) -> Iterator[Problem]:
    if not patches:
        return
    # Closures alone add no gate, or closing a mistyped one would send aircraft to a stand that does not exist.
    known = _usable_gates(state) | {patch["id"] for patch in patches.values() if not is_only_closures(patch)}
    for index, patch in patches.items():
        if patch["id"] not in known:
            yield Problem(
                ("gates", index), "The plan has no such gate to close or open.", patch["id"], code="unknown_gate"
            )
    wanted = [(index, patch) for index, patch in patches.items() if patch["id"] in known]
    sound, problems = _sound_patches(state, wanted)
    yield from problems
    for patch in sound:
        state.gates.put(patch)
    state.problems.mend("gates", {patch["id"]: patch for patch in sound})


def _sound_patches(state: State, patches: list[Patch]) -> tuple[list[Document], list[Problem]]:
    """Those with which the airport's gates are valid, and the problems of the others."""
    found: list[Problem] = []

    def load(lists: Mapping[str, Sequence[Patch]]) -> list[Document]:
        tried = [patch for _, patch in lists["gates"]]
        problems = standing_problems(with_gate_changes(state.standing(), tried)) if tried else []
        blamed = [(place, one) for place, patch in enumerate(tried) for one in problems if one.id == patch["id"]]
        if problems:
            # What names no changed gate, as when there are too many, is held against them all.
            blamed = blamed or [(place, problems[0]) for place in range(len(tried))]
            raise InvalidInput(replace(one, path=("gates", place, *one.path[2:])) for place, one in blamed)
        return tried

    def leave_out(patch: Patch, problems: list[Problem]) -> None:
        index, name = patch[0], patch[1]["id"]
        found.extend(replace(one, path=("gates", index, *one.path[2:]), id=name) for one in problems)

    return load_with_repairs({"gates": patches}, load, leave_out), found


def _remove_gates(state: State, names: dict[int, str]) -> Iterator[Problem]:
    gates = _usable_gates(state) if names else set()
    for index, name in names.items():
        if name not in gates:
            yield Problem(("removed_gates", index), "The plan has no such gate.", name, code="unknown_gate")
        elif len(gates) == 1:
            yield Problem(("removed_gates", index), "The last gate cannot be removed.", name)
        else:
            gates.remove(name)
            state.gates.removed.append(name)


def _change_turns(state: State, changes: Document, author: str) -> Iterator[Problem]:
    entries: dict[str, tuple[int, Entry]] = {}
    for index, given in enumerate(changes.get("turns") or ()):
        fields, problems = read_fields(given, state.zone)
        if "id" not in fields:
            yield from (replace(problem, path=("turns", index, *problem.path)) for problem in problems)
        elif fields["id"] in entries:
            yield Problem(("turns", index, "id"), "Stands twice in turns.", fields["id"], code="duplicate_id")
        else:
            entries[fields["id"]] = index, Entry(TurnReport(fields), problems)
    reported = [entry.report.fields for _, entry in entries.values()]
    is_current = has_current_now(state, changes)
    if not is_current:
        arrivals = [fields["arrival"] for fields in reported if "arrival" in fields]
        infer_now(state, filter(None, map(latest_actual, reported)), arrivals)
    before = {name: state.turns[name] for name in entries if name in state.turns}
    take_entries(state, [entry for _, entry in entries.values()], state.circumstances(now_is_current=is_current))
    known = KnownTurns(state.turns.values() if entries.keys() - state.turns.keys() else ())
    for name, (index, entry) in entries.items():
        if name not in state.turns and not all(way in changes["turns"][index] for way in WAYS):
            # All that a whole turn lacks would hide that the id is the fault.
            yield Problem(("turns", index, "id"), _UNKNOWN_TURN + _hint(known, name), name, code="unknown_turn")
            continue
        yield from (replace(problem, path=("turns", index, *problem.path), id=name) for problem in entry.problems)
        if name in before:
            _note_edits(state, before[name], author)
        if entry.sets_a_pin:
            turn = state.turns[name]
            if turn.pinned_gate or turn.pinned_parts:
                state.pinned_by[name] = author
            else:
                state.pinned_by.pop(name, None)


def _note_edits(state: State, before: Turn, author: str) -> None:
    values = {name: getattr(state.turns[before.id], name) for name in EDITABLE}
    if edits := {name: [author, plain(value)] for name, value in values.items() if value != getattr(before, name)}:
        state.edited_by[before.id] = state.edited_by.get(before.id, {}) | edits


def _hint(known: KnownTurns, name: str) -> str:
    """A turn's id is usually its arriving flight, and a sender may know only the departing one."""
    turns = {turn.id for way in WAYS for turn in known.called(way, name)}
    return f" That flight is in the turn {turns.pop()!r}." if len(turns) == 1 else ""


def _cancel(state: State, names: dict[int, str]) -> Iterator[Problem]:
    for index, name in names.items():
        turn = state.turns.get(name)
        if turn and turn.has_arrived:
            yield Problem(("cancelled", index), NOT_CANCELLED, name, code="not_cancelled")
        elif turn or any(problem.id == name for problem in state.problems.listed):
            state.remove({name})
        else:
            yield Problem(("cancelled", index), "The plan has no such turn.", name, code="unknown_turn")
