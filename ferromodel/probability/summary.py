"""Mean, deviation, quantiles and histogram of an output, streamed in bounded memory."""

from collections.abc import Sequence

import numpy as np

from .distributions import Array
from .limit_state import LimitState
from .monte_carlo import batches
from .streams import batch, batch_size

HELD = 2**20  # samples of one cell that are held at once


def _quantiles(ordered: Array, count: Array, levels: Array) -> Array:
    position = np.maximum(count[:, None] - 1, 0) * levels
    low = np.take_along_axis(ordered, np.floor(position).astype(int), 1)
    high = np.take_along_axis(ordered, np.ceil(position).astype(int), 1)
    return low + (high - low) * (position - np.floor(position))


def describe(
    f: LimitState, cells: Array, sampler: str, seed: int, samples: int, levels: Sequence[float], bins: int
) -> dict[str, Array]:
    """Statistics of the finite values of `f`. The others are counted as `undefined`.

    Past HELD samples, a quantile is the mean of the parts' quantiles. The bins span the first part's range,
    and the two end bins take whatever falls outside it.
    """
    indices = batches(sampler, samples)
    parts = -(-len(indices) * batch_size(sampler, samples) // HELD)
    count, total, squares = np.zeros((3, len(cells)))
    quantiles = np.zeros((len(cells), len(levels)))
    histogram = np.zeros((len(cells), bins))
    for i, part in enumerate(np.array_split(indices, parts)):
        y = np.concatenate([f(batch(sampler, seed, f.dim, samples, int(k))[:, None], cells) for k in part], axis=1)
        finite = np.isfinite(y)
        y = np.sort(np.where(finite, y, np.nan), axis=1)
        n = finite.sum(axis=1)
        if i == 0:
            low, centre, high = _quantiles(y, n, np.array([0.0, 0.5, 1.0])).T[..., None]
            width = np.where(high > low, (high - low) / bins, 1.0)
        count += n
        total += np.nansum(y - centre, axis=1)
        squares += np.nansum((y - centre) ** 2, axis=1)
        quantiles += np.nan_to_num(_quantiles(y, n, np.array(levels))) * n[:, None]
        place = np.clip(np.floor((y - low) / width), 0, bins - 1) + bins * np.arange(len(cells))[:, None]
        histogram += np.bincount(place[~np.isnan(place)].astype(int), minlength=histogram.size).reshape(-1, bins)
    std = np.sqrt(np.maximum(squares - total * total / count, 0.0) / (count - 1))
    return {
        "mean": centre[:, 0] + total / count,
        "std": std,
        "mean_error": std / np.sqrt(count),
        "quantiles": quantiles / count[:, None],
        "histogram": histogram,
        "bin_edges": low + (high - low) * np.linspace(0, 1, bins + 1),
        "undefined": samples - count,
    }
