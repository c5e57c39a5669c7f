import pytest

from benchmarks.solver.ablation import WAYS, cell, score
from benchmarks.solver.days import hub


@pytest.mark.slow
def test_each_way_to_choose_the_settings_takes_another_course():
    ways = [way for way in WAYS if way != "Plain annealing"]
    scores = {score(hub(120, 28, 300), way, max_generations=2, time_limit_seconds=300) for way in ways}
    assert len(scores) == len(ways)


def test_a_cheaper_plan_with_more_on_the_apron_does_not_win():
    assert cell([(1, 1.0), (1, 1.0)], [(2, 0.5), (2, 0.5)]) == "-50.00%, +1 on the apron (2 of 2)"
    assert cell([(1, 1.0), (1, 1.0)], [(1, 1.0), (1, 1.04)]) == "+2.00% (1 of 2)"
