"""δ and PAWN: how far the output's distribution within a slice of one input lies from that of all the samples.

Outputs `y` have shape (cells, points). `slices` numbers each point's slice of one input from 0; a point
numbered −1 is in none. Both measures are positive even for an input with no effect. That floor is measured
with dummy inputs, whose slices are shuffled.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special as sp

from .distributions import Array, Numbers
from .limit_state import in_groups
from .streams import Stream, generator, scores

PAWN_SLICES = 10
_DUMMIES = 64
_GRID = 100


def delta_slices(x: Array) -> Array:
    """Plischke's classes of equal count."""
    n = len(x)
    count = min(int(np.ceil(n ** (2 / (7 + np.tanh((1500 - n) / 500))))), 48)
    rank = np.argsort(np.argsort(x, kind="stable")) + 1
    return np.searchsorted(np.linspace(0, n, count + 1), rank) - 1


def pawn_slices(x: Array) -> Array:
    """Slices between quantiles. As in SALib, the largest value is in none."""
    edges = np.quantile(x, np.arange(0, 1 + 1 / PAWN_SLICES, 1 / PAWN_SLICES))
    return np.where(x < edges[-1], np.searchsorted(edges, x, side="right") - 1, -1)


def normal_scores(y: Array) -> Array:
    """δ is unchanged by this map, and a density then copes with heavy tails. Ties fall in the points' random order."""
    n = y.shape[1]
    mapped = np.empty(y.shape)
    np.put_along_axis(mapped, np.argsort(y, axis=1, kind="stable"), scores((np.arange(n) + 0.5) / n), axis=1)
    return mapped


def _density(values: Array, grid: Array) -> Array:
    """A Gaussian kernel estimate for each row, with Silverman's bandwidth."""
    n = values.shape[1]
    reach = np.sqrt(2) * values.std(axis=1, ddof=1, keepdims=True) * (0.75 * n) ** -0.2
    kernel = (grid / reach)[..., None] - (values / reach)[:, None, :]
    kernel *= kernel
    np.minimum(kernel, 50.0, out=kernel)  # exp is slow where it underflows
    np.exp(np.negative(kernel, out=kernel), out=kernel)
    return kernel.sum(axis=2) / (n * np.sqrt(np.pi) * reach)


def plischke(mapped: Array, slices: Array) -> Array:
    """SALib's estimator of δ, for outputs that are `normal_scores`."""
    grid = np.linspace(mapped[0].min(), mapped[0].max(), _GRID)
    overall = _density(np.sort(mapped[:1]), grid)
    total = np.zeros(len(mapped))
    for k in np.flatnonzero(np.bincount(slices) > 1):
        values = np.ascontiguousarray(mapped[:, slices == k])
        for rows in in_groups(np.arange(len(mapped)), _GRID * values.shape[1], 2**16):
            area = np.trapezoid(np.abs(_density(values[rows], grid) - overall), grid, axis=1)
            total[rows] += area * values.shape[1] / (2 * len(slices))
    return total


_Ranks = tuple[Array, Array, Array]


def _ranks(y: Array) -> _Ranks:
    """The order of each row, and the share of it that lies below and up to each sorted value."""
    n = y.shape[1]
    order = np.argsort(y, axis=1)
    steps = np.diff(np.take_along_axis(y, order, axis=1), axis=1) > 0
    edge = np.ones((len(y), 1), dtype=bool)
    places = np.arange(n)
    below = np.maximum.accumulate(np.where(np.hstack([edge, steps]), places, 0), axis=1)
    up_to = np.minimum.accumulate(np.where(np.hstack([steps, edge]), places + 1, n)[:, ::-1], axis=1)[:, ::-1]
    return order, below / n, up_to / n


def _kolmogorov(ranks: _Ranks, slices: Array) -> tuple[Array, Array]:
    """The Kolmogorov-Smirnov distance of each slice from the whole, and the slices' sizes."""
    order, below, up_to = ranks
    outside = np.count_nonzero(slices < 0)
    sizes = np.unique(slices[slices >= 0], return_counts=True)[1]
    starts = np.cumsum(sizes) - sizes
    size = np.repeat(sizes, sizes)
    before = np.arange(len(size)) - np.repeat(starts, sizes)
    by_slice = np.argsort(slices.astype(np.int16)[order], axis=1, kind="stable")[:, outside:]
    by_slice += order.shape[1] * np.arange(len(order))[:, None]
    gaps = np.maximum((before + 1) / size - up_to.take(by_slice), below.take(by_slice) - before / size)
    return np.maximum.reduceat(gaps, starts, axis=1), sizes


def _median(distances: Array, sizes: Array) -> Array:
    """The median over slices. Where they are the values of a discrete input, each counts by its size."""
    if len(sizes) == PAWN_SLICES and np.ptp(sizes) <= 2:
        return np.median(distances, axis=1)
    order = np.argsort(distances, axis=1, kind="stable")
    reached = np.cumsum(sizes[order], axis=1) / sizes.sum()
    middle = np.stack([(reached < share).sum(axis=1) for share in (0.45, 0.55)], axis=1)
    return np.take_along_axis(np.take_along_axis(distances, order, axis=1), middle, axis=1).mean(axis=1)


