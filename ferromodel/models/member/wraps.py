"""FRP and mesh across the span, which carry shear as stirrups do."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import frp, mesh, shear
from ferromodel.mechanics.arrays import Array, Mask, look_up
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
    node,
)

_STIFFEST_USUAL_CARBON = 300e3  # MPa [A]. Stiffer fibres can break below the strain that shear is given.


def _as_the_frp(name: str) -> Doubt:
    key = f"wrap_{name}"
    message = (
        f"is not given, so it was read as frp_{name}, although the wrap's type or modulus is not that of the frp_ "
        f"inputs. Give {key} from the wrap's data sheet, or give it the same value to keep it."
    )

    def holds(member: "Wraps") -> Mask:
        matters = name != "rupture_strain" or member.wrap_modulus > _STIFFEST_USUAL_CARBON
        return key not in member.given and member.wrap_is_another_material & matters

    return Doubt(key, message, formula=holds, since=2)


class Wraps(Subject):
    # From MemberMix
    concrete_strength: Array
    # From Shape
    compression_flange_thickness: Array
    flange_thickness: Array
    height: Array
    hogs: Mask
    may_hog: bool
    tension_flange_thickness: Array
    # From MemberMesh
    has_mesh: bool
    mesh_all_through: Array
    mesh_efficiency: Array
    mesh_fy: Array
    mesh_modulus: Array
    mesh_type: Array
    meshed: Mask
    v_f: Array
    # From Jacket
    has_jacket: bool
    jacket_height: Array
    jacket_thickness: Array
    jacketed: Mask
    mesh_in_jacket: bool
    # From MemberLoads
    at_support: Callable[[str], Array]
    is_continuous: Mask
    may_be_continuous: bool
    # From Frp
    frp_modulus: Array
    frp_rupture_strain: Array
    frp_thickness: Array
    frp_type: Array
    # From Aci440Checks
    exposure: Array
    # From Shear
    by_eurocode: Mask
    effective_depth: Array
    shear_area: Array
    shear_depth: Array

    wrap = Input(
        "1", "FRP in shear: all round, a U, or two sides", tuple(shear.WRAPS), default=0, part="a wrap", since=2
    )
    wrap_layers = Input("1", "Plies of the wrap", default=1, limits=amount_up_to(100), usual=(1, 12), since=2)
    wrap_width = Input(
        "mm", "Width of each strip; a continuous sheet has none", limits=NOT_NEGATIVE, usual=(10, 1500), since=2
    )
    wrap_spacing = Input("mm", "Distance between the strips' centres, along the span", usual=(20, 1500), since=2)
    wrap_angle = Input(
        "degree",
        "Angle of the fibres to the span",
        default=90,
        limits=Limits(0, 90, True, harmless_high=True),
        usual=(20, 90),
        since=2,
    )

    @Input(
        "mm",
        "d_fv: from the top of the wrap to the tension bars",
        limits=NOT_NEGATIVE,
        usual=(30, 3000),
        since=2,
        default_rule="the web's depth clear of the flanges, as far as the tension bars",
    )
    def wrap_depth(self) -> Array:
        return self.at_support("clear_web_depth")

    @Input("1", "Fibre of the wrap, for C_E", tuple(frp.FIBRES), since=2, default_rule="frp_type")
    def wrap_type(self) -> Array:
        return self.frp_type

    @Input(
        "mm",
        "Thickness of one ply of the wrap",
        limits=NOT_NEGATIVE,
        usual=(0.03, 12),
        since=2,
        default_rule="frp_thickness",
        copied=True,
    )
    def wrap_thickness(self) -> Array:
        return self.frp_thickness

    @Input("MPa", "Modulus of the wrap", usual=(5e3, 700e3), since=2, default_rule="frp_modulus", copied=True)
    def wrap_modulus(self) -> Array:
        return self.frp_modulus

    @Input(
        "1",
        "Rupture strain of the wrap",
        limits=Limits(0, 0.2, True),
        usual=(0.002, 0.06),
        since=2,
        default_rule="frp_rupture_strain",
        copied=True,
    )
    def wrap_rupture_strain(self) -> Array:
        return self.frp_rupture_strain

    @node
    def has_wrap(self) -> bool:
        return self.has("wrap")

    @node
    def wrapped(self) -> Mask:
        """The cells that have a wrap."""
        return self.has_wrap and ~self.chosen("wrap", "none") & (self.wrap_layers > 0)

    @node
    def in_strips(self) -> bool:
        return "wrap_width" in self.given or "wrap_spacing" in self.given

    @node
    def clear_web_depth(self) -> Array:
        bottom = np.minimum(self.effective_depth, self.height - self.tension_flange_thickness)
        return np.maximum(bottom - self.compression_flange_thickness, 0.0)

    @node
    def wrap_height(self) -> Array:
        """How far the wrap runs up the web from its bottom, for the drawing."""
        return self.height - self.flange_thickness - np.maximum(self.at_support("clear_web_depth") - self.wrap_depth, 0)

    @node
    def bonded_depth(self) -> Array:
        return np.minimum(self.wrap_depth, self.shear_depth)

    @Step("N/mm", "n E_f t_f of the wrap")
    def wrap_stiffness(self) -> Array:
        return self.wrap_layers * self.wrap_thickness * self.wrap_modulus

    @Step("1", "w_f/s_f, which is sin α for a continuous sheet")
    def wrap_coverage(self) -> Array:
        continuous = np.sin(np.radians(self.wrap_angle))
        return np.minimum(self.wrap_width / self.wrap_spacing, continuous) if self.in_strips else continuous

    @Step("mm", "L_e: active bond length of the wrap")
    def wrap_bond_length(self) -> Array:
        return shear.bond_length(self.wrap_stiffness)

    @Step("1", "ε_fu of the wrap, with C_E")
    def wrap_design_rupture(self) -> Array:
        return frp.environment_factor(self.wrap_type, self.exposure) * self.wrap_rupture_strain

    def bond_strain(self, free_ends: Array, rupture: Array) -> Array:
        return shear.bond_strain(self.concrete_strength, self.wrap_bond_length, self.bonded_depth, free_ends, rupture)

    def _wrap_strain(self, rupture: Array) -> Array:
        bonded = self.bond_strain(np.where(self.chosen("wrap", "sides"), 2, 1), rupture)
        return np.minimum(np.where(self.chosen("wrap", "full"), 0.75 * rupture, bonded), shear.MOST_STRAIN)

    @Step("1", "ε_fe of the wrap", source="ACI 440.2R, 11.4.1")
    def wrap_strain(self) -> Array:
        return self._wrap_strain(self.wrap_rupture_strain)

    @Step("1", "ε_fe of the wrap, with C_E")
    def wrap_design_strain(self) -> Array:
        return self._wrap_strain(self.wrap_design_rupture)

    def _wrap_shear(self, strain: Array) -> Array:
        if self.may_hog or self.may_be_continuous:
            self.assume(
                "Where the member hogs, an open wrap ends in the tension zone, and may bond worse than is taken."
            )
        force = shear.wrap(self.wrap_stiffness, strain, self.wrap_coverage, self.wrap_angle, self.bonded_depth)
        return np.where(self.wrapped & ~self.by_eurocode, force, 0.0)

    @Output("N", "V_f of the wrap, before the cap on all shear reinforcement", since=2)
    def wrap_shear(self) -> Array:
        return self._wrap_shear(self.wrap_strain) if self.has_wrap else np.float64(0)

    @Step("N", "V_f with C_E", source="ACI 440.2R, 11.4")
    def wrap_design_shear(self) -> Array:
        return self._wrap_shear(self.wrap_design_strain) if self.has_wrap else np.float64(0)

    @Step("1", "ψ_f in shear", source="ACI 440.2R, table 11.3")
    def wrap_psi(self) -> Array:
        return look_up(shear.WRAPS.values(), self.wrap) if self.has_wrap else np.float64(0)

    @Step("MPa", "Strength of the mesh across the span, per unit of v_f [A]")
    def mesh_across(self) -> Array:
        self.assume("The mesh's share of the shear has no source, and no tests cover it.")
        efficiency = np.minimum(mesh.efficiency(self.mesh_type, 90.0), 1 - self.mesh_efficiency)
        modulus = self.mesh_modulus if "mesh_modulus" in self.given else mesh.typical_modulus(self.mesh_type, 90.0)
        return np.where(self.by_eurocode, 0.0, efficiency * shear.mesh_stress(self.mesh_fy, modulus))

    @Step("N", "Shear carried by mesh that fills the web, as in a ferrocement channel [A]")
    def web_mesh_shear(self) -> Array:
        if self.mesh_in_jacket or not self.has_mesh:
            return np.float64(0)
        return self.mesh_all_through * self.mesh_across * self.shear_area

    @Step("mm", "Depth over which the jacket's sides cross a shear crack")
    def jacket_depth(self) -> Array:
        from_tension_face = np.maximum(self.jacket_height - (self.height - self.shear_depth), 0.0)
        from_compression_face = np.minimum(self.jacket_height, self.shear_depth)
        return np.where(self.is_continuous & ~self.hogs, from_compression_face, from_tension_face)

    @Step("N", "Shear carried by the jacket's sides [A]")
    def jacket_shear(self) -> Array:
        if not (self.has_jacket and self.has_mesh and self.has("jacket_height")):
            return np.float64(0)
        flow = self.v_f * self.mesh_across * self.jacket_thickness
        return shear.jacket(flow, self.jacket_depth, self.chosen("jacket_anchored", "yes"))

    @Output("N", "Shear carried by the mesh, before the cap on all shear reinforcement [A]", since=2)
    def mesh_shear(self) -> Array:
        return self.web_mesh_shear + self.jacket_shear

    @Rule("wrap_width", "exceeds wrap_spacing. Give the spacing from centre to centre", sampled=False, since=2)
    def strips_overlap(self) -> Mask:
        return self.wrap_width > self.wrap_spacing

    @Rule("wrap_depth", "exceeds the height. Measure it from the top of the wrap to the bars", sampled=False, since=2)
    def wrap_outside(self) -> Mask:
        return self.wrap_depth > self.height

    @node
    def wrap_is_another_material(self) -> Mask:
        return self.wrapped & (
            (self.wrap_type != self.frp_type) | ~np.isclose(self.wrap_modulus, self.frp_modulus, rtol=0.2)
        )

    wrap_thickness_of_frp = _as_the_frp("thickness")
    wrap_modulus_of_frp = _as_the_frp("modulus")
    wrap_strain_of_frp = _as_the_frp("rupture_strain")

    @Doubt(
        "shear_method",
        'is "eurocode", which has no rule for a wrap or for mesh, so they were given no shear. '
        'Write shear_method = "code" to count them, or leave them out.',
        since=2,
    )
    def eurocode_beside_wraps(self) -> Mask:
        in_jacket = self.jacketed & self.meshed & (self.jacket_height > 0)
        return self.by_eurocode & (self.wrapped | in_jacket | (self.mesh_all_through > 0))

    @Flag("The wrap is on the two sides only; a third of such tests fell short of the prediction", bit=24, since=2)
    def wrap_on_sides_only(self) -> Mask:
        return self.has_wrap and self.wrapped & self.chosen("wrap", "sides")
