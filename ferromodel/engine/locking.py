"""One run at a time in a folder, also on a disk that cannot lock files.

The system's lock is the sure way, since it ends with its process. Many network disks have none, so each run also
makes an empty file whose name says who it is, and only then looks for the files of other runs.
"""

import errno
import os
import re
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil

from ferromodel.errors import StudyError

_MARK = re.compile(r"run-(?P<pid>\d{1,9})-(?P<kind>locked|unlocked)-on-(?P<host>.*)")

if sys.platform == "win32":
    import msvcrt

    def _set_lock(descriptor: int, held: bool) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    def _set_lock(descriptor: int, held: bool) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)


def _host() -> str:
    return re.sub(r"[^A-Za-z0-9.-]", "_", socket.gethostname())[:64]


def _has_ended(run: re.Match[str], has_lock: bool) -> bool:
    """Whether another run is surely over: its lock is now ours, or its process on this machine is gone."""
    return (has_lock and run["kind"] == "locked") or (run["host"] == _host() and not psutil.pid_exists(int(run["pid"])))


def _maybe_in_use(folder: Path, mark: Path) -> StudyError:
    return StudyError(
        f"{folder}: another run is using this folder, or has crashed in it. Wait for it, or choose another --out. "
        f"If you are sure that it has ended, delete {mark}, whose name gives its process and machine."
    )


@contextmanager
def alone_in(folder: Path, private: Path) -> Iterator[None]:
    """Raises StudyError if another run is using `folder`. `private` is the folder inside it for our own files."""
    with ExitStack() as stack:
        descriptor = stack.enter_context((private / "lock").open("ab")).fileno()
        try:
            _set_lock(descriptor, True)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                way = "Wait for it, or choose another --out."
                raise StudyError(f"{folder}: another run is using this folder. {way}") from None
            has_lock = False
        else:
            has_lock = True
            stack.callback(_set_lock, descriptor, False)
        ours = private / f"run-{os.getpid()}-{'locked' if has_lock else 'unlocked'}-on-{_host()}"
        try:
            ours.touch(exist_ok=has_lock)
        except FileExistsError:  # of another thread, or of an earlier process with the same number
            raise _maybe_in_use(folder, ours) from None
        stack.callback(ours.unlink, missing_ok=True)
        for mark in list(private.iterdir()):
            if mark.name != ours.name and (run := _MARK.fullmatch(mark.name)):
                if not _has_ended(run, has_lock):
                    raise _maybe_in_use(folder, mark)
                mark.unlink(missing_ok=True)
        yield
