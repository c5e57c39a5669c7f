import math

import highspy
import numpy as np
import pytest

pytest.importorskip("ortools")
pytest.importorskip("scipy")

from benchmarks.peers import comparison, cpsat, gaps, highs, ours, ties
from benchmarks.peers.formulations import PEERS, PROOFS, highs_whole
from benchmarks.peers.log import Log, Score, Task
from benchmarks.peers.model import Model
from benchmarks.peers.results import DayResults, Entry, Run
from benchmarks.peers.runner import run
from benchmarks.peers.tables import markdown
from gateplan import Request
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import UNUSED
from tests.days import EVERYTHING, brute_force, mixed_day, plan, plans_to_try, worked_example

LIMIT = 120
TIES = {"towing": True, "lanes": True, "transfers": True}
FEATURES = [{"delays": True}, {"towing": True}, {"lanes": True}, {"transfers": True}, TIES, EVERYTHING | TIES]
BEST = Score(2, 1.0)


@pytest.fixture(autouse=True)
def fresh_scheduler():
    """HiGHS refuses to change a thread's number of workers, and other tests use one where the peer uses two."""
    highspy.Highs.resetGlobalScheduler(True)
    yield
    highspy.Highs.resetGlobalScheduler(True)


def exact_model(instance, sparse):
    """With a greedy plan to start from, and that plan's cost."""
    day = instance.day
    start = Candidate.of(day, repaired(day, np.full(len(day.priority), UNUSED)))
    model = Model(day, start.gate_of, 1000, sparse=sparse)
    gaps.add_arcs(model, len(day.priority)) if gaps.have_a_cost(day) else model.keep_stays_apart()
    ties.add_lanes(model, instance.stays)
    ties.add_transfers(model)
    return model, start.cost + 1000 * start.apron


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("seed", range(6))
def test_the_models_optimum_is_the_best_plan_by_brute_force(seed, features):
    days = (Request.from_dict(mixed_day(seed, turns, gates=3, **features)) for turns in (5, 4, 3, 2))
    request = next(day for day in days if plans_to_try(day) <= 1100)
    (apron, objective), instance = brute_force(request), Instance(request)
    apron *= request.weights.apron is None
    for solver, sparse in ((highs.branch, True), (cpsat.search, False)):
        (model, _), solutions = exact_model(instance, sparse), []
        assert solver(model, seed, LIMIT, solutions.append)
        assert model.cost @ solutions[-1] - 1000 * apron == pytest.approx(objective / instance.unit, abs=1e-4)
        found = instance.plan(gaps.gates_for(instance.day, model.places_in(solutions[-1])))
        score = Log(Task(request, seed, LIMIT), lambda _: None).plan(0, found)
        assert score == (apron, pytest.approx(objective, abs=1e-5))


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("seed", range(6))
def test_the_start_is_a_solution_at_the_plans_own_cost(seed, features):
    model, cost = exact_model(Instance(Request.from_dict(mixed_day(seed, 30, 6, **features))), sparse=seed % 2)
    loads = model.matrix() @ model.start
    assert np.all((model.lower <= loads) & (loads <= model.upper)) and np.all(model.start <= model.most)
    assert model.cost @ model.start == pytest.approx(cost)


@pytest.mark.parametrize("search", [search for peer in PEERS.values() for search in peer.values()])
def test_every_formulation_finds_the_worked_examples_optimum(search):
    task, scores = Task(Request.from_dict(worked_example()), 0, LIMIT), []

    class Watching(Log):
        @property
        def seconds_left(self):
            return 0 if len(scores) > 1 and min(scores).is_near(Score(1, 0.40431955)) else super().seconds_left

    search(task, Watching(task, lambda report: scores.append(report[1])))
    assert min(scores) == (1, pytest.approx(0.40431955))


@pytest.mark.parametrize("contender", [ours.full, highs_whole])
def test_a_contender_reports_from_its_own_process_and_ends_at_the_goal(contender):
    goal = Score(1, 0.40431955)
    ended = run(contender, worked_example(), 0, LIMIT, goal)
    assert ended.last == (1, pytest.approx(goal.objective))
    assert ended.time_to(goal) == (ended.seconds, ended.seconds)


