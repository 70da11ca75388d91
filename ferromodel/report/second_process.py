"""A second process that shares the drawing, since matplotlib can use only one core.

It starts before the run and imports its libraries while the first process imports its own. Given the results, it
draws the figures from the last, while the first process draws them from the first. Nothing waits for it: what it has
not sent in time, for whatever cause, the first process draws itself.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Self

if TYPE_CHECKING:
    import xarray as xr

_MOST_BYTES = 2**25  # larger results are not copied. Their figures are a small part of the run


class SecondProcess:
    def __init__(self, wanted: bool = False) -> None:
        self.wanted = wanted
        self.process: subprocess.Popen[bytes] | None = None
        self.exchange: threading.Thread | None = None

    def __enter__(self) -> Self:
        if self.wanted:
            with suppress(OSError):
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],  # -P, or a user's file could stand for a library
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                )
        return self

    def __exit__(self, *error: object) -> None:
        if self.process:
            with suppress(OSError), self.process:
                self.process.kill()
                if self.exchange:
                    self.exchange.join()

    def draw(self, stored: "xr.DataTree") -> Mapping[str, bytes]:
        """The PNG figures, by name, of results as they are stored. The mapping fills as they arrive."""
        drawn: dict[str, bytes] = {}
        if self.process and stored.nbytes <= _MOST_BYTES:
            self.exchange = threading.Thread(target=_ask, args=(self.process, pickle.dumps(stored), drawn), daemon=True)
            self.exchange.start()
        return drawn


def _ask(process: subprocess.Popen[bytes], request: bytes, drawn: dict[str, bytes]) -> None:
    assert process.stdin and process.stdout
    with suppress(Exception):  # the end, or a figure that was cut short
        with process.stdin:
            process.stdin.write(request)
        while True:
            name, png = pickle.load(process.stdout)
            drawn[name] = png


def _answer(request: IO[bytes], replies: IO[bytes]) -> None:
    gc.disable()  # importing leaves nothing to collect
    from ..engine import store
    from . import gallery

    gc.freeze()
    gc.enable()
    results = store.expand(pickle.load(request))
    for name, drawing in reversed(gallery.named_defaults(results).items()):
        pickle.dump((name, gallery.default(results, drawing, ["png"])["png"]), replies)
        replies.flush()


if __name__ == "__main__":
    pipe = sys.stdout.buffer
    sys.stdout = sys.stderr  # nothing else may write to the pipe
    _answer(sys.stdin.buffer, pipe)
