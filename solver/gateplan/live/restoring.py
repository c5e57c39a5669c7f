"""A new set-up, and an earlier version brought back. Neither changes what has happened."""

from dataclasses import replace

from gateplan.live.documents import Document
from gateplan.live.facility_updates import drop_unfit_facility_changes
from gateplan.live.legs import leg_keys
from gateplan.live.setup import standing_problems
from gateplan.live.state import State
from gateplan.model.errors import Problem
from gateplan.validation.reports import FACILITY_CHOICES, PINS, PLACES

_KEPT_BY_A_RESTORE = ("live", "webhook")


def change_setup(state: State, setup: Document) -> list[Problem]:
    """Gives the problems of the earlier changes to gates that no longer work. Those are dropped."""
    state.gates.follow_setup(state.setup, setup)
    state.facilities = state.facilities.following_setup(state.setup, setup)
    state.setup = setup
    if all(gate["id"] in state.gates.removed for gate in state.standing()["gates"]):
        state.gates.removed = list(state.gates.former)
    dropped = drop_unfit_facility_changes(state)
    while state.gates.patches and (problems := standing_problems(state.standing())):
        problem = problems[0]
        name = problem.id if problem.id in state.gates.patches else next(reversed(state.gates.patches))
        del state.gates.patches[name]
        message = f"An earlier change to this gate does not fit the new set-up, and is dropped. {problem.message}"
        dropped.append(Problem(("gates", 0, *problem.path[2:]), message, name, code=problem.code))
    return dropped


def has_newer_admin_setup(present: State, earlier: State) -> bool:
    """Only an admin may then restore the earlier set-up."""
    return present.admin_setup != earlier.admin_setup


def setup_to_restore(present: Document, earlier: State) -> Document:
    restored = {name: value for name, value in earlier.setup.items() if name not in _KEPT_BY_A_RESTORE}
    return restored | {name: value for name, value in present.items() if name in _KEPT_BY_A_RESTORE}


def restore(state: State, earlier: State, *, keep_flights: bool) -> None:
    """The set-up becomes the earlier one here. The update then sets the one that is to hold."""
    gates, state.gates = state.gates, earlier.gates.copy()
    state.gates.former, state.gates.former_conflicts = gates.former, gates.former_conflicts
    state.gates.remember(state.setup, earlier.setup)
    gone = state.gates.former.keys() - state.gates.patches.keys() - set(state.gates.removed)
    state.gates.removed += sorted(gone)
    state.setup, state.facilities = earlier.setup, earlier.facilities

    now = state.now
    have_come = {
        turn.id for turn in state.turns.values() if turn.has_arrived or state.is_parked_by_the_clock(turn, now)
    }
    # What that version says has happened is not said again: it may have been taken back since.
    names = {name for name, turn in earlier.turns.items() if name not in have_come and not turn.has_arrived}
    if keep_flights:
        names &= state.turns.keys()
        for name in names:
            decided = {field: getattr(earlier.turns[name], field) for field in (*PINS, *PLACES, *FACILITY_CHOICES)}
            state.turns[name] = replace(state.turns[name], **decided)
    else:
        names -= _dropped_out_since(earlier, state)
        _restore_flights(state, earlier, names, have_come)
    for name in names:
        state.pinned_by.pop(name, None)
        state.pinned_despite.pop(name, None)
        state.facilities_pinned_despite.pop(name, None)
    overridden = earlier.facilities_pinned_despite.items()
    state.facilities_pinned_despite |= {name: closures for name, closures in overridden if name in names}
    state.pinned_by |= {name: author for name, author in earlier.pinned_by.items() if name in names}
    state.pinned_despite |= {name: closures for name, closures in earlier.pinned_despite.items() if name in names}


def _dropped_out_since(earlier: State, state: State) -> set[str]:
    """Those turns would come back as if they had never left."""
    horizon = state.now and state.horizon(state.now)
    gone = (turn for name, turn in earlier.turns.items() if name not in state.turns)
    return {turn.id for turn in gone if horizon and turn.departure < horizon}


def _restore_flights(state: State, earlier: State, names: set[str], have_come: set[str]) -> None:
    state.remove(state.turns.keys() - earlier.turns.keys() - have_come)
    restored = {name: turn if name in names else state.turns.get(name) for name, turn in earlier.turns.items()}
    state.turns = {name: turn for name, turn in restored.items() if turn} | {
        name: turn for name, turn in state.turns.items() if name not in restored
    }
    state.transfers, state.problems = earlier.transfers, earlier.problems
    # The legs of the turns that stay as they are stay too, or the next message would seem to take their facts back.
    kept = {key: past for key, past in state.from_legs.items() if past["turn"]["id"] in state.turns.keys() - names}
    kept_legs = {key: state.legs[key] for past in kept.values() for key in leg_keys(past["turn"]) if key in state.legs}
    # The earlier legs of a turn that is not restored would bring it back, or its old facts.
    not_restored = have_come | (earlier.turns.keys() - names)
    outdated = {key: past for key, past in earlier.from_legs.items() if past["turn"]["id"] in not_restored}
    outdated_legs = {key for past in outdated.values() for key in leg_keys(past["turn"])}
    state.legs = {key: notes for key, notes in earlier.legs.items() if key not in outdated_legs} | kept_legs
    state.from_legs = {key: past for key, past in earlier.from_legs.items() if key not in outdated} | kept
