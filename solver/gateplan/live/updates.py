"""Applies stored updates to the state, in their order."""

import logging
from collections.abc import Sequence
from datetime import datetime

from gateplan.live.changes import apply_changes, has_current_now
from gateplan.live.clock import drop_the_past, infer_now, set_now
from gateplan.live.decisions import decisions_in, note_author
from gateplan.live.documents import Document, Update
from gateplan.live.feed import follow_legs
from gateplan.live.legs import actual_times_in, forget_legs, note_messages
from gateplan.live.restoring import change_setup, restore
from gateplan.live.schedules import apply_schedule
from gateplan.live.state import State, digest
from gateplan.model.errors import Problem

log = logging.getLogger(__name__)


def applied(stored: Document | State, updates: Sequence[Update], base: int, clock: datetime) -> State:
    """The state after the updates that follow version `base`.

    An update that breaks this code is reported and passed over, or it would hold up all later ones for good.
    """
    updates = list(updates)
    while True:
        state, index = stored.copy() if isinstance(stored, State) else State.from_dict(stored), None
        try:
            _tick(state, clock)
            for index, update in enumerate(updates):
                following = updates[index + 1] if index + 1 < len(updates) else {}
                apply(state, update, clock, more_legs="feed" in following and "changes" not in following)
            if state.legs and not updates:
                follow_legs(state, base, now_is_current=True)
        except Exception as error:
            if index is None or "set_aside" in updates[index]:
                raise
            version = updates[index]["version"]
            log.exception("An update could not be applied", extra={"airport": state.code, "version": version})
            cause = f"It is left out, after an unexpected {type(error).__name__}. The log has the details."
            updates[index] = Update(version=version, set_aside=cause)
        else:
            forget_legs(state, drop_the_past(state))
            return state


def apply(state: State, update: Update, clock: datetime, *, more_legs: bool = False) -> list[Problem]:
    """Gives the problems of its `changes`. With `more_legs`, reading the legs is left to the next update."""
    version, changes = update["version"], update.get("changes", {})
    if "set_aside" in update:
        state.problems.add([Problem((), update["set_aside"], place=f"update {version}", code="set_aside")], version)
        return []
    decides = "setup" in update or not changes.keys().isdisjoint(
        ("gates", "removed_gates", "facilities", "removed_facilities")
    )
    decided_before = decisions_in(state) if decides else None
    if "restored" in update:
        restore(state, State.from_dict(update["restored"]), keep_flights=update["keep_flights"])
    if "setup" in update:
        state.problems.add(change_setup(state, update["setup"]), version)
        if update.get("by_admin"):
            state.admin_setup = digest(state.setup)
    _tick(state, clock)
    now_before = state.now
    problems = apply_changes(state, changes, update["author"]) if changes else []
    state.problems.add(problems, version)
    if decided_before is not None:
        note_author(state, decided_before, update["author"])
    is_current = has_current_now(state, changes)
    if "schedule" in update:
        apply_schedule(state, update["schedule"], version, now_is_current=is_current)
    if "feed" in update:
        note_messages(state, update["feed"], version)
        if not is_current:
            infer_now(state, actual_times_in(update["feed"], state))
    # Which of the legs' actual times have passed depends on `now`.
    if state.legs and not more_legs and ("feed" in update or update["kind"] == "clock" or state.now != now_before):
        follow_legs(state, version, now_is_current=is_current)
    if result := update.get("plan", {}).get("result"):
        now = state.now
        parked = {
            turn.id for turn in state.turns.values() if turn.has_arrived or state.is_parked_by_the_clock(turn, now)
        }
        state.start_from(result["assignments"], but=parked)
    return problems


def _tick(state: State, clock: datetime) -> None:
    if state.live.follow_clock:
        set_now(state, clock.replace(microsecond=0), may_go_back=True)
