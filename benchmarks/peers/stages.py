"""The steps that an integer-programming peer can take. Each starts from the best plan so far."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.peers import gaps, highs, ties
from benchmarks.peers.log import TOLERANCE, Log, Score, Task
from benchmarks.peers.model import Model, places_of
from benchmarks.peers.neighbourhoods import WAYS
from benchmarks.peers.program import Found, Program
from gateplan.scoring.objective.terms import TERMS
from gateplan.search.candidate import repaired
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import UNUSED, Day, Flags, Floats

Solver = Callable[[Program, int, float, Found], bool]
"""Takes a seed and seconds, and returns whether its last solution is proven best."""

_LONG_SECONDS = 1e6
_MOST_ARCS = 500_000
_REACH, _CORE_REACH, _NEIGHBOURHOOD_REACH = 5, 2, 10
_STEP_SECONDS = 0.2
"""Neighbourhoods grow or shrink so as to take this long."""


class Stages:
    def __init__(self, task: Task, log: Log, *, sparse: bool) -> None:
        self._instance, self._log, self._sparse = Instance(task.request), log, sparse
        self._day, self._rng = self._instance.day, np.random.default_rng(task.seed)
        self._costs = np.vstack((self._day.cost, self._day.apron_cost))
        self._plan = repaired(self._day, np.full(len(self._day.priority), UNUSED)).gate_of
        with log.stopped() as seconds:
            self._score = log.plan(seconds, self._instance.plan(self._plan))
        # No plan costs this much, so one turn fewer on the apron always pays.
        weights = sum(getattr(task.request.weights, term.__name__) or 0 for term in TERMS)
        self._penalty = 1 + max(weights, self._score.objective) / self._instance.unit

    def count(self, solver: Solver, if_smaller_by: int = 1) -> None:
        """The apron count alone, for which more gates are alike. Once it is proven, a row replaces the penalty."""
        day = self._instance.counting_day()
        is_wanted = self._day.priority.any() and if_smaller_by * len(day.copies) <= len(self._day.copies)
        if is_wanted and self._solve(solver, self._model(day), self._share(2)):
            self._penalty = 0.0

    def untied(self, solver: Solver) -> None:
        """Without gaps, soft lanes and transfers."""
        self._solve(solver, self._model(self._day, tied=False))

    def whole(self, solver: Solver) -> None:
        """All choices: without the costs of gaps, then with the short arcs, and then, if they are few, with all."""
        stays = np.count_nonzero(self._day.cost < np.inf, axis=1)
        reaches = [_REACH, int(stays.max())][: 1 + (stays @ stays / 2 <= _MOST_ARCS)] * gaps.have_a_cost(self._day)
        for done, reach in enumerate([None, *reaches]):
            self._solve(solver, self._model(self._day, reach), self._share(1 + (done < len(reaches))))

    def prove(self, solver: Solver) -> Score | None:
        """The best plan's score, if the solver proves it on the exact model, which has all arcs."""
        is_proven = self._solve(solver, self._model(self._day, reach=len(self._day.priority)))
        return self._score if is_proven else None

    def core(self, solver: Solver, /, *, dives_first: bool, **options: object) -> None:
        """Relaxes the model without gaps. Only the choices whose reduced cost is next to nothing then get arcs."""
        model = self._model(self._day)
        relaxation = highs.Relaxation(model, self._seed(), _LONG_SECONDS, **options)
        if dives_first:
            relaxation.dive(partial(self._found, model))
        little = TOLERANCE * self._score.objective / self._instance.unit / len(self._instance.stays.turns)
        is_open = np.zeros(self._costs.shape, bool)
        is_open[model.places, model.stays] = relaxation.reduced_costs[: len(model.stays)] <= little
        self._solve(solver, self._model(self._restricted(is_open), _CORE_REACH))

    def neighbourhoods(self, solver: Solver) -> None:
        """Solves for one part of the plan after another. A way of choosing it that has gained of late is likelier."""
        allowed, sizes, gains = self._costs < np.inf, np.full(len(WAYS), 500.0), np.full(len(WAYS), TOLERANCE)
        while self._log.seconds_left > 0:
            way = self._rng.choice(len(WAYS), p=0.8 * gains / gains.sum() + 0.2 / len(WAYS))
            started, before = self._log.seconds, self._score
            away = WAYS[way](self._day, places_of(self._day, self._plan), allowed, self._rng)
            model = self._model(
                self._restricted(away <= np.sort(away[allowed])[: int(sizes[way])][-1]), _NEIGHBOURHOOD_REACH
            )
            self._solve(solver, model, 5 * _STEP_SECONDS)
            is_quick = self._log.seconds - started < _STEP_SECONDS
            sizes[way] = np.clip(sizes[way] * (1.2 if is_quick else 0.8), 10, allowed.sum())
            gains[way] = 0.5 * gains[way] + abs(before.objective - self._score.objective) + 1e-12

    def _restricted(self, is_open: Flags) -> Day:
        """The day with only these choices, and those of the plan."""
        places, costs = places_of(self._day, self._plan), np.where(is_open, self._costs, np.inf)
        taken = places[places != UNUSED], np.flatnonzero(places != UNUSED)
        costs[taken] = self._costs[taken]
        return self._day._replace(cost=costs[:-1], apron_cost=costs[-1])

    def _model(self, day: Day, reach: int | None = None, *, tied: bool = True) -> Model:
        model = Model(day, self._plan, self._penalty, sparse=self._sparse)
        if reach is not None and gaps.have_a_cost(day):
            gaps.add_arcs(model, reach)
        else:
            model.keep_stays_apart()
        if tied or day.lanes.price == np.inf:
            ties.add_lanes(model, self._instance.stays)
        if tied:
            ties.add_transfers(model)
        return model

    def _solve(self, solver: Solver, model: Model, seconds: float = _LONG_SECONDS) -> bool:
        return solver(model, self._seed(), seconds, partial(self._found, model))

    def _seed(self) -> int:
        return int(self._rng.integers(2**31))

    def _share(self, parts: int) -> float:
        """A solver's own clock goes on while plans are checked, so the last step is left for the runner to end."""
        return max(self._log.seconds_left / parts, 0.001) if parts > 1 else _LONG_SECONDS

    def _found(self, model: Model, solution: Floats) -> None:
        with self._log.stopped() as seconds:
            gate_of = gaps.gates_for(model.day, model.places_in(solution))
            score = self._log.plan(seconds, self._instance.plan(gate_of))
        if score <= self._score:
            self._plan, self._score = gate_of, score
