"""Runs a search on its own threads, and watches the clock and the caller from the calling one.

So the time limit, cancelling and Ctrl-C all work however busy the search is.
"""

import gc
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gateplan.model.request import Request
from gateplan.model.result import Assignment, Progress, Result, SolverRun
from gateplan.scoring.parts import id_of
from gateplan.scoring.placements import read_plan
from gateplan.search import loop, plain
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.facilities.planning import plan_with_facilities
from gateplan.search.facilities.stands import Caller
from gateplan.search.instance.instance import Instance, SideRule
from gateplan.search.machine import cores
from gateplan.search.results import checked_result
from gateplan.search.stages.first_plan import first_plan
from gateplan.search.state import State, Stopped
from gateplan.search.threads import Threads
from gateplan.search.warming import warm_up

_POLL_SECONDS = 0.01
_REPORT_SECONDS = 0.25
_OFFER_SECONDS = 1.0
_GRACE_SECONDS = 0.08
"""A stopped search gets this long to hand in its last plan."""
_OVERRUN_SECONDS, _OVERRUN_SHARE = 0.6, 0.06
"""How far past the time limit the result is planned for. A second and a tenth are promised."""
_FINISHING_PER_PREPARING, _SECONDS_PER_REASON = 1.5, 40e-6


class Algorithm(NamedTuple):
    first_plan: Callable[[Instance], Candidate]
    search: Callable[[Instance, State], None]


ALGORITHMS = {
    "wmsde": Algorithm(first_plan, loop.search),
    "wmsde-plain": Algorithm(plain.first_plan, plain.search),
}


def solve(
    request: Request,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    *,
    start: object = None,
    on_plan: Callable[[tuple[Assignment, ...]], None] | None = None,
    more_rules: Iterable[SideRule] = (),
) -> Result:
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    warm_up()
    if request.facilities:
        caller = Caller(on_progress, should_stop, on_plan)
        return plan_with_facilities(request, partial(solve, threads=threads), caller, start)
    started = time.perf_counter()
    settings = request.solver
    algorithm = ALGORITHMS[settings.algorithm]
    with _without_collection():
        instance = Instance(request, more_rules)
        first = algorithm.first_plan(instance)
        if start is not None:
            first = min(first, _candidate(instance, start))
    apron, _ = instance.apron.of(first.gate_of)
    seconds = search_seconds(settings.time_limit_seconds, time.perf_counter() - started, apron)
    state = State(replace(settings, time_limit_seconds=seconds), first, instance, started, Threads(threads or cores()))
    try:
        if state.seconds_left + _GRACE_SECONDS > 0:
            _watch(
                _start(algorithm.search, instance, state), state, on_progress, should_stop, _offering(instance, on_plan)
            )
        else:  # It would only slow the result down.
            state.stop("cancelled" if should_stop and should_stop() else "time_limit")
    finally:
        state.stop("cancelled")
    best, history = state.final()
    if on_progress:
        on_progress(history[-1])
    generations, reason = history[-1].generation, str(state.stopped_by)
    run = SolverRun(settings.algorithm, settings.seed, generations, reason, best.found_by, state.population)
    with _without_collection():
        return checked_result(instance.plan(best.gate_of), instance.pins, run, history, state.had_false_bound)


def search_seconds(limit: float, preparing: float, apron: int) -> float:
    """The time limit, less what checking and explaining the plan would take beyond the overrun.

    They read all that preparing has read, so its seconds tell both the request's size and the machine's speed.
    """
    finishing = _FINISHING_PER_PREPARING * preparing + _SECONDS_PER_REASON * apron
    return min(limit, max(0.0, limit * (1 + _OVERRUN_SHARE) + _OVERRUN_SECONDS - finishing))


@contextmanager
def _without_collection() -> Iterator[None]:
    """These steps make many objects and little garbage, and each collection would walk the whole request."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _candidate(instance: Instance, assignments: object) -> Candidate:
    """As much of that plan as the rules allow."""
    plan = read_plan(instance.request, assignments)[0]
    wishes = instance.wishes([tuple(map(id_of, plan.places[row])) for row in instance.stays.row], plan.waits)
    return Candidate.of(instance.day, repaired(instance.day, wishes))


def _assignments(instance: Instance, candidate: Candidate) -> tuple[Assignment, ...]:
    """Without reasons, which would take too long between two looks at the clock."""
    return instance.plan(candidate.gate_of).assignments()


def _offering(
    instance: Instance, on_plan: Callable[[tuple[Assignment, ...]], None] | None
) -> Callable[[Candidate], None]:
    offered, due = None, time.perf_counter() + _OFFER_SECONDS

    def offer(best: Candidate) -> None:
        nonlocal offered, due
        if on_plan and best is not offered and time.perf_counter() >= due:
            on_plan(_assignments(instance, best))
            offered, due = best, time.perf_counter() + _OFFER_SECONDS

    return offer


def _start(search: Callable[[Instance, State], None], instance: Instance, state: State) -> Future[None]:
    def run() -> None:
        with suppress(Stopped), closing(state):
            search(instance, state)

    thread = ThreadPoolExecutor(1, "gateplan-search")
    searching = thread.submit(run)
    thread.shutdown(wait=False)
    return searching


def _watch(
    searching: Future[None],
    state: State,
    on_progress: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
    offer: Callable[[Candidate], None],
) -> None:
    reported, next_report = 0, 0.0
    while not (searching.done() or state.is_stopped()):
        if on_progress and (reported < len(state.history) or time.perf_counter() >= next_report):
            reported, next_report = len(state.history), time.perf_counter() + _REPORT_SECONDS
            on_progress(state.progress())
        offer(state.best)
        if should_stop and should_stop():
            state.stop("cancelled")
        elif state.seconds_left <= 0:
            state.stop("time_limit")
        else:
            wait([searching], min(_POLL_SECONDS, state.seconds_left))
    if wait([searching], _GRACE_SECONDS).done:
        searching.result()
