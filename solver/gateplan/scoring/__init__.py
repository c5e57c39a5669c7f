"""Rules, terms and reasons in plain Python: the truth that the compiled search is checked against."""

from gateplan.scoring.alerts import no_stand_alerts
from gateplan.scoring.metrics import moves
from gateplan.scoring.placements import read_plan as placed_plan
from gateplan.scoring.policies import policies_of

__all__ = ["moves", "no_stand_alerts", "placed_plan", "policies_of"]
