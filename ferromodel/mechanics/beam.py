"""Statics and deflection of one span. Moments are positive, whether they sag or hog.

`load` is the total applied force. `shear_span` runs from a support to the nearer of two equal loads;
half the span makes it one central load. Where `uniform` is true the load is spread over the span.
The peaks of self-weight and load are added, though in a propped span they lie apart [A].
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from . import supports
from .arrays import Array, Mask, ratio
from .sources import source
from .supports import Effects

COMBINATIONS = ((1.4, 0.0), (1.2, 1.6))  # the factors on dead and live load


class Span(NamedTuple):
    length: Array
    shear_span: Array
    uniform: Mask = False
    overhang: Array = 0.0
    weight: Array = 0.0  # N/mm
    support: Array = supports.SIMPLE
    hogging: Mask = False  # whether moments are those at the built-in end, and not those of midspan

    @property
    def weight_effects(self) -> Effects:
        return supports.of_spread_load(self.support)

    @property
    def load_effects(self) -> Effects:
        points = supports.of_point_loads(self.support, self.shear_span / self.length)
        if not np.ndim(self.uniform):
            return self.weight_effects if self.uniform else points
        pairs = zip(self.weight_effects, points, strict=True)
        return Effects(*(np.where(self.uniform, spread, point) for spread, point in pairs))

    def lever(self, effects: Effects) -> Array:
        """The moment of a unit of total load."""
        if not np.ndim(self.hogging):
            return self.length * (effects.hogging if self.hogging else effects.sagging)
        return self.length * np.where(self.hogging, effects.hogging, effects.sagging)


def self_weight_moment(span: Span) -> Array:
    """The moment under self-weight, with an equal overhang at each end of a simple span."""
    return span.weight * (span.length * span.lever(span.weight_effects) - span.overhang**2 / 2)


def moment(span: Span, load: Array) -> Array:
    """Total moment under the load and self-weight."""
    return load * span.lever(span.load_effects) + self_weight_moment(span)


def load(span: Span, total_moment: Array) -> Array:
    """The applied force that gives `total_moment`."""
    return (total_moment - self_weight_moment(span)) / span.lever(span.load_effects)


def shear(span: Span, load: Array) -> Array:
    """The largest shear, just inside a support."""
    return load * span.load_effects.shear + span.weight * span.length * span.weight_effects.shear


def load_at_shear(span: Span, total_shear: Array) -> Array:
    """The applied force that gives `total_shear`."""
    return (total_shear - shear(span, 0.0)) / span.load_effects.shear


def shear_at(span: Span, load: Array, distance: Array) -> Array:
    """The shear at `distance` from a simple support, or from the root of a cantilever."""
    passed = np.where(span.support == supports.CANTILEVER, load, load / 2) * (distance > span.shear_span)
    carried = np.where(span.uniform, load * distance / span.length, passed)
    return shear(span, load) - carried - span.weight * distance


def load_deflection(span: Span, load: Array, stiffness: Array) -> Array:
    """Deflection under the applied load alone, for a flexural stiffness EI."""
    return load * (span.load_effects.deflection * span.length**3) / stiffness


def self_weight_deflection(span: Span, stiffness: Array) -> Array:
    """Deflection under self-weight alone. Long overhangs make it negative."""
    shape = span.weight_effects.deflection * span.length**2 - span.overhang**2 / 16
    return span.weight * span.length**2 * shape / stiffness


def deflection(span: Span, total_moment: Array, stiffness: Array) -> Array:
    """Deflection under self-weight and the load that gives `total_moment`."""
    return load_deflection(span, load(span, total_moment), stiffness) + self_weight_deflection(span, stiffness)


@source("Branson's blend of the two inertias (or stiffnesses), never above the uncracked one.")
def effective_inertia(moment: Array, cracking_moment: Array, uncracked: Array, cracked: Array) -> Array:
    relative = cracking_moment / np.maximum(moment, cracking_moment)
    return np.minimum(uncracked, cracked + relative * relative * relative * (uncracked - cracked))


@source("The effective inertia of ACI 318-19 (table 24.2.3.5), which falls from two thirds of the cracking moment.")
def effective_inertia_2019(moment: Array, cracking_moment: Array, uncracked: Array, cracked: Array) -> Array:
    onset = 2 / 3 * cracking_moment
    share = (onset / np.maximum(moment, onset)) ** 2
    blend = ratio(cracked, 1 - share * (1 - cracked / uncracked))
    return np.where(moment <= onset, uncracked, np.minimum(uncracked, blend))


@source("λ on the deflection under sustained load (ACI 318, 24.2.4.1), linear between the code's durations [A].")
def long_term_multiplier(months: Array, compression_ratio: Array) -> Array:
    return np.interp(months, (0, 3, 6, 12, 60), (0, 1.0, 1.2, 1.4, 2.0)) / (1 + 50 * compression_ratio)


def factored(dead: Array, live: Array) -> Array:
    """The greater of 1.4 D and 1.2 D + 1.6 L."""
    return reduce(np.maximum, [on_dead * dead + on_live * live for on_dead, on_live in COMBINATIONS])


def _reach(slope: Array, spread: Array, value: Array) -> Array:
    """The first x at which slope x − spread x²/2 is `value`; infinite if it never is."""
    radicand = slope**2 - 2 * spread * value
    return np.where(radicand >= 0, ratio(2 * value, slope + np.sqrt(np.abs(radicand)), np.inf), np.inf)


def _position_from_tip(span: Span, load: Array, level: Array) -> Array:
    spread = span.weight + np.where(span.uniform, load / span.length, 0.0)
    outer = np.sqrt(ratio(2 * level, spread, np.inf))
    beyond_load = span.length - span.shear_span
    inner = _reach(load, -span.weight, level + load * beyond_load)
    return np.minimum(np.where(span.uniform | (outer <= beyond_load), outer, inner), span.length)


def _position_from_support(span: Span, load: Array, level: Array) -> Array:
    value = level + span.weight * span.overhang**2 / 2
    outer = _reach(shear(span, load), span.weight + np.where(span.uniform, load / span.length, 0.0), value)
    inner = _reach(span.weight * span.length / 2, span.weight, value - load * span.shear_span / 2)
    position = np.where(span.uniform | (outer <= span.shear_span), outer, np.maximum(inner, span.shear_span))
    return np.clip(position, 0.0, span.length / 2)


def position_of_moment(span: Span, load: Array, level: Array) -> Array:
    """Distance from a simple support, or a cantilever's tip, at which the moment reaches `level` or else its peak."""
    if not np.ndim(span.support) and span.support != supports.CANTILEVER:
        return _position_from_support(span, load, level)
    from_tip = _position_from_tip(span, load, level)
    return np.where(span.support == supports.CANTILEVER, from_tip, _position_from_support(span, load, level))


