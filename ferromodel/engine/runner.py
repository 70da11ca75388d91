"""Runs jobs block by block, skipping the blocks that an earlier attempt finished."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from . import cluster, schedulers
from .checkpoints import Checkpoints
from .jobs import Arrays, Block, Job, smallest

Progress = Callable[[str, int, int], None]  # a job's label, and its blocks done and in all
HELD_BYTES = 2**26  # of one job in a stored run; the rest stays on disk


class _Collector:
    def __init__(self, job: Job, folder: Path | None) -> None:
        self.job = job
        self.lock = threading.Lock()
        self.saved = Checkpoints(folder, job) if folder else None
        sizes = {name: job.nbytes(name) for name in job.fields}
        held = smallest(sizes, HELD_BYTES) if folder and job.parts == 1 else set(sizes)
        self.arrays = {name: np.zeros(job.shape(name), job.fields[name].dtype) for name in held}

    def put(self, block: Block, arrays: Arrays) -> None:
        for name in set(arrays) & set(self.arrays):
            place: Any = (*(block.slices[axis] for axis in self.job.axes(name)), ...)
            if self.job.parts == 1:
                self.arrays[name][place] = arrays[name]
            else:
                with self.lock:
                    self.arrays[name][place] += arrays[name]

    def result(self) -> Arrays:
        lazy = {name: self.saved.lazy(name) for name in self.job.fields if self.saved and name not in self.arrays}
        return {name: (self.arrays | lazy)[name] for name in self.job.fields}


@dataclass
class Runner:
    workers: int = field(default_factory=schedulers.available_cores)
    client: Any = None
    checkpoints: Path | None = None
    block_size: int | None = None
    progress: Progress | None = None
    resumed: int = 0  # blocks that an earlier attempt had finished
    _seen: set[str] = field(default_factory=set)

    def run(self, jobs: Sequence[Job], context: Any) -> list[Arrays]:
        """Each job's fields. The jobs' blocks share the workers."""
        jobs = [replace(job, block_cells=self.block_size or job.block_cells) for job in jobs]
        collectors = [_Collector(job, self.checkpoints) for job in jobs]
        tasks = []
        done = total = 0
        lock = threading.Lock()

        def receive(collector: _Collector, block: Block, arrays: Arrays) -> None:
            nonlocal done
            if collector.saved:
                collector.saved.save(block, arrays)
            collector.put(block, arrays)
            with lock:
                done += 1
                if self.progress:
                    self.progress(jobs[0].label, done, total)

        # A job's only block, if it came last, would keep one worker busy while the others wait.
        for collector in sorted(collectors, key=lambda collector: collector.job.block_count):
            compute = partial(collector.job.compute, context)
            for block in collector.job.blocks():
                total += 1
                if collector.saved and (arrays := collector.saved.load(block)) is not None:
                    collector.put(block, arrays)
                    done += 1
                    if collector.job.key not in self._seen:
                        self.resumed += 1
                else:
                    tasks.append(schedulers.Task(compute, block, partial(receive, collector, block)))
        self._seen |= {job.key for job in jobs}
        if self.progress and total:
            self.progress(jobs[0].label, done, total)
        if tasks and self.client is not None:
            cluster.on_cluster(tasks, self.client)
        elif tasks:
            schedulers.on_threads(tasks, self.workers)
        return [collector.result() for collector in collectors]
