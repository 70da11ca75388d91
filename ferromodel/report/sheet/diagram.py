"""Where the page draws a balance: the strains over the depth, and each force at its own. Lengths are in pixels."""

from typing import NamedTuple

from ferromodel.calculation.lines import Forces

from . import formulas

TOP = 26.0
HEIGHT = 140.0
STRAIN_LINE = 150.0
FORCE_LINE = 400.0
_WIDEST = 70.0
_LINE_OF_TEXT = 12.0
_MOST_LABELS = 9


class Arrow(NamedTuple):
    y: float
    tip: float
    label: str
    label_y: float


class Diagram(NamedTuple):
    axis: float
    axis_label: str
    top: float  # where the strain of each face lies across the page
    bottom: float
    top_label: str
    bottom_label: str
    arrows: list[Arrow]


def _spread(heights: list[float]) -> list[float]:
    """Places for labels, in order and as near as they can be to `heights` without touching."""
    places: list[float] = []
    for height in heights:
        places.append(max(height, places[-1] + _LINE_OF_TEXT) if places else height)
    return [min(place, TOP + HEIGHT + 8 - _LINE_OF_TEXT * (len(places) - 1 - i)) for i, place in enumerate(places)]


def laid_out(forces: Forces, names: list[str]) -> Diagram:
    assert forces.curvature is not None
    at_top, at_bottom = (forces.curvature * (depth - forces.axis) for depth in (0.0, forces.height))
    per_strain = _WIDEST / max(abs(at_top), abs(at_bottom))
    sizes = sorted((abs(row.force) for row in forces.rows), reverse=True)
    ordered = sorted(zip(forces.rows, names, strict=True), key=lambda pair: pair[0].depth)
    heights = [TOP + HEIGHT * row.depth / forces.height for row, _ in ordered]
    labelled = list(range(len(ordered))) if len(ordered) <= _MOST_LABELS else [0, len(ordered) - 1]
    places = dict(zip(labelled, _spread([heights[i] for i in labelled]), strict=True))
    arrows = []
    for i, (row, name) in enumerate(ordered):
        label = f"{name}: {formulas.number(row.force / 1e3, 4).text} kN" if i in places else ""
        arrows.append(Arrow(heights[i], FORCE_LINE + _WIDEST * row.force / sizes[0], label, places.get(i, 0.0)))
    return Diagram(
        axis=TOP + HEIGHT * forces.axis / forces.height,
        axis_label=f"c = {formulas.number(forces.axis, 4).text} mm",
        top=STRAIN_LINE + per_strain * at_top,
        bottom=STRAIN_LINE + per_strain * at_bottom,
        top_label=formulas.number(at_top, 3).text,
        bottom_label=formulas.number(at_bottom, 3).text,
        arrows=arrows,
    )
