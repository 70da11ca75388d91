"""Every failure region that matters in each cell, found by FORM from several starts.

The rare event is whichever of failure and survival does not hold at the origin. After a first search from
the origin, widely spread probes are evaluated. A probe in the rare event that no known region explains
is pulled towards the origin and starts another search.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special as sp

from .distributions import Array
from .form import FARTHEST, search
from .limit_state import LimitState, Options, dot, fails, in_groups, norm
from .streams import Stream, normals

EXPLAINED = 0.8  # a region explains the points that lie beyond this share of its distance
_ROUNDS = 10
_HURRIED = 20  # iterations


class Region(NamedTuple):
    """The half-space direction · u ≥ distance. The distance is infinite in cells without this region."""

    direction: Array
    distance: Array
    converged: Array
    narrowing: Array


class Probes(NamedTuple):
    """The points `points` × `radius` of each cell, and which of them lie in the rare event."""

    points: Array  # (dim, n)
    radius: Array
    rare: Array  # (cells, n)


class Regions(NamedTuple):
    """As `Region`, with the regions along a new first axis, nearest first."""

    direction: Array  # (regions, dim, cells)
    distance: Array
    converged: Array
    narrowing: Array
    flipped: Array  # the origin fails, so the rare event is survival
    crowded: Array  # the search ended with probes still unexplained
    probes: Probes

    @classmethod
    def none(cls, g: LimitState) -> "Regions":
        """For a limit state that has no design point to search for."""
        flipped = ~(g.at(np.zeros((g.dim, 1)), np.arange(g.size)) >= 0)
        nowhere = np.zeros((1, g.size), dtype=bool)
        direction = np.zeros((1, g.dim, g.size))
        distance = np.full((1, g.size), np.inf)
        probes = Probes(np.zeros((g.dim, 1)), np.ones(g.size), nowhere.T)
        return cls(direction, distance, nowhere, np.ones((1, g.size)), flipped, nowhere[0], probes)

    @property
    def log_probability(self) -> Array:
        return sp.log_ndtr(-self.distance)

    @property
    def point(self) -> Array:
        """The nearest design point; NaN where there is none."""
        return np.where(self.converged[0], self.direction[0] * self.distance[0], np.nan)


def _pull(g: LimitState, cells: Array, u: Array, flipped: Array) -> Array:
    """A point of the rare event nearer the origin, with no use of gradients."""
    u = u.copy()
    rows = np.arange(len(cells))
    for variable in np.argsort(np.abs(u), axis=0, kind="stable"):
        trial = u.copy()
        trial[variable, rows] = 0.0
        u = np.where(fails(g.at(trial, cells)) != flipped, trial, u)
    high = np.ones((len(cells), 1))
    for width in (1.0, 1 / 12):  # the first rare point on the ray, to a twelfth and then to a twelfth of that
        trials = high - width * np.arange(11, -1, -1) / 12
        rare = fails(g(u[..., None] * trials, cells)) != flipped[:, None]
        rare[:, -1] = True
        high = trials[rows, rare.argmax(axis=1), None]
    return u * high[:, 0]


def _descend(g: LimitState, cells: Array, start: Array, value: Array, flipped: Array, options: Options) -> Region:
    found = search(g, cells, start, value, options.max_iterations)
    direction = np.where(flipped, -found.direction, found.direction)
    distance = dot(direction, found.point)
    reach = norm(found.point)
    # A point on the far side of a region faces the wrong way, and is no design point.
    converged = found.converged & (distance > -1e-6) & (distance < FARTHEST)
    usable = found.on_surface & (reach > 0) & (reach < FARTHEST) & (distance > 0)
    return Region(
        np.where(converged, direction, np.where(usable, found.point / reach, 0.0)),
        np.where(converged, np.abs(distance), np.where(usable, reach, np.inf)),
        converged,
        found.narrowing,
    )


def _recentre(g: LimitState, cells: Array, region: Region, flipped: Array, seed: int) -> Region:
    """Turn regions that have no design point, as at a corner or a jump, towards their probability."""
    lost = np.flatnonzero(~region.converged & np.isfinite(region.distance))
    for rows in in_groups(lost, 256 * g.dim):
        centre = region.direction[:, rows] * region.distance[rows]
        for noise in np.split(normals(seed, Stream.EXPLORE, g.dim, 0, 768)[:, None], 3, axis=2):
            u = centre[..., None] + noise
            rare = fails(g(u, cells[rows])) != flipped[rows, None]
            weight = rare * np.exp(-dot(centre[..., None], noise))
            centre = np.where(rare.any(axis=1), (u * weight).sum(axis=2) / weight.sum(axis=1), centre)
        region.direction[:, rows] = centre / norm(centre)
        region.distance[rows] = np.minimum(region.distance[rows], norm(centre))
    return region


def _restart(g: LimitState, cells: Array, start: Array, flipped: Array, options: Options) -> Region:
    """The region around `start`, which itself stands for the region if the search ends farther out."""
    found = _descend(g, cells, start, g.at(start, cells), flipped, options)
    reach = norm(start)
    keep = found.distance <= reach + 0.05
    itself = Region(start / reach, reach, converged=np.array(False), narrowing=np.array(1.0))
    best = Region(*(np.where(keep, a, b) for a, b in zip(found, itself, strict=True)))
    return _recentre(g, cells, best, flipped, options.seed)


def _probes(dim: int, count: int, seed: int) -> Array:
    """Points for a radius of 1: along each axis both ways, and normal clouds of three widths."""
    cloud = normals(seed, Stream.EXPLORE, dim, 0, count) * np.resize([0.45, 0.67, 0.9], count)
    return np.concatenate([1.2 * np.eye(dim), -1.2 * np.eye(dim), cloud], axis=1)


def _merge(known: list[Region], cells: Array, new: Region, size: int) -> Array:
    """Add `new` to `known`, or let it stand for a region it coincides with. Says where it was new."""
    fresh = np.ones(len(cells), dtype=bool)
    for old in known:
        gap = norm(old.direction[:, cells] * old.distance[cells] - new.direction * new.distance)
        same = fresh & (gap < 0.3) & (dot(old.direction[:, cells], new.direction) > 0)
        nearer = new.distance < old.distance[cells] - 1e-4
        better = same & np.where(new.converged == old.converged[cells], nearer, new.converged)
        for mine, theirs in zip(old, new, strict=True):
            mine[..., cells[better]] = theirs[..., better]
        fresh &= ~same
    added = Region(
        np.zeros((len(new.direction), size)), np.full(size, np.inf), np.zeros(size, dtype=bool), np.ones(size)
    )
    for mine, theirs in zip(added, new, strict=True):
        mine[..., cells[fresh]] = theirs[..., fresh]
    known.append(added)
    return fresh


def locate(g: LimitState, options: Options, probes: int, patience: int, hurried: bool = False) -> Regions:
    """Search with `probes` random probes, until `patience` restarts in a cell have found nothing new.

    A `hurried` restart gives up early. It suits a costly model whose regions are sampled afterwards.
    """
    restart_options = replace(options, max_iterations=min(options.max_iterations, _HURRIED)) if hurried else options
    every = np.arange(g.size)
    origin = np.zeros((g.dim, g.size))
    value = g.at(origin[:, :1], every)
    flipped = ~(value >= 0)
    known = [_recentre(g, every, _descend(g, every, origin, value, flipped, options), flipped, options.seed)]
    points = _probes(g.dim, probes, options.seed)
    lengths = norm(points)
    radius = np.minimum(known[0].distance, 6.0) + 1.5
    rare = fails(g(points[:, None, :] * radius[:, None], every)) != flipped[:, None]
    unexplained = rare.copy()

    def explain(region: Region, cells: Array) -> None:
        along = dot(region.direction[:, cells, None], points[:, None, :]) * radius[cells, None]
        unexplained[cells] &= along < EXPLAINED * region.distance[cells, None]

    explain(known[0], every)
    misses = np.zeros(g.size, dtype=int)
    for _ in range(_ROUNDS):
        cells = np.flatnonzero(unexplained.any(axis=1) & (misses < patience))
        if not cells.size:
            break
        pick = np.where(unexplained[cells], lengths, np.inf).argmin(axis=1)
        # Probes that point the same way would only lead to the same place.
        unexplained[cells] &= dot((points / lengths)[:, pick, None], (points / lengths)[:, None, :]) < 0.9
        start = _pull(g, cells, points[:, pick] * radius[cells], flipped[cells])
        inside = np.any([dot(r.direction[:, cells], start) >= 0.9 * r.distance[cells] for r in known], axis=0)
        misses[cells[inside]] += 1
        cells = cells[~inside]
        start = start[:, ~inside]
        if cells.size:
            fresh = _merge(known, cells, _restart(g, cells, start, flipped[cells], restart_options), g.size)
            misses[cells[~fresh]] += 1
            explain(known[-1], cells[fresh])
    direction, distance, converged, narrowing = (np.array(values) for values in zip(*known, strict=True))
    # A converged point goes ahead of an unconverged one at about the same distance.
    order = np.argsort(distance + 0.05 * ~converged, axis=0, kind="stable")
    near = np.count_nonzero(distance < distance.min(axis=0) + 1.0, axis=0)
    crowded = (near >= 6) | (unexplained.any(axis=1) & (misses < patience) & (near >= 3))
    distance, converged, narrowing = (np.take_along_axis(v, order, axis=0) for v in (distance, converged, narrowing))
    direction = np.take_along_axis(direction, order[:, None, :], axis=0)
    return Regions(direction, distance, converged, narrowing, flipped, crowded, Probes(points, radius, rare))
