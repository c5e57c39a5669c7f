"""From an airport's waiting updates to its next version."""

import logging
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from gateplan.live.acknowledgements import still_standing
from gateplan.live.differences import between_facilities, between_places, facilities_in, places_in
from gateplan.live.documents import Document, Update
from gateplan.live.planning import request_of, solver_of
from gateplan.live.problems import LastingProblem
from gateplan.live.state import State
from gateplan.live.updates import applied
from gateplan.live.what_ifs import plan_as_seen
from gateplan.live.windows.metrics import scales_of
from gateplan.model.alerts import Alert, alert_fields
from gateplan.model.documents import plain
from gateplan.model.errors import Problem
from gateplan.model.request import Request, Turn
from gateplan.model.result import Result
from gateplan.model.times import time_text
from gateplan.scoring.plan import Plan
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
    "without_facility",
)


class Replanned(NamedTuple):
    state: State
    plan: Document
    """Its `request` and its `result`, which are None for an airport without turns."""
    left_out: Sequence[Problem] = ()
    failure: Alert | None = None
    """If there is one, the plan is the last one."""
    last_facilities: Mapping[str, Document] | None = None
    """By turn, those of the last plan."""

    @property
    def differences(self) -> dict[str, list[Any]]:
        """From the last plan. Publishing ends them."""
        result = self.plan["result"]
        of_facilities = between_facilities(self.last_facilities or {}, facilities_in(result))
        return between_places(self.state.places, places_in(result)) | of_facilities


class Publication(NamedTuple):
    plan: Document
    state: Document
    entry: Document
    figures: Document


def replanned(
    stored: Document | State,
    updates: Sequence[Update],
    base: int,
    clock: datetime,
    solve: Callable[[Request], Result],
    last_plan: Callable[[], Document],
) -> Replanned:
    return planned(applied(stored, updates, base, clock), updates, solve, last_plan)


def planned(
    state: State, updates: Sequence[Update], solve: Callable[[Request], Result], last_plan: Callable[[], Document]
) -> Replanned:
    """Whatever goes wrong in planning, the updates count, so that the one which mends it can get through."""
    state.scales = {}
    try:
        request, left_out = request_of(state, solver_of(updates))
        if request is None:
            return Replanned(state, NO_PLAN, left_out)
        seen = plan_as_seen(request, updates[-1]["plan"]) if updates and "plan" in updates[-1] else None
        plan = seen or {"request": request.to_dict(), "result": solve(request).to_dict()}
        if len(state.turns) > state.live.whole_turns:
            state.scales = scales_of(Plan(request, [None] * len(request.turns)))
        last_facilities = facilities_in(last_plan()["result"]) if request.facilities else None
        return Replanned(state, plan, left_out, last_facilities=last_facilities)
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
    result, differences = plan["result"], outcome.differences
    state.places = places_in(result)
    alerts = list(result["alerts"]) if result else []
    if outcome.failure:
        alerts = [outcome.failure.to_dict(), *(alert for alert in alerts if alert["code"] != outcome.failure.code)]
        plan = plan | {"result": result and result | alert_fields(Alert(**alert) for alert in alerts)}
    elif result:
        state.start_from(result["assignments"])
        state.learn_from(result)
    lasting = [*state.problems.listed, *(LastingProblem.of(problem, version) for problem in outcome.left_out)]
    problems = [problem.shown() for problem in lasting]
    state.acknowledged = still_standing(state.acknowledged, alerts, problems, state.turns)
    stamp, entry, figures = announcement(result, differences, len(problems), version, at, updates)
    lists = {"alerts": alerts, "problems": problems, "pins": pins_of(state.pinned_by, state.turns.get)}
    document = {"airport": state.code, **stamp, **plan, **lists, "acknowledged": state.acknowledged, "window": None}
    return Publication(document, state.to_dict(), entry, figures)


def announcement(
    result: Document | None, differences: Document, problems: int, version: int, at: float, updates: Sequence[Update]
) -> tuple[Document, Document, Document]:
    """A version's stamp, its entry in the history, and its figures."""
    figures: dict[str, Any] = {name: result["metrics"].get(name) if result else 0 for name in _FIGURES}
    figures |= {name: len(items) for name, items in differences.items()} | {"problems": problems}
    stamp = {"version": version, "published_at": time_text(at)}
    told = [{name: update.get(name) for name in _OF_AN_UPDATE} | {"at": time_text(update["at"])} for update in updates]
    return stamp, stamp | {"updates": told, "figures": figures} | differences, figures


def pins_of(pinned_by: Mapping[str, str], turn_called: Callable[[str], Turn | None]) -> list[Document]:
    pinned = ((turn_called(name), author) for name, author in pinned_by.items())
    return [
        {"turn": turn.id, "by": author} | {name: plain(getattr(turn, name)) for name in PINS if getattr(turn, name)}
        for turn, author in pinned
        if turn
    ]
