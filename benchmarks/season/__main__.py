"""Seasons: `python -m benchmarks.season [series] [command] [service]`. docs/benchmarks.md has the figures."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

import gateplan
from benchmarks.season import jetblue
from benchmarks.season.hub import ZONE, write_hub
from benchmarks.service.cluster import running
from gateplan.formats import ReadOptions, load_sources, read
from gateplan.seasons import plan_season
from tests.service.harness import GATEPLAN


def table(*headers: str) -> None:
    print(f"\n| {' | '.join(headers)} |\n| --- |{' ---: |' * (len(headers) - 1)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def series(folder: Path, days: int) -> None:
    """What it gains and costs that each flight keeps its gate."""
    requests = {"The hub's first week": read(load_sources(write_hub(folder, 7)), ReadOptions(timezone=ZONE)).request}
    if jetblue.FILE.exists():
        requests["JetBlue's 15 days"] = jetblue.jetblue()
    table("Season", "Weight", "Gates of a flight", "Apron", "Mean walk, m", "At contact gates", "Expected conflicts")
    for name, request in requests.items():
        for weight in (0, 1, 3):
            season = plan_season(replace(request, weights=replace(request.weights, consistency=weight)))
            gates = statistics.mean(1 + len(one.other_gates) for one in season.series if one.turns >= 5)
            metrics = season.metrics
            costs = f"{metrics.mean_walk:.0f}", f"{metrics.passenger_contact_rate:.1%}"
            row(name, weight, f"{gates:.2f}", metrics.apron, *costs, f"{metrics.expected_conflicts:.1f}")


def command(folder: Path, days: int) -> None:
    """A whole `gateplan season`, from its files to its JSON and its report. The memory is that of all its processes."""
    table("Days", "Turns", "Seconds", "Peak MB", "Searches", "Apron (bound)", "Extra stands", "Gates per series")
    for length in sorted({max(2, days // part) for part in (4, 2, 1)}):
        flights, stands = write_hub(folder, length)
        outputs = ["-o", folder / "season.json", "-o", folder / "report.html"]
        seconds, peak = _measured([*GATEPLAN, "season", flights, "--gates", stands, "--timezone", ZONE, *outputs])
        season = json.loads((folder / "season.json").read_text())
        metrics, proof = season["metrics"], season["extra_stands_proof"]
        stands = f"{season['extra_stands']}, {'proven' if proof['is_proven'] else 'not proven'}"
        sizes = f"{metrics['turns']:,}", f"{seconds:.0f}", f"{peak / 1e6:.0f}", season["solver"]["searches"]
        apron = f"{metrics['apron']} ({metrics['apron_bound']})"
        row(length, *sizes, apron, stands, f"{metrics['gates_per_series']:.2f}")


def _measured(words: list[object]) -> tuple[float, int]:
    started, peak = time.perf_counter(), 0
    with psutil.Popen(list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
            time.sleep(0.2)
    if process.returncode:
        raise SystemExit(f"This failed: {' '.join(map(str, words))}")
    return time.perf_counter() - started, peak


def service(folder: Path, days: int) -> None:
    """Workers of one thread each. The upload is read by the API, before there is a job."""
    files = dict(zip(("file", "gates"), (path.read_bytes() for path in write_hub(folder, days)), strict=True))
    table("Workers", "Upload, s", "Job, s", "Job against one worker", "Both against one worker")
    first = None
    for workers in (1, 2):
        with running(workers, solver_threads=1) as cluster:
            started = time.perf_counter()
            path = cluster.api.post("/v1/seasons", files=files, data={"timezone": ZONE}).headers["Location"]
            upload = time.perf_counter() - started
            while not (job := cluster.api.get(path, params={"wait": 30}).json())["finished_at"]:
                pass
            both = time.perf_counter() - started
        assert job["status"] == "succeeded", job
        first = first or (both - upload, both)
        row(
            workers,
            f"{upload:.0f}",
            f"{both - upload:.0f}",
            f"{(both - upload) / first[0]:.2f}",
            f"{both / first[1]:.2f}",
        )


def main() -> None:
    parts = {part.__name__: part for part in (series, command, service)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"Any of {', '.join(parts)}. Default: all.")
    parser.add_argument("--days", type=int, default=210)
    arguments = parser.parse_args()
    gateplan.warm_up()
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            parts[name](Path(folder), arguments.days)


if __name__ == "__main__":
    main()
