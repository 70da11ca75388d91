"""The width of the strip's cracks, in bending and in direct tension."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import cracks, fatigue, mesh
from ferromodel.mechanics.arrays import Array, ratio
from ferromodel.models.beam.mesh import JOINED
from ferromodel.models.declare import Output, Subject, choice

_USUAL_BAR = 6.0  # mm [A]


class StripCracks(Subject):
    # From Mix
    concrete_modulus: Array
    # From Rectangle
    height: Array
    width: Array
    # From Bars
    bar_spacing: Array
    depth: Array
    has_bars: bool
    net_steel_area: Array
    steel_area: Array
    steel_modulus: Array
    # From Mesh
    wire_spacing: Array
    # From Corrosion
    remaining_diameter: Array
    # From Composite
    bond_stress: Array
    crack_spacing: Array
    maximum_crack_spacing: Array
    mesh_modulus: Array
    mortar_per_wire: Array
    specific_surface: Array
    # From StripStresses
    mesh_stress: Array
    service_strain: Callable[[Array], Array]
    # From StripFatigue
    bond_retention: Array

    crack_method = choice("Formula for crack_width", "mean_spacing", "balaguru", "naaman")

    def _skeletal_spacing(self) -> Array:
        if any(name in self.given for name in ("bar_spacing", "bar_count", "bar_diameter")):
            return self.bar_spacing
        self.assume("For crack width the skeletal bars are taken as 6 mm thick. Give bar_diameter or bar_spacing.")
        return ratio(self.width * mesh.circle_area(_USUAL_BAR), self.steel_area, np.inf)

    def _by_mean_spacing(self, strain: Array) -> Array:
        width = strain * self.crack_spacing
        if self.has_bars:
            self.assume(JOINED)
            of_bars = cracks.gergely_lutz(
                strain, self.steel_modulus, self.height - self.depth, self._skeletal_spacing()
            )
            width = cracks.combined(np.where(self.net_steel_area == 0, np.inf, of_bars), width)
        return np.where(strain == 0, 0.0, width)

    @Output("mm", "Crack width")
    def crack_width(self) -> Array:
        strain = self.service_strain(self.height)
        width = self.pick(
            "crack_method",
            mean_spacing=lambda: self._by_mean_spacing(strain),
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
