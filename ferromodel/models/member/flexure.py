"""The member's strength in bending: first crack, first yield and capacity."""

import numpy as np

from ...mechanics import beam, concrete, equilibrium, mesh, section
from ...mechanics.arrays import Array, ratio
from ...mechanics.equilibrium import Limit, State
from ...mechanics.section import Section
from ..declare import Flag, Input, Output, Subject, amount_up_to, node

MODES = ("crushing", "crushing_before_yield", "debonding", "rupture")


def either(condition: Array, where_true: State, where_false: State) -> State:
    """`np.where` for states."""
    return State(*(np.where(condition, a, b) for a, b in zip(where_true, where_false, strict=True)))


class Flexure(Subject):
    steel_hardening = Input(
        "1", "Bars' modulus after yield over their elastic modulus", default=0, limits=amount_up_to(0.1)
    )

    @node
    def block_depth(self) -> Array:
        return self.pick(
            "code",
            aci318=lambda: concrete.block_depth_aci(self.concrete_strength),
            sni2002=lambda: concrete.block_depth_sni(self.concrete_strength),
        )

    @node
    def peak_strain(self) -> Array:
        return concrete.peak_strain(self.concrete_strength, self.concrete_modulus)

    def by_parabola(self, of: Section, limit: Limit, hardening: Array, where: Array = True) -> State:
        """A section at `limit`, with the parabola of ACI 440.2R."""
        return equilibrium.solve(
            of,
            self.concrete_strength,
            limit,
            peak_strain=self.peak_strain,
            initial_strain=self.initial_strain,
            hardening=hardening,
            where=where,
        )

    def by_block(self, hardening: Array, where: Array = True) -> State:
        """The section without FRP at crushing, with the Whitney block."""
        return equilibrium.solve(
            self.bare_section,
            self.concrete_strength,
            Limit(),
            whitney=self.block_depth,
            hardening=hardening,
            where=where,
        )

    def section_with_frp_in(self, cells: Array) -> Section:
        """The section whose FRP is lost outside `cells`."""
        return self.whole_section._replace(frp_stiffness=cells * self.whole_section.frp_stiffness)

    def steel_strain(self, state: State) -> Array:
        """Strain of the main steel."""
        return state.curvature * (self.steel_depth - state.axis)

    @node
    def with_frp(self) -> State:
        limit = Limit(self.height, self.frp_strain_limit + self.initial_strain)
        return self.by_parabola(self.whole_section, limit, self.steel_hardening, where=self.bonded)

    @node
    def without_frp(self) -> State:
        """NaN where it cannot exceed the capacity with FRP, which saves solving it."""
        if not self.has_frp or self.has("steel_hardening"):
            return self.by_block(self.steel_hardening)
        out_of_reach = self.with_frp.moment > self.bare_section.steel_bound
        return self.by_block(hardening=0.0, where=~out_of_reach)

    @node
    def frp_governs(self) -> Array:
        if not self.has_frp:
            return False
        stronger_without = self.without_frp.moment > self.with_frp.moment  # false where that was not solved
        return self.bonded & ~stronger_without

    @node
    def ultimate(self) -> State:
        return either(self.frp_governs, self.with_frp, self.without_frp) if self.has_frp else self.without_frp

    @node
    def yields(self) -> Array:
        return self.steel_strain(self.ultimate) >= self.yield_strain

    @node
    def first_yield(self) -> State:
        limit = Limit(self.steel_depth, self.yield_strain, self.ultimate.curvature)
        return self.by_parabola(self.section_with_frp_in(self.frp_governs), limit, hardening=0.0)

    @node
    def has_no_steel(self) -> Array:
        return self.net_steel_area + self.v_f == 0

    @Output("N*mm", "Moment capacity")
    def moment_capacity(self) -> Array:
        return np.maximum(self.ultimate.moment, 0.0)

    @Output("1", "What ends the capacity; crushing follows yield unless it says otherwise", MODES)
    def failure_mode(self) -> Array:
        mode = np.where(self.yields, MODES.index("crushing"), MODES.index("crushing_before_yield"))
        if self.has_frp:
            debonds = self.frp_strain_limit < self.frp_rupture_strain
            frp_mode = np.where(debonds, MODES.index("debonding"), MODES.index("rupture"))
            mode = np.where(self.frp_governs & ~self.ultimate.crushed, frp_mode, mode)
        return np.where(np.isnan(self.ultimate.moment), np.nan, mode)

    @Output("mm", "Depth of the neutral axis at capacity")
    def neutral_axis(self) -> Array:
        return self.ultimate.axis

    @Output("N*mm", "Cracking moment")
    def cracking_moment(self) -> Array:
        # A repair layer's rupture modulus and its stiffness both scale with √f, so they cancel here.
        return section.cracking_moment(self.uncracked, self.height, self.rupture_modulus)

    @Output("N*mm", "Moment at first yield, or the capacity where the steel never yields")
    def yield_moment(self) -> Array:
        return np.where(self.yields, np.clip(self.first_yield.moment, 0, self.moment_capacity), self.moment_capacity)

    @Output("N", "Total applied load at first yield")
    def yield_load(self) -> Array:
        return beam.load(self.layout, self.yield_moment)

    @Output("1", "Curvature at capacity over that at first yield")
    def ductility(self) -> Array:
        never_yields = self.fails_before_yield | self.has_no_steel
        return np.where(never_yields, 1.0, ratio(self.ultimate.curvature, self.first_yield.curvature))

    @Flag("The capacity is below the cracking moment, so the member fails as it cracks", bit=8)
    def brittle(self) -> Array:
        return self.moment_capacity < self.cracking_moment

    @Flag("The section fails before its steel yields, with little warning", bit=9)
    def fails_before_yield(self) -> Array:
        return self.steel_strain(self.ultimate) < self.yield_strain

    @Flag("The FRP adds no capacity; the value is that of the member without it", bit=10)
    def frp_ineffective(self) -> Array:
        return self.has_frp and self.bonded & ~self.frp_governs

    @Flag("The mesh is strained past 2 % at capacity, where it may have broken; the capacity counts all of it", bit=17)
    def mesh_overstrained(self) -> Array:
        if not self.has_mesh:
            return False
        return (self.v_f > 0) & (self.ultimate.curvature * (self.height - self.ultimate.axis) > mesh.RUPTURE_STRAIN)
