"""The search's threads, and how its two tracks share them."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from gateplan.search.tuning import PROOF

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class _Own(threading.local):
    is_proof = False
    is_helper = False
    """Any thread but that of the plans."""
    last_turn: tuple[float, float] | None = None
    """The thread's processor time and the clock, when it last took turns."""


class Threads:
    """While both tracks run, the plans keep to half of the threads, and queue behind none of the proof's tasks."""

    def __init__(self, count: int) -> None:
        self._count, self._own = count, _Own()
        self._all, self._half = (_pool(size) for size in (count, count // 2))
        self._proof = ThreadPoolExecutor(1, "gateplan-proof")
        self._busy: set[int] = set()
        """The threads of the pools that have a task."""
        self._is_alone = threading.Event()
        self._is_alone.set()

    def close(self) -> None:
        self._is_alone.set()
        for pool in filter(None, (self._all, self._half, self._proof)):
            pool.shutdown(wait=False, cancel_futures=True)

    def in_parallel(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """The outcomes in the order of the items, whichever thread finishes first."""
        pool = self._all if self._own.is_proof or self._is_alone.is_set() else self._half
        return pool.map(partial(self._counted, function), items) if pool else map(function, items)

    def in_background(self, task: Callable[[], Outcome]) -> Callable[[], Outcome]:
        """Returns what waits for the outcome. With one thread, the task runs then."""
        return self._all.submit(self._counted, task).result if self._all else task

    def for_the_proof(self, task: Callable[[], Outcome]) -> Future[Outcome]:
        def run() -> Outcome:
            self._own.is_proof = self._own.is_helper = True
            return task()

        return self._proof.submit(run)

    def share_until(self, proof: Future[Outcome]) -> None:
        self._is_alone.clear()
        proof.add_done_callback(lambda _: self._is_alone.set())

    def stop_sharing(self) -> None:
        self._is_alone.set()

    def take_turns(self) -> None:
        """Rests, if the calling thread has had more than its share since it last called this."""
        own, share = self._own, self._share()
        if own.last_turn and share < 1:
            worked, passed = time.thread_time() - own.last_turn[0], time.perf_counter() - own.last_turn[1]
            self._is_alone.wait(max(worked / share - passed, 0))
        own.last_turn = (time.thread_time(), time.perf_counter()) if share < 1 else None

    def _share(self) -> float:
        if self._is_alone.is_set():
            return 1
        if self._count == 1:
            return 0.5
        # With two threads, a task in the pool is the proof's, and nearly always an auction: work on a plan as well.
        return PROOF.share_beside_auctions if self._half is None and self._busy and not self._own.is_helper else 1

    def _counted(self, function: Callable[..., Outcome], *arguments: object) -> Outcome:
        self._own.is_helper = True
        self._busy.add(threading.get_ident())
        try:
            return function(*arguments)
        finally:
            self._busy.discard(threading.get_ident())


def _pool(size: int) -> ThreadPoolExecutor | None:
    return ThreadPoolExecutor(size, "gateplan") if size > 1 else None
