"""Unexplained failures: points of the rare event that no known region explains.

Every stage hands in the points that it evaluated. The nearest such ones in different directions are kept, and each
is then walked towards the origin with no use of gradients, so that a jump or a corner cannot lead it astray.
"""

from typing import NamedTuple

import numpy as np

from .distributions import Array
from .limit_state import TILE, LimitState, Options, dot, fails, in_groups, norm
from .regions import EXPLAINED, Regions
from .streams import Stream, normals

_SAME_WAY = 0.8  # cosine


class Effort(NamedTuple):
    kept: int  # points from each stage
    plain: int  # scouts from the variables' own distribution
    wide: int  # scouts from wider ones
    sweeps: int
    steps: int
    points: int  # in each step


def effort_of(options: Options) -> Effort:
    if options.thorough:
        return Effort(kept=4, plain=8192, wide=6144, sweeps=2, steps=8, points=128)
    return Effort(kept=1, plain=128, wide=0, sweeps=1, steps=3, points=32)


def _nearest_apart(u: Array, chosen: Array, count: int) -> Array:
    """The `count` nearest of the chosen points that lie in different directions; NaN where there are no more."""
    rows = np.arange(len(chosen))
    u = np.broadcast_to(u, (len(u), *chosen.shape))
    length = norm(u)
    left = np.where(chosen, length, np.inf)
    picked = np.full((len(u), len(rows), count), np.nan)
    for k in range(count):
        pick = left.argmin(axis=1)
        picked[..., k] = np.where(np.isfinite(left[rows, pick]), u[:, rows, pick], np.nan)
        if k + 1 < count:
            left[dot(picked[..., k, None], u) >= _SAME_WAY * length * length[rows, pick, None]] = np.inf
    return picked


