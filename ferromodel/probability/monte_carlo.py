"""Monte Carlo simulation, streamed batch by batch in bounded memory."""

from collections.abc import Iterable

import numpy as np
from scipy import special as sp

from .distributions import Array
from .limit_state import Estimate, LimitState, Method, Options, Status, in_groups, precision_status
from .streams import batch, batch_size

_FEW = 30


def batches(sampler: str, samples: int) -> range:
    """The indices of the batches that make up `samples`."""
    return range(-(-samples // batch_size(sampler, samples)))


def count(g: LimitState, cells: Array, options: Options, samples: int, indices: Iterable[int]) -> Array:
    """Failures, and the sum of each batch's failures squared. Counts of separate batches add up exactly."""
    counts = np.zeros((2, len(cells)), dtype=np.int64)
    for index in indices:
        u = batch(options.sampler, options.seed, g.dim, samples, index)[:, None]
        for rows in in_groups(np.arange(len(cells)), u.shape[2], 2**19):
            safe = np.packbits(g.sample(u, cells[rows]) > 0, axis=1)
            failed = u.shape[2] - np.bitwise_count(safe).sum(axis=1, dtype=np.int64)
            counts[:, rows] += [failed, failed * failed]
    return counts


def estimate(counts: Array, samples: Array | int, options: Options) -> Estimate:
    """With no failure, pf is its 95 % upper bound. A design's error comes from its batches' scatter."""
    failed, squares = counts.astype(float)
    pf = failed / samples
    error = np.sqrt(pf * (1 - pf) / samples)
    if options.sampler != "random":
        n = len(batches(options.sampler, int(samples)))
        scatter = np.maximum(squares - failed**2 / n, 0.0) * n / max(n - 1, 1)
        # Widened from Student's t, so that ±1.96 errors is a 95 % interval.
        error = np.sqrt(np.maximum(scatter, 1.0)) / samples * sp.stdtrit(max(n - 1, 1), 0.975) / 1.96
    bound = -np.expm1(np.log(0.05) / samples)
    status = np.select(
        [pf == 0, pf == 1], [Status.NO_FAILURE, Status.ALWAYS_FAILS], precision_status(pf, error, options)
    )
    # Few events are far from normal. The error then reaches up to Poisson's exact bound.
    events = np.minimum(failed, samples - failed)
    reach = (sp.gammaincinv(np.minimum(events, _FEW) + 1, 0.975) - events) / (1.96 * samples)
    error = np.where((events < _FEW) & (status == Status.IMPRECISE), np.maximum(error, reach), error)
    error = np.where((pf == 0) | (pf == 1), bound / 1.96, error)
    return Estimate.from_rare(np.where(pf == 0, bound, pf), False, error, status, Method.MONTE_CARLO)
