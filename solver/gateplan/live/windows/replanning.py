"""From a large airport's waiting updates to the patch that leads to its next version."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from gateplan.live.acknowledgements import still_standing
from gateplan.live.differences import between_facilities, between_places, facilities_in, places_in
from gateplan.live.documents import Document, Update
from gateplan.live.plan_changes import PublishedPlan
from gateplan.live.problems import LastingProblem
from gateplan.live.publishing import Replanned, announcement, pins_of, planned, replanned
from gateplan.live.setup import without_turns
from gateplan.live.windows.calendar import Period
from gateplan.live.windows.closures import differ_only_in_closures, follow_closures
from gateplan.live.windows.current import Current
from gateplan.live.windows.patches import state_patch
from gateplan.live.windows.slices import Slice, applied_to_slice
from gateplan.live.windows.solving import solve_window
from gateplan.live.windows.splicing import Splice
from gateplan.live.windows.window import Window
from gateplan.model import limits
from gateplan.model.errors import Problem
from gateplan.model.request import Gate, Request
from gateplan.model.result import Result

log = logging.getLogger(__name__)

Solve = Callable[[Request], Result]

# A turn that is further from the others may be a slip in its date, which only the whole request shows.
_FAR_OFF = timedelta(days=limits.MAX_DAYS // 4)


class Patch(NamedTuple):
    """As a `Publication`, but for a window."""

    patch: Document
    """The `plan`'s changes and the `state`'s patch."""
    head: Document
    """The new plan without its turns and assignments."""
    entry: Document
    figures: Document


@dataclass(frozen=True)
class Windowed:
    """The next plan, as far as it differs from the current one."""

    current: Current
    part: Slice
    plan: PublishedPlan
    removed: Sequence[str] = ()
    left_out: Sequence[Problem] = ()
    checked: frozenset[str] = frozenset()
    """The turns that `left_out` speaks for."""
    unsettled: Sequence[Period] = ()
    """The periods in which a wider window may find a better plan, also if this one has moved nobody."""

    @property
    def differences(self) -> dict[str, list[object]]:
        names, before = (*self.plan.assignments, *self.removed), self.current.state.places
        places = places_in({"assignments": self.plan.assignments.values()})
        published = self.current.plan.assignments
        old = facilities_in({"assignments": [published[name] for name in names if name in published]})
        of_facilities = between_facilities(old, facilities_in({"assignments": self.plan.assignments.values()}))
        return between_places({name: before[name] for name in names if name in before}, places) | of_facilities

    def publication(self, version: int, at: float, updates: Sequence[Update]) -> Patch:
        state, old, result = self.part.after, self.current.plan, self.plan.head["result"]
        problems = [*(problem.shown() for problem in state.problems.listed), *self._left_out(version)]
        stamp, entry, figures = announcement(result, self.differences, len(problems), version, at, updates)
        state.acknowledged = still_standing(state.acknowledged, result["alerts"], problems, self.part)
        lists = {"alerts": result["alerts"], "problems": problems, "pins": pins_of(state.pinned_by, self.part.turn)}
        head = old.head | stamp | self.plan.head | lists | {"acknowledged": state.acknowledged}
        changes = old.changes_to(replace(self.plan, head=head), self.removed)
        return Patch({"plan": changes, "state": state_patch(self.part.before, state)}, head, entry, figures)

    def _left_out(self, version: int) -> Iterator[Document]:
        of_updates = {(one.key, one.message) for one in self.current.state.problems.listed}
        for problem in self.current.plan.head["problems"]:
            if (problem["key"], problem["message"]) not in of_updates and problem.get("id") not in self.checked:
                yield problem
        yield from (LastingProblem.of(problem, version).shown() for problem in self.left_out)


def next_plan(
    current: Current, updates: Sequence[Update], base: int, clock: datetime, solve: Solve
) -> Replanned | Windowed:
    """A window where that will do, and else the whole plan. `current` stays as it is."""
    part = applied_to_slice(current, updates, base, clock) if current.is_large else None
    if part is None:
        return replanned(current.state, updates, base, clock, solve, current.plan.to_dict)
    try:
        asks_for_all = any(update.get("changes", {}).get("solver") for update in updates)
        if not asks_for_all and (outcome := windowed(current, part, solve)):
            return outcome
    except Exception:
        log.exception("A window could not be planned, so the whole plan is", extra={"airport": current.state.code})
    return planned(part.merged(), updates, solve, current.plan.to_dict)


def windowed(
    current: Current, part: Slice, solve: Solve, wide: Sequence[Period] = (), least_seconds: float = 0
) -> Windowed | None:
    """None if the whole plan must be made anew. In the `wide` periods, all turns are free."""
    standing = without_turns(part.after.standing())
    if not _has_only_local_changes(current, part, standing):
        return None
    window = Window(current, part, standing)
    follow_closures(window, current, standing)
    window.open_wide(wide)
    window.follow_the_clock()
    if not (window.turns or window.removed) and part.after.now == current.now and _has_same_places(part):
        head = {name: current.plan.head[name] for name in ("request", "result")}
        return Windowed(current, part, PublishedPlan(head, {}, {}))
    if not window.turns:  # A request needs a turn.
        window.held.add(next((name for name in current.plan.turns if name not in window.removed), ""))
    solved = solve_window(window, current, part, solve, least_seconds) if "" not in window.held else None
    if solved is None or _scales_of(solved.request.gates) != _scales_of(current.standing.gates):
        return None

    splice = Splice(current, part, window, solved)
    plan, state = splice.plan(), part.after
    periods = [{"from": period.start.isoformat(), "to": period.end.isoformat()} for period in window.periods]
    gap = solved.result.metrics.gap if solved.result else None
    plan.head["window"] = {"periods": periods, "turns": len(window.free), "gap": gap}
    state.scales = dict(splice.scales)
    state.start_from(list(plan.assignments.values()))
    state.learn_from(plan.head["result"])
    state.places |= places_in({"assignments": plan.assignments.values()})
    for name in splice.removed:
        state.places.pop(name, None)
    checked = frozenset(window.turns | window.removed)
    return Windowed(current, part, plan, splice.removed, solved.left_out, checked, window.periods)


def _has_only_local_changes(current: Current, part: Slice, standing: Request) -> bool:
    before, now = current.standing, standing.now
    if current.now and (now is None or now < current.now):
        return False
    if standing.max_wait_minutes and not now:  # Which waits are allowed then depends on the number of all turns.
        return False
    if standing.weights.consistency is not None:  # That term ties each turn to its flight on all other days.
        return False
    if bool(current.state.transfers) != ("transfers" in current.plan.head["request"]):  # They were left out.
        return False
    some = next(iter(current.index.calendar.periods.values())).start
    turns = (part.after.turns[name] for name in part.changed)
    if any(abs(time - some) > _FAR_OFF for turn in turns for time in (turn.arrival, turn.departure)):
        return False
    return _has_same_places(part) or differ_only_in_closures(before, standing)


def _has_same_places(part: Slice) -> bool:
    return (part.before.gates, part.before.facilities) == (part.after.gates, part.after.facilities)


def _scales_of(gates: Sequence[Gate]) -> tuple[float, int]:
    """What the terms' scales take from the gates, among which are the removed ones that an aircraft has stood on."""
    return max(gate.distance for gate in gates), max(-1 if gate.letter is None else gate.letter for gate in gates)
