"""Runs one contender alone in a process of its own, and ends it once it is near the goal or its time is up."""

import multiprocessing
import os
from collections.abc import Callable
from multiprocessing.connection import Connection

import gateplan
from benchmarks.peers import ours
from benchmarks.peers.log import Log, Score, Task
from benchmarks.peers.results import Run

Contender = Callable[[Task, Log], None]

_GRACE_SECONDS, _OUR_GRACE_SECONDS = 0.5, 30
"""To hand in what was found in time. gateplan stops by itself, and hands in everything then."""


def run(contender: Contender, document: dict, seed: int, limit: float, goal: Score | None) -> Run:
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["benchmarks.peers.preloaded"])
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_contend, args=(contender, document, seed, limit, goal, sender), daemon=True)
    child.start()
    sender.close()
    try:
        is_ours = contender in (ours.full, ours.proving, ours.plain)
        return _follow(receiver, limit, goal, _OUR_GRACE_SECONDS if is_ours else _GRACE_SECONDS)
    except EOFError:
        raise RuntimeError(f"{contender.__name__} failed with seed {seed}") from None
    finally:
        child.kill()
        child.join()
        receiver.close()


def _follow(receiver: Connection, limit: float, goal: Score | None, grace: float) -> Run:
    curve: list[tuple[float, Score]] = []
    seconds, _ = receiver.recv()
    while receiver.poll(limit - seconds + grace):
        seconds, score = receiver.recv()
        if score is None or seconds > limit:
            break
        if not curve or score < curve[-1][1]:
            curve.append((seconds, score))
        if score.is_near(goal):
            return Run(curve, seconds)
    return Run(curve, limit)


def _contend(search: Contender, document: dict, seed: int, limit: float, goal: Score | None, to: Connection) -> None:
    os.dup2(2, 1)  # Standard output is for the tables alone.
    task = Task(gateplan.Request.from_dict(document), seed, limit, goal)
    gateplan.warm_up()
    to.send((0.0, None))
    search(task, Log(task, to.send))
    to.send((limit, None))
