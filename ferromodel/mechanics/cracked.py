"""The cracked elastic section, in units of the concrete.

Concrete counts above the axis and FRP below it. Bars above it displace concrete, and all mesh counts. The first moment
about the axis is then a quadratic between the edges of the parts, so the axis is found by passing them in turn.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .compiling import kernel
from .elastic import Elastic
from .records import OPTIONS, Feed, inlined, load, run
from .section import Band, Layer, Section, Strip


class _Concrete(NamedTuple):
    name: str
    modulus: Array


class _Sums(NamedTuple):
    """Of all that acts with the axis at some depth, about that depth."""

    area: float
    first_moment: float
    inertia: float
    growth: float  # of the area as the axis falls
    next_edge: float  # the depth down to which that holds


@inlined
def _with_piece(sums: _Sums, area: float, lever: float, thickness: float) -> _Sums:
    inertia = area * (lever * lever + thickness * thickness * (1 / 12))
    return _Sums(
        sums.area + area, sums.first_moment + area * lever, sums.inertia + inertia, sums.growth, sums.next_edge
    )


@inlined
def _with_edges(sums: _Sums, axis: float, top: float, bottom: float, growth: float) -> _Sums:
    if axis >= bottom:
        return sums
    if axis < top:
        return _Sums(sums.area, sums.first_moment, sums.inertia, sums.growth, min(sums.next_edge, top))
    return _Sums(sums.area, sums.first_moment, sums.inertia, sums.growth + growth, min(sums.next_edge, bottom))


@inlined
def _sums(axis: float, lists: Any) -> _Sums:
    concrete, strips, layers, bands = lists
    per_modulus = 1 / concrete[0].modulus
    sums = _Sums(0.0, 0.0, 0.0, 0.0, np.inf)
    for i in range(len(strips)):
        strip = strips[i]
        thickness = max(min(axis, strip.bottom) - strip.top, 0.0)
        sums = _with_piece(sums, strip.width * thickness, strip.top + thickness / 2 - axis, thickness)
        sums = _with_edges(sums, axis, strip.top, strip.bottom, strip.width)
    for i in range(len(layers)):
        layer = layers[i]
        modular_ratio = layer.modulus * per_modulus
        if layer.depth <= axis:
            modular_ratio = 0.0 if layer.frp else modular_ratio - 1
        sums = _with_piece(sums, modular_ratio * layer.area, layer.depth - axis, 0.0)
        sums = _with_edges(sums, axis, layer.depth, layer.depth, 0.0)
    for i in range(len(bands)):
        band = bands[i]
        width = band.modulus * per_modulus * band.width
        thickness = band.bottom - band.top
        if band.frp:
            thickness = min(thickness, max(band.bottom - axis, 0.0))
            sums = _with_edges(sums, axis, band.top, band.bottom, -width)
        sums = _with_piece(sums, width * thickness, band.bottom - thickness / 2 - axis, thickness)
    return sums


@kernel(**OPTIONS)
def _kernel(feed: Feed, lists: Any, out: np.ndarray) -> None:
    for i in range(out.shape[1]):
        if not load(feed, i):
            continue
        start = 0.0
        while True:
            sums = _sums(start, lists)
            root = math.sqrt(max(sums.area**2 + 2 * sums.growth * sums.first_moment, 0.0))
            fall = 0.0 if sums.first_moment == 0 else 2 * sums.first_moment / (sums.area + root)
            if not start + fall > sums.next_edge:
                break
            start = sums.next_edge
        out[0, i] = start + fall
        out[1, i] = sums.inertia + fall * (fall * (sums.area + fall * sums.growth / 3) - 2 * sums.first_moment)


def solve(section: Section, modulus: Array) -> Elastic:
    lists = {_Concrete: [_Concrete("", modulus)], Strip: section.strips, Layer: section.layers, Band: section.bands}
    return Elastic(*run(_kernel, lists, results=2))
