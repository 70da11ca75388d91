"""Inputs that describe one thing must agree: a depth and a cover, and the surface of bars and their grade."""

import numpy as np

from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.models.declare import Doubt, Flag, Rule, Subject, node

from .bars import FIRST, SECOND, THIRD, TOP, LayerInputs

# In mm [A]: what rounding may add to a depth, and what three layers and stirrups that are not described may take.
_ROUNDING = 5.0
_STACKED = 75.0
_STRONGEST_PLAIN_GRADE = 300.0  # MPa


def _plain_bars_of_a_ribbed_grade(area: str, fy: str) -> Rule:
    problem = (
        "is a grade of ribbed bars, but the bars are marked as plain. Write D for ribbed bars, or give a plain grade "
        'such as "BjTP 280", or the measured yield stress'
    )

    def is_broken(member: "Agreement") -> Mask:
        return member.marks.get(fy) == "ribbed" and member.are_plain(area)

    return Rule(fy, problem, sampled=False, formula=is_broken, since=2)


def _in_the_cover(layer: LayerInputs) -> Rule:
    def is_broken(member: "Agreement") -> Mask:
        if "cover" not in member.given:
            return False
        from_the_face = np.minimum(getattr(member, layer.depth), member.height - getattr(member, layer.depth))
        return from_the_face < member.cover_to_bars + getattr(member, layer.diameter) / 2 - _ROUNDING

    problem = "puts these bars inside the cover. Measure it from the top to their centre, or leave it out"
    return Rule(layer.depth, problem, sampled=False, beside=("cover", "height"), formula=is_broken, since=2)


def _plain_bars_as_strong_as_ribbed(layer: LayerInputs) -> Doubt:
    message = (
        "is not given, so it was read as fy, although these bars are plain and those of the first layer are not. "
        f'Give {layer.fy} from the drawings, such as "BjTP 280", or give it the value of fy to keep it.'
    )

    def holds(member: "Agreement") -> Mask:
        if layer.fy in member.given or not member.are_plain(layer.area):
            return False
        return np.logical_not(member.are_plain(FIRST.area)) & (member.fy > _STRONGEST_PLAIN_GRADE)

    return Doubt(layer.fy, message, formula=holds, since=2)


class Agreement(Subject):
    # From Shape
    height: Array
    hogs: Mask
    # From MemberBars
    cover_to_bars: Array
    depth: Array
    first_diameter: Array
    fy: Array
    plain_bars: Array
    # From MemberLoads
    is_continuous: Mask

    def are_plain(self, area: str) -> Mask:
        """Whether the bars whose area is the input `area` are plain."""
        if area == FIRST.area and self.has("plain_bars"):
            return self.plain_bars > 0
        return self.marks.get(area) == "plain"

    @node
    def depth_by_cover(self) -> Array:
        has_a_diameter = "bar_diameter" in self.given or "bar_count" in self.given
        return self.height - self.cover_to_bars - (self.first_diameter / 2 if has_a_diameter else 0.0)

    @Rule(
        "depth",
        "does not agree with cover, which puts the bars at height − cover − stirrup_diameter − bar_diameter/2. "
        "Correct one of the two, or leave it out",
        sampled=False,
        beside=("cover", "height"),
        since=2,
    )
    def depth_against_cover(self) -> Mask:
        if "cover" not in self.given:
            return False
        too_shallow = (self.depth > self.height / 2) & (self.depth < self.depth_by_cover - _STACKED)
        return too_shallow | (self.depth > self.depth_by_cover + _ROUNDING)

    second_layer_in_the_cover = _in_the_cover(SECOND)
    third_layer_in_the_cover = _in_the_cover(THIRD)
    top_bars_in_the_cover = _in_the_cover(TOP)

    grade_of_the_first_layer = _plain_bars_of_a_ribbed_grade(FIRST.area, FIRST.fy)
    grade_of_the_second_layer = _plain_bars_of_a_ribbed_grade(SECOND.area, SECOND.fy)
    grade_of_the_third_layer = _plain_bars_of_a_ribbed_grade(THIRD.area, THIRD.fy)
    grade_of_the_top_bars = _plain_bars_of_a_ribbed_grade(TOP.area, TOP.fy)
    grade_of_the_stirrups = _plain_bars_of_a_ribbed_grade("stirrup_area", "stirrup_fy")

    plain_second_layer = _plain_bars_as_strong_as_ribbed(SECOND)
    plain_third_layer = _plain_bars_as_strong_as_ribbed(THIRD)
    plain_top_bars = _plain_bars_as_strong_as_ribbed(TOP)

    @Flag("The bars are plain, and the crack formulas are for ribbed bars; cracks will be wider", bit=20, since=2)
    def cracks_of_plain_bars(self) -> Mask:
        at_the_bottom = self.are_plain(FIRST.area) | self.are_plain(SECOND.area) | self.are_plain(THIRD.area)
        return at_the_bottom | (self.are_plain(TOP.area) and self.hogs | self.is_continuous)
