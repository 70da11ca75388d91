"""The member's dimensions, for the report to draw. Depths run from the top."""

from collections.abc import Callable
from typing import Any

from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.mechanics.mesh import circle_area
from ferromodel.mechanics.section import Band
from ferromodel.models.declare import Subject

from .bars import FIRST, SECOND, THIRD, TOP, LayerInputs

_KEYS = {FIRST: "bars", SECOND: "bars_2", THIRD: "bars_3", TOP: "top_bars"}


class SectionDrawing(Subject):
    # From Shape
    bottom_flange_thickness: Array
    bottom_flange_width: Array
    flange_sides: Array
    flange_thickness: Array
    flange_width: Array
    height: Array
    hogs: Mask
    width: Array
    # From MemberBars
    area_of: Callable[[LayerInputs], Array]
    bar_count: Array
    bar_layers: list[LayerInputs]
    has_tension_bars: bool
    # From MemberMesh
    band: Array
    inner_mesh: tuple[Band, ...]
    meshed: Mask
    # From Jacket
    has_jacket: bool
    jacket_height: Array
    jacket_thickness: Array
    # From Frp
    frp_height: Array
    frp_layers: Array
    frp_width: Array
    # From Repair
    repair_thickness: Array
    # From Shear
    stirrup_area: Array
    stirrup_spacing: Array
    # From Wraps
    has_wrap: bool
    wrap: Array
    wrap_height: Array
    wrap_layers: Array

    def _count(self, names: LayerInputs) -> Any:
        """0 where the number of bars is not known."""
        if names is FIRST:
            known = any(name in self.given for name in ("bar_count", "bar_diameter", "bar_spacing"))
            return self.bar_count if known else 0
        if names.diameter not in self.given:
            return 0
        return getattr(self, names.area) / circle_area(getattr(self, names.diameter))

    def drawing(self) -> dict[str, Any]:
        drawing: dict[str, Any] = {
            "width": self.width,
            "height": self.height,
            "hogging": self.hogs,
            "mesh_band": self.band * self.meshed if self.inner_mesh else 0,
            "frp": [self.frp_width, self.frp_layers],
            "frp_height": self.frp_height,
            "repair": self.repair_thickness,
        }
        for names in self.bar_layers:
            drawing[_KEYS[names]] = [getattr(self, names.depth), self.area_of(names), self._count(names)]
        if self.has("flange_thickness"):
            drawing["flange"] = [self.flange_width, self.flange_thickness, self.flange_sides]
        if self.has("bottom_flange_thickness"):
            drawing["bottom_flange"] = [self.bottom_flange_width, self.bottom_flange_thickness, 2]
        if self.has_jacket:
            drawing["jacket"] = [self.jacket_thickness, self.jacket_height, self.meshed]
        if self.has("stirrup_area") and "stirrup_spacing" in self.given:
            drawing["stirrups"] = [self.stirrup_area, self.stirrup_spacing]
        if self.has_wrap and self.has_tension_bars:
            drawing["wrap"] = [self.wrap, self.wrap_layers, self.wrap_height]
        return drawing
