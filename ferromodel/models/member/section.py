"""The member's section as it stood and as it is, and their elastic states.

The `original` section has no jacket and no FRP. The `bare` one has the jacket, and the `whole` one has both.
"""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import cracked, elastic
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.elastic import Elastic, Piece
from ferromodel.mechanics.section import Band, Layer, Section, Strip
from ferromodel.models.declare import NOT_NEGATIVE, Flag, Input, Output, Step, Subject, choice, node
from ferromodel.models.declare.balances import CrackedSection


class CrossSection(Subject):
    # From MemberMix
    concrete_modulus: Array
    # From Shape
    height: Array
    strips: tuple[Strip, ...]
    # From MemberBars
    layers: tuple[Layer, ...]
    main_steel_modulus: Array
    of_main_steel: Callable[[Callable[[], Array], Callable[[], Array]], Array]
    outer_depth: Array
    yield_stress: Array
    # From MemberMesh
    inner_mesh: tuple[Band, ...]
    jacket_mesh: tuple[Band, ...]
    mesh_initial_strain: Array
    # From Jacket
    has_jacket: bool
    jacket_ratio: Array
    jacketed: Mask
    mortar: tuple[Strip, ...]
    outer_face: Array
    # From Frp
    bonded: Mask
    frp_sheet: tuple[Layer, ...]
    frp_sides: tuple[Band, ...]
    has_frp: bool
    # From Repair
    repair_ratio: Array
    repair_thickness: Array

    uncracked_section = choice("Section before cracking", "gross", "transformed")
    initial_moment = Input(
        "N*mm",
        "Moment when the FRP or the jacket was added",
        default=0,
        limits=NOT_NEGATIVE,
        usual=(2e3, 2e10),
        may_stay_nominal=True,
    )

    @node
    def original_section(self) -> Section:
        return Section(self.height, self.strips, self.layers, self.inner_mesh)

    @node
    def bare_section(self) -> Section:
        return self.original_section._replace(height=self.outer_face).adding(bands=self.jacket_mesh)

    @node
    def whole_section(self) -> Section:
        return self.bare_section.adding(self.frp_sheet, self.frp_sides)

    @node
    def outline_pieces(self) -> list[Piece]:
        return [elastic.piece(strip) for strip in self.strips]

    @node
    def outline(self) -> Elastic:
        return elastic.about_centroid(self.outline_pieces)

    @node
    def original_pieces(self) -> list[Piece]:
        """The uncracked concrete. A repair layer counts with its own modulus."""
        if not self.has("repair_thickness"):
            return self.outline_pieces
        repaired = (strip.between(self.height - self.repair_thickness, self.height) for strip in self.strips)
        return self.outline_pieces + [elastic.piece(strip, self.repair_ratio - 1) for strip in repaired]

    @node
    def gross_pieces(self) -> list[Piece]:
        return self.original_pieces + [elastic.piece(strip, self.jacket_ratio) for strip in self.mortar]

    def _uncracked(self, concrete: list[Piece], section: Callable[[], Section]) -> Elastic:
        if not self.may_be("uncracked_section", "transformed"):
            return elastic.about_centroid(concrete)
        counted = self.chosen("uncracked_section", "transformed")
        reinforcement = elastic.uncracked_reinforcement(section(), self.concrete_modulus, counted)
        return elastic.about_centroid(concrete + reinforcement)

    @node
    def uncracked(self) -> Elastic:
        return self._uncracked(self.gross_pieces, lambda: self.whole_section)

    @node
    def original_uncracked(self) -> Elastic:
        return self._uncracked(self.original_pieces, lambda: self.original_section)

    def _cracked(self, section: Section) -> Elastic:
        modulus = self.concrete_modulus
        return self.confirmed(cracked.solve(section, modulus), lambda: CrackedSection(section, modulus))

    @node
    def original_cracked(self) -> Elastic:
        return self._cracked(self.original_section)

    @node
    def bare_cracked(self) -> Elastic:
        return self._cracked(self.bare_section) if self.jacket_mesh else self.original_cracked

    @node
    def cracked(self) -> Elastic:
        return self._cracked(self.whole_section) if self.has_frp else self.bare_cracked

    @Output("mm^4", "Second moment of area of the gross section, with any mortar in units of the concrete", since=2)
    def gross_inertia(self) -> Array:
        return elastic.about_centroid(self.gross_pieces).inertia

    @Output("mm^4", "Second moment of area of the cracked section, in units of the concrete", since=2)
    def cracked_inertia(self) -> Array:
        return self.cracked.inertia

    @Step("mm", "Depth of the cracked elastic section's neutral axis")
    def cracked_axis(self) -> Array:
        return self.cracked.axis

    @node
    def has_preload(self) -> bool:
        return (self.has_frp or self.has_jacket) and self.has("initial_moment")

    def _carrying(self, state: Elastic) -> Elastic:
        """A section with no steel can only have carried its load uncracked."""
        empty = state.inertia == 0
        return Elastic(*(np.where(empty, a, b) for a, b in zip(self.outline, state, strict=True)))

    @node
    def original_carrying(self) -> Elastic:
        return self._carrying(self.original_cracked)

    @node
    def bare_carrying(self) -> Elastic:
        return self._carrying(self.bare_cracked) if self.jacket_mesh else self.original_carrying

    def strain_per_moment(self, state: Elastic, depth: Array) -> Array:
        return elastic.strain_per_moment(state, self.concrete_modulus, depth)

    def initial_strain_at(self, depth: Array) -> Array:
        """The strain at `depth` when the FRP or the jacket was added."""
        if not self.has_preload:
            return np.float64(0)
        return self.initial_moment * self.strain_per_moment(self.original_carrying, depth)

    def added_under_load(self, band: Band) -> Band:
        return band._replace(
            initial_strain_top=self.initial_strain_at(band.top),
            initial_strain_bottom=self.initial_strain_at(band.bottom),
        )

    @Step("1", "ε_bi: strain of the tension face under initial_moment")
    def initial_strain(self) -> Array:
        return self.initial_strain_at(self.height)

    @node
    def steel_depth(self) -> Array:
        """Depth of the main steel: the outermost bars, or the outermost mesh where there are none."""
        return self.of_main_steel(lambda: self.outer_depth, lambda: self.outer_face)

    @node
    def steel_initial_strain(self) -> Array:
        return self.of_main_steel(lambda: 0.0, lambda: self.mesh_initial_strain)

    @Step("1", "ε_y: yield strain of the main steel")
    def yield_strain(self) -> Array:
        return self.yield_stress / self.main_steel_modulus

    def compliance(self, state: Elastic) -> Array:
        """Strain at the depth of the main steel under a unit moment."""
        return self.strain_per_moment(state, self.steel_depth)

    @Flag("The steel had yielded when the FRP or the jacket was added, so the initial strain is too small", bit=13)
    def preload_above_yield(self) -> Mask:
        if not self.has_preload:
            return False
        yielded = self.initial_moment * self.compliance(self.original_cracked) > self.yield_strain
        return (self.bonded | self.jacketed) & yielded
