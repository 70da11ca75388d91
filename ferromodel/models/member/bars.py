"""The member's layers of bars: where they lie, which are in tension, and what corrosion has left of them."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ferromodel.mechanics import corrosion, mesh
from ferromodel.mechanics.arrays import Array, Mask, ratio
from ferromodel.mechanics.section import Layer, Strip
from ferromodel.mechanics.sources import source
from ferromodel.models import bar_notation
from ferromodel.models.beam import Bars
from ferromodel.models.declare import FRACTION, NOT_NEGATIVE, Doubt, Follows, Input, MissingInput, Rule, Step, node
from ferromodel.models.shared_inputs import area_follows, steel_yield

_LAYER_GAP = 25.0  # mm clear (ACI 318, 25.2.2 [M])


class LayerInputs(NamedTuple):
    """The inputs that describe one layer."""

    layer: str
    area: str
    depth: str
    fy: str
    diameter: str


FIRST = LayerInputs("bars", "steel_area", "depth", "fy", "first_diameter")
SECOND = LayerInputs("second layer", "steel_area_2", "depth_2", "fy_2", "bar_diameter_2")
THIRD = LayerInputs("third layer", "steel_area_3", "depth_3", "fy_3", "bar_diameter_3")
TOP = LayerInputs("top bars", "top_steel_area", "top_depth", "top_fy", "top_bar_diameter")


def _area(layer: LayerInputs, meaning: str, part: str, since: int = 2) -> Input:
    return Input(
        "mm^2",
        meaning,
        default=0,
        limits=NOT_NEGATIVE,
        usual=(10, 50000),
        part=part,
        follows=area_follows(layer.diameter),
        mark=bar_notation.surface,
        since=since,
    )


def _yield_stress(meaning: str, since: int = 2) -> Input:
    def as_the_first_layer(member: "MemberBars") -> Array:
        return member.fy

    return steel_yield(meaning, since, default_rule="fy")(as_the_first_layer)


def _diameter(meaning: str) -> Input:
    def as_the_first_layer(member: "MemberBars") -> Array:
        return member.first_diameter

    return Input("mm", meaning, usual=(3, 50), copied=True, since=2, default_rule="that of the first layer")(
        as_the_first_layer
    )


def _outside(key: str) -> Rule:
    problem = "is not less than the height. Measure it from the top to the centre of the bars"

    def is_broken(member: "MemberBars") -> Mask:
        return getattr(member, key) >= member.height

    return Rule(key, problem, formula=is_broken, since=2)


class MemberBars(Bars):
    # From Shape
    from_compression_face: Callable[[Array], Array]
    hogs: Mask
    may_hog: bool
    strips: tuple[Strip, ...]
    # From MemberLoads
    is_continuous: Mask
    # From Shear
    stirrup_diameter: Array

    cover = Input("mm", "Clear cover to the stirrups, or to the bars where there are none", usual=(10, 100), since=2)
    mass_loss = Input(
        "1", "Mean lost fraction of the bars' mass", default=0, limits=FRACTION, usual=(1e-3, 0.7), since=2
    )
    plain_bars = Input("1", "1 if the first layer has plain bars", default=0, limits=FRACTION, whole=True, since=2)

    @Input(
        "mm",
        "Depth of the bottom bars, or their lowest layer, from the top",
        usual=(5, 3000),
        follows=Follows(("cover",), "For the bars to move with the cover, leave depth out."),
        default_rule="height − cover − stirrup_diameter − bar_diameter/2, if cover is given",
    )
    def depth(self) -> Array:
        if "cover" not in self.given:
            raise MissingInput("depth", *(["cover"] if "cover" in self.spec.inputs else []))
        return self.height - self.cover_to_bars - self.first_diameter / 2

    @Input(
        "1",
        "Lost fraction of the tension bars' area",
        default=0,
        limits=FRACTION,
        part="loss of steel",
        default_rule="0, or 1.35 × mass_loss",
    )
    def steel_loss(self) -> Array:
        return corrosion.weakest_section_loss(self.mass_loss) if "mass_loss" in self.given else np.float64(0)

    steel_area_2 = _area(SECOND, "Area of the second layer of bottom bars", "a second layer of bars")
    fy_2 = _yield_stress("Yield stress of the second layer")
    bar_diameter_2 = _diameter("Diameter of the second layer's bars")

    @Input("mm", "Depth of the second layer", usual=(5, 3000), since=2, default_rule="25 mm clear above the first [M]")
    def depth_2(self) -> Array:
        return self._above("depth_2", FIRST, SECOND)

    steel_area_3 = _area(THIRD, "Area of the third layer", "a third layer of bars")
    fy_3 = _yield_stress("Yield stress of the third layer")
    bar_diameter_3 = _diameter("Diameter of the third layer's bars")

    @Input("mm", "Depth of the third layer", usual=(5, 3000), since=2, default_rule="25 mm clear above the second [M]")
    def depth_3(self) -> Array:
        return self._above("depth_3", SECOND, THIRD)

    top_steel_area = _area(TOP, "Area of the top bars", "top bars", since=1)
    top_fy = _yield_stress("Yield stress of the top bars", since=1)
    top_bar_diameter = _diameter("Diameter of the top bars")

    @Input("mm", "Depth of the top bars", usual=(3, 500), default_rule="height − depth, or from cover")
    def top_depth(self) -> Array:
        if "cover" in self.given:
            return self.cover_to_bars + self.top_bar_diameter / 2
        return self.height - self.depth

    def _above(self, key: str, lower: LayerInputs, upper: LayerInputs) -> Array:
        if not ("bar_diameter" in self.given or "bar_count" in self.given):
            raise MissingInput(key, "bar_diameter")
        half_diameters = (getattr(self, lower.diameter) + getattr(self, upper.diameter)) / 2
        return getattr(self, lower.depth) - half_diameters - _LAYER_GAP

    @node
    def room_for_bars(self) -> Array:
        return reduce(np.maximum, (self.width + strip.width for strip in self.strips[1:]), self.width)

    @node
    def cover_to_bars(self) -> Array:
        if not (self.has("stirrup_area") or "stirrup_diameter" in self.given):
            self.assume("No stirrups are described, so cover was taken to the bars themselves.")
            return self.cover
        return self.cover + self.stirrup_diameter

    @node
    def first_diameter(self) -> Array:
        if "bar_diameter" in self.given:
            return self.bar_diameter
        return np.sqrt(ratio(self.steel_area, self.bar_count) / mesh.circle_area(1.0))

    @node
    def bar_layers(self) -> list[LayerInputs]:
        """The layers that the member has."""
        others = [names for names in (SECOND, THIRD, TOP) if self.has(names.area)]
        return [FIRST, *others] if self.has_bars else others

    @node
    def main_layers(self) -> list[LayerInputs]:
        """Those that can be its main steel: the top bars only in hogging."""
        return [names for names in self.bar_layers if names is not TOP or self.may_hog]

    @node
    def has_tension_bars(self) -> bool:
        return bool(self.main_layers)

    def depth_of(self, names: LayerInputs) -> Array:
        """From the compression face."""
        return self.from_compression_face(getattr(self, names.depth))

    def area_of(self, names: LayerInputs) -> Array:
        """After corrosion, which takes the bottom bars in sagging, and those of the top half in hogging."""
        area = getattr(self, names.area)
        corrodes: Array = names is not TOP
        if self.may_hog:
            corrodes = np.where(self.hogs, self.depth_of(names) > self.height / 2, corrodes)
        return area * (1 - self.steel_loss * corrodes) if self.may_hog or corrodes else area

    def _main_area_of(self, names: LayerInputs) -> Array:
        return self.area_of(names) * self.hogs if names is TOP else self.area_of(names)

    @node
    def outermost(self) -> NDArray[np.intp] | int:
        """The position in `main_layers` of the bars nearest the tension face."""
        if len(self.main_layers) < 2:
            return 0
        depths = [np.where(self._main_area_of(names) > 0, self.depth_of(names), -1.0) for names in self.main_layers]
        return np.argmax(np.broadcast_arrays(*depths), axis=0)

    def of_outermost(self, value_of: Callable[[LayerInputs], Array]) -> Array:
        values: list[Any] = [value_of(names) for names in self.main_layers or [FIRST]]
        return np.choose(self.outermost, values) if len(values) > 1 else values[0]

    @Step("mm", "d_t: depth of the outermost tension bars")
    def outer_depth(self) -> Array:
        return self.of_outermost(self.depth_of)

    @node
    def outer_fy(self) -> Array:
        return self.of_outermost(lambda names: getattr(self, names.fy))

    @node
    def outer_diameter(self) -> Array:
        return self.of_outermost(lambda names: getattr(self, names.diameter))

    @node
    def outer_spacing(self) -> Array:
        def spacing(names: LayerInputs) -> Array:
            if names is FIRST:
                return self.bar_spacing
            return ratio(
                self.width * mesh.circle_area(getattr(self, names.diameter)), getattr(self, names.area), np.inf
            )

        return self.of_outermost(spacing)

    @node
    @source("Of each main layer, if it is the outermost or lies in the tension half [A].")
    def tension_areas(self) -> list[Array]:
        if len(self.main_layers) == 1:
            return [self._main_area_of(self.main_layers[0])]
        return [
            self._main_area_of(names) * ((self.outermost == place) | (self.depth_of(names) > self.height / 2))
            for place, names in enumerate(self.main_layers)
        ]

    @Step("mm^2", "A_s: area of the tension bars, after any loss")
    def net_steel_area(self) -> Array:
        return sum(self.tension_areas) if self.has_tension_bars else self.steel_area * (1 - self.steel_loss)

    @Step("mm", "d: depth of the tension bars' centroid")
    def tension_depth(self) -> Array:
        if len(self.main_layers) < 2:
            return self.outer_depth
        pairs = zip(self.tension_areas, self.main_layers, strict=True)
        return ratio(sum(area * self.depth_of(names) for area, names in pairs), self.net_steel_area, self.outer_depth)

    @Step("mm^2", "A_s': area of the other bars")
    def compression_steel_area(self) -> Array:
        return sum(self.area_of(names) for names in self.bar_layers) - self.net_steel_area

    @node
    def layers(self) -> tuple[Layer, ...]:
        return tuple(
            Layer(names.layer, self.area_of(names), self.depth_of(names), self.steel_modulus, getattr(self, names.fy))
            for names in self.bar_layers
        )

    def of_main_steel(self, bars: Callable[[], Array], wires: Callable[[], Array]) -> Array:
        if self.has_tension_bars and self.has_mesh:
            return np.where(self.net_steel_area > 0, bars(), wires())
        return bars() if self.has_tension_bars else wires()

    @Step("MPa", "Yield stress of the main steel: the outermost bars, or the mesh where there are none")
    def yield_stress(self) -> Array:
        return self.of_main_steel(lambda: self.outer_fy, lambda: self.mesh_fy)

    second_layer_outside = _outside("depth_2")
    third_layer_outside = _outside("depth_3")

    @Rule("top_depth", "is not less than the height. Measure it from the top")
    def top_bars_outside(self) -> Mask:
        return "top_depth" in self.given and self.top_depth >= self.height

    @Rule("height", "leaves no room for the cover and the layers of bars. Check them", since=2)
    def layers_do_not_fit(self) -> Mask:
        stacked = any(name in self.given for name in ("cover", SECOND.area, THIRD.area))
        depths = [getattr(self, names.depth) for names in self.bar_layers] if stacked else []
        return sum((depth <= 0) | (depth >= self.height) for depth in depths) > 0

    @Rule("mass_loss", "is given beside steel_loss, which it would set. Leave one of them out", sampled=False, since=2)
    def two_losses(self) -> Mask:
        return "steel_loss" in self.given and self.mass_loss > 0

    @Doubt(
        "steel_loss",
        "was read as a loss of the tension bars, and there are none, so it changes nothing. "
        "Give steel_area for the bars; for a loss of mesh, lower v_f and leave steel_loss out.",
    )
    def loss_without_bars(self) -> Mask:
        return not self.has_tension_bars and self.steel_loss > 0

    @Doubt(
        "steel_area",
        "lies in the bottom half, so the hogging section has no tension bars: depths run from the top in hogging too. "
        "Give the top bars as top_bars or top_steel_area, or write top_steel_area = 0 if there are none.",
        since=2,
    )
    def hogging_without_top_bars(self) -> Mask:
        if "top_steel_area" in self.given or not self.bar_layers:
            return False
        in_the_top_half = sum(getattr(self, names.depth) <= self.height / 2 for names in self.bar_layers)
        return (self.hogs | self.is_continuous) & (in_the_top_half == 0)
