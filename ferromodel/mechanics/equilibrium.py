"""Force equilibrium of a cracked section at a strain limit: one compiled kernel for every section.

Plane sections, full bond and no concrete in tension. Displaced concrete is ignored. Every part is integrated exactly.
The law of each kind of part is written once: the kernel compiles it for one section, and `forces` runs it on arrays.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload, register_jitable

from .arrays import Array, ratio
from .compiling import kernel
from .concrete import CRUSHING_STRAIN
from .records import OPTIONS, Feed, inlined, load, run
from .section import Band, Layer, Section, Strip

_TOLERANCE = 1e-8  # on the last step, after which the secant's error is about 1e-13


class Concrete(NamedTuple):
    """A parabola that peaks at `peak_strain`, or the Whitney block where `block_depth` gives its β_1."""

    strength: Array
    peak_strain: Array = 1.0
    block_depth: Array = 0.0


class Limit(NamedTuple):
    """A tensile `strain` at `depth` that ends the section before its concrete crushes."""

    name: str
    depth: Array
    strain: Array


class State(NamedTuple):
    axis: Array
    curvature: Array
    moment: Array
    frp_moment: Array  # the FRP's part of `moment`, about the concrete's resultant
    block_depth: Array  # 0 where the concrete was a parabola
    mesh_lost: Array = False  # for a caller that solved the section without its mesh

    @property
    def crushed(self) -> Array:
        return self.axis * self.curvature >= CRUSHING_STRAIN * (1 - 1e-9)

    def strain(self, depth: Array) -> Array:
        return self.curvature * (depth - self.axis)


class Force(NamedTuple):
    """What one part carries. Tension is positive."""

    name: str
    strain: Array  # its own: at the top of a strip, and at the bottom of a band
    force: Array
    depth: Array  # at which the force acts


# Each law gives a part's force, and its moment about the compression face, for an axis at `c` and a curvature `k`.


def _clip(value: Array, low: Array, high: Array) -> Array:
    return np.minimum(np.maximum(value, low), high)


@overload(_clip, jit_options={"forceinline": True})
def _clip_compiled(value: Array, low: Array, high: Array) -> Any:
    """Without NumPy's tests for NaN, which the kernel never meets."""

    def clip(value: Array, low: Array, high: Array) -> Array:
        value = value if value > low else low
        return value if value < high else high

    return clip


@inlined
def _block(strip: Any, strength: Array, block_depth: Array, c: Array) -> tuple[Array, Array]:
    """0.85 f down to β_1 c."""
    bottom = _clip(block_depth * c, strip.top, strip.bottom)
    force = -0.85 * strength * strip.width * (bottom - strip.top)
    return force, force * (strip.top + bottom) / 2


@inlined
def _parabola(strip: Any, strength: Array, slope: Array, c: Array) -> tuple[Array, Array]:
    """f (2 η − η²), where η is `slope` times the height above the axis."""
    far = _clip(c - strip.top, 0.0, np.inf)
    near = _clip(c - strip.bottom, 0.0, np.inf)
    scale = -strength * strip.width * slope
    force = scale * (far * far * (1 - slope * far * (1 / 3)) - near * near * (1 - slope * near * (1 / 3)))
    about_axis = scale * (far * far * far * (2 / 3 - slope * far / 4) - near * near * near * (2 / 3 - slope * near / 4))
    return force, force * c - about_axis


@inlined
def _capped(part: Any, elastic: Array) -> Array:
    return _clip(elastic, part.fy * (part.frp - 1), part.fy)


@inlined
def _layer(layer: Any, c: Array, k: Array) -> tuple[Array, Array]:
    elastic = layer.modulus * (k * (layer.depth - c) - layer.missed)
    stress = _capped(layer, elastic)
    force = layer.area * (stress + layer.hardening * (elastic - stress))
    return force, force * layer.depth


@inlined
def _band(band: Any, c: Array, k: Array) -> tuple[Array, Array]:
    """The stress is that of the top, then changes evenly between the shares `start` and `end` of the thickness."""
    at_top = band.modulus * (k * (band.top - c) - band.missed_at_top)
    at_bottom = band.modulus * (k * (band.bottom - c) - band.missed_at_bottom)
    upper = _capped(band, at_top)
    lower = _capped(band, at_bottom)
    per_stress = 1 / (at_bottom - at_top + 1e-30)
    start = _clip((upper - at_top) * per_stress, 0.0, 1.0)
    end = _clip((lower - at_top) * per_stress, 0.0, 1.0)
    mean = lower - (lower - upper) * (start + end) / 2
    turning = lower / 2 - (lower - upper) * (start * start + start * end + end * end) / 6
    thickness = band.bottom - band.top
    area = band.width * thickness
    return area * mean, area * (mean * band.top + turning * thickness)


class _Whole(NamedTuple):
    """What the kernel needs beside the lists."""

    name: str
    height: Array
    strength: Array
    peak_strain: Array
    block_depth: Array
    most_curvature: Array
    wanted: Array


class _Totals(NamedTuple):
    compression: float  # of the concrete
    excess: float  # that, less the tension of all else
    curvature: float
    moment: float
    frp_moment: float


