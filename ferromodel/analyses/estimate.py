"""How long a run will take on this machine, from small trials of its jobs."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from ..engine.jobs import Block, Job
from ..study.study import Study
from .plan import Plan

T = TypeVar("T")
_LONGEST_TRIAL = 1.0  # seconds, after which no further cell of a job is tried
_BYTES_PER_SECOND = 1e8  # of results to disk
# In units of `_python_pace`.
_START_AND_STORE = 120
_FIGURE = 10


def _timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def _python_pace() -> float:
    """Seconds for some plain Python, which is what starting and drawing consist of."""
    return min(_timed(lambda: sorted(str(number) for number in range(100_000)))[0] for _ in range(3))


def _single_cells(job: Job) -> Iterator[Block]:
    places = (tuple(int(share * (size - 1)) for size in job.sizes.values()) for share in (0.5, 0, 1))
    for place in dict.fromkeys(places):
        yield Block({axis: slice(i, i + 1) for axis, i in zip(job.sizes, place, strict=True)}, 0, tuple(job.fields))


def _job_seconds(job: Job, study: Study, cores: int) -> float:
    """Evaluations share the cores. What a block costs beside them is Python, and does not."""
    if job.trial is None:
        return 0.0
    trial = job.trial
    trial(study)  # loads the kernel
    seconds, count = _timed(lambda: trial(study))
    each_evaluation = seconds / count
    planned = job.evaluations / job.cells / job.repeats
    blocks = job.block_count
    sharing = min(cores, blocks)
    if job.parts > 1 or planned * each_evaluation > _LONGEST_TRIAL:
        return job.evaluations * each_evaluation / sharing
    times, evaluations = [], []
    for block in _single_cells(job):
        seconds, arrays = _timed(partial(job.compute, study, block))
        times.append(seconds)
        evaluations.append(np.max(arrays.get("evaluations", planned)))  # an adaptive method may need far more
        if sum(times) > _LONGEST_TRIAL:
            break
    computing = np.mean(evaluations) * each_evaluation
    beside = max(np.mean(times) - computing, 0.0)
    return float(job.repeats * (blocks * beside + job.cells * computing / sharing))


def seconds(plan: Plan, cores: int) -> float:
    """Of a stored run with its report."""
    figures = 3 + 2 * len(plan.jobs)
    waiting = (_START_AND_STORE + _FIGURE * figures) * _python_pace() + plan.nbytes / _BYTES_PER_SECOND
    return waiting + sum(_job_seconds(job, plan.study, cores) for job in plan.jobs)
