"""What a person sees and can do while the solver runs: a bar on a terminal, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import gateplan
from gateplan import Progress
from gateplan_service.cli.terminal import printable, say


def say_if_compiling() -> None:
    if not gateplan.is_compiled():
        say("Compiling the solver for this machine. This happens once, and can take a minute.", err=True)


@contextmanager
def progress_bar(time_limit: float) -> Iterator[Callable[[Progress], None] | None]:
    """The callback that feeds the bar; None, and no bar, where standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress import BarColumn, TextColumn
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    columns = BarColumn(20), TextColumn("{task.completed:.1f}/{task.total:g} s"), TextColumn("{task.description}")
    bar = Bar(*columns, console=console)
    task = bar.add_task("preparing", total=time_limit)

    def frame() -> Bar:
        # The clock moves the bar, as the solver can be silent for a while.
        bar.update(task, completed=min(bar.tasks[0].elapsed or 0, time_limit))
        return bar

    with Live(get_renderable=frame, console=console, transient=True, refresh_per_second=8, redirect_stdout=False):
        yield lambda progress: bar.update(task, description=_describe(progress))


@contextmanager
def stage_bar() -> Iterator[Callable[[str, int, int], None]]:
    """For work in stages. The callback takes a stage's name, and how many of how many steps are done."""
    if not sys.stderr.isatty():
        yield lambda stage, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    columns = BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Bar(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting")
        yield lambda stage, done, total: bar.update(task, description=printable(stage), completed=done, total=total)


def _describe(progress: Progress) -> str:
    gap = "" if progress.gap is None else f"  gap {progress.gap:.3%}"
    return f"apron {progress.apron}  objective {progress.objective:.6f}{gap}"


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Says whether Ctrl-C was pressed. A second Ctrl-C interrupts as usual."""
    pressed = threading.Event()

    def on_interrupt(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)
