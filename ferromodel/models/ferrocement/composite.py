"""Ferrocement as a material: its mortar and mesh, and the composite's properties."""

import numpy as np

from ferromodel.mechanics import cracks, mesh
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import (
    FRACTION,
    POSITIVE_FRACTION,
    Doubt,
    Flag,
    Input,
    Limits,
    Output,
    Rule,
    Subject,
    choice,
    node,
)

# Strands of expanded metal are taken at the angle whose cos² is its typical efficiency, 0.65 [A].
_STRAND_ANGLE = float(np.degrees(np.arccos(np.sqrt(0.65))))


def _for_hexagons(key: str) -> Doubt:
    message = (
        "describes hexagonal mesh, and no cell has any, so it changes nothing. "
        f'Write mesh_type = "hexagonal", or leave {key} out; mesh_angle turns a mesh of any kind.'
    )

    def holds(strip: "Composite") -> bool:
        return key in strip.given and not strip.ever("mesh_type", "hexagonal")

    return Doubt(key, message, formula=holds)


class Composite(Subject):
    # From Mix
    concrete_modulus: Array
    concrete_strength: Array
    rupture_modulus: Array
    # From Rectangle
    height: Array
    width: Array
    # From Mesh
    mesh_fy: Array
    mesh_type: Array
    wire_diameter: Array
    # From Corrosion
    fraction: Array
    remaining_diameter: Array

    poisson_ratio = Input("1", "Poisson's ratio of the mortar", default=0.2, limits=Limits(0, 0.5))
    mesh_angle = Input("deg", "Angle between the mesh's long direction and the span", default=0, limits=Limits(0, 90))
    mesh_rupture_strain = Input(
        "1", "Rupture strain of the mesh [A]", default=mesh.RUPTURE_STRAIN, limits=Limits(0.002, 0.5)
    )
    wire_length = Input("mm", "Length of cut wires; leave out for continuous mesh")
    twist_ratio = Input("1", "Hexagonal mesh: length of a twist over that of a diagonal", default=mesh.TWIST_RATIO)
    diagonal_angle = Input(
        "deg", "Hexagonal mesh: angle of the diagonals", default=mesh.DIAGONAL_ANGLE, limits=Limits(5, 85)
    )
    first_crack_method = choice("Formula for the first-crack stress", "naaman_shah", "mixture")
    tension_strain = Input("1", "Strain of the tension face, for the outputs that name it", limits=Limits(0, 0.5, True))
    shear_strain = Input("1", "In-plane shear strain, for shear_stress", limits=Limits(0, 0.5))
    other_modulus = Input("MPa", "For mixed_modulus: composite modulus with the other mesh", usual=(8e3, 80e3))
    other_share = Input("1", "For mixed_modulus: share of the thickness with the other mesh", limits=FRACTION)

    @Input("MPa", "Tensile strength of the mortar", usual=(1, 8), default_rule="0.5 √f [A]")
    def tensile_strength(self) -> Array:
        self.assume("The mortar's tensile strength is assumed to be 0.5 √f. Test your own mortar.")
        return 0.5 * np.sqrt(self.concrete_strength)

    @Input("MPa", "Peak bond stress of the wires", usual=(1, 15), default_rule="1.6 tensile_strength")
    def bond_stress(self) -> Array:
        return 1.6 * self.tensile_strength

    @Input("MPa", "Tensile strength of the mesh", usual=(150, 2000), default_rule="mesh_fy [A]", copied=True)
    def mesh_fu(self) -> Array:
        return self.mesh_fy

    @Input("MPa", "Effective modulus of the mesh", usual=(50e3, 230e3), default_rule="by type and angle [M]")
    def mesh_modulus(self) -> Array:
        return mesh.typical_modulus(self.mesh_type, self.mesh_angle)

    @Input(
        "1",
        "Share of the mesh that acts along the span",
        limits=POSITIVE_FRACTION,
        default_rule="by type and angle [M]; for hexagonal mesh, not above its weaker segment's",
    )
    def mesh_efficiency(self) -> Array:
        return mesh.efficiency(self.mesh_type, self.mesh_angle, self.twist_ratio, self.diagonal_angle)

    @node
    def band(self) -> Array:
        return self.height

    @Output("1", "Length efficiency μ of the wires")
    def length_efficiency(self) -> Array:
        if "wire_length" not in self.given:
            return np.float64(1)
        return mesh.length_efficiency(self.wire_length, self.mesh_fu, self.wire_diameter, self.bond_stress)

    @Output("1", "Orientation factor F_2, were the wires short random fibres")
    def fibre_orientation(self) -> Array:
        return mesh.orientation_factor(self.width, self.height, self.wire_length)

    @node
    def wire_modulus(self) -> Array:
        return self.length_efficiency * self.mesh_modulus

    @node
    def segments(self) -> mesh.Hexagonal:
        return mesh.hexagonal(
            self.fraction, self.concrete_modulus, self.wire_modulus, self.twist_ratio, self.diagonal_angle
        )

    @node
    def families(self) -> mesh.Families:
        """Wires along the mesh's long direction, and a pair turned either way from it."""
        hexagonal = self.chosen("mesh_type", "hexagonal")
        expanded = self.chosen("mesh_type", "expanded")
        straight = np.select([hexagonal, expanded], [self.twist_ratio / (self.twist_ratio + 1), 0.0], 0.5)
        turn = np.select([hexagonal, expanded], [self.diagonal_angle, _STRAND_ANGLE], 90.0)
        turned = self.fraction * (1 - straight) / 2
        angle = self.mesh_angle
        return [(self.fraction * straight, angle), (turned, angle + turn), (turned, angle - turn)]

    @Output("1", "Volume fraction in the load direction, v_L")
    def longitudinal_fraction(self) -> Array:
        return self.mesh_efficiency * self.fraction

    @Output("1/mm", "Specific surface in the load direction, S_L")
    def specific_surface(self) -> Array:
        return mesh.specific_surface(self.longitudinal_fraction, self.remaining_diameter)

    @Output("MPa", "Uncracked modulus of the composite")
    def composite_modulus(self) -> Array:
        in_series = self.chosen("mesh_type", "hexagonal") & (self.mesh_angle == 0)
        return np.where(
            in_series,
            self.segments.modulus,
            mesh.modulus(self.concrete_modulus, self.wire_modulus, self.families),
        )

    @Output("MPa", "In-plane shear modulus of the composite")
    def shear_modulus(self) -> Array:
        return mesh.shear_modulus(self.concrete_modulus, self.poisson_ratio, self.wire_modulus, self.families)

    @Output("MPa", "Uncracked modulus by Naaman and Shah")
    def naaman_shah_modulus(self) -> Array:
        return mesh.naaman_shah_modulus(self.concrete_modulus, self.mesh_modulus, self.longitudinal_fraction)

    @Output("MPa", "Cracked modulus by Naaman and Shah")
    def naaman_shah_cracked_modulus(self) -> Array:
        return mesh.naaman_shah_cracked_modulus(self.mesh_modulus, self.longitudinal_fraction)

    @Output("MPa", "Elastic stress of the uncracked composite at tension_strain")
    def elastic_stress(self) -> Array:
        wires = [self.wire_modulus * self.tension_strain * np.cos(np.radians(angle)) ** 2 for _, angle in self.families]
        return mesh.composite_stress(self.concrete_modulus * self.tension_strain, wires, self.families)

    @Output("MPa", "Elastic in-plane shear stress at shear_strain; not a strength")
    def shear_stress(self) -> Array:
        wires = [
            self.wire_modulus * self.shear_strain * np.sin(2 * np.radians(angle)) / 2 for _, angle in self.families
        ]
        mortar = self.concrete_modulus / (2 * (1 + self.poisson_ratio)) * self.shear_strain
        return mesh.shear_stress(mortar, wires, self.families)

    @Output("1", "v_L by the cos² rule, which ignores the weakness of square mesh at 45°")
    def projected_fraction(self) -> Array:
        return mesh.fraction_along(self.families)

    @Output("MPa", "Modulus where a share of the thickness holds another mesh, of other_modulus")
    def mixed_modulus(self) -> Array:
        return mesh.mixed_modulus(
            [self.composite_modulus, self.other_modulus], [1 - self.other_share, self.other_share]
        )

    @Output("MPa", "Stress at first crack in direct tension")
    def first_crack_stress(self) -> Array:
        tensile = self.tensile_strength
        return self.pick(
            "first_crack_method",
            naaman_shah=lambda: mesh.first_crack_stress(tensile, self.specific_surface),
            mixture=lambda: mesh.first_crack_stress_mixture(tensile, self.composite_modulus, self.concrete_modulus),
        )

    @Output("MPa", "Stress of the cracked composite when the mesh yields")
    def composite_yield_stress(self) -> Array:
        return self.length_efficiency * self.mesh_fy * self.longitudinal_fraction

    @Output("MPa", "Tensile strength of the cracked composite")
    def composite_tensile_strength(self) -> Array:
        return self.length_efficiency * self.mesh_fu * self.longitudinal_fraction

    @Output("MPa", "Compressive strength of the composite")
    def composite_compressive_strength(self) -> Array:
        mortar = np.where(self.chosen("mesh_type", "hexagonal"), self.segments.mortar_fraction, 1 - self.fraction)
        return mesh.compressive_strength(self.concrete_strength, mortar)

    @Output("MPa", "Empirical flexural first-crack stress, from the volume fraction")
    def flexural_crack_stress_by_volume(self) -> Array:
        return mesh.flexural_crack_stress_by_volume(self.longitudinal_fraction)

    @Output("MPa", "Empirical flexural first-crack stress, from the specific surface")
    def flexural_crack_stress_by_surface(self) -> Array:
        return mesh.flexural_crack_stress_by_surface(self.rupture_modulus, self.specific_surface)

    @node
    def mortar_per_wire(self) -> Array:
        return cracks.mortar_per_wire(self.remaining_diameter, self.longitudinal_fraction)

    @Output("mm", "Mean crack spacing")
    def crack_spacing(self) -> Array:
        return cracks.mean_spacing(self.specific_surface, self.bond_stress / self.tensile_strength)

    @Output("mm", "Largest crack spacing, by Huq and Pama")
    def maximum_crack_spacing(self) -> Array:
        return cracks.maximum_spacing(
            self.tensile_strength, self.bond_stress, self.remaining_diameter, self.mortar_per_wire
        )

    @Rule("mesh_fu", "is below mesh_fy. Give both, or check which is which", sampled=False)
    def weaker_than_yield(self) -> Mask:
        return self.mesh_fu < self.mesh_fy

    @Doubt(
        "rupture_modulus",
        "does not set the cracking moment of ferrocement: tensile_strength does, which is not given and was read as "
        "0.5 √f. Give tensile_strength from your own tests, or leave rupture_modulus out to keep that value.",
    )
    def rupture_modulus_for_cracking(self) -> Mask:
        assumed = "tensile_strength" in self.results_read and "tensile_strength" not in self.given
        return assumed and "rupture_modulus" in self.given

    twist_without_hexagons = _for_hexagons("twist_ratio")
    diagonal_without_hexagons = _for_hexagons("diagonal_angle")

    @Flag("The mesh is too light to carry the cracking stress, and breaks at first crack in direct tension", bit=8)
    def below_minimum_mesh(self) -> Mask:
        least = mesh.minimum_fraction(self.first_crack_stress, self.mesh_fu)
        return self.length_efficiency * self.longitudinal_fraction < least
