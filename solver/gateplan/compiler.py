"""Compiles hot loops with numba, and caches the machine code."""

import atexit
import hashlib
import inspect
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It runs without the GIL, so threads and heartbeats go on.

    A kernel cannot create arrays: its caller hands them in. That spares numba's reference counting, which would cost
    more than many of the loops themselves.
    """
    return _compile(function)


def summing(function: Function) -> Function:
    """A kernel that may add up in any order, which makes long sums several times faster."""
    return _compile(function, fastmath={"reassoc"})


def subroutine(function: Function) -> Function:
    """A kernel that only other kernels call, which spares compiling a way in from Python."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A kernel's helper that is so small that calling it would cost more than running it."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, cache=False)


def _compile(function: Function, **options: object) -> Function:
    options = {"cache": True, "nogil": True, "_nrt": False, "no_cfunc_wrapper": True} | options
    # numba reads its cache folder when it decorates; the host program's own setting is put back.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(Path(inspect.getfile(function))))
    try:
        return cast(Function, numba.njit(error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def cache_folder(*modules: Path) -> Path:
    """The folder for the kernels of these modules.

    numba does not notice a change to a callee in another file, so the name is a hash of all that they import.
    """
    digest = hashlib.sha256(f"{modules} {numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in [Path(__file__), *sorted({found for module in modules for found in _with_imports(module)})]:
        digest.update(source.read_bytes())
    return _cache_root() / digest.hexdigest()[:16]


@cache
def _with_imports(module: Path) -> set[Path]:
    """The module, and those of its own package that it needs."""
    names = re.findall(rf"^from [\w.]*\b{module.parent.name}\.(\w+) import", module.read_text("utf-8"), re.MULTILINE)
    return {module}.union(*(_with_imports(module.with_stem(name)) for name in names))


@cache
def _cache_root() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = Path(os.environ.get("GATEPLAN_CACHE_DIR") or Path(user_cache, "gateplan"))
    with suppress(OSError):
        root.mkdir(parents=True, exist_ok=True)
    if os.access(root, os.W_OK):
        return root
    # numba reads only from a folder that it could write to, so a read-only cache is copied for this process.
    spare = tempfile.mkdtemp(prefix="gateplan-")
    atexit.register(_remove, spare, os.getpid())
    for file in filter(Path.is_file, root.rglob("*")):
        copy = Path(spare, file.relative_to(root))
        copy.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            shutil.copyfile(file, copy)
    return Path(spare)


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # Not by a forked child that ends first.
        shutil.rmtree(folder, ignore_errors=True)
