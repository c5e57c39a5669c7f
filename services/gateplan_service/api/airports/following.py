"""What lets many screens follow a plan at little cost. One API process has one of each class."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.airports.revisions import Revision

# Screens are answered one after the other, so that a new version leaves the processor to the planners' requests.
_SECONDS_AN_ANSWER = 0.005


class Followers:
    """Those who wait for whatever comes next. For each airport, a single thread waits in the store for them all."""

    def __init__(self, airports: Airports, stopping: threading.Event) -> None:
        self._airports, self._stopping = airports, stopping
        self._lock, self._next_answer = threading.Lock(), 0.0
        self._watches: dict[str, _Watch] = {}

    def wait(self, code: str, is_awaited: Callable[[Revision], bool], seconds: float) -> None:
        """Until such a revision is published and it is this caller's turn, or for `seconds`."""
        deadline, first = time.monotonic() + seconds, self._airports.revision(code)
        if not is_awaited(first):
            with self._watching(code, first) as watch:
                if not watch.wait_for(is_awaited, seconds):
                    return
        with self._lock:
            turn = self._next_answer = max(time.monotonic(), self._next_answer + _SECONDS_AN_ANSWER)
        self._stopping.wait(min(turn, deadline) - time.monotonic())

    @contextmanager
    def _watching(self, code: str, first: Revision) -> Iterator["_Watch"]:
        with self._lock:
            watch = self._watches.get(code)
            if watch is None or watch.is_over:
                watch = self._watches[code] = _Watch(first)
                threading.Thread(target=self._follow, args=(code, watch), daemon=True).start()
            watch.waiting += 1
            watch.learn(first)
        try:
            yield watch
        finally:
            with self._lock:
                watch.waiting -= 1

    def _follow(self, code: str, watch: "_Watch") -> None:
        try:
            while not watch.is_over:
                watch.learn(self._airports.next_revision(code, watch.revision))
                with self._lock:
                    if not watch.waiting or self._stopping.is_set():
                        watch.end()
        except Exception as error:
            watch.end(error)


class _Watch:
    def __init__(self, revision: Revision) -> None:
        self.revision, self.waiting, self.is_over = revision, 0, False
        self._error: Exception | None = None
        self._news = threading.Condition()

    def learn(self, revision: Revision) -> None:
        with self._news:
            if revision.epoch != self.revision.epoch or revision.number > self.revision.number:
                self.revision = revision
                self._news.notify_all()

    def end(self, error: Exception | None = None) -> None:
        with self._news:
            self.is_over, self._error = True, error
            self._news.notify_all()

    def wait_for(self, is_awaited: Callable[[Revision], bool], seconds: float) -> bool:
        """Raises what the store raised, as when it is away or the airport has been deleted."""
        with self._news:
            self._news.wait_for(lambda: self.is_over or is_awaited(self.revision), seconds)
            if self._error:
                raise self._error
            return is_awaited(self.revision)
