"""How long a run will take on this machine, from small trials of its jobs."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from ferromodel.engine.jobs import Block, Job
from ferromodel.study.study import ParsedStudy

from .plan import Plan, PlannedAnalysis

T = TypeVar("T")
_LONGEST_TRIAL = 1.0  # seconds, after which no further cell of a job is tried
_BYTES_PER_SECOND = 1e8  # of results to disk
_UNSHARED = 0.25  # of a job's time is Python, which threads take in turn
_JOBS_DRAWN = 4  # of one analysis
# In units of `_python_pace`.
_START_AND_STORE = 165
_FIGURE = 10
_ADAPTING = 2e-6  # what an adaptive method spends on each evaluation, beside the evaluation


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


def _even_job(job: Job, study: ParsedStudy) -> float:
    """Every cell costs the same, but cells of one block share work. So as much of a block is timed as is quick."""
    cell = next(_single_cells(job))
    first = _timed(partial(job.compute, study, cell))[0]  # with any libraries and designs that it loads
    if first > _LONGEST_TRIAL and job.cells == 1:
        return job.repeats * first
    one = _timed(partial(job.compute, study, cell))[0]
    block = next(job.blocks())
    size, seconds = 1, one
    while size < block.size and seconds < _LONGEST_TRIAL / 3:
        piece = next(block.pieces(8 * size))
        size, seconds = piece.size, _timed(partial(job.compute, study, piece))[0]
    further_cell = max(seconds - one, 0.0) / (size - 1) if size > 1 else one
    whole = job.block_count * (one - further_cell) + job.parts * job.cells * further_cell
    return first - one + job.repeats * whole


def _adaptive_job(job: Job, study: ParsedStudy, each_evaluation: float) -> float:
    """Some cells show how many evaluations are needed. The rest of their time is spent once in a block."""
    times, evaluations = [], []
    for block in _single_cells(job):
        seconds, arrays = _timed(partial(job.compute, study, block))
        times.append(seconds)
        evaluations.append(np.max(arrays["evaluations"]))
        if sum(times) > _LONGEST_TRIAL:
            break
    computing = min(np.mean(evaluations) * each_evaluation, np.mean(times))
    beside = np.mean(times) - computing
    if job.repeats > 1:  # a search leaves the point that was tried
        computing = max(computing, job.evaluations / job.cells / job.repeats * each_evaluation)
    whole = job.block_count * beside + job.cells * computing
    return float(job.repeats * whole + job.cells_afterwards * np.mean(times))


def _job_seconds(job: Job, study: ParsedStudy, pace: float) -> float:
    """On one core."""
    if job.trial is None:
        return 0.0
    trial = job.trial
    trial(study)  # loads the kernel
    seconds, count = _timed(lambda: trial(study))
    each_cell = job.evaluations / job.cells / job.repeats * seconds / count
    if each_cell > _LONGEST_TRIAL * job.parts:
        return job.repeats * job.cells * each_cell
    if "evaluations" in job.fields:
        return _adaptive_job(job, study, seconds / count + _ADAPTING * pace)
    return _even_job(job, study)


def _step_seconds(step: PlannedAnalysis, study: ParsedStudy, cores: int, pace: float) -> float:
    sharing = min(cores, max(1, sum(job.block_count for job in step.jobs)))
    return sum(_job_seconds(job, study, pace) for job in step.jobs) * (_UNSHARED + (1 - _UNSHARED) / sharing)


def seconds(plan: Plan, cores: int) -> float:
    """Of a stored run with its report."""
    pace = _python_pace()
    figures = 3 + sum(2 * min(len(step.jobs), _JOBS_DRAWN) for step in plan.steps)
    drawing = _FIGURE * figures / min(cores, 2)
    waiting = (_START_AND_STORE + drawing) * pace + plan.nbytes / _BYTES_PER_SECOND
    return waiting + sum(_step_seconds(step, plan.study, cores, pace) for step in plan.steps)
