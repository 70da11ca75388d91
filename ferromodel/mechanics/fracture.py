"""Crack width of a one-way slab by fracture mechanics (Soehardjono, Raka and Suprobo, 2004).

A numerical study of one slab, with no tests behind it. `xi` is crack depth over slab height.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask, ratio, root
from .sources import source

PARIS_COEFFICIENT = 3.83e-16
PARIS_EXPONENT = 3.02
DEEPEST = 0.6  # the ξ to which the shape factors hold
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)

# Equations 25 and 26. Columns: f_s/f_y, w_0, N_0, A, p, B, g.
PUBLISHED_FITS = np.array(
    [
        [0.1, 0.0327, 8.66e8, 0.0118, 0.4779, 0.6606, 0.0229],
        [0.2, 0.0658, 9.09e6, 0.0502, 0.1414, 0.9052, 0.0082],
        [0.3, 0.0987, 8.47e6, 0.0495, 0.3569, 0.7425, 0.0207],
        [0.4, 0.1317, 9.60e5, 0.0722, 0.3356, 0.7736, 0.0210],
        [0.5, 0.1646, 8.80e5, 0.1234, 0.1613, 0.8907, 0.0108],
        [0.6, 0.1975, 8.56e5, 0.1267, 0.2495, 0.8222, 0.0167],
        [0.7, 0.2304, 8.40e5, 0.1768, 0.1583, 0.9093, 0.0106],
        [0.8, 0.2633, 8.24e5, 0.1845, 0.2121, 0.8696, 0.0142],
        [0.9, 0.2962, 9.07e4, 0.2523, 0.0998, 0.9432, 0.0079],
        [1.0, 0.3292, 8.92e4, 0.2717, 0.1200, 0.9268, 0.0095],
    ]
)


def outside_range(steel_ratio: Array) -> Mask:
    """Whether A_s/(s h) lies outside the range that the paper studied."""
    return (steel_ratio < 0.0028) | (steel_ratio > 0.0098)


def modulus(fc: Array) -> Array:
    """The paper's E_c."""
    return 4230.0 * np.sqrt(fc)


def toughness(fc: Array, aggregate_size: Array) -> Array:
    """K_IC in N/mm^1.5. Empirical, and for these units only."""
    return 2.175 * fc**0.6 * np.sqrt(2.828 * np.exp(0.0454 * aggregate_size))


def _bending_polynomial(xi: Array) -> Array:
    return 6 * (1.99 + xi * (-2.47 + xi * (12.97 + xi * (-23.17 + xi * 24.80))))


def bending_shape(xi: Array) -> Array:
    """Y_M, which holds to about ξ = 0.6."""
    return np.sqrt(xi) * _bending_polynomial(xi)


def force_shape(xi: Array) -> Array:
    """Y_P, which holds to about ξ = 0.6."""
    return np.sqrt(xi) * (1.99 + xi * (-0.41 + xi * (18.70 + xi * (-38.48 + xi * 53.85))))


def initial_depth(stress: Array) -> Array:
    """ξ on first loading: the paper's fit to its table 1, which rests on a mistyped Y_M and Y_P."""
    return np.minimum(0.0037 * stress**0.2533, 0.012)


def opening_factor(xi: Array) -> Array:
    """Q."""
    return np.exp(2.687 * xi)


def crack_width(
    stress: Array, area_per_width: Array, steel_ratio: Array, fc: Array, steel_modulus: Array, xi: Array
) -> Array:
    """The paper's crack width. Its `steel_ratio` is A_s/(s h)."""
    stiffness = modulus(fc) + steel_modulus * steel_ratio
    return 4 * 4.524 * area_per_width * stress * opening_factor(xi) / stiffness


class PublishedFit(NamedTuple):
    width: Array
    opening_factor: Array


@source("Width and Q by the paper's fits, for its own slab. NaN between rows, which do not interpolate.")
def published_fit(stress_ratio: Array, cycles: Array) -> PublishedFit:
    row = np.clip(np.rint(np.nan_to_num(stress_ratio) * 10).astype(int) - 1, 0, 9)
    level, first_width, knee, a, p, b, g = np.moveaxis(PUBLISHED_FITS[row], -1, 0)
    late = np.maximum(cycles, knee)
    width = np.where(cycles <= knee, first_width, a * np.log10(late) ** p)
    first_factor = np.select([row == 0, row == 1], [1.0260, 1.0319], 1.0328)
    factor = np.where(cycles <= knee, first_factor, b * late**g)
    on_row = np.where(np.abs(stress_ratio - level) < 1e-6, 1.0, np.nan)
    return PublishedFit(width * on_row, factor * on_row)


