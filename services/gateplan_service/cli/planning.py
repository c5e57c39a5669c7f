"""The options that change the request itself: the solver's settings, and the plan to start from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import click

from gateplan import InvalidInput, Request, replan
from gateplan.formats import Reading, read_plan
from gateplan.formats.reading.sources import refusal
from gateplan.model.changes import ChangesSchema
from gateplan.model.documents import load_fields
from gateplan.model.request import ALGORITHMS
from gateplan_service.cli.inputs import Command, Input, load_file
from gateplan_service.cli.terminal import print_warnings

_SETTINGS: dict[str, tuple[str, Any, str | None, str]] = {
    "time_limit_seconds": ("--time-limit", float, "S", "Stop after this many seconds."),
    "target_gap": ("--target-gap", float, "SHARE", "Stop once the plan is proven this close to the best; 0.01 is 1%."),
    "max_generations": ("--max-generations", int, "N", "Stop after this many generations."),
    "seed": ("--seed", int, "N", "The seed of the search."),
    "algorithm": ("--algorithm", click.Choice(ALGORITHMS), None, "The full solver, or the paper's method alone."),
}


@dataclass(frozen=True)
class Planning:
    settings: dict[str, Any]
    """Those of the solver that are given; they outrank the request's."""
    previous: str | None
    now: str | None

    def read(self, schedule: Input) -> Reading:
        """The schedule with these options applied. Its notes and warnings are printed."""
        changes = {"solver": self.settings} | ({} if self.now is None else {"now": self.now})
        try:
            if problems := load_fields(ChangesSchema(), changes)[1]:
                raise InvalidInput(problems)
            reading = schedule.read()
            if self.previous is None and self.now is None:
                solver = replace(reading.request.solver, **self.settings)
                return replace(reading, request=replace(reading.request, solver=solver))
            assignments, warnings = self._previous_plan(reading.request, schedule)
            request = replan(reading.request, assignments, changes)
        except InvalidInput as error:
            options = {f"solver.{name}": setting[0] for name, setting in _SETTINGS.items()} | {"now": "--now"}
            error.problems = tuple(
                replace(one, place=one.place or options.get(one.dotted_path)) for one in error.problems
            )
            raise
        print_warnings(warnings)
        return replace(reading, request=request, warnings=(*reading.warnings, *warnings))

    def _previous_plan(self, request: Request, schedule: Input) -> tuple[list[dict[str, str | None]], list[str]]:
        if self.previous is None:
            if not any(turn.previous_gate or turn.previous_apron for turn in request.turns):
                raise refusal("--now", "There is no earlier plan to keep turns in. Give --previous PLAN.")
            return [], []
        source = load_file(self.previous)
        assignments = read_plan(source, request, schedule.options)
        if {turn.id for turn in request.turns}.isdisjoint(item["turn"] for item in assignments):
            return assignments, [f"{source.name} names none of these turns, so the day is planned afresh."]
        return assignments, []


def takes_planning(command: Command) -> Callable[..., Any]:
    """Adds the options to a command, which gets them as `planning: Planning`."""

    @wraps(command)
    def run(previous: str | None, now: str | None, **arguments: Any) -> Any:
        settings = {name: value for name in _SETTINGS if (value := arguments.pop(name)) is not None}
        return command(planning=Planning(settings, previous, now), **arguments)

    click.option("--now", metavar="TIME", help="Turns that are on block by this ISO 8601 time keep their gates.")(run)
    click.option("--previous", metavar="PLAN", help="Start from this plan, JSON or a table, and move little.")(run)
    for name, (option, kind, metavar, about) in reversed(_SETTINGS.items()):
        click.option(option, name, type=kind, metavar=metavar, help=about)(run)
    return run
