"""The elastic states of a section, uncracked and cracked. Areas are in units of the concrete."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, ratio
from .section import Band, Section, Strip


class Elastic(NamedTuple):
    axis: Array  # depth of the neutral axis
    inertia: Array


class Piece(NamedTuple):
    area: Array
    depth: Array  # of its centre
    thickness: Array = 0.0


def piece(part: Strip | Band, modular_ratio: Array = 1.0) -> Piece:
    thickness = part.bottom - part.top
    return Piece(modular_ratio * part.width * thickness, part.top + thickness / 2, thickness)


def inertia_about(axis: Array, pieces: Iterable[Piece]) -> Array:
    """Second moment of area about the depth `axis`."""
    return sum(one.area * ((one.depth - axis) ** 2 + one.thickness**2 / 12) for one in pieces)


def first_moment_about(axis: Array, pieces: Iterable[Piece]) -> Array:
    """First moment of area about the depth `axis`, positive for what lies below it."""
    return sum(one.area * (one.depth - axis) for one in pieces)


def about_centroid(pieces: Sequence[Piece]) -> Elastic:
    """The section that the pieces make, where none of them cracks."""
    axis = sum(one.area * one.depth for one in pieces) / sum(one.area for one in pieces)
    return Elastic(axis, inertia_about(axis, pieces))


def balancing_depth(width: Array, area: Array, first_moment: Array) -> Array:
    """How far the axis must fall for compressed concrete of `width` to cancel the first moment of some `area`."""
    return ratio(2 * first_moment, area + np.sqrt(np.maximum(area**2 + 2 * width * first_moment, 0.0)))


def cracked_axis(width: Array, pieces: Sequence[Piece]) -> Array:
    """The depth at which a rectangle of compressed concrete balances the first moment of the reinforcement."""
    return balancing_depth(width, sum(one.area for one in pieces), first_moment_about(0.0, pieces))


def uncracked_reinforcement(s: Section, modulus: Array, counted: Array) -> list[Piece]:
    """What the reinforcement adds to the gross section, where it is `counted`. Steel displaces concrete."""

    def gain(part_modulus: Array, frp: bool) -> Array:
        return counted * (part_modulus / modulus - (0 if frp else 1))

    layers = [Piece(gain(part.modulus, part.frp) * part.area, part.depth) for part in s.layers]
    return layers + [piece(part, gain(part.modulus, part.frp)) for part in s.bands]


def _compressed(s: Section, axis: Array) -> list[Piece]:
    return [piece(strip._replace(bottom=np.minimum(np.maximum(axis, strip.top), strip.bottom))) for strip in s.strips]


def _stretched(band: Band, axis: Array) -> Band:
    return band._replace(top=np.minimum(np.maximum(axis, band.top), band.bottom))


def cracked_reinforcement(s: Section, modulus: Array, axis: Array) -> list[Piece]:
    """Bars above the axis displace concrete, and FRP above it counts for nothing."""
    pieces = []
    for layer in s.layers:
        modular_ratio = layer.modulus / modulus
        counted = modular_ratio * (layer.depth > axis) if layer.frp else modular_ratio - (layer.depth <= axis)
        pieces.append(Piece(counted * layer.area, layer.depth))
    for band in s.bands:
        pieces.append(piece(_stretched(band, axis) if band.frp else band, band.modulus / modulus))
    return pieces


def _changes(s: Section) -> list[Array]:
    """The depths at which a part starts or stops counting, as the axis falls. It reaches neither face."""
    depths = [edge for strip in s.strips for edge in (strip.top, strip.bottom)]
    depths += [edge for band in s.bands if band.frp for edge in (band.top, band.bottom)]
    depths += [layer.depth for layer in s.layers]
    return [depth for depth in depths if depth is not s.height and (np.ndim(depth) or depth > 0)]


def cracked(s: Section, modulus: Array) -> Elastic:
    """The cracked section. Its first moment falls with the axis, as a quadratic between the edges of its parts."""

    def acting(axis: Array) -> list[Piece]:
        return _compressed(s, axis) + cracked_reinforcement(s, modulus, axis)

    start = 0.0
    for depth in _changes(s):
        start = np.maximum(start, depth * (first_moment_about(depth, acting(depth)) > 0))
    pieces = acting(start)
    width = sum(part.width * ((part.top <= start) & (start < part.bottom)) for part in s.strips)
    for band in (band for band in s.bands if band.frp):
        width = width - band.width * band.modulus / modulus * ((band.top <= start) & (start < band.bottom))
    fall = balancing_depth(width, sum(one.area for one in pieces), first_moment_about(start, pieces))
    return Elastic(start + fall, inertia_about(start + fall, pieces) + width * fall * fall * fall / 3)


def compression_centre(s: Section, axis: Array) -> Array:
    """Depth of the elastic concrete's resultant: a third of `axis` in a rectangle."""
    if len(s.strips) == 1:
        return axis / 3
    pieces = _compressed(s, axis)
    return axis + ratio(inertia_about(axis, pieces), first_moment_about(axis, pieces))


def cracking_moment(state: Elastic, height: Array, cracking_stress: Array) -> Array:
    """The moment at which the tension face of the uncracked section reaches `cracking_stress`."""
    return cracking_stress * state.inertia / (height - state.axis)


def strain_per_moment(state: Elastic, modulus: Array, depth: Array) -> Array:
    """Tensile strain at `depth` under a unit moment. Infinite for a cracked section with nothing in it."""
    return ratio(depth - state.axis, modulus * state.inertia, np.inf)


def shear_stress(s: Section, state: Elastic, modulus: Array, depth: Array, shear: Array) -> Array:
    """V Q/(I b) on the plane at `depth` in the cracked section, from the reinforcement below that plane."""
    below = [Piece(part.modulus / modulus * part.area * (part.depth >= depth), part.depth) for part in s.layers]
    below += [piece(_stretched(part, depth), part.modulus / modulus) for part in s.bands]
    width = sum(strip.width * ((strip.top <= depth) & (depth < strip.bottom)) for strip in s.strips)
    return ratio(np.abs(shear * first_moment_about(state.axis, below)), state.inertia * width)
