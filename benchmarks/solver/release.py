"""This checkout beside release 1.0.0, which is taken from the git history. Each runs in a process of its own."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from statistics import median

from benchmarks.solver.days import Document

RELEASE = "c574a9a"
_ROOT = Path(__file__).resolve().parents[2]
_RUNNER = """
import json, sys, gateplan
for line in sys.stdin:
    metrics = gateplan.solve(gateplan.Request.from_dict(json.loads(line))).metrics
    print(metrics.run_seconds, metrics.apron == metrics.apron_bound and metrics.gap, flush=True)
"""


def _released_source() -> Path:
    folder = _ROOT / "build" / RELEASE
    if not (folder / "solver").is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "archive", RELEASE, "solver"], cwd=_ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    return folder / "solver"


def _start(source: Path, *code: str) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": str(source)}
    command = [sys.executable, "-c", *code]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment)


@cache
def _compiled_sources() -> tuple[Path, Path]:
    """Compiling later would count in the memory."""
    sources = _released_source(), _ROOT / "solver"
    for source in sources:
        _start(source, "import gateplan; gateplan.warm_up()").communicate()
    return sources


def _peak_megabytes(process: subprocess.Popen) -> float:
    [line] = (line for line in Path(f"/proc/{process.pid}/status").read_text().splitlines() if "VmHWM" in line)
    return int(line.split()[1]) / 1024


def side_by_side(document: Document, gap: float, seeds: range) -> list[tuple[float, float]]:
    """For the release and for this checkout: the median seconds to prove the gap, and the peak memory in MB."""
    sources = _compiled_sources()
    with _start(sources[0], _RUNNER) as old, _start(sources[1], _RUNNER) as new:
        times: dict[subprocess.Popen, list[float]] = {old: [], new: []}
        for seed in seeds:
            settings = {"seed": seed, "target_gap": gap, "time_limit_seconds": 20}
            for process in (old, new):  # In turns, since the machine's speed drifts.
                print(json.dumps(document | {"solver": settings}), file=process.stdin, flush=True)
                seconds, proven = process.stdout.readline().split()
                is_proven = proven not in ("False", "None") and float(proven) <= max(gap, 1e-8)
                times[process].append(float(seconds) if is_proven else float("inf"))
        return [(median(times[process]), _peak_megabytes(process)) for process in (old, new)]
