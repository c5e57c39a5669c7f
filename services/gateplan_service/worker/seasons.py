"""A season as a study. Each search for some of its days is a task."""

from gateplan.formats.writing import with_warnings
from gateplan.model import for_a_season
from gateplan.seasons import Scenario, Works, plan_season
from gateplan.validation import load_request
from gateplan_service.worker.study import Document, Outcome, Workbench


def run_season(document: Document, bench: Workbench) -> Outcome:
    bench.report("Reading the season", 0, 1)
    with for_a_season():
        request = load_request(document.pop("request"))
    result = plan_season(
        request,
        [Scenario(**scenario) for scenario in document["scenarios"]],
        Works.from_dict(document["works"]) if document["works"] else None,
        on_progress=lambda at: bench.report(at.stage, at.done, at.total),
        should_stop=bench.should_stop,
        run_tasks=bench.run_tasks,
    ).to_dict()
    plan: Document = {key: result.pop(key) for key in ("assignments", "moves", "facility_moves") if key in result}
    return Outcome(with_warnings(result, document["warnings"]), plan)
