"""Short-term deflection at midspan. The whole service moment takes the shape of the loading."""

import numpy as np

from ...mechanics import beam, fatigue, plate_deflection
from ...mechanics.arrays import Array
from ..declare import Flag, Output, Subject, choice, node


class Deflection(Subject):
    deflection_method = choice("Method for deflection", "trilinear", "aci", "ceb")

    @node
    def load_position(self) -> Array:
        return self.layout.shear_span / self.span

    @node
    def sag_per_curvature(self) -> Array:
        """Deflection over the midspan's curvature, while the stiffness is even."""
        return plate_deflection.elastic_coefficient(self.load_position, self.layout.uniform) * self.span**2

    @node
    def cracking_factor(self) -> Array:
        """What the cycles leave of the cracking moment."""
        return fatigue.cracking_moment_factor(self.bond_retention)

    def deflection_on(self, curve: plate_deflection.Curve, moment: Array) -> Array:
        """Deflection under a midspan moment, by the trilinear method."""
        return plate_deflection.deflection(curve, moment, self.span, self.load_position, self.layout.uniform)

    def _by_curve(self) -> Array:
        factor = self.cracking_factor
        curve = self.curve._replace(m_cr=factor * self.curve.m_cr, phi_cr=factor * self.curve.phi_cr)
        deflection = self.deflection_on(curve, self.service_moment)
        # Past capacity the member has failed, and must not look stiffer than its cracked section.
        fully_cracked = self.sag_per_curvature * self.service_moment / self.cracked_stiffness
        return np.where(self.service_moment > curve.m_u, np.maximum(deflection, fully_cracked), deflection)

    def _by_aci(self) -> Array:
        cracking = self.cracking_factor * self.cracking_moment
        moment = self.service_moment
        stiffness = beam.effective_inertia(moment, cracking, self.uncracked_stiffness, self.cracked_stiffness)
        return self.sag_per_curvature * moment / stiffness

    def _by_ceb(self) -> Array:
        cracking = self.cracking_factor * self.cracking_moment
        moment = self.service_moment
        curvature = plate_deflection.ceb_curvature(moment, cracking, self.uncracked_stiffness, self.cracked_stiffness)
        return self.sag_per_curvature * curvature

    @Output("mm", "Midspan deflection")
    def deflection(self) -> Array:
        return self.pick("deflection_method", trilinear=self._by_curve, aci=self._by_aci, ceb=self._by_ceb)

    @Flag("The service moment is past the yield moment, outside the range of the ACI and CEB estimates", bit=15)
    def estimate_past_yield(self) -> Array:
        return ~self.chosen("deflection_method", "trilinear") & (self.service_moment > self.yield_moment)
