"""SciPy's differential evolution, on the decoder of `wmsde-plain`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.optimize import differential_evolution

import gateplan
from benchmarks.peers.log import Log
from gateplan.search.evolving.plain import POPULATION, KeyDecoder


def evolve(request: gateplan.Request, log: Log) -> None:
    decoder, rng, best = KeyDecoder(request), np.random.default_rng(0), np.inf

    def evaluate(columns: np.ndarray) -> np.ndarray:
        nonlocal best
        values = np.concatenate(list(pool.map(decoder.values, np.array_split(columns.T, 2))))
        if values.min() < best:
            best = values.min()
            log.plan(log.seconds, decoder.assignments(columns[:, values.argmin()]))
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
