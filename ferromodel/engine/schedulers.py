"""Runs tasks on dask's threads or on a cluster, and hands each result back in this process."""

import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any

from threadpoolctl import ThreadpoolController

from .._version import __version__
from ..errors import RunError

Task = tuple[Callable[[], Any], Callable[[Any], None]]  # what to compute, and who receives it


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> Any:
    """Keeps the sums of a matrix product in one order on any machine. As a context, it restores the setting."""
    return _thread_pools().limit(limits=1, user_api="blas")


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


def on_threads(tasks: Sequence[Task], workers: int) -> None:
    """After an error or Ctrl-C it returns at once. Blocks in flight run on, but their results are dropped."""
    if len(tasks) == 1:
        return tasks[0][1](tasks[0][0]())
    import dask.threaded

    stopped = threading.Event()
    pool = ThreadPoolExecutor(workers)

    def run(compute: Callable[[], Any], receive: Callable[[Any], None]) -> None:
        result = compute()
        if not stopped.is_set():
            receive(result)

    graph = {f"block-{i:09}": (partial(run, *task),) for i, task in enumerate(tasks)}
    try:
        dask.threaded.get(graph, list(graph), pool=pool)
    finally:
        stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _remote(compute: Callable[[], Any], version: str) -> Any:
    if version != __version__:
        raise RunError(f"A worker has ferromodel {__version__}, and this run {version}. Install one release on all.")
    one_blas_thread()
    return compute()


def on_cluster(tasks: Sequence[Task], client: Any) -> None:
    """Only a window of tasks is in flight, which bounds memory. Workers never touch a file."""
    from concurrent.futures import CancelledError

    from distributed import KilledWorker, as_completed

    waiting = list(reversed(tasks))
    receivers: dict[Any, Callable[[Any], None]] = {}
    running = as_completed(loop=client.loop)
    try:
        while waiting or receivers:
            window = 8 + 3 * sum(client.nthreads().values())
            while waiting and len(receivers) < window:
                compute, receive = waiting.pop()
                future = client.submit(_remote, compute, __version__, pure=False)
                receivers[future] = receive
                running.add(future)
            for future in running.next_batch():
                receivers.pop(future)(future.result())
                future.release()
    except (KilledWorker, CancelledError, ConnectionError, ModuleNotFoundError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise RunError(
            f"The cluster could not finish a block ({cause}). Check the workers, then run again to resume."
        ) from None
    finally:
        for future in receivers:
            future.release()
