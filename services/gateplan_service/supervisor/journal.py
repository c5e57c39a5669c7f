"""The embedded server's append-only file, whose end a power cut can leave torn or padded with zeros.

A write is synced before it is answered, so nothing in such an end was ever confirmed to a client.
"""

import logging
import mmap
import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from gateplan_service.settings import refusal

log = logging.getLogger(__name__)

Data = mmap.mmap | bytes

_FOLDER = "appendonlydir"
_COUNT = re.compile(rb"\*([0-9]{1,9})\r\n")
_LENGTH = re.compile(rb"\$([0-9]{1,12})\r\n")
_COMMAND = re.compile(rb"\*[0-9]+\r\n\$[0-9]+\r\n[A-Za-z]+\r\n")
_MULTI, _EXEC = b"*1\r\n$5\r\nMULTI\r\n", b"*1\r\n$4\r\nEXEC\r\n"


class _Damage(NamedTuple):
    sound_bytes: int
    """Up to the end of the last whole step before it."""
    is_at_the_end: bool


def repair_end(data_dir: Path) -> None:
    """Cut off a damaged end, after copying the file. Only the end is read; the server finds any other damage."""
    for path in _files(data_dir)[-1:]:
        with _mapped(path) as data:
            size, damage = len(data), _find_damage(data, max(data.rfind(_MULTI), 0))
        if damage is None:
            return
        if not damage.is_at_the_end:
            refuse_if_damaged(data_dir)
            return
        copy = data_dir / f"{path.name}.{time.time_ns()}.damaged"
        try:
            with path.open("r+b") as original, copy.open("xb") as target:
                shutil.copyfileobj(original, target)
                target.flush()
                os.fsync(target.fileno())
                original.truncate(damage.sound_bytes)
        except OSError as error:
            copy.unlink(missing_ok=True)
            cause = f"Its end is damaged, and it cannot be copied before the repair: {error.strerror}."
            raise refusal(str(path), cause) from None
        about = {"file": str(path), "bytes_cut": size - damage.sound_bytes, "copy": str(copy)}
        log.warning("The store's file had an unfinished end, as after a power cut. It was cut off", extra=about)


def refuse_if_damaged(data_dir: Path) -> None:
    """Reads all the commands that are stored. Raises InvalidInput with what can be done."""
    for path in _files(data_dir):
        with _mapped(path) as data:
            size, damage = len(data), _find_damage(data, 0)
        if damage:
            raise refusal(
                str(path),
                f"The file is damaged after byte {damage.sound_bytes:,} of {size:,}, and later writes follow, so it "
                "was not repaired. Restore the data folder from a backup. Or, to give up everything after the damage, "
                f"copy the folder, run `truncate -s {damage.sound_bytes}` on this file, and start again.",
            )


def _files(data_dir: Path) -> list[Path]:
    """Those with commands, oldest first. The base before them is a snapshot, which is written whole or not at all."""
    with suppress(OSError):
        manifest = (data_dir / _FOLDER / "appendonly.aof.manifest").read_text(errors="replace")
        paths = (
            data_dir / _FOLDER / name for name in re.findall(r"^file (\S+) seq \d+ type i", manifest, re.MULTILINE)
        )
        return [path for path in paths if os.access(path, os.R_OK)]
    return []


@contextmanager
def _mapped(path: Path) -> Iterator[Data]:
    if not path.stat().st_size:
        yield b""
        return
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        yield data


def _find_damage(data: Data, start: int) -> _Damage | None:
    """A transaction counts only with its EXEC."""
    sound, position, is_open = start, start, False
    while end := _end_of_command(data, position):
        head = data[position : min(end, position + len(_MULTI))]
        is_open, position = head == _MULTI or (is_open and head != _EXEC), end
        sound = sound if is_open else end
    return None if sound == len(data) else _Damage(sound, not _COMMAND.search(data, position + 1))


def _end_of_command(data: Data, position: int) -> int | None:
    if not (count := _COUNT.match(data, position)):
        return None
    position = count.end()
    for _ in range(int(count[1])):
        if not (length := _LENGTH.match(data, position)):
            return None
        position = length.end() + int(length[1]) + 2
        if data[position - 2 : position] != b"\r\n":
            return None
    return position
