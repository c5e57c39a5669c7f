"""A contender's clock, and the scores of its plans."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import gateplan
from gateplan.model.result import Metrics, Progress
from gateplan.scoring.parts import id_of
from gateplan.scoring.plan import Plan

TOLERANCE = 0.001


class Score(NamedTuple):
    """The lesser is the better."""

    apron: int
    """The sum of the priorities on the apron, or 0 where the apron is a term of the objective."""
    objective: float

    @classmethod
    def of(cls, request: gateplan.Request, figures: Metrics | Progress) -> "Score":
        return cls((figures.apron_priority or 0) if request.weights.apron is None else 0, figures.objective)

    @classmethod
    def checked(cls, request: gateplan.Request, assignments: object) -> "Score":
        report = gateplan.check(request, assignments)
        if report.violations:
            raise RuntimeError(f"An invalid plan: {report.violations[0].message}")
        return cls.of(request, report.metrics)

    def is_near(self, best: "Score | None") -> bool:
        return best is not None and self <= (best.apron, best.objective * (1 + TOLERANCE))


class Task(NamedTuple):
    request: gateplan.Request
    seed: int
    limit: float
    goal: Score | None = None
    """The run may end once a plan is near this one."""


class Log:
    """The clock starts when this is made. Each score is sent at once, so it outlives a contender that is stopped."""

    def __init__(self, task: Task, send: Callable[[tuple[float, Score]], None]) -> None:
        self._task, self._send, self._started = task, send, time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return self._task.limit - self.seconds

    @contextmanager
    def stopped(self) -> Iterator[float]:
        """The clock stands, at this time, while a plan is written out and checked."""
        seconds = self.seconds
        yield seconds
        self._started += self.seconds - seconds

    def plan(self, seconds: float, plan: Plan) -> Score:
        assignments = [
            {"turn": turn.id, "gate": id_of(places[0])}
            | ({"stays": [stay.to_dict() for stay in stays]} if (stays := plan.towed_stays(turn, places)) else {})
            for turn, places in zip(plan.request.turns, plan.places, strict=True)
        ]
        self.score(seconds, score := Score.checked(self._task.request, assignments))
        return score

    def score(self, seconds: float, score: Score) -> None:
        self._send((seconds, score))
