"""The member's strength in shear, at the support that takes the most."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import mesh, shear
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.section import Band
from ferromodel.mechanics.sources import source
from ferromodel.models import bar_notation
from ferromodel.models.declare import (
    NOT_NEGATIVE,
    Doubt,
    Flag,
    Input,
    MissingInput,
    Output,
    Step,
    Subject,
    choice,
    node,
)
from ferromodel.models.shared_inputs import area_follows, steel_yield

from .bars import LayerInputs

_DEEP = 600.0  # mm, beyond which tests without stirrups fall short of 0.17 √f
_SHALLOW = 250.0  # mm, up to which a member needs no least stirrups (ACI 318, table 9.6.3.1 [M])


class Shear(Subject):
    # From MemberMix
    concrete_strength: Array
    # From Shape
    height: Array
    width: Array
    # From MemberBars
    bar_layers: list[LayerInputs]
    fy: Array
    net_steel_area: Array
    of_main_steel: Callable[[Callable[[], Array], Callable[[], Array]], Array]
    tension_depth: Array
    # From MemberMesh
    band: Array
    has_mesh: bool
    inner_mesh: tuple[Band, ...]
    # From MemberLoads
    at_support: Callable[[str], Array]
    factored_shear: Array
    is_cantilever: Mask
    moment_over_shear_at_support: Array
    shear_span: Array
    span: Array
    # From Wraps
    has_wrap: bool
    in_strips: bool
    jacket_shear: Array
    mesh_shear: Array
    web_mesh_shear: Array
    wrap_design_shear: Array
    wrap_psi: Array
    wrap_shear: Array
    wrap_spacing: Array
    wrap_width: Array
    wrapped: Mask

    stirrup_area = Input(
        "mm^2",
        "Area of all legs of one stirrup. Write 0 to have load_capacity count shear without any",
        default=0,
        limits=NOT_NEGATIVE,
        usual=(10, 2000),
        part="stirrups",
        follows=area_follows("stirrup_diameter"),
        mark=bar_notation.surface,
        since=2,
    )
    stirrup_spacing = Input("mm", "Spacing of the stirrups", usual=(40, 600), since=2)
    shear_method = choice(
        "Shear by the code, by EN 1992-1-1:2004, or with the detailed V_c of SNI 2847:2019 and ACI 318-14",
        "code",
        "eurocode",
        "detailed",
        since=2,
    )

    @steel_yield("Yield stress of the stirrups", since=2, default_rule="fy")
    def stirrup_fy(self) -> Array:
        return self.fy

    @Input(
        "mm",
        "Diameter of the stirrups",
        limits=NOT_NEGATIVE,
        usual=(4, 20),
        since=2,
        default_rule="from stirrup_area, for two legs",
    )
    def stirrup_diameter(self) -> Array:
        return np.sqrt(self.stirrup_area / 2 / mesh.circle_area(1.0))

    @node
    def by_eurocode(self) -> Mask:
        return self.chosen("shear_method", "eurocode")

    @node
    @source("d, or 0.8 of the height where there is mesh and no bars [A].")
    def effective_depth(self) -> Array:
        if not self.has_mesh:
            return self.tension_depth
        return self.of_main_steel(lambda: self.tension_depth, lambda: 0.8 * self.height)

    @node
    @source("The tension bars, or with none the mesh of the web's tension half [A].")
    def shear_steel(self) -> Array:
        if not self.inner_mesh:
            return self.net_steel_area
        of_mesh = self.inner_mesh[0].width * np.minimum(self.band, self.height / 2)
        return np.where(self.net_steel_area > 0, self.net_steel_area, of_mesh)

    @Step("mm", "d at the support")
    def shear_depth(self) -> Array:
        return self.at_support("effective_depth")

    @Step("mm^2", "b_w d")
    def shear_area(self) -> Array:
        return self.width * self.shear_depth

    @Step("1", "ρ_w: the tension bars at the support over b_w d")
    def web_steel_ratio(self) -> Array:
        if not (self.bar_layers or self.has_mesh or "steel_area" in self.given):
            raise MissingInput("steel_area")
        return self.at_support("shear_steel") / self.shear_area

    def _stirrup_flow(self, most_stress: float) -> Array:
        if not self.has("stirrup_area"):
            return self.stirrup_area
        if self.has("steel_loss") or self.has("mass_loss"):
            self.assume("The loss of steel spares the stirrups. Give what is left of them as stirrup_area.")
        return self.stirrup_area * np.minimum(self.stirrup_fy, most_stress) / self.stirrup_spacing

    @Step("N/mm", "A_v f_yt/s, with f_yt not above 420 MPa", source="ACI 318, 20.2.2.4")
    def stirrup_flow(self) -> Array:
        return self._stirrup_flow(shear.MOST_STIRRUP_STRESS)

    @Step("N/mm", "A_v,min f_yt/s")
    def least_flow(self) -> Array:
        return shear.least_flow(self.concrete_strength, self.width)

    @node
    def has_least_stirrups(self) -> Mask:
        """V_c steps here, so every sample follows the nominal member [A]."""
        if self.nominal is not None:
            return self.nominal("has_least_stirrups")
        return self.stirrup_flow + self.web_mesh_shear / self.shear_depth >= self.least_flow

    @Step("MPa", "√f, not above 8.3 MPa without the least stirrups")
    def root_strength(self) -> Array:
        return shear.root_strength(self.concrete_strength, self.has_least_stirrups)

    def _concrete_by_code(self) -> Array:
        def simple() -> Array:
            return shear.concrete_simple(self.root_strength, self.shear_area)

        return self.pick(
            "code",
            aci318=simple,
            sni2019=simple,
            sni2002=lambda: shear.concrete_simple(self.root_strength, self.shear_area, 1 / 6),
            aci318_19=lambda: shear.concrete_2019(
                self.root_strength, self.shear_area, self.web_steel_ratio, self.shear_depth, self.has_least_stirrups
            ),
        )

    def _concrete_in_detail(self) -> Array:
        steepness = self.shear_depth / self.moment_over_shear_at_support
        return shear.concrete_detailed(self.root_strength, self.shear_area, self.web_steel_ratio, steepness)

    def _concrete_by_eurocode(self, gamma: float = 1.0) -> Array:
        fc = self.concrete_strength
        return shear.eurocode_concrete(fc, self.shear_area, self.web_steel_ratio, self.shear_depth, gamma)

    def _stirrups_by_eurocode(self, gamma_concrete: float = 1.0, gamma_steel: float = 1.0) -> Array:
        strut_flow = shear.eurocode_strut_flow(self.concrete_strength, self.width, gamma_concrete)
        return shear.eurocode_stirrups(self._stirrup_flow(np.inf) / gamma_steel, strut_flow, self.shear_depth)

    def _by_method(self, of_the_code: Callable[[], Array], of_eurocode: Callable[[], Array]) -> Array:
        return self.pick("shear_method", code=of_the_code, detailed=of_the_code, eurocode=of_eurocode)

    @Output("N", "V_c: shear carried by the concrete", since=2)
    def concrete_shear(self) -> Array:
        return self.pick(
            "shear_method",
            code=self._concrete_by_code,
            detailed=self._concrete_in_detail,
            eurocode=self._concrete_by_eurocode,
        )

    @Step("N", "The cap on all shear reinforcement, 0.66 √f b_w d")
    def shear_cap(self) -> Array:
        return shear.most_reinforcement(self.concrete_strength, self.shear_area)

    @Step("N", "V_s as the code allows it", source="ACI 318, 22.5.8.5.3")
    def code_stirrup_shear(self) -> Array:
        return np.minimum(self.stirrup_flow * self.shear_depth, self.shear_cap)

    def _stirrups_by_code(self) -> Array:
        if self.nominal is None:
            return self.code_stirrup_shear
        # A sample keeps the whole of its yield stress [A].
        return np.minimum(self._stirrup_flow(np.inf) * self.shear_depth, self.shear_cap)

    @Output("N", "V_s: shear carried by the stirrups; under eurocode, by them and the struts", since=2)
    def stirrup_shear(self) -> Array:
        return self._by_method(self._stirrups_by_code, self._stirrups_by_eurocode)

    @Output("N", "Shear capacity, with every factor at 1", since=2)
    def shear_capacity(self) -> Array:
        def summed() -> Array:
            return self.concrete_shear + np.minimum(
                self.stirrup_shear + self.wrap_shear + self.mesh_shear, self.shear_cap
            )

        return self._by_method(summed, lambda: np.maximum(self.concrete_shear, self.stirrup_shear))

    @Step("N", "V_s with the web's mesh, within the cap")
    def inner_shear(self) -> Array:
        return np.minimum(self.code_stirrup_shear + self.web_mesh_shear, self.shear_cap)

    @source("ψ V_f of wrap and jacket, both cut alike to stay within the cap (ACI 440.2R, 11.4.3).")
    def _added_shear(self, of_wrap: Array) -> Array:
        kept = np.minimum(ratio(self.shear_cap - self.inner_shear, of_wrap + self.jacket_shear), 1.0)
        return kept * (self.wrap_psi * of_wrap + shear.JACKET_PSI * self.jacket_shear)

    def _design_shear(self, of_wrap: Array) -> Array:
        return self._by_method(
            lambda: shear.PHI * (self.concrete_shear + self.inner_shear + self._added_shear(of_wrap)),
            lambda: np.maximum(
                self._concrete_by_eurocode(shear.GAMMA_CONCRETE),
                self._stirrups_by_eurocode(shear.GAMMA_CONCRETE, shear.GAMMA_STEEL),
            ),
        )

    @Output("N", "φV_n with φ = 0.75, C_E and ψ_f; under eurocode, V_Rd", since=2)
    def design_shear(self) -> Array:
        return self._design_shear(self.wrap_design_shear)

    @Step("N", "φV_n of the member without its wrap")
    def existing_shear(self) -> Array:
        return self._design_shear(0.0)

    @node
    def needs_least_stirrups(self) -> Mask:
        """ACI 318, 9.6.3.1. A member three times as wide as it is high is taken as a slab [A], which is exempt."""
        by_2019 = 0.083 * shear.PHI * np.sqrt(self.concrete_strength) * self.shear_area
        onset = np.where(self.chosen("code", "aci318_19"), by_2019, 0.5 * shear.PHI * self.concrete_shear)
        exempt = (self.height <= _SHALLOW) | (self.width >= 3 * self.height)
        return self.factored_shear > np.where(exempt, shear.PHI * self.concrete_shear, onset)

    @Step("N/mm", "A_v f_yt/s, with what a wrap and mesh give over the same depth [A]")
    def provided_flow(self) -> Array:
        return self.stirrup_flow + (self.wrap_design_shear + self.mesh_shear) / self.shear_depth

    @Step("mm", "Largest spacing of shear reinforcement")
    def spacing_limit(self) -> Array:
        needed = np.minimum(
            self.factored_shear / shear.PHI - self.concrete_shear, self.provided_flow * self.shear_depth
        )
        return shear.most_spacing(self.concrete_strength, self.shear_area, self.shear_depth, needed)

    @node
    def stirrup_gap(self) -> Array:
        """The stirrups' spacing; 0 with none."""
        return np.where(self.stirrup_area > 0, self.stirrup_spacing, 0.0) if self.has("stirrup_area") else 0.0

    @node
    def strip_gap(self) -> Array:
        """The wrap's spacing; 0 for a continuous sheet or none."""
        if not (self.has_wrap and self.in_strips):
            return 0.0
        return np.where(self.wrapped & (self.wrap_width < self.wrap_spacing), self.wrap_spacing, 0.0)

    @Step("mm", "Spacing of the closest shear reinforcement; 0 beside mesh or a continuous wrap [A]")
    def closest_spacing(self) -> Array:
        of_both = np.where(self.stirrup_gap > 0, np.minimum(self.stirrup_gap, self.strip_gap), self.strip_gap)
        return np.where(self.mesh_shear > 0, 0.0, np.where(self.wrap_shear > 0, of_both, self.stirrup_gap))

    @node
    def shear_is_described(self) -> bool:
        return any(name in self.given for name in ("stirrup_area", "wrap", "shear_method", "factored_shear"))

    @node
    def overrated_by_depth(self) -> Mask:
        has_size_effect = self.by_eurocode | (self.chosen("shear_method", "code") & self.chosen("code", "aci318_19"))
        return np.logical_not(has_size_effect | self.has_least_stirrups) & (self.shear_depth > _DEEP)

    @Doubt(
        "stirrup_area",
        "is not given, so this deep member was read as having no stirrups, for which the code's V_c is unsafe. "
        'Give its stirrups. If it has none, write stirrup_area = 0, and prefer code = "aci318_19".',
        since=2,
    )
    def stirrups_forgotten(self) -> Mask:
        return "stirrup_area" not in self.given and "shear_method" in self.results_read and self.overrated_by_depth

    @Doubt(
        "stirrup_fy",
        "is not given, so it was read as fy, although stirrups are often of a weaker grade than bars of over 300 MPa. "
        "Give stirrup_fy from the drawings, or give it the value of fy to keep it.",
        since=2,
    )
    def stirrups_as_strong_as_bars(self) -> Mask:
        return "stirrup_fy" not in self.given and (self.stirrup_area > 0) & (self.fy > 300)

    @Flag(
        "The member is deeper than 600 mm without the least stirrups; such tests reach about 0.8 of this code's V_c",
        bit=25,
        since=2,
    )
    def deep_without_stirrups(self) -> Mask:
        return self.shear_is_described and self.overrated_by_depth

    @Flag(
        "Stirrups or strips are over d/2 or 600 mm apart, so a crack may miss them; all were counted", bit=26, since=2
    )
    def shear_reinforcement_too_sparse(self) -> Mask:
        if not self.shear_is_described:
            return False
        limit = shear.most_spacing(self.concrete_strength, self.shear_area, self.shear_depth, 0.0)
        return np.maximum(self.stirrup_gap, self.strip_gap) > limit

    @Flag("The shear span is under 2 d, outside the range of the shear formulas [M]", bit=27, since=2)
    def short_shear_span(self) -> Mask:
        if not self.shear_is_described:
            return False
        to_the_middle = self.pick(
            "loading",
            two_point=lambda: self.shear_span,
            central=lambda: self.span / 2,
            uniform=lambda: np.where(self.is_cantilever, self.span, self.span / 2),
        )
        return to_the_middle < 2 * self.shear_depth
