"""The tension bars, which are optional, and may be given by their area, number or spacing."""

from collections.abc import Callable

import numpy as np

from ferromodel.mechanics import mesh
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.models import bar_notation
from ferromodel.models.declare import FRACTION, NOT_NEGATIVE, Doubt, Input, MissingInput, Rule, Subject, node
from ferromodel.models.shared_inputs import area_follows, bar_modulus, bar_yield, depth_rule

_EDGES = 150.0  # mm [A]: what the covers and stirrups of both sides may take from the width
_ROOM_TO_STACK = 45.0  # mm [A] from the face, beyond which a depth may be the centroid of up to three layers


class Bars(Subject):
    # From Rectangle
    height: Array
    width: Array
    # From Mesh
    has_mesh: bool
    mesh_fy: Array
    # From the model's own subjects
    mesh_modulus: Array

    depth = Input("mm", "Depth of the tension bars", usual=(5, 3000))
    fy = bar_yield()
    steel_modulus = bar_modulus()
    bar_diameter = Input("mm", "Diameter of the tension bars", usual=(3, 50))
    steel_loss = Input("1", "Lost fraction of the tension bars' area", default=0, limits=FRACTION, part="loss of steel")

    @Input(
        "1",
        "Number of tension bars",
        limits=NOT_NEGATIVE,
        default_rule="from steel_area and bar_diameter, or from bar_spacing",
    )
    def bar_count(self) -> Array:
        if "steel_area" in self.given and "bar_diameter" in self.given:
            return self.steel_area / mesh.circle_area(self.bar_diameter)
        if "bar_spacing" in self.given:
            return self.width / self.bar_spacing
        raise MissingInput("bar_diameter", "bar_spacing")

    @Input("mm", "Spacing of the tension bars", usual=(15, 600), default_rule="width/bar_count")
    def bar_spacing(self) -> Array:
        return ratio(self.width, self.bar_count, np.inf)

    @Input(
        "mm^2",
        "Area of the tension bars, before any loss",
        limits=NOT_NEGATIVE,
        usual=(10, 50000),
        part="tension bars",
        follows=area_follows("bar_diameter", "bar_count", "bar_spacing"),
        mark=bar_notation.surface,
        default_rule="0, or from bar_diameter with bar_count or bar_spacing",
    )
    def steel_area(self) -> Array:
        return self.bar_count * mesh.circle_area(self.bar_diameter) if self.has_bars else np.float64(0)

    @node
    def has_bars(self) -> bool:
        for amount in ("steel_area", "bar_count"):
            if amount in self.given:
                return self.has(amount)
        return "bar_spacing" in self.given

    @node
    def net_steel_area(self) -> Array:
        return self.steel_area * (1 - self.steel_loss)

    def of_main_steel(self, bars: Callable[[], Array], wires: Callable[[], Array]) -> Array:
        """The bars' value, or that of the outermost mesh where there are no bars. Each is called only if needed."""
        if self.has_bars and self.has_mesh:
            return np.where(self.net_steel_area > 0, bars(), wires())
        return bars() if self.has_bars else wires()

    @node
    def yield_stress(self) -> Array:
        return self.of_main_steel(lambda: self.fy, lambda: self.mesh_fy)

    @node
    def main_steel_modulus(self) -> Array:
        return self.of_main_steel(lambda: self.steel_modulus, lambda: self.mesh_modulus)

    @depth_rule()
    def bars_outside(self) -> Mask:
        return self.depth >= self.height

    @Rule("steel_area", "is over a quarter of the section. Give it in mm²")
    def bars_do_not_fit(self) -> Mask:
        return self.steel_area > self.width * self.height / 4

    @Rule(
        "steel_area",
        "differs by over 3 % from what bar_count and bar_diameter give. Leave one of the three out",
        sampled=False,
        beside=("bar_count", "bar_diameter"),
    )
    def bars_disagree(self) -> Mask:
        if "bar_count" not in self.given:
            return False
        counted = self.bar_count * mesh.circle_area(self.bar_diameter)
        return np.abs(counted - self.steel_area) > 0.03 * self.steel_area

    @node
    def room_for_bars(self) -> Array:
        return self.width

    @Rule(
        "bar_spacing",
        "does not agree with the number of bars and the width. For a slab, give bar_diameter and bar_spacing alone. "
        "For a beam, correct bar_spacing or leave it out",
        sampled=False,
        beside=("steel_area", "bar_count", "bar_diameter", "width"),
    )
    def spacing_disagrees(self) -> Mask:
        if "steel_area" not in self.given and "bar_count" not in self.given:
            return False
        count, spacing = self.bar_count, self.bar_spacing
        from_the_face = np.minimum(self.depth, self.height - self.depth) if "depth" in self.given else 0.0
        layers = np.where((self.height >= self.width) & (from_the_face > _ROOM_TO_STACK), 3, 1)
        too_many = count > layers * (self.room_for_bars / spacing + 1)
        too_few = count * spacing < self.width - np.maximum(_EDGES, spacing)
        # A slab's area that is no whole number of bars is an area per width, which the spacing fixes.
        per_width = (self.width > self.height) & (np.abs(count - np.rint(count)) > 0.1)
        differs = per_width & (np.abs(count * spacing - self.width) > 0.05 * self.width)
        return (count > 0) & (too_many | too_few | differs)

    @Doubt(
        "steel_loss",
        "was read as a loss of the tension bars, and there are none, so it changes nothing. "
        "Give steel_area for the bars; for a loss of mesh, lower v_f and leave steel_loss out.",
    )
    def loss_without_bars(self) -> Mask:
        return not self.has_bars and self.steel_loss > 0
