"""Runs tasks on a dask.distributed cluster, and hands each result back in this process."""

import itertools
import queue
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from ferromodel.errors import RunError, RunWarning

from .release import RELEASE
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


def _release_finder() -> Callable[[], str]:
    """A function defined inside another is sent whole, so it runs where this package is missing or older too."""

    def release() -> str:
        found = ""
        try:
            found = __import__("ferromodel").__version__  # all that an older release can say
            return __import__("ferromodel.engine.release", fromlist=["RELEASE"]).RELEASE
        except ImportError:
            return found

    return release


def _require_package(where: str, release: object, wanted: str = RELEASE) -> None:
    if isinstance(release, str) and release != wanted:
        has = f"has ferromodel {release}" if release else "cannot import ferromodel"
        way = "Install the same code on the scheduler and on every worker, and start them again."
        raise RunError(f"{where} {has}, and this run has {wanted}. {way}")


def _look_at_workers(client: Any, seen: set[str]) -> bool:
    """Check each new worker, and say whether there is any."""
    present = set(client.nthreads())
    if new := list(present - seen):
        for address, release in client.run(_release_finder(), workers=new, on_error="return").items():
            _require_package(f"The worker at {address}", release)
    seen |= present
    return bool(present)


def _same(value: Any) -> Any:
    return value


def _remote(compute: Callable[..., Any], block: Any, version: str) -> Any:
    """A worker may have joined since the last look. An older release runs its own `_remote`, which refuses too."""
    _require_package("A worker", RELEASE, version)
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


def _results(tasks: Sequence[Task], client: Any, running: dict[Any, Task]) -> Iterator[tuple[Task, Any]]:
    seen: set[str] = set()
    _require_package("The scheduler", client.run_on_scheduler(_release_finder()))
    _wait_for_a_worker(client, seen)
    # What the blocks of a job share, the study above all, is sent once. Workers fetch it from one another.
    computes = {id(task.compute): task.compute for task in tasks}
    shared = {key: client.submit(partial(_same, compute), pure=False) for key, compute in computes.items()}
    waiting = list(reversed(tasks))
    done: queue.Queue[Any] = queue.Queue()
    while waiting or running:
        window = 8 + 3 * sum(client.nthreads().values())
        while waiting and len(running) < window:
            task = waiting.pop()
            future = client.submit(
                partial(_remote, block=task.block, version=RELEASE), shared[id(task.compute)], pure=False
            )
            running[future] = task
            future.add_done_callback(done.put)
        future = _finished(done, client, seen)
        yield running.pop(future), future.result()
        future.release()


def _blame_the_cluster(error: Exception, client: Any) -> None:
    """Raise a RunError if the cluster is the cause of `error`. Dask's errors are too many to tell by their kind."""
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        if client.status != "running":
            raise ConnectionError
        _look_at_workers(client, set())
    except RunError as other_code:
        raise other_code from None
    except Exception:
        way = "Start it again, or check the network, then run the same command again to resume."
        raise RunError(f"The connection to the dask scheduler was lost. {way}") from None
    if isinstance(error, KilledWorker | CancelledError | OSError | ModuleNotFoundError):
        cause = f"{type(error).__name__}: {error}"
        raise RunError(
            f"The cluster could not finish a block ({cause}). Check the workers, then run again to resume."
        ) from None


def on_cluster(tasks: Sequence[Task], client: Any) -> None:
    """Only a window of tasks is in flight, which bounds memory. Workers never touch a file."""
    running: dict[Any, Task] = {}
    results = _results(tasks, client, running)
    try:
        for _ in tasks:
            try:
                task, result = next(results)
            except Exception as error:
                _blame_the_cluster(error, client)
                raise
            task.receive(result)  # an error here is of this machine, such as a full disk
    finally:
        for future in running:
            future.release()
