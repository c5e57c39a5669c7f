"""The -o option: a file whose suffix names the format, checked before any work and written whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from gateplan import Request
from gateplan.formats import FILE_FORMATS, write, write_warnings
from gateplan.formats.reading import refusal
from gateplan_service.cli.terminal import print_warnings, say

_FORMAT_OF = {output.suffix: name for name, output in FILE_FORMATS.items()}


class OutputFile(click.ParamType[Path]):
    name = "file"

    def __init__(self, suffixes: Iterable[str]) -> None:
        self.suffixes = tuple(suffixes)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        if path.suffix.lower() not in self.suffixes:
            self.fail(f"{value!r} must end in {', '.join(self.suffixes)}: the suffix names the format.")
        if os.path.isdir(path):
            self.fail(f"{value!r} is a folder.")
        try:
            if path.exists():
                os.close(os.open(path, os.O_WRONLY | os.O_NONBLOCK))
            trial = _beside(path)
            trial.touch(exist_ok=False)
            trial.unlink()
        except OSError as error:
            self.fail(f"{value!r} cannot be written: {error.strerror}.")
        return path


def output_option(remark: str = "") -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Gives the command `outputs`, a tuple of paths for `save_plan`."""
    about = (
        f"Write to a file that ends in {', '.join(_FORMAT_OF)}. XML is AIDX, and tows are by time.{remark} Repeatable."
    )
    return click.option("-o", "--output", "outputs", type=OutputFile(_FORMAT_OF), multiple=True, help=about)


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[str]) -> None:
    """A slip of the hand must not replace the schedule with its plan."""
    read = {os.path.realpath(name) for name in inputs}
    for path in outputs:
        if os.path.realpath(path) in read:
            raise refusal(str(path), "This is an input, and -o would overwrite it. Choose another name.")


def save_plan(outputs: Iterable[Path], request: Request, result: dict[str, Any]) -> None:
    for path in outputs:
        format = _FORMAT_OF[max(filter(f".{path.name.lower()}".endswith, _FORMAT_OF), key=len)]
        save(path, write(format, request, result))
        print_warnings(f"{path}: {warning}" for warning in write_warnings(format, request, result))


def save(path: Path, data: bytes) -> None:
    target, partial = Path(os.path.realpath(path)), _beside(path)
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise refusal(str(path), f"Cannot be written: {error.strerror}.") from None
    finally:
        partial.unlink(missing_ok=True)
    say(f"Wrote {path}", err=True)


def _beside(path: Path) -> Path:
    return Path(os.path.realpath(path)).with_name(f".gateplan-{secrets.token_hex(6)}.partial")


def as_json_file(document: object) -> bytes:
    return json.dumps(document, indent=2).encode() + b"\n"


def print_json(document: object) -> None:
    click.echo(json.dumps(document, indent=2))
