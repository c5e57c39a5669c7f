"""The metrics of the whole plan, from its last ones and from what a window has changed.

A count is a sum over turns, and so is a mean times its scale. So the window's old share is taken off, and its new
one added. The state keeps the scales for that.
"""

from collections.abc import Mapping
from typing import NamedTuple

from gateplan.live.documents import Document
from gateplan.model.documents import plain
from gateplan.scoring.facilities.checks import check_facilities
from gateplan.scoring.metrics import measure
from gateplan.scoring.objective.terms import terms_in_use
from gateplan.scoring.objective.transfers import Journeys
from gateplan.scoring.plan import Plan

_COUNTS = (
    "turns",
    "assigned",
    "apron",
    "apron_priority",
    "tows",
    "lane_conflicts",
    "minutes_waited",
    "without_facility",
)
_MEANS = ("assignment_rate", "contact_rate", "passenger_contact_rate", "mean_walk")
# What is left of a sum from which all has been taken off again, as a share of its scale.
_ROUNDING = 1e-11


class Share(NamedTuple):
    """The metrics of some turns, and the scale of each mean and term."""

    metrics: Document
    scales: Mapping[str, float]

    @classmethod
    def of(cls, plan: Plan | None, metrics: Document | None = None) -> "Share":
        if plan is None:
            return cls({"terms": {}}, {})
        metrics = metrics or measure(plan).to_dict() | {"without_facility": check_facilities(plan).unserved}
        return cls(metrics, scales_of(plan))

    def count(self, name: str) -> int:
        return self.metrics.get(name) or 0

    def scale(self, name: str) -> float:
        """A term that is not listed is a mean over turns, and is 0."""
        return self.scales.get(name, self.count("turns"))

    def total(self, name: str) -> float:
        values = self.metrics if name in _MEANS else self.metrics["terms"]
        return float(values.get(name, 0) * self.scale(name))


def scales_of(plan: Plan) -> dict[str, float]:
    turns, passengers = len(plan.gates), plan.passengers
    means = dict(zip(_MEANS, (turns, turns, passengers, passengers), strict=True))
    return means | {name: term.scale for name, term in terms_in_use(plan).items()}


def with_new_share(whole: Share, old: Share, new: Share) -> Share:
    """Of the counts, the means and the terms. Those that are no sums over turns must then be set."""
    terms = [name for name in new.metrics["terms"] if name != "transfers"]
    scales = {name: whole.scale(name) - old.scale(name) + new.scale(name) for name in (*_MEANS, *terms)}

    def mean(name: str) -> float:
        # All turns that the last plan moved are in the window, so only its own moves are left.
        outside = 0 if name == "changes" else whole.total(name) - old.total(name)
        is_scaled = scales[name] > _ROUNDING * abs(whole.scale(name))
        value = (outside + new.total(name)) / scales[name] if is_scaled else 0.0
        return value if abs(value) > _ROUNDING else 0.0

    counts = {name: whole.count(name) - old.count(name) + new.count(name) for name in _COUNTS if name in new.metrics}
    means = {name: mean(name) for name in _MEANS} | {"terms": {name: mean(name) for name in terms}}
    return Share(whole.metrics | counts | means, scales)


def transfer_figures(plan: Plan | None) -> tuple[Document, float]:
    """Those of the metrics, and the term `transfers`. The plan needs only the turns that have transfers."""
    if plan is None:
        return {"missed_connections": 0, "tightest_connections": []}, 0.0
    journeys = Journeys(plan)
    figures = {"missed_connections": journeys.missed(), "tightest_connections": plain(journeys.tightest())}
    return figures, journeys.pressure() / journeys.passengers if journeys.passengers else 0.0
