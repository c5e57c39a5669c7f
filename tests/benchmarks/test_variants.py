"""The benchmarks' variants override the search's stages, so a change to a stage can break them."""

import pytest

import gateplan
from benchmarks.solver import ablation, days, evolution

SEARCHES = ablation.VARIANTS | {name: search for name, (search, _) in evolution.DESIGNS.items()}


@pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
def test_a_variant_of_the_search_gives_a_valid_plan(search):
    document = days.hub(turns=40, gates=8, transfers=60)
    result = ablation.run(search, document, seconds=0.7, seed=0)
    checked = gateplan.check(gateplan.Request.from_dict(document), result.assignments)
    assert not checked.violations
    assert checked.metrics.objective == pytest.approx(result.metrics.objective)
