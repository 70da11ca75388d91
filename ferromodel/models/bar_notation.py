"""Bars as Indonesian drawings write them [M]: a count, a mark, a diameter, and after a hyphen a spacing.

D is ribbed, M is welded fabric, and Ø, φ or P is plain. `+` joins groups. Sizes are in mm.
"""

import math
import re
from typing import NamedTuple

from ferromodel.mechanics.mesh import circle_area

_PLAIN = "ø⌀∅φϕp"
_SIZE = r"\d{1,4}(?:[.,]\d{1,2})?"
_GROUP = re.compile(rf"(?:(\d{{1,3}})\s*)?([dm{_PLAIN}])\s*({_SIZE})(?:\s*[-–@/]\s*({_SIZE}))?(?:\s*mm)?")
_DIAMETERS = (3, 60)
_LEGS = 2  # of a stirrup with no count [A]


class _Group(NamedTuple):
    number: int | None
    plain: bool
    diameter: float
    spacing: float | None


def _group(text: str, example: str) -> _Group:
    match = _GROUP.fullmatch(text.strip().lower())
    if match is None:
        raise ValueError(f"is not bar notation. Write it as in {example}, with D for ribbed bars and Ø or P for plain.")
    number, mark, diameter, spacing = match.groups()
    group = _Group(
        number=None if number is None else int(number),
        plain=mark in _PLAIN,
        diameter=float(diameter.replace(",", ".")),
        spacing=None if spacing is None else float(spacing.replace(",", ".")),
    )
    if not _DIAMETERS[0] <= group.diameter <= _DIAMETERS[1]:
        raise ValueError(f"has bars {group.diameter:g} mm thick. Give the diameter in mm, as in {example}.")
    return group


def _counted(text: str) -> list[tuple[int, _Group]]:
    counted = []
    for part in text.split("+"):
        group = _group(part, '"4D19" or "2D19+2D16"')
        if group.spacing is not None:
            raise ValueError(
                f'gives a spacing, and this key takes a number of bars, as in "4D{group.diameter:g}". For the bottom '
                f"bars of a slab, write bar_diameter = {group.diameter:g} and bar_spacing = {group.spacing:g}. "
                "For another layer, give its area over the width."
            )
        if group.number is None:
            raise ValueError(f'does not say how many bars there are. Put the count first: "4D{group.diameter:g}".')
        counted.append((group.number, group))
    return counted


def layer(text: str) -> tuple[float, float]:
    """The area of a layer, and the one diameter that gives as many bars that area."""
    groups = _counted(text)
    area = float(sum(number * circle_area(group.diameter) for number, group in groups))
    if len(groups) == 1 or area == 0:
        return area, groups[0][1].diameter
    return area, math.sqrt(area / sum(number for number, _ in groups) / circle_area(1.0))


def surface(text: str) -> str:
    """Of a text that was read as bars or stirrups: "plain" if any of them is."""
    return "plain" if re.search(rf"[{_PLAIN}]\s*\d", text.lower()) else ""


def layer_with_surface(text: str) -> tuple[float, float, float]:
    """The same, and 1 if any bar is plain."""
    return *layer(text), float(any(group.plain for _, group in _counted(text)))


def stirrups(text: str) -> tuple[float, float, float]:
    """The area of all legs, the spacing and the diameter."""
    if "+" in text or ("/" in text and len(re.findall("[-–@/]", text)) > 1):
        raise ValueError('names several sets of stirrups. Give the one at the support, as in "D10-150".')
    group = _group(text, '"D10-150", or "4D10-150" for four legs')
    if group.spacing is None:
        raise ValueError(f'has no spacing. Put it after a hyphen, in mm: "D{group.diameter:g}-150".')
    if group.spacing < 3 * group.diameter or group.spacing <= 30:
        raise ValueError(f'has stirrups {group.spacing:g} mm apart. Give the spacing in mm, as in "D10-150".')
    legs = _LEGS if group.number is None else group.number
    return float(legs * circle_area(group.diameter)), group.spacing, group.diameter
