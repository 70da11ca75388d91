"""Compiles a kernel, and keeps it on disk where that works. A cache that cannot be read or written stops nothing."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import resources
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

# Functions that a kernel calls. Python can call them too. Division by zero gives infinity or NaN, as in NumPy.
inlined = register_jitable(forceinline=True, error_model="numpy")
called = register_jitable(forceinline=False, error_model="numpy")  # for a large one, of which one copy compiles sooner


@cache
def _sources() -> int:
    """A checksum of this package, whose other files a kernel is also compiled from."""
    modules = [file for file in resources.files("ferromodel.mechanics").iterdir() if file.name.endswith(".py")]
    return sum(zlib.crc32(module.read_bytes()) for module in modules)


class _ForgivingCache(FunctionCache):
    def _index_key(self, *arguments: Any) -> Any:
        return super()._index_key(*arguments), _sources()

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def kernel(function: Callable[..., Any]) -> Any:
    dispatcher = njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError, OSError):  # no folder can be written
        dispatcher._cache = _ForgivingCache(function)
    return dispatcher
