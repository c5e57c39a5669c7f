"""The solver's own figures: python -m benchmarks.solver [--quick] [--only PART]. docs/benchmarks.md has the method."""

import argparse
import sys
import threading
import time
from statistics import median

import psutil

import gateplan
from benchmarks.paper.tables import table
from benchmarks.solver import hard_days
from benchmarks.solver.days import (
    INSTANCES,
    SIZES,
    disruption,
    generated,
    instance,
    new_times,
    shifted,
    single_days,
    with_policies,
    with_split_stands,
    with_wingtip_clearance,
)
from benchmarks.solver.runs import duration, percent, request_of, run_command, seconds_to_prove, solve

TARGETS = {
    "baiyun-250x30": (0.0002, 1),
    "synthetic-250x30": (0.0002, 1),
    "pudong-303x69": (0.0025, 2),
    "baiyun-690x202": (0.0005, 5),
    "baiyun-727x247": (0.003, 10),
    "synthetic-1000x110": (0.001, 5),
    "synthetic-2500x280": (0.005, 20),
    "baiyun-5901x247": (0.01, 60),
}


def targets(seeds):
    header = ["Day", "Target", "Proven after", "Apron (bound)", "Objective", "Final gap", "`run_seconds`", "Memory"]
    rows = []
    for name, (gap, seconds) in TARGETS.items():
        document, limit = instance(name), max(10, seconds * (seconds > 20))
        runs = [solve(document, seed=seed, time_limit_seconds=limit) for seed in seeds]
        rows.append([
            name,
            f"{100 * gap:g}% in {seconds} s",
            duration(median(seconds_to_prove(run, gap) for run in runs)),
            f"{max(run.metrics.apron for run in runs)} ({min(run.metrics.apron_bound for run in runs)})",
            f"{median(run.metrics.objective for run in runs):.8f}",
            percent(median(run.metrics.gap for run in runs)),
            duration(median(run.metrics.run_seconds for run in runs)),
            f"{run_command(document, '--time-limit', str(limit)).megabytes:.0f} MB",
        ])  # fmt: skip
    return table("Targets", header, rows)


def optimum(seeds):
    rows = []
    for name in ("synthetic-250x30", "baiyun-250x30", "pudong-303x69", "baiyun-690x202", "baiyun-727x247"):
        runs = [solve(instance(name), seed=seed, target_gap=0, time_limit_seconds=20) for seed in seeds[:3]]
        seconds = median(seconds_to_prove(run, 1e-8) for run in runs)
        best = min(run.metrics.objective for run in runs)
        rows.append([name, f"{best:.8f}", percent(median(run.metrics.gap for run in runs)), duration(seconds)])
    return table("Proven optima", ["Day", "Best objective", "Gap", "Optimum proven after"], rows)


def other_days(seeds):
    families = []
    for (turns, gates), like in zip(
        SIZES, ("synthetic-250x30", "synthetic-1000x110", "synthetic-2500x280"), strict=True
    ):
        days = [generated(turns, gates, 100 + seed) for seed in seeds]
        families += [(f"{turns} turns, {shape}", [day[shape] for day in days], like) for shape in days[0]]
    if INSTANCES.is_dir():
        for name in ("baiyun-250x30", "pudong-303x69", "baiyun-690x202"):
            families.append(
                (f"{name}, shifted", [shifted(instance(name), 100 + n) for n in range(2 * len(seeds))], name)
            )
        dates = [f"2016-07-{day:02}" for day in range(1, 2 * len(seeds) + 1)]
        families.append(
            ("baiyun-5901x247, day by day", single_days(instance("baiyun-5901x247"), dates), "baiyun-727x247")
        )
    rows = []
    for name, documents, like in families:
        gap, seconds = TARGETS[like]
        times = [seconds_to_prove(solve(document, target_gap=gap), gap) for document in documents]
        met = f"{sum(taken <= seconds for taken in times)} of {len(times)}"
        rows.append([name, f"{100 * gap:g}% in {seconds} s", met, duration(median(times)), duration(max(times))])
    return table("Other days", ["Days", "Target", "Met", "Median", "Slowest"], rows)


def conflicts(seeds):
    rows = []
    for turns, gates in ((250, 30), (600, 70), (1000, 110)):
        for name, rule in (("Split stands", with_split_stands), ("Wingtip clearance", with_wingtip_clearance)):
            runs = [solve(rule(gateplan.example_request(turns, gates, 100 + seed))).metrics for seed in seeds[:3]]
            above = max(run.apron - (run.apron_bound or 0) for run in runs)
            gaps = [1 if run.gap is None else run.gap for run in runs]
            rows.append([f"{turns} × {gates}", name, str(above), percent(median(gaps)), percent(max(gaps))])
    header = ["Turns × gates", "Conflicts", "Apron above its bound, at most", "Median gap", "Largest gap"]
    return table("Days with many conflicts", header, rows)


