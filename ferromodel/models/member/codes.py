"""What the codes ask of the member: the checks of ACI 440.2R, and the limits on its tension steel."""

import numpy as np

from ...mechanics import concrete, frp
from ...mechanics.arrays import Array
from ...mechanics.equilibrium import Limit, State
from ..declare import NOT_NEGATIVE, Input, MissingInput, Output, Subject, choice, node
from .flexure import either


class Aci440Checks(Subject):
    exposure = choice("Exposure of the FRP, for C_E", *frp.EXPOSURES)
    dead_moment = Input("N*mm", "Dead-load moment, for the ACI checks", limits=NOT_NEGATIVE, usual=(2e3, 2e10))
    live_moment = Input("N*mm", "Live-load moment, for the ACI checks", limits=NOT_NEGATIVE, usual=(2e3, 2e10))
    live_duration = choice("Duration of the live load, for the strengthening limit", "transient", "sustained")

    @node
    def environment(self) -> Array:
        return frp.environment_factor(self.frp_type, self.exposure)

    @node
    def aci_bare(self) -> State:
        return self.by_block(hardening=0.0)

    @node
    def aci_state(self) -> State:
        if not self.has_frp:
            return self.aci_bare
        self.assume("Parts of ACI 440.2R were taken second-hand. Check a design against the guide itself.")
        rupture = self.environment * self.frp_rupture_strain
        strain = np.where(
            self.chosen("debonding", "aci2002"),
            frp.bond_coefficient_2002(self.axial_stiffness, rupture) * rupture,
            np.minimum(frp.debonding_strain(self.face_strength, self.axial_stiffness), 0.9 * rupture),
        )
        limit = Limit(self.height, strain + self.initial_strain)
        strengthened = self.by_parabola(self.whole_section, limit, hardening=0.0, where=self.bonded)
        return either(self.bonded, strengthened, self.aci_bare)

    @Output("N*mm", "Nominal moment M_n of ACI 440.2R, with C_E and ψ_f")
    def aci_moment(self) -> Array:
        return frp.nominal_moment(self.aci_state.moment, self.aci_state.frp_moment)

    @Output("1", "Strength reduction factor φ of ACI 440.2R")
    def aci_phi(self) -> Array:
        return frp.strength_reduction(self.steel_strain(self.aci_state), self.yield_strain)

    @Output("N*mm", "φM_n of the member without its FRP")
    def aci_existing_strength(self) -> Array:
        return frp.strength_reduction(self.steel_strain(self.aci_bare), self.yield_strain) * self.aci_bare.moment

    @Output("N*mm", "Least aci_existing_strength that may be strengthened")
    def aci_strengthening_limit(self) -> Array:
        return frp.strengthening_limit(self.dead_moment, self.live_moment, self.chosen("live_duration", "sustained"))

    @Output("N*mm", "Factored moment M_u")
    def aci_factored_moment(self) -> Array:
        return frp.factored_moment(self.dead_moment, self.live_moment)

    @Output("MPa", "Largest permitted steel_stress")
    def aci_steel_stress_limit(self) -> Array:
        return frp.steel_stress_limit(self.yield_stress)

    @Output("MPa", "Largest permitted concrete_stress (2017 edition)")
    def aci_concrete_stress_limit(self) -> Array:
        return frp.concrete_stress_limit(self.concrete_strength)

    @Output("MPa", "Largest permitted frp_stress, against creep rupture and fatigue")
    def aci_creep_rupture_limit(self) -> Array:
        return frp.creep_rupture_limit(self.frp_type, self.environment * self.frp_strength)


class SteelLimits(Subject):
    @Output("1", "Tension steel over width × depth")
    def steel_ratio(self) -> Array:
        if not self.has_bars:
            raise MissingInput("steel_area")
        return self.net_steel_area / (self.width * self.depth)

    @Output("1", "Balanced steel ratio, for the tension bars alone")
    def balanced_ratio(self) -> Array:
        return concrete.balanced_ratio(self.concrete_strength, self.fy, self.block_depth, self.steel_modulus)

    @Output("1", "Least permitted steel ratio")
    def minimum_ratio(self) -> Array:
        return concrete.minimum_ratio(self.concrete_strength, self.fy)

    @Output("1", "Largest steel ratio that the code permits")
    def maximum_ratio(self) -> Array:
        return self.pick(
            "code",
            aci318=lambda: concrete.maximum_ratio_aci(self.concrete_strength, self.fy, self.block_depth),
            sni2002=lambda: concrete.maximum_ratio_sni(self.balanced_ratio),
        )

    @Output("1", "Failure type, for the tension bars alone", concrete.FAILURE_TYPES)
    def failure_type(self) -> Array:
        return concrete.failure_type(self.steel_ratio, self.balanced_ratio)
