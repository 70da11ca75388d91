"""The member's moment-curvature and load-deflection curves, to failure."""

import numpy as np

from ...mechanics import beam
from ...mechanics.arrays import Array
from ...mechanics.equilibrium import Limit
from ..declare import Subject, node


class Curves(Subject):
    @node
    def uncracked_stiffness(self) -> Array:
        return self.concrete_modulus * self.uncracked.inertia

    @node
    def cracking_curvature(self) -> Array:
        return self.cracking_moment / self.uncracked_stiffness

    @node
    def frp_loss_curvature(self) -> Array:
        return self.with_frp.curvature if self.has_frp else 0.0

    def _curvatures(self, points: int) -> Array:
        """Zero, a third of the points from first crack to first yield, and the rest on to failure."""
        cracking = self.cracking_curvature
        crushing = self.by_parabola(self.bare_section, Limit(), self.steel_hardening).curvature
        end = np.where(self.frp_governs, self.frp_loss_curvature, np.where(self.has_no_steel, cracking, crushing))
        end = np.maximum(end, cracking)
        knee = np.clip(self.first_yield.curvature, cracking, end)
        early = max(2, points // 3)
        origin = 0 * knee + np.zeros(1)
        to_yield = cracking + (knee - cracking) * np.linspace(0, 1, early)
        to_failure = knee + (end - knee) * np.linspace(0, 1, points - early)[1:] ** 1.5
        return np.concatenate([origin, to_yield, to_failure], axis=-1)

    def _moments(self, curvature: Array) -> Array:
        """Uncracked up to M_cr, then the cracked section with the parabola, and no tension stiffening."""
        attached = self.frp_governs | (curvature <= self.frp_loss_curvature)
        limit = Limit(curvature=np.maximum(curvature, self.cracking_curvature))
        cracked = self.by_parabola(self.section_with_frp_in(attached), limit, self.steel_hardening).moment
        # Once cracked, the moment holds at M_cr until the cracked section catches up, if it ever does.
        held = np.where(self.brittle, cracked, np.maximum(cracked, self.cracking_moment))
        return np.where(curvature <= self.cracking_curvature, self.uncracked_stiffness * curvature, held)

    def curves(self, points: int) -> dict[str, Array]:
        self.assume(
            "Curves are for first loading, with no tension stiffening or slip. Deflections near failure are indicative."
        )
        curvature = self._curvatures(points)
        moment = self._moments(curvature)
        curves = {"curvature": curvature, "moment": moment}
        if "span" in self.given:
            rising = np.maximum.accumulate(moment, axis=-1)
            load = np.maximum(beam.load(self.layout, rising), 0.0)
            total = beam.deflection_from_curve(self.layout, load, curvature, rising)
            curves |= {"load": load, "deflection": total - total[..., :1]}
        return curves
