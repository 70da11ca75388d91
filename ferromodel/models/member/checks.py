"""Each check that the codes ask of the member, and what none of its results looks at.

Clauses are those of ACI 318, whose numbers SNI 2847:2019 shares, and of ACI 440.2R-17. Their numbers are [M].
"""

from collections.abc import Collection
from typing import ClassVar

import numpy as np

from ferromodel.mechanics import frp
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import Check, Step, Subject, node

_STIRRUPS = ("stirrup_area",)
_END = ("frp_end",)
_GUIDE = "ACI 440.2R-17"
CHECKS = (
    Check("flexure", "aci_factored_moment", "design_moment", "ACI 318, 9.5.1.1"),
    Check("ductility", "least_strain", "tensile_strain", "ACI 318, 9.3.3.1"),
    Check("other_flexure", "opposite_factored_moment", "opposite_design_moment", "ACI 318, 9.5.1.1", "is_continuous"),
    Check("other_ductility", "opposite_least_strain", "opposite_tensile_strain", "ACI 318, 9.3.3.1", "is_continuous"),
    Check("shear", "factored_shear", "design_shear", "ACI 318, 9.5.1.1", needs=_STIRRUPS),
    Check("least_stirrups", "least_flow", "provided_flow", "ACI 318, 9.6.3", "needs_least_stirrups", _STIRRUPS),
    Check(
        "stirrup_spacing", "closest_spacing", "spacing_limit", "ACI 318, 9.7.6.2.2", "needs_least_stirrups", _STIRRUPS
    ),
    Check("strengthening_limit", "aci_strengthening_limit", "existing_moment", f"{_GUIDE}, 9.2", "bonded"),
    Check("shear_without_wrap", "least_existing_shear", "existing_shear", f"{_GUIDE}, 9.2", "wrapped", _STIRRUPS),
    Check("steel_stress", "steel_stress", "aci_steel_stress_limit", f"{_GUIDE}, 10.2.8", "strengthened"),
    Check("concrete_stress", "concrete_stress", "aci_concrete_stress_limit", f"{_GUIDE}, 10.2.8", "strengthened"),
    Check("creep_rupture", "frp_stress", "aci_creep_rupture_limit", f"{_GUIDE}, 10.2.9", "bonded"),
    Check("development", "development_length", "anchored_length", f"{_GUIDE}, 14.1.3", "has_checked_ends", _END),
    Check("end_peeling", "end_shear", "peeling_limit", f"{_GUIDE}, 14.1.2", "has_free_ends", _END),
    Check("jacket_joint", "joint_stress", "joint_strength", "ACI 318, 16.4.4.2 [A]", "jacketed"),
    Check("live_deflection", "live_deflection", "live_deflection_limit", "ACI 318, 24.2.2"),
    Check("long_term_deflection", "long_term_deflection", "long_term_limit", "ACI 318, 24.2.2"),
)


class Checks(Subject):
    # From Jacket
    jacketed: Mask
    # From MemberLoads
    dead_shear: Array
    is_continuous: Mask
    live_shear: Array
    # From Frp
    bonded: Mask
    frp_layers: Array
    # From Shear
    shear_is_described: bool
    # From Anchorage
    ends_are_anchored: Mask

    checks: ClassVar[tuple[Check, ...]] = CHECKS

    @node
    def strengthened(self) -> Mask:
        """The guide's limits on service stress are applied to a jacket too [A]."""
        return self.bonded | self.jacketed

    @Step("N", "Least φV_n that may be strengthened")
    def least_existing_shear(self) -> Array:
        return frp.strengthening_limit(self.dead_shear, self.live_shear, self.chosen("live_duration", "sustained"))

    def unchecked(self, read: Collection[str]) -> list[str]:
        unchecked = [] if "shear_method" in read and self.shear_is_described else ["shear"]
        if np.any(self.frp_layers > 0):
            if "frp_end" not in read or np.any(self.is_continuous):
                unchecked.append("plate-end peeling and the anchorage of the FRP")
            elif np.any(self.ends_are_anchored):
                unchecked.append("that the wrap over each end of the FRP has frp_anchor_area")
            if np.any(self.frp_layers > 1):
                unchecked.append("the stepping of the plies' ends")
        return [*unchecked, "the least steel and the detailing of the bars", "torsion", "wind and earthquake", "fire"]
