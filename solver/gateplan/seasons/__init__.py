"""Plans a whole season, and says how many stands it needs."""

from gateplan.formats.writing.season import write_report
from gateplan.model.limits import for_a_season
from gateplan.seasons.closures import Works
from gateplan.seasons.result import SeasonProgress, SeasonReport, SeasonResult
from gateplan.seasons.scenarios import Scenario, read_scenarios
from gateplan.seasons.searches import Cancelled
from gateplan.seasons.season import check_season, plan_season
from gateplan.seasons.tasks import run_task

__all__ = [
    "Cancelled",
    "Scenario",
    "SeasonProgress",
    "SeasonReport",
    "SeasonResult",
    "Works",
    "check_season",
    "for_a_season",
    "plan_season",
    "read_scenarios",
    "run_task",
    "write_report",
]
