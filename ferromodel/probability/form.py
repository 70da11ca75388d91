"""One search for a design point in each cell: HL-RF with a line search (Zhang and Der Kiureghian)."""

from typing import NamedTuple

import numpy as np
from scipy import special as sp

from .distributions import Array
from .limit_state import LimitState, dot, norm

FARTHEST = 37.0  # Φ(−37) is near the smallest floating-point number
SAME_FACE = 0.9  # planes within 25° of each other are two sides of a mild kink, and count as one
_STEP = 1e-5
_HALVINGS = 0.5 ** np.arange(10)
_GAUSS = np.polynomial.legendre.leggauss(24)
_QUICK_SEARCH = 8  # iterations


class Search(NamedTuple):
    point: Array  # (dim, cells)
    direction: Array  # unit vector along which g falls
    converged: Array
    on_surface: Array  # the last point lies close to g = 0, converged or not
    narrowing: Array  # the probability beyond a sharp corner over that beyond its tangent plane; otherwise 1


class _Reached(NamedTuple):
    """Which searches moved, and for those, where to."""

    moved: Array
    point: Array
    value: Array
    at_neighbours: Array


def joint_tail(a: Array, b: Array, rho: Array) -> Array:
    """P(U > a and V > b) for standard normals, by Plackett's integral over the correlation."""
    nodes, weights = _GAUSS
    top = np.arcsin(np.clip(rho, -1, 1))
    total = 0.0
    for node, weight in zip(nodes, weights, strict=True):
        sine = np.sin(top * (node + 1) / 2)
        total = total + weight * np.exp(-(a * a + b * b - 2 * a * b * sine) / (2 * (1 - sine * sine)))
    return np.maximum(sp.ndtr(-a) * sp.ndtr(-b) + top / (4 * np.pi) * total, 0.0)


def _neighbours(u: Array) -> Array:
    """A small step from `u` along each variable."""
    return u[..., None] + _STEP * np.eye(len(u))[:, None, :]


def _tangent(value: Array, at_neighbours: Array) -> tuple[Array, Array]:
    """The unit vector along which g falls, and how steeply, by forward differences."""
    slope = (at_neighbours.T - value) / _STEP
    # Dividing by the largest component first keeps the norm finite at any scale of g.
    largest = np.abs(slope).max(axis=0)
    steepness = largest * norm(slope / largest)
    return -slope / steepness, steepness


def _settle_on_kinks(g: LimitState, cells: Array, progress: Search) -> None:
    """Finish the searches that stalled on a kink, at the nearest point beyond the planes on both its sides."""
    rows = np.flatnonzero(progress.on_surface & ~progress.converged)
    u = progress.point[:, rows]
    direction = progress.direction[:, rows]
    side = np.sign(dot(direction, u))
    across = u - dot(direction, u) * direction

    def plane(at: Array, values: Array) -> tuple[Array, Array]:
        normal, steepness = _tangent(values[:, 0], values[:, 1:])
        return side * normal, side * (dot(normal, at) + values[:, 0] / steepness)

    for reach in (0.1, 0.03, 0.01, *[0.003] * 7):
        if not rows.size:
            break
        aside = reach * across / norm(across)
        left = u + aside
        right = u - aside
        points = np.concatenate([left[..., None], _neighbours(left), right[..., None], _neighbours(right)], axis=2)
        on_the_left, on_the_right = np.split(g(points, cells[rows]), 2, axis=1)
        first, a = plane(left, on_the_left)
        second, b = plane(right, on_the_right)
        rho = dot(first, second)
        shares = (a - rho * b) / (1 - rho * rho), (b - rho * a) / (1 - rho * rho)
        corner = shares[0] * first + shares[1] * second
        across = first - second
        done = (norm(corner - u) < 2e-3) & (reach < 0.01) & (shares[0] > 0) & (shares[1] > 0)
        progress.point[:, rows[done]] = corner[:, done]
        progress.direction[:, rows[done]] = (side * corner / norm(corner))[:, done]
        progress.converged[rows[done]] = True
        if (sharp := done & (rho < SAME_FACE)).any():
            progress.narrowing[rows[sharp]] = (joint_tail(a, b, rho) / sp.ndtr(-norm(corner)))[sharp]
        going = ~done & (norm(corner - u) < 1)
        rows = rows[going]
        u = corner[:, going]
        across = across[:, going]
        side = side[going]


