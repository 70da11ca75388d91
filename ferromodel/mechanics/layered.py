"""Ferrocement as discrete layers: elastic stiffness, and the stress-block and rigid-plastic capacities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Array, ratio, root
from .concrete import CRUSHING_STRAIN
from .elastic import Elastic, Piece, about_centroid, cracked_axis, inertia_about
from .equilibrium import Force
from .sources import source


class SteelLayer(NamedTuple):
    area: Array
    depth: Array
    modulus: Array
    fy: Array


class Ultimate(NamedTuple):
    axis: Array  # depth of the neutral axis, or of the plastic zone
    moment: Array


def uncracked(width: Array, height: Array, mortar_modulus: Array, layers: Sequence[SteelLayer]) -> Elastic:
    """The uncracked section; EI_0 is its inertia times the mortar's modulus."""
    steel = [Piece((layer.modulus / mortar_modulus - 1) * layer.area, layer.depth) for layer in layers]
    return about_centroid([Piece(width * height, height / 2, height), *steel])


def cracked(width: Array, mortar_modulus: Array, layers: Sequence[SteelLayer]) -> Elastic:
    """The cracked section; EI_1 is its inertia times the mortar's modulus."""

    def transformed(layer: SteelLayer, axis: Array) -> Piece:
        displaces_mortar = layer.depth < axis
        return Piece((layer.modulus / mortar_modulus - displaces_mortar) * layer.area, layer.depth)

    # The axis has a closed form once it is known which layers are compressed; a few passes settle that.
    axis: Array = 0.0
    for _ in range(4):
        axis = cracked_axis(width, [transformed(layer, axis) for layer in layers])
    return Elastic(axis, width * axis**3 / 3 + inertia_about(axis, [transformed(layer, axis) for layer in layers]))


def strain_at_crushing(depth: Array, axis: Array) -> Array:
    """Tensile strain at `depth` when the mortar crushes."""
    return CRUSHING_STRAIN * (depth - axis) / axis


def _force_at_crushing(layer: SteelLayer, axis: Array) -> Array:
    stress = layer.modulus * strain_at_crushing(layer.depth, axis)
    return layer.area * np.clip(stress, -layer.fy, layer.fy)


def _excess_compression(axis: Array, block: Array, *layer_values: Array) -> Array:
    """The root search takes only arrays, so the layers come as their values, one after another."""
    size = len(SteelLayer._fields)
    layers = [SteelLayer(*layer_values[start : start + size]) for start in range(0, len(layer_values), size)]
    return block * axis - sum(_force_at_crushing(layer, axis) for layer in layers)


@source("The stress block of Surya Kumar and Sharma: 2/3 f'c over 0.85 c. Compressed layers count [A].")
def surya_kumar(width: Array, height: Array, fc: Array, layers: Sequence[SteelLayer]) -> Ultimate:
    block = 2 / 3 * fc * 0.85 * width  # its force per unit depth of the axis
    values = [value for layer in layers for value in layer]
    least = 1e-12 * height
    unreinforced = _excess_compression(least, block, *values) >= 0
    axis = np.where(unreinforced, least, root(_excess_compression, least, height, block, *values))
    return Ultimate(axis, sum(_force_at_crushing(layer, axis) * (layer.depth - 0.425 * axis) for layer in layers))


def block_forces(
    width: Array, fc: Array, layers: Sequence[SteelLayer], names: Sequence[str], axis: Array
) -> list[Force]:
    """What that block and each of the layers carry, with the neutral axis at the depth `axis`."""
    forces = [Force("mortar", -CRUSHING_STRAIN, -(2 / 3 * fc * 0.85 * width * axis), 0.425 * axis)]
    for name, layer in zip(names, layers, strict=True):
        forces.append(Force(name, strain_at_crushing(layer.depth, axis), _force_at_crushing(layer, axis), layer.depth))
    return forces


@source(
    "The rigid-plastic capacity of Mansur and Paramasivam (5.99), for spread mesh.",
    "strength is the composite's σ_tu. Skeletal steel [A] holds only below the plastic depth.",
)
def mansur(
    width: Array, height: Array, fc: Array, strength: Array, steel_force: Array = 0.0, depth: Array = 0.0
) -> Ultimate:
    x = (strength * width * height + steel_force) / (width * (0.67 * fc + strength))
    return Ultimate(x, strength * width * (height - x) * height / 2 + steel_force * (depth - x / 2))


@source("The same for mesh of strength force in a band at the tension face (5.100), for x ≤ D − band.")
def mansur_band(width: Array, height: Array, fc: Array, force: Array, band: Array) -> Ultimate:
    x = ratio(force, 0.67 * fc * width)
    return Ultimate(x, force * (height - (band + x) / 2))
