"""What the cycles do to the member: the bond that they leave, and the damage to its bars and mesh."""

import numpy as np

from ...mechanics.arrays import Array
from ..declare import Output, Subject, node


class Fatigue(Subject):
    @node
    def bond_retention(self) -> Array:
        if not self.has("cycles"):
            return np.float64(1)
        return self.pick(
            "crack_growth", bond_slip=self.bond_after_cycles, paris=self.bond_after_cycles, none=lambda: 1.0
        )

    @node
    def curvature_range(self) -> Array:
        return self.service_curvature - self.curvature_at(self.min_load_ratio * self.service_moment)

    @Output("1", "Cycles over the fatigue life, for the worse of bars and mesh")
    def fatigue_damage(self) -> Array:
        whole = self.whole_section
        bar_range = whole.steel_modulus * self.curvature_range * np.abs(whole.depth - self.cracked.axis)
        mesh_range = whole.mesh_modulus * self.curvature_range * (whole.height - self.cracked.axis)
        return self.worst_damage(
            np.where(whole.steel_area > 0, bar_range, 0.0), np.where(whole.mesh_area > 0, mesh_range, 0.0)
        )
