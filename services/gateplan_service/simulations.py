"""A history under one or two sets of rules, as the command and the service both simulate it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import gateplan
from gateplan import Request
from gateplan.formats import ReadOptions, Source
from gateplan_service.reading import read_to_plan


class Planner(NamedTuple):
    name: str
    history: Request


def name_of(options: ReadOptions, history: Request) -> str:
    return f"{PurePath(options.rules.name).name} ({history.preset})" if options.rules else history.preset


def rival_of(first: Planner, sources: Sequence[Source], options: ReadOptions, against: str | Source) -> Planner:
    """A preset replaces the first one's preset, and a file its file of rules.

    The history is read again, since policies say which of its columns count.
    """
    options = replace(options, preset=against) if isinstance(against, str) else replace(options, rules=against)
    history = replace(read_to_plan(sources, options, None).request, solver=first.history.solver)
    return Planner(name_of(options, history), history)


def simulated(
    planners: Sequence[Planner],
    replan_seconds: float,
    report: Callable[[str, int, int], None],
    should_stop: Callable[[], bool],
    threads: int | None,
) -> dict[str, Any]:
    """The document of the first simulation, with that of a second under `against`. `report` gets the progress."""
    runs = []
    for name, history in planners:
        on_progress = partial(report, f"Simulating {name}")
        run = gateplan.simulate(
            history,
            name=name,
            replan_seconds=replan_seconds,
            on_progress=on_progress,
            should_stop=should_stop,
            threads=threads,
        )
        runs.append(run.to_dict())
        if run.is_stopped:
            break
    return runs[0] | ({"against": runs[1]} if runs[1:] else {})
