"""Made-up costs for annealing on a day whose side constraints are too many to have prices.

Moves into a full day are rare. Nothing else would keep a stay of several days off the apron, or away from the gates
at which it blocks many others.
"""

import numpy as np

from gateplan.search.bounds.lagrangian import Bound
from gateplan.search.instance.relaxation import Relaxation
from gateplan.search.kernels.arrays import Day
from gateplan.search.tuning import STEERING as TUNING


def steered(relaxation: Relaxation, bound: Bound, cost: float, hot: float) -> tuple[Day, Day]:
    """A day on which to place the long stays, and one on which to keep them. `cost` is that of a good plan."""
    day = relaxation.exact
    slack = bound.apron_slack[np.unique(relaxation.origin, return_index=True)[1]]
    length = day.times.departure - day.times.arrival
    bulk = np.maximum(length / length.mean() - TUNING.bulky, 0)
    charge = bulk * (slack > hot) * cost / (len(day.parts.parts_from) - 1)
    keeping = day._replace(apron_cost=day.apron_cost + slack.clip(0, day.apron_cost) + TUNING.on_apron * charge)
    crowding = TUNING.in_rows * np.diff(day.rows.uses_from)[:, None] * charge
    return keeping._replace(cost=day.cost + crowding), keeping
