"""The stage for days whose best plan is well above the bound: annealing, in ever longer runs."""

from functools import partial

import numpy as np

from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.annealing import Annealer, Cooling
from gateplan.search.heuristics.auction import Auctioneer
from gateplan.search.instance.relaxation import Relaxation
from gateplan.search.kernels.arrays import Day, Flags, Floats, Ints
from gateplan.search.kernels.basics import new_seed
from gateplan.search.state import State
from gateplan.search.tuning import ANNEALING as TUNING


class Furnace:
    """Anneals on one day. Prices say how hot, and which gates to try."""

    def __init__(self, relaxation: Relaxation, auctioneer: Auctioneer, state: State) -> None:
        self._day = day = relaxation.exact
        self._state, turns = state, len(day.parts.parts_from) - 1
        to_gain = max(state.best.cost - auctioneer.bound.value, 0) / turns
        melting = TUNING.melting * state.best.cost / turns
        # With transfers, a good plan is far from the next one however small the gap is.
        self._hot = melting if len(day.links.links_from) else min(melting, TUNING.heat * to_gain)
        options = _options(relaxation, auctioneer, TUNING.slack * self._hot)
        self._annealer = self._placer = Annealer(day, options, state.stop_flag)
        charge = _bulk(day) * state.best.cost / turns * (_apron_slack(relaxation, auctioneer) > self._hot)
        if charge.any() and len(relaxation.day.rows.most) < len(day.rows.most):
            kept = day._replace(apron_cost=day.apron_cost + TUNING.bulk_on_apron * charge)
            crowding = TUNING.bulk_in_rows * np.diff(day.rows.uses_from)[:, None] * charge
            self._annealer = Annealer(kept, options, state.stop_flag)
            self._placer = Annealer(kept._replace(cost=day.cost + crowding), options, state.stop_flag)

    def annealed(self, plan: Candidate, tries: float, seed: Ints) -> Candidate:
        gate_of, hot, state = plan.gate_of, self._hot, self._state
        if self._placer is not self._annealer and plan.found_by != "annealing":
            placing = Cooling(hot, hot, TUNING.first_tries, state.seconds_left / 2)
            gate_of = self._placer.run(gate_of, placing, seed).gate_of
        cooling = Cooling(hot, hot * TUNING.frozen, tries, state.seconds_left * TUNING.share_of_time)
        gate_of = self._annealer.run(gate_of, cooling, seed).gate_of
        return Candidate.of(self._day, repaired(self._day, gate_of)).by("annealing")


class Annealing:
    def __init__(self, state: State, rng: np.random.Generator) -> None:
        self._state, self._rng, self._tries = state, rng, TUNING.first_tries

    def gains(self, furnace: Furnace) -> bool:
        """Runs once on each of two cores. If that pays, the next runs are much longer."""
        state, before = self._state, self._state.best
        seeds = [new_seed(self._rng) for _ in range(TUNING.chains)]
        for plan in state.in_parallel(partial(furnace.annealed, before, self._tries), seeds):
            state.record(plan)
        has_gained = state.best < before
        self._tries = self._tries * TUNING.growth if has_gained else self._tries + TUNING.first_tries
        return has_gained


def _options(relaxation: Relaxation, auctioneer: Auctioneer, slack: float) -> Flags:
    is_option, network = np.zeros(relaxation.exact.cost.shape, bool), auctioneer.network_within(slack)
    kinds = np.repeat(np.arange(len(is_option)), np.diff(network.stays_from))
    is_option[kinds, relaxation.origin[network.by_arrival]] = True
    return is_option


def _apron_slack(relaxation: Relaxation, auctioneer: Auctioneer) -> Floats:
    return auctioneer.bound.apron_slack[np.unique(relaxation.origin, return_index=True)[1]]


def _bulk(day: Day) -> Floats:
    """By how many mean stays a stay is too long to find room again by ejecting others.

    Where the side rows have no prices, nothing else keeps such a stay off the apron, or away from the gates at which
    it blocks many others.
    """
    length = day.times.departure - day.times.arrival
    bulk: Floats = np.maximum(length / length.mean() - TUNING.bulky, 0)
    return bulk
