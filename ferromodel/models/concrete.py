"""Plain concrete: strength from the mix, and the stress-strain curve."""

from ferromodel.mechanics import concrete
from ferromodel.mechanics.arrays import Array, Mask

from .declare import NOT_NEGATIVE, Flag, Input, Limits, Output, amount_up_to
from .mix import Mix


class Concrete(Mix):
    name = "concrete"
    description = "Strength of plain concrete from its mix, age and pyrophyllite, and Hognestad's stress-strain curve."
    sources = "Sources: Feret, Abrams, SNI T-15-1991, and two published pyrophyllite series."

    water_cement_ratio = Input("1", "Water over cement, by mass", limits=Limits(0, 3, True))
    feret_constant = Input("MPa", "Feret's K, from your own trial mixes")
    cement_volume = Input("1", "Absolute volume of cement, per volume of concrete", limits=Limits(0, 1, True))
    water_volume = Input("1", "Volume of water, per volume of concrete", limits=Limits(0, 1, True))
    air_volume = Input("1", "Volume of air, per volume of concrete", default=0, limits=amount_up_to(1))
    strain = Input("1", "Compressive strain", limits=NOT_NEGATIVE, usual=(1e-6, 0.005))
    peak_strain = Input("1", "Strain at peak stress", default=0.002, limits=Limits(0, 0.0035, True))

    @Output("MPa", "28-day strength by Abrams' law")
    def abrams_strength(self) -> Array:
        return concrete.abrams_strength(self.water_cement_ratio)

    @Output("MPa", "Strength by Feret's law")
    def feret_strength(self) -> Array:
        return concrete.feret_strength(self.feret_constant, self.cement_volume, self.water_volume, self.air_volume)

    @Output("1", "Strength over the 28-day strength")
    def age_factor(self) -> Array:
        return concrete.age_factor(self.age_days)

    @Output("MPa", "Stress at `strain` by Hognestad")
    def stress(self) -> Array:
        return concrete.hognestad_stress(self.strain, self.concrete_strength, self.peak_strain)

    @Flag("The water-cement ratio lies outside the 0.35 to 0.8 of Abrams' law [M]", bit=2)
    def water_cement_out_of_range(self) -> Mask:
        return (self.water_cement_ratio < 0.35) | (self.water_cement_ratio > 0.8)

    @Flag("The strain is past crushing at 0.0038, and the stress is zero", bit=3)
    def crushed(self) -> Mask:
        return self.strain > concrete.HOGNESTAD_END
