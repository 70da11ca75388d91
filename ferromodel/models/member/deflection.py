"""Short-term deflection at midspan, by Branson's effective inertia."""

from ...mechanics import beam, fatigue
from ...mechanics.arrays import Array
from ..declare import Output, Subject


class Deflection(Subject):
    def _inertia_at(self, moment: Array) -> Array:
        cracking = self.cracking_moment * fatigue.cracking_moment_factor(self.bond_retention)
        return beam.effective_inertia(moment, cracking, self.uncracked.inertia, self.cracked.inertia)

    @Output("mm^4", "Branson's effective second moment of area in service")
    def effective_inertia(self) -> Array:
        return self._inertia_at(self.service_moment)

    @Output("mm", "Midspan deflection")
    def deflection(self) -> Array:
        stiffness = self.concrete_modulus * self.effective_inertia
        applied = beam.load_deflection(self.layout, self.service_load, stiffness)
        return applied + beam.self_weight_deflection(self.layout, stiffness)

    @Output("mm", "Deflection from the self-weight position, as a gauge reads it")
    def applied_deflection(self) -> Array:
        stiffness = self.concrete_modulus * self._inertia_at(self.self_weight_moment)
        return self.deflection - beam.self_weight_deflection(self.layout, stiffness)
