"""What is read: named bytes, and named rows."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem

FilePath = str | os.PathLike[str]

_SUFFIXES = (".csv", ".json", ".ods", ".tsv", ".txt", ".xls", ".xlsb", ".xlsm", ".xlsx", ".xml")


@dataclass(frozen=True)
class Source:
    """A file's content. The name only serves messages: the format is told from the data."""

    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True)
class Table:
    """Rows with a header among the first of them. A cell is None, text, a number, a date, a time or both."""

    name: str
    rows: Sequence[Sequence[object]] = field(repr=False)
    sheet: str | None = None
    decimal: str | None = None
    """The decimal mark, where the file's form settles it."""
    guessed_encoding: str | None = None
    places: Sequence[str] = field(default=(), repr=False)
    """What messages call each row, the header included, where the rows are not from a grid that the user sees."""

    @property
    def place(self) -> str:
        return self.name if self.sheet is None else f"{self.name}, sheet {self.sheet}"


def refusal(place: str | None, message: str) -> InvalidInput:
    return InvalidInput([Problem((), message, place=place)])


def check_size(source: Source) -> None:
    if len(source.data) > limits.MAX_BYTES:
        raise refusal(source.name, f"The file is larger than {limits.MAX_BYTES // 2**20} MiB.")


def load_sources(paths: FilePath | Iterable[FilePath]) -> list[Source]:
    """The files at `paths`. A folder gives the files in it that have a known suffix, in order of name."""
    sources: list[Source] = []
    problems: list[Problem] = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        try:
            sources += map(_load, _files_in(path) if path.is_dir() else [path])
        except OSError as error:
            problems.append(Problem((), f"Cannot be read: {error.strerror}.", place=_shown(error.filename or path)))
        except InvalidInput as error:
            problems += error.problems
    if problems:
        raise InvalidInput(problems)
    return sources


def _files_in(folder: Path) -> list[Path]:
    # Names that start with "~$" are Excel's lock files.
    visible = (path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))
    if files := sorted(path for path in visible if path.suffix.lower() in _SUFFIXES):
        return files
    raise refusal(_shown(folder), f"The folder holds no file that ends in {', '.join(_SUFFIXES)}.")


def _load(path: Path) -> Source:
    with path.open("rb") as file:
        source = Source(_shown(path), file.read(limits.MAX_BYTES + 1))
    check_size(source)
    return source


def _shown(path: str | Path) -> str:
    return os.fsencode(path).decode(errors="replace")
