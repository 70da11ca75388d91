"""Stiffness and stresses of the strip's elastic section under the service moment."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import elastic, layered
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.layered import SteelLayer
from ferromodel.models.declare import Flag, Output, Subject, node


class StripStresses(Subject):
    # From Mix
    concrete_modulus: Array
    # From Rectangle
    height: Array
    width: Array
    # From Bars
    depth: Array
    main_steel_modulus: Array
    of_main_steel: Callable[[Callable[[], Array], Callable[[], Array]], Array]
    steel_modulus: Array
    # From Mesh
    mesh_fy: Array
    # From Loads
    service_moment: Array
    # From Composite
    mesh_modulus: Array
    # From StripSection
    layers: list[SteelLayer]
    outer_depth: Array

    @node
    def cracked(self) -> elastic.Elastic:
        return layered.cracked(self.width, self.concrete_modulus, self.layers)

    @Output("N*mm^2", "Uncracked stiffness EI_0")
    def uncracked_stiffness(self) -> Array:
        uncracked = layered.uncracked(self.width, self.height, self.concrete_modulus, self.layers)
        return self.concrete_modulus * uncracked.inertia

    @Output("N*mm^2", "Cracked stiffness EI_1")
    def cracked_stiffness(self) -> Array:
        return self.concrete_modulus * self.cracked.inertia

    def service_strain(self, depth: Array) -> Array:
        """Strain at a crack."""
        per_moment = elastic.strain_per_moment(self.cracked, self.concrete_modulus, depth)
        return np.where(self.service_moment <= 0, 0.0, self.service_moment * per_moment)

    def moment_at_stress(self, stress: Array) -> Array:
        """The service moment under which `steel_stress` is `stress`."""
        depth = self.of_main_steel(lambda: self.depth, lambda: self.outer_depth)
        per_moment = elastic.strain_per_moment(self.cracked, self.concrete_modulus, depth)
        return stress / (self.main_steel_modulus * per_moment)

    @Output("MPa", "Service stress of the outermost mesh at a crack")
    def mesh_stress(self) -> Array:
        return self.mesh_modulus * self.service_strain(self.outer_depth)

    @Output("MPa", "Service stress of the skeletal bars, or of the outermost mesh where there are none")
    def steel_stress(self) -> Array:
        return self.of_main_steel(
            lambda: self.steel_modulus * self.service_strain(self.depth), lambda: self.mesh_stress
        )

    @Flag("The outermost mesh is past yield in service; elastic stress and crack width are too small", bit=13)
    def mesh_yielded(self) -> Mask:
        return self.mesh_stress > self.mesh_fy * (1 + 1e-9)
