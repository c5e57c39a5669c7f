"""The schemas of results, reports and histories, which the API's spec shows. Planning does not load them."""

from gateplan.delays.history import HistorySchema
from gateplan.delays.replay import Replay
from gateplan.explanations.comparison import Comparison
from gateplan.model.advice import Advice
from gateplan.model.alerts import Alert
from gateplan.model.result import Explanation, Progress, Report, Result
from gateplan.seasons.result import SeasonReport
from gateplan.simulation.outcome import Simulation
from gateplan.validation.declared import output_schema

__all__ = [
    "AdviceSchema",
    "AlertSchema",
    "ComparisonSchema",
    "ExplanationSchema",
    "HistorySchema",
    "ProgressSchema",
    "ReplaySchema",
    "ReportSchema",
    "ResultSchema",
    "SeasonSchema",
    "SimulationSchema",
]

AdviceSchema = output_schema(Advice)
AlertSchema = output_schema(Alert)
ComparisonSchema = output_schema(Comparison)
ExplanationSchema = output_schema(Explanation)
ProgressSchema = output_schema(Progress)
ReplaySchema = output_schema(Replay)
ReportSchema = output_schema(Report)
ResultSchema = output_schema(Result)
SeasonSchema = output_schema(SeasonReport)
SimulationSchema = output_schema(Simulation)
