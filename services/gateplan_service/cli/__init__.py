"""The `gateplan` command. Each subcommand is the click command of its name in the module of its name."""

import gc
from importlib import import_module
from typing import Any

import click

from gateplan import InvalidInput
from gateplan.validation import suggestion
from gateplan_service.cli.terminal import print_notes, print_problems

__all__ = ["main"]

_COMMANDS = (
    *("solve", "season", "check", "explain", "compare", "convert", "delays", "replay", "example"),
    *("suggest", "simulate"),
    *("serve", "submit", "api", "worker", "scheduler", "nightly"),
)
_BAD_INPUT = 2
_INTERRUPTED = 130


class _Commands(click.Group):
    """Imports only the command that runs, so that `solve` does not wait for Flask and Celery to load."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS and not ctx.resilient_parsing:
            ctx.fail(f"No such command {cmd_name!r}.{suggestion(cmd_name, _COMMANDS)}")
        return getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name) if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        gc.set_threshold(50_000)  # Importing and reading make many objects and little garbage.
        try:
            return super().invoke(ctx)
        except InvalidInput as error:
            print_problems(error.problems)
            print_notes(getattr(error, "__notes__", ()))
            ctx.exit(_BAD_INPUT)
        except KeyboardInterrupt:
            # Click would exit with 1, which `check` keeps for violations.
            click.echo("\nInterrupted.", err=True)
            ctx.exit(_INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="gateplan")
def main() -> None:
    """Plan which aircraft parks at which gate.

    Data goes to standard output; progress, warnings and errors go to standard error.
    Exit status: 0 on success, 1 when `check` finds violations, 2 on bad input.
    """
