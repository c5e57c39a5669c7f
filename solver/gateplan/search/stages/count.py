"""Count: as few turns on the apron as can be, by their priority, with a proof."""

import math
from functools import cached_property, partial

import numpy as np

from gateplan.search.bounds.apron_count import FewestApron
from gateplan.search.bounds.column_generation import ColumnGeneration, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.decomposition import Decomposition
from gateplan.search.heuristics.annealing import Annealer, AnnealingSchedule
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.local_search import polished, squeezed
from gateplan.search.heuristics.options import allowed_options
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.subproblems import Subproblem, subproblems_of
from gateplan.search.instance.symmetry import merged
from gateplan.search.kernels.arrays import Day, Ints, Prices
from gateplan.search.kernels.basics import new_seed
from gateplan.search.settings import MIDDLE
from gateplan.search.state import State
from gateplan.search.tuning import CHAINS
from gateplan.search.tuning import COUNTING as TUNING

_WANDERING = MIDDLE._replace(ejecting=TUNING.ejecting)
_REPAIRING = _WANDERING._replace(focus=TUNING.repair_focus)


class Counting:
    """HiGHS settles the count in moments where turns have few kinds of gate to choose from. Where they have many,
    prices and an auction are far quicker, and HiGHS is kept for the rare day that they leave open."""

    def __init__(self, instance: Instance, state: State, rng: np.random.Generator) -> None:
        self._instance, self._state, self._rng = instance, state, rng
        self.prices: Prices | None = None
        """Those that prove that some turns do not fit. None where HiGHS alone has settled the count."""

    def start(self) -> None:
        if self._state.best.apron == 0:
            self._state.record(apron_bound=0)
            return
        if self._instance.cost_of_a_move:
            self._state.record(self._with_count_repaired(0, TUNING.first_repair_steps))
        state, model = self._state, self._model
        if model.choices <= max(TUNING.quick_choices, TUNING.quick_choices_per_turn * len(state.best.gate_of)):
            is_large = model.choices > TUNING.most_choices
            if is_large or not self._instance.cost_of_a_move:  # Near a plan, branching is quicker than the relaxation.
                self._solve(nodes=0)
            if is_large:
                return  # An auction would take long here. The objective comes first, and `go_on` sees to what is left.
            if not state.is_apron_proven:
                self._solve(TUNING.nodes)
        if not state.is_apron_proven and (subproblems := subproblems_of(self._day)):
            self._in_subproblems(subproblems)  # The whole would take long, and is left to `go_on`.
        elif not state.is_apron_proven:
            models = [model for model in (self._merged(loosely=True), self._merged_model) if model]
            for quick in (model for model in models if model.choices <= TUNING.quick_choices):
                self._bound_merged(quick, TUNING.nodes)
            for _ in range(TUNING.attempts if state.apron_bound and self._merged_model else 1):
                self._auction(effort=1)
            if self._merged_model and self._merged_model.choices > TUNING.quick_choices:
                self._bound_merged(self._merged_model, TUNING.nodes)  # Now it only has to rule out one turn fewer.

    def go_on(self, effort: int) -> None:
        state, nodes = self._state, TUNING.nodes * effort**2
        if state.is_apron_proven:
            return
        self._auction(effort)
        if self._merged_model:
            self._bound_merged(self._merged_model, nodes)
        elif not state.is_apron_proven and self._model.choices <= TUNING.most_choices:
            self._solve(nodes)

    def _solve(self, nodes: int) -> None:
        near = self._state.best.gate_of if self._instance.cost_of_a_move else None
        self._record(*self._model.solve(self._state.seconds_left, nodes, near=near), is_near=near is not None)

    def _bound_merged(self, model: FewestApron, nodes: int) -> None:
        state = self._state
        if not state.is_apron_proven:
            state.record(apron_bound=model.solve(state.seconds_left / 2, nodes, state.best.apron)[0])

    def _auction(self, effort: int) -> None:
        state, auctioneer = self._state, self._auctioneer
        schedule = Schedule(*TUNING.auction_penalties, rounds=TUNING.auction_rounds * effort)
        seeds = [new_seed(self._rng) for _ in range(0 if state.is_apron_proven else CHAINS)]
        for gate_of in state.threads.in_parallel(partial(auctioneer.run, schedule), seeds):
            self._record(None, gate_of)
        self._wander(effort)

    def _wander(self, effort: int) -> None:
        state, work = self._state, TUNING.tries * len(self._day.priority)
        walk = AnnealingSchedule(TUNING.temperature, TUNING.temperature, work)
        gate_of = state.best.gate_of
        for _ in range(TUNING.walks * effort):
            if not state.is_apron_proven:
                seeds = [new_seed(self._rng) for _ in range(CHAINS)]
                gate_of = min(state.threads.in_parallel(partial(self._annealer.run, gate_of, walk), seeds)).gate_of
                self._record(None, gate_of)

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._day, allowed_options(self._day), _WANDERING, self._state.stop_flag)

    @cached_property
    def _day(self) -> Day:
        return self._instance.counting_day()

    @cached_property
    def _model(self) -> FewestApron:
        return FewestApron(self._day, self._state.is_stopped)

    @cached_property
    def _merged_model(self) -> FewestApron | None:
        return self._merged(loosely=False)

    def _merged(self, *, loosely: bool) -> FewestApron | None:
        day = merged(self._day, most_kinds=int(TUNING.merging * len(self._day.copies)), loosely=loosely)
        model = day and FewestApron(day, self._state.is_stopped)
        return model if model and model.choices <= TUNING.most_choices else None

    @cached_property
    def _auctioneer(self) -> Auctioneer:
        state = self._state
        relaxation = ColumnGeneration(self._floor(), state.best.gate_of, new_seed(self._rng), state.stop_flag)
        return Auctioneer(self._priced(relaxation), state.stop_flag)

    def _in_subproblems(self, subproblems: list[Subproblem]) -> None:
        decomposition = Decomposition(subproblems, self._floor(), self._state.best.gate_of, self._state, self._rng)
        self._priced(decomposition)
        if not self._state.is_apron_proven:
            self._record(None, decomposition.plan(Schedule(*TUNING.auction_penalties, TUNING.auction_rounds)))

    def _floor(self) -> Bound:
        day = self._day
        return Bound.of(day, full_network(day), floor_prices(day), int(day.priority.sum()), self._state.stop_flag)

    def _priced(self, relaxation: ColumnGeneration | Decomposition) -> Bound:
        state, known = self._state, self._state.apron_bound or 0
        for bound, _, duality_gap in relaxation.steps(TUNING.first_penalty, tolerance=0):
            state.record(apron_bound=math.ceil(max(bound.value - 1e-6, 0)))
            is_outdone = bound.value + duality_gap < known and duality_gap < TUNING.rough_duality_gap
            if state.is_apron_proven or is_outdone or duality_gap < TUNING.duality_gap:
                break
        state.record()
        self.prices = bound.prices if state.apron_bound else None
        return bound

    def _record(self, bound: int | None, gate_of: Ints, *, is_near: bool = False) -> None:
        day, state = self._instance.day, self._state
        built = squeezed(day, repaired(day, gate_of), max(bound or 0, state.apron_bound or 0), state.stop_flag)
        plan = Candidate.of(day, built).by("counting")
        if is_near:
            plan = polished(day, built, state.stop_flag, passes=2) if plan.apron < state.best.apron else plan
        elif plan.apron < state.best.apron and self._instance.cost_of_a_move:
            # That plan moves nearly every turn, and a short re-plan would not have the time to move them back.
            state.record(self._with_count_repaired(plan.apron, TUNING.repair_steps), apron_bound=bound)
            plan = polished(day, built, state.stop_flag) if plan.apron < state.best.apron else plan
        state.record(plan, apron_bound=bound)

    def _with_count_repaired(self, count: int, steps: int) -> Candidate:
        """The best plan, brought towards that count with few moves."""
        day, stop, heat = self._instance.day, self._state.stop_flag, TUNING.repair_heat * self._instance.cost_of_a_move
        chained = squeezed(day, repaired(day, self._state.best.gate_of), count, stop)
        annealed = self._repairer.repair_count(chained.gate_of, count, heat, steps, new_seed(self._rng))
        return polished(day, repaired(day, annealed.gate_of), stop, passes=1)

    @cached_property
    def _repairer(self) -> Annealer:
        return Annealer(self._instance.day, allowed_options(self._instance.day), _REPAIRING, self._state.stop_flag)
