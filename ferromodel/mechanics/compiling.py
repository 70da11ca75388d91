"""Compiles a kernel with numba, and keeps the machine code on disk where that works.

numba's cache alone is not enough, for two reasons.

It can give old code: it watches only the kernel's own file, and on a full disk its new index may point to the old
code. So a kernel's name holds a digest of the sources. The cache's files take that name, and old code cannot be found.

It loads damaged code, which can crash Python. So an empty file, the seal, is named after a digest of the cache's files.
Files that have no matching seal are deleted.
"""

# ruff: noqa: PTH107, PTH110, PTH118, PTH123, PTH207
# The import rules keep pathlib out of the mechanics.

import glob
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import resources
from typing import Any

import numba
from numba.extending import is_jitted, register_jitable

# For the functions that a kernel calls. Python can call them too. Division by zero gives infinity or NaN, as in NumPy.
inlined = register_jitable(forceinline=True, error_model="numpy")
called = register_jitable(forceinline=False, error_model="numpy")  # for a large one, of which one copy compiles sooner

_ONE_AT_A_TIME = threading.Lock()


def _digest(contents: list[bytes]) -> str:
    return hashlib.sha256(b"\0".join(sorted(contents))).hexdigest()[:16]


def _sources() -> str:
    """A digest of all that a kernel is compiled from: the files of this package, and Python's and numba's versions."""
    files = [file for file in resources.files("ferromodel.mechanics").iterdir() if file.name.endswith(".py")]
    return _digest([sys.version.encode(), numba.__version__.encode(), *(file.read_bytes() for file in files)])


def _seal(folder: str, name: str) -> str:
    """The path of the seal that matches a kernel's cached files, as they are now."""
    contents = []
    for file in glob.glob(f"*{name}*.nb[ic]", root_dir=folder):
        with open(os.path.join(folder, file), "rb") as opened:
            contents.append(opened.read())
    return os.path.join(folder, f"{name}.{_digest(contents)}.seal")


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """The function, compiled for arguments of these types. No failure of the cache stops it."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    cached: Any = None
    # Under NUMBA_DISABLE_JIT there is no cache either. An error in the kernel itself comes again when it is called.
    with suppress(Exception):
        cached = numba.njit(cache=True, **options)(function)
        folder, name = cached.stats.cache_path, function.__qualname__
        if not os.path.exists(_seal(folder, name)):
            for file in glob.glob(f"*{name}*", root_dir=folder):
                os.remove(os.path.join(folder, file))
        cached.compile(tuple(map(numba.typeof, arguments)))
        open(_seal(folder, name), "wb").close()
    if is_jitted(cached) and cached.signatures:  # it is compiled, even if it was not saved
        return cached
    return numba.njit(**options)(function)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function when it is first called. Its arguments must have the same types in every call."""
    compiled = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        with _ONE_AT_A_TIME:
            if compiled is None:
                compiled = _compile(function, arguments)
        return compiled(*arguments)

    function.__qualname__ += f"_{_sources()}"
    return call
