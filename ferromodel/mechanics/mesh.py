"""Ferrocement as a composite: amounts of mesh, moduli and strengths.

Equation numbers are the source chapter's. `along` is v_L, the volume fraction in the load direction.
A family is (volume fraction, angle to the load in degrees) of one set of straight wires.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, as_code, ratio
from .sources import source

Families = Sequence[tuple[Array, Array]]


class MeshType(NamedTuple):
    """Typical values. Along, diagonal and across are at 0°, 45° and 90° to the mesh's long direction."""

    fy: float
    modulus_along: float
    modulus_across: float
    efficiency_along: float
    efficiency_diagonal: float
    efficiency_across: float


# All [M] (ACI 549.1R). A `kind` is a position in this table.
TYPES = {
    "welded": MeshType(450.0, 200e3, 200e3, 0.5, 0.35, 0.5),
    "woven": MeshType(450.0, 138e3, 165e3, 0.5, 0.35, 0.5),
    "hexagonal": MeshType(310.0, 104e3, 69e3, 0.45, 0.3, 0.3),
    "expanded": MeshType(310.0, 138e3, 69e3, 0.65, 0.3, 0.2),
}
_COLUMNS = np.transpose(list(TYPES.values()))
RUPTURE_STRAIN = 0.02  # [A]
# Regular hexagons.
TWIST_RATIO = 1.0
DIAGONAL_ANGLE = 60.0


def _typical(kind: Array) -> MeshType:
    return MeshType(*_COLUMNS[:, as_code(kind)])


@source("Yield stress of a mesh type [M].")
def typical_yield(kind: Array) -> Array:
    return _typical(kind).fy


@source("Effective modulus E_R of a mesh type [M], linear in the angle between along and across [A].")
def typical_modulus(kind: Array, angle: Array = 0.0) -> Array:
    typical = _typical(kind)
    return typical.modulus_along + (typical.modulus_across - typical.modulus_along) * angle / 90


@source("v_L/v_f of a mesh type [M], linear between its values at 0°, 45° and 90° [A].")
def _typical_efficiency(kind: Array, angle: Array) -> Array:
    typical = _typical(kind)
    nearer_end = np.where(angle <= 45, typical.efficiency_along, typical.efficiency_across)
    return nearer_end + (typical.efficiency_diagonal - nearer_end) * (1 - np.abs(angle - 45) / 45)


def circle_area(diameter: Array) -> Array:
    """Area of one wire or bar."""
    return np.pi * diameter**2 / 4


def volume_fraction(layers: Array, diameter: Array, spacing: Array, thickness: Array) -> Array:
    """v_f of square mesh, both directions together."""
    return 2 * layers * circle_area(diameter) / (spacing * thickness)


def specific_surface(along: Array, diameter: Array) -> Array:
    """S_L: bonded wire surface per unit volume in the load direction, in 1/mm."""
    return ratio(4 * along, diameter)


def _cosine_sum(families: Families, power: int) -> Array:
    return sum(share * np.cos(np.radians(angle)) ** power for share, angle in families)


@source("v_L of straight wires [A]. It ignores the weakness of square mesh at 45°.")
def fraction_along(families: Families) -> Array:
    return _cosine_sum(families, 2)


@source("μ of wires cut to length (5.5); l/(2 l_c) below the critical length [A].")
def length_efficiency(length: Array, strength: Array, diameter: Array, bond_stress: Array) -> Array:
    critical = strength * diameter / (2 * bond_stress)
    return np.where(length >= critical, 1 - critical / (2 * length), length / (2 * critical))


def orientation_factor(width: Array, thickness: Array, length: Array) -> Array:
    """F_2 of short random fibres confined by the member's faces."""
    rho = np.arcsin(np.minimum(1, width / length))
    theta = np.arcsin(np.minimum(1, thickness / length))
    return (2 * rho + np.sin(2 * rho)) * (2 * theta + np.sin(2 * theta)) / (16 * rho * theta)


@source("Direct stress (5.8), with one wire stress per family (times μ for cut wires).")
def composite_stress(mortar_stress: Array, wire_stresses: Sequence[Array], families: Families) -> Array:
    stressed = [(stress * v, angle) for stress, (v, angle) in zip(wire_stresses, families, strict=True)]
    return mortar_stress * (1 - _cosine_sum(families, 0)) + _cosine_sum(stressed, 2)


@source("In-plane shear stress (5.102). It is not a strength check.")
def shear_stress(mortar_stress: Array, wire_stresses: Sequence[Array], families: Families) -> Array:
    pairs = zip(wire_stresses, families, strict=True)
    wires = sum(stress * v * np.sin(2 * np.radians(angle)) / 2 for stress, (v, angle) in pairs)
    return mortar_stress * (1 - _cosine_sum(families, 0)) + wires


@source("Uncracked modulus in tension and compression (5.22, 5.36). Pass μ E_f for cut wires.")
def modulus(mortar_modulus: Array, wire_modulus: Array, families: Families) -> Array:
    return mortar_modulus * (1 - _cosine_sum(families, 0)) + wire_modulus * _cosine_sum(families, 4)


