"""The smallest shifts of a turn's times that give it a stand."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from gateplan.model.facts import as_planned
from gateplan.model.request import Request, Turn
from gateplan.model.times import period
from gateplan.suggestions.idea import Idea
from gateplan.suggestions.trials import Changes, Trials

LONGEST_SHIFT_MINUTES = 120
_ROUGH_STEP_MINUTES = 15
"""For what no neighbour's times show, such as a lane that comes free."""


def shifts(trials: Trials) -> Iterator[Idea]:
    """One later and one earlier, the smaller first. The stay keeps its length."""
    turn, request = trials.turn, as_planned(trials.request)
    later = _worth_trying(_minutes_until_free(turn, request))
    earlier = [-minutes for minutes in _worth_trying(_minutes_to_be_gone(turn, request))]
    if request.now:
        earlier = [minutes for minutes in earlier if turn.arrival + timedelta(minutes=minutes) > request.now]
    found = (trials.first_that_helps(steps, partial(_shifted, turn)) for steps in (later, earlier))
    for minutes in sorted(filter(None, found), key=abs):
        shift = timedelta(minutes=minutes)
        times = period(turn.arrival + shift, turn.departure + shift)
        condition = f"it comes and leaves {abs(minutes)} min {'later' if minutes > 0 else 'earlier'} ({times})"
        yield Idea("shift", condition, _shifted(turn, minutes))


def _shifted(turn: Turn, minutes: int) -> Changes:
    arrival, departure = ((time + timedelta(minutes=minutes)).isoformat() for time in (turn.arrival, turn.departure))
    return {"turns": [{"id": turn.id, "arrival": arrival, "departure": departure}]}


def _worth_trying(minutes: Iterator[int]) -> list[int]:
    rough = range(_ROUGH_STEP_MINUTES, LONGEST_SHIFT_MINUTES + 1, _ROUGH_STEP_MINUTES)
    return sorted({*rough, *(one for one in minutes if 0 < one <= LONGEST_SHIFT_MINUTES)})


def _minutes_until_free(turn: Turn, request: Request) -> Iterator[int]:
    """A later arrival helps only once some stand has come free. The turn may wait for the rest of that time."""
    for _, end in _taken_periods(turn, request):
        minutes = _minutes(end - turn.arrival)
        yield from (minutes, minutes - request.max_wait_minutes)


def _minutes_to_be_gone(turn: Turn, request: Request) -> Iterator[int]:
    return (_minutes(turn.departure - start) for start, _ in _taken_periods(turn, request))


def _taken_periods(turn: Turn, request: Request) -> Iterator[tuple[datetime, datetime]]:
    rules = request.rules
    buffers = {rules.buffer_minutes, *(policy.minutes or 0 for policy in rules.policies if policy.effect == "buffer")}
    for buffer in (timedelta(minutes=minutes) for minutes in buffers):
        yield from ((one.arrival - buffer, one.departure + buffer) for one in request.turns if one.id != turn.id)
    yield from ((closure.start, closure.end) for gate in request.gates for closure in gate.closures)


def _minutes(length: timedelta) -> int:
    return math.ceil(length.total_seconds() / 60)
