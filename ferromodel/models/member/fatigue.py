"""The stress ranges of the member's bars and mesh, and the damage that they do."""

import numpy as np

from ...mechanics.arrays import Array
from ..declare import Output, Subject, node


class Fatigue(Subject):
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
