"""Crack spacing and width, beside bars and in mesh.

`cover` runs from the tension face to the centre of the bars. `face_strain` is the strain of the cracked
elastic section at the tension face, which is β f_s/E_s in the codes' notation.
"""

import numpy as np

from .arrays import Array, ratio
from .sources import source


@source("Largest crack width by Gergely and Lutz.")
def gergely_lutz(face_strain: Array, steel_modulus: Array, cover: Array, spacing: Array) -> Array:
    return 11e-6 * steel_modulus * face_strain * np.cbrt(2 * cover**2 * spacing)


@source("Largest crack width by Frosch.")
def frosch(face_strain: Array, cover: Array, spacing: Array) -> Array:
    return 2 * face_strain * np.hypot(cover, spacing / 2)


@source("E_cm (EN 1992-1-1, table 3.1), taking fc as f_ck.")
def eurocode_modulus(fc: Array) -> Array:
    return 22000.0 * ((fc + 8) / 10) ** 0.3


@source("h_c,ef: the depth of concrete to which the bars transfer bond (EN 1992-1-1, 7.3.2).")
def tension_zone(height: Array, cover: Array, axis: Array) -> Array:
    return np.minimum(np.minimum(2.5 * cover, (height - axis) / 3), height / 2)


@source("w_k of EN 1992-1-1:2004, 7.3.4, for ribbed bars and k_t = 0.4. axis is found with E_cm.")
def eurocode(
    stress: Array,
    steel_modulus: Array,
    fc: Array,
    height: Array,
    cover: Array,
    axis: Array,
    diameter: Array,
    spacing: Array,
    area_per_width: Array,
) -> Array:
    tensile = np.where(fc <= 50, 0.3 * fc ** (2 / 3), 2.12 * np.log(1 + (fc + 8) / 10))
    rho = area_per_width / tension_zone(height, cover, axis)
    relief = ratio(0.4 * tensile * (1 + steel_modulus / eurocode_modulus(fc) * rho), rho, np.inf)
    close = 3.4 * (cover - diameter / 2) + ratio(0.17 * diameter, rho, np.inf)
    distance = np.where(spacing > 5 * cover, 1.3 * (height - axis), close)
    return distance * np.maximum(stress - relief, 0.6 * stress) / steel_modulus


@source("Width where bars and mesh both transfer bond [A]. An absent one has an infinite width.")
def combined(bars: Array, mesh: Array) -> Array:
    return ratio(1.0, ratio(1.0, bars, np.inf) + ratio(1.0, mesh, np.inf), np.inf)


@source(
    "The mesh's width on the bars' terms: a largest width, which is 1.7 times the mean [M].",
    "A band thinner than the bars' tension zone counts by its surface over the whole zone [A].",
)
def mesh_beside_bars(mean_width: Array, band: Array, zone: Array) -> Array:
    return 1.7 * mean_width * np.maximum(zone / band, 1.0)


@source("Mean crack spacing in mesh (5.111). bond_ratio is bond stress over the mortar's tensile strength.")
def mean_spacing(specific_surface: Array, bond_ratio: Array = 1.6) -> Array:
    return ratio(1.5, bond_ratio * specific_surface, np.inf)


def mortar_per_wire(diameter: Array, along: Array) -> Array:
    """A_mm, the mortar area that one wire serves, for a volume fraction `along` the load."""
    return np.pi * diameter**2 / 4 * ratio(1 - along, along, np.inf)


@source("Largest crack spacing in mesh, Huq and Pama (5.110). mortar is A_mm.")
def maximum_spacing(tensile_strength: Array, bond_stress: Array, diameter: Array, mortar: Array) -> Array:
    return tensile_strength * mortar / (bond_stress * diameter)


@source("Crack width in direct tension (5.112); zero until the crack pattern has formed.")
def huq_pama(
    stress: Array,
    spacing: Array,
    bond_stress: Array,
    diameter: Array,
    mortar: Array,
    mesh_modulus: Array,
    mortar_modulus: Array,
) -> Array:
    stiffness = 4 / (np.pi * diameter**2) + mesh_modulus / (mortar_modulus * mortar)
    return np.maximum(spacing * (stress - bond_stress * diameter * spacing * stiffness / 2), 0) / mesh_modulus


@source("Crack width in bending (5.113), with a crack at every transverse wire.")
def balaguru(face_strain: Array, wire_spacing: Array) -> Array:
    return face_strain * wire_spacing


@source("Empirical largest width in direct tension, for square mesh (Naaman [M]).")
def naaman_tension(stress: Array, specific_surface: Array, mesh_modulus: Array) -> Array:
    return 20 / mesh_modulus * (175 + 3.69 * np.maximum(0, stress - 3450 * specific_surface))


@source("Empirical largest width in bending, for square mesh (Naaman [M]).")
def naaman_bending(stress: Array, mesh_modulus: Array) -> Array:
    return 15.85 * np.maximum(0, 1.194 * stress - 111) / mesh_modulus
