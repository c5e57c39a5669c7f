"""Plans which aircraft turn parks at which gate, and proves how close the plan is to the best possible.

The names in `__all__`, here and in the packages `formats`, `seasons` and `wmsde`, are the public interface.
The search is imported on first use, so that programs which only validate or check do not load numba.
"""

from collections.abc import Callable, Collection

from gateplan.delays.fitting import DelayFit, fit_delays
from gateplan.delays.history import History
from gateplan.delays.replay import Replay, replay
from gateplan.example import example_request
from gateplan.explanations.comparison import Comparison, compare
from gateplan.explanations.explanation import explain
from gateplan.model.advice import Advice
from gateplan.model.alerts import Alert
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request
from gateplan.model.result import Assignment, Explanation, Progress, Report, Result
from gateplan.scoring.checker import check
from gateplan.simulation.outcome import Simulation
from gateplan.simulation.simulator import simulate
from gateplan.validation.replanning import replan
from gateplan.validation.restrictions import load_new_request

__all__ = [
    "Advice",
    "Alert",
    "Comparison",
    "DelayFit",
    "Explanation",
    "History",
    "InvalidInput",
    "Problem",
    "Progress",
    "Replay",
    "Report",
    "Request",
    "Result",
    "Simulation",
    "check",
    "compare",
    "example_request",
    "explain",
    "fit_delays",
    "is_compiled",
    "replan",
    "replay",
    "simulate",
    "solve",
    "suggest",
    "warm_up",
]

Request.from_dict = staticmethod(load_new_request)


def solve(
    request: Request,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    start: object = None,
    on_plan: Callable[[tuple[Assignment, ...]], None] | None = None,
) -> Result:
    """Plan the request.

    `should_stop` is polled often; once it is true, the best plan so far comes back. All callbacks
    run on the calling thread.
    `threads` defaults to the cores that this process may use. With `max_generations` it does not change the plan.
    `on_plan` gets the assignments of a better plan, at most once a second. Given as `start`, they let a later run go
    on from there. Unlike `replan`, that changes nothing in how plans are scored.
    """
    from gateplan.search import solver

    return solver.solve(request, on_progress, should_stop, threads, start=start, on_plan=on_plan)


def suggest(
    request: Request,
    assignments: object,
    turns: Collection[str] | None = None,
    *,
    on_progress: Callable[[int, int], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Advice:
    """What would help these turns of a valid plan, or else each that has no stand.

    `on_progress` gets the number of turns that are done, and of all. Once `should_stop` is true, those come back.
    """
    from gateplan.suggestions.advice import advise

    return advise(request, assignments, turns, on_progress, should_stop, threads)


def warm_up() -> None:
    """Load the compiled kernels, compiling them if they are not cached. `solve` does this itself, off the clock."""
    from gateplan.search import warming

    warming.warm_up()


def is_compiled() -> bool:
    """Whether the kernels are cached, so that the next solve starts without compiling."""
    from gateplan.search import warming

    return warming.is_compiled()


def __getattr__(name: str) -> object:
    if name in ("formats", "seasons", "wmsde"):
        from importlib import import_module

        return import_module(f"gateplan.{name}")
    raise AttributeError(f"module 'gateplan' has no attribute {name!r}")
