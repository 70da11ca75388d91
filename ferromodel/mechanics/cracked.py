"""The cracked elastic section, in units of the concrete.

Concrete counts above the axis and FRP below it. Bars above it displace concrete, and all mesh counts. The first moment
about the axis is then a quadratic between the edges of the parts, so the axis is found by passing them in turn.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array
from .compiling import inlined, kernel
from .elastic import Elastic
from .records import LANES, Feed, load, run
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
def _add_piece(sums: Any, j: int, area: float, lever: float, thickness: float) -> None:
    sums.area[j] += area
    sums.first_moment[j] += area * lever
    sums.inertia[j] += area * (lever * lever + thickness * thickness * (1 / 12))


@inlined
def _add_edges(sums: Any, j: int, top: float, bottom: float, growth: float) -> None:
    """The area grows by `growth` while the axis is between the two depths."""
    edge = top if sums.axis[j] < top else bottom
    sums.next_edge[j] = min(sums.next_edge[j], edge if sums.axis[j] < bottom else np.inf)
    sums.growth[j] += growth if (top <= sums.axis[j]) & (sums.axis[j] < bottom) else 0.0


@inlined
def _add_strip(sums: Any, j: int, strip: Any) -> None:
    thickness = max(min(sums.axis[j], strip.bottom[j]) - strip.top[j], 0.0)
    _add_piece(sums, j, strip.width[j] * thickness, strip.top[j] + thickness / 2 - sums.axis[j], thickness)
    _add_edges(sums, j, strip.top[j], strip.bottom[j], strip.width[j])


@inlined
def _add_layer(sums: Any, j: int, layer: Any) -> None:
    in_tension = layer.modulus[j] * sums.per_modulus[j]
    in_compression = 0.0 if layer.frp[j] else in_tension - 1
    modular_ratio = in_compression if layer.depth[j] <= sums.axis[j] else in_tension
    _add_piece(sums, j, modular_ratio * layer.area[j], layer.depth[j] - sums.axis[j], 0.0)
    _add_edges(sums, j, layer.depth[j], layer.depth[j], 0.0)


@inlined
def _add_band(sums: Any, j: int, band: Any) -> None:
    width = band.modulus[j] * sums.per_modulus[j] * band.width[j]
    whole = band.bottom[j] - band.top[j]
    in_tension = min(whole, max(band.bottom[j] - sums.axis[j], 0.0))
    thickness = in_tension if band.frp[j] else whole
    _add_piece(sums, j, width * thickness, band.bottom[j] - thickness / 2 - sums.axis[j], thickness)
    _add_edges(sums, j, band.top[j], band.bottom[j] if band.frp[j] else -np.inf, -width)  # mesh has no edge


@inlined
def _pass_an_edge(lists: Any, count: int) -> bool:
    """Sum the parts, and move each axis that must fall past its next edge to that edge. Says whether any moved."""
    listed_sums, strips, layers, bands = lists
    sums = listed_sums[0]
    for j in range(count):
        sums.area[j] = sums.first_moment[j] = sums.inertia[j] = sums.growth[j] = 0.0
        sums.next_edge[j] = np.inf
    for strip in strips:
        for j in range(count):
            _add_strip(sums, j, strip)
    for layer in layers:
        for j in range(count):
            _add_layer(sums, j, layer)
    for band in bands:
        for j in range(count):
            _add_band(sums, j, band)
    moved = 0
    for j in range(count):
        root = math.sqrt(max(sums.area[j] * sums.area[j] + 2 * sums.growth[j] * sums.first_moment[j], 0.0))
        sums.fall[j] = 0.0 if sums.first_moment[j] == 0 else 2 * sums.first_moment[j] / (sums.area[j] + root)
        passes = sums.axis[j] + sums.fall[j] > sums.next_edge[j]
        sums.axis[j] = sums.next_edge[j] if passes else sums.axis[j]
        moved += passes
    return moved > 0


@kernel
def _kernel(feed: Feed, lists: Any, out: np.ndarray) -> None:
    sums = lists[0][0]
    for first in range(0, out.shape[1], LANES):
        count = load(feed, first)
        for j in range(count):
            sums.per_modulus[j] = 1 / sums.modulus[j]
            sums.axis[j] = 0.0 if feed.defined[j] else np.nan
        while _pass_an_edge(lists, count):
            pass
        axis = out[0, first:]
        inertia = out[1, first:]
        for j in range(count):
            fall = sums.fall[j]
            axis[j] = sums.axis[j] + fall
            inertia[j] = sums.inertia[j] + fall * (
                fall * (sums.area[j] + fall * sums.growth[j] / 3) - 2 * sums.first_moment[j]
            )


def solve(section: Section, modulus: Array) -> Elastic:
    lists = {_Sums: [_Sums("", modulus)], Strip: section.strips, Layer: section.layers, Band: section.bands}
    return Elastic(*run(_kernel, lists, results=2))
