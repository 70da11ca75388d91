"""A path as a user gave it, and what would keep it from being written, found before any work."""

import os
import sys
from pathlib import Path

from ferromodel.errors import StudyError

_WINDOWS_PATH = 259
# .ferromodel/staging/results.zarr/GROUP/VARIABLE/CHUNK, with the ending that Zarr gives a file while it writes it.
LONGEST_INSIDE = 145


def given(path: str | os.PathLike[str]) -> Path:
    """With ~ for the home folder, as a shell would have it."""
    try:
        expanded = Path(path).expanduser()
    except RuntimeError:
        raise StudyError(f"{path}: no home folder of that name is known. Write the whole path.") from None
    try:
        if b"\0" in os.fsencode(expanded):
            raise StudyError(f"{path!r}: is not a usable path. Remove its control characters.")
    except UnicodeEncodeError:
        problem = f"has letters that this system's locale ({sys.getfilesystemencoding()}) cannot put in a path"
        raise StudyError(f"{path}: {problem}. Set PYTHONUTF8=1, or choose a plainer name.") from None
    return expanded


def require_file_name(path: Path) -> None:
    if path.is_dir():
        raise StudyError(f"{path}: is a folder. Give --to a file name.")
    if file := next(filter(Path.is_file, path.parents), None):
        raise StudyError(f"{path}: {file} is a file, and not a folder. Give --to another place.")


def _takes_long_paths(folder: Path) -> bool:
    trial = folder / ("x" * LONGEST_INSIDE)
    try:
        trial.touch()
        trial.unlink()
    except OSError:
        return False
    return True


def require_room(folder: Path, private: Path) -> None:
    """`private` is a folder inside `folder` that may be written to."""
    if len(str(folder.absolute())) + LONGEST_INSIDE > _WINDOWS_PATH and not _takes_long_paths(private):
        most = _WINDOWS_PATH - LONGEST_INSIDE
        raise StudyError(f"{folder}: is too long a path for this system. Choose an --out of up to {most} characters.")
