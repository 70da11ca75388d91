"""FRP along the span, on the tension face and up the sides: its properties, and the strain at which it is lost."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import frp
from ferromodel.mechanics.arrays import Array, Mask, look_up
from ferromodel.mechanics.section import Band, Layer
from ferromodel.models.declare import (
    NOT_NEGATIVE,
    Doubt,
    Flag,
    Input,
    Limits,
    Output,
    Rule,
    Step,
    Subject,
    amount_up_to,
    choice,
    node,
)

# Each debonding rule, with its leading coefficient.
DEBONDING_RULES = {"aci": 0.41, "said_wu": 0.23, "aci2002": 1.0, "none": 1.0, "moment_gradient": 0.23}


class Frp(Subject):
    # From MemberMix
    concrete_strength: Array
    # From Shape
    free_web_height: Array
    height: Array
    tension_face_width: Array
    width: Array
    # From Jacket
    has_jacket: bool
    # From CrossSection
    added_under_load: Callable[[Band], Band]
    initial_strain: Array
    steel_depth: Array
    # From MemberLoads
    moment_over_shear: Array
    # From Repair
    face_strength: Array

    frp_layers = Input("1", "Plies of FRP", default=0, limits=amount_up_to(100), usual=(1, 12), part="FRP")
    frp_thickness = Input("mm", "Thickness of one ply", default=1.3, limits=NOT_NEGATIVE, usual=(0.03, 12))
    frp_modulus = Input("MPa", "Modulus of the FRP", default=26100, usual=(5e3, 700e3))
    frp_strength = Input("MPa", "Tensile strength of the FRP", default=575, usual=(100, 6000))
    frp_type = choice("Fibre of the FRP, for C_E and creep rupture", *frp.FIBRES)
    debonding = choice("Rule for the debonding strain; none for anchored FRP", *DEBONDING_RULES)
    frp_height = Input(
        "mm",
        "How far the same plies run up each side from the tension face, with their fibres along the span",
        default=0,
        limits=NOT_NEGATIVE,
        usual=(10, 3000),
        part="FRP up the sides",
        since=2,
    )

    @Input("mm", "Width of the FRP", limits=NOT_NEGATIVE, usual=(5, 5000), default_rule="width", copied=True)
    def frp_width(self) -> Array:
        return self.width

    @Input(
        "1",
        "Rupture strain of the FRP",
        limits=Limits(0, 0.2, True),
        usual=(0.002, 0.06),
        default_rule="frp_strength/frp_modulus",
    )
    def frp_rupture_strain(self) -> Array:
        return self.frp_strength / self.frp_modulus

    @Input(
        "1",
        "Leading coefficient of the debonding rule",
        default_rule="0.41 for aci, 0.23 for said_wu and moment_gradient, otherwise 1",
    )
    def debonding_coefficient(self) -> Array:
        return look_up(DEBONDING_RULES.values(), self.debonding)

    @node
    def has_frp(self) -> bool:
        return self.has("frp_layers")

    @node
    def frp_sheet(self) -> tuple[Layer, ...]:
        if not self.has_frp:
            return ()
        if self.has_jacket:
            self.assume("The FRP is taken as bonded to the old concrete, inside the jacket.")
        area = self.frp_total_thickness * self.frp_width
        return (Layer("FRP", area, self.height, self.frp_modulus, frp=True, initial_strain=self.initial_strain),)

    @node
    def frp_sides(self) -> tuple[Band, ...]:
        if not (self.has_frp and self.has("frp_height")):
            return ()
        top = self.height - self.frp_height
        sides = Band("FRP up the sides", 2 * self.frp_total_thickness, top, self.height, self.frp_modulus, frp=True)
        return (self.added_under_load(sides),)

    @node
    def frp_total_thickness(self) -> Array:
        return self.frp_layers * self.frp_thickness

    @Step("mm^2", "A_f: area of the FRP")
    def frp_area(self) -> Array:
        if not self.has_frp:
            return np.float64(0)
        girth = self.frp_width + 2 * self.frp_height if self.has("frp_height") else self.frp_width
        return self.frp_total_thickness * girth

    @node
    def bonded(self) -> Mask:
        """The cells that have FRP."""
        return self.frp_area > 0

    @Step("N/mm", "n E_f t_f: plies × modulus × thickness")
    def axial_stiffness(self) -> Array:
        return self.frp_total_thickness * self.frp_modulus

    def _by_aci(self) -> Array:
        return frp.debonding_strain(self.face_strength, self.axial_stiffness, self.debonding_coefficient)

    def _by_aci_2002(self) -> Array:
        self.assume("The chosen debonding rule is recalled from the literature, not checked against it.")
        usable = frp.bond_coefficient_2002(self.axial_stiffness, self.frp_rupture_strain)
        return self.debonding_coefficient * usable * self.frp_rupture_strain

    def _by_said_wu(self) -> Array:
        return frp.debonding_strain_said_wu(self.face_strength, self.axial_stiffness, self.debonding_coefficient)

    def _by_moment_gradient(self) -> Array:
        self.assume("The moment_gradient rule was fitted to one table of tests, and did not predict others better.")
        return self._by_said_wu() * frp.moment_gradient_factor(self.moment_over_shear, self.steel_depth)

    @Output("1", "Strain at which the FRP debonds or ruptures; 0 with no FRP")
    def frp_strain_limit(self) -> Array:
        if not self.has_frp:
            return np.float64(0)
        debonding = self.pick(
            "debonding",
            aci=self._by_aci,
            said_wu=self._by_said_wu,
            moment_gradient=self._by_moment_gradient,
            aci2002=self._by_aci_2002,
            none=lambda: np.inf,
        )
        return np.where(self.bonded, np.minimum(debonding, self.frp_rupture_strain), 0.0)

    @Flag("The concrete under FRP is weaker than the 17 MPa that ACI 440.2R requires", bit=11)
    def weak_substrate(self) -> Mask:
        return self.has_frp and self.bonded & (np.minimum(self.face_strength, self.concrete_strength) < 17)

    @Flag("The FRP is wider than the member; all of it was taken at the soffit, which overstates its effect", bit=12)
    def frp_wider_than_member(self) -> Mask:
        return self.has_frp and self.bonded & (self.frp_width > self.tension_face_width)

    @Rule(
        "frp_height",
        "runs into a flange, or past the member. Measure it along the free web, from the tension face",
        sampled=False,
        since=2,
    )
    def frp_too_high(self) -> Mask:
        return self.frp_height > self.free_web_height

    @Doubt(
        "frp_width",
        "is wider than the tension face, and frp_height adds the sides to it, so they were counted twice. "
        "Give frp_width for the tension face alone.",
        since=2,
    )
    def sides_counted_twice(self) -> Mask:
        return self.has("frp_height") and (self.frp_height > 0) & self.frp_wider_than_member
