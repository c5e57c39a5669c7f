"""The result of a job that is stopped between two attempts, when no worker is there to make one."""

from dataclasses import replace
from typing import Any

import gateplan
from gateplan.model import alert_fields, plain
from gateplan.scoring import moves, no_stand_alerts, placed_plan
from gateplan_service.store import Job, Jobs


def stored_best(jobs: Jobs, job: Job) -> dict[str, Any] | None:
    """The best plan that an earlier attempt has left, as the checker scores it. It has no bounds."""
    if job.status != "queued" or not (assignments := jobs.best_so_far(job.id)):
        return None
    request = jobs.request(job.id)
    request = replace(request, warnings=(*jobs.remarks(job.id)["warnings"], *request.warnings))
    report, plan = gateplan.check(request, assignments), placed_plan(request, assignments)[0]
    if not report.valid:
        return None
    run = {"algorithm": request.solver.algorithm, "seed": request.solver.seed, "generations": 0}
    return {
        "assignments": assignments,
        "metrics": replace(report.metrics, run_seconds=0).to_dict(),
        "solver": run | {"stopped_by": "cancelled", "found_by": None},
        "moves": plain(moves(plan)),
        "convergence": [],
        **alert_fields((*report.alerts, *no_stand_alerts(plan))),
        **({"now": request.now.isoformat()} if request.now else {}),
    }
