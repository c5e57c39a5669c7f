"""What a large airport's updates leave for later: wider windows, and the warnings about the request as a whole.

The agenda is a list of texts. Each is the start of a block of hours, or `WARNINGS`. One step takes the first.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from gateplan.live.plan_changes import PublishedPlan
from gateplan.live.publishing import Replanned
from gateplan.live.state import stored_turn
from gateplan.live.windows.calendar import Period
from gateplan.live.windows.current import Current
from gateplan.live.windows.replanning import Solve, Windowed, windowed
from gateplan.live.windows.slices import Slice, applied_to_slice
from gateplan.model.facts import as_planned
from gateplan.model.request import Turn
from gateplan.scoring.warnings import facility_alerts, request_alerts
from gateplan.validation.transfers import built_transfers

WARNINGS = "warnings"
_BLOCK = timedelta(hours=6)
_STEP_SECONDS = 1
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)


def agenda_after(agenda: Sequence[str], outcome: Replanned | Windowed) -> list[str]:
    """The earliest hours come first."""
    if isinstance(outcome, Replanned):
        return sorted(set(_blocks_of(_left_on_the_apron(outcome))))
    has_news = any(_may_change_warnings(outcome.part, name) for name in outcome.part.changed | outcome.part.removed)
    return sorted({*agenda, *_blocks_of(outcome.unsettled), *([WARNINGS] if has_news else [])})


def slower_step(current: Current, item: str, base: int, clock: datetime, solve: Solve) -> Windowed | None:
    """None if it has nothing to publish."""
    part = applied_to_slice(current, (), base, clock) if current.is_large else None
    if part is None:
        return None
    if item == WARNINGS:
        return _with_new_warnings(current, Slice(part.whole, part.before, part.before.copy()))
    start = datetime.fromisoformat(item)
    outcome = windowed(current, part, solve, [Period(start, start + _BLOCK)], _STEP_SECONDS)
    return outcome if outcome and any(outcome.differences.values()) else None


def _left_on_the_apron(outcome: Replanned) -> Iterator[Period]:
    """Of a large plan whose search ran out of time."""
    result, state = outcome.plan["result"], outcome.state
    if state.scales and result["metrics"]["apron"] > (result["metrics"]["apron_bound"] or 0):
        yield from (Period.of(one) for one in result["assignments"] if one["gate"] is None)


def _blocks_of(periods: Iterable[Period]) -> Iterator[str]:
    for period in periods:
        for number in range((period.start - _EPOCH) // _BLOCK, (period.end - _EPOCH) // _BLOCK + 1):
            yield (_EPOCH + number * _BLOCK).isoformat()


def _may_change_warnings(part: Slice, name: str) -> bool:
    before, after = part.before.turns.get(name), part.after.turns.get(name)
    if before and after:
        return bool(part.after.transfers) or _traits(before) != _traits(after)
    return not (before and before.has_arrived)  # A turn that drops out in its time is no news.


def _traits(turn: Turn) -> tuple[object, ...]:
    return turn.aircraft, turn.airline, turn.size, turn.wingspan, turn.length, turn.attributes, turn.preferred_gates


def _with_new_warnings(current: Current, part: Slice) -> Windowed | None:
    head = current.plan.head
    turns, transfers = map(stored_turn, current.plan.turns.values()), head["request"].get("transfers", ())
    request = replace(current.standing, now=current.now, turns=tuple(turns), transfers=built_transfers(transfers))
    request = as_planned(replace(request, alerts=()))
    found = [
        alert.to_dict()
        for alert in (*request.alerts, *request_alerts(request), *facility_alerts(request))
        if not alert.turns
    ]
    old = head["result"]["alerts"]
    if found == [alert for alert in old if not alert["turns"]]:
        return None
    alerts = [*found, *(alert for alert in old if alert["turns"])]
    result = head["result"] | {"alerts": alerts, "warnings": [alert["message"] for alert in alerts]}
    return Windowed(current, part, PublishedPlan({"request": head["request"], "result": result}, {}, {}))
