"""How the member is supported, the other section of a continuous span, and the least load that fails it."""

from typing import TYPE_CHECKING, cast

import numpy as np

from ferromodel.mechanics import beam, supports
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.section import Band
from ferromodel.models.beam import Loads
from ferromodel.models.declare import Doubt, Flag, Input, Output, Rule, Step, choice, node

if TYPE_CHECKING:
    from . import Member

LIMITS = ("sagging", "hogging", "shear")
# What lies on the tension face of one section, and so on the compression face of the other, where it is dropped [A].
_ON_ONE_FACE = ("frp_layers", "jacket_thickness", "repair_thickness", "mesh_layers", "mesh_thickness", "initial_moment")


class Supports(Loads):
    # From Shape
    bending: Array
    hogs: Mask
    # From MemberMesh
    inner_mesh: tuple[Band, ...]
    mesh_all_through: Array
    # From Shear
    shear_capacity: Array

    span = Input("mm", "Span between the supports, or the length of a cantilever", usual=(150, 30000))
    support = choice("Supports; propped is fixed at one end and simple at the other", *supports.SUPPORTS, since=2)

    @Input(
        "mm",
        "Distance from a support to the nearer of two loads, or to a cantilever's one",
        usual=(50, 15000),
        default_rule="span/3; span for a cantilever",
    )
    def shear_span(self) -> Array:
        return np.where(self.is_cantilever, self.span, self.span / 3)

    @node
    def is_cantilever(self) -> Mask:
        return self.chosen("support", "cantilever") if "support" in self.given else np.False_

    @node
    def may_be_continuous(self) -> bool:
        return "support" in self.given and (self.may_be("support", "fixed") or self.may_be("support", "propped"))

    @node
    def is_continuous(self) -> Mask:
        """The cells whose span both sags and hogs."""
        return (
            self.chosen("support", "fixed") | self.chosen("support", "propped") if self.may_be_continuous else np.False_
        )

    @node
    def layout(self) -> beam.Span:
        """Its moments are those of the section that `bending` names."""
        distance = np.where(self.chosen("loading", "central"), self.span / 2, self.shear_span)
        uniform = self.chosen("loading", "uniform")
        hogging = self.is_cantilever
        if self.may_be_continuous:
            self.assume(
                "In a fixed or propped span, moments, stresses and cracks are those of the section that bending names. "
                "Moments are elastic, with no redistribution, and all bars run the whole span."
            )
            hogging = hogging | (self.is_continuous & self.hogs)
        return beam.Span(self.span, distance, uniform, self.overhang, self.weight_per_length, self.support, hogging)

    @node
    def opposite(self) -> "Member":
        """The other section of a continuous span. Its own loads are not to be read."""
        return cast("Member", self).variant(
            "opposite",
            _ON_ONE_FACE,
            bending=1 - self.bending,
            v_f=self.mesh_all_through if self.inner_mesh else np.float64(0),
        )

    @node
    def opposite_layout(self) -> beam.Span:
        return self.layout._replace(hogging=self.layout.hogging ^ self.is_continuous)

    def opposite_moment(self, moment: Array) -> Array:
        """The other section's moment under the load that gives this one `moment`."""
        return beam.moment(self.opposite_layout, beam.load(self.layout, moment))

    def at_support(self, name: str) -> Array:
        """A value of the section that takes the greatest shear."""
        if not self.may_be_continuous:
            return getattr(self, name)
        return np.where(self.is_continuous & ~self.hogs, getattr(self.opposite, name), getattr(self, name))

    def at_midspan(self, name: str) -> Array:
        """A value of the section at midspan, or at the root of a cantilever."""
        if not self.may_be_continuous:
            return getattr(self, name)
        return np.where(self.is_continuous & self.hogs, getattr(self.opposite, name), getattr(self, name))

    def _opposite_load(self, moment: str) -> Array:
        if not self.may_be_continuous:
            return np.inf
        return np.where(self.is_continuous, beam.load(self.opposite_layout, getattr(self.opposite, moment)), np.inf)

    def least_load(self, moment: str) -> Array:
        """The applied load at which either section first reaches its own value of the output `moment`."""
        return np.minimum(beam.load(self.layout, getattr(self, moment)), self._opposite_load(moment))

    @Step("mm", "M/V: the peak moment of the applied load over its peak shear")
    def moment_over_shear(self) -> Array:
        if "support" in self.given:
            effects = self.layout.load_effects
            return self.layout.lever(effects) / effects.shear
        return self.pick(
            "loading", two_point=lambda: self.shear_span, central=lambda: self.span / 2, uniform=lambda: self.span / 4
        )

    @node
    def moment_over_shear_at_support(self) -> Array:
        if not self.may_be_continuous:
            return self.moment_over_shear
        effects = self.layout.load_effects
        return self.span * np.maximum(effects.hogging, effects.sagging) / effects.shear

    @Step("N", "Total applied load at the shear capacity; infinite where no stirrups are described")
    def shear_load(self) -> Array:
        return beam.load_at_shear(self.layout, self.shear_capacity) if "stirrup_area" in self.given else np.inf

    @node
    def other_load_limit(self) -> Array:
        """The least load that fails anything but this section in flexure."""
        return np.minimum(self._opposite_load("moment_capacity"), self.shear_load)

    @Output("N", "Total applied load at capacity, self-weight deducted. It counts shear if stirrups are described")
    def load_capacity(self) -> Array:
        return np.minimum(beam.load(self.layout, self.moment_capacity), self.other_load_limit)

    @Output("N", "Total applied load at first crack")
    def cracking_load(self) -> Array:
        return self.least_load("cracking_moment")

    @Output("N*mm", "Moment under self-weight")
    def self_weight_moment(self) -> Array:
        return beam.self_weight_moment(self.layout)

    @Output("1", "What sets load_capacity", LIMITS, since=2)
    def load_limited_by(self) -> Array:
        at_the_other_section = self._opposite_load("moment_capacity") <= self.load_capacity
        flexure = np.where(self.hogs ^ at_the_other_section, LIMITS.index("hogging"), LIMITS.index("sagging"))
        limit = np.where(self.shear_load <= self.load_capacity, LIMITS.index("shear"), flexure)
        return np.where(np.isnan(self.load_capacity), np.nan, limit)

    @Rule(
        "shear_span",
        "is more than half the span, or than the whole of a cantilever. Measure it from a support to the nearer load",
    )
    def loads_cross(self) -> Mask:
        return self.shear_span > np.where(self.is_cantilever, self.span, self.span / 2) * (1 + 1e-12)

    @Rule("overhang", "belongs to simple supports only. Leave it out", sampled=False, since=2)
    def overhang_not_simple(self) -> Mask:
        return (self.overhang > 0) & ~self.chosen("support", "simple")

    @Rule(
        "bending", "cannot be, as a cantilever hogs. Leave bending out, and give its top bars", sampled=False, since=2
    )
    def sagging_cantilever(self) -> Mask:
        return self.is_cantilever & np.logical_not(self.hogs)

    @Doubt(
        "support",
        "is not given, so the hogging section was given the moments and deflection of a simple span. Write support = "
        '"cantilever", "fixed" or "propped", or support = "simple" for a span that is loaded upward.',
        since=2,
    )
    def hogging_on_simple_supports(self) -> Mask:
        return "support" not in self.given and self.hogs

    @Doubt(
        "loading",
        'is "central", which puts the load halfway along a cantilever. For a load at its tip write loading = '
        '"two_point", which is one load at shear_span. To keep it halfway, give shear_span as half the span.',
        since=2,
    )
    def central_load_on_cantilever(self) -> Mask:
        return "shear_span" not in self.given and self.is_cantilever & self.chosen("loading", "central")

    @Flag("The steel is past yield in service; elastic stress, crack width and deflection are too small", bit=3)
    def steel_yielded(self) -> Mask:
        yielded = self.steel_stress > self.yield_stress * (1 + 1e-9)
        if not self.may_be_continuous:
            return yielded
        other = self.opposite
        strain = self.opposite_moment(self.service_moment) * other.compliance(other.cracked)
        return yielded | (self.is_continuous & (strain > other.yield_strain))

    @Flag("The service load exceeds the capacity; service results have no physical meaning", bit=4)
    def above_capacity(self) -> Mask:
        above = self.service_moment > self.moment_capacity
        if "span" in self.given and (self.may_be_continuous or "stirrup_area" in self.given):
            return above | (self.service_load > self.other_load_limit)
        return above

    @Flag("Shear fails before flexure does, so moment_capacity cannot be reached", bit=23, since=2)
    def shear_governs(self) -> Mask:
        return "stirrup_area" in self.given and self.shear_load <= self.load_capacity