def _line_search(
    g: LimitState, cells: Array, u: Array, value: Array, step: Array, weight: Array, tries: list[Array]
) -> _Reached:
    """Halve each step until the merit ½|u|² + weight |g| falls enough.

    Most take the longest step, so its neighbours are evaluated in the same call as it is.
    """
    merit = dot(u, u) / 2 + weight * np.abs(value)
    slope = dot(u, step) - weight * np.abs(value)
    length = np.minimum(1.0, 8.0 / norm(step))
    u = u.copy()
    value = value.copy()
    taken = np.zeros(len(cells))  # the share of the step
    for shares in tries:
        rows = np.flatnonzero(taken == 0)
        lengths = length[rows, None] * shares
        trial = u[:, rows, None] + lengths * step[:, rows, None]
        if shares[0] == 1:
            points = np.concatenate([trial, _neighbours(trial[..., 0])], axis=2)
            trial_values, at_neighbours = np.split(g(points, cells), [len(shares)], axis=1)
        else:
            trial_values = g(trial, cells[rows])
        reached = dot(trial, trial) / 2 + weight[rows, None] * np.abs(trial_values)
        better = reached <= merit[rows, None] + 0.2 * lengths * slope[rows, None]
        hit = np.flatnonzero(better.any(axis=1))
        first = better[hit].argmax(axis=1)
        done = rows[hit]
        u[:, done] = trial[:, hit, first]
        value[done] = trial_values[hit, first]
        taken[done] = shares[first]
    shorter = np.flatnonzero((taken > 0) & (taken < 1))
    at_neighbours[shorter] = g(_neighbours(u[:, shorter]), cells[shorter])
    moved = taken > 0
    return _Reached(moved, u[:, moved], value[moved], at_neighbours[moved])


def search(g: LimitState, cells: Array, start: Array, value: Array, max_iterations: int) -> Search:
    """From `start`, where g is `value`. Cells drop out as they converge or stall."""
    progress = Search(
        point=start.copy(),
        direction=np.full_like(start, np.nan),
        converged=np.zeros(len(cells), dtype=bool),
        on_surface=np.zeros(len(cells), dtype=bool),
        narrowing=np.ones(len(cells)),
    )
    rows = np.arange(len(cells))
    u = start
    at_neighbours = g(_neighbours(u), cells)
    for iteration in range(max_iterations):
        direction, steepness = _tangent(value, at_neighbours)
        gap = value / steepness
        beta = dot(direction, u) + gap
        step = beta * direction - u
        length = norm(step)
        done = (np.abs(gap) < 1e-4) & (length < 2e-3)
        progress.point[:, rows] = np.where(done, u + step, u)
        progress.direction[:, rows] = direction
        progress.converged[rows] = done
        progress.on_surface[rows] = np.abs(gap) < 0.05
        going = np.flatnonzero(~done & np.isfinite(length) & (norm(u) < FARTHEST))
        if not going.size:
            break
        weight = 2 * np.maximum(norm(u), np.abs(beta)) / steepness
        rows = rows[going]
        # A call costs more than a few points. So a search that drags on tries all its halvings at once.
        tries = [_HALVINGS[:1], _HALVINGS[1:]] if iteration < _QUICK_SEARCH else [_HALVINGS]
        moved, u, value, at_neighbours = _line_search(
            g, cells[rows], u[:, going], value[going], step[:, going], weight[going], tries
        )
        # So close to the point, the merit is lost in the error of the differences.
        progress.converged[rows] = ~moved & (np.abs(gap[going]) < 1e-4) & (length[going] < 2e-2)
        rows = rows[moved]
        if not rows.size:
            break
    _settle_on_kinks(g, cells, progress)
    return progress
