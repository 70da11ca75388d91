"""Subset simulation (Au and Beck), with adaptive conditional sampling.

The standard error comes from independent repeats, since the usual single-run formula understates it.
"""

import numpy as np

from .distributions import Array
from .limit_state import Estimate, LimitState, Method, Options, Status, in_groups, precision_status
from .streams import Stream, generator

_CHAIN = 10
_LEVELS = 14
_REPEATS = 8
NEGLIGIBLE = 1e-12


def _evaluate(g: LimitState, u: Array, cells: Array, sign: Array) -> Array:
    """g, signed so that the rare event is at or below zero, for u of shape (dim, cells, repeats, n)."""
    value = g.sample(u.reshape(g.dim, u.shape[1], -1), cells).reshape(len(cells), *u.shape[2:])
    value = np.where(np.isnan(value), -np.inf, value)
    return np.where(sign > 0, value, np.where(value == 0, np.finfo(float).tiny, -value))


def _unseen_share(level: int, size: int) -> float:
    """How much of a level may fail though none of its samples did: the rule of three, on the independent ones."""
    if level == 1:
        return 3 / size
    if level < _LEVELS:
        return 3 / (size // _CHAIN)
    return 10


def _run(g: LimitState, cells: Array, flipped: Array, size: int, repeats: int, seed: tuple[int, int]) -> Array:
    """Each repeat's estimate, and its bound for when it found nothing: shape (2, cells, repeats)."""
    seeds = size // _CHAIN
    sign = np.where(flipped, -1.0, 1.0)[:, None, None]
    u = generator(seed[0], Stream.SUBSET, seed[1], 0).standard_normal((g.dim, 1, repeats, size))
    value = _evaluate(g, u, cells, sign)
    u = np.broadcast_to(u, (g.dim, *value.shape))
    estimates = np.zeros((2, len(cells), repeats))
    rows = np.arange(len(cells))
    probability = np.ones((len(cells), repeats))
    running = np.ones(probability.shape, dtype=bool)
    sigma = np.full((*probability.shape, 1), 0.6)
    for level in range(1, _LEVELS + 1):
        rng = generator(seed[0], Stream.SUBSET, seed[1], level)
        threshold = np.partition(value, seeds - 1, axis=2)[..., seeds - 1 : seeds]
        # On a plateau the threshold steps below it, if any sample does.
        lower = np.where(value < threshold, value, -np.inf).max(axis=2, keepdims=True)
        flat = (value <= threshold).mean(axis=2, keepdims=True) > 0.5
        threshold = np.where(flat, lower, threshold)
        ends = running & ((threshold[..., 0] <= 0) | (level == _LEVELS))
        bound = probability * _unseen_share(level, size)
        estimates[:, rows] = np.where(ends, [probability * (value <= 0).mean(axis=2), bound], estimates[:, rows])
        running &= ~ends
        alive = running.any(axis=1)
        if not alive.any():
            break
        rows = rows[alive]
        u = u[:, alive]
        value = value[alive]
        threshold = threshold[alive]
        running = running[alive]
        sigma = sigma[alive]
        inside = value <= threshold
        probability = probability[alive] * inside.mean(axis=2)
        shuffled = np.argsort(np.where(inside, rng.random((repeats, size)), 2.0), axis=2, kind="stable")
        pick = np.take_along_axis(shuffled, np.arange(seeds) % np.maximum(inside.sum(axis=2, keepdims=True), 1), 2)
        points = [np.take_along_axis(u, pick[None], 3)]
        values = [np.take_along_axis(value, pick, 2)]
        for step in range(1, _CHAIN):
            trial = np.sqrt(1 - sigma * sigma) * points[-1] + sigma * rng.standard_normal((g.dim, 1, repeats, seeds))
            trial_values = _evaluate(g, trial, cells[rows], sign[rows])
            accept = trial_values <= threshold
            points.append(np.where(accept, trial, points[-1]))
            values.append(np.where(accept, trial_values, values[-1]))
            sigma = np.minimum(sigma * np.exp((accept.mean(axis=2, keepdims=True) - 0.44) / np.sqrt(step)), 1.0)
        u = np.concatenate(points, axis=3)
        value = np.concatenate(values, axis=2)
    return estimates


def _repeat(g: LimitState, cells: Array, flipped: Array, size: int, repeats: int, seed: tuple[int, int]) -> Array:
    groups = in_groups(np.arange(len(cells)), repeats * size * g.dim)
    return np.concatenate([_run(g, cells[rows], flipped[rows], size, repeats, seed) for rows in groups], axis=1)


def simulate(g: LimitState, cells: Array, flipped: Array, options: Options) -> Estimate:
    """Repeat until the error is small enough. `options.samples` is the size of one level.

    The method's bias falls with that size, and at the default it is well below the error.
    """
    size = max(2, (options.samples or 5000) // _CHAIN) * _CHAIN
    spent = g.evaluations[cells]
    repeats = int(np.clip(2**22 // (size * g.dim), 2, _REPEATS))
    # One small pilot is enough to tell that a cell cannot fail.
    mean, bound = _repeat(g, cells, flipped, min(size, 2000), 1, (options.seed, 0))[..., 0]
    total, squares, count, error = np.zeros((4, len(cells)))
    rows = np.flatnonzero((mean > 0) & (mean < 1))
    turn = 0
    while rows.size:
        turn += 1
        estimates = _repeat(g, cells[rows], flipped[rows], size, repeats, (options.seed, turn))[0]
        total[rows] += estimates.sum(axis=1)
        squares[rows] += (estimates * estimates).sum(axis=1)
        count[rows] += repeats
        mean[rows] = (total / count)[rows]
        error[rows] = np.sqrt(np.maximum(squares / count - mean * mean, 0.0) / (count - 1))[rows]
        met = (count >= 24) & (error <= options.aim * np.minimum(mean, 1 - mean))
        met |= (mean < NEGLIGIBLE) | (g.evaluations[cells] - spent >= options.max_evaluations)
        rows = rows[~met[rows]]
    nothing = mean == 0
    status = np.where(nothing, Status.NO_FAILURE, precision_status(mean, error, options))
    status = np.where((nothing & flipped) | ((mean == 1) & ~flipped), Status.ALWAYS_FAILS, status)
    rare = np.where(nothing & ~flipped, bound, mean)
    return Estimate.from_rare(rare, flipped, np.where(nothing, bound / 1.96, error), status, Method.SUBSET)
