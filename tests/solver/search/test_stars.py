"""The bound on transfers where the zones are many."""

import numpy as np
import pytest
from hypothesis import assume, given, settings

from benchmarks.solver.days import hub
from gateplan import Request
from gateplan.scoring.checker import check_plan
from gateplan.search.bounds.stars import star_costs
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import UNUSED
from tests.days import CLASSIC, solve, turn
from tests.solver.search.test_properties import GO_ON, SEEDS, any_plan, instance_of


def charged_and_walked(instance, gate_of, room):
    day, used = instance.day, np.flatnonzero(gate_of != UNUSED)
    places = np.where(gate_of[used] >= 0, day.kind[gate_of[used]], -1)
    charged = star_costs(day, room, GO_ON, 100)[places, used].sum() * instance.unit
    terms = check_plan(instance.plan(gate_of), instance.pins).metrics.terms
    return charged, instance.request.weights.transfers * terms["transfers"]


def line_of_gates(minutes):
    """Five aircraft are on the ground together, at five gates in a row, and each feeds the next."""
    return CLASSIC | {
        "turns": [turn(f"T{n}", "08:00", "10:00") for n in range(5)],
        "gates": [{"id": f"G{n}"} for n in range(5)],
        "transfers": [{"from": f"T{n}", "to": f"T{(n + 1) % 5}", "passengers": 10} for n in range(5)],
        "rules": {
            "walks": [
                {"from": f"G{a}", "to": f"G{b}", "minutes": minutes(b - a)} for b in range(5) for a in range(b + 1)
            ]
        },
    }


@pytest.mark.parametrize("minutes", [lambda steps: 3 * steps, lambda steps: steps // 2, lambda steps: steps**2])
def test_stars_charge_much_of_the_least_walks_and_never_more(minutes):
    """Each walk alone could be at one gate, for nothing. The last two kinds of walk can be shortened by detours."""
    instance = Instance(Request.from_dict(line_of_gates(minutes)))
    charged, walked = np.transpose([charged_and_walked(instance, np.array(order), 0) for order in ORDERS])
    assert np.all(charged <= walked)
    assert charged.min() > 0.1 * walked.min() or minutes(1) == 0


ORDERS = [[0, 1, 2, 3, 4], [0, 2, 4, 3, 1], [2, 0, 1, 3, 4], [4, 0, 3, 1, 2]]


@pytest.mark.slow
@settings(max_examples=60)
@given(SEEDS)
def test_stars_charge_no_plan_more_than_its_walks(seed):
    instance = instance_of(3 * seed + 2, 25, 6)
    assume(len(instance.day.links.links_from))
    plan = any_plan(instance, seed)
    charged, walked = charged_and_walked(instance, plan.gate_of, plan.apron)
    assert charged <= walked + 1e-12


@pytest.mark.slow
def test_stars_narrow_the_gap_of_a_hub(monkeypatch):
    document, options = hub(160, 30, 500), {"max_generations": 0, "time_limit_seconds": 300}
    with_stars = solve(document, **options).metrics
    monkeypatch.setattr("gateplan.search.bounds.walks.star_costs", lambda day, *_: 0 * star_costs(day, 0, GO_ON, 0))
    assert (
        with_stars.objective >= with_stars.objective_bound > 1.03 * solve(document, **options).metrics.objective_bound
    )
