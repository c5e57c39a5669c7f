"""The search's own settings, which WMSDE evolves for the day at hand. Each is one gene, between 0 and 1."""

from typing import NamedTuple

import numpy as np

from gateplan.search.kernels.arrays import Floats


class Settings(NamedTuple):
    # Annealing. Its first temperature is the lesser of two, and temperatures are in units of one turn.
    melting: float  # The first temperature, as a share of the cost.
    heat: float  # The first temperature, as a multiple of the gap.
    freezing: float  # The last temperature, as a share of the cost.
    reach: float  # In first temperatures. A gate with a higher reduced cost for a stay is not tried.
    ejecting: float  # The share of the moves that are ejections.
    mirroring: float  # At split stands, the share of those between two whole stands.
    tails: float  # The share of the swaps that go on to try the rest of the day.
    focus: float  # So many times the tries go to a stay on the apron, or in a conflict on a lane.
    # The auction.
    penalty: float  # A factor on its first penalty.
    pace: float  # The share of a penalty that goes into the prices in each round.
    row_weight: float  # A factor on the penalty in side constraints.
    pressure: float  # Above 1, the charge on the apron in cost scales, where auctions miss the count.
    pull: float  # At split stands, the reward for keeping a stay's stand of the best plan, in penalties.


# fmt: off
LOWEST = Settings(
    melting=0.12, heat=1.5, freezing=0.008, reach=2, ejecting=0.005, mirroring=0.25, tails=0.01, focus=2,
    penalty=0.25, pace=0.14, row_weight=0.5, pressure=0.05, pull=0.2,
)
HIGHEST = Settings(
    melting=4, heat=12, freezing=0.08, reach=8, ejecting=0.5, mirroring=0.9, tails=0.25, focus=12,
    penalty=4, pace=0.35, row_weight=2, pressure=20, pull=0.36,
)
# fmt: on
GENES = len(Settings._fields)


def settings_of(genes: Floats) -> Settings:
    """Each range is on a logarithmic scale. Its middle is the setting that suited most days."""
    return Settings(*(np.array(LOWEST) ** (1 - genes) * np.array(HIGHEST) ** genes).tolist())


MIDDLE = settings_of(np.full(GENES, 0.5))
