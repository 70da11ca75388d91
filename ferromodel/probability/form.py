"""One search for a design point in each cell: HL-RF with a line search (Zhang and Der Kiureghian)."""

from typing import NamedTuple

import numpy as np
from scipy import special as sp

from .distributions import Array
from .limit_state import LimitState, dot, norm

FARTHEST = 37.0  # Φ(−37) is near the smallest floating-point number
SAME_FACE = 0.9  # planes within 25° of each other are two sides of a mild kink, and count as one
_STEP = 1e-5


class Search(NamedTuple):
    point: Array  # (dim, cells)
    direction: Array  # unit vector along which g falls
    converged: Array
    on_surface: Array  # the last point lies close to g = 0, converged or not
    narrowing: Array  # the probability beyond a sharp corner over that beyond its tangent plane; otherwise 1


def joint_tail(a: Array, b: Array, rho: Array) -> Array:
    """P(U > a and V > b) for standard normals, by Plackett's integral over the correlation."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    top = np.arcsin(np.clip(rho, -1, 1))
    total = 0.0
    for node, weight in zip(nodes, weights, strict=True):
        sine = np.sin(top * (node + 1) / 2)
        total = total + weight * np.exp(-(a * a + b * b - 2 * a * b * sine) / (2 * (1 - sine * sine)))
    return np.maximum(sp.ndtr(-a) * sp.ndtr(-b) + top / (4 * np.pi) * total, 0.0)


def _tangent(g: LimitState, cells: Array, u: Array, value: Array) -> tuple[Array, Array]:
    """The unit vector along which g falls, and how steeply, by forward differences."""
    slope = (g(u[..., None] + _STEP * np.eye(g.dim)[:, None, :], cells).T - value) / _STEP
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

    def plane(at: Array) -> tuple[Array, Array]:
        value = g.at(at, cells[rows])
        normal, steepness = _tangent(g, cells[rows], at, value)
        return side * normal, side * (dot(normal, at) + value / steepness)

    for reach in (0.1, 0.03, 0.01, *[0.003] * 7):
        if not rows.size:
            break
        aside = reach * across / norm(across)
        first, a = plane(u + aside)
        second, b = plane(u - aside)
        rho = dot(first, second)
        shares = (a - rho * b) / (1 - rho * rho), (b - rho * a) / (1 - rho * rho)
        corner = shares[0] * first + shares[1] * second
        across = first - second
        done = (norm(corner - u) < 2e-3) & (reach < 0.01) & (shares[0] > 0) & (shares[1] > 0)
        progress.point[:, rows[done]] = corner[:, done]
        progress.direction[:, rows[done]] = (side * corner / norm(corner))[:, done]
        progress.converged[rows[done]] = True
        narrowing = np.where(rho < SAME_FACE, joint_tail(a, b, rho) / sp.ndtr(-norm(corner)), 1)
        progress.narrowing[rows[done]] = narrowing[done]
        going = ~done & (norm(corner - u) < 1)
        rows = rows[going]
        u = corner[:, going]
        across = across[:, going]
        side = side[going]


def _line_search(
    g: LimitState, cells: Array, u: Array, value: Array, step: Array, weight: Array
) -> tuple[Array, Array, Array]:
    """Halve each step until the merit ½|u|² + weight |g| falls enough. Also says where it did."""
    merit = dot(u, u) / 2 + weight * np.abs(value)
    slope = dot(u, step) - weight * np.abs(value)
    length = np.minimum(1.0, 8.0 / norm(step))
    u = u.copy()
    value = value.copy()
    moved = np.zeros(len(cells), dtype=bool)
    # The whole step first; then, where that fails, all the halvings in one call.
    for shares in (np.ones(1), 0.5 ** np.arange(1, 10)):
        rows = np.flatnonzero(~moved)
        lengths = length[rows, None] * shares
        trial = u[:, rows, None] + lengths * step[:, rows, None]
        trial_values = g(trial, cells[rows])
        reached = dot(trial, trial) / 2 + weight[rows, None] * np.abs(trial_values)
        better = reached <= merit[rows, None] + 0.2 * lengths * slope[rows, None]
        hit = np.flatnonzero(better.any(axis=1))
        first = better[hit].argmax(axis=1)
        done = rows[hit]
        u[:, done] = trial[:, hit, first]
        value[done] = trial_values[hit, first]
        moved[done] = True
    return u, value, moved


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
    for _ in range(max_iterations):
        direction, steepness = _tangent(g, cells[rows], u, value)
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
        u, value, moved = _line_search(g, cells[rows], u[:, going], value[going], step[:, going], weight[going])
        # So close to the point, the merit is lost in the error of the differences.
        progress.converged[rows] = ~moved & (np.abs(gap[going]) < 1e-4) & (length[going] < 2e-2)
        rows = rows[moved]
        u = u[:, moved]
        value = value[moved]
        if not rows.size:
            break
    _settle_on_kinks(g, cells, progress)
    return progress
