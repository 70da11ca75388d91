"""The ends of the FRP on a simple span or a cantilever. No result here lowers a capacity."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from ferromodel.mechanics import anchorage, beam, equilibrium
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.equilibrium import ConcreteLaw, State
from ferromodel.mechanics.section import Band, Layer, Section
from ferromodel.models.declare import NOT_NEGATIVE, Flag, Input, Output, Rule, Step, Subject, node, over_parts


class Anchorage(Subject):
    # From MemberMix
    concrete_strength: Array
    # From Shape
    width: Array
    # From CrossSection
    whole_section: Section
    # From MemberLoads
    dead_force: Array
    dead_shear: Array
    factored_shear: Array
    is_cantilever: Mask
    is_continuous: Mask
    layout: Span
    live_force: Array
    live_shear: Array
    span: Array
    # From Frp
    axial_stiffness: Array
    bonded: Mask
    frp_sheet: tuple[Layer, ...]
    frp_sides: tuple[Band, ...]
    has_frp: bool
    # From Flexure
    cracking_moment: Array
    parabola: ConcreteLaw
    # From Repair
    face_strength: Array
    # From Aci440Checks
    aci_state: State
    # From SteelLimits
    steel_ratio: Array
    # From Shear
    concrete_shear: Array
    effective_depth: Array
    # From Wraps
    bond_strain: Callable[[Array, Array], Array]
    has_wrap: bool
    wrap_design_rupture: Array
    wrap_modulus: Array
    wrapped: Mask

    frp_end = Input(
        "mm",
        "From the support, or a cantilever's root, to the end of the shortest ply",
        limits=NOT_NEGATIVE,
        usual=(5, 8000),
        since=2,
    )

    @Output("mm", "l_df: how far the FRP must run past the cracked length (ACI 440.2R-17, 14.1.3)", since=2)
    def development_length(self) -> Array:
        if not self.has_frp:
            return np.float64(0)
        return np.where(self.bonded, anchorage.development_length(self.face_strength, self.axial_stiffness), 0.0)

    @Output(
        "N",
        "Shear at an unanchored end of the FRP at which it may debond (Smith and Teng [M])",
        since=2,
        on_request=True,
    )
    def plate_end_shear(self) -> Array:
        area = self.width * self.effective_depth
        return anchorage.smith_teng(self.concrete_strength, area, self.steel_ratio, self.effective_depth)

    @over_parts
    @Output(
        "mm^2",
        "Area of U-wrap that anchors each end of the FRP (ACI 440.2R-17, 14.1.2 [M])",
        since=2,
        on_request=True,
    )
    def frp_anchor_area(self) -> Array:
        if not self.has_frp:
            return np.float64(0)
        section = self.whole_section._replace(strips=(), layers=self.frp_sheet, bands=self.frp_sides)
        force = sum(part.force for part in equilibrium.forces(section, self.parabola, self.aci_state))
        return anchorage.anchor_area(force, self.wrap_modulus, self.bond_strain(1, self.wrap_design_rupture))

    @node
    def combinations(self) -> list[tuple[beam.Span, Array]]:
        """The span with its factored weight, and the factored load on it, for each combination."""
        return [
            (self.layout._replace(weight=dead * self.layout.weight), dead * self.dead_force + live * self.live_force)
            for dead, live in beam.COMBINATIONS
        ]

    @Step("mm", "How far the FRP runs past the section where the factored moment is M_cr [M]")
    def anchored_length(self) -> Array:
        positions = (beam.position_of_moment(span, load, self.cracking_moment) for span, load in self.combinations)
        from_free_end = np.where(self.is_cantilever, self.span - self.frp_end, self.frp_end)
        return reduce(np.minimum, positions) - from_free_end

    @Step("N", "Factored shear at the end of the FRP")
    def end_shear(self) -> Array:
        at_the_end = reduce(np.maximum, (beam.shear_at(span, load, self.frp_end) for span, load in self.combinations))
        return self.factored_shear * ratio(at_the_end, beam.factored(self.dead_shear, self.live_shear))

    @Step("N", "0.67 V_c: the most that an unanchored end may carry", source="ACI 440.2R-17, 14.1.2 [M]")
    def peeling_limit(self) -> Array:
        return anchorage.peeling_limit(self.concrete_shear)

    @node
    def has_checked_ends(self) -> Mask:
        return self.has_frp and self.bonded & np.logical_not(self.is_continuous)

    @node
    def ends_are_anchored(self) -> Mask:
        """A full wrap or a U is taken to lie over each end."""
        return self.has_wrap and self.wrapped & ~self.chosen("wrap", "sides")

    @node
    def has_free_ends(self) -> Mask:
        return self.has_checked_ends & np.logical_not(self.ends_are_anchored)

    @Rule("frp_end", "leaves no FRP on the span. Measure it from a support to the nearer end", sampled=False, since=2)
    def frp_ends_cross(self) -> Mask:
        return np.where(self.is_cantilever, self.frp_end > self.span, self.frp_end >= self.span / 2)

    @Flag(
        "The FRP stops too soon, or its end needs a U-wrap, under the factored loads; the capacity counts all of it",
        bit=28,
        since=2,
    )
    def frp_end_unsafe(self) -> Mask:
        if not (self.has_frp and "frp_end" in self.given):
            return False
        too_short = self.has_checked_ends & (self.anchored_length < self.development_length)
        return too_short | (self.has_free_ends & (self.end_shear > self.peeling_limit))
