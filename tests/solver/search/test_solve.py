import json
import subprocess
import sys

import pytest

import gateplan
from gateplan import Request, example_request
from gateplan.schemas import ResultSchema
from gateplan.search.bounds.apron_count import FewestApron
from gateplan.search.instance.instance import Instance
from tests.days import CLASSIC, closed, gates_in, mixed_day, solve, turn, worked_example

ALGORITHMS = ["wmsde", "wmsde-plain"]


def test_the_worked_example_is_solved_and_proven():
    result = solve(worked_example(), target_gap=0).to_dict()
    assert [(row["turn"], row["gate"]) for row in result["assignments"]] == [
        ("T1", "A1"), ("T2", "A2"), ("T3", None), ("T4", "A1"),
    ]  # fmt: skip
    metrics = result["metrics"]
    assert (metrics["apron"], metrics["apron_bound"], result["solver"]["stopped_by"]) == (1, 1, "target_gap")
    assert [metrics["objective"], metrics["objective_bound"]] == pytest.approx([0.40431955] * 2, abs=1e-8)
    assert ResultSchema().validate(json.loads(json.dumps(result, allow_nan=False))) == {}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("turns", "gates", "assigned"),
    [
        ([turn("T", "08:00", "09:00")], [{"id": "G"}], 1),
        ([turn("T", "08:00", "09:00", size="F")], [{"id": "G", "size": "C"}], 0),
        ([turn(f"T{number}", "08:00", "09:00") for number in range(300)], [{"id": "G"}, {"id": "H"}], 2),
        ([turn("T", "08:00", "09:00")], [{"id": f"G{number}"} for number in range(50)], 1),
    ],
    ids=["one of each", "fits nowhere", "far too many", "far too few"],
)
def test_edge_days(turns, gates, assigned, algorithm):
    result = solve({"turns": turns, "gates": gates}, algorithm=algorithm, max_generations=2)
    assert result.metrics.assigned == assigned


def test_all_weights_zero():
    document = example_request(60, 6) | {"weights": dict.fromkeys(Request.weights.__dict__.keys() - {"apron"}, 0)}
    metrics = solve(document).metrics
    assert (metrics.objective, metrics.objective_bound, metrics.gap) == (0, 0, 0)
    assert metrics.apron == metrics.apron_bound > 0


def test_each_apron_turn_says_why():
    turns = [
        turn("huge", "08:00", "09:00", size="F", airline="CZ"),
        turn("foreign", "08:00", "09:00", size="C", airline="MU"),
        turn("crowded out", "08:00", "09:00", size="C", airline="CZ"),
        turn("holder", "08:30", "10:00", size="C", airline="CZ", pinned_gate="G"),
    ]
    only_cz = {"size": "E", "accepts": {"airline": ["CZ"]}}
    gates = [
        {"id": "G", **only_cz},
        {"id": "H", **only_cz},
        {"id": "K", "closures": closed("07:00", "08:10"), **only_cz},
    ]
    result = solve({"turns": turns, "gates": gates, "rules": {"conflicts": [{"gates": ["G", "H"]}]}})
    assert [(row.reason.code, row.reason.message) for row in result.assignments[:3]] == [
        ("no_gate_large_enough", "No gate is large enough: the aircraft is size F, the largest gate E."),
        ("not_accepted", "No gate that is large enough accepts it: its airline is MU."),
        (
            "gates_occupied",
            "Its 3 gates are taken or closed: G is taken by holder (2 Mar 08:30–10:00); "
            "H is blocked by holder (2 Mar 08:30–10:00) at G; K is closed 2 Mar 07:00–08:10. "
            "Gate K would be free after a wait of 10 minutes.",
        ),
    ]


def test_a_turn_that_gates_refuse_for_different_reasons():
    gates = [{"id": "G", "accepts": {"airline": ["CZ"]}}, {"id": "H", "accepts": {"sector": ["domestic"]}}]
    [row] = solve({"turns": [turn("T", "08:00", "09:00", airline="MU")], "gates": gates}).assignments
    assert row.reason.message == (
        "All 2 gates that are large enough refuse it: 1 because its airline is MU, 1 because it has no sector."
    )


