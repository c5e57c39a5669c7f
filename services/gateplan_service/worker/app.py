"""The Celery workers. Their main processes keep the queues moving; only their children load the solver.

A Celery worker has one pool, and jobs could fill it. So re-plans have a worker of their own, whose children are the
live slots. The worker for jobs starts it once there is an airport, so that a service without one pays nothing.
"""

import gc
import logging
import os
import re
import socket
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import billiard
from celery import signals
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

import gateplan
from gateplan_service import health
from gateplan_service.settings import Settings, variable
from gateplan_service.store import Jobs, StoreError, maintenance
from gateplan_service.store.airports.claims import any_airport
from gateplan_service.store.airports.copies import Copies
from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.broker import TASK, Queue, make_celery
from gateplan_service.store.migration import migrate
from gateplan_service.supervisor.parts import GATEPLAN, SupervisedProgram, stop_parts
from gateplan_service.worker.execution import Claimer, work
from gateplan_service.worker.jobs import JobExecution
from gateplan_service.worker.replans import Replan
from gateplan_service.worker.shutdown import Shutdown
from gateplan_service.worker.tasks import TaskExecution

log = logging.getLogger(__name__)

# Celery's warnings about a choice that is the operator's, and about one that is made below.
_NEEDLESS_ADVICE = re.compile("superuser privileges|worker_cancel_long_running_tasks")
# A job keeps every core busy, and must not hold up a re-plan, an API or a store on the same machine.
_JOB_NICENESS = 10
_EXIT_SECONDS = 3
_CONFIGURATION = {
    # A message counts as taken until its work is done, so a busy worker leaves the next one to an idle worker.
    "task_acks_late": True,
    "worker_prefetch_multiplier": 1,
    "worker_enable_prefetch_count_reduction": False,
    "worker_lost_wait": 0.5,
    # A child may have to compile the solver before it reports for work.
    "worker_proc_alive_timeout": 900,
    "worker_pool_start_method": "fork",
    "worker_cancel_long_running_tasks_on_connection_loss": False,
    "worker_enable_remote_control": False,
    "broker_connection_retry_on_startup": True,
    "broker_channel_error_retry": True,
}


def run_jobs(settings: Settings) -> int:
    """Work until told to stop. Gives the exit status."""
    worker = _Worker(settings, Queue.JOBS)
    jobs, airports = worker.jobs, Airports(worker.jobs)
    environment = os.environ | {variable("redis_url"): settings.store_url}
    replans = SupervisedProgram("replans", [*GATEPLAN, "worker", "--replans"], environment, ())

    def prepare_child() -> None:
        os.nice(_JOB_NICENESS)
        _load_solver(worker.shutdown)

    def after_sweep() -> None:
        maintenance.announce_worker(jobs, worker.name)
        if settings.live_slots and any_airport(airports):
            replans.keep_running()
        health.beat(settings)

    claimers: list[Claimer] = [
        partial(JobExecution.claim, jobs, worker.shutdown),
        partial(TaskExecution.claim, jobs, worker.shutdown),
    ]
    status = worker.run(claimers, settings.concurrency, settings.drain_seconds, prepare_child, after_sweep)
    stop_parts([replans], _EXIT_SECONDS)
    with suppress(StoreError):
        maintenance.withdraw_worker(jobs, worker.name)
    return status


def run_replans(settings: Settings) -> int:
    """The same for re-plans and short what-ifs. They are quickly done again, so a stop hands them back at once."""
    worker = _Worker(settings, Queue.REPLANS)

    def prepare_child() -> None:
        _load_solver(worker.shutdown)
        # A re-plan makes many small objects, and each collection would also walk through all that numba has loaded.
        gc.freeze()

    airports = Airports(worker.jobs)
    claimers: list[Claimer] = [
        partial(Replan.claim, airports, Copies(airports), worker.shutdown),
        partial(JobExecution.claim, worker.jobs, worker.shutdown, only_urgent=True),
    ]
    return worker.run(claimers, settings.live_slots, 0, prepare_child)


