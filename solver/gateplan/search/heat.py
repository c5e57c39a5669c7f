"""From settings to an annealer: how hot it starts and ends on this day, and which gates it tries."""

from functools import cached_property

from gateplan.search.candidate import Candidate
from gateplan.search.heuristics.annealing import Annealer, AnnealingSchedule
from gateplan.search.heuristics.options import allowed_options
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.trials import Options
from gateplan.search.market import Market
from gateplan.search.settings import Settings
from gateplan.search.state import State
from gateplan.search.tuning import ANNEALING as TUNING


class Heating:
    def __init__(self, instance: Instance, state: State) -> None:
        self._instance, self._state = instance, state

    def schedule(self, best: Candidate, market: Market | None, settings: Settings, work: float) -> AnnealingSchedule:
        turns, state = len(self._instance.stays.turns), self._state
        hot = settings.melting * best.cost / turns
        # With transfers, a good plan is far from the next one however small the gap is.
        if not len(self._instance.day.links.links_from):
            bound = market.best_bound if market else state.cost_bound or 0.0
            hot = min(hot, settings.heat * max(best.cost - bound, 0) / turns)
        cold = min(settings.freezing * best.cost / turns, TUNING.least_cooling * hot)
        return AnnealingSchedule(hot, cold, work, TUNING.share_of_time * state.seconds_left, self._goes_on)

    def options(self, market: Market | None, settings: Settings, hot: float) -> Options:
        return market.options_within(settings.reach * hot) if market and not market.is_blind else self._all_options

    def annealer(self, market: Market | None, settings: Settings, hot: float) -> Annealer:
        return Annealer(self._instance.day, self.options(market, settings, hot), settings, self._state.stop_flag)

    @cached_property
    def _all_options(self) -> Options:
        return allowed_options(self._instance.day)

    def _goes_on(self) -> bool:
        self._state.threads.take_turns()
        return True
