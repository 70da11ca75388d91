"""Short-term deflection at midspan. The whole service moment takes the shape of the loading."""

import numpy as np

from ferromodel.mechanics import beam, fatigue, plate_deflection, trilinear
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.plate_deflection import Curve
from ferromodel.mechanics.trilinear import Plate
from ferromodel.models.declare import Flag, Output, Subject, choice, node

_STATES = 40  # that are integrated, from first crack to ultimate


class StripDeflection(Subject):
    # From Rectangle
    height: Array
    width: Array
    # From Bars
    has_bars: bool
    # From Loads
    layout: Span
    service_moment: Array
    span: Array
    # From StripSection
    plate: Plate
    # From StripFlexure
    cracking_moment: Array
    curve: Curve
    ultimate_strain: Array
    yield_moment: Array
    # From StripStresses
    cracked_stiffness: Array
    uncracked_stiffness: Array
    # From StripFatigue
    bond_retention: Array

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

    def _integrated(self, moment: Array, cracking_factor: Array) -> Array:
        plate = self.plate._replace(crack_stress=cracking_factor * self.plate.crack_stress)
        growth = self.ultimate_strain / plate.crack_strain
        strains = (plate.crack_strain * growth**step for step in np.linspace(0, 1, _STATES))
        states = [trilinear.state(plate, strain).sized(self.width, self.height) for strain in strains]
        return plate_deflection.integrated(states, moment, self.span, self.load_position, self.layout.uniform)

    def deflection_on(self, curve: plate_deflection.Curve, moment: Array, cracking_factor: Array = 1.0) -> Array:
        """By the idealised curve. It does not fit a strip that relies on its bars, whose own states are integrated."""
        curve = curve._replace(m_cr=cracking_factor * curve.m_cr, phi_cr=cracking_factor * curve.phi_cr)
        idealised = plate_deflection.deflection(curve, moment, self.span, self.load_position, self.layout.uniform)
        if not self.has_bars:
            return idealised
        integrated = self.solved_for("deflection", StripDeflection._integrated, moment, cracking_factor)
        integrated = integrated * np.maximum(moment / curve.m_u, 1.0)
        return idealised + self.plate.reliance_on_bars * (integrated - idealised)

    def _by_curve(self) -> Array:
        deflection = self.deflection_on(self.curve, self.service_moment, self.cracking_factor)
        # Past capacity the member has failed, and must not look stiffer than its cracked section.
        fully_cracked = self.sag_per_curvature * self.service_moment / self.cracked_stiffness
        return np.where(self.service_moment > self.curve.m_u, np.maximum(deflection, fully_cracked), deflection)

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
    def estimate_past_yield(self) -> Mask:
        return ~self.chosen("deflection_method", "trilinear") & (self.service_moment > self.yield_moment)
