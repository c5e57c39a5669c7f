"""A real day at Baiyun with made-up boarding gates and belts, beside the same day without them."""

import argparse
import statistics
import time

import gateplan
from benchmarks.solver.days import instance

DAY = "baiyun-690x202"
TARGET_GAP, SECONDS = 0.005, 5
# Bus gates and belts. The second is the target's. With fewer, some turns must do without.
SETTINGS = (None, (12, 20), (6, 20), (3, 14))


def with_facilities(document, bus_gates, belts):
    """Each contact stand has its own boarding gate. Bus gates serve all remote stands, and belts all stands."""
    contact = [gate["id"] for gate in document["gates"] if not gate.get("remote")]
    facilities = [{"id": f"G{stand}", "kind": "boarding_gate", "gates": {"id": [stand]}} for stand in contact]
    facilities += [{"id": f"BUS{n + 1}", "kind": "boarding_gate", "gates": {"remote": True}} for n in range(bus_gates)]
    facilities += [{"id": str(n + 1), "kind": "belt"} for n in range(belts)]
    return document | {"facilities": facilities}


def measured(document, preset, seed):
    solver = {"time_limit_seconds": SECONDS, "target_gap": TARGET_GAP, "seed": seed}
    request = gateplan.Request.from_dict(document | {"preset": preset, "solver": solver})
    started, used = time.perf_counter(), time.process_time()
    result = gateplan.solve(request)
    seconds, processor_seconds = time.perf_counter() - started, time.process_time() - used
    assert gateplan.check(request, result.assignments).valid
    lacking = [kind for one in result.assignments if one.gate for kind in one.facility_reasons]
    metrics = result.metrics
    gap = 100 if metrics.gap is None else 100 * metrics.gap
    counts = metrics.apron, lacking.count("boarding_gate"), lacking.count("belt")
    return seconds, processor_seconds, gap, metrics.objective, *counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = range(parser.parse_args().seeds)
    gateplan.warm_up()
    print(f"## {DAY}: to a proven {TARGET_GAP:.1%} within {SECONDS} s, the median of {len(seeds)} seeds\n")
    columns = "Preset", "Bus gates, belts", "Seconds", "Processor seconds", "Gap, %", "Objective", "Apron"
    columns += "Stand but no boarding gate", "Stand but no belt"
    print(f"| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")
    for preset in ("classic", "operations"):
        for setting in SETTINGS:
            document = with_facilities(instance(DAY), *setting) if setting else instance(DAY)
            runs = [measured(document, preset, seed) for seed in seeds]
            figures = [f"{statistics.median(column):.4g}" for column in zip(*runs, strict=True)]
            label = ", ".join(map(str, setting)) if setting else "No facilities"
            print(f"| `{preset}` | {label} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
