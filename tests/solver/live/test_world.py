"""However an airport is fed and used, no fact changes, no occupied stand is given away, and it never gets stuck."""

import pytest

from tests.solver.live.world import World


@pytest.mark.parametrize("seed", [0, 2, 4, 6, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 3, 5))])
def test_a_random_day(seed, caplog):
    counts = World(seed).run()
    assert counts["aircraft_comes"] and counts["plans"] > 20
    assert (counts["windows"] > counts["plans"] / 2) == (seed % 2 == 1)
    assert not caplog.records  # A window that fails is logged, and made up for by a whole re-plan.
