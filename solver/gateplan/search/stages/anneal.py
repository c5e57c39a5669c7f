"""Anneal: ever longer runs with the fittest settings, on days whose best plan is well above the bound."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heat import Heating
from gateplan.search.heuristics.annealing import Annealer, AnnealingSchedule
from gateplan.search.heuristics.steering import steered
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.basics import new_seed
from gateplan.search.market import Market
from gateplan.search.proof import Proof
from gateplan.search.settings import Settings
from gateplan.search.state import State
from gateplan.search.tuning import ANNEALING as TUNING
from gateplan.search.tuning import CHAINS, MARKET


class Annealing:
    def __init__(self, instance: Instance, state: State, rng: np.random.Generator) -> None:
        self._instance, self._state, self._rng = instance, state, rng
        self._heating = Heating(instance, state)
        self._work = float(TUNING.first_tries * len(instance.day.priority))
        self._seconds_per_work = 0.0
        self._gave_way_at: Candidate | None = None
        self._least_melting: float | None = None
        """None until the first run has found it."""
        self._has_placed = False
        """The stays of several days, on a day whose side constraints have no prices."""

    def anneal(self, proof: Proof, settings: Settings) -> None:
        """Runs go on for as long as they gain. One long run beats several short ones, so each is far longer."""
        state = self._state
        for _ in range(0 if state.is_learning else TUNING.runs):
            market, before = proof.market, state.best
            has_auctions = market is not None and (market.leads_to_plans or market.has_quick_stands)
            if state.cost_gap <= MARKET.poor_gap * before.cost or (has_auctions and self._should_give_way()):
                return
            if self._least_melting is None:
                self._least_melting = self._melting_point(market, settings)
            else:
                melting = TUNING.long_run_heat * max(settings.melting, self._least_melting)
                state.record(self._run(market, settings._replace(melting=min(melting, TUNING.hottest)), before))
            least_gain = TUNING.least_gain * before.cost
            if has_auctions:
                least_gain = max(least_gain, TUNING.least_share_of_gap * state.cost_gap)
            has_gained = state.best.found_by == "annealing" and state.best < replace(
                before, cost=before.cost - least_gain
            )
            if not has_gained:
                self._work += TUNING.first_tries * len(before.gate_of)
                return
            self._work *= TUNING.growth

    def _melting_point(self, market: Market | None, settings: Settings) -> float:
        """A trial may be too short to profit from melting the plan. So the first run, if quick, is repeated hotter."""
        state, start = self._state, self._state.best
        plans: dict[float, Candidate] = {}
        while True:
            plans[settings.melting] = self._run(market, settings, start)
            state.record(plans[settings.melting])
            hotter = settings._replace(melting=TUNING.reheating * settings.melting)
            was, would_be = (self._heating.schedule(start, market, each, 0).hot for each in (settings, hotter))
            is_slow = self._work * self._seconds_per_work > state.share_of_limit(TUNING.share_for_reheating)
            if is_slow or would_be <= was or hotter.melting > TUNING.hottest:
                return min(plans, key=plans.__getitem__)
            settings = hotter

    def _should_give_way(self) -> bool:
        """A long run waits until the auctions have had a generation without a better plan."""
        state = self._state
        is_long = self._work * self._seconds_per_work > state.share_of_limit(TUNING.share_beside_auctions)
        gives_way = is_long and state.best is not self._gave_way_at
        if gives_way:
            self._gave_way_at = state.best
        return gives_way

    def _run(self, market: Market | None, settings: Settings, start: Candidate) -> Candidate:
        state, day, started = self._state, self._instance.day, time.perf_counter()
        schedule = self._schedule(market, settings, start)
        options = self._heating.options(market, settings, schedule.hot)
        is_shared = len(self._instance.stays.turns) >= TUNING.turns_to_share
        annealer = Annealer(day, options, settings, state.stop_flag)
        gate_of = start.gate_of
        if market and len(market.relaxation.day.rows.most) < len(day.rows.most):
            placing, keeping = steered(market.relaxation, market.bound, start.cost, schedule.hot)
            annealer = Annealer(keeping, options, settings, state.stop_flag)
            if not self._has_placed:  # A stay of days hardly ever moves in a shared run.
                self._has_placed, is_shared = True, False
                work = TUNING.first_tries * len(gate_of)
                hold = schedule._replace(cold=schedule.hot, work=work, seconds=schedule.seconds / 3)
                gate_of = (
                    Annealer(placing, options, settings, state.stop_flag)
                    .run(gate_of, hold, new_seed(self._rng))
                    .gate_of
                )
                schedule = schedule._replace(seconds=TUNING.share_of_time * state.seconds_left)
        plans: Iterable[Candidate]
        if is_shared:
            plans = [annealer.run_in_time_slices(gate_of, schedule, self._rng, state.threads.in_parallel)]
        else:
            seeds = [new_seed(self._rng) for _ in range(CHAINS)]
            plans = state.threads.in_parallel(partial(annealer.run, gate_of, schedule), seeds)
        best = min(Candidate.of(day, repaired(day, plan.gate_of)) for plan in plans)
        self._seconds_per_work = (time.perf_counter() - started) / schedule.work
        return best.by("annealing")

    def _schedule(self, market: Market | None, settings: Settings, start: Candidate) -> AnnealingSchedule:
        """A run that would leave too little time for another takes it all. A far better plan from the proof ends it."""
        state, work = self._state, self._work
        if state.seconds_left < TUNING.longest_stretch * work * self._seconds_per_work:
            work *= TUNING.longest_stretch * CHAINS
        schedule = self._heating.schedule(start, market, settings, work)

        def goes_on() -> bool:
            is_overtaken = state.best < replace(start, cost=start.cost - state.cost_gap)
            return schedule.goes_on() and not is_overtaken

        return schedule._replace(goes_on=goes_on)
