"""One search for a season. Tasks and their answers are JSON, so that any process or machine can take them."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, Literal

from gateplan.model import limits
from gateplan.model.request import Policy, Request, Weights
from gateplan.model.result import Progress
from gateplan.scoring.parts import id_of
from gateplan.scoring.placements import read_plan
from gateplan.validation.requests import load_request

Document = dict[str, Any]
Goal = Literal["plan", "count", "bound", "fit"]
"""The best plan; any with the fewest turns on the apron; only that number; or only whether it is zero."""

EXTRA_STAND = {"extra stand": "yes"}
"""The attributes of a stand that the airport does not have. No policy holds there."""
_EXTRA_STANDS = {key: [value] for key, value in EXTRA_STAND.items()}
_NO_WEIGHTS = Weights(**{field.name: 0.0 for field in fields(Weights) if field.default is not None})


def run_task(task: Document, should_stop: Callable[[], bool] = bool, threads: int | None = 1) -> Document:
    """The places of the task's first `own` turns, and the bounds on the apron of all its turns."""
    from gateplan.search.solver import solve  # Here, so that only checking a season does not load numba.

    with limits.for_a_season():
        request = load_request(task["request"], replanning=True)
    if task["goal"] != "plan":
        request = _for_counting(request)
    if task["goal"] in ("bound", "fit"):  # No turn goes on the apron for their sake.
        request = replace(request, facilities=())
    is_settled = False

    def watch(progress: Progress) -> None:
        nonlocal is_settled
        is_settled = task["goal"] == "fit" and bool(progress.apron_bound)

    result = solve(
        request,
        on_progress=watch,
        should_stop=lambda: is_settled or should_stop(),
        threads=threads,
        start=task.get("start"),
    )
    plan, _ = read_plan(request, result.assignments)
    return {
        "places": [list(map(id_of, places)) for places in plan.places[: task["own"]]],
        "facilities": [dict(one.facilities) for one in result.assignments[: task["own"]]],
        "apron_bound": result.metrics.apron_bound or 0,
        "apron_priority_bound": result.metrics.apron_priority_bound or 0,
    }


def _for_counting(request: Request) -> Request:
    """Nothing costs anything, so the search ends once the count is proven."""
    policies = tuple(map(_but_for_extra_stands, request.rules.policies))
    return replace(request, weights=_NO_WEIGHTS, rules=replace(request.rules, policies=policies))


def _but_for_extra_stands(policy: Policy) -> Policy:
    if policy.effect == "require":
        return replace(policy, gates={"any": [policy.gates, _EXTRA_STANDS]})
    return replace(policy, gates={"any": [policy.gates], "not": _EXTRA_STANDS})
