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
from .records import LANES, OPTIONS, Feed, inlined, is_defined, lane, load, run
from .section import Band, Layer, Section, Strip


class _Sums(NamedTuple):
    """Of all that acts with the axis at the depth `axis`, about that depth."""

    name: str
    modulus: Array  # of the concrete
    per_modulus: float = 0.0
    axis: float = 0.0
    area: float = 0.0
    first_moment: float = 0.0
    inertia: float = 0.0
    growth: float = 0.0  # of the area as the axis falls
    next_edge: float = 0.0  # the depth down to which that holds
    fall: float = 0.0  # of the axis, after which the first moment would be zero


@inlined
def _add_piece(sums: Any, area: float, lever: float, thickness: float) -> None:
    sums.area += area
    sums.first_moment += area * lever
    sums.inertia += area * (lever * lever + thickness * thickness * (1 / 12))


@inlined
def _add_edges(sums: Any, top: float, bottom: float, growth: float) -> None:
    """The area grows by `growth` while the axis is between the two depths."""
    edge = top if sums.axis < top else bottom
    sums.next_edge = min(sums.next_edge, edge if sums.axis < bottom else np.inf)
    sums.growth += growth if (top <= sums.axis) & (sums.axis < bottom) else 0.0


@inlined
def _add_strip(sums: Any, strip: Any) -> None:
    thickness = max(min(sums.axis, strip.bottom) - strip.top, 0.0)
    _add_piece(sums, strip.width * thickness, strip.top + thickness / 2 - sums.axis, thickness)
    _add_edges(sums, strip.top, strip.bottom, strip.width)


@inlined
def _add_layer(sums: Any, layer: Any) -> None:
    in_tension = layer.modulus * sums.per_modulus
    in_compression = 0.0 if layer.frp else in_tension - 1
    modular_ratio = in_compression if layer.depth <= sums.axis else in_tension
    _add_piece(sums, modular_ratio * layer.area, layer.depth - sums.axis, 0.0)
    _add_edges(sums, layer.depth, layer.depth, 0.0)


@inlined
def _add_band(sums: Any, band: Any) -> None:
    width = band.modulus * sums.per_modulus * band.width
    whole = band.bottom - band.top
    in_tension = min(whole, max(band.bottom - sums.axis, 0.0))
    thickness = in_tension if band.frp else whole
    _add_piece(sums, width * thickness, band.bottom - thickness / 2 - sums.axis, thickness)
    _add_edges(sums, band.top, band.bottom if band.frp else -np.inf, -width)  # mesh has no edge


@inlined
def _pass_an_edge(lists: Any, count: int) -> bool:
    """Sum the parts, and move each axis that must fall past its next edge to that edge. Says whether any moved."""
    listed_sums, strips, layers, bands = lists
    all_sums = listed_sums[0]
    for j in range(count):
        sums = lane(all_sums, j)
        sums.area = sums.first_moment = sums.inertia = sums.growth = 0.0
        sums.next_edge = np.inf
    for i in range(len(strips)):
        for j in range(count):
            _add_strip(lane(all_sums, j), lane(strips[i], j))
    for i in range(len(layers)):
        for j in range(count):
            _add_layer(lane(all_sums, j), lane(layers[i], j))
    for i in range(len(bands)):
        for j in range(count):
            _add_band(lane(all_sums, j), lane(bands[i], j))
    moved = 0
    for j in range(count):
        sums = lane(all_sums, j)
        root = math.sqrt(max(sums.area * sums.area + 2 * sums.growth * sums.first_moment, 0.0))
        sums.fall = 0.0 if sums.first_moment == 0 else 2 * sums.first_moment / (sums.area + root)
        passes = sums.axis + sums.fall > sums.next_edge
        sums.axis = sums.next_edge if passes else sums.axis
        moved += passes
    return moved > 0


@kernel(**OPTIONS)
def _kernel(feed: Feed, lists: Any, out: np.ndarray) -> None:
    all_sums = lists[0][0]
    for first in range(0, out.shape[1], LANES):
        count = load(feed, first)
        for j in range(count):
            sums = lane(all_sums, j)
            sums.per_modulus = 1 / sums.modulus
            sums.axis = 0.0 if is_defined(feed, j) else np.nan
        while _pass_an_edge(lists, count):
            pass
        axis = out[0, first:]
        inertia = out[1, first:]
        for j in range(count):
            sums = lane(all_sums, j)
            fall = sums.fall
            axis[j] = sums.axis + fall
            inertia[j] = sums.inertia + fall * (fall * (sums.area + fall * sums.growth / 3) - 2 * sums.first_moment)


def solve(section: Section, modulus: Array) -> Elastic:
    lists = {_Sums: [_Sums("", modulus)], Strip: section.strips, Layer: section.layers, Band: section.bands}
    return Elastic(*run(_kernel, lists, results=2))
