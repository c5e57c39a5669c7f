"""Compiles or loads every kernel, by running each on a tiny day."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from subprocess import DEVNULL

import numba
import numpy as np
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name

from gateplan.compiler import cache_folder
from gateplan.example import example_request
from gateplan.search.bounds.column_generation import ColumnGeneration, floor_prices
from gateplan.search.bounds.highs_process import end_with_parent
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.bounds.stands import StandRelaxation
from gateplan.search.candidate import repaired
from gateplan.search.heuristics.annealing import Annealer, AnnealingSchedule
from gateplan.search.heuristics.auction import Auctioneer, Schedule
from gateplan.search.heuristics.local_search import polished, squeezed
from gateplan.search.heuristics.options import allowed_options
from gateplan.search.heuristics.stand_auction import sold_to_stands
from gateplan.search.instance.instance import Instance
from gateplan.search.instance.stand_clock import clock_of
from gateplan.search.kernels.arrays import APRON
from gateplan.search.kernels.building import grant
from gateplan.search.kernels.sequences import new_sequences
from gateplan.search.kernels.stars import Graph, new_packing, new_tree, pack
from gateplan.search.machine import cores, python_child
from gateplan.search.plain import KeyDecoder
from gateplan.search.settings import MIDDLE
from gateplan.validation.requests import load_request


def is_compiled() -> bool:
    return _marker().exists()


@cache
def warm_up() -> None:
    marker = _marker()
    marker.parent.mkdir(parents=True, exist_ok=True)
    # Two processes that compile at once can overwrite each other's entries in numba's cache.
    with FileLock(marker.with_name("compiling.lock")):
        instance = _tiny_day()
        with _price_kernels_compiled_meanwhile():
            _run_plan_kernels(instance)
        _run_price_kernels(instance)
        marker.touch()


def _marker() -> Path:
    cpu = numba.config.CPU_NAME or get_host_cpu_name()
    folder = cache_folder(*sorted(Path(__file__).with_name("kernels").glob("*.py")))
    return folder / f"{sys.implementation.cache_tag}-{cpu}.compiled"


@contextmanager
def _price_kernels_compiled_meanwhile() -> Iterator[None]:
    """numba compiles on one thread, so a second core takes a process. If that fails, they are only compiled later."""
    if is_compiled() or cores() == 1:
        yield
        return
    settings = {"GATEPLAN_CACHE_DIR": str(_marker().parents[1])}
    with python_child(["-m", __name__], settings, stderr=DEVNULL) as child:
        yield
        child.wait()


def _tiny_day() -> Instance:
    return Instance(load_request(example_request(turns=3, gates=2)))


def _run_plan_kernels(instance: Instance) -> None:
    day, seed, stop = instance.day, np.ones(1, np.int64), np.zeros(1, np.int64)
    plan = polished(day, repaired(day, instance.previous), stop)
    Annealer(day, allowed_options(day), MIDDLE, stop).run(plan.gate_of, AnnealingSchedule(1.0, 1.0, 1), seed)
    decoder, keys = KeyDecoder(instance), np.zeros((1, 3))
    decoder.values(keys)
    decoder.candidate(keys[0])
    waiting = new_sequences(day)
    grant(day, waiting, np.full(3, APRON))
    squeezed(day, waiting, 0, stop)


def _run_price_kernels(instance: Instance) -> None:
    """They have no cached kernel in common with the others."""
    day, seed, stop = instance.day, np.ones(1, np.int64), np.zeros(1, np.int64)
    start = Bound.of(day, full_network(day), floor_prices(day), 3, stop)
    bound = next(ColumnGeneration(start, np.full(3, APRON), seed, stop).steps(1.0, 1.0)).bound
    Auctioneer(bound, stop).run(Schedule(1.0, 1.0, 1, 0.1), seed)
    stands = StandRelaxation(bound, [np.arange(2)], clock_of(day, day.times.departure), 0, stop)
    next(stands.steps(1.0))
    sold_to_stands(stands, np.full(3, APRON), MIDDLE, seed, stop)
    graph = Graph(
        np.zeros(2, np.int64), np.zeros((0, 2), np.int64), np.ones(0), np.ones((1, 2), np.int32), np.ones(2), 0.0
    )
    pack(graph, new_packing(graph, 1.0), new_tree(graph), 1.0, stop)


if __name__ == "__main__":
    end_with_parent()
    _run_price_kernels(_tiny_day())
