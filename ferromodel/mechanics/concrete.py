"""Plain concrete, and the reinforcement limits of a singly reinforced beam (SNI 03-2847-2002, ACI 318)."""

import numpy as np

from .arrays import Array
from .sources import source

CRUSHING_STRAIN = 0.003
HOGNESTAD_END = 0.0038
FAILURE_TYPES = ("under_reinforced", "balanced", "over_reinforced")
AGE_DAYS = (3.0, 7.0, 14.0, 21.0, 28.0)
AGE_FACTORS = (0.46, 0.70, 0.88, 0.96, 1.00)


def modulus(fc: Array) -> Array:
    """E_c of normal-weight concrete."""
    return 4700.0 * np.sqrt(fc)


@source("Flexural tensile strength. The coefficient is 0.7 in SNI 03-2847-2002, and 0.62 later.")
def rupture_modulus(fc: Array, coefficient: Array = 0.62) -> Array:
    return coefficient * np.sqrt(fc)


def feret_strength(constant: Array, cement: Array, water: Array, air: Array) -> Array:
    """Strength from the absolute volumes of cement, water and air (Feret), in the unit of `constant`."""
    return constant * (cement / (cement + water + air)) ** 2


def abrams_strength(water_cement: Array) -> Array:
    """Rough 28-day strength from the water-cement ratio by mass (Abrams; A = 984 kgf/cm², B = 4)."""
    return 984.0 * 0.0980665 / 4.0 ** (1.5 * water_cement)


@source(
    "Strength over the 28-day strength, type I cement (SNI T-15-1991).",
    "The table starts at 3 days. Before that the factor falls in a straight line to zero [A].",
)
def age_factor(days: Array) -> Array:
    return np.interp(days, (0.0, *AGE_DAYS), (0.0, *AGE_FACTORS))


def hognestad_stress(strain: Array, peak_stress: Array, peak_strain: Array = 0.002) -> Array:
    """Hognestad's parabola, then a line to 0.85 of the peak at 0.0038, and no stress beyond."""
    relative = np.maximum(strain, 0.0) / peak_strain
    falling = 1.0 - 0.15 * (strain - peak_strain) / (HOGNESTAD_END - peak_strain)
    shape = np.where(relative <= 1.0, relative * (2.0 - relative), falling)
    return peak_stress * np.where(strain > HOGNESTAD_END, 0.0, shape)


@source("β_1 of the Whitney block in ACI 318.")
def block_depth_aci(fc: Array) -> Array:
    return np.clip(0.85 - 0.05 * (fc - 28.0) / 7.0, 0.65, 0.85)


@source("β_1 as the source chapter gives it for SNI 03-2847-2002.")
def block_depth_sni(fc: Array) -> Array:
    return np.clip(0.85 - 0.008 * (fc - 30.0), 0.65, 0.85)


@source("ACI 440.2R. The floor [A] keeps the parabola's stress compressive.")
def peak_strain(fc: Array, concrete_modulus: Array) -> Array:
    return np.maximum(1.7 * fc / concrete_modulus, CRUSHING_STRAIN / 2)


@source("α_1 and β_1 of the block that equals the parabola (ACI 440.2R).")
def parabola_block(face_strain: Array, peak: Array) -> tuple[Array, Array]:
    beta = (4 * peak - face_strain) / (6 * peak - 2 * face_strain)
    return (3 * peak * face_strain - face_strain**2) / (3 * beta * peak**2), beta


def ratio_at_strain(fc: Array, fy: Array, block_depth: Array, strain: Array) -> Array:
    """A_s/(b d) of a rectangle whose yielded bars reach `strain` as the concrete crushes."""
    return 0.85 * block_depth * fc / fy * axis_at_strain(strain)


def axis_at_strain(strain: Array) -> Array:
    """c/d where the bars reach `strain` as the concrete crushes."""
    return CRUSHING_STRAIN / (CRUSHING_STRAIN + strain)


@source("φ in flexure (ACI 318, table 21.2.2): 0.65 up to yield, rising to 0.90 at ductile_strain.")
def strength_reduction(steel_strain: Array, yield_strain: Array, ductile_strain: Array = 0.005) -> Array:
    share = (steel_strain - yield_strain) / np.maximum(ductile_strain - yield_strain, 1e-9)
    return 0.65 + 0.25 * np.clip(share, 0.0, 1.0)


@source("The bars' strain at crushing in a rectangle with 0.75 of the balanced steel (SNI 03-2847-2002).")
def least_strain_sni(yield_strain: Array) -> Array:
    return (CRUSHING_STRAIN + yield_strain) / 0.75 - CRUSHING_STRAIN


def minimum_ratio(fc: Array, fy: Array) -> Array:
    """Least permitted A_s/(b d)."""
    return np.maximum(1.4, np.sqrt(fc) / 4) / fy


@source("Position in FAILURE_TYPES. Within 0.1 % counts as balanced [A].")
def failure_type(steel_ratio: Array, balanced: Array) -> Array:
    return np.select([steel_ratio > 1.001 * balanced, steel_ratio >= 0.999 * balanced], [2, 1], 0)
