"""The member's wire mesh: in a band at its tension face, or in its jacket."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import mesh
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.section import Band, Strip
from ferromodel.models.beam import Mesh
from ferromodel.models.declare import POSITIVE_FRACTION, Doubt, Input, Limits, Rule, node

_THICKEST_FERROCEMENT = 100.0  # mm [A]


class MemberMesh(Mesh):
    # From Shape
    has_flange: bool
    height: Array
    strips: tuple[Strip, ...]
    # From MemberBars
    steel_area: Array
    # From Jacket
    jacket_thickness: Array
    mesh_in_jacket: bool
    mortar: tuple[Strip, ...]
    outer_face: Array
    # From CrossSection
    added_under_load: Callable[[Band], Band]
    initial_strain_at: Callable[[Array], Array]
    # From Repair
    repair_thickness: Array

    @Input("mm", "Thickness of the mesh band at the tension face", usual=(5, 3000), default_rule="height", copied=True)
    def mesh_thickness(self) -> Array:
        return self.height

    @Input(
        "MPa",
        "Effective modulus of the mesh",
        usual=(50e3, 230e3),
        default_rule="200000, 138000, 104000 or 138000, by type [M]",
    )
    def mesh_modulus(self) -> Array:
        return mesh.typical_modulus(self.mesh_type)

    @Input(
        "1",
        "Share of the mesh that acts along the span",
        limits=POSITIVE_FRACTION,
        default_rule="0.5, 0.5, 0.375 or 0.65, by type [M]",
    )
    def mesh_efficiency(self) -> Array:
        return mesh.efficiency(self.mesh_type)

    mesh_rupture_strain = Input(
        "1",
        "Strain at which the mesh breaks; without it, it never does",
        limits=Limits(0, 0.5, True),
        usual=(0.002, 0.2),
        since=2,
    )

    @node
    def band(self) -> Array:
        return self.jacket_thickness if self.mesh_in_jacket else self.mesh_thickness

    @node
    def counted_fraction(self) -> Array:
        self.assume("v_f from mesh_layers takes two sets of wires at wire_spacing, as in square mesh.")
        counted = mesh.volume_fraction(self.mesh_layers, self.wire_diameter, self.wire_spacing, self.band)
        return np.where(self.band == 0, 0.0, counted)

    @node
    def meshed(self) -> Mask:
        """The cells that have mesh."""
        return self.has_mesh and (self.v_f > 0) & (self.band > 0)

    @node
    def mesh_may_break(self) -> bool:
        return self.has_mesh and "mesh_rupture_strain" in self.given

    def _mesh_in(self, strip: Strip) -> Band:
        width = self.mesh_efficiency * self.v_f * strip.width
        return Band(f"mesh of the {strip.name}", width, strip.top, strip.bottom, self.mesh_modulus, self.mesh_fy)

    @node
    def inner_mesh(self) -> tuple[Band, ...]:
        if self.mesh_in_jacket or not self.has_mesh:
            return ()
        self.assume("Mesh in a concrete member is taken as smeared and fully bonded. No tests cover it.")
        return tuple(self._mesh_in(strip.between(self.height - self.band, self.height)) for strip in self.strips)

    @node
    def jacket_mesh(self) -> tuple[Band, ...]:
        if not (self.mesh_in_jacket and self.has_mesh):
            return ()
        self.assume("The jacket is taken as fully bonded, and its mortar is ignored once cracked. No tests cover it.")
        return tuple(self.added_under_load(self._mesh_in(strip)) for strip in self.mortar)

    @node
    def mesh_initial_strain(self) -> Array:
        """The strain at the outermost mesh when it was added."""
        return self.initial_strain_at(self.outer_face) if self.mesh_in_jacket else 0.0

    @node
    def mesh_all_through(self) -> Array:
        """v_f where the mesh fills the whole member, as in a ferrocement channel, and otherwise 0."""
        if self.mesh_in_jacket or not self.has_mesh:
            return np.float64(0)
        return self.v_f * (self.band >= self.height) if "mesh_thickness" in self.given else self.v_f

    @Rule("mesh_thickness", "exceeds the height. The band lies inside the section, so include it in height")
    def band_outside(self) -> Mask:
        return self.mesh_thickness > self.height

    @Doubt(
        "mesh_thickness",
        "is not given, so the mesh was spread through the whole height, and not kept in the repair layer. "
        "Give mesh_thickness the value of repair_thickness for mesh in the layer, "
        "or that of height for mesh all through.",
    )
    def mesh_outside_repair(self) -> Mask:
        if "mesh_thickness" in self.given or self.mesh_in_jacket:
            return False
        return (self.v_f > 0) & (self.repair_thickness > 0) & (self.repair_thickness < self.height)

    @Doubt(
        "mesh_thickness",
        "is not given, so the mesh was spread through the whole height of a beam with bars. "
        "Give mesh_thickness for a band at the tension face, or give it the value of height for mesh all through.",
    )
    def mesh_all_through_a_beam(self) -> Mask:
        if "mesh_thickness" in self.given or self.mesh_in_jacket or self.has("repair_thickness"):
            return False
        return (self.v_f > 0) & (self.steel_area > 0) & (self.height > _THICKEST_FERROCEMENT)

    @Doubt(
        "mesh_layers",
        "was spread over mesh_thickness, which is the height unless given, and not over the walls of this flanged "
        "member. Give v_f in its place, as 2 × mesh_layers × wire area/(wire_spacing × wall thickness).",
        since=2,
    )
    def layers_not_in_the_walls(self) -> Mask:
        if "v_f" in self.given or not self.has_flange:
            return False
        return self.mesh_all_through > 0
