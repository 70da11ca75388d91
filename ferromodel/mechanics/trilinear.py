"""Flexure of ferrocement with smeared mesh and a trilinear law in tension (5.40 to 5.98).

Depths are fractions of the thickness D. A `State` is that of a plate of unit size until it is `sized`.
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import Array, Mask, ratio, root
from .equilibrium import Force
from .sources import source

CRUSHING_STRAIN = 0.006
CASES = ("1_uncracked", "2_cracked", "3a_compression_plastic", "3b_tension_yielded", "4_both_plastic")


class Plate(NamedTuple):
    """The composite's law, and skeletal steel of ratio A_s/(B D).

    Where the mesh is too light to carry the cracking stress, the stress drops at first crack to
    `yield_stress` and stays there [A]. That meets the trilinear law where its middle branch is flat.
    """

    modulus: Array
    crack_stress: Array
    yield_stress: Array
    yield_strain: Array
    compressive_strength: Array
    steel_ratio: Array = 0.0
    steel_depth: Array = 0.5
    steel_modulus: Array = 200000.0
    fy: Array = 0.0

    @property
    def crack_strain(self) -> Array:
        return self.crack_stress / self.modulus

    @property
    def plastic_strain(self) -> Array:
        return self.compressive_strength / self.modulus

    @property
    def brittle(self) -> Mask:
        """True where the mesh yields at first crack, by either the stress or the strain test."""
        return (self.yield_stress <= self.crack_stress) | (self.yield_strain <= self.crack_strain)

    @property
    @source("E_cr (5.33); zero where the plate is brittle.")
    def cracked_modulus(self) -> Array:
        slope = ratio(self.yield_stress - self.crack_stress, self.yield_strain - self.crack_strain)
        return np.where(self.brittle, 0.0, slope)

    @property
    @source("How far the bars stand in for mesh that cannot carry the cracking stress, from 0 to 1 [A].")
    def reliance_on_bars(self) -> Array:
        """It is 0 wherever the trilinear law holds, or there are no bars. It is 1 where the mesh falls short of that
        stress by a third, and the bars can carry a tenth of it.
        """
        shortfall = 1 - self.yield_stress / self.crack_stress
        of_bars = self.steel_ratio * self.fy / self.crack_stress
        return np.clip(np.minimum(3 * shortfall, 10 * of_bars), 0.0, 1.0)


class PlateState(NamedTuple):
    case: Array  # position in CASES
    axis: Array
    moment: Array
    curvature: Array

    def sized(self, width: Array, height: Array) -> "PlateState":
        """This state of a plate of unit size, in N and mm."""
        return PlateState(self.case, self.axis * height, self.moment * width * height**2, self.curvature / height)


class _Tension(NamedTuple):
    area: Array  # ∫σ dε, from zero to the strain of the tension face
    first_moment: Array  # ∫σ ε dε


def _tension(p: Plate, strain: Array) -> _Tension:
    # The strain that falls on each branch of the law, and the stress at each end of the middle one.
    elastic = np.minimum(strain, p.crack_strain)
    cracked = np.maximum(np.minimum(strain, p.yield_strain) - elastic, 0.0)
    yielded = strain - elastic - cracked
    start = np.minimum(p.crack_stress, p.yield_stress)
    end = start + p.cracked_modulus * cracked
    area = p.modulus * elastic**2 / 2 + (start + end) * cracked / 2 + p.yield_stress * yielded
    middle = cracked / 2 * (start * (elastic + cracked / 3) + end * (elastic + 2 * cracked / 3))
    return _Tension(area, p.modulus * elastic**3 / 3 + middle + p.yield_stress * yielded * (strain - yielded / 2))


def _axis(p: Plate, secant: Array, plastic: Array, bars: Array, depth: Array) -> Array:
    """k from the balance of forces, a quadratic both while the compression is elastic and after.

    `secant` is the modulus of a linear law with the same tension, `plastic` the strain at which compression
    turns plastic over that of the tension face, and `bars` is E_s p for bars at `depth`.
    """
    radicand = bars**2 + 2 * bars * (secant * (1 - depth) + p.modulus * depth) + p.modulus * secant
    if_elastic = ratio(secant + 2 * bars * depth, secant + bars + np.sqrt(np.maximum(radicand, 0)))
    q = secant + p.modulus * plastic * (1 + plastic)
    radicand = (p.modulus * plastic) ** 2 + bars * (bars + 2 * q * (1 - depth) - 2 * p.modulus * plastic * depth)
    if_plastic = (q + bars - np.sqrt(np.maximum(radicand, 0))) / (q + p.modulus * plastic)
    return np.where(if_elastic > plastic * (1 - if_elastic), if_plastic, if_elastic)


def _case(cracked: Mask, compression_plastic: Mask, tension_yielded: Mask) -> Array:
    conditions: dict[str, Any] = {
        "1_uncracked": np.logical_not(cracked),
        "4_both_plastic": compression_plastic & tension_yielded,
        "3b_tension_yielded": tension_yielded,
        "3a_compression_plastic": compression_plastic,
    }
    return np.select(list(conditions.values()), [CASES.index(case) for case in conditions], CASES.index("2_cracked"))


def state(p: Plate, strain: Array) -> PlateState:
    """The section when its tension face is at `strain` (above zero), in whichever of five cases applies."""
    tension = _tension(p, strain)
    secant = 2 * tension.area / strain**2
    plastic = p.plastic_strain / strain
    bars_elastic = _axis(p, secant, plastic, p.steel_modulus * p.steel_ratio, p.steel_depth)
    trial_stress = p.steel_modulus * strain * (p.steel_depth - bars_elastic) / (1 - bars_elastic)
    # A yielded bar pulls with a fixed force, as would an elastic one of that force at the tension face.
    bars_yielded = _axis(p, secant, plastic, np.sign(trial_stress) * p.steel_ratio * p.fy / strain, 1.0)
    axis: Array = np.where(np.abs(trial_stress) > p.fy, bars_yielded, bars_elastic)

    curvature = strain / (1 - axis)
    bar_stress = np.clip(p.steel_modulus * curvature * (p.steel_depth - axis), -p.fy, p.fy)
    elastic_depth = np.minimum(axis, p.plastic_strain / curvature)
    compression = p.modulus * curvature * elastic_depth * (axis**2 / 2 - elastic_depth**2 / 6)
    moment = compression + tension.first_moment / curvature**2 + p.steel_ratio * bar_stress * (p.steel_depth - axis)
    case = _case(strain > p.crack_strain, curvature * axis > p.plastic_strain * (1 + 1e-9), strain > p.yield_strain)
    return PlateState(case, axis, moment, curvature)


def _excess_tension(strain: Array, compression: Array, *plate: Array) -> Array:
    """Tension less compression, times the curvature, with those strains at the two faces."""
    p = Plate(*plate)
    curvature = strain + compression
    bar_stress = np.clip(p.steel_modulus * (p.steel_depth * curvature - compression), -p.fy, p.fy)
    elastic = np.minimum(compression, p.plastic_strain)
    mortar = p.modulus * elastic * (compression - elastic / 2)
    return _tension(p, strain).area + p.steel_ratio * bar_stress * curvature - mortar


def strain_at_compression(p: Plate, compression: Array, most: Array) -> Array:
    """Strain of the tension face when the other reaches `compression`, or `most` if that comes first."""
    not_reached = _excess_tension(most, compression, *p) <= 0
    return np.where(not_reached, most, root(_excess_tension, 0.0, most, compression, *p))


def strain_at_bar_yield(p: Plate, most: Array) -> Array:
    """Strain of the tension face when the bars yield in tension, or `most` if that comes first."""

    def excess(strain: Array, *plate: Array) -> Array:
        q = Plate(*plate)
        compression = (q.steel_depth * strain - q.fy / q.steel_modulus) / (1 - q.steel_depth)
        return _excess_tension(strain, np.maximum(compression, 0.0), *plate)

    least = np.minimum(p.fy / p.steel_modulus / p.steel_depth, most)  # with the axis at the compression face
    return np.where(excess(most, *p) >= 0, most, root(excess, least, most, *p))


def forces(plate: Plate, sized: PlateState, strain: Array, width: Array) -> list[Force]:
    """What the mortar and the cracked composite carry, in a state in N and mm whose tension face is at `strain`."""
    axis, curvature = sized.axis, sized.curvature
    stiff = np.minimum(axis, plate.plastic_strain / curvature)  # the depth above the axis that is still elastic
    per_depth = plate.modulus * curvature * stiff * width
    lever = (axis**2 / 2 - stiff**2 / 6) / (axis - stiff / 2)
    tension = _tension(plate, strain)
    below = tension.first_moment / (tension.area * curvature)
    return [
        Force("mortar", -(curvature * axis), -(per_depth * (axis - stiff / 2)), axis - lever),
        Force("cracked composite", strain, width * tension.area / curvature, axis + below),
    ]
