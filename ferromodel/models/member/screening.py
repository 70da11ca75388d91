"""Measured capacities that the member's own materials rule out."""

import numpy as np

from ...mechanics import beam
from ...mechanics.arrays import Array
from ..declare import Subject


class Screening(Subject):
    def implausible(self, output: str, measured: Array) -> dict[str, Array]:
        if output not in ("moment_capacity", "aci_moment", "load_capacity"):
            return {}
        moment = beam.moment(self.layout, measured) if output == "load_capacity" else measured
        whole = self.whole_section
        frp_bound = whole.frp_stiffness * self.frp_rupture_strain * whole.height if self.has_frp else 0.0
        # Bars in a plain beam harden far past yield, which FRP that fails first does not let them do.
        allowance = np.where(self.bonded, 1.2, 2.0)
        return {
            "above_bound": moment > allowance * (whole.steel_bound + frp_bound),
            "below_unstrengthened": self.bonded & (moment < 0.9 * self.aci_bare.moment),
        }
