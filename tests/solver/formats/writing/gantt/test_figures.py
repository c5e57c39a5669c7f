import re
from html import unescape

import pytest

from gateplan.formats.writing.gantt import render_html
from gateplan.formats.writing.gantt.convergence import Axis, plot_convergence
from gateplan.formats.writing.gantt.wording import rate
from tests.solver.formats.writing.gantt.days import eventful_day, planned, turn


def words(day):
    article = re.search("<article.*</article>", render_html(*day), re.DOTALL).group()
    return " ".join(unescape(re.sub("<[^>]*>", " ", article)).split())


def test_figures_stand_above_the_chart_and_details_below():
    request, result = eventful_day()
    text = words((request, result))
    walking = 0.2 * result["metrics"]["terms"]["walking"]
    in_order = [
        "Assignment rate 83.3% 1 on the apron, proven fewest",
        "Contact rate 66.7% 100% of passengers",
        "Proven gap 1.00%",
        "Run time 0.42 s reached the time limit",
        f"Objective {result['metrics']['objective']:.5f}",
        f"Walking {walking:.4f}",
        f"Changes {request.weights.changes * result['metrics']['terms']['changes']:.4f}",
        "1 turn moved MOVED A2 → A10",
        "EARLY at gate A2",
        "GIANT 2 Mar 11:00–12:00 F No gate is large enough",
        "Turns per gate Contact 2 A2 2 A10 Remote 1 1R",
        "Best plan Lower bound",
        "A2 EARLY TIGHT 5 min",
    ]
    assert re.search(".*".join(map(re.escape, in_order)), text), text


def test_missing_bounds_are_not_shown_as_zero():
    request, result = planned([(turn("T", 8, 9), "1")], [{"id": "1"}])
    result["metrics"] |= {"apron_bound": None, "objective_bound": None, "gap": None}
    result["convergence"] = [entry | {"objective_bound": None} for entry in result["convergence"]]
    text = words((request, result))
    assert "Proven gap – no bound was computed" in text
    assert "Lower bound" not in text


def test_a_replan_that_moved_nothing_says_so():
    assert "No turn moved" in words(planned([(turn("T", 8, 9, previous_gate="1"), "1")], [{"id": "1"}]))
    assert "moved" not in words(planned([(turn("T", 8, 9), "1")], [{"id": "1"}]))


def test_warnings_are_shown():
    request, result = eventful_day()
    assert "2 warnings Left out: <row 7>" in words((request, result | {"warnings": ["Left out: <row 7>"]}))


def test_one_turn_in_thousands_on_the_apron_is_not_a_full_rate():
    assert (rate(4999 / 5000), rate(1)) == ("99.9%", "100%")


def test_convergence_is_a_staircase():
    history = [
        {"seconds": 0, "apron": 2, "objective": 4, "objective_bound": None},
        {"seconds": 1, "apron": 1, "objective": 3, "objective_bound": 0},
        {"seconds": 4, "apron": 1, "objective": 2, "objective_bound": 2},
    ]
    plot = plot_convergence(history)
    assert plot.plan == [(0, 1), (0.25, 1), (0.25, 0.75), (1, 0.75), (1, 0.5)]
    assert plot.bound == [(0.25, 0), (1, 0), (1, 0.5)]
    assert plot.settled == 0.25


@pytest.mark.parametrize(("low", "high"), [(0, 0), (0.33832, 0.33837), (0.5, 0.5), (1e-12, 2e-12), (3e11, 7e11)])
def test_axes_cover_any_objective_with_distinct_labels(low, high):
    axis = Axis.covering(low, high)
    labels = [label for _, label in axis.ticks()]
    assert 0 <= axis.share(low) <= axis.share(high) <= 1
    assert 2 <= len(set(labels)) == len(labels) <= 7
