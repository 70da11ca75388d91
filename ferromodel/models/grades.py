"""Grades of concrete and steel as Indonesian drawings name them, in MPa."""

import re

_CYLINDER_OVER_CUBE = 0.83
_KGF_PER_CM2 = 0.0980665  # MPa
_CUBE = re.compile(r"k[-–]?([1-9]\d{1,3})")
_CYLINDER = re.compile(r"f['’′]?c['’′]?[-–=]?([1-9]\d{0,2}(?:[.,]\d{1,2})?)(?:mpa)?")

# The least yield stress. BjTP is plain, and BjTS and BjTD are ribbed.
STEELS = {
    # SNI 2052:2017. The last three are [M].
    "BjTP 280": 280.0,
    "BjTS 280": 280.0,
    "BjTS 420": 420.0,
    "BjTS 420A": 420.0,
    "BjTS 420B": 420.0,
    "BjTS 520": 520.0,
    "BjTS 550": 550.0,
    "BjTS 700": 700.0,
    # Older buildings, whose grades are in kgf/mm².
    "BjTP 24": 235.0,
    "BjTP 30": 294.0,
    "BjTD 40": 392.0,
    # PBI 1971 [M].
    "U-24": 235.0,
    "U-32": 314.0,
    "U-39": 382.0,
}


def concrete_grade(text: str) -> float | None:
    """The cylinder strength of "fc' 25", or of "K-250", which is a 150 mm cube's in kgf/cm²."""
    text = "".join(text.lower().split())
    if cube := _CUBE.fullmatch(text):
        return _CYLINDER_OVER_CUBE * _KGF_PER_CM2 * float(cube[1])
    if cylinder := _CYLINDER.fullmatch(text):
        return float(cylinder[1].replace(",", "."))
    return None


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[-–\s]", "", text.lower())


def surface_of_grade(text: str) -> str:
    return "ribbed" if _letters_and_digits(text).startswith(("bjts", "bjtd")) else ""


def steel_grade(text: str) -> float | None:
    """The specified yield stress of one of `STEELS`, in any case and spacing."""
    return {_letters_and_digits(name): fy for name, fy in STEELS.items()}.get(_letters_and_digits(text))
