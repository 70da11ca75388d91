"""A simple span, its service load, and the loads that go with the model's moments."""

from collections.abc import Callable, Mapping
from typing import ClassVar

import numpy as np

from ferromodel.mechanics import beam
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import (
    NOT_NEGATIVE,
    Doubt,
    Flag,
    Input,
    MissingInput,
    Output,
    Rule,
    Situation,
    Subject,
    choice,
    node,
)
from ferromodel.models.shared_inputs import stress_level


class Loads(Subject):
    # From Rectangle
    weight_per_length: Array
    # From Bars
    yield_stress: Array
    # From the model's own subjects
    cracking_moment: Array
    moment_at_stress: Callable[[Array], Array]
    moment_capacity: Array
    steel_stress: Array

    alternatives = (("service_moment", "service_load", "stress_ratio"),)
    anchors: ClassVar[Mapping[str, str]] = {"stress_ratio": "service_moment"}
    situation = Situation(
        loading=(
            "span",
            "loading",
            "shear_span",
            "overhang",
            "service_moment",
            "service_load",
            "stress_ratio",
            "cycles",
            "min_load_ratio",
        )
    )

    span = Input("mm", "Span between the supports", usual=(150, 30000))
    loading = choice("Arrangement of the load", "two_point", "central", "uniform")
    overhang = Input("mm", "Overhang at each end", default=0, limits=NOT_NEGATIVE, usual=(10, 5000))

    @Input("mm", "Distance from a support to the nearer of two loads", usual=(50, 15000), default_rule="span/3")
    def shear_span(self) -> Array:
        return self.span / 3

    @node
    def layout(self) -> beam.Span:
        distance = np.where(self.chosen("loading", "central"), self.span / 2, self.shear_span)
        uniform = self.chosen("loading", "uniform")
        return beam.Span(self.span, distance, uniform, self.overhang, self.weight_per_length)

    def moment_from_ratio(self) -> Array:
        """The service moment that a given `stress_ratio` stands for."""
        self.assume(
            "stress_ratio sets the load on each nominal member, so at one ratio a stronger member carries more load."
        )
        return self.moment_at_stress(self.stress_ratio * self.yield_stress)

    def ratio_from_moment(self) -> Array:
        """The `stress_ratio` under a given load."""
        return self.steel_stress / self.yield_stress

    @Input(
        "N*mm",
        "Service moment at midspan, self-weight included",
        limits=NOT_NEGATIVE,
        usual=(2e3, 2e10),
        reported=True,
        default_rule="from service_load or stress_ratio",
    )
    def service_moment(self) -> Array:
        if "service_load" in self.given:
            return beam.moment(self.layout, self.service_load)
        if "stress_ratio" in self.given:
            return self.moment_from_ratio()
        raise MissingInput("service_moment", "service_load", "stress_ratio")

    @Input(
        "N",
        "Total applied service load",
        limits=NOT_NEGATIVE,
        usual=(100, 2e7),
        reported=True,
        default_rule="from service_moment",
    )
    def service_load(self) -> Array:
        return beam.load(self.layout, self.service_moment)

    @stress_level(default_rule="from service_moment")
    def stress_ratio(self) -> Array:
        return self.ratio_from_moment()

    @Output("N", "Total applied load at capacity, self-weight deducted")
    def load_capacity(self) -> Array:
        return beam.load(self.layout, self.moment_capacity)

    @Output("N", "Total applied load at first crack")
    def cracking_load(self) -> Array:
        return beam.load(self.layout, self.cracking_moment)

    @Output("N*mm", "Midspan moment under self-weight")
    def self_weight_moment(self) -> Array:
        return beam.self_weight_moment(self.layout)

    @Rule("shear_span", "is more than half the span. Measure it from a support to the nearer load")
    def loads_cross(self) -> Mask:
        return self.shear_span > self.span / 2 * (1 + 1e-12)

    @Doubt(
        "shear_span",
        "places two loads, but loading is central or uniform in every cell, so it changes nothing. "
        'Write loading = "two_point" to use it, or leave shear_span out.',
    )
    def shear_span_unused(self) -> Mask:
        if "shear_span" not in self.given or self.ever("loading", "two_point"):
            return False
        places_the_central_load = self.chosen("loading", "central") & np.isclose(self.shear_span, self.span / 2)
        return ~places_the_central_load

    @Flag("The service moment is below cracking; the crack width is that of a section cracked earlier", bit=2)
    def below_cracking(self) -> Mask:
        return self.service_moment < self.cracking_moment

    @Flag("The steel is past yield in service; elastic stress, crack width and deflection are too small", bit=3)
    def steel_yielded(self) -> Mask:
        return self.steel_stress > self.yield_stress * (1 + 1e-9)

    @Flag("The service moment exceeds the capacity; service results have no physical meaning", bit=4)
    def above_capacity(self) -> Mask:
        return self.service_moment > self.moment_capacity

    @Flag("Self-weight alone exceeds the service moment, so the applied load is negative", bit=5)
    def below_self_weight(self) -> Mask:
        return self.service_moment < self.self_weight_moment * (1 - 1e-9)
