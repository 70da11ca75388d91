"""Which of the member's two mixes holds the pyrophyllite: its own concrete, or the mortar of its repair or jacket."""

import numpy as np

from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import Doubt, Flag, Rule, choice, node
from ferromodel.models.mix import Mix


class MemberMix(Mix):
    # From Jacket
    has_jacket: bool
    jacketed: Mask
    # From Repair
    repair_thickness: Array

    pyrophyllite_in = choice(
        "What holds the pyrophyllite: the member's own concrete, or its repair layer and jacket",
        "concrete",
        "mortar",
        since=2,
    )

    def _factor_in_mortar(self) -> Array:
        self.assume("Pyrophyllite is taken to strengthen the repair mortar as it did concrete. No tests cover that.")
        return self.pyrophyllite_factor

    @node
    def concrete_factor(self) -> Array:
        if "pyrophyllite_pct" not in self.given:
            return 1.0
        return self.pick("pyrophyllite_in", concrete=lambda: self.pyrophyllite_factor, mortar=lambda: 1.0)

    @node
    def mortar_factor(self) -> Array:
        if "pyrophyllite_pct" not in self.given:
            return 1.0
        return self.pick("pyrophyllite_in", concrete=lambda: 1.0, mortar=self._factor_in_mortar)

    @node
    def has_mortar(self) -> Mask:
        return (self.repair_thickness > 0) | self.jacketed

    @Rule(
        "pyrophyllite_in",
        "puts the pyrophyllite in mortar, and there is none. Give repair_thickness or jacket_thickness, "
        'or write "concrete"',
        sampled=False,
        since=2,
    )
    def no_mortar(self) -> Mask:
        if self.has("repair_thickness") or self.has_jacket:
            return False
        return self.chosen("pyrophyllite_in", "mortar") & (self.pyrophyllite_pct > 0)

    @Flag("The concrete is weaker than the 17 MPa that the codes ask of structural concrete", bit=22, since=2)
    def weak_concrete(self) -> Mask:
        return self.concrete_strength < 17

    @Flag("The pyrophyllite is in the repair mortar, and this cell has none, so it changes nothing", bit=18)
    def pyrophyllite_without_mortar(self) -> Mask:
        if not ("pyrophyllite_pct" in self.given and self.may_be("pyrophyllite_in", "mortar")):
            return False
        return self.chosen("pyrophyllite_in", "mortar") & (self.pyrophyllite_pct > 0) & np.logical_not(self.has_mortar)

    @Doubt(
        "pyrophyllite_pct",
        "was read as a dosage in the member's own concrete, and not in its repair layer or jacket. "
        'Write pyrophyllite_in = "mortar" for the layer, or pyrophyllite_in = "concrete" for the member.',
        way_out_since=2,
    )
    def pyrophyllite_outside_repair(self) -> Mask:
        return "pyrophyllite_in" not in self.given and (self.pyrophyllite_pct > 0) & self.has_mortar
