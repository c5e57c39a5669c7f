"""What a search knows so far, and when it ends."""

import threading
import time
from collections.abc import Iterator

import numpy as np

from gateplan.model.request import SolverSettings
from gateplan.model.result import Progress
from gateplan.scoring.objective.bounds import is_refuted, without_bounds
from gateplan.search.candidate import Candidate
from gateplan.search.instance.instance import Instance
from gateplan.search.threads import Threads
from gateplan.search.tuning import EVOLUTION

_SMALLEST_GAP = 1e-8
"""Anything less is rounding, so a target of zero is met here."""
_LONGEST_HISTORY = 200


class Stopped(Exception):
    """Unwinds the search once it has a reason to end."""


class State:
    """Each track records from its own thread, in a fixed order, so that a run can be repeated on any threads."""

    def __init__(
        self, settings: SolverSettings, first: Candidate, instance: Instance, started: float, threads: Threads
    ) -> None:
        self.settings, self.best, self.threads = settings, first, threads
        self._instance, self._started = instance, started
        self.target_gap = max(settings.target_gap, _SMALLEST_GAP)
        self.apron_bound: int | None = None
        """On the apron count, in which each turn has its priority."""
        self.cost_bound: float | None = None
        """For plans with no higher apron count than `best`. That number only falls, so a bound stays true."""
        self.had_false_bound = False
        self.generation, self.population = 0, settings.population
        self.stopped_by: str | None = None
        self.stop_flag = np.zeros(1, np.int64)
        self.history = [self.progress()]
        self._lock = threading.Lock()

    def close(self) -> None:
        self.threads.close()

    def final(self) -> tuple[Candidate, list[Progress]]:
        """The best plan, and the history up to it. The search may still be running."""
        with self._lock:
            return self.best, [*_thinned(self.history), self.progress()]

    def progress(self) -> Progress:
        best, bound, unit = self.best, self.cost_bound, self._instance.unit
        # `record` has seen to it that a bound passes the plan by no more than rounding.
        objective, objective_bound = best.cost * unit, bound and min(bound, best.cost) * unit
        apron, priority = self._instance.apron.of(best.gate_of)
        apron_bound, priority_bound = self._instance.apron.bounds(self.apron_bound)
        seconds = self.seconds_spent
        return Progress(
            seconds, self.generation, apron, objective, apron_bound, objective_bound, priority, priority_bound
        )

    @property
    def seconds_spent(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return self.settings.time_limit_seconds - self.seconds_spent

    @property
    def is_repeatable(self) -> bool:
        """With a limit on the generations, the caller wants the same plan each time, so the clock steers little."""
        return self.settings.max_generations is not None

    def share_of_limit(self, share: float) -> float:
        """The seconds that a stage may take. In a repeatable run, any stage may take half of the limit."""
        return self.settings.time_limit_seconds * (max(share, 0.5) if self.is_repeatable else share)

    @property
    def is_learning(self) -> bool:
        """Whether the first generations are still to come. They go before any long run, if the time limit allows."""
        has_time = self.settings.time_limit_seconds >= EVOLUTION.least_seconds
        return has_time and self.generation < EVOLUTION.generations_first

    @property
    def is_lagging(self) -> bool:
        """Whether the first generations would not all end in the first part of the time."""
        due = EVOLUTION.share_of_time * (self.generation + 1) / EVOLUTION.generations_first
        return self.is_learning and self.seconds_spent > self.share_of_limit(due)

    @property
    def cost_gap(self) -> float:
        return max(self.best.cost - (self.cost_bound or 0.0), 0.0)

    @property
    def is_apron_proven(self) -> bool:
        return self.best.apron == self.apron_bound

    @property
    def is_cost_proven(self) -> bool:
        return self.cost_bound is not None and self.cost_gap <= self.target_gap * self.best.cost

    def stop(self, reason: str) -> None:
        """The first reason stands. Any thread may call this."""
        self.stopped_by = self.stopped_by or reason
        self.stop_flag[0] = 1
        self.threads.stop_sharing()

    def is_stopped(self) -> bool:
        return bool(self.stop_flag[0])

    def record(
        self, plan: Candidate | None = None, *, apron_bound: int | None = None, cost_bound: float | None = None
    ) -> None:
        """Keeps whatever is better than before. Raises Stopped if the search is over."""
        with self._lock:
            before = self.best, self.apron_bound, self.cost_bound
            if plan is not None and plan < self.best:
                self.best = plan
            if apron_bound is not None and not self.had_false_bound:
                self.apron_bound = max(apron_bound, self.apron_bound or 0)
            if cost_bound is not None and cost_bound > -np.inf and not self.had_false_bound:
                self.cost_bound = max(cost_bound, self.cost_bound or 0.0)
            if is_refuted(self.apron_bound, self.best.apron) or is_refuted(self.cost_bound, self.best.cost):
                # Whatever made that bound makes the others too, so none is trusted from here on.
                self.apron_bound = self.cost_bound = None
                self.history, self.had_false_bound = without_bounds(self.history), True
            if before != (self.best, self.apron_bound, self.cost_bound):
                self.history.append(self.progress())
        if self.is_apron_proven and self.is_cost_proven:
            self.stop("target_gap")
        self.threads.take_turns()
        if self.is_stopped():
            raise Stopped

    def generations(self, default_limit: int | None = None) -> Iterator[int]:
        """Counts generations as they finish, up to the limit."""
        limit = default_limit if self.settings.max_generations is None else self.settings.max_generations
        while self.generation != limit:
            yield self.generation + 1
            self.generation += 1
        self.stop("max_generations")


def _thinned(history: list[Progress]) -> list[Progress]:
    return history[:: len(history) // _LONGEST_HISTORY + 1]