class Growth(NamedTuple):
    """A crack that grows by da/dN = C ΔK^m from ξ = `start` until it meets the bars at ξ = `end`."""

    stress_range: Array
    height: Array
    start: Array
    end: Array
    coefficient: Array = PARIS_COEFFICIENT
    exponent: Array = PARIS_EXPONENT


def stress_intensity(stress_range: Array, height: Array, xi: Array) -> Array:
    """The paper's ΔK."""
    return bending_shape(xi) * stress_range * np.sqrt(np.pi * xi * height)


def growth_rate(g: Growth, xi: Array) -> Array:
    """da/dN, in mm per cycle."""
    return g.coefficient * np.float_power(stress_intensity(g.stress_range, g.height, xi), g.exponent)


def _scaled_cycles(start: Array, exponent: Array, stretch: Array) -> Array:
    """Cycles to reach ξ = start × exp(stretch), in units of a_0 over the first growth rate."""
    total: Array = 0.0
    first = _bending_polynomial(start)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        t = stretch * (node + 1) / 2
        slowing = np.log(_bending_polynomial(start * np.exp(t)) / first)
        total = total + weight / 2 * np.exp((1 - exponent) * t - exponent * slowing)
    return total * stretch


def _stretch_to_end(g: Growth) -> Array:
    return np.log(np.maximum(ratio(g.end, g.start, 1.0), 1.0))


def life(g: Growth) -> Array:
    """Cycles until the crack meets the bars, by Gauss-Legendre quadrature. Infinite with no stress range."""
    scaled = _scaled_cycles(g.start, g.exponent, _stretch_to_end(g))
    return ratio(scaled * g.start * g.height, growth_rate(g, g.start), np.inf)


def depth_after(g: Growth, cycles: Array) -> Array:
    """ξ after `cycles`. It stops at the bars, where the model ends."""
    target = ratio(cycles * growth_rate(g, g.start), g.start * g.height)
    last = _stretch_to_end(g)
    target = np.minimum(target, _scaled_cycles(g.start, g.exponent, last))

    def excess(stretch: Array, start: Array, exponent: Array, target: Array) -> Array:
        return _scaled_cycles(start, exponent, stretch) - target

    stretch = root(excess, 0.0, last, g.start, g.exponent, target)
    return g.start * np.exp(np.where(target == 0, 0.0, stretch))


class SlabStrip(NamedTuple):
    """One bar's share of a slab, under a steel stress."""

    bar_area: Array
    spacing: Array
    height: Array
    depth: Array
    fc: Array
    steel_modulus: Array
    stress: Array


def fracture_moment(s: SlabStrip, toughness: Array, y_m: Array, y_p: Array) -> Array:
    """M_F: the moment that extends a crack whose shape factors are `y_m` and `y_p`."""
    force = s.bar_area * s.stress
    lever = y_p / y_m + 0.5 - (s.height - s.depth) / s.height
    return toughness * s.height**1.5 * s.spacing / y_m + force * s.height * lever


class Resistance(NamedTuple):
    moment: Array  # M_EQ
    compression_depth: Array
    softening_length: Array


def resisting_state(s: SlabStrip, crack: Array) -> Resistance:
    """The strip in equilibrium at a crack depth."""
    rupture = 0.7 * np.sqrt(s.fc)
    force = s.bar_area * s.stress
    tension = 0.5 * rupture * s.spacing  # of the concrete, per unit depth
    x = (tension * (s.height - crack) + force) / (0.6984 * s.fc * s.spacing + tension)
    zone = s.height - crack - x  # uncracked concrete in tension
    arm = 0.56 * x  # from the axis up to the compression
    elastic = np.minimum(ratio(s.steel_modulus / modulus(s.fc) * rupture * (s.depth - x), s.stress, np.inf), zone)
    soft = zone - elastic
    concrete = tension * (elastic * (2 * elastic / 3 + arm) + soft * (zone - 2 * soft / 3 + arm))
    return Resistance(concrete + force * (s.depth - x + arm), x, soft)


def initiation_depth(s: SlabStrip, toughness: Array) -> Array:
    """Crack depth at which M_F = M_EQ, with the correct Y_M and Y_P. NaN if there is none below ξ = 0.3."""

    def excess(xi: Array, k: Array, *values: Array) -> Array:
        strip = SlabStrip(*values)
        driving = fracture_moment(strip, k, bending_shape(xi), force_shape(xi))
        return driving - resisting_state(strip, xi * strip.height).moment

    return root(excess, 1e-6, 0.3, toughness, *s) * s.height
