"""INPUT and the options that settle how it is read, for every command that takes a schedule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import click

from gateplan import History, InvalidInput
from gateplan.formats import Reading, ReadOptions, Source, load_sources, read, read_history
from gateplan.formats.reading import OPTIONS, Option, now_of_plan, options_of, read_stream, split_pair
from gateplan.model import for_a_season
from gateplan_service.cli.terminal import print_notes, print_warnings
from gateplan_service.reading import read_to_plan

Command = Callable[..., Any]


@dataclass(frozen=True)
class Input:
    sources: Sequence[Source]
    options: ReadOptions

    @property
    def names(self) -> list[str]:
        files = (*self.sources, *(getattr(self.options, name) for name in OPTIONS))
        return [source.name for source in files if isinstance(source, Source)]

    def read(self) -> Reading:
        return self._told(self.read_silently)

    def read_silently(self) -> Reading:
        """At a `now`, it is read as `solve` reads it then."""
        return read(self.sources, replace(self.options, replanning=self.options.now is not None))

    def as_of(self, plan: Source) -> "Input":
        """At the `now` of a result, unless one is given."""
        return replace(self, options=replace(self.options, now=self.options.now or now_of_plan(plan, self.options)))

    def read_to_plan(self, previous: Source | None) -> Reading:
        return self._told(lambda: read_to_plan(self.sources, self.options, previous))

    def _told(self, step: Callable[[], Reading]) -> Reading:
        """Tell the user how it was understood and what there is to warn of."""
        try:
            reading = step()
        except InvalidInput as error:
            if not self.options.skip_invalid and all(
                len(problem.path) > 2 and problem.path[0] in ("turns", "gates") for problem in error.problems
            ):
                error.add_note("With --skip-invalid, these are left out and the rest is read.")
            raise
        print_notes(reading.notes)
        print_warnings(reading.warnings)
        return reading

    def read_history(self) -> History:
        history = read_history(self.sources, self.options)
        print_notes(history.notes)
        return history


def load(path: str) -> list[Source]:
    """A file, the files of a folder, or for "-" standard input."""
    if path != "-":
        return load_sources([path])
    shared = click.get_current_context().meta
    if shared.get("gateplan.stdin_is_read"):
        raise click.UsageError("Only one input can be '-', the standard input.")
    shared["gateplan.stdin_is_read"] = True
    with click.open_file("-", "rb") as stream:
        return [read_stream("standard input", stream)]


def load_file(path: str) -> Source:
    if len(sources := load(path)) > 1:
        raise click.UsageError(f"{path!r} is a folder. Name one file.")
    return sources[0]


def _click_option(name: str, option: Option) -> Callable[[Command], Command]:
    settings: dict[str, Any] = {"metavar": option.metavar, "help": option.about}
    if option.kind == "flag":
        settings["is_flag"] = True
    elif option.kind == "file":
        settings["metavar"] = "FILE"
    elif option.kind == "number":
        settings["type"] = float
    elif option.kind == "date":
        settings |= {"type": click.DateTime(["%Y-%m-%d"]), "callback": lambda _, __, moment: moment and moment.date()}
    elif option.kind in ("texts", "pairs"):
        settings |= {"multiple": True, "help": f"{option.about} Repeatable."}
        settings["callback"] = _split_pairs if option.kind == "pairs" else None
    elif option.choices:
        settings["type"] = click.Choice(list(option.choices), case_sensitive=False)
    return click.option(f"--{(option.key or name).replace('_', '-')}", name, **settings)


def _split_pairs(ctx: click.Context, option: click.Parameter, values: tuple[str, ...]) -> list[tuple[str, str]]:
    try:
        return [split_pair(value) for value in values]
    except ValueError as error:
        raise click.BadParameter(f"{error.args[0]!r} is not of the form {option.metavar}.") from None


def _read_options(given: dict[str, Any]) -> ReadOptions:
    files = {}
    for name, option in OPTIONS.items():
        if option.kind == "file" and given[name] not in (None, *option.words):
            with for_a_season(name == "like"):  # It may be a whole season's plan.
                files[name] = load_file(given[name])
    return options_of(given | files)


def with_limits_of_a_season(command: Command) -> Command:
    """It stands above `takes_input`, which loads the files."""
    return for_a_season()(command)


def takes_input(metavar: str = "INPUT", then: str = "") -> Callable[[Command], Command]:
    """Adds the argument and its options to a command, which gets them as `schedule: Input`.

    `then` names the last arguments. As click's own, they would take a lone path, and the first would be missing.
    A `metavar` in brackets may be left out.
    """
    last, fewest = then.split(), 0 if metavar.startswith("[") else 1

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(paths: tuple[str, ...], **arguments: Any) -> Any:
            if (missing := fewest + len(last) - len(paths)) > 0:
                raise click.MissingParameter(param_type="argument", param_hint=repr(last[-missing]))
            paths, values = paths[: len(paths) - len(last)], paths[len(paths) - len(last) :]
            sources = [source for path in paths for source in load(path)]
            options = _read_options({name: arguments.pop(name) for name in OPTIONS})
            arguments |= {name.lower(): value for name, value in zip(last, values, strict=True)}
            return command(schedule=Input(sources, options), **arguments)

        for name, option in reversed(list(OPTIONS.items())):
            _click_option(name, option)(run)
        return click.argument("paths", metavar=f"{metavar}... {then}".strip(), nargs=-1, required=True)(run)

    return decorate
