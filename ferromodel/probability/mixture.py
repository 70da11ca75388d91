"""Importance sampling from a mixture of normal clouds that adapts to the rare event (population Monte Carlo).

It needs a point in or near each region, and no gradient. Each cloud has two halves. One has fitted widths, to
fill a thin or a curved region. The other keeps unit width, which bounds the weights in the region's tail.
"""

from typing import NamedTuple

import numpy as np
from scipy import special as sp

from .distributions import Array
from .limit_state import TILE, Estimate, LimitState, Method, Options, dot, fails, in_groups, precision_status
from .streams import Stream, normals

_BATCH = 4096
_FITS = 6
_FIRST = 4 * _BATCH
_MOST = 2**20
_WIDE_SHARE = 0.1


class _Clouds(NamedTuple):
    centre: Array  # (clouds, dim, cells)
    width: Array
    share: Array  # (clouds, cells), summing to 1
    wide: Array  # the width of one more cloud, at the origin
    log_unit: Array  # weights are in this unit, which keeps their squares finite


def _starting_clouds(centres: Array) -> _Clouds:
    centre = np.moveaxis(centres, 2, 0)
    present = np.isfinite(centre[:, 0])
    nearest = np.sqrt(np.nanmin(dot(centres, centres), axis=1))
    share = present / present.sum(axis=0)
    wide = np.maximum(1.0, nearest / 1.5)
    # A cloud on the very corner of many parallel parts would seldom hit them all. So each starts a little inside.
    centre = np.nan_to_num(centre)
    centre = centre + np.clip(3 * centre, -0.5, 0.5)
    return _Clouds(centre, np.ones(centre.shape), share, wide, sp.log_ndtr(-nearest))


def _draw(clouds: _Clouds, rows: Array, noise: Array) -> tuple[Array, Array, dict[int, Array]]:
    """The points, their weights, and the share that each cloud has in the density at each."""
    centre, width, share, wide, log_unit = (values[..., rows, None] for values in clouds)
    used = [k for k in range(len(share)) if share[k].any()]
    chooser = sp.ndtr(noise[0]) / (1 - _WIDE_SHARE)
    fitted = noise[1] > 0
    noise = noise[2:, None, :]
    u = noise * wide
    taken = np.zeros(wide.shape)
    for k in used:
        row, sample = np.nonzero((chooser >= taken) & (chooser < taken + share[k]))
        spread = np.where(fitted[sample], width[k][:, row, 0], 1.0)
        u[:, row, sample] = centre[k][:, row, 0] + spread * noise[:, 0, sample]
        taken = taken + share[k]
    log_base = dot(u, u) / 2 + log_unit
    density = _WIDE_SHARE * np.exp(log_base - dot(u, u) / (2 * wide * wide) - len(u) * np.log(wide))
    parts = {}
    for k in used:
        offset = u - centre[k]
        scaled = offset / width[k]
        unit_half = np.exp(log_base - dot(offset, offset) / 2)
        fitted_half = np.exp(log_base - dot(scaled, scaled) / 2 - sum(np.log(width[k])))
        parts[k] = np.where(share[k] > 0, (1 - _WIDE_SHARE) * share[k] * (unit_half + fitted_half) / 2, 0.0)
        density = density + parts[k]
    return u, 1 / density, {k: part / density for k, part in parts.items()}


def _refit(clouds: _Clouds, rows: Array, u: Array, weight: Array, parts: dict[int, Array]) -> None:
    """Moves each cloud towards its part of the rare event, as far as the count of useful points allows."""
    mass = np.zeros((len(clouds.share), len(rows)))
    for k, part in parts.items():
        own = np.nan_to_num(weight * part)
        mass[k] = own.sum(axis=1)
        own = np.nan_to_num(own / mass[k][:, None])
        useful = np.where(mass[k] > 0, 1 / (own * own).sum(axis=1), 0.0)
        centre = clouds.centre[k][:, rows]
        centre += useful / (useful + 3) * ((u * own).sum(axis=2) - centre)
        variance = ((u - centre[..., None]) ** 2 * own).sum(axis=2)
        log_width = np.log(clouds.width[k][:, rows])
        log_width += useful / (useful + 8) * (np.log(1.2 * np.sqrt(np.clip(variance, 1e-6, 16))) - log_width)
        clouds.centre[k][:, rows] = centre
        clouds.width[k][:, rows] = np.exp(log_width)
    # No cloud is starved, since one that has not yet found its region may hold most of the probability.
    present = clouds.share[:, rows] > 0
    share = np.nan_to_num(mass / sum(mass)) + 0.4 * present / present.sum(axis=0)
    clouds.share[:, rows] = share / sum(share)


def sample(g: LimitState, cells: Array, centres: Array, flipped: Array, known: Array, options: Options) -> Estimate:
    """The estimate from clouds that start at `centres`, of shape (dim, len(cells), clouds) with NaN for none.

    Sampling also stops where it finds no more than the probability `known`.
    """
    clouds = _starting_clouds(centres)
    unit = np.exp(clouds.log_unit)
    rows = np.arange(len(cells))
    most_points = 16 * TILE // g.dim

    def noise_of(start: int, stop: int) -> Array:
        return normals(options.seed, Stream.MIXTURE, g.dim + 2, start, stop)

    for noise in np.split(noise_of(0, _FITS * _BATCH), _FITS, axis=1):
        for group in in_groups(rows, _BATCH, most_points):
            u, weight, parts = _draw(clouds, group, noise)
            _refit(clouds, group, u, np.where(fails(g(u, cells[group])) != flipped[group, None], weight, 0), parts)

    sums = np.zeros((4, len(cells)))
    n = np.zeros(len(cells))
    most = options.samples or min(_MOST, options.max_evaluations)
    done = 0
    while rows.size and done < most:
        size = min(_FIRST, most - done)
        noise = noise_of(2 * _FIRST + done, 2 * _FIRST + done + size)
        for group in in_groups(rows, size, most_points):
            u, weight, _ = _draw(clouds, group, noise)
            value = g(u, cells[group])
            y = np.where(fails(value) != flipped[group, None], weight, 0.0)
            undefined = np.isnan(value)
            sums[:, group] += [term.sum(axis=1) for term in (y, y * y, undefined, np.where(undefined, weight, 0.0))]
        done += size
        n[rows] = done
        rare = sums[0] / n * unit
        error = np.sqrt(np.maximum(sums[1] / n - (sums[0] / n) ** 2, 0.0) / n) * unit
        if not options.samples:
            nothing_new = (done >= 2 * _FIRST) & (rare <= known + error) & (error < known / 4)
            met = (error < options.aim * np.minimum(rare, 1 - rare)) | nothing_new | (rare == 0)
            rows = rows[~met[rows]]
    g.undefined[cells] += np.where(sums[3] > 1e-3 * sums[0], sums[2], 0).astype(int)
    rare = np.where((rare > 0) & (rare < 1), rare, np.nan)
    return Estimate.from_rare(rare, flipped, error, precision_status(rare, error, options), Method.IMPORTANCE)
