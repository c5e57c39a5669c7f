"""Runs a season's tasks on this machine's cores."""

import gc
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue
from subprocess import Popen

from gateplan.search.machine import cores, python_child
from gateplan.seasons.searches import Cancelled, RunTasks
from gateplan.seasons.tasks import Document, run_task

_FEW_TURNS = 500
"""Such a season is planned before another process has loaded the solver."""
_MOST_PROCESSES = 32
"""No more days are planned at once."""
_PROGRAM = f"from {__name__} import serve; serve()"
_POLL_SECONDS = 0.05


@contextmanager
def local_tasks(turns: int, threads: int | None, should_stop: Callable[[], bool]) -> Iterator[RunTasks]:
    """Processes, as much of a short search is Python, which threads cannot share."""
    count = min(threads or cores(), _MOST_PROCESSES)
    if count == 1 or turns < _FEW_TURNS:
        yield lambda tasks: [run_task(task, should_stop) for task in tasks]
        return
    from gateplan.search import warming

    if not warming.is_compiled():
        warming.warm_up()
    idle: SimpleQueue[Popen[bytes]] = SimpleQueue()

    def run(tasks: Iterable[Document]) -> list[Document]:
        futures = [pool.submit(_answer, idle, json.dumps(task).encode()) for task in tasks]
        while wait(futures, _POLL_SECONDS).not_done:
            if should_stop():
                raise Cancelled
        return [future.result() for future in futures]

    # The children are killed first, which ends the threads that wait for them.
    with ThreadPoolExecutor(count) as pool, ExitStack() as children:
        for _ in range(count):
            idle.put(children.enter_context(python_child(["-c", _PROGRAM], {})))
        children.callback(pool.shutdown, wait=False, cancel_futures=True)
        yield run


def _answer(idle: "SimpleQueue[Popen[bytes]]", task: bytes) -> Document:
    child = idle.get()
    assert child.stdin and child.stdout
    try:
        with suppress(BrokenPipeError):
            child.stdin.write(task + b"\n")
            child.stdin.flush()
        line = child.stdout.readline()
    finally:
        idle.put(child)
    if not line:
        raise RuntimeError(f"A process that plans the days has ended, with status {child.wait()}.")
    answer: Document = json.loads(line)
    return answer


def serve() -> None:
    """Answers each line of standard input, until that is closed."""
    from gateplan.search import warming

    warming.warm_up()
    gc.freeze()
    for line in sys.stdin.buffer:
        print(json.dumps(run_task(json.loads(line))), flush=True)
