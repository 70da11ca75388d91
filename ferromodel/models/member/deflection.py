"""Short-term deflection at midspan, by Branson's effective inertia."""

import numpy as np

from ...mechanics import beam, fatigue, section
from ...mechanics.arrays import Array, ratio
from ...mechanics.section import Elastic
from ..declare import Output, Subject


class Deflection(Subject):
    def _inertia(self, moment: Array, uncracked: Elastic, cracked: Elastic) -> Array:
        cracking = section.cracking_moment(uncracked, self.height, self.rupture_modulus)
        cracking = cracking * fatigue.cracking_moment_factor(self.bond_retention)
        return beam.effective_inertia(moment, cracking, uncracked.inertia, cracked.inertia)

    def _sag(self, moment: Array, uncracked: Elastic, cracked: Elastic) -> Array:
        """Deflection of a member that had that section before any load came on."""
        return beam.deflection(self.layout, moment, self.concrete_modulus * self._inertia(moment, uncracked, cracked))

    def _kept_from_bonding(self, moment: Array) -> Array:
        """How much more the member sagged for having no FRP until the moment at bonding [A]."""
        before = np.minimum(moment, self.initial_moment)
        # A moment below that of self-weight is taken as a share of the self-weight.
        carried = np.maximum(before, self.self_weight_moment)
        without_frp = self._sag(carried, self.bare_uncracked, self.bare_cracked)
        with_frp = self._sag(carried, self.uncracked, self.cracked)
        return ratio(before, carried) * (without_frp - with_frp)

    def _deflection_at(self, moment: Array) -> Array:
        sag = self._sag(moment, self.uncracked, self.cracked)
        return sag + self._kept_from_bonding(moment) if self.has_preload else sag

    @Output("mm^4", "Branson's effective second moment of area in service, with the FRP")
    def effective_inertia(self) -> Array:
        return self._inertia(self.service_moment, self.uncracked, self.cracked)

    @Output("mm", "Midspan deflection")
    def deflection(self) -> Array:
        return self._deflection_at(self.service_moment)

    @Output("mm", "Deflection from the self-weight position, as a gauge reads it")
    def applied_deflection(self) -> Array:
        return self.deflection - self._deflection_at(self.self_weight_moment)