def rules(seeds):
    days = [("baiyun-690x202, 40 policies", [with_policies(instance("baiyun-690x202"), n) for n in seeds], 0.001, 5)]
    for name in ("baiyun-250x30", "pudong-303x69", "baiyun-690x202", "baiyun-727x247", "synthetic-2500x280"):
        target = (0.005, 10) if name.startswith("synthetic") else (0.001, 5)
        days.append((f"{name}, `operations`", [instance(name) | {"preset": "operations"}] * len(seeds), *target))
    rows = []
    for name, documents, gap, seconds in days:
        runs = (solve(day, seed=n, target_gap=gap, time_limit_seconds=2 * seconds) for n, day in enumerate(documents))
        times = [seconds_to_prove(run, gap) for run in runs]
        met = f"{sum(taken <= seconds for taken in times)} of {len(times)}"
        rows.append([name, f"{100 * gap:g}% in {seconds} s", met, duration(median(times)), duration(max(times))])
    return table("Policies and delays", ["Day", "Target", "Met", "Median", "Slowest"], rows)


def stopping(seeds):
    """On this day HiGHS is at work on the count, in long steps, for much of a run."""
    rows = []
    for seconds in (1.5, 2, 3):
        solve(instance("harder/split-200x36"), time_limit_seconds=seconds)
        ended = time.perf_counter()
        while threading.active_count() > 1 or psutil.Process().children():
            time.sleep(0.001)
        rows.append([f"{seconds} s", duration(time.perf_counter() - ended)])
    return table("Stopping", ["Time limit", "Last thread or process ended after"], rows)


def replanning(seeds):
    rows = []
    real = {"baiyun-250x30": instance("baiyun-250x30")} if INSTANCES.is_dir() else {}
    for name, document in (real | {"The example day": gateplan.example_request()}).items():
        plan = solve(document).to_dict()["assignments"]
        for kind, changes in (("Ten delays and a closure", disruption), ("Every turn shifted", new_times)):
            runs = [
                gateplan.solve(gateplan.replan(request_of(document), plan, changes(document, seed))) for seed in seeds
            ]
            times = [seconds_to_prove(run, 0.01) for run in runs]
            gap, moves = max(run.metrics.gap for run in runs), median(len(run.moves) for run in runs)
            rows.append([name, kind, duration(median(times)), duration(max(times)), percent(gap), f"{moves:g}"])
    return table("Re-planning", ["Day", "Changes", "1% proven after", "Slowest", "Largest final gap", "Moves"], rows)


def scaling(seeds):
    rows = []
    for turns, gates in ((250, 30), (500, 58), (1000, 110), (2500, 280)):
        documents = [gateplan.example_request(turns, gates, seed) for seed in seeds]
        one, two = ([solve(document, threads) for document in documents] for threads in (1, 2))
        command = run_command(documents[0])
        rows.append([
            f"{turns} × {gates}",
            duration(median(seconds_to_prove(run, 0.001) for run in two)),
            *(duration(median(seconds_to_prove(run, 0.0001) for run in runs)) for runs in (two, one)),
            duration(command.wall_seconds - command.metrics["run_seconds"]),
            f"{command.megabytes:.0f} MB",
        ])  # fmt: skip
    header = ["Turns × gates", "0.1% proven", "0.01% proven", "0.01%, one thread", "Command outside the run", "Memory"]
    return table("Scaling", header, rows)


def limits(seeds):
    rows = []
    cases = [(2500, 280, 0.1), (2500, 280, 1), (20_000, 1000, 0.1), (20_000, 1000, 1), (20_000, 1000, 10)]
    for turns, gates, seconds in cases + [(20_000, 1000, 60)] * (len(seeds) > 1):
        metrics, _, megabytes = run_command(gateplan.example_request(turns, gates), "--time-limit", str(seconds))
        apron = f"{metrics['apron']} ({'none' if metrics['apron_bound'] is None else metrics['apron_bound']})"
        taken = duration(metrics["run_seconds"])
        rows.append(
            [f"{turns} × {gates}", f"{seconds:g} s", taken, apron, percent(metrics["gap"]), f"{megabytes:.0f} MB"]
        )
    return table("Time limits", ["Turns × gates", "Limit", "`run_seconds`", "Apron (bound)", "Gap", "Memory"], rows)


PARTS = {
    part.__name__: part
    for part in (
        targets,
        optimum,
        other_days,
        rules,
        conflicts,
        stopping,
        replanning,
        scaling,
        limits,
        *hard_days.PARTS,
    )
}
QUICK = ("targets", "split_stands", "operations", "sizes", "floods", "shifts", "compiling")
NEED_INSTANCES = (targets, rules, stopping, optimum, *hard_days.NEED_INSTANCES)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
    quick = f"one seed instead of five and, without --only, just the parts with the main targets: {', '.join(QUICK)}"
    parser.add_argument("--quick", action="store_true", help=quick)
    parser.add_argument("--only", choices=PARTS, action="append", help="run this part alone (repeatable)")
    options = parser.parse_args()
    for name in options.only or (QUICK if options.quick else PARTS):
        if PARTS[name] in NEED_INSTANCES and not INSTANCES.is_dir():
            print(f"Skipping {name}: the real days in ../shared/instances are absent.", file=sys.stderr)
        else:
            print(PARTS[name](range(1 if options.quick else 5)), flush=True)
