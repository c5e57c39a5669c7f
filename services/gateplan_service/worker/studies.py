"""The kinds of study."""

from gateplan.seasons import run_task
from gateplan_service.worker.dispatch import run_simulation, run_suggestions
from gateplan_service.worker.seasons import run_season
from gateplan_service.worker.study import Study

STUDIES: dict[str, Study] = {
    "season": Study(run_season, run_task),
    "simulation": Study(run_simulation),
    "suggestion": Study(run_suggestions),
}
"""By the job's kind."""
