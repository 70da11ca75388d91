"""The width of the member's cracks, on first loading and after the cycles."""

import numpy as np

from ferromodel.mechanics import cracked, cracks, fatigue, fracture, mesh
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.elastic import Elastic
from ferromodel.mechanics.section import Section
from ferromodel.models.beam.mesh import JOINED
from ferromodel.models.declare import Flag, Output, choice, node
from ferromodel.models.paris import WEAKNESSES, Paris


class Cracks(Paris):
    # From MemberMix
    concrete_strength: Array
    # From Shape
    compression_flange_thickness: Array
    has_flange: bool
    height: Array
    may_hog: bool
    tension_flange_thickness: Array
    width: Array
    # From MemberBars
    has_tension_bars: bool
    net_steel_area: Array
    outer_depth: Array
    outer_diameter: Array
    outer_spacing: Array
    steel_modulus: Array
    # From MemberMesh
    band: Array
    has_mesh: bool
    mesh_efficiency: Array
    meshed: Mask
    v_f: Array
    wire_diameter: Array
    # From Jacket
    jacketed: Mask
    outer_face: Array
    # From CrossSection
    cracked: Elastic
    steel_depth: Array
    whole_section: Section
    # From RepeatedLoad
    cycles: Array
    # From ServiceStresses
    face_strain: Array
    service_curvature: Array
    steel_stress: Array
    # From Fatigue
    bond_retention: Array
    curvature_range: Array

    crack_method = choice("Crack width formula for the bars", "gergely_lutz", "frosch", "eurocode", "fracture")
    crack_growth = choice(
        "Growth of cracks under repeated load; none also keeps deflection as it was", "bond_slip", "paris", "none"
    )

    @node
    def bar_stress(self) -> Array:
        return np.maximum(self.steel_stress, 0.0)

    @node
    def bar_ratio(self) -> Array:
        return self.net_steel_area / (self.width * self.height)

    @node
    def bar_cover(self) -> Array:
        """From the tension face to the centre of the bars."""
        return self.outer_face - self.outer_depth

    def _eurocode_width(self) -> Array:
        return cracks.eurocode(
            stress=self.bar_stress,
            steel_modulus=self.steel_modulus,
            fc=self.concrete_strength,
            height=self.outer_face,
            cover=self.bar_cover,
            axis=cracked.solve(self.whole_section, cracks.eurocode_modulus(self.concrete_strength)).axis,
            diameter=self.outer_diameter,
            spacing=self.outer_spacing,
            area_per_width=self.bar_ratio * self.height,
        )

    def _fracture_width(self) -> Array:
        self.assume(WEAKNESSES)
        return fracture.crack_width(
            stress=self.bar_stress,
            area_per_width=self.bar_ratio * self.height,
            steel_ratio=self.bar_ratio,
            fc=self.concrete_strength,
            steel_modulus=self.steel_modulus,
            xi=fracture.initial_depth(self.bar_stress),
        )

    @node
    def bar_crack_width(self) -> Array:
        """The width that the bars alone would hold; infinite with none."""
        if not self.has_tension_bars:
            return np.inf
        if self.has_flange and (self.may_hog or self.has("bottom_flange_thickness")):
            self.assume(
                "Crack widths take the bars as spread over the web. Further out in a flange, cracks can be wider."
            )
        strain = self.face_strain
        width = self.pick(
            "crack_method",
            gergely_lutz=lambda: cracks.gergely_lutz(strain, self.steel_modulus, self.bar_cover, self.outer_spacing),
            frosch=lambda: cracks.frosch(strain, self.bar_cover, self.outer_spacing),
            eurocode=self._eurocode_width,
            fracture=self._fracture_width,
        )
        return np.where(self.net_steel_area == 0, np.inf, width)

    @node
    def mesh_crack_width(self) -> Array:
        """The width that the mesh alone would hold; infinite with none."""
        if not self.has_mesh:
            return np.inf
        surface = mesh.specific_surface(self.mesh_efficiency * self.v_f, self.wire_diameter)
        mean_width = np.where(self.meshed, self.face_strain * cracks.mean_spacing(surface), np.inf)
        if not self.has_tension_bars:
            return mean_width
        self.assume(JOINED)
        zone = cracks.tension_zone(self.outer_face, self.bar_cover, self.cracked.axis)
        return np.where(self.net_steel_area > 0, cracks.mesh_beside_bars(mean_width, self.band, zone), mean_width)

    @node
    def paris_crack(self) -> fracture.Growth:
        self.assume(WEAKNESSES)
        # With no bars the crack is followed as far as the shape factor holds.
        to_bars = np.where(self.steel_depth < self.height, 1 - self.steel_depth / self.height, np.inf)
        return fracture.Growth(
            stress_range=self.bar_stress * ratio(self.curvature_range, self.service_curvature),
            height=self.height,
            start=fracture.initial_depth(self.bar_stress),
            end=np.minimum(to_bars, fracture.DEEPEST),
            coefficient=self.paris_coefficient,
            exponent=self.paris_exponent,
        )

    def _paris_growth(self) -> Array:
        return fracture.opening_factor(fracture.depth_after(self.paris_crack, self.cycles) - self.paris_crack.start)

    @Output("mm", "Crack width")
    def crack_width(self) -> Array:
        self.assume("Crack widths have been checked against formulas only, not against measured widths.")
        width = np.where(self.face_strain == 0, 0.0, cracks.combined(self.bar_crack_width, self.mesh_crack_width))
        if not self.has("cycles"):
            return width
        return width * self.pick(
            "crack_growth",
            bond_slip=lambda: fatigue.crack_growth(self.bond_retention),
            paris=self._paris_growth,
            none=lambda: 1.0,
        )

    @Flag("The fracture model is outside its range of steel ratio or shape, or its crack has reached the bars", bit=16)
    def fracture_model_out_of_range(self) -> Mask:
        not_a_slab = self.jacketed | (self.tension_flange_thickness + self.compression_flange_thickness > 0)
        outside = self.chosen("crack_method", "fracture") & (fracture.outside_range(self.bar_ratio) | not_a_slab)
        if self.may_be("crack_growth", "paris") and self.has("cycles"):
            at_bars = self.chosen("crack_growth", "paris") & (self.cycles > fracture.life(self.paris_crack))
            return outside | at_bars
        return self.may_be("crack_method", "fracture") and outside
