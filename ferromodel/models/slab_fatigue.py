"""The published fracture model of a one-way slab, beside three code formulas."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ferromodel.mechanics import concrete, cracked, cracks, elastic, fracture, mesh, section
from ferromodel.mechanics.arrays import Array, Mask

from .declare import NOT_NEGATIVE, Flag, Input, MissingInput, Output, Rule, node
from .paris import WEAKNESSES, Paris
from .shared_inputs import bar_modulus, bar_yield, control_strength, depth_rule, load_cycles, stress_level

_PAPERS_SLAB = {"bar_diameter": 19, "bar_spacing": 235, "height": 200, "fc": 35, "fy": 390}


class SlabFatigue(Paris):
    name = "slab_fatigue"
    description = "Crack width of a one-way slab under repeated load, by fracture mechanics. Not a design method."
    sources = "Source: Soehardjono, Raka and Suprobo (2004), a numerical study of one slab with no tests."
    headline = ("crack_width", "crack_width_gergely_lutz", "life")
    alternatives = (("service_moment", "stress_ratio"),)
    anchors: ClassVar[Mapping[str, str]] = {"stress_ratio": "service_moment"}

    bar_diameter = Input("mm", "Diameter of the bars", usual=(3, 50))
    bar_spacing = Input("mm", "Spacing of the bars", usual=(15, 600))
    width = Input("mm", "Width of slab on which service_moment acts", default=1000, usual=(40, 20000))
    height = Input("mm", "Overall depth", usual=(40, 1500))
    depth = Input("mm", "Depth of the bars", usual=(20, 1500))
    fc = control_strength()
    fy = bar_yield()
    steel_modulus = bar_modulus()
    aggregate_size = Input("mm", "Largest aggregate", default=20, usual=(4, 50))
    cycles = load_cycles()

    @stress_level(default_rule="from service_moment")
    def stress_ratio(self) -> Array:
        return self.steel_stress / self.fy

    @Input(
        "N*mm",
        "Peak moment of a cycle on `width`",
        limits=NOT_NEGATIVE,
        usual=(2e3, 2e10),
        reported=True,
        default_rule="from stress_ratio",
    )
    def service_moment(self) -> Array:
        if "stress_ratio" not in self.given:
            raise MissingInput("stress_ratio", "service_moment")
        return self.steel_stress / self.stress_per_moment

    @node
    def bar_area(self) -> Array:
        return mesh.circle_area(self.bar_diameter)

    @node
    def strip(self) -> section.Section:
        slab = section.Strip("slab", self.bar_spacing, 0.0, self.height)
        return section.Section(
            self.height, (slab,), (section.Layer("bar", self.bar_area, self.depth, self.steel_modulus),)
        )

    @node
    def cracked(self) -> elastic.Elastic:
        return cracked.solve(self.strip, fracture.modulus(self.fc))

    @node
    def stress_per_moment(self) -> Array:
        strain = elastic.strain_per_moment(self.cracked, fracture.modulus(self.fc), self.depth)
        return self.steel_modulus * strain * self.bar_spacing / self.width

    @Output("MPa", "Peak steel stress of a cycle")
    def steel_stress(self) -> Array:
        if "stress_ratio" in self.given:
            return self.stress_ratio * self.fy
        return self.service_moment * self.stress_per_moment

    @node
    def bar_ratio(self) -> Array:
        return self.bar_area / (self.bar_spacing * self.height)

    @node
    def cover(self) -> Array:
        return self.height - self.depth

    @node
    def growth(self) -> fracture.Growth:
        self.assume(WEAKNESSES)
        start = fracture.initial_depth(self.steel_stress)
        end = np.minimum(self.cover / self.height, fracture.DEEPEST)
        return fracture.Growth(self.steel_stress, self.height, start, end, self.paris_coefficient, self.paris_exponent)

    @node
    def xi(self) -> Array:
        return fracture.depth_after(self.growth, self.cycles)

    @Output("mm", "Crack width by the fracture model")
    def crack_width(self) -> Array:
        per_width = self.bar_area / self.bar_spacing
        return fracture.crack_width(self.steel_stress, per_width, self.bar_ratio, self.fc, self.steel_modulus, self.xi)

    @Output("mm", "Crack depth after the cycles")
    def crack_depth(self) -> Array:
        return self.xi * self.height

    @Output("mm", "Crack depth on first loading, by the paper's fit")
    def initial_crack_depth(self) -> Array:
        return self.growth.start * self.height

    @Output("mm", "Crack depth at initiation with the correct shape factors; for comparison only")
    def initiation_depth(self) -> Array:
        dimensions = (self.bar_area, self.bar_spacing, self.height, self.depth)
        strip = fracture.SlabStrip(*dimensions, self.fc, self.steel_modulus, self.steel_stress)
        return fracture.initiation_depth(strip, self.toughness)

    @Output("1", "Cycles to a crack at the bars")
    def life(self) -> Array:
        return fracture.life(self.growth)

    @Output("N/mm^1.5", "Fracture toughness K_IC")
    def toughness(self) -> Array:
        return fracture.toughness(self.fc, self.aggregate_size)

    @Output("N/mm^1.5", "The paper's stress intensity range after the cycles")
    def stress_intensity(self) -> Array:
        return fracture.stress_intensity(self.steel_stress, self.height, self.xi)

    @node
    def fits(self) -> fracture.PublishedFit:
        return fracture.published_fit(np.where(self.other_slab, np.nan, self.stress_ratio), self.cycles)

    @Output("mm", "Crack width by the paper's fits; only for its slab and its ten stress ratios")
    def crack_width_published(self) -> Array:
        return self.fits.width

    @Output("1", "Opening factor Q by the same fits")
    def opening_factor_published(self) -> Array:
        return self.fits.opening_factor

    @node
    def face_strain(self) -> Array:
        axis = self.cracked.axis
        return self.steel_stress / self.steel_modulus * (self.height - axis) / (self.depth - axis)

    @Output("mm", "Crack width on first loading by Gergely-Lutz")
    def crack_width_gergely_lutz(self) -> Array:
        return cracks.gergely_lutz(self.face_strain, self.steel_modulus, self.cover, self.bar_spacing)

    @Output("mm", "Crack width on first loading by Frosch")
    def crack_width_frosch(self) -> Array:
        return cracks.frosch(self.face_strain, self.cover, self.bar_spacing)

    @Output("mm", "Crack width by EN 1992-1-1:2004")
    def crack_width_eurocode(self) -> Array:
        axis = cracked.solve(self.strip, cracks.eurocode_modulus(self.fc)).axis
        geometry = (self.height, self.cover, axis, self.bar_diameter, self.bar_spacing)
        return cracks.eurocode(self.steel_stress, self.steel_modulus, self.fc, *geometry, self.bar_ratio * self.height)

    @depth_rule()
    def bars_outside(self) -> Mask:
        return self.depth >= self.height

    @Rule("bar_spacing", "is less than the bars' diameter. Give the spacing in mm, centre to centre")
    def bars_overlap(self) -> Mask:
        return self.bar_spacing < self.bar_diameter

    @Flag("The cycles exceed the life; the values are those of a crack at the bars, and are lower bounds", bit=0)
    def life_exceeded(self) -> Mask:
        return self.cycles > self.life

    @Flag("The steel is past yield, outside the model's range", bit=1)
    def steel_yielded(self) -> Mask:
        return self.stress_ratio > 1 + 1e-9

    @Flag("A_s/(s h) lies outside the paper's range of 0.0028 to 0.0098", bit=2)
    def steel_ratio_out_of_range(self) -> Mask:
        return fracture.outside_range(self.bar_ratio)

    @Flag("This is not the paper's slab, so the model is extrapolated and the published fits have no value", bit=3)
    def other_slab(self) -> Mask:
        differences = [np.abs(getattr(self, name) / value - 1) > 0.01 for name, value in _PAPERS_SLAB.items()]
        return sum(differences) > 0

    @Flag("The slab would not have reached its cracking moment", bit=4)
    def below_cracking(self) -> Mask:
        return self.service_moment < concrete.rupture_modulus(self.fc, 0.7) * self.width * self.height**2 / 6

    def drawing(self) -> dict[str, Any]:
        return {
            "width": 3 * self.bar_spacing,
            "height": self.height,
            "bars": [self.depth, 3 * self.bar_area, 3],
        }
