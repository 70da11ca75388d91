"""What the cycles do to the strip: the bond that they leave, and the damage to its bars and mesh."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Output, Subject, node


class StripFatigue(Subject):
    # From Bars
    net_steel_area: Array
    # From RepeatedLoad
    bond_after_cycles: Callable[[], Array]
    min_load_ratio: Array
    worst_damage: Callable[[Array, Array], Array]
    # From Corrosion
    fraction: Array
    # From StripStresses
    mesh_stress: Array
    steel_stress: Array

    @node
    def bond_retention(self) -> Array:
        return self.bond_after_cycles()

    @Output("1", "Cycles over the fatigue life, for the worse of bars and mesh")
    def fatigue_damage(self) -> Array:
        swing = 1 - self.min_load_ratio
        bar_stress = np.where(self.net_steel_area > 0, np.abs(self.steel_stress), 0.0)
        mesh_stress = np.where(self.fraction > 0, self.mesh_stress, 0.0)
        return self.worst_damage(swing * bar_stress, swing * mesh_stress)