class UnexplainedFailures:
    def __init__(self, g: LimitState, regions: Regions, options: Options) -> None:
        self.g = g
        self.regions = regions
        self.seed = options.seed
        self.effort = effort_of(options)
        self.kept: dict[str, Array] = {}  # by stage, with shape (dim, cells, kept)
        probes = regions.probes
        for cells in in_groups(np.flatnonzero(probes.rare.any(axis=1)), probes.rare.shape[1], TILE):
            self.add("probes", probes.points[:, None] * probes.radius[cells, None], probes.rare[cells], cells)

    def _unexplained(self, u: Array, cells: Array) -> Array:
        """A region with no design point explains nothing, since its place is only a guess."""
        outside = np.ones((len(cells), u.shape[2]), dtype=bool)
        distances = np.where(self.regions.converged, self.regions.distance, np.inf)
        for direction, distance in zip(self.regions.direction, distances, strict=True):
            if np.isfinite(distance[cells]).any():
                outside &= dot(direction[:, cells, None], u) < EXPLAINED * distance[cells, None]
        return outside

    def _rare(self, u: Array, cells: Array) -> Array:
        return fails(self.g(u, cells)) != self.regions.flipped[cells, None]

    def among(self, u: Array, cells: Array) -> Array:
        """Evaluates the points, and says which are unexplained failures."""
        return self._rare(u, cells) & self._unexplained(u, cells)

    def add(self, stage: str, u: Array, rare: Array, cells: Array) -> None:
        """Takes note of evaluated points."""
        kept = self.kept.setdefault(stage, np.full((self.g.dim, self.g.size, self.effort.kept), np.nan))
        unexplained = rare & self._unexplained(u, cells)
        rows = np.flatnonzero(unexplained.any(axis=1))
        if rows.size:
            new = _nearest_apart(u[:, rows] if u.shape[1] > 1 else u, unexplained[rows], self.effort.kept)
            both = np.concatenate([kept[:, cells[rows]], new], axis=2)
            kept[:, cells[rows]] = _nearest_apart(both, np.isfinite(both[0]), self.effort.kept)

    def scout(self, cells: Array) -> None:
        """Plain samples show any likely region, however thin. Wide ones show the far ones."""
        plain, wide = self.effort.plain, self.effort.wide
        noise = normals(self.seed, Stream.SCOUTS, self.g.dim, 0, plain + wide)[:, None]
        clouds = {"plain": noise[..., :plain]}
        if wide:
            clouds["wide"] = noise[..., plain:] * np.resize([1.6, 2.4, 4.0], wide)
        for stage, u in clouds.items():
            for group in in_groups(cells, u.shape[2], 4 * TILE):
                self.add(stage, u, self._rare(u, group), group)

    def _branch_points(self, cells: Array) -> list[Array]:
        """A failing point of each part of a series system, reached by following that part's own margin."""
        g = self.g
        points = []
        for branch in g.branches:
            margin = LimitState(branch, g.dim, g.size)
            centre = np.zeros((g.dim, len(cells)))
            point = np.full(centre.shape, np.nan)
            rows = np.flatnonzero(~self.regions.flipped[cells])
            for noise in np.split(normals(self.seed, Stream.SCOUTS, g.dim, 0, 20 * 256)[:, None], 20, axis=2):
                if not rows.size:
                    break
                u = centre[:, rows, None] + noise
                value = np.nan_to_num(margin(u, cells[rows]), nan=-np.inf)
                lowest = np.argsort(value, axis=1, kind="stable")[None, :, :24]
                centre[:, rows] = np.take_along_axis(u, lowest, axis=2).mean(axis=2)
                unexplained = (value <= 0) & self._unexplained(u, cells[rows])
                point[:, rows] = _nearest_apart(u, unexplained, 1)[..., 0]
                rows = rows[~(value <= 0).any(axis=1)]
            g.evaluations += margin.evaluations
            points.append(point[..., None])
        return points

    def _sweep(self, u: Array, cells: Array) -> Array:
        """Shrinks each variable as far as it can go alone, and then all together. This finds a corner at once."""
        dim = len(u)
        shares = np.array([0.0, 0.5, 0.8])
        scale = 1 - np.kron(np.eye(dim), 1 - shares)
        alone = u[..., None] * scale[:, None]
        unexplained = self.among(alone, cells)
        least = np.where(unexplained.reshape(len(cells), dim, -1), shares, 1.0).min(axis=2).T
        together = u[..., None] * (1 - (1 - least[..., None]) * np.array([1, 0.7, 0.4, 0.2]))
        points = np.concatenate([u[..., None], alone, together], axis=2)
        chosen = np.hstack([np.ones((len(cells), 1), dtype=bool), unexplained, self.among(together, cells)])
        return _nearest_apart(points, chosen, 1)[..., 0]

    def _walk(self, centre: Array, cells: Array) -> Array:
        """Each step scatters points around and inside the centre, and moves to the mean of the nearest that fail."""
        effort = self.effort
        for _ in range(effort.sweeps):
            centre = self._sweep(centre, cells)
        inward = np.resize([1.0, 0.9, 0.8, 0.6], effort.points)
        noise = normals(self.seed, Stream.SCOUTS, self.g.dim, 0, effort.steps * effort.points)[:, None]
        for step in np.split(noise, effort.steps, axis=2):
            u = centre[..., None] * inward + step
            length = np.where(self.among(u, cells), norm(u), np.inf)
            best = np.isfinite(length) & (length <= np.sort(length, axis=1)[:, effort.points // 8, None])
            moved = (u * best).sum(axis=2) / best.sum(axis=1)
            centre = np.where(best.any(axis=1) & (norm(moved) < norm(centre) + 0.5), moved, centre)
        return centre

    def centres(self, cells: Array) -> Array:
        """Where the kept points lead, with shape (dim, len(cells), points). NaN stands for none."""
        seen = np.concatenate([kept[:, cells] for kept in self.kept.values()], axis=2)
        apart = _nearest_apart(seen, np.isfinite(seen[0]), 3 * self.effort.kept)
        centres = np.concatenate([apart, *self._branch_points(cells)], axis=2)
        rows, slots = np.nonzero(np.isfinite(centres[0]))
        for part in in_groups(np.arange(len(rows)), self.g.dim * (self.effort.points + 3 * self.g.dim)):
            centres[:, rows[part], slots[part]] = self._walk(centres[:, rows[part], slots[part]], cells[rows[part]])
        for k in range(1, centres.shape[2]):
            repeated = (norm(centres[..., :k] - centres[..., k, None]) < 0.7).any(axis=1)
            centres[:, repeated, k] = np.nan
        return centres
