"""From an airport's waiting updates to its next version."""

import logging
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from gateplan.live.acknowledgements import still_standing
from gateplan.live.differences import between_places, places_in
from gateplan.live.documents import Document, Update
from gateplan.live.planning import request_of, solver_of
from gateplan.live.problems import LastingProblem
from gateplan.live.state import State
from gateplan.live.updates import applied
from gateplan.live.what_ifs import plan_as_seen
from gateplan.model.alerts import Alert, alert_fields
from gateplan.model.documents import plain
from gateplan.model.errors import Problem
from gateplan.model.request import Request
from gateplan.model.result import Result
from gateplan.model.times import time_text
from gateplan.validation.reports import PINS

log = logging.getLogger(__name__)

NO_PLAN = {"request": None, "result": None}
_OF_AN_UPDATE = ("version", "author", "kind", "summary", "note")
_FIGURES = (
    "turns",
    "assigned",
    "apron",
    "contact_rate",
    "expected_conflicts",
    "missed_connections",
    "tows",
    "minutes_waited",
)


class Replanned(NamedTuple):
    state: State
    plan: Document
    """Its `request` and its `result`, which are None for an airport without turns."""
    left_out: Sequence[Problem] = ()
    failure: Alert | None = None
    """If there is one, the plan is the last one."""


class Publication(NamedTuple):
    plan: Document
    state: Document
    entry: Document
    figures: Document


def replanned(
    stored: Document,
    updates: Sequence[Update],
    base: int,
    clock: datetime,
    solve: Callable[[Request], Result],
    last_plan: Callable[[], Document],
) -> Replanned:
    """Whatever goes wrong in planning, the updates count, so that the one which mends it can get through."""
    state = applied(stored, updates, base, clock)
    try:
        request, left_out = request_of(state, solver_of(updates))
        if request is None:
            return Replanned(state, NO_PLAN, left_out)
        seen = plan_as_seen(request, updates[-1]["plan"]) if updates and "plan" in updates[-1] else None
        return Replanned(state, seen or {"request": request.to_dict(), "result": solve(request).to_dict()}, left_out)
    except Exception as error:
        log.exception("A re-plan failed", extra={"airport": state.code})
        cause = f"{type(error).__name__}: {error}"
        message = f"The plan could not be renewed, and lacks the latest updates. {cause:.300}"
        last = last_plan()
        return Replanned(
            state, {name: last[name] for name in NO_PLAN}, (), Alert("planning_failed", "critical", message)
        )


def publication(outcome: Replanned, version: int, at: float, updates: Sequence[Update]) -> Publication:
    state, plan = outcome.state, outcome.plan
    result, places = plan["result"], places_in(plan["result"])
    differences = between_places(state.places, places)
    state.places = places
    alerts = list(result["alerts"]) if result else []
    if outcome.failure:
        alerts = [outcome.failure.to_dict(), *(alert for alert in alerts if alert["code"] != outcome.failure.code)]
        plan = plan | {"result": result and result | alert_fields(Alert(**alert) for alert in alerts)}
    elif result:
        state.start_from(result["assignments"])
    lasting = [*state.problems.listed, *(LastingProblem.of(problem, version) for problem in outcome.left_out)]
    problems = [problem.shown() for problem in lasting]
    state.acknowledged = still_standing(state.acknowledged, alerts, problems, state.turns)
    figures: dict[str, Any] = {name: result["metrics"].get(name) if result else 0 for name in _FIGURES}
    figures |= {name: len(items) for name, items in differences.items()} | {"problems": len(problems)}
    stamp = {"version": version, "published_at": time_text(at)}
    told = [{name: update.get(name) for name in _OF_AN_UPDATE} | {"at": time_text(update["at"])} for update in updates]
    remarks = {"problems": problems, "pins": _pins(state), "acknowledged": state.acknowledged}
    return Publication(
        {"airport": state.code, **stamp, **plan, "alerts": alerts, **remarks},
        state.to_dict(),
        stamp | {"updates": told, "figures": figures} | differences,
        figures,
    )


def _pins(state: State) -> list[Document]:
    pinned = ((state.turns[name], author) for name, author in state.pinned_by.items() if name in state.turns)
    return [
        {"turn": turn.id, "by": author} | {name: plain(getattr(turn, name)) for name in PINS if getattr(turn, name)}
        for turn, author in pinned
    ]
