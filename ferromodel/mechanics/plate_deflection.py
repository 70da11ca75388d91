"""Midspan deflection of ferrocement from its moment-curvature curve, idealised (5.115 to 5.130) or as it is.

`position` is the shear span over the span; one half is a central load.
"""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask, ratio
from .sources import source
from .trilinear import PlateState

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class Curve(NamedTuple):
    """The corners of the idealised curve: first crack, yield and ultimate."""

    m_cr: Array
    phi_cr: Array
    m_y: Array
    phi_y: Array
    m_u: Array
    phi_u: Array


@source(
    "Where the states do not rise in order, as with light mesh, each corner is held at the one before, and the yield "
    "corner stays inside the ultimate curvature [A]."
)
def idealise(cracking: PlateState, first_yield: PlateState, ultimate: PlateState) -> Curve:
    """The curve through three states. Its middle branch runs on, 0.7 of the way from first yield to ultimate."""
    m_cr = cracking.moment
    phi_cr = cracking.curvature
    m_u = np.maximum(ultimate.moment, m_cr)
    phi_u = np.maximum(ultimate.curvature, phi_cr)
    m_first = np.clip(first_yield.moment, m_cr, m_u)
    m_y = m_first + 0.7 * (m_u - m_first)
    phi_y = phi_cr + ratio((m_y - m_cr) * (first_yield.curvature - phi_cr), m_first - m_cr, np.inf)
    return Curve(m_cr, phi_cr, m_y, np.minimum(phi_y, phi_u), m_u, phi_u)


@source("Curvature at a moment. Past the ultimate moment it grows in proportion [A].")
def curvature(c: Curve, moment: Array) -> Array:
    cracked = c.phi_cr + (c.phi_y - c.phi_cr) * ratio(moment - c.m_cr, c.m_y - c.m_cr)
    yielded = c.phi_y + (c.phi_u - c.phi_y) * ratio(moment - c.m_y, c.m_u - c.m_y)
    return np.select(
        [moment <= c.m_cr, moment <= c.m_y, moment <= c.m_u],
        [c.phi_cr * moment / c.m_cr, cracked, yielded],
        c.phi_u * moment / c.m_u,
    )


def _under_points(phi: Array, phi_cr: Array, phi_y: Array, r: Array, r1: Array, position: Array) -> Array:
    """Δ/L² under two equal loads. r and r1 are the cracking and the yield moment over the peak moment."""
    w = 4 * position**2
    corners = phi_cr * r1 * (r + r1) + phi_y * (1 - r) * (1 + r + r1)
    return (phi * (3 - w * (1 + r1 + r1**2)) + w * corners) / 24


def _under_uniform(phi: Array, phi_cr: Array, phi_y: Array, r: Array, r1: Array) -> Array:
    """Δ/L² under a uniform load, which cracks and yields the member at u and v of the way to midspan."""
    u = 1 - np.sqrt(1 - r)
    v = 1 - np.sqrt(1 - r1)
    of_yield = ratio(1 - u, 2 - u - v, 1.0) * (1 - u) * (2 + 3 * u + 3 * v)
    of_crack = ratio(v * ((8 + 3 * u * v) * (u + v) - 6 * u**2 - 10 * u * v - 6 * v**2), (2 - u) * (2 - u - v), 5.0)
    return (phi * (5 - 2 * v - 3 * v**2) + phi_y * of_yield + phi_cr * of_crack) / 48


@source("Deflection at a peak moment, elastic, cracked or yielded. Past M_u it grows in proportion [A].")
def deflection(c: Curve, moment: Array, span: Array, position: Array, uniform: Mask) -> Array:
    held = np.minimum(moment, c.m_u)
    phi = np.where(moment > c.m_u, c.phi_u, curvature(c, held))
    # With a corner that is not yet reached held at the peak, the yielded formulas reduce to the other two ranges.
    phi_cr = np.minimum(c.phi_cr, phi)
    phi_y = np.minimum(c.phi_y, phi)
    r = c.m_cr / np.maximum(held, c.m_cr)
    r1 = c.m_y / np.maximum(held, c.m_y)
    shape = np.where(
        uniform, _under_uniform(phi, phi_cr, phi_y, r, r1), _under_points(phi, phi_cr, phi_y, r, r1, position)
    )
    return span**2 * shape * np.maximum(moment / c.m_u, 1.0)


def integrated(states: Iterable[PlateState], moment: Array, span: Array, position: Array, uniform: Mask) -> Array:
    """Deflection at a peak moment from the section's own states, which run from first crack to ultimate.

    By the moment-area theorem Δ = ∫ (L²/8 − x²/2) dφ, where x is the distance from a support at which the
    curvature is φ. Where the moment dips after cracking, the section jumps to where it has recovered.
    Past the last state the whole curve counts, with its greatest moment at midspan.
    """
    states = list(states)
    peak = np.minimum(moment, reduce(np.maximum, (state.moment for state in states)))

    def lever(level: Array) -> Array:
        share = np.clip(ratio(level, peak), 0.0, 1.0)
        x = np.where(uniform, (1 - np.sqrt(1 - share)) / 2, position * share)
        return 1 / 8 - x**2 / 2

    total: Array = 0.0
    low = PlateState(case=0, axis=0.0, moment=0.0, curvature=0.0)
    carried: Array = 0.0  # the greatest moment so far
    for high in states:
        rise = high.moment - low.moment
        passed = np.where(high.moment <= moment, 1.0, ratio(moment - low.moment, rise))
        passed = np.where(carried >= moment, 0.0, passed)
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            level = np.maximum(low.moment + rise * passed * (node + 1) / 2, carried)
            total = total + weight / 2 * passed * (high.curvature - low.curvature) * lever(level)
        low = high
        carried = np.maximum(carried, high.moment)
    return span**2 * total


def elastic_coefficient(position: Array, uniform: Mask) -> Array:
    """β in Δ = β L² M/EI."""
    return np.where(uniform, 5 / 48, (3 - 4 * position**2) / 24)


@source("The bracket of the CEB estimate (5.130), for stiffnesses EI_0 and EI_1.")
def ceb_curvature(moment: Array, cracking_moment: Array, uncracked: Array, cracked: Array) -> Array:
    beyond = np.where(moment > cracking_moment, ratio(moment - cracking_moment, 0.85 * cracked, np.inf), 0.0)
    return np.minimum(moment, cracking_moment) / uncracked + beyond
