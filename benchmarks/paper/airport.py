"""The paper's second experiment: 250 turns on 30 gates, by classic DE, the paper's method and the full solver."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np

import gateplan
from benchmarks.paper.tables import table
from gateplan.search.plain import KeyDecoder
from gateplan.validation.documents import parse_json
from gateplan.wmsde import Settings, minimize

POPULATION = 250
GENERATIONS = 200


def report(quick: bool, instance: Path) -> Iterator[str]:
    if not instance.is_file():
        yield f"The airport experiment is skipped: {instance} is absent. Name any request with --instance.\n"
        return
    document = {"preset": "classic"} | parse_json(instance.read_bytes())
    runs = 2 if quick else 20
    gateplan.warm_up()
    planners = {"classic DE": _classic_de, "`wmsde-plain`": partial(_solve, "wmsde-plain")}
    planners["`wmsde`"] = partial(_solve, "wmsde")
    rows = [
        [name, *_figures([_run(planner, document, seed) for seed in range(runs)])] for name, planner in planners.items()
    ]
    header = ["Planner", "Best objective", "Mean objective", "Best assignment rate", "Mean rate", "Mean seconds"]
    yield table(f"{instance.stem}, {runs} runs", header, rows)


def _classic_de(document: dict, seed: int) -> list[dict]:
    decoder = KeyDecoder(gateplan.Request.from_dict(document))
    found = minimize(
        lambda keys: decoder.values(np.ascontiguousarray(keys.T)),
        [(0, 1)] * decoder.dimension,
        seed=seed,
        population=POPULATION,
        max_generations=GENERATIONS,
        vectorized=True,
        settings=Settings.classic("rand/1"),
    )
    return decoder.assignments(found.x)


def _solve(algorithm: str, document: dict, seed: int) -> list[dict]:
    request = gateplan.Request.from_dict({**document, "solver": {"algorithm": algorithm, "seed": seed}})
    return gateplan.solve(request).to_dict()["assignments"]


def _run(planner, document: dict, seed: int) -> dict:
    """The checker's metrics of one plan, and the time that it took."""
    started = time.perf_counter()
    assignments = planner(document, seed)
    seconds = time.perf_counter() - started
    checked = gateplan.check(gateplan.Request.from_dict(document), assignments).to_dict()
    if not checked["valid"]:
        raise RuntimeError(f"an invalid plan from seed {seed}: {checked['violations']}")
    return {**checked["metrics"], "seconds": seconds}


def _figures(runs: list[dict]) -> list[str]:
    # The objective is not comparable across apron counts, so the best run is the best plan, as the solver ranks them.
    best = min(runs, key=lambda run: (run["apron"], run["objective"]))
    return [
        f"{best['objective']:.5f}",
        f"{mean(run['objective'] for run in runs):.5f}",
        f"{best['assignment_rate']:.2%}",
        f"{mean(run['assignment_rate'] for run in runs):.2%}",
        f"{mean(run['seconds'] for run in runs):.2f}",
    ]
