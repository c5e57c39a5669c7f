"""Keeps a worker's live slots running. They start with the first airport, so a service without one pays nothing."""

import logging
import os
import socket
import subprocess
import sys
from contextlib import suppress

from gateplan_service.settings import Settings, variable

log = logging.getLogger(__name__)

_EXIT_SECONDS = 3


class LiveSlots:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._running: dict[subprocess.Popen[bytes], socket.socket] = {}
        self._is_stopping = False
        # A slot's input must close when the worker dies, even if the children of its pool live on.
        os.register_at_fork(after_in_child=self._disown)

    def keep_running(self) -> None:
        for process in [process for process in self._running if process.poll() is not None]:
            log.warning("A live slot died, and is restarted", extra={"exit": process.returncode})
            self._running.pop(process).close()
        while len(self._running) < self._settings.live_slots and not self._is_stopping:
            ours, theirs = socket.socketpair()
            with theirs:
                environment = os.environ | {variable("redis_url"): self._settings.store_url}
                command = [sys.executable, "-P", "-m", "gateplan_service.worker.live"]
                self._running[subprocess.Popen(command, stdin=theirs.fileno(), env=environment)] = ours

    def stop(self) -> None:
        self._is_stopping = True
        processes = list(self._running)
        self._disown()
        for process in processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_EXIT_SECONDS)
            process.kill()

    def _disown(self) -> None:
        while self._running:
            self._running.popitem()[1].close()
