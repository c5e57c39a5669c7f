"""Compiles or loads every kernel, by running each on a tiny day."""

import sys
from functools import cache
from pathlib import Path

import numba
import numpy as np
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name

from gateplan.compiler import cache_folder
from gateplan.example import example_request
from gateplan.model.request import Request
from gateplan.search.bounds.column_generation import ColumnGeneration, floor_prices
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.candidate import repaired
from gateplan.search.evolving.plain import KeyDecoder
from gateplan.search.heuristics.annealing import annealed
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.local_search import polished, squeezed
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.sequences import new_sequences


def is_compiled() -> bool:
    return _marker().exists()


@cache
def warm_up() -> None:
    marker = _marker()
    marker.parent.mkdir(parents=True, exist_ok=True)
    # Two processes that compile at once can overwrite each other's entries in numba's cache.
    with FileLock(marker.with_name("compiling.lock")):
        _run_every_kernel()
        marker.touch()


def _marker() -> Path:
    cpu = numba.config.CPU_NAME or get_host_cpu_name()
    return cache_folder(Path(__file__).with_name("kernels")) / f"{sys.implementation.cache_tag}-{cpu}.compiled"


def _run_every_kernel() -> None:
    request = Request.from_dict(example_request(turns=3, gates=2))
    instance = Instance(request)
    day, seed, stop = instance.day, np.ones(1, np.int64), np.zeros(1, np.int64)
    plan = polished(day, repaired(day, instance.previous), stop)
    squeezed(day, new_sequences(day), 0, stop)
    start = Bound.of(day, full_network(day), floor_prices(day), plan.apron, stop)
    bound = next(ColumnGeneration(start, repaired(day, plan.gate_of), seed, stop).steps(1.0, 1.0)).bound
    auctioneer = Auctioneer(bound, stop)
    auctioneer.run(bound.prices.turn, Schedule(1.0, 1.0, 1, 0.1), seed)
    annealed(auctioneer, plan, 1, seed, stop)
    decoder, keys = KeyDecoder(instance), np.zeros((1, 3))
    decoder.values(keys)
    decoder.candidate(keys[0])
