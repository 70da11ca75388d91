"""The ends of bonded FRP. These are screens for a design, and predict no capacity."""

import numpy as np

from .arrays import Array, ratio
from .sources import source


@source("l_df (ACI 440.2R-17, 14.1.3), for plies × modulus × thickness in N/mm.")
def development_length(fc: Array, axial_stiffness: Array) -> Array:
    return np.sqrt(axial_stiffness / np.sqrt(fc))


@source("The factored shear at an end beyond which it must be anchored (ACI 440.2R-17, 14.1.2 [M]).")
def peeling_limit(concrete_shear: Array) -> Array:
    return 0.67 * concrete_shear


@source("The area of U-wrap that anchors the FRP's force, at the wrap's strain κ_v ε_fu (ACI 440.2R-17, 14.1.2 [M]).")
def anchor_area(force: Array, modulus: Array, bond_strain: Array) -> Array:
    return np.where(force == 0, 0.0, ratio(force, modulus * bond_strain, np.inf))


@source("The shear at which an end debonds, where the moment is under 0.67 M_n (Smith and Teng 2002 [M]).")
def smith_teng(fc: Array, area: Array, steel_ratio: Array, depth: Array) -> Array:
    return 1.5 * np.maximum(1.4 - depth / 2000, 1.1) * area * np.cbrt(steel_ratio * fc)