def test_a_contender_that_overruns_is_killed_and_late_plans_do_not_count(tmp_path, monkeypatch):
    code = "import time\nfrom benchmarks.peers.log import Score\n"
    code += "def hang(_, log):\n    log.score(0, Score(3, 1))\n    time.sleep(600)\n"
    code += "def late(_, log):\n    log.score(0, Score(3, 1))\n    log.score(1, Score(2, 1))\n"
    (tmp_path / "overrunning.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    import overrunning

    for contender in (overrunning.hang, overrunning.late):
        assert run(contender, worked_example(), 0, 0.01, BEST) == ([(0, (3, 1))], 0.01)


def test_an_invalid_plan_is_refused():
    with pytest.raises(RuntimeError, match="invalid plan"):
        Score.checked(Request.from_dict(worked_example()), plan(T1="A1", T2="A2", T3="A1", T4="A1"))


def taking(seconds, limit=10):
    """A run that has a cheap plan with too many on the apron, then one 0.5% off, and then one that is near enough."""
    curve = [(0.01, Score(3, 0.5)), (0.02, Score(2, 1.005)), (seconds, Score(2, 1.0009))]
    return Run([point for point in curve if point[0] <= limit], min(seconds, limit))


@pytest.mark.parametrize(
    ("our_times", "peer_times", "expected"),
    [
        ([0.1, 0.3, 0.2], [8, 99, 7], "quick, model | 8 s (7 s to more than 10 s) | 40.0 | 30: met"),
        ([1, 1, 1], [2, 3, 4], "3 s (2 s to 4 s) | 3.0 | 30: missed"),
        ([0.2] * 3, [99, 99], "more than 10 s, ending 0.50% off | more than 50.0 | 30: met"),
        ([2] * 3, [99, 99], "more than 5.0 | 30: undecided"),
        ([99, 99], [5, 5, 5], "less than 0.5 | 30: missed"),
        ([99, 99], [99, 99], "unknown | 30: undecided"),
    ],
)  # fmt: skip
def test_the_lead_is_over_the_faster_peer_and_claims_no_more_than_was_seen(our_times, peer_times, expected, tmp_path):
    times = {("gateplan", ""): our_times, ("quick", "model"): peer_times, ("slow", "model"): [99, 99]}
    entries = [Entry(*name, 3, [taking(seconds) for seconds in each]) for name, each in times.items()]
    DayResults("day", "", BEST, entries).save(tmp_path / "day.json")
    assert expected in markdown([DayResults.load(tmp_path / "day.json")])


def test_screening_picks_the_quickest_formulation_and_three_misses_settle_the_median(monkeypatch):
    calls = []

    def pretend(contender, document, seed, limit, goal):
        calls.append((contender, seed))
        return taking({ours.full: 0.1, PEERS["HiGHS"]["neighbourhoods"]: 1 + seed}.get(contender, math.inf), limit)

    monkeypatch.setattr(comparison, "run", pretend)
    day = comparison.compare("day", {}, BEST, comparison.Effort(5, None, with_evolutions=False))
    assert [(entry.name, len(entry.runs)) for entry in day.entries] == [("gateplan", 5), ("HiGHS", 5), ("CP-SAT", 3)]
    assert (day.fastest_peer.formulation, day.lead) == ("neighbourhoods", (30, 30))
    assert len(calls) == len(set(calls)) == 5 + (4 + 4) + (2 + 2)


@pytest.mark.parametrize("prove", [ours.proving, *(prove for peer in PROOFS.values() for prove in peer.values())])
def test_a_proof_reports_only_the_proven_plan(prove):
    task, reports = Task(Request.from_dict(worked_example()), 0, LIMIT), []
    prove(task, Log(task, reports.append))
    assert [score for _, score in reports] == [(1, pytest.approx(0.40431955))]
