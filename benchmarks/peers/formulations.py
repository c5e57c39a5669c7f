"""The ways in which each peer may go about a day. Those that are quick on most days come first."""

from functools import partial

from benchmarks.peers import cpsat, highs
from benchmarks.peers.log import TOLERANCE, Log, Task
from benchmarks.peers.stages import Stages

_interior_dive = partial(highs.dive, solver="ipm")


def simplex_core(task: Task, log: Log) -> None:
    stages = Stages(task, log, sparse=True)
    stages.core(highs.dive, dives_first=True)
    stages.neighbourhoods(highs.dive)


def interior_core(task: Task, log: Log) -> None:
    stages = Stages(task, log, sparse=True)
    stages.core(_interior_dive, dives_first=False, solver="ipm", run_crossover="off")
    stages.neighbourhoods(highs.dive)


def highs_neighbourhoods(task: Task, log: Log) -> None:
    stages = Stages(task, log, sparse=True)
    stages.untied(_interior_dive)
    stages.neighbourhoods(highs.dive)


def highs_whole(task: Task, log: Log) -> None:
    stages = Stages(task, log, sparse=True)
    stages.count(highs.dive)
    stages.count(highs.branch)
    stages.whole(highs.branch)


def cpsat_whole(task: Task, log: Log) -> None:
    stages = Stages(task, log, sparse=False)
    stages.count(cpsat.search, if_smaller_by=2)
    stages.whole(cpsat.search)


def cpsat_neighbourhoods(task: Task, log: Log) -> None:
    stages = Stages(task, log, sparse=False)
    stages.count(cpsat.search)
    stages.neighbourhoods(cpsat.search)


def highs_proof(task: Task, log: Log) -> None:
    stages = Stages(task, silent := Log(task, lambda _: None), sparse=True)
    stages.count(highs.dive)
    stages.count(highs.branch)
    if score := stages.prove(partial(highs.branch, gap=TOLERANCE)):
        log.score(silent.seconds, score)


def highs_proof_from_core(task: Task, log: Log) -> None:
    stages = Stages(task, silent := Log(task, lambda _: None), sparse=True)
    stages.core(_interior_dive, dives_first=False, solver="ipm", run_crossover="off")
    stages.count(highs.branch)
    if score := stages.prove(partial(highs.branch, gap=TOLERANCE)):
        log.score(silent.seconds, score)


def cpsat_proof(task: Task, log: Log) -> None:
    stages = Stages(task, silent := Log(task, lambda _: None), sparse=False)
    stages.count(cpsat.search)
    if score := stages.prove(partial(cpsat.search, gap=TOLERANCE)):
        log.score(silent.seconds, score)


PROOFS = {
    "HiGHS": {"exact model": highs_proof, "core, then exact model": highs_proof_from_core},
    "CP-SAT": {"exact model": cpsat_proof},
}
"""These report a plan only once it is proven."""

PEERS = {
    "HiGHS": {
        "interior core": interior_core,
        "simplex core": simplex_core,
        "neighbourhoods": highs_neighbourhoods,
        "whole model": highs_whole,
    },
    "CP-SAT": {"whole model": cpsat_whole, "neighbourhoods": cpsat_neighbourhoods},
}
