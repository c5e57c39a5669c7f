"""The auction of kernels/auction.py, in which each split stand is one bidder for a day at all its gates.

On a full day the last clashes hardly ever go by themselves. So a stay earns a reward at the stand that it has in a
plan without clashes, and the reward rises with the penalty.
"""

from typing import NamedTuple

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Flags, Floats, Ints, Parts
from gateplan.search.kernels.basics import is_raised, shuffle, uniform
from gateplan.search.kernels.parts import parts_in
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.stands import Clock, Table, cheapest_day


@by_reference
class Sale(NamedTuple):
    """A gate that is not split bids as a stand without halves. The last bidder is the apron, in the first row."""

    costs: Floats  # (bidders, 3, n)
    is_near: Flags  # (bidders, n) the stays that earn the reward there
    penalties: Floats  # by round
    pull: float  # the reward, in penalties
    pace: float
    prices: Floats  # (parts,)
    lack: Floats  # (parts,) one less the number of bids for it
    bids: Floats  # (bidders, 3, n) 1 where it takes the stay
    order: Ints  # (bidders,) shuffled each round
    net_costs: Floats  # (3, n) working space


@kernel
def sell(parts: Parts, clock: Clock, table: Table, sale: Sale, seed: Ints, stop: Ints) -> None:
    """Runs until the bids are a plan, or for its rounds."""
    for penalty in sale.penalties:
        shuffle(sale.order, seed)
        for bidder in sale.order:
            bid = sale.bids[bidder]
            _add_lack(parts, sale, bid, 1.0)
            _work_out_net_costs(parts, sale, bidder, penalty)
            for stay in range(bid.shape[1]):
                bid[0, stay] = bidder == len(sale.order) - 1 and sale.net_costs[0, stay] < 0
                bid[1, stay], bid[2, stay] = 0.0, 0.0
            if bidder < len(sale.order) - 1:
                cheapest_day(clock, sale.net_costs, table, bid)
            _add_lack(parts, sale, bid, -1.0)
        clashes = 0
        for part, lack in enumerate(sale.lack):
            clashes += lack != 0
            sale.prices[part] += sale.pace * penalty * lack * 2 * uniform(seed)
        if clashes == 0 or is_raised(stop):
            return


@inlined
def _add_lack(parts: Parts, sale: Sale, bid: Floats, sign: float) -> None:
    for stay in range(bid.shape[1]):
        for part in parts_in(parts, stay):
            sale.lack[part] += sign * (bid[0, stay] + bid[1, stay] + bid[2, stay])


@inlined
def _work_out_net_costs(parts: Parts, sale: Sale, bidder: int, penalty: float) -> None:
    for stay in range(sale.net_costs.shape[1]):
        earnings = sale.pull * penalty * (sale.is_near[bidder, stay] - 0.5)
        for part in parts_in(parts, stay):
            earnings += sale.prices[part] + penalty * (sale.lack[part] - 0.5)
        for gate in range(3):
            sale.net_costs[gate, stay] = sale.costs[bidder, gate, stay] - earnings
