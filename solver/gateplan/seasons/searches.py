"""Turns questions about some days into tasks. A question that is like an earlier one gets that one's answer."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from gateplan.model.request import Request, SolverSettings
from gateplan.seasons.plan import Piece, Place, SeasonPlan
from gateplan.seasons.result import SeasonProgress
from gateplan.seasons.tasks import Document, Goal

RunTasks = Callable[[Iterable[Document]], Sequence[Document]]
"""Gives the answers of `run_task`, in the order of the tasks."""

_TURNS_FOR_THE_TIME_LIMIT, _LEAST_SHARE = 10_000, 0.025
"""A search for a plan gets its turns' share of the limit."""
_LONGER_TO_COUNT, _LEAST_SHARE_TO_COUNT = 4, 0.25
"""One that counts may take longer, but seldom does."""
_LEAST_GAP = 0.001
"""The objective of a day only stands in for the season's, so proving more is not worth its time."""


class Cancelled(Exception):
    """`should_stop` was true. A season that is only partly planned has no result."""


class Question(NamedTuple):
    goal: Goal
    span: range
    piece: Piece
    usual_gates: Mapping[int, tuple[str, ...]] | None = None
    """By turn."""


class Answer(NamedTuple):
    places: list[Place]
    """Of the piece's own turns."""
    apron_bound: int
    apron_priority_bound: int


class Searches:
    def __init__(
        self, run_tasks: RunTasks, on_progress: Callable[[SeasonProgress], None], should_stop: Callable[[], bool]
    ) -> None:
        self._run_tasks, self._on_progress, self._should_stop = run_tasks, on_progress, should_stop
        self._answers: dict[Hashable, Answer] = {None: Answer([], 0, 0)}
        self.subject = ""
        """What the stages are about, if not the season itself."""

    def __len__(self) -> int:
        return len(self._answers) - 1

    def report(self, stage: str, done: int, total: int) -> None:
        self._stop_if_asked()
        self._on_progress(SeasonProgress(f"{self.subject}: {stage.lower()}" if self.subject else stage, done, total))

    def quietly(self) -> "Searches":
        """The same searches, for work whose stages are too small to report."""
        quiet = copy(self)
        quiet._on_progress = lambda progress: None
        return quiet

    def ask(self, plan: SeasonPlan, questions: Sequence[Question]) -> list[Answer]:
        """All at once. Each search starts from the places that its turns have."""
        keys = [_key(plan, question) if question.piece.own else None for question in questions]
        new = {key: question for key, question in zip(keys, questions, strict=True) if key not in self._answers}
        answers = self._run_tasks(self._tasks(plan, new.values())) if new else []
        self._stop_if_asked()
        for key, answer in zip(new, answers, strict=True):
            rows = zip(answer["places"], answer["facilities"], strict=True)
            places = [Place._make((*gates, tuple(facilities.items()))) for gates, facilities in rows]
            self._answers[key] = Answer(places, answer["apron_bound"], answer["apron_priority_bound"])
        return [self._answers[key] for key in keys]

    def _tasks(self, plan: SeasonPlan, questions: Iterable[Question]) -> Iterator[Document]:
        for question in questions:
            self._stop_if_asked()
            request = _for_goal(plan.request(question.piece, question.usual_gates), question)
            yield {
                "goal": question.goal,
                "request": request.to_dict(),
                "own": len(question.piece.own),
                "start": _assignments(plan, question.piece) if plan.places[question.piece.own[0]] else None,
            }

    def _stop_if_asked(self) -> None:
        if self._should_stop():
            raise Cancelled


def _key(plan: SeasonPlan, question: Question) -> Hashable:
    usual_gates = question.usual_gates or {}
    return question.goal, plan.key(question.piece), hash(tuple(map(usual_gates.get, question.piece.turns)))


def _for_goal(request: Request, question: Question) -> Request:
    settings = request.solver
    is_plan = question.goal == "plan"
    share = len(question.piece.own) / _TURNS_FOR_THE_TIME_LIMIT
    share = min(1, max(_LEAST_SHARE, share) if is_plan else max(_LEAST_SHARE_TO_COUNT, _LONGER_TO_COUNT * share))
    limit = share * settings.time_limit_seconds
    if is_plan:
        gap = max(settings.target_gap, _LEAST_GAP)
        return replace(request, solver=replace(settings, time_limit_seconds=limit, target_gap=gap))
    settings = SolverSettings(time_limit_seconds=limit, seed=settings.seed)
    return replace(request, solver=settings, transfers=(), rules=replace(request.rules, walks=(), delays=None))


def _assignments(plan: SeasonPlan, piece: Piece) -> list[Document]:
    assignments = []
    for turn in filter(plan.places.__getitem__, piece.turns):
        stays = plan.stays(turn)
        towed = {"stays": [stay.to_dict() for stay in stays]} if len(stays) > 1 else {}
        assignments.append({"turn": plan.days.turns[turn].id, "gate": stays[0].gate, **towed})
    return assignments
