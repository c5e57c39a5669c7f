"""What is read: named bytes, and named rows."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import IO

from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem

FilePath = str | os.PathLike[str]

_SUFFIXES = (".csv", ".geojson", ".json", ".ods", ".scr", ".sir", ".ssim", ".tsv", ".txt",
             ".xls", ".xlsb", ".xlsm", ".xlsx", ".xml")  # fmt: skip
# The header record, or where that is left out a carrier's or a leg's.
_SSIM = re.compile(
    rb"1AIRLINE STANDARD SCHEDULE|2[UL]\w\w[\w ]{10}(\d\d[A-Z]{3}\d\d){2}|3[\w ]{13}(\d\d[A-Z]{3}\d\d){2}",
    re.IGNORECASE,
)
SLOT_MESSAGES = ("SCR", "SIR", "SAL", "SHL", "SMA")
"""The kind stands alone on a line, after any addresses. Then come perhaps a reference, and the season."""
_SEASON = re.compile(rb"[SW]\d\d")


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
    counts_from_1904: bool = False
    """A workbook's choice, which matters for dates that have lost their format."""

    @property
    def place(self) -> str:
        return self.name if self.sheet is None else f"{self.name}, sheet {self.sheet}"


def refusal(place: str | None, message: str) -> InvalidInput:
    return InvalidInput([Problem((), message, place=place)])


def is_ssim(data: bytes) -> bool:
    return bool(_SSIM.match(data[:10_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe0 \t\r\n")))


def is_slot_message(data: bytes) -> bool:
    start = data[:4_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").upper()
    lines = [line for line in map(bytes.strip, start.splitlines()) if line not in (b"", b"LT") and line[:1] != b"/"]
    return any(kind.decode("latin-1") in SLOT_MESSAGES and _SEASON.fullmatch(after) for kind, after in pairwise(lines))


def _most_bytes(data: bytes) -> int:
    """A season's file is large, but only a small part of it is kept."""
    return limits.MAX_SSIM_BYTES if is_ssim(data) else limits.for_files(limits.MAX_BYTES)


def check_size(source: Source) -> None:
    if len(source.data) > (most := _most_bytes(source.data)):
        raise refusal(source.name, f"The file is larger than {most // 2**20} MiB.")


def read_stream(name: str, stream: IO[bytes]) -> Source:
    """No more is read than it takes to tell that it is too large."""
    start = stream.read(2**16)
    return Source(name, start + stream.read(_most_bytes(start) + 1 - len(start)))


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
        source = read_stream(_shown(path), file)
    check_size(source)
    return source


def _shown(path: str | Path) -> str:
    return os.fsencode(path).decode(errors="replace")
