"""Corrosion of the wires: what the years leave of the mesh, and the coupon test that measures the rate."""

from ferromodel.mechanics import corrosion
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import NOT_NEGATIVE, Doubt, Flag, Input, MissingInput, Output, Rule, Subject, node


class Corrosion(Subject):
    # From Bars
    steel_area: Array
    # From Mesh
    v_f: Array
    wire_diameter: Array
    # From CouponTest
    coupon_days: Array
    coupon_diameter: Array

    exposure_years = Input(
        "year", "Years of wire corrosion", default=0, limits=NOT_NEGATIVE, part="corrosion of the mesh"
    )

    @Input(
        "mm/year",
        "Loss of wire radius per year",
        limits=NOT_NEGATIVE,
        reported=True,
        default_rule="from coupon_diameter and coupon_days",
    )
    def corrosion_rate(self) -> Array:
        if "coupon_diameter" not in self.given:
            raise MissingInput("corrosion_rate", "coupon_diameter")
        return corrosion.penetration_rate(self.wire_diameter, self.coupon_diameter, self.coupon_days)

    @Output("mm", "Wire diameter after the years of corrosion")
    def remaining_diameter(self) -> Array:
        if not self.has("exposure_years"):
            return self.wire_diameter
        self.assume("Corrosion is taken as uniform and steady. Pitting takes strength faster.")
        return corrosion.remaining_diameter(self.wire_diameter, self.corrosion_rate, self.exposure_years)

    @node
    def fraction(self) -> Array:
        """v_f after corrosion."""
        if "v_f" not in self.given and "mesh_layers" not in self.given:
            raise MissingInput("v_f", "mesh_layers")
        self.assume("The ferrocement model has been checked against formulas only, not against tests.")
        if not self.has("exposure_years"):
            return self.v_f
        return self.v_f * (self.remaining_diameter / self.wire_diameter) ** 2

    @Doubt(
        "exposure_years",
        "corrodes the mesh alone, so the skeletal bars were taken as whole. "
        "Give steel_loss for bars that corrode too, or write steel_loss = 0.",
    )
    def bars_spared(self) -> Mask:
        if "steel_loss" in self.given or "steel_loss" not in self.results_read:
            return False
        return (self.exposure_years > 0) & (self.steel_area > 0)

    @Flag("Corrosion has consumed the wires", bit=9)
    def mesh_consumed(self) -> Mask:
        return self.has("exposure_years") and self.remaining_diameter == 0


class CouponTest(Subject):
    # From Mesh
    wire_diameter: Array
    # From Corrosion
    corrosion_rate: Array

    coupon_days = Input("day", "Corrosion test: duration")
    coupon_diameter = Input("mm", "Corrosion test: wire diameter at the end", limits=NOT_NEGATIVE)
    coupon_length = Input("mm", "Corrosion test: length of the wire")
    coupon_mass = Input("g", "Corrosion test: mass at the start")
    coupon_final_mass = Input("g", "Corrosion test: mass at the end", limits=NOT_NEGATIVE)

    @Output("1", "Class of the corrosion rate; lax for thin wire", corrosion.CLASSES)
    def corrosion_class(self) -> Array:
        return corrosion.rate_class(self.corrosion_rate)

    @Output("mg/dm^2/day", "Corrosion test: mass loss per surface and day, mdd")
    def mass_loss_rate(self) -> Array:
        masses = (self.coupon_mass, self.coupon_final_mass)
        return corrosion.mass_loss_rate(*masses, self.wire_diameter, self.coupon_length, self.coupon_days)

    @Output("%/year", "Corrosion test: mass loss per year, plsdy")
    def yearly_mass_loss(self) -> Array:
        return corrosion.yearly_loss(self.coupon_mass, self.coupon_final_mass, self.coupon_days)

    @Rule("coupon_diameter", "exceeds wire_diameter. Measure the cleaned wire")
    def coupon_grew(self) -> Mask:
        return self.coupon_diameter > self.wire_diameter
