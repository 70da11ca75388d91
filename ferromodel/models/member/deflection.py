"""Deflection at midspan, or at a cantilever's tip, by the code's effective inertia and its long-term multiplier."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ferromodel.mechanics import beam, elastic, fatigue, supports
from ferromodel.mechanics.arrays import Array, Mask, look_up, ratio
from ferromodel.mechanics.beam import Span
from ferromodel.mechanics.elastic import Elastic
from ferromodel.mechanics.section import Section
from ferromodel.mechanics.sources import source
from ferromodel.models.declare import FRACTION, NOT_NEGATIVE, Input, Output, Step, Subject, choice, over_parts

if TYPE_CHECKING:
    from . import Member

_FINAL_MONTHS = 60


class Deflection(Subject):
    # From MemberMix
    concrete_modulus: Array
    rupture_modulus: Array
    # From Shape
    height: Array
    hogs: Mask
    width: Array
    # From MemberBars
    compression_steel_area: Array
    # From Jacket
    outer_face: Array
    # From CrossSection
    cracked: Elastic
    has_preload: bool
    initial_moment: Array
    original_cracked: Elastic
    original_section: Section
    original_uncracked: Elastic
    uncracked: Elastic
    # From MemberLoads
    at_midspan: Callable[[str], Array]
    dead_force: Array
    dead_moment: Array
    is_continuous: Mask
    layout: Span
    live_moment: Array
    may_be_continuous: bool
    opposite: "Member"
    opposite_moment: Callable[[Array], Array]
    self_weight_moment: Array
    service_moment: Array
    span: Array
    support: Array
    # From Fatigue
    bond_retention: Array
    # From Shear
    effective_depth: Array

    sustained_months = Input(
        "1", "Months for which the sustained live load acts", default=_FINAL_MONTHS, limits=NOT_NEGATIVE, since=2
    )
    fragile_partitions = choice("Whether deflection can damage partitions, for its limit", "no", "yes", since=2)

    @Input(
        "1",
        "Share of the live load that is sustained",
        limits=FRACTION,
        since=2,
        default_rule="0; 1 where live_duration is sustained",
    )
    def sustained_share(self) -> Array:
        return np.where(self.chosen("live_duration", "sustained"), 1.0, 0.0)

    @source("ACI 318, 24.2.3.5 [M]")
    def section_inertia(self, moment: Array, original: bool = False) -> Array:
        """The effective inertia of this section, as it is or as it stood before the FRP and the jacket."""
        uncracked = self.original_uncracked if original else self.uncracked
        cracked = self.original_cracked if original else self.cracked
        cracking = elastic.cracking_moment(
            uncracked, self.height if original else self.outer_face, self.rupture_modulus
        )
        terms = (
            moment,
            cracking * fatigue.cracking_moment_factor(self.bond_retention),
            uncracked.inertia,
            cracked.inertia,
        )
        branson = beam.effective_inertia(*terms)
        if not self.may_be("code", "aci318_19"):
            return branson
        return np.where(self.chosen("code", "aci318_19"), beam.effective_inertia_2019(*terms), branson)

    @source("That of the span. A continuous one weighs its two sections, each under its own moment (ACI 435).")
    def _inertia(self, moment: Array, original: bool = False) -> Array:
        own = self.section_inertia(moment, original)
        if not self.may_be_continuous:
            return own
        end_weight = look_up(supports.END_WEIGHTS.values(), self.support)
        weight = np.where(self.is_continuous & self.hogs, 1 - end_weight, end_weight)
        return own + weight * (self.opposite.section_inertia(self.opposite_moment(moment)) - own)

    def _sag(self, moment: Array, original: bool = False) -> Array:
        """Deflection of a member that had that section before any load came on."""
        return beam.deflection(self.layout, moment, self.concrete_modulus * self._inertia(moment, original))

    @source("How much more the member sagged for having no FRP or jacket until initial_moment [A].")
    def _kept_from_before(self, moment: Array) -> Array:
        before = np.minimum(moment, self.initial_moment)
        # A moment below that of self-weight is taken as a share of the self-weight.
        carried = np.maximum(before, self.self_weight_moment)
        return ratio(before, carried) * (self._sag(carried, original=True) - self._sag(carried))

    def deflection_at(self, moment: Array) -> Array:
        return self._sag(moment) + self._kept_from_before(moment) if self.has_preload else self._sag(moment)

    @Output("mm^4", "The code's effective second moment of area in service, with the FRP and the jacket")
    def effective_inertia(self) -> Array:
        return self._inertia(self.service_moment)

    @Output("mm", "Short-term deflection, at midspan or at a cantilever's tip")
    def deflection(self) -> Array:
        return self.deflection_at(self.service_moment)

    @Output("mm", "Deflection from the self-weight position, as a gauge reads it")
    def applied_deflection(self) -> Array:
        return self.deflection - self.deflection_at(self.self_weight_moment)

    @Step("mm", "Immediate deflection under dead load")
    def dead_deflection(self) -> Array:
        return self.deflection_at(beam.moment(self.layout, self.dead_force))

    @Step("mm", "What the live load adds to it at once")
    def live_deflection(self) -> Array:
        return self.deflection_at(self.dead_moment + self.live_moment) - self.dead_deflection

    @Step("mm", "What the sustained part of the live load adds to it at once")
    def sustained_deflection(self) -> Array:
        return self.deflection_at(self.dead_moment + self.sustained_share * self.live_moment) - self.dead_deflection

    @over_parts
    @Step("1", "ρ': the compression bars over b d, where b is the mean width of the compressed concrete [A]")
    def compression_ratio(self) -> Array:
        axis = self.original_cracked.axis
        width = ratio(self.original_section.concrete_above(axis), axis, self.width)
        return self.compression_steel_area / (width * self.effective_depth)

    @Output("mm", "Deflection after partitions are fixed: creep and shrinkage, and the live load", since=2)
    def long_term_deflection(self) -> Array:
        self.assume(
            "long_term_deflection is what follows the fixing of partitions. It has all the creep of the dead load, "
            "but not that load's immediate deflection."
        )
        compression_ratio = self.at_midspan("compression_ratio")
        of_dead = beam.long_term_multiplier(_FINAL_MONTHS, compression_ratio) * self.dead_deflection
        of_sustained = beam.long_term_multiplier(self.sustained_months, compression_ratio) * self.sustained_deflection
        return self.live_deflection + of_dead + of_sustained

    @Step("mm", "Largest live-load deflection of a floor: span/360")
    def live_deflection_limit(self) -> Array:
        return self.span / 360

    @Step("mm", "Largest deflection after partitions are fixed: span/240, or span/480 if they are fragile")
    def long_term_limit(self) -> Array:
        return self.span / np.where(self.chosen("fragile_partitions", "yes"), 480, 240)
