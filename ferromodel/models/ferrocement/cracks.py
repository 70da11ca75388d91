"""The width of the strip's cracks, in bending and in direct tension."""

import numpy as np

from ...mechanics import cracks, fatigue
from ...mechanics.arrays import Array
from ..declare import Output, Subject, choice


class Cracks(Subject):
    crack_method = choice("Formula for crack_width", "mean_spacing", "balaguru", "naaman")

    @Output("mm", "Crack width")
    def crack_width(self) -> Array:
        strain = self.service_strain(self.height)
        width = self.pick(
            "crack_method",
            mean_spacing=lambda: np.where(strain == 0, 0.0, strain * self.crack_spacing),
            balaguru=lambda: cracks.balaguru(strain, self.wire_spacing),
            naaman=lambda: cracks.naaman_bending(self.mesh_stress, self.mesh_modulus),
        )
        return width * fatigue.crack_growth(self.bond_retention)

    @Output("mm", "Crack width in direct tension at mesh_stress, by Huq and Pama")
    def tension_crack_width(self) -> Array:
        return cracks.huq_pama(
            stress=self.mesh_stress,
            spacing=self.maximum_crack_spacing,
            bond_stress=self.bond_stress,
            diameter=self.remaining_diameter,
            mortar=self.mortar_per_wire,
            mesh_modulus=self.mesh_modulus,
            mortar_modulus=self.concrete_modulus,
        )

    @Output("mm", "Crack width in direct tension at mesh_stress, by Naaman [M]")
    def tension_crack_width_naaman(self) -> Array:
        return cracks.naaman_tension(self.mesh_stress, self.specific_surface, self.mesh_modulus)
