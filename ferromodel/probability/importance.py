"""Importance sampling around every region found, with the first-order answer as a control variate.

The samples estimate how far the true event differs from FORM's half-spaces. Where the limit state is a
plane they find no difference and FORM's exact answer stands; elsewhere they correct it.
"""

from typing import NamedTuple

import numpy as np

from .distributions import Array, Numbers
from .limit_state import TILE, Estimate, LimitState, Method, Options, dot, fails, in_groups, precision_status
from .regions import Regions
from .streams import CHUNK, Stream, normals, scores
from .unexplained_failures import UnexplainedFailures

_FIRST = 1024
_MOST = 2**16
_WIDE_SHARE = 0.1  # drawn from a wide cloud at the origin, which bounds the weights of what FORM missed


class _Mixture(NamedTuple):
    direction: Array  # (regions, dim, cells)
    distance: Array  # zero for regions that are left out
    share: Array
    width: Array
    log_unit: Array  # weights and probabilities are in units of the nearest region's probability
    first_order: Numbers


def _mixture(r: Regions) -> _Mixture:
    log_unit = r.log_probability[0]
    relative = np.exp(r.log_probability - log_unit)
    relative = np.where(relative > 1e-3, relative, 0.0)
    share = np.where(relative > 0, np.maximum(relative, 0.05), 0.0)
    share *= (1 - _WIDE_SHARE) / sum(share)
    width = np.maximum(1.0, r.distance[0] / 1.5)
    return _Mixture(r.direction, np.where(share > 0, r.distance, 0.0), share, width, log_unit, sum(relative))


def _density(mix: _Mixture, u: Array, cells: Array) -> tuple[Array, Array]:
    """The mixture's density over that of the variables, and the number of half-spaces that hold each point."""
    direction, distance, share, width, log_unit, _ = (np.asarray(v)[..., cells, None] for v in mix)
    density = _WIDE_SHARE * np.exp(dot(u, u) * (1 - 1 / (width * width)) / 2 - len(u) * np.log(width) + log_unit)
    inside = np.zeros(density.shape)
    for k in np.flatnonzero(share.any(axis=(1, 2))):
        along = dot(direction[k], u)
        density += share[k] * np.exp(distance[k] * (along - distance[k] / 2) + log_unit)
        inside += (along >= distance[k]) & (share[k] > 0)
    return density, inside


def weights(regions: Regions, u: Array, cells: Array) -> Array:
    """What each point would add to the sum of the samples, if it were drawn and were rare."""
    mix = _mixture(regions)
    return np.exp(mix.log_unit[cells, None]) / _density(mix, u, cells)[0]


def _sums(g: LimitState, mix: _Mixture, failures: UnexplainedFailures, cells: Array, noise: Array) -> Array:
    """For the weighted event y and half-spaces z: Σy, Σz, Σy², Σz², Σyz and the count of y ≠ z.

    Then the count and the weight of the undefined samples.
    """
    direction, distance, share, width, _, _ = (np.asarray(v)[..., cells, None] for v in mix)
    chooser = noise[0]
    noise = noise[1:, None, :]
    u = noise * width
    taken = 0.0
    for k in np.flatnonzero(share.any(axis=(1, 2))):
        mine = (chooser >= scores(taken)) & (chooser < scores(taken + share[k]))
        np.add(noise, direction[k] * distance[k], out=u, where=mine)
        taken = taken + share[k]
    density, inside = _density(mix, u, cells)
    value = g(u, cells)
    rare = fails(value) != failures.regions.flipped[cells, None]
    failures.add("importance", u, rare, cells)
    y = np.where(rare, 1 / density, 0.0)
    z = np.where(inside > 0, inside / density, 0.0)
    undefined = np.isnan(value)
    terms = (y, z, y * y, z * z, y * z, rare != inside, undefined, np.where(undefined, 1 / density, 0.0))
    return np.array([term.sum(axis=1) for term in terms])


def _moments(sums: Array, n: Array, mix: _Mixture) -> tuple[Array, Array]:
    y, z, yy, zz, yz = sums[:5] / n
    covariance = yz - y * z
    variance = zz - z * z
    slope = np.clip(np.where(variance > 0, covariance / variance, 0.0), 0.0, 1.0)
    rest = np.maximum(yy - y * y - 2 * slope * covariance + slope * slope * variance, 0.0)
    # Few samples may land between the surface and the plane. One more is always allowed for.
    one = slope * np.exp(-(mix.distance[0] ** 2) / 2 - mix.log_unit) / mix.share[0]
    # A region that fills little of its half-space may not have been hit yet. The rule of three bounds it.
    unseen = 3 / 1.96 * mix.first_order / n
    return y - slope * (z - mix.first_order), np.maximum(np.sqrt(rest / n + (one / n) ** 2), unseen)


def sample(
    g: LimitState, failures: UnexplainedFailures, options: Options, give_up: float = np.inf
) -> tuple[Estimate, Array, Array]:
    """The estimate, its ratio to first order, and its sample's size. It is NaN in cells where no region is known.

    The sample doubles until the error is small enough, or the ratio is clearly above `give_up`.
    """
    r = failures.regions
    mix = _mixture(r)
    sums = np.zeros((8, g.size))
    n = np.zeros(g.size)
    unit = np.exp(mix.log_unit)
    cells = np.flatnonzero(np.isfinite(r.distance[0]))
    most = options.samples or min(_MOST, options.max_evaluations)
    done = 0
    stop = options.samples or min(_FIRST, most)
    while cells.size and done < most:
        for start in range(done, stop, CHUNK):
            noise = normals(options.seed, Stream.IMPORTANCE, g.dim + 1, start, min(start + CHUNK, stop))
            for group in in_groups(cells, noise.shape[1], TILE):
                sums[:, group] += _sums(g, mix, failures, group, noise)
        n[cells] = stop
        done = stop
        stop = min(2 * stop, most)
        mean, error = _moments(sums, n, mix)
        met = (error < options.aim * np.minimum(mean, 1 / unit - mean)) | (mean - 2 * error > give_up * mix.first_order)
        cells = cells[~met[cells]]
    mean, error = _moments(sums, n, mix)
    # The wide cloud reaches where the variables never go. Undefined samples count if they weigh in pf.
    g.undefined += np.where(sums[7] > 1e-3 * sums[0], sums[6], 0).astype(int)
    rare = np.where((mean > 0) & (mean * unit < 1), mean * unit, np.nan)
    method = np.where(sums[5] == 0, Method.FORM, Method.IMPORTANCE)
    status = precision_status(rare, error * unit, options)
    return Estimate.from_rare(rare, r.flipped, error * unit, status, method), mean / mix.first_order, n
