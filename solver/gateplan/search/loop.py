"""`wmsde`, the full solver. docs/reference/solver.md explains its stages, in this order.

They run on two tracks. The proof finds bounds and the prices behind them. The plans improve with whatever prices
there are, by settings that WMSDE evolves: Deng, Xu, Song and Zhao, Applied Soft Computing 100 (2021) 106724.
"""

from collections.abc import Iterator
from contextlib import closing
from itertools import count

import numpy as np

from gateplan.search.instance.instance import Instance
from gateplan.search.market import Market
from gateplan.search.population import Population
from gateplan.search.proof import Proof
from gateplan.search.settings import Settings
from gateplan.search.stages.anneal import Annealing
from gateplan.search.stages.auction import auction
from gateplan.search.stages.branch_and_bound import BranchAndBound
from gateplan.search.stages.count import Counting
from gateplan.search.stages.evolve import Trials
from gateplan.search.stages.price_stands import price_stands
from gateplan.search.stages.relax import relax
from gateplan.search.state import State


def search(instance: Instance, state: State) -> None:
    """Goes on from the first plan, which `state` has. It ends when `state` raises Stopped."""
    proof_rng, rng = np.random.default_rng(state.settings.seed).spawn(2)
    population = Population(state.population, rng)
    annealing, trials = Annealing(instance, state, rng), Trials(instance, state, rng)
    with closing(Proof(prove(instance, state, population.fittest, proof_rng), state)) as proof:
        proof.go_on()
        for _ in state.generations():
            if not state.is_cost_proven:
                annealing.anneal(proof, population.fittest)
                state.population = population.evolve(trials.at(proof.market))
            proof.go_on()


def prove(instance: Instance, state: State, settings: Settings, rng: np.random.Generator) -> Iterator[Market]:
    """Yields the prices after each piece of work. They hold for one apron count, so a lower one needs new ones."""
    counting, efforts = Counting(instance, state, rng), count(1)
    counting.start()
    while True:
        market = relax(instance, state, counting.prices, rng)
        market = price_stands(market, state)
        state.record(auction(market, state, settings, rng))
        tree = BranchAndBound(market, state, rng)
        yield market
        for effort in efforts:
            counting.go_on(effort)
            if state.best.apron < market.bound.apron_room:
                break
            tree.grow(effort)
            yield market
