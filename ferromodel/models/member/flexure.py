"""The member's strength in bending: first crack, first yield and capacity."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import concrete, elastic, equilibrium, mesh
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.elastic import Elastic
from ferromodel.mechanics.equilibrium import ConcreteLaw, Force, Limit, State
from ferromodel.mechanics.section import Section
from ferromodel.models.declare import Flag, Input, Output, Step, Subject, amount_up_to, node
from ferromodel.models.declare.balances import Equilibrium

MODES = ("crushing", "crushing_before_yield", "debonding", "rupture")


def either(condition: Mask, where_true: State, where_false: State) -> State:
    """`np.where` for states."""
    return State(*(np.where(condition, a, b) for a, b in zip(where_true, where_false, strict=True)))


def stronger(first: State, second: State) -> State:
    """`first`, unless `second` has a greater moment or is the only one that was solved."""
    return either((second.moment > first.moment) | np.isnan(first.moment), second, first)


class Flexure(Subject):
    # From MemberMix
    concrete_modulus: Array
    concrete_strength: Array
    rupture_modulus: Array
    # From Shape
    height: Array
    # From MemberBars
    net_steel_area: Array
    # From MemberMesh
    has_mesh: bool
    mesh_initial_strain: Array
    mesh_may_break: bool
    mesh_rupture_strain: Array
    meshed: Mask
    # From Jacket
    outer_face: Array
    # From CrossSection
    bare_section: Section
    initial_strain: Array
    steel_depth: Array
    steel_initial_strain: Array
    uncracked: Elastic
    whole_section: Section
    yield_strain: Array
    # From MemberLoads
    least_load: Callable[[str], Array]
    # From Frp
    bonded: Mask
    frp_rupture_strain: Array
    frp_strain_limit: Array
    has_frp: bool
    # From ServiceStresses
    has_late_jacket: bool

    steel_hardening = Input(
        "1", "Bars' modulus after yield over their elastic modulus", default=0, limits=amount_up_to(0.1)
    )

    @Step("1", "β_1: depth of the stress block over that of the neutral axis", source="ACI 318, table 22.2.2.4.3 [M]")
    def block_depth(self) -> Array:
        of_aci = concrete.block_depth_aci(self.concrete_strength)
        if not self.may_be("code", "sni2002"):
            return of_aci
        return np.where(self.chosen("code", "sni2002"), concrete.block_depth_sni(self.concrete_strength), of_aci)

    @Step("1", "ε'c: strain at the peak of the parabola, not below 0.0015 [A]")
    def peak_strain(self) -> Array:
        return concrete.peak_strain(self.concrete_strength, self.concrete_modulus)

    @node
    def parabola(self) -> ConcreteLaw:
        return ConcreteLaw(self.concrete_strength, self.peak_strain)

    @node
    def mesh_limit(self) -> Limit:
        return Limit("mesh", self.outer_face, self.mesh_rupture_strain + self.mesh_initial_strain)

    def at_failure(self, frp_strain: Array | None, hardening: Array, where: Mask = True) -> State:
        """The section with FRP that fails at `frp_strain`, by the parabola, or with none, by the Whitney block."""
        if frp_strain is None:
            section = self.bare_section.with_hardening(hardening)
            law = ConcreteLaw(self.concrete_strength, block_depth=self.block_depth)
            limits = []
        else:
            section = self.whole_section.with_hardening(hardening)
            law = self.parabola
            limits = [Limit("FRP", self.height, frp_strain + self.initial_strain)]
        state = self._strongest_state(section, law, limits, where)

        def balance() -> Equilibrium:
            every_limit = [self.mesh_limit, *limits] if self.mesh_may_break else limits
            return Equilibrium(section.with_mesh_in(not state.mesh_lost), self.parabola, every_limit)

        return self.confirmed(state, balance, "without_frp" if frp_strain is None else "")

    def _strongest_state(self, section: Section, law: ConcreteLaw, limits: list[Limit], where: Mask) -> State:
        """Mesh that can break is one more limit, and the section still carries what it can without that mesh."""
        if self.mesh_may_break:
            state = equilibrium.solve(section, self.parabola, [*limits, self.mesh_limit], where=where & self.meshed)
        else:
            state = equilibrium.solve(section, law, limits, where=where)
            if not self.has_late_jacket:
                return state
            # A jacket that was cast on a member strained past this state would hold it back.
            where = where & (state.strain(self.outer_face) < self.mesh_initial_strain)
        without_mesh = equilibrium.solve(section.with_mesh_in(False), law, limits, where=where)
        return stronger(state, without_mesh._replace(mesh_lost=True))

    def steel_strain(self, state: State) -> Array:
        """Strain of the main steel."""
        return state.strain(self.steel_depth) - self.steel_initial_strain

    @node
    def with_frp(self) -> State:
        return self.at_failure(self.frp_strain_limit, self.steel_hardening, where=self.bonded)

    @node
    def without_frp(self) -> State:
        """NaN where it cannot exceed the capacity with FRP, which saves solving it."""
        if not self.has_frp or self.has("steel_hardening"):
            return self.at_failure(None, self.steel_hardening)
        out_of_reach = self.with_frp.moment > self.bare_section.steel_bound
        return self.at_failure(None, hardening=0.0, where=np.logical_not(out_of_reach))

    @node
    def frp_governs(self) -> Mask:
        if not self.has_frp:
            return False
        stronger_without = self.without_frp.moment > self.with_frp.moment  # false where that was not solved
        return self.bonded & np.logical_not(stronger_without)

    @node
    def ultimate(self) -> State:
        return either(self.frp_governs, self.with_frp, self.without_frp) if self.has_frp else self.without_frp

    @node
    def mesh_strain(self) -> Array:
        """Of the outermost mesh, at capacity."""
        return self.ultimate.strain(self.outer_face) - self.mesh_initial_strain

    @node
    def mesh_counts(self) -> Mask:
        """False in the cells whose capacity is that without the mesh."""
        return np.logical_not(self.ultimate.mesh_lost)

    @node
    def failing_section(self) -> Section:
        """What is left of the section at capacity."""
        return self.whole_section.with_frp_in(self.frp_governs).with_mesh_in(self.mesh_counts)

    @node
    def forces_at_capacity(self) -> list[Force]:
        return equilibrium.forces(
            self.failing_section.with_hardening(self.steel_hardening), self.parabola, self.ultimate
        )

    @node
    def yields(self) -> Mask:
        return self.steel_strain(self.ultimate) >= self.yield_strain

    @node
    def first_yield(self) -> State:
        limit = Limit("steel", self.steel_depth, self.yield_strain + self.steel_initial_strain)
        state = equilibrium.solve(self.failing_section, self.parabola, [limit], self.ultimate.curvature)
        return self.confirmed(state, lambda: Equilibrium(self.failing_section, self.parabola, [limit]))

    @node
    def has_no_steel(self) -> Mask:
        return (self.net_steel_area == 0) & np.logical_not(self.meshed)

    @Output("N*mm", "Moment capacity")
    def moment_capacity(self) -> Array:
        return np.maximum(self.ultimate.moment, 0.0)

    @Output("1", "What ends the capacity; crushing follows yield unless it says otherwise", MODES)
    def failure_mode(self) -> Array:
        mode = np.where(self.yields, MODES.index("crushing"), MODES.index("crushing_before_yield"))
        if self.has_frp:
            debonds = self.frp_strain_limit < self.frp_rupture_strain
            frp_mode = np.where(debonds, MODES.index("debonding"), MODES.index("rupture"))
            mode = np.where(self.frp_governs & np.logical_not(self.ultimate.crushed), frp_mode, mode)
        if self.mesh_may_break:
            breaks = self.meshed & np.isclose(self.mesh_strain, self.mesh_rupture_strain, rtol=1e-6, atol=0)
            mode = np.where(breaks, MODES.index("rupture"), mode)
        return np.where(np.isnan(self.ultimate.moment), np.nan, mode)

    @Output("mm", "Depth of the neutral axis at capacity")
    def neutral_axis(self) -> Array:
        return self.ultimate.axis

    @Output("N*mm", "Cracking moment")
    def cracking_moment(self) -> Array:
        # A mortar's rupture modulus and its stiffness both scale with √f, so they cancel here.
        return elastic.cracking_moment(self.uncracked, self.outer_face, self.rupture_modulus)

    @Output("N*mm", "Moment at first yield, or the capacity where the steel never yields")
    def yield_moment(self) -> Array:
        return np.where(self.yields, np.clip(self.first_yield.moment, 0, self.moment_capacity), self.moment_capacity)

    @Output("N", "Total applied load at first yield")
    def yield_load(self) -> Array:
        return self.least_load("yield_moment")

    @Output("1", "Curvature at capacity over that at first yield")
    def ductility(self) -> Array:
        never_yields = self.fails_before_yield | self.has_no_steel
        return np.where(never_yields, 1.0, ratio(self.ultimate.curvature, self.first_yield.curvature))

    @Flag("The capacity is below the cracking moment, so the member fails as it cracks", bit=8)
    def brittle(self) -> Mask:
        return self.moment_capacity < self.cracking_moment

    @Flag("The section fails before its steel yields, with little warning", bit=9)
    def fails_before_yield(self) -> Mask:
        return self.steel_strain(self.ultimate) < self.yield_strain

    @Flag("The FRP adds no capacity; the value is that of the member without it", bit=10)
    def frp_ineffective(self) -> Mask:
        return self.has_frp and self.bonded & np.logical_not(self.frp_governs)

    @Flag("The mesh is strained past 2 % at capacity, where it may have broken; the capacity counts all of it", bit=17)
    def mesh_overstrained(self) -> Mask:
        if not self.has_mesh or self.mesh_may_break:
            return False
        return self.meshed & (self.mesh_strain > mesh.RUPTURE_STRAIN)
