"""Plans a season, its scenarios and its closure. docs/tasks/seasons.md has the method."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

from gateplan.explanations.reasons import Reasons
from gateplan.model.alerts import Alert
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request
from gateplan.model.result import Assignment, Reason
from gateplan.model.series import CONSISTENCY_WEIGHT
from gateplan.scoring import contact
from gateplan.scoring.alerts import no_stand_alerts
from gateplan.scoring.checker import check_plan
from gateplan.scoring.demand import busiest_day, peak_demand
from gateplan.scoring.facilities.usage import usages_of
from gateplan.scoring.metrics import moves
from gateplan.scoring.pins.holding import Pins
from gateplan.scoring.plan import Plan
from gateplan.scoring.warnings import UNSOUGHT_CONSISTENCY
from gateplan.seasons.apron import clear_apron
from gateplan.seasons.closures import Works, study_closure
from gateplan.seasons.extra_stands import extra_stands
from gateplan.seasons.figures import day_figures, gates_per_series, series_gates
from gateplan.seasons.plan import SeasonPlan
from gateplan.seasons.planning import Patterns, plan_days
from gateplan.seasons.processes import local_tasks
from gateplan.seasons.result import (
    ScenarioResult,
    SeasonMetrics,
    SeasonProgress,
    SeasonResult,
    SeasonRun,
    SeriesGate,
)
from gateplan.seasons.scenarios import Scenario
from gateplan.seasons.searches import RunTasks, Searches


class _Planned(NamedTuple):
    plan: SeasonPlan
    scored: Plan
    figures: ScenarioResult
    series: tuple[SeriesGate, ...]
    alerts: tuple[Alert, ...]


def plan_season(
    request: Request,
    scenarios: Sequence[Scenario] = (),
    works: Works | None = None,
    *,
    on_progress: Callable[[SeasonProgress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    run_tasks: RunTasks | None = None,
) -> SeasonResult:
    """One valid plan for the whole request, in which each series keeps its gate where it can.

    Raises InvalidInput before any search, and Cancelled once `should_stop` is true.
    The days are planned on `threads` cores, by default on all, unless `run_tasks` has them answered elsewhere.
    """
    check_season(request, scenarios, works)
    should_stop, patterns = should_stop or bool, Patterns()
    with nullcontext(run_tasks) if run_tasks else local_tasks(len(request.turns), threads, should_stop) as run:
        searches = Searches(run, on_progress or (lambda progress: None), should_stop)
        season = _plan(request, searches, patterns)
        closure = study_closure(season.plan, searches, works) if works else None
        others = []
        for scenario in scenarios:
            searches.subject = scenario.name
            others.append(_plan(scenario.applied_to(request), searches, patterns).figures)
    plan, figures = season.scored, season.figures
    return SeasonResult(
        airport=request.airport,
        timezone=request.timezone,
        metrics=figures.metrics,
        days=figures.days,
        peak_demand=figures.peak_demand,
        extra_stands=figures.extra_stands,
        extra_stands_proof=figures.extra_stands_proof,
        busiest_day=busiest_day(plan),
        airlines=contact.by_airline(plan),
        zones=contact.by_zone(plan),
        months=contact.by_month(plan),
        series=season.series,
        scenarios=tuple(others),
        closure=closure,
        solver=SeasonRun(len(season.plan.days), len(searches)),
        alerts=season.alerts,
        assignments=_assignments(plan, season.plan.days.pins),
        moves=moves(plan),
        facility_moves=tuple(move for usage in usages_of(plan) for move in usage.moves()),
    )


def check_season(request: Request, scenarios: Sequence[Scenario] = (), works: Works | None = None) -> None:
    """Raises InvalidInput with what `plan_season` would refuse."""
    if request.rules.max_moves is not None and any(turn.previous_gate for turn in request.turns):
        message = "A season is planned day by day, so its moves cannot be capped. Raise weights.changes instead."
        raise InvalidInput([Problem(("rules", "max_moves"), message)])
    if works:
        works.closed_gates(request)
        works.first_days(request)
    for scenario in scenarios:
        scenario.applied_to(request)


def _plan(request: Request, searches: Searches, patterns: Patterns) -> _Planned:
    started = time.perf_counter()
    searches.report("Comparing the days", 0, 1)
    plan = SeasonPlan.empty(_as_a_season(request))
    plan_days(plan, searches, patterns)
    bound = clear_apron(plan, searches, range(len(plan.days)))
    stands, proof = extra_stands(plan, searches)

    searches.report("Checking the plan", 0, 1)
    scored = plan.scored(plan.days.request, plan.places)
    report = check_plan(scored, plan.days.pins)
    if not report.valid:
        raise RuntimeError(f"The season's plan is invalid, which is a bug: {report.violations[0].message}")
    series = series_gates(scored, plan.days.series)
    metrics = replace(
        SeasonMetrics(**vars(report.metrics)),
        apron_bound=bound.turns,
        apron_priority_bound=bound.priority,
        run_seconds=time.perf_counter() - started,
        gates_per_series=gates_per_series(series),
    )
    figures = ScenarioResult(searches.subject, metrics, day_figures(scored), peak_demand(scored.request), stands, proof)
    alerts = (*(alert for alert in report.alerts if alert.message != UNSOUGHT_CONSISTENCY), *no_stand_alerts(scored))
    return _Planned(plan, scored, figures, series, alerts)


def _as_a_season(request: Request) -> Request:
    """No aircraft is planned to wait, which is for the live day. The paper's objective keeps its weights."""
    weight = request.weights.consistency
    if weight is None:
        weight = 0.0 if request.preset == "classic" else CONSISTENCY_WEIGHT
    weights, rules = replace(request.weights, consistency=weight), replace(request.rules, max_wait_minutes=0)
    return replace(request, weights=weights, rules=rules)


def _assignments(plan: Plan, pins: Pins) -> tuple[Assignment, ...]:
    assignments = plan.assignments(Reasons(plan, pins).explain if None in plan.gates else None)
    if not plan.request.facilities:
        return assignments
    reasons: dict[str, dict[str, Reason]] = defaultdict(dict)
    for usage in (usage for usage in usages_of(plan) if usage.unserved):
        ledger = usage.new_ledger()
        for visit in usage.unserved:
            reasons[visit.turn.id][usage.kind.name] = ledger.why_none(visit)
    return tuple(
        replace(one, facilities=plan.facilities.get(one.turn, {}), facility_reasons=reasons.get(one.turn, {}))
        for one in assignments
    )
