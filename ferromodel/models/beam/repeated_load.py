"""Cycles of the service load: the bond that is left, and the damage to the steel."""

import numpy as np

from ferromodel.mechanics import fatigue
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import FRACTION, Doubt, Flag, Input, Subject, amount_up_to
from ferromodel.models.shared_inputs import load_cycles


class RepeatedLoad(Subject):
    # From the model's own subjects
    fatigue_damage: Array

    cycles = load_cycles()
    min_load_ratio = Input("1", "Least over greatest moment in a cycle", default=0, limits=FRACTION)
    slip_exponent = Input("1", "Exponent of slip growth with cycles [M]", default=0.107, limits=amount_up_to(1))

    def bond_after_cycles(self) -> Array:
        """The share of the bond that is left. A load that does not change wears none away."""
        if not self.has("cycles"):
            return np.float64(1)
        self.assume(
            "Growth under repeated load rests on a recalled bond-slip law, and has not been compared with tests."
        )
        return np.where(self.min_load_ratio == 1, 1.0, fatigue.bond_retention(self.cycles, self.slip_exponent))

    def worst_damage(self, bar_range: Array, mesh_range: Array) -> Array:
        """Fatigue damage for two stress ranges, of which an absent part's is zero."""
        self.assume("Fatigue damage uses the S-N curves of EN 1992-1-1, and that of welded fabric for every mesh.")
        damage = np.maximum(fatigue.bar_damage(self.cycles, bar_range), fatigue.mesh_damage(self.cycles, mesh_range))
        return np.where(self.cycles == 0, 0.0, damage)

    @Doubt(
        "min_load_ratio",
        "describes a cycle of load, but cycles is not given, so it was read as 0 and nothing is fatigued. "
        "Give cycles, or write cycles = 0 for a load that is applied once.",
    )
    def range_without_cycles(self) -> Mask:
        return "min_load_ratio" in self.given and "cycles" not in self.given

    @Flag("The cycles exceed the fatigue life of the bars or the mesh", bit=6)
    def fatigue_life_exceeded(self) -> Mask:
        return self.has("cycles") and self.fatigue_damage > 1
