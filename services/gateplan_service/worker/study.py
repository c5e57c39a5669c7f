"""What a study is: a long job that gives a report, where an ordinary job gives one plan."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

Document = dict[str, Any]


class Workbench(Protocol):
    """What a study may ask of the worker that runs it."""

    threads: int | None

    def report(self, stage: str, done: int, total: int) -> None:
        """Show progress. A study that stays silent for ten minutes beyond twice its time limit counts as hung."""

    def should_stop(self) -> bool:
        """Once this is true, whatever the study returns or raises is dropped."""

    def run_tasks(self, tasks: Iterable[Document]) -> list[Document]:
        """Have all workers answer these, by the study's `run_task`."""


class Outcome(NamedTuple):
    result: Document
    detail: Document | None = None
    """What is too large to come with the job, and is kept for its downloads."""


class Study(NamedTuple):
    run: Callable[[Document, Workbench], Outcome]
    """Gets the document that the job was submitted with."""
    run_task: Callable[[Document, Callable[[], bool], int | None], Document] | None = None
    """Gets a task, `should_stop` and the threads."""
