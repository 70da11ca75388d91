"""Renames on a disk where other programs hold files: a spreadsheet for long, a scanner or a sync for a moment."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ferromodel.errors import RunError

from . import paths

_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds


class InUse(RunError):
    def __init__(self, path: Path, state: str = "Nothing was changed") -> None:
        super().__init__(
            f"{path} is open in another program, or may not be changed. Close it, then run the same command again. "
            f"{state}."
        )
        self.path = path


def move(source: Path, target: Path, held: Path | None = None) -> Path:
    """`held` is the one of the two that a user may have open. By default it is the source."""
    for wait in (*_WAITS, None):
        try:
            return source.replace(target)
        except PermissionError:
            if wait is not None:
                time.sleep(wait)
    raise InUse(held or source)


def probe(files: Iterable[Path]) -> None:
    """Raise if one of some files could not be replaced. Windows refuses to give an open file even its own name."""
    for path in files:
        if path.is_file():
            move(path, path)


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Write a file whole or not at all. Gives a path to write to, which replaces `path` if no error is raised."""
    paths.require_file_name(path)
    path = path.resolve() if path.is_symlink() else path
    path.parent.mkdir(parents=True, exist_ok=True)
    probe([path])
    partial = path.with_name(f".{path.name}.ferromodel-part")
    try:
        yield partial
        move(partial, path, held=path)
    finally:
        partial.unlink(missing_ok=True)