@lru_cache(maxsize=64)
def _of_dummies(method: str, sizes: tuple[int, ...], seed: int) -> tuple[float, float]:
    """The mean measure of an input with no effect and slices of these sizes, and a level that it seldom passes."""
    slices = np.repeat(np.arange(len(sizes)), sizes)
    y = generator(seed, Stream.DUMMY).random((_DUMMIES, len(slices)))
    values = plischke(normal_scores(y), slices) if method == "delta" else _median(*_kolmogorov(_ranks(y), slices))
    return float(values.mean()), float(values.mean() + 3 * values.std(ddof=1))


def _floor(method: str, slices: Array, seed: int) -> tuple[float, float]:
    return _of_dummies(method, tuple(np.unique(slices[slices >= 0], return_counts=True)[1].tolist()), seed)


def _without(floor: float, measure: Numbers) -> Array:
    """Noise and a true difference add about as their squares do."""
    return np.sqrt(np.maximum(measure * measure - floor * floor, 0.0))


def _parts(points: int) -> list[slice]:
    """Separate parts of the sample, whose scatter gives the interval."""
    count = 8 if points >= 2048 else 4
    size = points // count
    return [slice(k * size, (k + 1) * size) for k in range(count)]


def _half_width(of_parts: Array) -> Array:
    count = of_parts.shape[-1]
    return sp.stdtrit(count - 1, 0.975) * of_parts.std(axis=-1, ddof=1) / np.sqrt(count)


def _slices(x: Array, is_level: bool, of_continuous: Callable[[Array], Array]) -> Array:
    return np.unique(x, return_inverse=True)[1] if is_level else of_continuous(x)


def _delta(x: Array, is_level: bool, whole: Array, parts: list[tuple[slice, Array]], seed: int) -> dict[str, Array]:
    """δ of one input with the floor taken out, and 0 where it does not rise above the floor.

    Slices and kernels blur the densities, which lowers δ by an amount that falls about as 1/√n, or as the
    squared bandwidth where each slice is one value. That is measured against the parts of the sample, and added
    both to δ and to its interval.
    """
    slices = _slices(x, is_level, delta_slices)
    mean, limit = _floor("delta", slices, seed)
    raw = plischke(whole, slices)
    of_parts = np.empty((len(whole), len(parts)))
    for k, (part, mapped) in enumerate(parts):
        slices = _slices(x[part], is_level, delta_slices)
        of_parts[:, k] = _without(_floor("delta", slices, seed)[0], plischke(mapped, slices))
    net = _without(mean, raw)
    blur = np.maximum(net - of_parts.mean(axis=1), 0.0) / (len(parts) ** (0.4 if is_level else 0.5) - 1)
    at_most = _without(mean, np.maximum(raw, mean) + limit - mean)
    return {
        "delta": np.where(raw > limit, np.minimum(net + blur, 1.0), 0.0),
        "delta_conf": np.where(raw > limit, _half_width(of_parts) + blur, at_most),
        "dummy_floor": _without(mean, limit),
    }


def _pawn(x: Array, is_level: bool, whole: _Ranks, parts: list[tuple[slice, _Ranks]], seed: int) -> dict[str, Array]:
    """SALib's statistics of one input, with the floor left in. The interval is widened by what that may have added."""
    slices = _slices(x, is_level, pawn_slices)
    mean, limit = _floor("pawn", slices, seed)
    distances, sizes = _kolmogorov(whole, slices)
    median = _median(distances, sizes)
    of_parts = [_median(*_kolmogorov(ranks, slices[part])) for part, ranks in parts]
    added = np.where(median > limit, median - _without(mean, median), median)
    weights = sizes / sizes.sum() if is_level else 1 / len(sizes)
    average = (distances * weights).sum(axis=1)
    return {
        "minimum": distances.min(axis=1),
        "mean": average,
        "median": median,
        "maximum": distances.max(axis=1),
        "CV": np.sqrt(((distances - average[:, None]) ** 2 * weights).sum(axis=1)) / average,
        "median_conf": _half_width(np.column_stack(of_parts)) + added,
        "dummy_floor": limit,
    }


def indices(method: str, inputs: Array, by_value: Sequence[bool], y: Array, seed: int) -> dict[str, Array]:
    """The indices of the method "delta" or "pawn", each with shape (cells, inputs).

    The outputs are ranked once for all inputs: in the whole sample, and in each of its parts.
    """
    ranked: Callable[[Array], Any] = normal_scores if method == "delta" else _ranks
    of_input = _delta if method == "delta" else _pawn
    whole = ranked(y)
    parts = [(part, ranked(y[:, part])) for part in _parts(y.shape[1])]
    columns = [of_input(x, is_level, whole, parts, seed) for x, is_level in zip(inputs, by_value, strict=True)]
    return {name: np.column_stack([np.broadcast_to(c[name], len(y)) for c in columns]) for name in columns[0]}
