"""A ferrocement laminate on the tension face, or a U-jacket that also runs up the sides. It holds the mesh."""

import numpy as np

from ferromodel.mechanics import equilibrium, shear
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.equilibrium import State
from ferromodel.mechanics.section import Band, Strip
from ferromodel.models.declare import NOT_NEGATIVE, Doubt, Flag, Input, Rule, Step, Subject, choice, node, over_parts
from ferromodel.models.shared_inputs import cylinder_strength


class Jacket(Subject):
    # From MemberMix
    concrete_strength: Array
    mortar_factor: Array
    # From Shape
    free_web_height: Array
    height: Array
    width: Array
    # From MemberMesh
    has_mesh: bool
    jacket_mesh: tuple[Band, ...]
    # From MemberLoads
    dead_moment: Array
    moment_over_shear: Array
    # From Frp
    has_frp: bool
    # From Flexure
    ultimate: State

    jacket_thickness = Input(
        "mm",
        "Thickness of a ferrocement jacket, outside height and width. The mesh is then the jacket's",
        default=0,
        limits=NOT_NEGATIVE,
        usual=(8, 100),
        part="a jacket",
        since=2,
    )
    jacket_height = Input(
        "mm",
        "How far the jacket runs up the sides from the old tension face; 0 is a laminate",
        default=0,
        limits=NOT_NEGATIVE,
        usual=(10, 3000),
        since=2,
    )
    jacket_fc = cylinder_strength("Strength of the jacket's mortar, without pyrophyllite", since=2)
    jacket_anchored = choice("Whether the jacket is closed or dowelled at its top", "no", "yes", since=2)

    @node
    def has_jacket(self) -> bool:
        return self.has("jacket_thickness")

    @node
    def mesh_in_jacket(self) -> bool:
        """Also where the jacket has no thickness, so that the mesh vanishes with it."""
        return "jacket_thickness" in self.given and "mesh_thickness" not in self.given

    @node
    def outer_face(self) -> Array:
        """Depth of the tension face, outside any jacket."""
        return self.height + self.jacket_thickness if self.has_jacket else self.height

    @node
    def mortar(self) -> tuple[Strip, ...]:
        if not self.has_jacket:
            return ()
        thickness = self.jacket_thickness
        if not self.has("jacket_height"):
            return (Strip("jacket's soffit", self.width, self.height, self.outer_face),)
        corners = 2 * np.minimum(thickness, self.jacket_height)  # which vanish with the sides
        return (
            Strip("jacket's soffit", self.width + corners, self.height, self.outer_face),
            Strip("jacket's sides", 2 * thickness, self.height - self.jacket_height, self.height),
        )

    @Step("1", "The mortar's modulus over the concrete's [A]")
    def jacket_ratio(self) -> Array:
        return np.sqrt(self.jacket_fc * self.mortar_factor / self.concrete_strength)

    @over_parts
    @Step("N", "Force in the jacket's mesh at capacity")
    def jacket_force(self) -> Array:
        return sum(equilibrium.band_force(band, self.ultimate).force for band in self.jacket_mesh)

    @Step("MPa", "Shear stress on the jacket's joint at capacity: its force × V/M over the bonded perimeter [A]")
    def joint_stress(self) -> Array:
        if not self.has_jacket:
            return np.float64(0)
        perimeter = self.width + 2 * self.jacket_height
        return np.abs(ratio(self.jacket_force, self.moment_over_shear * perimeter))

    @Step("MPa", "Shear strength of a roughened joint without ties [M]")
    def joint_strength(self) -> Array:
        return np.float64(shear.JOINT_STRENGTH)

    @node
    def jacketed(self) -> Mask:
        """The cells that have a jacket."""
        return self.has_jacket and self.jacket_thickness > 0

    @Rule(
        "mesh_thickness",
        "places the mesh inside the member, but beside a jacket the mesh is the jacket's. Leave mesh_thickness out",
        sampled=False,
        since=2,
    )
    def mesh_in_two_places(self) -> Mask:
        return self.jacketed

    @Rule(
        "jacket_height",
        "runs into a flange, or past the member. Measure it along the free web, from the old tension face",
        sampled=False,
        since=2,
    )
    def jacket_too_high(self) -> Mask:
        return self.jacket_height > self.free_web_height

    @Doubt(
        "jacket_thickness",
        "is 0 in every cell, and the mesh was taken as the jacket's, so there is none. "
        "For mesh inside the member, give mesh_thickness or leave jacket_thickness out.",
        since=2,
    )
    def mesh_without_jacket(self) -> Mask:
        if not (self.mesh_in_jacket and self.has_mesh):
            return False
        return not self.has_jacket

    @Doubt(
        "dead_moment",
        "was not taken to act while the jacket is cast: initial_moment is not given, so it was read as 0. "
        'Write initial_moment = "dead_moment" under [derived] for a member that carries it then, '
        "or initial_moment = 0 for one that is propped.",
        since=2,
    )
    def preload_of_jacket_forgotten(self) -> Mask:
        if "initial_moment" in self.given or "mesh_modulus" not in self.results_read or self.has_frp:
            return False
        return self.jacketed & (self.dead_moment > 0)

    @Flag(
        "The jacket's joint carries over 0.55 MPa at capacity [M], and may slip; see interface_shear", bit=21, since=2
    )
    def jacket_may_slip(self) -> Mask:
        return self.has_jacket and self.joint_stress > self.joint_strength
