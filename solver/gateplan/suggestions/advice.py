"""Tries each kind of help for each turn without a stand."""

from collections.abc import Callable, Collection, Iterator
from itertools import chain

from gateplan.model.advice import Advice, Suggestion, TurnAdvice
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request
from gateplan.model.result import Result
from gateplan.scoring.checker import check_plan
from gateplan.scoring.pins.holding import find_pins
from gateplan.scoring.placements import read_plan
from gateplan.suggestions.idea import Idea
from gateplan.suggestions.rules import rules
from gateplan.suggestions.shifts import LONGEST_SHIFT_MINUTES, shifts
from gateplan.suggestions.tows import tows
from gateplan.suggestions.trials import Changes, Trials, changed_by, pin_at
from gateplan.suggestions.turns import without_stand
from gateplan.validation.replanning import with_previous_plan

_NOTHING_HELPS = (
    f"No shift of up to {LONGEST_SHIFT_MINUTES} minutes, no tow and no single rule was found that gives it a stand."
)


def advise(
    request: Request,
    assignments: object,
    turns: Collection[str] | None,
    on_progress: Callable[[int, int], None] | None,
    should_stop: Callable[[], bool] | None,
    threads: int | None,
) -> Advice:
    plan, misnamed = read_plan(request, assignments)
    previous = with_previous_plan(request, assignments)
    if violations := check_plan(plan, find_pins(plan.request), misnamed).violations:
        raise InvalidInput([Problem(("assignments",), f"The plan is not valid. {violations[0].message}")])
    asked, found = without_stand(plan, turns), []
    for done, turn in enumerate(asked):
        if on_progress:
            on_progress(done, len(asked))
        advice = _for_turn(Trials.around(turn, plan, previous, should_stop, threads))
        if should_stop and should_stop():  # Its trials were cut short.
            break
        found.append(advice)
    return Advice(tuple(found))


def _for_turn(trials: Trials) -> TurnAdvice:
    name = trials.turn.id
    if find_pins(trials.request).gates.get(name, "") is None:
        return TurnAdvice(name, "It is on the apron already. Only a report can move it.", ())
    if trials.any_plan({}):
        ideas: Iterator[Idea] = iter([Idea("moves", "it is pinned there", {})])
    else:
        ideas = chain(shifts(trials), tows(trials), rules(trials))
    tried = ((idea, trials.good_plan(idea.changes)) for idea in ideas)
    suggestions = tuple(_suggestion(trials, idea, result) for idea, result in tried if result)
    return TurnAdvice(name, suggestions[0].message if suggestions else _NOTHING_HELPS, suggestions)


def _suggestion(trials: Trials, idea: Idea, result: Result) -> Suggestion:
    name = trials.turn.id
    row, assignment = next((row, one) for row, one in enumerate(result.assignments) if one.turn == name)
    moves = len({move.turn for move in result.moves} - {name})
    message = f"{name} gets gate {assignment.gate} if {idea.condition}."
    if moves:
        message += f" {moves} other {'turn moves' if moves == 1 else 'turns move'}."
    changes = idea.changes
    if assignment.wait_minutes:  # A pinned turn cannot wait.
        message += f" It waits {assignment.wait_minutes} min."
    else:  # Without the pin, another turn that has no stand could take the room.
        places = read_plan(changed_by(trials.request, changes), result.assignments)[0].places[row]
        changes = _with_fields(changes, name, pin_at(places))
    return Suggestion(idea.kind, message, str(assignment.gate), moves, changes)


def _with_fields(changes: Changes, name: str, fields: Changes) -> Changes:
    entries = {entry["id"]: entry for entry in changes.get("turns", ())}
    entries[name] = entries.get(name, {"id": name}) | fields
    return changes | {"turns": list(entries.values())}
