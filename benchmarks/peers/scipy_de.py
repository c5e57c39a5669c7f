"""SciPy's differential evolution, on the decoder of `wmsde-plain`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.optimize import differential_evolution

from benchmarks.peers.log import Log, Score, Task
from gateplan.search.plain import POPULATION, KeyDecoder


def evolve(task: Task, log: Log) -> None:
    decoder, rng, best = KeyDecoder(task.request), np.random.default_rng(task.seed), np.inf

    def evaluate(columns: np.ndarray) -> np.ndarray:
        nonlocal best
        values = np.concatenate(list(pool.map(decoder.values, np.array_split(columns.T, 2))))
        if values.min() < best:
            best = values.min()
            with log.stopped() as seconds:
                log.score(seconds, Score.checked(task.request, decoder.assignments(columns[:, values.argmin()])))
        return values

    with ThreadPoolExecutor(2) as pool:
        differential_evolution(
            evaluate,
            [(0, 1)] * decoder.dimension,
            init=rng.random((POPULATION, decoder.dimension)),
            rng=rng,
            maxiter=10**9,
            tol=0,
            polish=False,
            vectorized=True,
            updating="deferred",
            callback=lambda intermediate_result: log.seconds_left <= 0,
        )
