"""Shear in slender members: concrete, stirrups, FRP and mesh. Forces are in N.

`area` is the web's width × the depth of the tension bars, and `steel_ratio` those bars' area over it.
A `flow` is the force that shear reinforcement gives per unit length of the span: A_v f_yt/s for stirrups.
"""

import numpy as np

from .arrays import Array, Mask, ratio
from .sources import source

PHI = 0.75
MOST_STIRRUP_STRESS = 420.0
MOST_STRAIN = 0.004  # beyond it the aggregate loses its interlock
JOINT_STRENGTH = 0.55  # MPa, of a roughened joint without ties (ACI 318 [M])
WRAPS = {"none": 0.0, "full": 0.95, "u": 0.85, "sides": 0.85}  # each scheme with its ψ_f
JACKET_PSI = 0.85  # [A]
GAMMA_CONCRETE = 1.5
GAMMA_STEEL = 1.15


@source("A_v,min f_yt/s (ACI 318-19, table 9.6.3.4).")
def least_flow(fc: Array, width: Array) -> Array:
    return np.maximum(0.062 * np.sqrt(fc), 0.35) * width


@source("√f, not above 8.3 MPa unless the member has the least stirrups (ACI 318, 22.5.3).")
def root_strength(fc: Array, reinforced: Mask) -> Array:
    return np.where(reinforced, np.sqrt(fc), np.minimum(np.sqrt(fc), 8.3))


@source("V_c of ACI 318-14 (22.5.5.1), which SNI 2847:2019 follows [M]. SNI 03-2847-2002 has 1/6 [M].")
def concrete_simple(root_fc: Array, area: Array, coefficient: Array = 0.17) -> Array:
    return coefficient * root_fc * area


def concrete_detailed(root_fc: Array, area: Array, steel_ratio: Array, depth_over_shear_span: Array) -> Array:
    """V_c by table 22.5.5.1 of the same codes. The last argument is V d/M."""
    return np.minimum(0.16 * root_fc + 17 * steel_ratio * np.minimum(depth_over_shear_span, 1), 0.29 * root_fc) * area


@source("λ_s (ACI 318-19, 22.5.5.1.3).")
def size_factor(depth: Array) -> Array:
    return np.minimum(1.0, np.sqrt(2 / (1 + 0.004 * depth)))


@source("V_c of ACI 318-19 (table 22.5.5.1): the greater of (a) and (b) with the least stirrups, and (c) without.")
def concrete_2019(root_fc: Array, area: Array, steel_ratio: Array, depth: Array, reinforced: Mask) -> Array:
    by_steel = 0.66 * np.cbrt(steel_ratio)
    coefficient = np.where(reinforced, np.maximum(0.17, by_steel), size_factor(depth) * by_steel)
    return np.minimum(coefficient, 0.42) * root_fc * area


@source("The cap on what all shear reinforcement may add (ACI 318, 22.5.1.2; ACI 440.2R, 11.4.3).")
def most_reinforcement(fc: Array, area: Array) -> Array:
    return 0.66 * np.sqrt(fc) * area


@source("The largest spacing of stirrups or strips along the span (ACI 318, table 9.7.6.2.2).")
def most_spacing(fc: Array, area: Array, depth: Array, reinforcement_shear: Array) -> Array:
    return np.minimum(depth / 2, 600.0) * np.where(reinforcement_shear > 0.33 * np.sqrt(fc) * area, 0.5, 1.0)


@source("V_Rd,c of EN 1992-1-1:2004 (6.2.a and b), taking fc as f_ck.")
def eurocode_concrete(fc: Array, area: Array, steel_ratio: Array, depth: Array, gamma: Array) -> Array:
    k = np.minimum(2.0, 1 + np.sqrt(200 / depth))
    by_steel = 0.18 / gamma * k * np.cbrt(100 * np.minimum(steel_ratio, 0.02) * fc)
    return np.maximum(by_steel, 0.035 * k**1.5 * np.sqrt(fc)) * area


@source("ν_1 b_w f_cd (6.6N and 6.9).")
def eurocode_strut_flow(fc: Array, width: Array, gamma: Array) -> Array:
    return 0.6 * np.maximum(1 - fc / 250, 0.0) * width * fc / gamma


@source("The lesser of V_Rd,s and V_Rd,max (6.8 and 6.9), at the best cot θ from 1 to 2.5, with z = 0.9 d.")
def eurocode_stirrups(flow: Array, strut_flow: Array, depth: Array) -> Array:
    cot = np.sqrt(np.clip(ratio(strut_flow, flow, np.inf) - 1, 1.0, 2.5**2))
    return 0.9 * depth * np.minimum(flow * cot, strut_flow / (cot + 1 / cot))


@source("L_e (ACI 440.2R, 11.4.1.2), for plies × modulus × thickness in N/mm.")
def bond_length(axial_stiffness: Array) -> Array:
    return ratio(23300.0, axial_stiffness**0.58, np.inf)


@source(
    "κ_v ε_fu (ACI 440.2R, 11.4.1.2), for a bond length L_e. A U has one free end on each side, and two sides have two."
)
def bond_strain(fc: Array, length: Array, depth: Array, free_ends: Array, rupture_strain: Array) -> Array:
    k_1 = (fc / 27) ** (2 / 3)
    k_2 = np.maximum(1 - free_ends * ratio(length, depth, np.inf), 0.0)
    return np.minimum(np.where(k_2 == 0, 0.0, k_1 * k_2 * length / 11900), 0.75 * rupture_strain)


@source("V_f of both faces (ACI 440.2R, 11.4). coverage is w_f/s_f, and angle is to the span, in degrees.")
def wrap(axial_stiffness: Array, strain: Array, coverage: Array, angle: Array, depth: Array) -> Array:
    direction = np.sin(np.radians(angle)) + np.cos(np.radians(angle))
    return 2 * axial_stiffness * strain * coverage * direction * depth


@source("The stress that mesh is given in shear [A].")
def mesh_stress(fy: Array, modulus: Array) -> Array:
    return np.minimum(np.minimum(fy, MOST_STIRRUP_STRESS), MOST_STRAIN * modulus)


@source("What both legs of a jacket add, each with flow. Unless they are anchored, their bond limits it [A].")
def jacket(flow: Array, depth: Array, anchored: Mask) -> Array:
    return 2 * depth * np.where(anchored, flow, np.minimum(flow, JOINT_STRENGTH * depth / 2))
