"""Runs tasks on a dask.distributed cluster, and hands each result back in this process."""

import itertools
import queue
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ferromodel._version import __version__
from ferromodel.errors import RunError, RunWarning

from .schedulers import Task, one_blas_thread

_PATIENCE = 3.0  # seconds without a result, after which the workers are looked at
_LOOKS = 10  # for a worker, in that time


def active_client() -> Any:
    """The user's dask.distributed client, if there is one."""
    if "distributed" not in sys.modules:
        return None
    try:
        return sys.modules["distributed"].get_client()
    except ValueError:
        return None


def connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"No dask scheduler answers at {address} ({error}). Start one, or check the address.") from None


def _version_finder() -> Callable[[], str]:
    """A function defined inside another is sent whole, so it runs where this package is missing too."""

    def version() -> str:
        try:
            return __import__("ferromodel").__version__
        except ImportError:
            return ""

    return version


def _require_package(where: str, version: object) -> None:
    if isinstance(version, str) and version != __version__:
        has = f"has ferromodel {version}" if version else "cannot import ferromodel"
        raise RunError(f"{where} {has}. Install release {__version__} on the scheduler and on every worker.")


def _look_at_workers(client: Any, seen: set[str]) -> bool:
    """Check each new worker, and say whether there is any."""
    present = set(client.nthreads())
    if new := list(present - seen):
        for address, version in client.run(_version_finder(), workers=new, on_error="return").items():
            _require_package(f"The worker at {address}", version)
    seen |= present
    return bool(present)


def _same(value: Any) -> Any:
    return value


def _remote(compute: Callable[..., Any], block: Any, version: str) -> Any:
    if version != __version__:  # of a worker that joined since they were last looked at
        raise RunError(f"A worker has ferromodel {__version__}, and this run {version}. Install one release on all.")
    one_blas_thread()
    return compute(block)


def _wait_for_a_worker(client: Any, seen: set[str]) -> None:
    """Workers may yet come from a batch queue, so having none is no error."""
    for look in itertools.count():
        if _look_at_workers(client, seen):
            return
        if look == _LOOKS:
            cause = "A worker that cannot import ferromodel stops at its first block."
            way = "The run waits for one. Start a worker, or stop with Ctrl-C and resume later."
            warnings.warn(f"The cluster has no workers. {way} {cause}", RunWarning, stacklevel=1)
        time.sleep(_PATIENCE / _LOOKS)


def _finished(done: "queue.Queue[Any]", client: Any, seen: set[str]) -> Any:
    """The next future that ends."""
    while True:
        try:
            return done.get(timeout=_PATIENCE)
        except queue.Empty:
            _wait_for_a_worker(client, seen)


def _run(tasks: Sequence[Task], client: Any, receivers: dict[Any, Callable[[Any], None]]) -> None:
    seen: set[str] = set()
    _require_package("The scheduler", client.run_on_scheduler(_version_finder()))
    _wait_for_a_worker(client, seen)
    # What the blocks of a job share, the study above all, is sent once. Workers fetch it from one another.
    computes = {id(task.compute): task.compute for task in tasks}
    shared = {key: client.submit(partial(_same, compute), pure=False) for key, compute in computes.items()}
    waiting = list(reversed(tasks))
    done: queue.Queue[Any] = queue.Queue()
    while waiting or receivers:
        window = 8 + 3 * sum(client.nthreads().values())
        while waiting and len(receivers) < window:
            task = waiting.pop()
            future = client.submit(
                partial(_remote, block=task.block, version=__version__), shared[id(task.compute)], pure=False
            )
            receivers[future] = task.receive
            future.add_done_callback(done.put)
        future = _finished(done, client, seen)
        receivers.pop(future)(future.result())
        future.release()


def on_cluster(tasks: Sequence[Task], client: Any) -> None:
    """Only a window of tasks is in flight, which bounds memory. Workers never touch a file."""
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    receivers: dict[Any, Callable[[Any], None]] = {}
    try:
        _run(tasks, client, receivers)
    except (KilledWorker, CancelledError, ConnectionError, ModuleNotFoundError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise RunError(
            f"The cluster could not finish a block ({cause}). Check the workers, then run again to resume."
        ) from None
    finally:
        for future in receivers:
            future.release()
