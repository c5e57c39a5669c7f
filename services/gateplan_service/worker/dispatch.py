"""The studies of a live day: a simulation, and what would help the turns without a stand."""

from functools import partial

import gateplan
from gateplan.validation import load_request
from gateplan_service.simulations import Planner, simulated
from gateplan_service.worker.study import Document, Outcome, Workbench


def run_simulation(document: Document, bench: Workbench) -> Outcome:
    planners = [Planner(name, load_request(history)) for name, history in document["planners"]]
    return Outcome(simulated(planners, document["replan_seconds"], bench.report, bench.should_stop, bench.threads))


def run_suggestions(document: Document, bench: Workbench) -> Outcome:
    advice = gateplan.suggest(
        load_request(document["request"]),
        document["assignments"],
        document["turns"],
        on_progress=partial(bench.report, "Trying what would help"),
        should_stop=bench.should_stop,
        threads=bench.threads,
    )
    return Outcome(advice.to_dict())
