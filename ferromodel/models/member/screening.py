"""Measured capacities that the member's own materials rule out."""

import numpy as np

from ferromodel.mechanics import beam
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.equilibrium import State
from ferromodel.mechanics.section import Section
from ferromodel.models.declare import Subject


class Screening(Subject):
    # From Shape
    height: Array
    # From CrossSection
    whole_section: Section
    # From MemberLoads
    layout: Span
    other_load_limit: Array
    # From Frp
    bonded: Mask
    frp_area: Array
    frp_modulus: Array
    frp_rupture_strain: Array
    has_frp: bool
    # From Aci440Checks
    aci_bare: State

    def implausible(self, output: str, measured: Array) -> dict[str, Mask]:
        if output not in ("moment_capacity", "aci_moment", "load_capacity"):
            return {}
        moment = beam.moment(self.layout, measured) if output == "load_capacity" else measured
        whole = self.whole_section
        frp_bound = self.frp_area * self.frp_modulus * self.frp_rupture_strain * self.height if self.has_frp else 0.0
        unstrengthened = self.aci_bare.moment
        if output == "load_capacity":
            unstrengthened = np.minimum(unstrengthened, beam.moment(self.layout, self.other_load_limit))
        # Bars in a plain beam harden far past yield, which FRP that fails first does not let them do.
        allowance = np.where(self.bonded, 1.2, 2.0)
        return {
            "above_bound": moment > allowance * (whole.steel_bound + frp_bound),
            "below_unstrengthened": self.bonded & (moment < 0.9 * unstrengthened),
        }
