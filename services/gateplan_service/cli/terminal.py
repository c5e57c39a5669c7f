"""Lines for a person to read. Users' text cannot steer the terminal, nor fail to print."""

import re
import sys
from collections.abc import Iterable, Sequence

import click

from gateplan import Alert, Problem
from gateplan.model import MAX_PROBLEMS

# Control characters, line separators, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_COLOURS = {"critical": "red", "warning": "yellow"}


def printable(line: str) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], line)


def say(line: str = "", *, err: bool = False, bold: bool = False, colour: str | None = None) -> None:
    line = printable(line)
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    click.secho(line.encode(encoding, "backslashreplace").decode(encoding), err=err, bold=bold or None, fg=colour)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(note, err=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", err=True, colour="yellow")


def alert_line(alert: Alert) -> str:
    return f"{alert.severity.title()}: {alert.message}"


def print_alerts(alerts: Iterable[Alert], as_json: bool) -> None:
    """On standard error, unless the summary is about to show them on the same screen."""
    if as_json or not sys.stdout.isatty():
        for alert in alerts:
            say(alert_line(alert), err=True, colour=_COLOURS.get(alert.severity))


def print_problems(problems: Sequence[Problem]) -> None:
    for problem in problems:
        say(f"Error: {problem}", err=True, colour="red")
    if 1 < len(problems) <= MAX_PROBLEMS:
        say(f"{len(problems):,} errors.", err=True)
