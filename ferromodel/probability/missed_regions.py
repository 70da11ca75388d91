"""Whether an estimate missed a region, and what stands when a second estimate has included it."""

import numpy as np
from scipy import special as sp

from . import importance, mixture
from .distributions import Array
from .limit_state import Estimate, Method, Options, Status, dot, in_groups, norm
from .streams import Stream, normals
from .unexplained_failures import UnexplainedFailures

_FEWEST_HITS = 4


def _overlooked(
    failures: UnexplainedFailures, cells: Array, centres: Array, rare: Array, samples: Array, options: Options
) -> Array:
    """Whether the failures may hold a part of `rare` that matters, and that `samples` around the regions miss."""
    matters = options.aim * rare / 2
    # A region holds about as much as the half-space at its distance, or less. Half a unit allows for a rough centre.
    rows, slots = np.nonzero(sp.ndtr(0.5 - norm(centres)) > matters[:, None])
    noise = normals(options.seed, Stream.MIXTURE, len(centres), 0, 4 * failures.effort.points)[:, None]
    mass = np.zeros(centres.shape[1:])
    for part in in_groups(np.arange(len(rows)), noise.size):
        row, slot = rows[part], slots[part]
        centre = centres[:, row, slot, None]
        u = centre + noise
        unexplained = failures.among(u, cells[row])
        unseen = importance.weights(failures.regions, u, cells[row]) > (matters * samples)[row, None]
        measured = np.where(unexplained & unseen, np.exp(-dot(centre, noise) - dot(centre, centre) / 2), 0.0).mean(
            axis=1
        )
        # A region too thin to measure is doubted, unless the samples covered all its surroundings.
        mass[row, slot] = np.where((unexplained.sum(axis=1) < _FEWEST_HITS) & unseen.any(axis=1), np.inf, measured)
    return sum(mass.T) > matters


def _settled(estimate: Estimate, options: Options) -> Array:
    """Where sampling stopped because it was precise enough, and not because it ran out of evaluations."""
    return (estimate.status == Status.OK) & (estimate.error <= options.aim * estimate.rare)


def estimate_again(
    failures: UnexplainedFailures, first: Estimate, cells: Array, samples: Array, options: Options
) -> tuple[Array, Estimate]:
    """Those of `cells` whose first estimate is in doubt, and an estimate from all regions and unexplained failures.

    `samples` is the size of the importance sample behind each first estimate, and 0 where there is none to trust.
    """
    regions = failures.regions
    if not cells.size:
        return cells, first.take(cells)
    failures.scout(cells)
    centres = failures.centres(cells)
    trusted = samples[cells] > 0
    doubted = ~trusted
    rare = first.rare[cells]
    doubted[trusted] = _overlooked(
        failures, cells[trusted], centres[:, trusted], rare[trusted], samples[cells[trusted]], options
    )
    design_points = regions.direction * np.where(np.isfinite(regions.distance), regions.distance, np.nan)[:, None]
    centres = np.concatenate([centres, np.moveaxis(design_points[..., cells], 0, 2)], axis=2)
    doubted &= np.isfinite(centres[0]).any(axis=1)
    confirmed = _settled(first, options)[cells] & ~trusted
    cells = cells[doubted]
    if not cells.size:
        return cells, first.take(cells)
    known = np.where(confirmed, rare, 0.0)[doubted]
    return cells, mixture.sample(failures.g, cells, centres[:, doubted], regions.flipped[cells], known, options)


def reconciled(first: Estimate, second: Estimate, options: Options) -> Estimate:
    """One estimate from two. A method errs by missing a region, so the one that is clearly higher stands."""
    bound = np.isin(first.status, (Status.NO_FAILURE, Status.ALWAYS_FAILS))
    gap = second.rare - first.rare
    clear = 2 * np.hypot(first.error, second.error)
    more_precise = (second.status == Status.OK) & ~_settled(first, options) & (gap > -1.5 * clear)
    better = bound | np.isnan(first.pf) | (gap > clear) | more_precise
    better &= np.isfinite(second.pf) & (first.method != Method.MONTE_CARLO)
    best = first.take(np.arange(len(gap)))
    best.put(better, second.take(better))
    # What is still imprecise must leave room for the other estimate.
    unsettled = (best.status == Status.IMPRECISE) & (best.method != Method.MONTE_CARLO)
    best.error[unsettled] = np.fmax(best.error, np.abs(gap) / 1.96)[unsettled]
    return best
