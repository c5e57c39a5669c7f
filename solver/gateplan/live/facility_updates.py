"""Applies what an update says of facilities. An entry that is at fault is reported, and the rest counts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gateplan.live.documents import Document
from gateplan.live.facilities import FacilityChanges
from gateplan.live.setup import ANY_TURN, request_part, standing_problems, without_turns
from gateplan.live.state import State
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Turn
from gateplan.validation.closed_pins import closures_under_facility_pins
from gateplan.validation.facility_changes import key_of, resolved_changes, with_facility_changes
from gateplan.validation.repair import is_in_entry, load_with_repairs
from gateplan.validation.requests import load_request
from gateplan.validation.restrictions import MISTYPED, SERVES_NO_STAND, unusable_rules

Patch = tuple[int, Document]
"""A change to a facility, and its place in the list."""


def change_facilities(state: State, entries: Mapping[int, Document]) -> list[Problem]:
    if not entries:
        return []
    standing = state.standing()
    patches, found = resolved_changes(standing.get("facilities") or (), "facilities", entries.items())

    def load(lists: Mapping[str, Sequence[Patch]]) -> list[Document]:
        tried = [patch for _, patch in lists["facilities"]]
        if problems := _problems_with(standing, tried):
            raise InvalidInput(problems)
        return tried

    def leave_out(patch: Patch, problems: list[Problem]) -> None:
        index, name = patch[0], patch[1]["id"]
        found.extend(replace(one, path=("facilities", index, *one.path[2:]), id=name) for one in problems)

    sound = load_with_repairs({"facilities": list(patches.items())}, load, leave_out)
    state.facilities = state.facilities.put(sound)
    state.problems.mend("facilities", {patch["id"]: patch for patch in sound})
    return found


def _problems_with(standing: Document, patches: list[Document]) -> list[Problem]:
    """Each at the place of its patch. What names no facility, as when there are too many, is held against them all."""
    document = with_facility_changes(standing, patches, ())
    places = {key_of(patch): place for place, patch in enumerate(patches)}
    problems = standing_problems(document)
    if not problems:
        unusable = unusable_rules(load_request(document | {"turns": [ANY_TURN]}, replanning=True))
        problems = [one for one in unusable if one.path[0] == "facilities" and one.code in (MISTYPED, SERVES_NO_STAND)]
    blamed = []
    for problem in problems:
        if not (problem.path[:1] == ("facilities",) and is_in_entry(problem.path)):
            blamed += [replace(problem, path=("facilities", place)) for place in range(len(patches))]
        elif (place := places.get(key_of(document["facilities"][problem.path[1]]))) is not None:
            blamed.append(replace(problem, path=("facilities", place, *problem.path[2:])))
    return blamed


def remove_facilities(state: State, entries: Mapping[int, Document | str]) -> list[Problem]:
    if not entries:
        return []
    names, problems = resolved_changes(state.standing().get("facilities") or (), "removed_facilities", entries.items())
    state.facilities = state.facilities.without(names.values())
    return problems


def drop_unfit_facility_changes(state: State) -> list[Problem]:
    """After a new set-up, which may lack the window of a kind that an update added. Gives their problems."""
    changes = state.facilities
    if not changes.patches or all(one.code != "bad_facility" for one in standing_problems(state.standing())):
        return []
    state.facilities = FacilityChanges((), changes.removed)
    standing = state.facilities.applied_to(request_part(state.setup))
    unfit = {problem.path[1]: problem for problem in _problems_with(standing, list(changes.patches))}
    state.facilities = state.facilities.put(patch for place, patch in enumerate(changes.patches) if place not in unfit)
    dropped = "An earlier change to this facility does not fit the new set-up, and is dropped."
    return [replace(problem, message=f"{dropped} {problem.message}") for problem in unfit.values()]


def note_closed_facility_pins(state: State, turns: Sequence[Turn]) -> None:
    """Their pins have just changed. A pin overrides the closures that are there when it is set."""
    if not turns:
        return
    for turn in turns:
        state.facilities_pinned_despite.pop(turn.id, None)
    request = replace(without_turns(state.standing()), turns=tuple(turns))
    state.facilities_pinned_despite |= closures_under_facility_pins(request)
