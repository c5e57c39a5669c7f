"""Turns the search's plan into a result. No plan leaves the solver without passing the checker here."""

from collections.abc import Sequence
from dataclasses import replace

from gateplan.explanations.reasons import Reasons
from gateplan.model.alerts import Alert
from gateplan.model.result import Progress, Result, SolverRun, relative_gap
from gateplan.scoring.alerts import no_stand_alerts
from gateplan.scoring.checker import check_plan
from gateplan.scoring.metrics import moves
from gateplan.scoring.objective.bounds import FALSE_BOUND, is_refuted, without_bounds
from gateplan.scoring.pins.holding import Pins
from gateplan.scoring.plan import Plan


def checked_result(
    plan: Plan, pins: Pins, run: SolverRun, history: Sequence[Progress], had_false_bound: bool = False
) -> Result:
    """The last entry of `history` holds the run's time and bounds."""
    report = check_plan(plan, pins)
    if not report.valid:
        raise RuntimeError(f"The solver made an invalid plan, which is a bug: {report.violations[0].message}")
    objective, alerts = report.metrics.objective, (*report.alerts, *no_stand_alerts(plan))
    if had_false_bound or is_refuted(history[-1].objective_bound, objective):
        history, alerts = without_bounds(history), (*alerts, Alert("false_bound", "warning", FALSE_BOUND))
    last = history[-1]
    # The search sums in another order, so a bound that meets the plan may pass it by a rounding error.
    bound = None if last.objective_bound is None else min(last.objective_bound, objective)
    priority_bound = last.apron_priority_bound
    if priority_bound is None:  # Every turn counts at least once.
        priority_bound = last.apron_bound
    metrics = replace(
        report.metrics,
        apron_bound=last.apron_bound,
        apron_priority_bound=priority_bound,
        objective_bound=bound,
        gap=relative_gap(objective, bound),
        run_seconds=last.seconds,
    )
    assignments = plan.assignments(Reasons(plan, pins).explain)
    return Result(assignments, metrics, run, alerts, moves(plan), tuple(history), plan.request.now)
