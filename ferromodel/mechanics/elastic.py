"""Elastic sections as sums of pieces. Areas are in units of the concrete."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask, ratio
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
    return Piece(modular_ratio * part.width * thickness, part.top + 0.5 * thickness, thickness)


def inertia_about(axis: Array, pieces: Iterable[Piece]) -> Array:
    """Second moment of area about the depth `axis`."""
    return sum(one.area * ((one.depth - axis) ** 2 + one.thickness**2 * (1 / 12)) for one in pieces)


def first_moment_about(axis: Array, pieces: Iterable[Piece]) -> Array:
    """First moment of area about the depth `axis`, positive for what lies below it."""
    return sum(one.area * (one.depth - axis) for one in pieces)


def about_centroid(pieces: Sequence[Piece]) -> Elastic:
    """The section that the pieces make, where none of them cracks."""
    if len(pieces) == 1:
        return Elastic(pieces[0].depth, pieces[0].area * pieces[0].thickness ** 2 / 12)
    axis = sum(one.area * one.depth for one in pieces) / sum(one.area for one in pieces)
    return Elastic(axis, inertia_about(axis, pieces))


def cracked_axis(width: Array, pieces: Sequence[Piece]) -> Array:
    """The depth at which a rectangle of compressed concrete balances the first moment of the reinforcement."""
    area = sum(one.area for one in pieces)
    return (np.sqrt(area**2 + 2 * width * first_moment_about(0.0, pieces)) - area) / width


def uncracked_reinforcement(s: Section, modulus: Array, counted: Mask) -> list[Piece]:
    """What the reinforcement adds to the gross section, where it is `counted`. Steel displaces concrete."""

    def gain(part_modulus: Array, frp: bool) -> Array:
        return counted * (part_modulus / modulus - (0 if frp else 1))

    layers = [Piece(gain(part.modulus, part.frp) * part.area, part.depth) for part in s.layers]
    return layers + [piece(part, gain(part.modulus, part.frp)) for part in s.bands]


def _within(depth: Array, part: Strip | Band) -> Array:
    return np.minimum(np.maximum(depth, part.top), part.bottom)


def reinforcement_below(s: Section, modulus: Array, depth: Array) -> list[Piece]:
    layers = [Piece(part.modulus / modulus * part.area * (part.depth >= depth), part.depth) for part in s.layers]
    return layers + [piece(part._replace(top=_within(depth, part)), part.modulus / modulus) for part in s.bands]


def compression_centre(s: Section, axis: Array) -> Array:
    """Depth of the elastic concrete's resultant: a third of `axis` in a rectangle."""
    if len(s.strips) == 1:
        return axis / 3
    pieces = [piece(strip._replace(bottom=_within(axis, strip))) for strip in s.strips]
    return axis + ratio(inertia_about(axis, pieces), first_moment_about(axis, pieces))


def cracking_moment(state: Elastic, height: Array, cracking_stress: Array) -> Array:
    """The moment at which the tension face of the uncracked section reaches `cracking_stress`."""
    return cracking_stress * state.inertia / (height - state.axis)


def strain_per_moment(state: Elastic, modulus: Array, depth: Array) -> Array:
    """Tensile strain at `depth` under a unit moment. Infinite for a cracked section with nothing in it."""
    return ratio(depth - state.axis, modulus * state.inertia, np.inf)


def shear_stress(s: Section, state: Elastic, modulus: Array, depth: Array, shear: Array) -> Array:
    """V Q/(I b) on the plane at `depth` in the cracked section, from the reinforcement below that plane."""
    below = reinforcement_below(s, modulus, depth)
    width = sum(strip.width * ((strip.top <= depth) & (depth < strip.bottom)) for strip in s.strips)
    return ratio(np.abs(shear * first_moment_about(state.axis, below)), state.inertia * width)
