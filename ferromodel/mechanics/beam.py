"""Statics and midspan deflection of a simply supported beam.

`load` is the total applied force. `shear_span` runs from a support to the nearer of two equal loads;
half the span makes it one central load. Where `uniform` is true the load is spread over the span.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, ratio


class Span(NamedTuple):
    length: Array
    shear_span: Array
    uniform: Array = False
    overhang: Array = 0.0
    weight: Array = 0.0  # N/mm


def self_weight_moment(span: Span) -> Array:
    """Midspan moment under self-weight, with an equal overhang at each end."""
    return span.weight * (span.length**2 / 8 - span.overhang**2 / 2)


def _moment_per_load(span: Span) -> Array:
    return np.where(span.uniform, span.length / 8, span.shear_span / 2)


def moment(span: Span, load: Array) -> Array:
    """Total midspan moment under the load and self-weight."""
    return load * _moment_per_load(span) + self_weight_moment(span)


def load(span: Span, total_moment: Array) -> Array:
    """The applied force that brings the midspan to `total_moment`."""
    return (total_moment - self_weight_moment(span)) / _moment_per_load(span)


def shear(span: Span, load: Array) -> Array:
    """Shear just inside a support."""
    return (load + span.weight * span.length) / 2


def load_deflection(span: Span, load: Array, stiffness: Array) -> Array:
    """Deflection under the applied load alone, for a flexural stiffness EI."""
    points = span.shear_span * (3 * span.length**2 - 4 * span.shear_span**2) / 48
    return load * np.where(span.uniform, 5 * span.length**3 / 384, points) / stiffness


def self_weight_deflection(span: Span, stiffness: Array) -> Array:
    """Deflection under self-weight alone. Long overhangs make it negative."""
    return span.weight * span.length**2 * (5 * span.length**2 - 24 * span.overhang**2) / (384 * stiffness)


def deflection(span: Span, total_moment: Array, stiffness: Array) -> Array:
    """Deflection under self-weight and the load that brings the midspan to `total_moment`."""
    return load_deflection(span, load(span, total_moment), stiffness) + self_weight_deflection(span, stiffness)


def effective_inertia(moment: Array, cracking_moment: Array, uncracked: Array, cracked: Array) -> Array:
    """Branson's blend of the two inertias (or stiffnesses), never above the uncracked one."""
    share = (cracking_moment / np.maximum(moment, cracking_moment)) ** 3
    return np.minimum(uncracked, share * uncracked + (1 - share) * cracked)


def position_of_moment(span: Span, load: Array, level: Array) -> Array:
    """Distance from a support at which the moment first reaches `level`; half the span if it never does."""

    def reach(slope: Array, spread: Array, value: Array) -> Array:
        # The smaller root of slope x − spread x²/2 = value.
        radicand = slope**2 - 2 * spread * value
        return np.where(radicand >= 0, ratio(2 * value, slope + np.sqrt(np.abs(radicand)), np.inf), np.inf)

    value = level + span.weight * span.overhang**2 / 2
    outer = reach(shear(span, load), span.weight + np.where(span.uniform, load / span.length, 0.0), value)
    inner = reach(span.weight * span.length / 2, span.weight, value - load * span.shear_span / 2)
    position = np.where(span.uniform | (outer <= span.shear_span), outer, np.maximum(inner, span.shear_span))
    return np.clip(position, 0.0, span.length / 2)


def deflection_from_curve(span: Span, load: Array, curvatures: Array, moments: Array) -> Array:
    """Deflection under each load, by the moment-area theorem on a moment-curvature curve.

    The curve's points lie along the last axis, with moments that never fall. Integrating by parts,
    δ = ∫ (L²/8 − x(M)²/2) dκ, where x(M) is where the moment reaches M. Hogging near a support is ignored.
    """
    nodes, weights = np.polynomial.legendre.leggauss(4)
    peak = moment(span, load)
    total = 0.0
    for i in range(1, moments.shape[-1]):
        low = moments[..., i - 1 : i]
        high = moments[..., i : i + 1]
        step = curvatures[..., i : i + 1] - curvatures[..., i - 1 : i]
        # The share of this stretch that the midspan has passed. It does not enter a plateau that it only touches.
        passed = np.clip(ratio(peak * (1 + 1e-12) - low, high - low, 1.0), 0.0, 1.0)
        passed = np.where(np.isclose(peak, low, rtol=1e-10, atol=0), 0.0, passed)
        for node, weight in zip(nodes, weights, strict=True):
            x = position_of_moment(span, load, low + (high - low) * passed * (node + 1) / 2)
            total = total + weight / 2 * passed * step * (span.length**2 / 8 - x**2 / 2)
    return total
