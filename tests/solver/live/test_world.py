"""However an airport is fed and used, no fact changes, no occupied stand is given away, and it never gets stuck."""

from collections import Counter

import pytest

from tests.solver.live.world import FEATURES, World


@pytest.mark.parametrize("seed", [0, 2, 4, 6])
def test_a_random_day(seed, caplog):
    counts = World(seed).run()
    assert counts["aircraft_comes"] and counts["plans"] > 20
    assert not caplog.records


@pytest.mark.slow
def test_random_days_in_windows(caplog):
    counts = sum((World(seed).run() for seed in (5, 7, 29)), Counter())
    assert counts["windows"] > counts["plans"] / 2
    assert all(counts[f"windows with {name}"] > 10 for name in FEATURES)
    assert not caplog.records  # A window that fails is logged, and made up for by a whole re-plan.


@pytest.mark.slow
@pytest.mark.parametrize("seed", [157, 151], ids=["a turn drops out as it is reported", "the actual times end"])
def test_days_on_which_a_window_needs_legs_that_no_message_names(seed):
    assert World(seed).run()["windows"]
