"""What the cycles do to the member: the bond that they leave, and the damage to its bars and mesh."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.elastic import Elastic
from ferromodel.models.declare import Output, Subject, node


class Fatigue(Subject):
    # From MemberBars
    has_tension_bars: bool
    net_steel_area: Array
    outer_depth: Array
    steel_modulus: Array
    # From MemberMesh
    has_mesh: bool
    mesh_modulus: Array
    meshed: Mask
    # From Jacket
    outer_face: Array
    # From CrossSection
    cracked: Elastic
    # From MemberLoads
    service_moment: Array
    # From RepeatedLoad
    bond_after_cycles: Callable[[], Array]
    min_load_ratio: Array
    worst_damage: Callable[[Array, Array], Array]
    # From ServiceStresses
    before_jacket: Callable[..., Array]
    curvature_at: Callable[[Array], Array]
    service_curvature: Array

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

    def _strain_range(self, depth: Array, of_old_parts: bool) -> Array:
        at_most = self.before_jacket(self.service_moment, depth, of_old_parts)
        at_least = self.before_jacket(self.min_load_ratio * self.service_moment, depth, of_old_parts)
        return np.abs(self.curvature_range * (depth - self.cracked.axis) + at_most - at_least)

    @Output("1", "Cycles over the fatigue life, for the worse of bars and mesh")
    def fatigue_damage(self) -> Array:
        bar_range: Array = 0.0
        mesh_range: Array = 0.0
        if self.has_tension_bars:
            bar_range = self.steel_modulus * self._strain_range(self.outer_depth, of_old_parts=True)
        if self.has_mesh:
            mesh_range = self.mesh_modulus * self._strain_range(self.outer_face, of_old_parts=False)
        return self.worst_damage(
            np.where(self.net_steel_area > 0, bar_range, 0.0), np.where(self.meshed, mesh_range, 0.0)
        )
