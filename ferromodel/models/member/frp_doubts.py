"""Inputs of the FRP that may not mean what their author thinks. Its defaults are those of a glass laminate."""

from itertools import combinations

import numpy as np

from ferromodel.mechanics.arrays import Array, Mask, look_up
from ferromodel.models.declare import Doubt, Subject, node

from .frp import DEBONDING_RULES

# In MPa [A]. Past the first two it is no glass laminate, and past the third not even bare glass fibre.
_LAMINATE_MODULUS = 60e3
_LAMINATE_STRENGTH = 1500.0
_GLASS_MODULUS = 100e3


def _glass_default(key: str, default: str) -> Doubt:
    message = (
        f"is not given, so it was read as the {default} of a glass laminate, although the FRP's type, modulus or "
        f'strength is that of another. Give {key} from the data sheet, or write {key} = "{default}" to keep it.'
    )

    def holds(member: "FrpDoubts") -> Mask:
        return key not in member.given and member.other_than_glass_laminate

    return Doubt(key, message, formula=holds)


class FrpDoubts(Subject):
    # From MemberLoads
    dead_moment: Array
    # From Frp
    debonding: Array
    debonding_coefficient: Array
    frp_layers: Array
    frp_modulus: Array
    frp_strength: Array
    # From Wraps
    wrapped: Mask

    @node
    def other_than_glass_laminate(self) -> Mask:
        by_its_figures = (self.frp_modulus > _LAMINATE_MODULUS) | (self.frp_strength > _LAMINATE_STRENGTH)
        return ((self.frp_layers > 0) | self.wrapped) & (by_its_figures | ~self.chosen("frp_type", "glass"))

    modulus_of_glass = _glass_default("frp_modulus", "26100 MPa")
    strength_of_glass = _glass_default("frp_strength", "575 MPa")
    thickness_of_glass = _glass_default("frp_thickness", "1.3 mm")

    @Doubt(
        "frp_type",
        "is not given, so C_E and the creep rupture limit are those of glass, although frp_modulus is too high for "
        'glass. Write frp_type = "carbon" or "aramid", or frp_type = "glass" to keep them.',
    )
    def factors_of_glass(self) -> Mask:
        return "frp_type" not in self.given and ((self.frp_layers > 0) | self.wrapped) & (
            self.frp_modulus > _GLASS_MODULUS
        )

    @Doubt(
        "dead_moment",
        "was not taken to act while the FRP is bonded: initial_moment is not given, so it was read as 0. "
        'Write initial_moment = "dead_moment" under [derived] for a member that carries it then, '
        "or initial_moment = 0 for one that is propped.",
    )
    def preload_forgotten(self) -> Mask:
        if "initial_moment" in self.given or "frp_modulus" not in self.results_read:
            return False
        return (self.frp_layers > 0) & (self.dead_moment > 0)

    @Doubt(
        "debonding_coefficient",
        "was used with several debonding rules, whose own coefficients differ (0.41 for aci, 0.23 for said_wu and "
        "moment_gradient, 1 for aci2002). Leave it out to give each rule its own, or keep to one rule.",
    )
    def one_coefficient_for_several_rules(self) -> Mask:
        if "debonding_coefficient" not in self.given:
            return False
        acts = ~self.chosen("debonding", "none")
        own = look_up(DEBONDING_RULES.values(), self.debonding)
        given, own, acts = np.broadcast_arrays(self.debonding_coefficient, own, acts)
        in_place_of_each = [given[acts & (own == coefficient)] for coefficient in set(DEBONDING_RULES.values())]
        return any(np.isin(first, second).any() for first, second in combinations(in_place_of_each, 2))

    @Doubt(
        "debonding",
        "changes no result here: the aci_ outputs and design_moment keep the guide's own debonding strain. "
        "Use moment_capacity for the rule that was chosen, or leave debonding out for the guide's.",
    )
    def rule_unused_by_the_guide(self) -> Mask:
        # Every result that follows one of these rules reads its coefficient.
        if "debonding_coefficient" in self.results_read:
            return False
        return self.chosen("debonding", "said_wu") | self.chosen("debonding", "moment_gradient")
