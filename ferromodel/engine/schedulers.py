"""Runs tasks on dask's threads."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any, NamedTuple

from threadpoolctl import ThreadpoolController


class Task(NamedTuple):
    compute: Callable[[Any], Any]  # the same object for every block of a job
    block: Any
    receive: Callable[[Any], None]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> Any:
    """Keeps the sums of a matrix product in one order on any machine. As a context, it restores the setting."""
    return _thread_pools().limit(limits=1, user_api="blas")


def on_threads(tasks: Sequence[Task], workers: int) -> None:
    """After an error or Ctrl-C it returns at once. Blocks in flight run on, but their results are dropped."""
    if len(tasks) == 1:
        return tasks[0].receive(tasks[0].compute(tasks[0].block))
    import dask.threaded

    stopped = threading.Event()
    pool = ThreadPoolExecutor(workers)

    def run(task: Task) -> None:
        result = task.compute(task.block)
        if not stopped.is_set():
            task.receive(result)

    # dask starts independent tasks from the last key.
    graph = {f"block-{i:09}": (partial(run, task),) for i, task in enumerate(reversed(tasks))}
    try:
        dask.threaded.get(graph, list(graph), pool=pool)
    finally:
        stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)
