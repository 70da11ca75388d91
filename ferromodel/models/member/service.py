"""Stresses of the cracked elastic section under the service moment."""

import numpy as np

from ...mechanics import frp, section
from ...mechanics.arrays import Array, ratio
from ..declare import Flag, Output, Subject, node


class ServiceStresses(Subject):
    @node
    def preload(self) -> Array:
        return frp.preload_moment(self.initial_strain, self.whole_section.frp_stiffness, self.height, self.cracked.axis)

    def curvature_at(self, moment: Array) -> Array:
        """Curvature of the cracked section. Below the moment at bonding the FRP is slack, and does not push."""
        curvature = ratio(moment + self.preload, self.concrete_modulus * self.cracked.inertia, np.inf)
        if self.has_preload:
            bare_steel_strain = moment * self.compliance(self.bare_cracked)
            curvature = np.minimum(curvature, bare_steel_strain / np.abs(self.steel_depth - self.cracked.axis))
        return np.where(moment <= 0, 0.0, curvature)

    def moment_at_stress(self, stress: Array) -> Array:
        """The service moment under which `steel_stress` is `stress`."""
        strain = stress / self.main_steel_modulus
        moment = strain / self.compliance(self.cracked) - self.preload
        return np.maximum(moment, strain / self.compliance(self.bare_cracked)) if self.has_frp else moment

    @node
    def service_curvature(self) -> Array:
        return self.curvature_at(self.service_moment)

    @node
    def face_strain(self) -> Array:
        strain = self.service_curvature * (self.height - self.cracked.axis)
        if not self.has_preload:
            return strain
        # Slack FRP does not move the axis, so it cannot leave the face more strained than it is without.
        bare = self.service_moment * section.strain_per_moment(self.bare_cracked, self.concrete_modulus, self.height)
        return np.where(bare < strain, bare, strain)

    @Output("MPa", "Service stress of the tension bars, or of the outermost mesh where there are none")
    def steel_stress(self) -> Array:
        return self.main_steel_modulus * self.service_curvature * (self.steel_depth - self.cracked.axis)

    @Output("MPa", "Service stress of the FRP")
    def frp_stress(self) -> Array:
        stress = self.frp_modulus * np.maximum(self.face_strain - self.initial_strain, 0.0)
        return np.where(self.bonded, stress, 0.0)

    @Output("MPa", "Service stress of the concrete at the compression face")
    def concrete_stress(self) -> Array:
        strain = np.where(self.cracked.axis == 0, np.inf, self.service_curvature * self.cracked.axis)
        return self.concrete_modulus * strain

    @Flag("The outermost mesh is past yield in service; elastic stress and crack width are too small", bit=15)
    def mesh_yielded(self) -> Array:
        return self.has_mesh and (self.v_f > 0) & (self.mesh_modulus * self.face_strain > self.mesh_fy * (1 + 1e-9))
