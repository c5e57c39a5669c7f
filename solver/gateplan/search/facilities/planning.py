"""Plans a request that has facilities. No facility leaves the solver without passing the checker here."""

import time
from dataclasses import replace

from gateplan.model.facts import as_planned
from gateplan.model.request import Request, SolverSettings
from gateplan.model.result import Reason, Result
from gateplan.scoring.facilities.checks import check_facilities
from gateplan.scoring.facilities.usage import usages_of
from gateplan.scoring.placements import read_plan
from gateplan.scoring.plan import Plan
from gateplan.scoring.warnings import facility_alerts
from gateplan.search.facilities.assigning import assigned
from gateplan.search.facilities.stands import Caller, Search, StandPlanning

_SHARE_FOR_STANDS = 0.85
# Also when the stands have taken all the time, each kind gets so much.
_LEAST_SECONDS = 0.05
# Of the costs among facilities. A change costs far more than all else, so none is left within this gap.
_TARGET_GAP = 0.01


def plan_with_facilities(request: Request, search: Search, caller: Caller, start: object) -> Result:
    started, limit = time.perf_counter(), request.solver.time_limit_seconds
    request = as_planned(request)

    def search_facilities(derived: Request) -> Result:
        seconds = (started + limit - time.perf_counter()) / len(request.needs)
        seconds = max(_LEAST_SECONDS, min(seconds, (1 - _SHARE_FOR_STANDS) * limit))
        settings = SolverSettings(time_limit_seconds=seconds, target_gap=_TARGET_GAP, seed=request.solver.seed)
        return search(replace(derived, solver=settings), None, caller.should_stop)

    def add_facilities(stands: Result) -> Result:
        plan = read_plan(request, stands.assignments)[0]
        given: dict[str, dict[str, str | None]] = {}
        reasons: dict[str, dict[str, Reason]] = {}
        for usage in usages_of(plan):
            ledger, kind = assigned(usage, search_facilities), usage.kind.name
            for visit in usage.visits:
                given.setdefault(visit.turn.id, {})[kind] = ledger.given.get(visit.turn.id)
                if visit.turn.id not in ledger.given:
                    reasons.setdefault(visit.turn.id, {})[kind] = ledger.why_none(visit)
        return _checked(stands, replace(plan, facilities=given), reasons)

    planning = StandPlanning(request, search, caller, started, started + _SHARE_FOR_STANDS * limit)
    result = planning.result(start, add_facilities)
    return replace(result, metrics=replace(result.metrics, run_seconds=time.perf_counter() - started))


def _checked(stands: Result, plan: Plan, reasons: dict[str, dict[str, Reason]]) -> Result:
    findings = check_facilities(plan)
    if findings.violations:
        raise RuntimeError(f"The solver made an invalid plan, which is a bug: {findings.violations[0].message}")
    assignments = tuple(
        replace(one, facilities=plan.facilities.get(one.turn, {}), facility_reasons=reasons.get(one.turn, {}))
        for one in stands.assignments
    )
    return replace(
        stands,
        assignments=assignments,
        alerts=(*stands.alerts, *facility_alerts(plan.request), *findings.alerts),
        metrics=replace(stands.metrics, without_facility=findings.unserved),
        facility_moves=tuple(move for usage in usages_of(plan) for move in usage.moves()),
    )
