"""A rectangular section with bars, a band of smeared mesh and bonded FRP, and its elastic states."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, ratio


class Section(NamedTuple):
    """Depths run from the compression face. The mesh band and the FRP lie at the tension face."""

    width: Array
    height: Array
    steel_area: Array = 0.0
    depth: Array = 0.0
    fy: Array = 0.0
    steel_modulus: Array = 200000.0
    top_area: Array = 0.0
    top_depth: Array = 0.0
    top_fy: Array = 0.0
    mesh_area: Array = 0.0  # in the load direction, over the whole band
    mesh_thickness: Array = 1.0
    mesh_fy: Array = 0.0
    mesh_modulus: Array = 200000.0
    frp_stiffness: Array = 0.0  # A_f E_f, in N

    @property
    def steel_bound(self) -> Array:
        """A moment that the steel cannot exceed: all of it at yield, about the compression face."""
        bars = self.steel_area * self.fy * self.depth + self.top_area * self.top_fy * self.top_depth
        return bars + self.mesh_area * self.mesh_fy * self.height


class Elastic(NamedTuple):
    axis: Array  # depth of the neutral axis
    inertia: Array  # in units of the concrete


class Piece(NamedTuple):
    """A part of a section, with its area in units of the concrete."""

    area: Array
    depth: Array  # of its centre
    thickness: Array = 0.0


def inertia_about(axis: Array, pieces: Iterable[Piece]) -> Array:
    """Second moment of area about the depth `axis`."""
    return sum(piece.area * ((piece.depth - axis) ** 2 + piece.thickness**2 / 12) for piece in pieces)


def about_centroid(pieces: Sequence[Piece]) -> Elastic:
    """The section that the pieces make, where none of them cracks."""
    axis = sum(piece.area * piece.depth for piece in pieces) / sum(piece.area for piece in pieces)
    return Elastic(axis, inertia_about(axis, pieces))


def cracked_axis(width: Array, pieces: Sequence[Piece]) -> Array:
    """The depth at which compressed concrete of `width` balances the first moment of the reinforcement."""
    area = sum(piece.area for piece in pieces)
    first_moment = sum(piece.area * piece.depth for piece in pieces)
    return (np.sqrt(area**2 + 2 * width * first_moment) - area) / width


def cracked(s: Section, modulus: Array) -> Elastic:
    """The cracked elastic section (ACI 440.2R). Top bars displace concrete while they are compressed."""
    modular_ratio = s.steel_modulus / modulus
    pieces = [
        Piece(modular_ratio * s.steel_area, s.depth),
        Piece(s.frp_stiffness / modulus, s.height),
        Piece(s.mesh_modulus / modulus * s.mesh_area, s.height - s.mesh_thickness / 2, s.mesh_thickness),
    ]
    top_compressed = cracked_axis(s.width, pieces) > s.top_depth
    pieces.append(Piece((modular_ratio - top_compressed) * s.top_area, s.top_depth))
    axis = cracked_axis(s.width, pieces)
    return Elastic(axis, s.width * axis * axis * axis / 3 + inertia_about(axis, pieces))


def uncracked(
    s: Section, modulus: Array, transformed: Array, repair_thickness: Array = 0.0, repair_ratio: Array = 1.0
) -> Elastic:
    """The gross section, or with `transformed` its reinforcement too.

    A repair layer at the tension face counts with `repair_ratio`, its modulus over the concrete's.
    """
    steel = transformed * (s.steel_modulus / modulus - 1)
    mesh = transformed * (s.mesh_modulus / modulus - 1)
    pieces = [
        Piece(s.width * s.height, s.height / 2, s.height),
        Piece((repair_ratio - 1) * s.width * repair_thickness, s.height - repair_thickness / 2, repair_thickness),
        Piece(steel * s.steel_area, s.depth),
        Piece(steel * s.top_area, s.top_depth),
        Piece(mesh * s.mesh_area, s.height - s.mesh_thickness / 2, s.mesh_thickness),
        Piece(transformed * s.frp_stiffness / modulus, s.height),
    ]
    return about_centroid(pieces)


def cracking_moment(state: Elastic, height: Array, cracking_stress: Array) -> Array:
    """The moment at which the tension face of the uncracked section reaches `cracking_stress`."""
    return cracking_stress * state.inertia / (height - state.axis)


def strain_per_moment(state: Elastic, modulus: Array, depth: Array) -> Array:
    """Tensile strain at `depth` under a unit moment. Infinite for a cracked section with nothing in it."""
    return ratio(depth - state.axis, modulus * state.inertia, np.inf)


def interface_shear(s: Section, state: Elastic, modulus: Array, thickness: Array, shear: Array) -> Array:
    """Shear stress V Q/(I b) on the plane `thickness` above the tension face of the cracked section."""
    band = np.minimum(thickness, s.mesh_thickness)
    bars = np.where(s.depth >= s.height - thickness, s.steel_modulus * s.steel_area * (s.depth - state.axis), 0.0)
    mesh = s.mesh_modulus * s.mesh_area * band / s.mesh_thickness * (s.height - band / 2 - state.axis)
    frp = s.frp_stiffness * (s.height - state.axis)
    stress = ratio(np.abs(shear * (bars + mesh + frp)), modulus * state.inertia * s.width)
    return np.where(thickness > 0, stress, 0.0)
