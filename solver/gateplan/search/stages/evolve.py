"""Evolve: the trials by which WMSDE judges settings. A trial is a short run of the search, and its plan counts too."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from gateplan.search.bounds.stands import StandRelaxation
from gateplan.search.candidate import Candidate
from gateplan.search.heat import Heating
from gateplan.search.heuristics.stand_auction import sold_to_stands
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import APRON, Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.market import Market
from gateplan.search.population import Tryout
from gateplan.search.settings import Settings
from gateplan.search.stages.auction import sold
from gateplan.search.state import State
from gateplan.search.tuning import CHAINS, LOCAL_SEARCH, SIZE, STANDS
from gateplan.search.tuning import EVOLUTION as TUNING

Trial = Callable[[Candidate, Settings, Ints], Candidate]
"""Takes the best plan so far, and a seed."""


class Trials:
    def __init__(self, instance: Instance, state: State, rng: np.random.Generator) -> None:
        self._instance, self._state, self._rng = instance, state, rng
        self._heating = Heating(instance, state)
        self._start: Candidate | None = None
        """Where annealing alone starts. From the best plan, the coolest settings would win by changing nothing."""
        self._stands: tuple[bytes, StandRelaxation] | None = None
        """The stands' prices for one set of turns on the apron."""
        self._auctions = 0
        """Generations of them."""

    def at(self, market: Market | None) -> Tryout:
        """A trial is an auction and then annealing. Without good prices, or without the time, it is annealing alone."""
        state = self._state
        if self._start is None or self._start.apron > state.best.apron:
            self._start = state.best
        alone = partial(self._annealing_alone, market, self._start)
        if market is None or market.bound.apron_room > state.best.apron:
            return partial(self._try, alone)
        if market.has_quick_stands and not state.is_learning:
            return partial(self._try, partial(self._among_stands, market, self._priced_stands(market)), batch=CHAINS)
        if not market.leads_to_plans:
            return partial(self._try, alone)
        effort = min(max(self._auctions - TUNING.generations_first + 2, 1), TUNING.most_effort)
        self._auctions += 1

        def trial(best: Candidate, settings: Settings, seed: Ints) -> Candidate:
            if state.is_lagging:
                return alone(best, settings, seed)
            return self._among_gates(market, effort, best, settings, seed)

        return partial(self._try, trial)

    def _try(self, trial: Trial, members: Sequence[Settings], batch: int = TUNING.population) -> list[Candidate]:
        """The trials of a batch run side by side. The next batch knows what they have found."""
        state, plans = self._state, []
        for first in range(0, len(members), batch):
            jobs = [(state.best, settings, new_seed(self._rng)) for settings in members[first : first + batch]]
            for plan in state.threads.in_parallel(lambda job: trial(*job), jobs):
                state.record(plan.by("evolution"))
                plans.append(plan)
        return plans

    def _annealing_alone(
        self, market: Market | None, start: Candidate, _: Candidate, settings: Settings, seed: Ints
    ) -> Candidate:
        work = min(TUNING.short_trial, TUNING.trial_tries * len(start.gate_of))
        schedule = self._heating.schedule(start, market, settings, work)
        schedule = schedule._replace(seconds=self._state.share_of_limit(TUNING.short_trial_time))
        return self._heating.annealer(market, settings, schedule.hot).run(start.gate_of, schedule, seed)

    def _among_gates(self, market: Market, effort: int, best: Candidate, settings: Settings, seed: Ints) -> Candidate:
        plan = sold(market, self._state.target_gap, best, settings, effort, seed)
        is_large = len(self._instance.stays.turns) >= SIZE.large_day and len(market.bound.day.rows.most) <= 1
        if is_large or (market.is_poor(plan) and market.is_poor(best)):
            plan = self._annealed(market, plan, best, settings, effort, seed)
        return plan

    def _among_stands(
        self, market: Market, stands: StandRelaxation, best: Candidate, settings: Settings, seed: Ints
    ) -> Candidate:
        near = market.relaxation.lifted(best.gate_of)
        gate_of = market.relaxation.lowered(sold_to_stands(stands, near, settings, seed, market.stop))
        return self._annealed(market, market.polish(gate_of, LOCAL_SEARCH.passes), best, settings, 1, seed)

    def _annealed(
        self, market: Market, plan: Candidate, best: Candidate, settings: Settings, effort: int, seed: Ints
    ) -> Candidate:
        schedule = self._heating.schedule(best, market, settings, effort * TUNING.trial_tries * len(plan.gate_of))
        annealed = self._heating.annealer(market, settings, schedule.hot).run(plan.gate_of, schedule, seed)
        return min(plan, market.polish(annealed.gate_of, LOCAL_SEARCH.first_passes))

    def _priced_stands(self, market: Market) -> StandRelaxation:
        """With the apron left open, fractions of wide-bodies would fill it, and no auction would reach the count."""
        assert market.stands
        best = self._state.best
        apron = (best.gate_of == APRON).tobytes()
        if not self._stands or self._stands[0] != apron:
            stands = market.stands.with_apron_of(market.relaxation.lifted(best.gate_of))
            penalty = STANDS.penalty * (best.cost - market.best_bound) / len(stands.prices)
            list(islice(stands.steps(penalty), STANDS.steps_for_an_apron))
            self._stands = apron, stands
        return self._stands[1]