class _Worker:
    def __init__(self, settings: Settings, queue: Queue) -> None:
        self.settings, self.queue = settings, queue
        self.jobs, self.shutdown = Jobs(settings), Shutdown()
        self.name = f"{socket.gethostname()}-{uuid.uuid4().hex[:8]}"

    def run(
        self,
        claimers: Sequence[Claimer],
        children: int,
        drain_seconds: float,
        prepare_child: Callable[[], None],
        after_sweep: Callable[[], None] = lambda: None,
    ) -> int:
        app = make_celery(self.settings)
        app.conf.update(_CONFIGURATION, worker_consumer=self._consumer(children, after_sweep))

        @app.task(name=TASK, shared=False)  # type: ignore[untyped-decorator]
        def _() -> None:
            work(claimers, self.shutdown)

        # A receiver of setup_logging keeps Celery from replacing our logging.
        signals.setup_logging.connect(lambda **_: None, weak=False)
        signals.worker_process_init.connect(lambda **_: prepare_child(), weak=False)
        signals.worker_shutting_down.connect(lambda **_: self.shutdown.begin(drain_seconds), weak=False)
        billiard.get_logger().propagate = True
        logging.getLogger("py.warnings").addFilter(lambda record: not _NEEDLESS_ADVICE.search(record.getMessage()))
        pool = {"pool": "prefork", "concurrency": children, "queues": [self.queue.value]}
        quiet = {"quiet": True, "without_mingle": True, "without_gossip": True, "without_heartbeat": True}
        worker = app.Worker(hostname=f"gateplan@{self.name}", **pool, **quiet)
        worker.start()
        return int(worker.exitcode or 0)

    def _consumer(self, children: int, after_sweep: Callable[[], None]) -> type:
        jobs, queue = self.jobs, self.queue
        about = {"worker": self.name, "queue": queue.name.lower(), "concurrency": children}

        def sweep() -> None:
            try:
                migrate(jobs.store, jobs.settings)  # Redis may have been away at the start.
                maintenance.recover(jobs)
                jobs.broker.wake_workers(queue)
                after_sweep()
            except StoreError as error:
                _complain(error)

        class SweepingConsumer(Consumer):  # type: ignore[misc]
            def ensure_connected(self, conn: Any) -> Any:
                """Celery's own pauses grow to 30 seconds, which is all the time that there is to resume."""
                return conn.ensure_connection(_complain, interval_start=1, interval_max=2, callback=maybe_shutdown)

            def register_with_event_loop(self, hub: Any) -> None:
                """The sweep runs on the event loop, since a thread would not be safe when a child is forked."""
                super().register_with_event_loop(hub)
                hub.call_soon(sweep)
                hub.call_repeatedly(jobs.settings.sweep_seconds, sweep)
                # Celery looks only every five seconds for a dead child's message, and takes no other till then.
                hub.call_repeatedly(jobs.settings.sweep_seconds, self.pool.maintain_pool)
                log.info("Worker connected", extra=about)

        return SweepingConsumer


def _complain(error: Exception, *_: object) -> None:
    log.warning("Waiting for Redis", extra={"cause": str(error)[:300]})


def _load_solver(shutdown: Shutdown) -> None:
    """Before the first piece of work. Compiling cannot be interrupted, so a stop ends the process."""
    ready = threading.Event()

    def exit_on_shutdown() -> None:
        while not ready.wait(0.2):
            if shutdown.has_begun:
                os._exit(0)

    threading.Thread(target=exit_on_shutdown, daemon=True).start()
    started = time.monotonic()
    try:
        if not gateplan.is_compiled():
            log.info("Compiling the solver for this machine. This happens once, and can take a minute.")
        gateplan.warm_up()
    finally:
        ready.set()
    log.info("Solver ready", extra={"seconds": round(time.monotonic() - started, 1)})