def deflection_from_curve(span: Span, load: Array, curvatures: Sequence[Array], moments: Sequence[Array]) -> Array:
    """Deflection under each load, by the moment-area theorem on a moment-curvature curve.

    The curve is a list of points, with moments that never fall. Integrating by parts,
    δ = ∫ (l² − x(M)²)/2 dκ, where x(M) is where the moment reaches M, and l is half a simple span or the whole of a
    cantilever. Hogging near a simple support is ignored.
    """
    nodes, weights = np.polynomial.legendre.leggauss(4)
    peak = moment(span, load)
    reach = np.where(span.support == supports.CANTILEVER, span.length, span.length / 2)
    total: Array = 0.0
    for i in range(1, len(moments)):
        low = moments[i - 1]
        high = moments[i]
        step = curvatures[i] - curvatures[i - 1]
        # The share of this stretch that the midspan has passed. It does not enter a plateau that it only touches.
        passed = np.clip(ratio(peak * (1 + 1e-12) - low, high - low, 1.0), 0.0, 1.0)
        passed = np.where(np.isclose(peak, low, rtol=1e-10, atol=0), 0.0, passed)
        for node, weight in zip(nodes, weights, strict=True):
            x = position_of_moment(span, load, low + (high - low) * passed * (node + 1) / 2)
            total = total + weight / 2 * passed * step * (reach**2 - x**2) / 2
    return total
