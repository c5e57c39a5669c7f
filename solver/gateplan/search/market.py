"""The prices that the proof has found, as the plans use them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from gateplan.search.bounds.lagrangian import Bound
from gateplan.search.bounds.stands import StandRelaxation
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.heuristics.auction import Auctioneer
from gateplan.search.heuristics.local_search import polished, squeezed
from gateplan.search.heuristics.options import options_in
from gateplan.search.heuristics.pressure import Pressure
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.relaxation import Relaxation
from gateplan.search.kernels.arrays import Floats, Ints
from gateplan.search.kernels.trials import Options
from gateplan.search.tuning import LOCAL_SEARCH, MARKET


@dataclass(frozen=True)
class Market:
    instance: Instance
    relaxation: Relaxation
    auctioneer: Auctioneer
    scale: float
    """About how much one turn's place can matter."""
    stop: Ints
    pressure: Pressure | None = None
    """None where no prices were needed to prove the count."""
    shares: Callable[[], Floats] | None = None
    """Gives the relaxation's fractional solution, once it is solved."""
    stands: StandRelaxation | None = None
    """Where pricing split stands as wholes has shown these prices to be far off."""
    _options: dict[int, Options] = field(default_factory=dict, init=False)

    @property
    def bound(self) -> Bound:
        return self.auctioneer.bound

    @property
    def best_bound(self) -> float:
        return self.stands.bound if self.stands else self.bound.value

    @property
    def is_blind(self) -> bool:
        """Whether the prices miss so much of the cost that they cannot tell which gates are worth a try."""
        has_unpriced_walks = len(self.instance.day.links.links_from) > 0 and self.relaxation.walks is None
        return has_unpriced_walks or self.stands is not None

    @property
    def leads_to_plans(self) -> bool:
        """Whether an auction among the gates can be expected to beat annealing."""
        return not self.is_blind and len(self.relaxation.day.rows.most) >= len(self.instance.day.rows.most)

    @property
    def has_quick_stands(self) -> bool:
        """Whether an auction among whole stands ends soon enough to beat annealing."""
        return self.stands is not None and len(self.stands.blocks) * len(self.bound.day.priority) <= MARKET.most_bids

    def is_poor(self, plan: Candidate) -> bool:
        return plan.cost > (1 + MARKET.poor_gap) * self.bound.value

    def options_within(self, slack: float) -> Options:
        network = self.auctioneer.network_within(slack)
        if id(network) not in self._options:
            self._options[id(network)] = options_in(self.relaxation, network)
        return self._options[id(network)]

    def polish(self, gate_of: Ints, passes: int) -> Candidate:
        """A valid plan from these wishes, by local search. The prices say which swaps are hopeless."""
        day, near = self.instance.day, None
        built = squeezed(day, repaired(day, gate_of), self.bound.apron_room, self.stop)
        if passes and day.cost.size > LOCAL_SEARCH.pairs_to_try and not self.is_blind:
            to_gain = abs(Candidate.of(day, built).cost - self.bound.value) / len(self.instance.stays.turns)
            near = self.options_within(LOCAL_SEARCH.slack * to_gain)
        return polished(day, built, self.stop, passes, near)
