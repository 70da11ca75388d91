"""The outline of the member: its web and flanges, and which of its faces is stretched."""

import numpy as np

from ferromodel.mechanics import section
from ferromodel.mechanics.arrays import Array, Mask, as_code
from ferromodel.mechanics.section import Strip
from ferromodel.models.beam import Rectangle
from ferromodel.models.declare import NOT_NEGATIVE, Flag, Input, Limits, MissingInput, Rule, Step, node


def _flange_thickness(meaning: str, part: str) -> Input:
    return Input("mm", meaning, default=0, limits=NOT_NEGATIVE, usual=(8, 500), part=part, since=2)


class Shape(Rectangle):
    """A study measures depths from the top. The mechanics measure them from the compression face."""

    # From Jacket
    mortar: tuple[Strip, ...]
    # From MemberLoads
    is_cantilever: Mask
    is_continuous: Mask
    span: Array

    width = Input("mm", "Width, or that of the web", usual=(40, 3000))
    flange_thickness = _flange_thickness("Thickness of the top flange, or slab", "a flange")
    flange_sides = Input(
        "1", "Sides with slab: 2 for a T, 1 for an L", default=2, limits=Limits(1, 2), whole=True, since=2
    )
    web_clear_spacing = Input("mm", "Clear distance to the next web", usual=(100, 15000), since=2)

    @Input(
        "mm",
        "Effective width of the top flange, web included",
        usual=(80, 8000),
        reported=True,
        since=2,
        default_rule="the code's rule, from web_clear_spacing, flange_sides and span",
    )
    def flange_width(self) -> Array:
        if "web_clear_spacing" not in self.given:
            raise MissingInput("flange_width", "web_clear_spacing")
        return self._widest_flange(self.web_clear_spacing, self.span)

    bottom_flange_thickness = _flange_thickness("Thickness of the bottom flange", "a bottom flange")
    bottom_flange_width = Input("mm", "Width of the bottom flange, web included", usual=(80, 8000), since=2)

    @Input(
        "1",
        "Sense of the moment at the section. Added parts lie on its tension face",
        ("sagging", "hogging"),
        since=2,
        default_rule="sagging; hogging for a cantilever",
    )
    def bending(self) -> Array:
        return as_code(self.is_cantilever)

    def _widest_flange(self, clear_spacing: Array, span: Array) -> Array:
        return self.width + section.flange_overhang(self.flange_thickness, clear_spacing, span, self.flange_sides)

    @node
    def may_hog(self) -> bool:
        return self.may_be("bending", "hogging")

    @node
    def hogs(self) -> Mask:
        return self.chosen("bending", "hogging")

    def from_compression_face(self, depth: Array) -> Array:
        """A depth that was measured from the top."""
        return np.where(self.hogs, self.height - depth, depth) if self.may_hog else depth

    def _flange(self, name: str, width: Array, thickness: Array, stretched: Mask) -> Strip:
        top = np.where(stretched, self.height - thickness, 0.0)
        return Strip(name, np.maximum(width - self.width, 0.0), top, np.where(stretched, self.height, thickness))

    @node
    def strips(self) -> tuple[Strip, ...]:
        """The web over the whole height, and what each flange has beside it."""
        strips = [Strip("web", self.width, 0.0, self.height)]
        if self.has("flange_thickness"):
            strips.append(self._flange("flange", self.flange_width, self.flange_thickness, self.hogs))
        if self.has("bottom_flange_thickness"):
            width = self.bottom_flange_width
            strips.append(self._flange("bottom flange", width, self.bottom_flange_thickness, np.logical_not(self.hogs)))
        return tuple(strips)

    @node
    def has_flange(self) -> bool:
        return self.has("flange_thickness") or self.has("bottom_flange_thickness")

    @node
    def tension_flange_thickness(self) -> Array:
        return np.where(self.hogs, self.flange_thickness, self.bottom_flange_thickness) if self.has_flange else 0.0

    @node
    def compression_flange_thickness(self) -> Array:
        return np.where(self.hogs, self.bottom_flange_thickness, self.flange_thickness) if self.has_flange else 0.0

    @node
    def free_web_height(self) -> Array:
        """How far an added part can run up the sides from the tension face."""
        return np.where(self.tension_flange_thickness > 0, 0.0, self.height - self.compression_flange_thickness)

    @node
    def tension_face_width(self) -> Array:
        at_the_face = (strip.width * ((strip.bottom >= self.height) & (strip.area > 0)) for strip in self.strips[1:])
        return self.width + sum(at_the_face)

    @Step("N/mm", "Self-weight, with the flanges and the jacket")
    def weight_per_length(self) -> Array:
        if self.has("flange_thickness"):
            self.assume(
                "Self-weight has the slab over flange_width only. The rest of the slab belongs in the dead load."
            )
        return self.unit_weight * sum(strip.area for strip in self.strips + self.mortar)

    @Rule("flange_width", "is less than width. Give the whole flange, and the web as width", sampled=False, since=2)
    def flange_narrower_than_web(self) -> Mask:
        return self.flange_width < self.width

    @Rule("bottom_flange_width", "is less than width. Give the whole flange, web included", sampled=False, since=2)
    def bottom_flange_narrower_than_web(self) -> Mask:
        return self.bottom_flange_width < self.width

    @Rule("flange_thickness", "exceeds the height. Include the slab in height", since=2)
    def flange_outside(self) -> Mask:
        return self.flange_thickness > self.height

    @Rule("bottom_flange_thickness", "is more than the top flange leaves. Include both flanges in height", since=2)
    def flanges_overlap(self) -> Mask:
        return self.flange_thickness + self.bottom_flange_thickness > self.height

    @Flag("The compressed flange is wider than the code lets act; all of it was counted", bit=19, since=2)
    def flange_too_wide(self) -> Mask:
        if not (self.has("flange_thickness") and "flange_width" in self.given):
            return False
        limits = (getattr(self, name) if name in self.given else np.inf for name in ("web_clear_spacing", "span"))
        too_wide = self.flange_width > self._widest_flange(*limits) * (1 + 1e-9)
        return too_wide & (self.flange_thickness > 0) & (np.logical_not(self.hogs) | self.is_continuous)