@source("The uncracked modulus (5.31).")
def naaman_shah_modulus(mortar_modulus: Array, mesh_modulus: Array, along: Array) -> Array:
    return mortar_modulus + mesh_modulus * along


@source("The cracked modulus (5.32).")
def naaman_shah_cracked_modulus(mesh_modulus: Array, along: Array) -> Array:
    return mesh_modulus * along


@source("In-plane shear modulus (5.105). Wires at 0° and 90° add nothing.")
def shear_modulus(mortar_modulus: Array, poisson: Array, wire_modulus: Array, families: Families) -> Array:
    mortar = mortar_modulus / (2 * (1 + poisson)) * (1 - _cosine_sum(families, 0))
    return mortar + wire_modulus * (_cosine_sum(families, 2) - _cosine_sum(families, 4))


@source("Modulus with several mesh types (5.29). Each area is layers × composite area per layer.")
def mixed_modulus(moduli: Sequence[Array], areas: Sequence[Array]) -> Array:
    return sum(e * a for e, a in zip(moduli, areas, strict=True)) / sum(areas)


@source("σ_cr in direct tension, Naaman and Shah (5.14).")
def first_crack_stress(tensile_strength: Array, specific_surface: Array) -> Array:
    return tensile_strength + 24.52 * specific_surface


@source("σ_cr by the rule of mixtures (5.12), for the composite modulus.")
def first_crack_stress_mixture(tensile_strength: Array, composite: Array, mortar_modulus: Array) -> Array:
    return composite * tensile_strength / mortar_modulus


@source("ε_ty: mean strain of the cracked composite when the mesh yields (5.35).")
def yield_strain(mesh_fy: Array, mesh_modulus: Array, tensile: Array, v_f: Array, along: Array) -> Array:
    return (mesh_fy - ratio(tensile * (1 - v_f), 2 * along, np.inf)) / mesh_modulus


def minimum_fraction(first_crack: Array, mesh_fu: Array) -> Array:
    """The least v_L at which the mesh does not break at first crack."""
    return first_crack / mesh_fu


@source("σ_cu (Sutharatanachaiyaporn and Pama).")
def compressive_strength(fc: Array, mortar_fraction: Array) -> Array:
    return 0.85 * fc * mortar_fraction


@source("Empirical f_cr (5.50), for M = f_cr B D²/6 only.")
def flexural_crack_stress_by_volume(along: Array) -> Array:
    return 196 * along + 3.33


@source("Empirical f_cr (5.51), for M = f_cr B D²/6 only. That moment can exceed the capacity.")
def flexural_crack_stress_by_surface(rupture_modulus: Array, specific_surface: Array) -> Array:
    return rupture_modulus + 280.2 * specific_surface


class _Segment(NamedTuple):
    """One of the two stretches that repeat along hexagonal mesh."""

    length: Array  # its share of the repeat length
    density: Array  # its volume fraction over v_f


@source("The twisted pairs, which are twist_ratio times as long as the diagonals, and those, at angle [A].")
def _segments(twist_ratio: Array, angle: Array) -> tuple[_Segment, _Segment]:
    length = twist_ratio / (twist_ratio + np.cos(np.radians(angle)))
    wire = twist_ratio / (twist_ratio + 1)
    return _Segment(length, wire / length), _Segment(1 - length, (1 - wire) / (1 - length))


def efficiency(
    kind: Array, angle: Array = 0.0, twist_ratio: Array = TWIST_RATIO, diagonal_angle: Array = DIAGONAL_ANGLE
) -> Array:
    """v_L/v_f in every model: the typical value, but for hexagonal mesh no more than its weaker segment has."""
    twists, diagonals = _segments(twist_ratio, diagonal_angle)
    weaker = np.minimum(twists.density, diagonals.density * np.cos(np.radians(diagonal_angle)) ** 2)
    typical = _typical_efficiency(kind, angle)
    return np.where(kind == list(TYPES).index("hexagonal"), np.minimum(typical, weaker), typical)


class Hexagonal(NamedTuple):
    modulus: Array
    mortar_fraction: Array  # of the segment with more wire
    segment_moduli: tuple[Array, Array]


@source("Hexagonal mesh loaded along its twists, as two segments in series (5.10 to 5.30).")
def hexagonal(v_f: Array, mortar_modulus: Array, wire_modulus: Array, twist_ratio: Array, angle: Array) -> Hexagonal:
    twists, diagonals = _segments(twist_ratio, angle)
    twist_modulus = modulus(mortar_modulus, wire_modulus, [(v_f * twists.density, 0.0)])
    diagonal_modulus = modulus(mortar_modulus, wire_modulus, [(v_f * diagonals.density, angle)])
    return Hexagonal(
        modulus=1 / (twists.length / twist_modulus + diagonals.length / diagonal_modulus),
        mortar_fraction=1 - v_f * np.maximum(twists.density, diagonals.density),
        segment_moduli=(twist_modulus, diagonal_modulus),
    )