def test_a_day_with_everything_pinned_needs_no_search():
    document = example_request(120, 20)
    planned = gates_in(solve(document))
    document["turns"] = [row | {"pinned_gate": planned[row["id"]]} for row in document["turns"] if planned[row["id"]]]
    result = solve(document, target_gap=0)
    assert (result.solver.stopped_by, result.solver.generations) == ("target_gap", 0)
    assert len(result.convergence) <= 4


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("document", [example_request(150, 16, seed=3), mixed_day(11, 120, 14)], ids=["plain", "mixed"])
def test_the_plan_does_not_depend_on_the_threads(document, algorithm):
    settings = {"algorithm": algorithm, "seed": 5, "max_generations": 2, "target_gap": 0, "time_limit_seconds": 300}
    one, two, five = (solve(document, threads=threads, **settings) for threads in (1, 2, 5))
    assert one.assignments == two.assignments == five.assignments
    assert one.metrics.objective_bound == two.metrics.objective_bound == five.metrics.objective_bound
    assert one.solver == two.solver == five.solver


@pytest.mark.slow
def test_the_papers_method_runs_200_generations_and_proves_nothing():
    result = solve(example_request(30, 4), algorithm="wmsde-plain", time_limit_seconds=300)
    assert (result.solver.generations, result.solver.stopped_by) == (200, "max_generations")
    assert result.metrics.apron_bound is result.metrics.objective_bound is result.metrics.gap is None
    first, last = result.convergence[0], result.convergence[-1]
    assert (last.apron, last.objective) < (first.apron, first.objective)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_time_limit_leaves_a_valid_plan(algorithm):
    document = example_request(2000, 200)
    result = solve(document, algorithm=algorithm, time_limit_seconds=0.001)
    assert result.solver.stopped_by == "time_limit"
    assert gateplan.check(Request.from_dict(document), result.to_dict()["assignments"]).valid
    assert result.metrics.assignment_rate > 0.8


def endless():
    solver = {"algorithm": "wmsde-plain", "max_generations": 10**9, "time_limit_seconds": 300}
    return Request.from_dict(CLASSIC | example_request(60, 8) | {"solver": solver})


def test_cancelling_keeps_the_best_plan_so_far():
    seen = []
    result = gateplan.solve(endless(), on_progress=seen.append, should_stop=lambda: seen[-1].generation >= 3)
    assert result.solver.stopped_by == "cancelled"
    scores = [(progress.apron, progress.objective) for progress in seen]
    assert scores == sorted(scores, reverse=True)
    assert result.metrics.objective == pytest.approx(seen[-1].objective)


@pytest.mark.slow
def test_an_error_in_a_callback_ends_the_search():
    script = (
        "import gateplan, tests.solver.search.test_solve as t\n"
        "gateplan.solve(t.endless(), on_progress=lambda progress: 1 / 0)"
    )
    # The interpreter waits for the search's threads, so it would not exit if they went on.
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert "ZeroDivisionError" in ended.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["baiyun-250x30", "pudong-303x69", "baiyun-690x202", "baiyun-727x247", "synthetic-250x30"]
)
def test_real_days_reach_the_best_known_plans(shared, name):
    known = json.loads((shared / f"instances/best-known/{name}.json").read_text())["metrics"]
    document = json.loads((shared / f"instances/{name}.json").read_text())
    metrics = solve(document, time_limit_seconds=300, max_generations=3).metrics
    assert metrics.apron == metrics.apron_bound == known["apron"]
    assert metrics.objective_bound <= known["objective"] + 1e-8
    assert known["objective_bound"] <= metrics.objective + 1e-8
    assert metrics.gap <= 0.0001


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_branching_alone_proves_the_optimum_of_a_real_day(shared, monkeypatch, seed):
    monkeypatch.setattr("gateplan.search.stages.branch_and_bound.over_arcs", lambda *_: (None, None))
    document = json.loads((shared / "instances/baiyun-250x30.json").read_text())
    metrics = solve(document, seed=seed, target_gap=0, time_limit_seconds=300, max_generations=1).metrics
    assert [metrics.objective, metrics.objective_bound] == pytest.approx([0.33835199] * 2, abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("most_nodes", [0, 50])
@pytest.mark.parametrize(("seconds", "stop"), [(0, False), (0.004, False), (100, True)])
def test_the_bound_of_an_unfinished_integer_program_is_true(seconds, stop, most_nodes):
    request = Request.from_dict(CLASSIC | example_request(1000, 100))
    day, building = Instance(request).counting_day(), True
    fewest, _ = FewestApron(day, lambda: False).solve(100, 50)
    model = FewestApron(day, lambda: stop and not building)
    building = False
    assert model.solve(seconds, most_nodes)[0] <= fewest