@inlined
def _totals(c: float, parts: Any) -> _Totals:
    """The sums over all parts, for an axis at depth `c`."""
    whole, strips, layers, bands, limits = parts
    strain, reach = CRUSHING_STRAIN, c
    for i in range(len(limits)):
        if limits[i].strain * reach < strain * (limits[i].depth - c):
            strain, reach = limits[i].strain, limits[i].depth - c
    k = min(strain / reach, whole.most_curvature)
    concrete = concrete_moment = tension = moment = frp = frp_moment = 0.0
    for i in range(len(strips)):
        if whole.block_depth > 0:
            force, turning = _block(strips[i], whole.strength, whole.block_depth, c)
        else:
            force, turning = _parabola(strips[i], whole.strength, k * (1 / whole.peak_strain), c)
        concrete += force
        concrete_moment += turning
    for i in range(len(layers)):
        force, turning = _layer(layers[i], c, k)
        tension += force
        moment += turning
        frp += layers[i].frp * force
        frp_moment += layers[i].frp * turning
    for i in range(len(bands)):
        force, turning = _band(bands[i], c, k)
        tension += force
        moment += turning
        frp += bands[i].frp * force
        frp_moment += bands[i].frp * turning
    centre = concrete_moment / concrete
    return _Totals(-concrete, -concrete - tension, k, moment - tension * centre, frp_moment - frp * centre)


@register_jitable(**OPTIONS)
def _crest(low: float, high: float, parts: Any) -> float:
    """Where the excess of compression is greatest between two depths, if it is positive there. Else `high`."""
    if _totals(high * (1 - 1e-6), parts).excess <= _totals(high, parts).excess:
        return high
    start, end = low, high
    for _ in range(50):
        left, right = (2 * start + end) / 3, (start + 2 * end) / 3
        if _totals(left, parts).excess < _totals(right, parts).excess:
            start = left
        else:
            end = right
    return start if _totals(start, parts).excess > 0 else high


@inlined
def _first_trial(parts: Any) -> float:
    """The balanced depth, where the limit changes and the excess has a kink."""
    whole, strips, _, _, limits = parts
    balanced = softening = 0.0
    for i in range(len(limits)):
        balanced = max(balanced, limits[i].depth * CRUSHING_STRAIN / (CRUSHING_STRAIN + limits[i].strain))
        softening = max(softening, limits[i].depth * whole.peak_strain / (whole.peak_strain + limits[i].strain))
    if balanced == 0:
        return 0.2 * whole.height
    # Weak concrete or a thin flange softens before it crushes, so a limit may be met and left again. The first counts.
    if (whole.peak_strain < CRUSHING_STRAIN / 1.5 or len(strips) > 1) and _totals(balanced, parts).excess < 0:
        return _crest(softening, balanced, parts)
    return balanced


@inlined
def _axis(parts: Any) -> float:
    """The secant method, which halves the bracket when it would leave it, or is slow."""
    whole = parts[0]
    least = 1e-14 * whole.height
    low, high = 0.0, whole.height
    c = _first_trial(parts)
    last = last_excess = 0.0
    for step in range(200):
        totals = _totals(c, parts)
        if totals.excess == 0 or (c == least and totals.excess > 0):
            break
        if totals.excess > 0:
            high = c
        else:
            low = c
        if step == 0:
            # The compression grows as c at crushing, and about as c² before it.
            share = max(1 - totals.excess / totals.compression, 0.0)
            trial = c * (share if whole.block_depth > 0 else math.sqrt(share))
        else:
            trial = c - totals.excess * (c - last) / (totals.excess - last_excess)
        if abs(trial - c) <= _TOLERANCE * c and abs(totals.excess) <= 1e-6 * totals.compression:
            return trial
        if not low <= trial < high or (step > 10 and step % 2):
            trial = (low + high) / 2
        last, last_excess = c, totals.excess
        c = max(trial, least)
    return c


@kernel(**OPTIONS)
def _kernel(feed: Feed, lists: Any, out: np.ndarray) -> None:
    wholes, strips, layers, bands, limits = lists
    parts = (wholes[0], strips, layers, bands, limits)
    for i in range(out.shape[1]):
        if load(feed, i) and wholes[0].wanted and wholes[0].strength > 0:
            c = _axis(parts)
            totals = _totals(c, parts)
            out[0, i] = c
            out[1, i] = totals.curvature
            out[2, i] = totals.moment
            out[3, i] = totals.frp_moment


def solve(
    section: Section, concrete: Concrete, limits: Sequence[Limit] = (), curvature: Array = np.inf, where: Array = True
) -> State:
    """The section in equilibrium at the first of crushing, one of `limits`, and `curvature`; NaN outside `where`."""
    whole = _Whole("", section.height, *concrete, curvature, where)
    lists = {_Whole: [whole], Strip: section.strips, Layer: section.layers, Band: section.bands, Limit: limits}
    axis, reached, moment, frp_moment = run(_kernel, lists, results=4)
    return State(axis, reached, moment, frp_moment, concrete.block_depth)


def band_force(band: Band, state: State) -> Force:
    force, moment = _band(band, state.axis, state.curvature)
    return Force(band.name, state.strain(band.bottom) - band.missed_at_bottom, force, ratio(moment, force, band.bottom))


def forces(section: Section, concrete: Concrete, state: State) -> list[Force]:
    """The strain and force of each strip, layer and band in a solved state. The forces sum to zero."""
    listed = []
    for strip in section.strips:
        block = _block(strip, concrete.strength, state.block_depth, state.axis)
        parabola = _parabola(strip, concrete.strength, state.curvature / concrete.peak_strain, state.axis)
        force, moment = (np.where(state.block_depth > 0, a, b) for a, b in zip(block, parabola, strict=True))
        listed.append(Force(strip.name, state.strain(strip.top), force, ratio(moment, force, strip.top)))
    for layer in section.layers:
        force, _ = _layer(layer, state.axis, state.curvature)
        listed.append(Force(layer.name, state.strain(layer.depth) - layer.missed, force, layer.depth))
    return listed + [band_force(band, state) for band in section.bands]
