"""Which turns may wait for their stand, and for how long. The checker allows just these waits, so bounds cover them."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain

from gateplan.model.facts import after_wait, times_after_waits
from gateplan.model.request import Request, Turn
from gateplan.scoring.parts import parts_of

DUE_SOON = timedelta(hours=4)
"""With a `now`, only a turn that is due within this time may wait."""
_LAST_HOUR = timedelta(hours=1)
_ROUGH_STEP_MINUTES = 5
"""Before the last hour, no estimate is good to the minute."""
_MOST_WAITS = 3_000
"""Each is one more stay for the search. Where there would be more, the steps grow."""
_MINUTE = timedelta(minutes=1)


def allowed_waits(request: Request) -> dict[str, range]:
    """The minutes, by the id of each turn that may wait unless it is held.

    For a request that has been through `as_planned`, and kept on it.
    """
    kept = vars(request)
    if "_waits" not in kept:
        kept["_waits"] = dict(_all_waits(request)) if request.max_wait_minutes else {}
    waits: dict[str, range] = kept["_waits"]
    return waits


def last_departure(request: Request) -> datetime:
    """Of any plan, whoever waits."""
    waits = allowed_waits(request)
    waiting = (turn for turn in request.turns if turn.id in waits)
    waited = (times for turn in waiting for times in times_after_waits(turn, waits[turn.id][-1:], request.rules))
    return max(chain((turn.departure for turn in request.turns), (departure for _, departure in waited)))


def why_no_wait(request: Request, turn: Turn) -> str:
    """For a wait that is not among the allowed ones."""
    if waits := allowed_waits(request).get(turn.id):
        steps = "whole minutes" if waits.step == 1 else f"steps of {waits.step} minutes"
        return f"it may wait up to {waits[-1]} minutes, in {steps}"
    if not request.max_wait_minutes:
        return "rules.max_wait_minutes is 0"
    if _has_come(turn, request.now):
        return "it has come already"
    if not _is_due(turn, request.now, DUE_SOON):
        return f"it is not due within {DUE_SOON // _MINUTE} minutes"
    return "that would leave no time before its tow"


def _all_waits(request: Request) -> Iterator[tuple[str, range]]:
    now, most = request.now, request.max_wait_minutes
    due = [turn for turn in request.turns if _is_due(turn, now, DUE_SOON) and not _has_come(turn, now)]
    steps = [1 if _is_due(turn, now, _LAST_HOUR) else _ROUGH_STEP_MINUTES for turn in due]
    least_step = math.ceil(sum(most // step for step in steps) / _MOST_WAITS)
    for turn, step in zip(due, steps, strict=True):
        longest = _longest_wait(request, turn)
        step = min(max(step, least_step), longest)
        if longest > 0:
            yield turn.id, range(step, longest + 1, step)


def _longest_wait(request: Request, turn: Turn) -> int:
    """Tows keep their times. So a turn that may be towed waits less than its arrival part lasts, and leaves on time."""
    longest, parts = request.max_wait_minutes, parts_of(request).get(turn.id)
    if parts is None:
        return longest
    before_tow = math.ceil((parts[0].end - turn.arrival) / _MINUTE) - 1
    delay = after_wait(turn, longest, request.rules).departure - turn.departure
    return min(before_tow, longest - math.ceil(delay / _MINUTE))


def _is_due(turn: Turn, now: datetime | None, within: timedelta) -> bool:
    return now is None or turn.arrival - now < within


def _has_come(turn: Turn, now: datetime | None) -> bool:
    """A turn without a state goes by the clock."""
    return turn.has_arrived or (turn.state is None and now is not None and turn.arrival <= now)
