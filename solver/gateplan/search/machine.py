"""The cores that the search may use, and child processes on them."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from subprocess import PIPE, Popen


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def python_child(arguments: list[str], settings: dict[str, str], stderr: int | None = None) -> Iterator[Popen[bytes]]:
    """It finds the same modules as this process, and is killed at the end."""
    command = [sys.executable, "-P", *arguments]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"} | settings
    # In a session of its own, so that Ctrl-C reaches only the parent.
    with Popen(command, stdin=PIPE, stdout=PIPE, stderr=stderr, env=environment, start_new_session=True) as child:
        try:
            yield child
        finally:
            child.kill()
