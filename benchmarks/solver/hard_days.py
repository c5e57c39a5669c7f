"""The parts for tows, lanes, transfers, split stands and sheer size. Each figure stands beside its target."""

import json
import os
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

import gateplan
from benchmarks.paper.tables import table
from benchmarks.solver import days
from benchmarks.solver.days import INSTANCES, instance
from benchmarks.solver.runs import duration, judged, percent, request_of, run_command, seconds_to_prove, solve

TARGETS = {
    "baiyun-250-towing": "the count, and 0.2%",
    "baiyun-690-towing": "the count, and 0.2%",
    "baiyun-2015-contest": "the optimum",
    "pudong-transfers": "47, within 0.2% of the best, 2% proven",
}
SPLIT_DAYS = "split-150x27", "split-200x36", "split-400x75"
_FIGURES = "Apron (bound)", "Above the best known (worst)", "Proven gap (worst)"


def harder(seeds):
    rows = [
        [name, target, *_figures(name, [solve(instance(f"harder/{name}"), seed=seed) for seed in seeds[:3]])]
        for name, target in TARGETS.items()
    ]
    return table("Tows, lanes and transfers", ["Day", "Target in 10 s", *_FIGURES], rows)


def split_stands(seeds):
    named = SPLIT_DAYS if INSTANCES.is_dir() else ()
    cases = {name: [instance(f"harder/{name}")] * 3 for name in named}
    for turns, stands in ((150, 9), (250, 15), (400, 24)):
        cases[f"Generated: {turns} turns, {stands} split stands"] = [
            days.pier(turns, stands, 100 + n) for n in range(3)
        ]
    rows = []
    for name, documents in cases.items():
        runs = [solve(document, seed=seed) for seed, document in zip(seeds, documents, strict=False)]
        slowest = max(seconds_to_prove(run, 0.01) for run in runs)
        rows.append([name, judged("the count, and 1%", slowest <= 10), *_figures(name, runs), duration(slowest)])
    return table("Split stands", ["Day", "Target in 10 s", *_FIGURES, "Slowest to prove it"], rows)


def operations(seeds):
    cases = {f"{name}.operations": (instance(f"harder/{name}") | days.OPERATIONS, 0.1) for name in SPLIT_DAYS}
    cases["dallas-transfers"] = instance("harder/dallas-transfers"), 0.3
    rows = []
    for name, (document, gap) in cases.items():
        runs = [solve(document, seed=seed) for seed in seeds]
        fewest = min(run.solver.generations for run in runs)
        rows.append([name, f"1% above, {gap:.0%} proven, 5 generations", *_figures(name, runs), str(fewest)])
    return table("Hard days", ["Day", "Target in 10 s", *_FIGURES, "Fewest generations"], rows)


def lanes(seeds):
    rows = []
    for name, seconds in (("baiyun-727x247", 10), ("baiyun-690x202", 3)):
        document = days.with_lanes(days.with_towing(instance(name))) | days.OPERATIONS
        runs = [solve(document, seed=seed, target_gap=0.01) for seed in seeds]
        taken = median(seconds_to_prove(run, 0.01) for run in runs)
        rows.append([name, judged(f"1% in {seconds} s", taken <= seconds), duration(taken), *_figures("", runs)[::2]])
    return table("`operations`, tows and lanes", ["Day", "Target", "Proven after", *_FIGURES[::2]], rows)


def _figures(name, results):
    runs, known, above = [result.metrics for result in results], INSTANCES / f"harder/best-known/{name}.json", ""
    if known.exists():
        shares = [run.objective / json.loads(known.read_text())["metrics"]["objective"] - 1 for run in runs]
        above = f"{median(shares):+.3%} ({max(shares):+.3%})"
    gaps = [1 if run.gap is None else run.gap for run in runs]
    loosest = max(runs, key=lambda run: run.apron - (run.apron_bound or 0))
    return [f"{loosest.apron} ({loosest.apron_bound or 0})", above, f"{percent(median(gaps))} ({percent(max(gaps))})"]


