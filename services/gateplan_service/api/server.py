"""The application under gunicorn. The master only forks and watches, so it imports none of the application."""

import gc
import logging
import os
import signal
from collections.abc import Callable
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from gateplan_service.settings import Settings

# Threads beyond those that `?wait=` may hold.
_WORKING_THREADS = 32
_IDLE_CONNECTIONS = 400


def run(settings: Settings, listener: int) -> None:
    """Serve on the listening socket with this file descriptor, until told to stop."""
    _Server(settings, listener).run()


class _OurLogs(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        self.loglevel = logging.WARNING
        self.error_log.propagate = True
        self.error_log.addFilter(_without_client_text)


def _without_client_text(record: logging.LogRecord) -> bool:
    """gunicorn quotes a malformed header, and that may be the one with the key."""
    if record.getMessage().startswith("Invalid request"):
        record.msg, record.args = "Malformed HTTP request", ()
    return True


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, listener: int) -> None:
        self.settings, self.listener = settings, listener
        self.stop_maintenance: Callable[[], None] = lambda: None
        super().__init__()

    def load_config(self) -> None:
        threads = self.settings.max_waiters + self.settings.max_followers + _WORKING_THREADS
        options = {
            "bind": [f"fd://{self.listener}"],
            "workers": self.settings.api_processes,
            "worker_class": "gthread",
            "threads": threads,
            "worker_connections": threads + _IDLE_CONNECTIONS,
            "timeout": 120,
            "graceful_timeout": 5,
            "logger_class": _OurLogs,
            "control_socket_disable": True,
            "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
            "post_worker_init": self._begin,
            "worker_exit": self._end,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> object:
        """Runs in each process, after the fork."""
        from gateplan_service.api.app import create_app
        from gateplan_service.api.context import Context

        app = create_app(Context(self.settings))
        gc.freeze()  # Or each full collection walks through all that was imported, while every request waits.
        return app

    def _begin(self, worker: Any) -> None:
        from gateplan_service.api import maintenance

        context = worker.wsgi.extensions["gateplan"]
        self.stop_maintenance = maintenance.start(context)

        def on_terminate(*arguments: Any) -> None:
            context.stopping.set()  # Those who wait get their answer now.
            worker.handle_exit(*arguments)

        signal.signal(signal.SIGTERM, on_terminate)

    def _end(self, _arbiter: Any, _worker: Any) -> None:
        self.stop_maintenance()
