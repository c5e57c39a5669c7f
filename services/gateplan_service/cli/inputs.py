"""INPUT and the options that settle how it is read, for every command that takes a schedule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import wraps
from typing import Any

import click

from gateplan import History, InvalidInput
from gateplan.formats import Reading, ReadOptions, Source, load_sources, read, read_history
from gateplan.formats.reading.options import DATE_ORDERS, DECIMAL_MARKS
from gateplan.formats.reading.plans import now_of_plan
from gateplan.formats.reading.sources import read_stream
from gateplan.model.presets import PRESETS
from gateplan_service.cli.terminal import print_notes, print_warnings
from gateplan_service.reading import read_to_plan

Command = Callable[..., Any]


@dataclass(frozen=True)
class Input:
    sources: Sequence[Source]
    options: ReadOptions

    @property
    def names(self) -> list[str]:
        files: tuple[object, ...] = (*self.sources, self.options.gates, self.options.rules, self.options.delays)
        files += (self.options.transfers, self.options.walks)
        return [source.name for source in files if isinstance(source, Source)]

    def read(self) -> Reading:
        """At a `now`, it is read as `solve` reads it then."""
        return self._told(lambda: read(self.sources, replace(self.options, replanning=self.options.now is not None)))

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


def _pairs(ctx: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, list[str]]:
    pairs: dict[str, list[str]] = {}
    for value in values:
        left, equals, right = value.partition("=")
        if not equals or not left.strip():
            raise click.BadParameter(f"{value!r} is not of the form {option.metavar}.")
        pairs.setdefault(left.strip(), []).append(right.strip())
    return pairs


_OPTIONS = (
    click.option("--gates", metavar="FILE", help="The gates, if INPUT does not hold them: a table or JSON."),
    click.option("--rules", metavar="FILE", help="The airport's rules, weights and preset, in TOML or JSON."),
    click.option("--preset", type=click.Choice(list(PRESETS)), help="operations prices delays. Default: classic."),
    click.option("--delays", metavar="FILE", help="A curve from `gateplan delays`, or the word typical."),
    click.option("--transfers", metavar="FILE", help="Passengers between flights: a list, a matrix or JSON."),
    click.option("--transfers-sheet", metavar="NAME", help="The sheet with the transfers, in INPUT or that FILE."),
    click.option("--walks", metavar="FILE", help="Minutes or metres between gates or zones: a list, a matrix or JSON."),
    click.option("--walks-sheet", metavar="NAME", help="The sheet with the walks, in INPUT or that FILE."),
    click.option("--walking-speed", type=float, metavar="METRES", help="A minute, for walks in metres. Default: 75."),
    click.option("--towing", is_flag=True, help="Let long stays be towed, and read a turn's two stands as a tow."),
    click.option("--lanes", is_flag=True, help="Read the gates' taxilanes, and whose way in or out they block."),
    click.option("--from", "from_time", metavar="TIME", help="Leave out turns that are gone by this day or time."),
    click.option("--to", "to_time", metavar="TIME", help="Leave out turns that come at this day or time, or later."),
    click.option("--planned", is_flag=True, help="Read scheduled times, and ignore estimated and actual ones."),
    click.option("--now", metavar="TIME", help="Turns that are on block by this ISO 8601 time keep their gates."),
    click.option(
        "--map", "mapping", metavar="FIELD=HEADER", multiple=True, callback=_pairs,
        help="Take FIELD from this column, as in arrival=Inbound or gate.id=Bay. Repeatable.",
    ),
    click.option("--date", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="The day of bare times."),
    click.option("--timezone", metavar="ZONE", help="The zone of times without an offset, such as Asia/Shanghai."),
    click.option("--buffer", type=float, metavar="MINUTES", help="The least time between two turns at one gate."),
    click.option("--airport", metavar="CODE", help="The airport that is planned."),
    click.option(
        "--aircraft-size", "aircraft_sizes", metavar="TYPE=SIZE", multiple=True, callback=_pairs,
        help="The size of an aircraft type, as in 33E=E. Repeatable.",
    ),
    click.option("--skip-invalid", is_flag=True, help="Leave out the turns and gates that have errors, and list them."),
    click.option("--date-order", type=click.Choice(DATE_ORDERS, case_sensitive=False), help="How to read 03/04/26."),
    click.option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark, which settles 1,050."),
    click.option("--encoding", metavar="NAME", help="The encoding of text files, such as cp1250, if it is misjudged."),
    click.option("--sheet", metavar="NAME", help="The sheet with the turns, if several could be."),
    click.option("--gates-sheet", metavar="NAME", help="The sheet with the gates, if several could be."),
    click.option(
        "--default-stay", type=float, metavar="MINUTES", default=ReadOptions().default_stay, show_default=True,
        help="The stay of an arrival or a departure that has no partner.",
    ),
)  # fmt: skip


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
            given = {
                option.name: arguments.pop(option.name) for option in fields(ReadOptions) if option.name in arguments
            }
            sources = [source for path in paths for source in load(path)]
            files = ["gates", "rules", "transfers", "walks"] + ["delays"] * (given["delays"] != "typical")
            given |= {name: load_file(given[name]) for name in files if given[name] is not None}
            given["date"] = given["date"] and given["date"].date()
            given["aircraft_sizes"] = {code: sizes[-1] for code, sizes in given["aircraft_sizes"].items()}
            arguments |= {name.lower(): value for name, value in zip(last, values, strict=True)}
            return command(schedule=Input(sources, ReadOptions(**given)), **arguments)

        for option in reversed(_OPTIONS):
            option(run)
        return click.argument("paths", metavar=f"{metavar}... {then}".strip(), nargs=-1, required=True)(run)

    return decorate
