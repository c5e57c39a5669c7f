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
from benchmarks.solver import days, evolution
from benchmarks.solver.days import INSTANCES, instance
from benchmarks.solver.runs import duration, percent, request_of, run_command, seconds_to_prove, solve

TARGETS = {
    "baiyun-250-towing": "the count, and 0.2%",
    "baiyun-690-towing": "the count, and 0.2%",
    "baiyun-2015-contest": "the optimum",
    "pudong-transfers": "47, within 0.2% of the best, 2% proven",
    "split-150x27": "the count, and 1%",
    "split-200x36": "the count, and 1%",
    "split-400x75": "the count, and 1%",
}


def harder(seeds):
    rows = []
    for name, target in TARGETS.items():
        best = json.loads((INSTANCES / f"harder/best-known/{name}.json").read_text())["metrics"]["objective"]
        runs = [solve(instance(f"harder/{name}"), seed=seed).metrics for seed in seeds[:3]]
        above = [100 * (run.objective / best - 1) for run in runs]
        gaps = [1 if run.gap is None else run.gap for run in runs]
        apron = f"{max(run.apron for run in runs)} ({min(run.apron_bound or 0 for run in runs)})"
        rows.append(
            [
                name,
                target,
                apron,
                f"{median(above):+.3f}% ({max(above):+.3f}%)",
                f"{percent(median(gaps))} ({percent(max(gaps))})",
            ]
        )
    header = ["Day", "Target in 10 s", "Apron (bound)", "Above the best known (worst)", "Proven gap (worst)"]
    return table("Tows, lanes, transfers and split stands", header, rows)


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


def evolving(seeds):
    split, contest_day = instance("harder/split-400x75"), instance("harder/baiyun-2016-contest")
    cases = [("hub", days.hub(), 10), ("split-400x75", split, 10), ("baiyun-2016-contest", contest_day, 20)]
    rows = evolution.rows(cases, 10) if len(seeds) > 1 else evolution.rows(cases[:1], 1)
    header = ["Day", "Time", "Without evolution", *evolution.DESIGNS]
    return table("Evolution: wins (target 8 of 10), median distance, generations", header, rows)


def sizes(seeds):
    everything = days.with_lanes(days.with_towing(instance("baiyun-690x202"))) | {"preset": "operations"}
    cases = [
        ("A week, 20,000 × 320", days.week(), 0.01, 30),
        ("synthetic-2500x280", instance("synthetic-2500x280"), 0.0001, 5),
        ("baiyun-690x202, `operations`, towing and lanes", everything, 0.01, 10),
    ]
    rows = []
    for name, document, gap, seconds in cases:
        metrics, _, megabytes = run_command(
            document | {"solver": {"target_gap": gap}}, "--time-limit", str(2 * seconds)
        )
        apron, taken = f"{metrics['apron']} ({metrics['apron_bound']})", duration(metrics["run_seconds"])
        rows.append(
            [name, f"{100 * gap:g}% in {seconds} s", apron, percent(metrics["gap"]), taken, f"{megabytes:.0f} MB"]
        )
    return table("Size", ["Day", "Target", "Apron (bound)", "Gap", "After", "Memory"], rows)


def floods(seeds):
    rows = []
    for name, document in days.floods(20_000, 1000).items():
        request, started = request_of(document, time_limit_seconds=2), time.perf_counter()
        metrics = gateplan.solve(request).metrics
        rows.append([name, "3.20 s", duration(metrics.run_seconds), duration(time.perf_counter() - started)])
    return table("20,000 × 1,000 with a limit of 2 s", ["Full of", "Target", "`run_seconds`", "With the result"], rows)


def shifts(seeds):
    document, times = instance("baiyun-250x30"), []
    plan = solve(document).to_dict()["assignments"]
    for seed in range(20 * len(seeds)):
        request = gateplan.replan(request_of(document, target_gap=0.01), plan, days.new_times(document, seed))
        times.append(seconds_to_prove(gateplan.solve(request), 0.01))
    row = [str(len(times)), "2 s", duration(median(times)), duration(max(times))]
    return table("1% proven after every turn has shifted", ["Days", "Target", "Median", "Slowest"], [row])


def compiling(seeds):
    with TemporaryDirectory() as cache:
        command, started = [sys.executable, "-c", "import gateplan; gateplan.warm_up()"], time.perf_counter()
        subprocess.run(command, env=os.environ | {"GATEPLAN_CACHE_DIR": cache}, check=True)
        return table("The first start", ["Target", "Compiling"], [["45 s", duration(time.perf_counter() - started)]])


PARTS = (harder, contest, hub, evolving, sizes, floods, shifts, compiling)
NEED_INSTANCES = (harder, contest, evolving, sizes, shifts)
