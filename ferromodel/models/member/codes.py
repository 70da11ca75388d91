"""What the codes allow the member in flexure: ACI 440.2R, each code's φ, and the limits on its tension steel."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ferromodel.mechanics import beam, concrete, frp
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.equilibrium import State
from ferromodel.mechanics.section import Section
from ferromodel.models.declare import MissingInput, Output, Step, Subject, choice, node

from .bars import LayerInputs
from .flexure import either

if TYPE_CHECKING:
    from . import Member


class Aci440Checks(Subject):
    # From MemberMix
    concrete_strength: Array
    # From MemberBars
    yield_stress: Array
    # From CrossSection
    yield_strain: Array
    # From MemberLoads
    dead_moment: Array
    live_moment: Array
    # From Frp
    axial_stiffness: Array
    bonded: Mask
    frp_rupture_strain: Array
    frp_strength: Array
    frp_type: Array
    has_frp: bool
    # From Flexure
    at_failure: Callable[..., State]
    steel_strain: Callable[[State], Array]
    # From Repair
    face_strength: Array

    exposure = choice("Exposure of the FRP, for C_E", *frp.EXPOSURES)
    live_duration = choice("Duration of the live load, for the strengthening limit", "transient", "sustained")

    @Step("1", "C_E: environmental reduction factor", source="ACI 440.2R, table 9.4")
    def environment(self) -> Array:
        return frp.environment_factor(self.frp_type, self.exposure)

    @node
    def aci_bare(self) -> State:
        return self.at_failure(None, hardening=0.0)

    @Step("1", "ε_fd: the guide's debonding strain, not above 0.9 ε_fu", source="ACI 440.2R, 10.1.1")
    def aci_frp_strain(self) -> Array:
        rupture = self.environment * self.frp_rupture_strain
        return np.where(
            self.chosen("debonding", "aci2002"),
            frp.bond_coefficient_2002(self.axial_stiffness, rupture) * rupture,
            np.minimum(frp.debonding_strain(self.face_strength, self.axial_stiffness), 0.9 * rupture),
        )

    @node
    def aci_state(self) -> State:
        if not self.has_frp:
            return self.aci_bare
        self.assume("Parts of ACI 440.2R were taken second-hand. Check a design against the guide itself.")
        return either(
            self.bonded, self.at_failure(self.aci_frp_strain, hardening=0.0, where=self.bonded), self.aci_bare
        )

    @Output(
        "N*mm",
        "Nominal moment M_n of ACI 440.2R, with C_E and ψ_f",
        source="ACI 440.2R-17, 10.2.10, with ψ_f = 0.85 [M]",
    )
    def aci_moment(self) -> Array:
        return frp.nominal_moment(self.aci_state.moment, self.aci_state.frp_moment)

    @Output("1", "Strength reduction factor φ of ACI 440.2R")
    def aci_phi(self) -> Array:
        return concrete.strength_reduction(self.steel_strain(self.aci_state), self.yield_strain)

    @Output("N*mm", "φM_n of the member without its FRP")
    def aci_existing_strength(self) -> Array:
        return concrete.strength_reduction(self.steel_strain(self.aci_bare), self.yield_strain) * self.aci_bare.moment

    @Output("N*mm", "Least aci_existing_strength that may be strengthened")
    def aci_strengthening_limit(self) -> Array:
        return frp.strengthening_limit(self.dead_moment, self.live_moment, self.chosen("live_duration", "sustained"))

    @Output("N*mm", "Factored moment M_u", source="ACI 318, table 5.3.1 [M]")
    def aci_factored_moment(self) -> Array:
        return beam.factored(self.dead_moment, self.live_moment)

    @Output("MPa", "Largest permitted steel_stress")
    def aci_steel_stress_limit(self) -> Array:
        return frp.steel_stress_limit(self.yield_stress)

    @Output("MPa", "Largest permitted concrete_stress (2017 edition)")
    def aci_concrete_stress_limit(self) -> Array:
        return frp.concrete_stress_limit(self.concrete_strength)

    @Output("MPa", "Largest permitted frp_stress, against creep rupture and fatigue")
    def aci_creep_rupture_limit(self) -> Array:
        return frp.creep_rupture_limit(self.frp_type, self.environment * self.frp_strength)


class DesignStrength(Subject):
    # From CrossSection
    yield_strain: Array
    # From MemberLoads
    opposite: "Member"
    # From Frp
    has_frp: bool
    # From Flexure
    steel_strain: Callable[[State], Array]
    # From Aci440Checks
    aci_bare: State
    aci_moment: Array
    aci_state: State

    def _phi(self, state: State) -> Array:
        """By the strain of the outermost steel."""
        ductile = np.where(self.chosen("code", "aci318_19"), self.yield_strain + 0.003, 0.005)
        return concrete.strength_reduction(self.steel_strain(state), self.yield_strain, ductile)

    @Step("N*mm", "φM_n of the member without its FRP, with the code's φ")
    def existing_moment(self) -> Array:
        phi = np.where(self.chosen("code", "sni2002"), 0.8, self._phi(self.aci_bare))
        return phi * np.maximum(self.aci_bare.moment, 0.0)

    @Step(
        "1",
        "The code's φ for the member with its FRP; not above 0.80 in SNI 03-2847-2002 [A]",
        source="ACI 318, table 21.2.2",
    )
    def strengthened_phi(self) -> Array:
        return np.minimum(self._phi(self.aci_state), np.where(self.chosen("code", "sni2002"), 0.8, 1.0))

    @Output("N*mm", "φM_n with the code's φ, and C_E and ψ_f for FRP; not below that without the FRP", since=2)
    def design_moment(self) -> Array:
        if not self.has_frp:
            return self.existing_moment
        return np.maximum(self.strengthened_phi * self.aci_moment, self.existing_moment)

    @Step("N*mm", "φM_n at the other section of a continuous span")
    def opposite_design_moment(self) -> Array:
        return self.opposite.design_moment

    @Step("1", "ε_t: strain of the outermost steel at capacity, without the FRP")
    def tensile_strain(self) -> Array:
        return self.steel_strain(self.aci_bare)

    @Step("1", "ε_t at the other section of a continuous span")
    def opposite_tensile_strain(self) -> Array:
        return self.opposite.tensile_strain

    def least_strain_for(self, yield_strain: Array) -> Array:
        return self.pick(
            "code",
            aci318=lambda: 0.004,
            sni2019=lambda: 0.004,
            aci318_19=lambda: yield_strain + 0.003,
            sni2002=lambda: concrete.least_strain_sni(yield_strain),
        )

    @Step("1", "Least ε_t of a beam: 0.004 [M]; ε_y + 0.003 in ACI 318-19; that at 0.75 ρ_b in SNI 03-2847-2002")
    def least_strain(self) -> Array:
        return self.least_strain_for(self.yield_strain)

    @Step("1", "Least ε_t at the other section of a continuous span")
    def opposite_least_strain(self) -> Array:
        return self.opposite.least_strain


class SteelLimits(Subject):
    # From MemberMix
    concrete_strength: Array
    # From Shape
    has_flange: bool
    tension_face_width: Array
    width: Array
    # From MemberBars
    has_tension_bars: bool
    main_layers: list[LayerInputs]
    net_steel_area: Array
    outer_depth: Array
    outer_fy: Array
    steel_modulus: Array
    tension_depth: Array
    # From CrossSection
    original_section: Section
    # From MemberLoads
    is_continuous: Mask
    # From Flexure
    block_depth: Array
    # From DesignStrength
    least_strain_for: Callable[[Array], Array]

    @Output("1", "Tension steel over the web's width × its depth")
    def steel_ratio(self) -> Array:
        if not self.has_tension_bars:
            raise MissingInput("steel_area")
        return self.net_steel_area / (self.width * self.tension_depth)

    def _ratio_at(self, strain: Array) -> Array:
        """The `steel_ratio` at which the outermost bars reach `strain` as the concrete crushes."""
        of_rectangle = concrete.ratio_at_strain(self.concrete_strength, self.outer_fy, self.block_depth, strain)
        if not (self.has_flange or len(self.main_layers) > 1):
            return of_rectangle
        block = self.block_depth * concrete.axis_at_strain(strain)
        compressed = self.original_section.concrete_above(block * self.outer_depth)
        return of_rectangle * compressed / (self.width * block * self.tension_depth)

    @Output("1", "Balanced steel ratio, for the tension bars alone")
    def balanced_ratio(self) -> Array:
        return self._ratio_at(self.outer_fy / self.steel_modulus)

    @Output("1", "Least permitted steel ratio", source="ACI 318, 9.6.1.2 [M]")
    def minimum_ratio(self) -> Array:
        least = concrete.minimum_ratio(self.concrete_strength, self.outer_fy)
        if not self.has_flange:
            return least
        return least * np.where(self.is_continuous, 1.0, np.minimum(self.tension_face_width / self.width, 2.0))

    @Output("1", "Largest steel ratio that the code permits")
    def maximum_ratio(self) -> Array:
        by_strain = self._ratio_at(self.least_strain_for(self.outer_fy / self.steel_modulus))
        return np.where(self.chosen("code", "sni2002"), 0.75 * self.balanced_ratio, by_strain)

    @Output("1", "Failure type, for the tension bars alone", concrete.FAILURE_TYPES)
    def failure_type(self) -> Array:
        return concrete.failure_type(self.steel_ratio, self.balanced_ratio)
