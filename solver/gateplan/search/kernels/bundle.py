"""The master problem of the bundle method, whose columns may hold any share of a row."""

from gateplan.compiler import summing
from gateplan.search.kernels.arrays import Floats, Ints
from gateplan.search.kernels.basics import uniform


@summing
def blend(
    columns: Floats, costs: Floats, weights: Floats, used: Ints, prices: Floats, penalty: float, sweeps: int, seed: Ints
) -> None:
    """Weight moves between two columns of a block at a time, and `prices` answer to what the rows then lack."""
    for _ in range(sweeps):
        for block, count in enumerate(used):
            weight = weights[block]
            for one in range(count):
                other = int(uniform(seed) * count)
                ours, theirs = columns[block, one], columns[block, other]
                slope, squares = costs[block, one] - costs[block, other], 1e-12
                for row in range(len(prices)):
                    slope -= (ours[row] - theirs[row]) * prices[row]
                    squares += (ours[row] - theirs[row]) ** 2
                step = min(max(-slope / (penalty * squares), -weight[one]), weight[other])
                if step != 0:
                    weight[one] += step
                    weight[other] -= step
                    for row in range(len(prices)):
                        prices[row] -= penalty * step * (ours[row] - theirs[row])
