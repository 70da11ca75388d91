"""What the member's section holds, and its elastic states. `bare` means without the FRP."""

from typing import Any

from ...mechanics import mesh, section
from ...mechanics.arrays import Array
from ...mechanics.section import Elastic, Section
from ..declare import NOT_NEGATIVE, POSITIVE_FRACTION, Doubt, Input, Rule, Subject, choice, node
from ..shared_inputs import steel_yield

_THICKEST_FERROCEMENT = 100.0  # mm [A]


class CrossSection(Subject):
    top_steel_area = Input(
        "mm^2", "Area of the top bars", default=0, limits=NOT_NEGATIVE, usual=(10, 50000), part="top bars"
    )
    uncracked_section = choice("Section before cracking", "gross", "transformed")

    @Input("mm", "Depth of the top bars", usual=(3, 500))
    def top_depth(self) -> Array:
        """height − depth"""
        return self.height - self.depth

    @steel_yield("Yield stress of the top bars")
    def top_fy(self) -> Array:
        """fy"""
        return self.fy

    @Input("mm", "Thickness of the mesh band at the tension face", usual=(5, 3000))
    def mesh_thickness(self) -> Array:
        """height"""
        return self.height

    @Input("MPa", "Effective modulus of the mesh", usual=(50e3, 230e3))
    def mesh_modulus(self) -> Array:
        """200000, 138000, 104000 or 138000, by type [M]"""
        return mesh.typical_modulus(self.mesh_type)

    @Input("1", "Share of the mesh that acts along the span", limits=POSITIVE_FRACTION)
    def mesh_efficiency(self) -> Array:
        """0.5, 0.5, 0.375 or 0.65, by type [M]"""
        return mesh.efficiency(self.mesh_type)

    @node
    def band(self) -> Array:
        return self.mesh_thickness

    @node
    def bare_section(self) -> Section:
        bare = Section(self.width, self.height, steel_modulus=self.steel_modulus)
        if self.has_bars:
            bare = bare._replace(steel_area=self.net_steel_area, depth=self.depth, fy=self.fy)
        if self.has("top_steel_area"):
            bare = bare._replace(top_area=self.top_steel_area, top_depth=self.top_depth, top_fy=self.top_fy)
        if self.has_mesh:
            self.assume(
                "Mesh in a concrete member is taken as smeared, fully bonded and never breaking. No tests cover it."
            )
            bare = bare._replace(
                mesh_area=self.mesh_efficiency * self.v_f * self.width * self.band,
                mesh_thickness=self.band,
                mesh_fy=self.mesh_fy,
                mesh_modulus=self.mesh_modulus,
            )
        return bare

    @node
    def whole_section(self) -> Section:
        if not self.has_frp:
            return self.bare_section
        return self.bare_section._replace(frp_stiffness=self.axial_stiffness * self.frp_width)

    def _uncracked(self, counted: Section) -> Elastic:
        transformed = self.chosen("uncracked_section", "transformed")
        return section.uncracked(counted, self.concrete_modulus, transformed, self.repair_thickness, self.repair_ratio)

    @node
    def uncracked(self) -> Elastic:
        needs_reinforcement = self.may_be("uncracked_section", "transformed")
        return self._uncracked(self.whole_section if needs_reinforcement else Section(self.width, self.height))

    @node
    def bare_uncracked(self) -> Elastic:
        return self._uncracked(self.bare_section) if self.may_be("uncracked_section", "transformed") else self.uncracked

    @node
    def bare_cracked(self) -> Elastic:
        return section.cracked(self.bare_section, self.concrete_modulus)

    @node
    def cracked(self) -> Elastic:
        return section.cracked(self.whole_section, self.concrete_modulus) if self.has_frp else self.bare_cracked

    @node
    def steel_depth(self) -> Array:
        """Depth of the main steel: the bars, or the outermost mesh where there are none."""
        return self.of_main_steel(lambda: self.depth, lambda: self.height)

    @node
    def yield_strain(self) -> Array:
        return self.yield_stress / self.main_steel_modulus

    def compliance(self, state: Elastic) -> Array:
        """Strain of the main steel under a unit moment."""
        return section.strain_per_moment(state, self.concrete_modulus, self.steel_depth)

    @Rule("top_depth", "is not less than the height. Measure it from the compression face")
    def top_bars_outside(self) -> Array:
        return "top_depth" in self.given and self.top_depth >= self.height

    @Rule("mesh_thickness", "exceeds the height. The band lies inside the section, so include it in height")
    def band_outside(self) -> Array:
        return self.mesh_thickness > self.height

    @Doubt(
        "mesh_thickness",
        "is not given, so the mesh was spread through the whole height, and not kept in the repair layer. "
        "Give mesh_thickness the value of repair_thickness for mesh in the layer, "
        "or that of height for mesh all through.",
    )
    def mesh_outside_repair(self) -> Array:
        if "mesh_thickness" in self.given:
            return False
        return (self.v_f > 0) & (self.repair_thickness > 0) & (self.repair_thickness < self.height)

    @Doubt(
        "mesh_thickness",
        "is not given, so the mesh was spread through the whole height of a beam with bars. "
        "Give mesh_thickness for a band at the tension face, or give it the value of height for mesh all through.",
    )
    def mesh_all_through_a_beam(self) -> Array:
        if "mesh_thickness" in self.given or self.has("repair_thickness"):
            return False
        return (self.v_f > 0) & (self.steel_area > 0) & (self.height > _THICKEST_FERROCEMENT)

    def drawing(self) -> dict[str, Any]:
        whole = self.whole_section
        counted = self.has_bars and any(name in self.given for name in ("bar_count", "bar_diameter", "bar_spacing"))
        return {
            "width": whole.width,
            "height": whole.height,
            "bars": [whole.depth, whole.steel_area, self.bar_count if counted else 0],
            "top_bars": [whole.top_depth, whole.top_area, 0],
            "mesh_band": whole.mesh_thickness * (whole.mesh_area > 0),
            "frp": [self.frp_width, self.frp_layers],
            "repair": self.repair_thickness,
        }
