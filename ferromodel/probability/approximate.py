"""First- and second-order probabilities from the design points."""

import numpy as np
from scipy import special as sp

from .distributions import Array, Numbers
from .form import SAME_FACE, joint_tail
from .limit_state import Estimate, LimitState, Method, Status, dot, in_groups
from .regions import Regions


def _other_regions(regions: Regions) -> Array:
    """What the farther regions add to the nearest: Ditlevsen's upper bound on the union."""
    total = np.zeros(regions.distance.shape[1])
    for k in range(1, len(regions.distance)):
        cells = np.flatnonzero(regions.distance[k] < regions.distance[0] + 3)
        distance = regions.distance[k, cells]
        shared = np.zeros(len(cells))
        for j in range(k):
            rho = dot(regions.direction[k][:, cells], regions.direction[j][:, cells])
            overlap = np.where(rho > SAME_FACE, 1.0, joint_tail(distance, regions.distance[j, cells], rho))
            shared = np.maximum(shared, overlap)
        total[cells] += np.maximum(sp.ndtr(-distance) - shared, 0.0) * regions.narrowing[k, cells]
    return total


def first_order(regions: Regions, correction: Numbers = 1.0, method: Method = Method.FORM) -> Estimate:
    """Φ(−β) at the nearest point. Other regions are added, with a status, where they add a tenth or more."""
    nearest = sp.ndtr(-regions.distance[0]) * regions.narrowing[0]
    others = _other_regions(regions)
    several = (others > 0.1 * nearest) | regions.crowded
    rare = np.where(regions.converged[0], (nearest + np.where(several, others, 0.0)) * correction, np.nan)
    rare = np.where(rare < 1, rare, np.nan)
    status = np.select([np.isnan(rare), several], [Status.NOT_CONVERGED, Status.SEVERAL_REGIONS], Status.OK)
    return Estimate.from_rare(rare, regions.flipped, np.nan, status, method)


def _curvatures(g: LimitState, regions: Regions, cells: Array, h: float) -> Array:
    """Principal curvatures at the nearest point, shape (cells, dim). One of them is a zero along the normal."""
    dim = g.dim
    i, j = np.triu_indices(dim, 1)
    offsets = h * np.concatenate([np.eye(dim), np.eye(dim)[:, i] + np.eye(dim)[:, j]], axis=1)
    u = regions.point[:, cells, None]
    normal = regions.direction[0][:, cells].T
    up = g(u + offsets[:, None, :], cells)
    down = g(u - offsets[:, None, :], cells)
    second = (up + down - 2 * g(u, cells)) / h**2
    hessian = np.zeros((len(cells), dim, dim))
    hessian[:, np.arange(dim), np.arange(dim)] = second[:, :dim]
    hessian[:, i, j] = hessian[:, j, i] = (second[:, dim:] - second[:, i] - second[:, j]) / 2
    slope = -dot(((up - down)[:, :dim] / (2 * h)).T, normal.T)
    tangent = np.eye(dim) - normal[:, :, None] * normal[:, None, :]
    shape = tangent @ (hessian / slope[:, None, None]) @ tangent
    defined = np.isfinite(shape).all(axis=(1, 2))
    return np.where(defined[:, None], np.linalg.eigvalsh(np.where(defined[:, None, None], shape, 0.0)), np.nan)


def second_order(g: LimitState, regions: Regions) -> Estimate:
    """Hohenbichler and Rackwitz's correction. It has no value at a kink, or where the surface bends in too sharply."""
    correction = np.full(g.size, np.nan)
    for cells in in_groups(np.flatnonzero(regions.converged[0]), g.dim**3):
        beta = regions.distance[0, cells]
        psi = np.exp(-beta * beta / 2 - sp.log_ndtr(-beta)) / np.sqrt(2 * np.pi)
        factors = np.array([1 + psi[:, None] * _curvatures(g, regions, cells, h) for h in (0.01, 0.03)])
        fine, coarse = np.exp(-np.log(np.where(factors > 0.05, factors, np.nan)).sum(axis=2) / 2)
        # At a kink the curvature depends on the step, and means nothing.
        correction[cells] = np.where(np.abs(coarse / fine - 1) < 0.03, fine, np.nan)
    return first_order(regions, correction, Method.SORM)