def contest(seeds):
    rows = []
    for seconds, target, count in ((60, 14.39, 3), (600, 14.40, len(seeds) > 1)):
        for seed in seeds[:count]:
            options = "--time-limit", str(seconds), "--seed", str(seed)
            metrics, _, megabytes = run_command(instance("harder/baiyun-2016-contest"), *options)
            scores = (f"{16 - metrics[name]:.4f}" for name in ("objective", "objective_bound"))
            rows.append([f"{seconds} s", str(seed), f"{target:.2f} in 2 GB", *scores, f"{megabytes:.0f} MB"])
    return table("baiyun-2016-contest", ["Limit", "Seed", "Target", "Score", "Proven at most", "Memory"], rows)


def hub(seeds):
    long = 600 if len(seeds) > 1 else 30
    runs, best = [solve(days.hub(), seed=seed).metrics for seed in seeds], solve(days.hub(), time_limit_seconds=long)
    least = min(best.metrics.objective, *(run.objective for run in runs))
    above = [run.objective / least - 1 for run in runs]
    row = [f"{least:.5f} in {long} s", "1%", percent(median(above)), percent(max(above)), percent(runs[0].gap)]
    return table("A hub, after 10 s", ["Best found", "Target", "Median above it", "Worst", "Proven gap"], [row])


def sizes(seeds):
    towing_week = days.with_towing(days.week(7700, 120)) | days.OPERATIONS
    cases = [
        ("A week, 20,000 × 320", days.week(), 0.01, 30),
        ("A week, 20,000 × 1,000", days.week(gates=1000), 0.01, 30),
        ("A week, 7,700 × 120, `operations` and towing", towing_week, 0.01, 30),
        ("synthetic-2500x280", instance("synthetic-2500x280"), 0.0001, 5),
    ]
    rows = []
    for name, document, gap, seconds in cases:
        metrics, _, megabytes = run_command(
            document | {"solver": {"target_gap": gap}}, "--time-limit", str(2 * seconds)
        )
        apron, taken = f"{metrics['apron']} ({metrics['apron_bound']})", duration(metrics["run_seconds"])
        is_proven = metrics["apron"] == metrics["apron_bound"] and metrics["gap"] is not None and metrics["gap"] <= gap
        is_met = is_proven and metrics["run_seconds"] <= seconds and megabytes <= 1024
        target = judged(f"{100 * gap:g}% in {seconds} s and 1 GB", is_met)
        rows.append([name, target, apron, percent(metrics["gap"]), taken, f"{megabytes:.0f} MB"])
    return table("Size", ["Day", "Target", "Apron (bound)", "Gap", "After", "Memory"], rows)


def floods(seeds):
    rows = []
    gateplan.warm_up()
    for name, document in days.floods(20_000, 1000).items():
        request, started = request_of(document, time_limit_seconds=2), time.perf_counter()
        metrics, taken = gateplan.solve(request).metrics, time.perf_counter() - started
        rows.append([name, judged("3.20 s", taken <= 3.2), duration(metrics.run_seconds), duration(taken)])
    return table("20,000 × 1,000 with a limit of 2 s", ["Full of", "Target", "`run_seconds`", "With the result"], rows)


def shifts(seeds):
    document, times = instance("baiyun-250x30"), []
    plan = solve(document).to_dict()["assignments"]
    for seed in range(100):
        request = gateplan.replan(request_of(document, target_gap=0.01), plan, days.new_times(document, seed))
        times.append(seconds_to_prove(gateplan.solve(request), 0.01))
    row = [str(len(times)), judged("2 s", max(times) <= 2), duration(median(times)), duration(max(times))]
    return table("1% proven after every turn has shifted", ["Days", "Target", "Median", "Slowest"], [row])


def compiling(seeds):
    with TemporaryDirectory() as cache:
        command, started = [sys.executable, "-c", "import gateplan; gateplan.warm_up()"], time.perf_counter()
        subprocess.run(command, env=os.environ | {"GATEPLAN_CACHE_DIR": cache}, check=True)
        taken = time.perf_counter() - started
    return table("The first start", ["Target", "Compiling"], [[judged("45 s", taken <= 45), duration(taken)]])


PARTS = (harder, split_stands, operations, lanes, contest, hub, sizes, floods, shifts, compiling)
NEED_INSTANCES = (harder, operations, lanes, contest, sizes, shifts)
