"""Bonded FRP in flexure (ACI 440.2R-08 and -17), and other debonding rules.

`axial_stiffness` is plies × modulus × thickness, in N/mm.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Mask, as_code, look_up, ratio
from .sources import source

EXPOSURES = ("interior", "exterior", "aggressive")


class Fibre(NamedTuple):
    environment: tuple[float, float, float]  # C_E in each of the exposures
    creep_rupture: float  # the share of the design strength that may be sustained


FIBRES = {
    "glass": Fibre(environment=(0.75, 0.65, 0.50), creep_rupture=0.20),
    "carbon": Fibre(environment=(0.95, 0.85, 0.85), creep_rupture=0.55),
    "aramid": Fibre(environment=(0.85, 0.75, 0.70), creep_rupture=0.30),
}


def environment_factor(fibre: Array, exposure: Array) -> Array:
    """C_E, for positions in `FIBRES` and `EXPOSURES`."""
    return np.array([row.environment for row in FIBRES.values()])[as_code(fibre), as_code(exposure)]


@source("FRP strain at which an intermediate crack debonds it (ACI 440.2R).")
def debonding_strain(fc: Array, axial_stiffness: Array, coefficient: Array = 0.41) -> Array:
    return coefficient * np.sqrt(ratio(fc, axial_stiffness, np.inf))


@source("The debonding strain of Said and Wu.")
def debonding_strain_said_wu(fc: Array, axial_stiffness: Array, coefficient: Array) -> Array:
    return ratio(coefficient * fc**0.2, axial_stiffness**0.35, np.inf)


@source("κ_m of ACI 440.2R-02 [M]: the usable share of the rupture strain.")
def bond_coefficient_2002(axial_stiffness: Array, rupture_strain: Array) -> Array:
    bond = np.where(axial_stiffness <= 180000, 1 - axial_stiffness / 360000, ratio(90000, axial_stiffness))
    return np.minimum(bond / (60 * rupture_strain), 0.9)


@source("A factor on Said and Wu's strain: a steep moment gradient loads the bond more [A].")
def moment_gradient_factor(shear_span: Array, depth: Array) -> Array:
    """Its exponent was fitted to public tests, and it is held outside the range of most of them.
    It did not predict other tests better.
    """
    return np.sqrt(np.clip(shear_span / depth, 2.0, 8.0) / 4)


def nominal_moment(moment: Array, frp_moment: Array) -> Array:
    """M_n, with ψ_f = 0.85 on the FRP's part of `moment`."""
    return moment - 0.15 * frp_moment


def strengthening_limit(dead: Array, live: Array, sustained: Mask = False) -> Array:
    """The φM_n that the member must have without its FRP."""
    return 1.1 * dead + np.where(sustained, 1.0, 0.75) * live


def steel_stress_limit(fy: Array) -> Array:
    """Largest steel stress in service."""
    return 0.80 * fy


@source("Largest concrete stress in service, 2017 edition. The 2008 edition has 0.45 f'c [M].")
def concrete_stress_limit(fc: Array) -> Array:
    return 0.60 * fc


def creep_rupture_limit(fibre: Array, design_strength: Array) -> Array:
    """Largest FRP stress under sustained plus cyclic load."""
    return look_up((row.creep_rupture for row in FIBRES.values()), fibre) * design_strength
