"""A second process that shares the drawing, since matplotlib can use only one core.

It starts before the run, and imports its libraries while the first process imports its own. It then draws each
analysis's figures as the results come, in the time that the run leaves a core idle. Nothing waits for it: what it has
not sent in time, for whatever cause, the first process draws itself.
"""

import gc
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Any, Self

from ferromodel.engine.collector import collect_rarely

if TYPE_CHECKING:
    import xarray as xr

    from .chapters.shared.drawings import Drawing

_MOST_BYTES = 2**25  # larger results are not copied. Their figures are a small part of the run


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],  # -P, or a file in the user's folder could stand for a library
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )


class SecondProcess:
    def __init__(self, wanted: bool = False) -> None:
        self.wanted = wanted
        self.process: subprocess.Popen[bytes] | None = None
        self.drawn: dict[Drawing, bytes] = {}  # PNG figures. It fills as they arrive
        self._sender = ThreadPoolExecutor(1)
        self._receiver = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        if self.wanted:
            with suppress(OSError):
                self.process = _start()
                self._receiver.submit(self._receive, self.process.stdout)
        return self

    def __exit__(self, *error: object) -> None:
        if self.process:
            with suppress(OSError), self.process:
                self.process.kill()
                self._sender.shutdown(cancel_futures=True)
                self._receiver.shutdown()

    def _receive(self, replies: Any) -> None:
        """Ends with the error of a closed pipe, which nobody needs to see."""
        while True:
            drawing, png = pickle.load(replies)
            self.drawn[drawing] = png

    def draw(self, stored: "xr.DataTree") -> None:
        """Asks for the figures of the results so far, as they will be stored."""
        if self.process and self.process.stdin and stored.nbytes <= _MOST_BYTES:
            self._sender.submit(self.process.stdin.write, pickle.dumps(stored))
            self._sender.submit(self.process.stdin.flush)


def _answer(requests: IO[bytes], replies: IO[bytes]) -> None:
    """Ends with the error of a closed pipe, if it is not killed first."""
    collect_rarely()
    from ferromodel.engine import store

    from . import figure_names, gallery

    gc.freeze()  # or each collection goes through all that was imported
    if hasattr(os, "nice"):
        os.nice(10)
    drawn = set()
    while True:
        results = store.expand(pickle.load(requests))
        for drawing in figure_names.named_defaults(results).values():
            if drawing not in drawn:
                pickle.dump((drawing, gallery.default(results, drawing, ["png"])["png"]), replies)
                replies.flush()
                drawn.add(drawing)


if __name__ == "__main__":
    pipe = sys.stdout.buffer
    sys.stdout = sys.stderr  # nothing else may write to the pipe
    _answer(sys.stdin.buffer, pipe)
