"""Units as engineers type them. pint does the arithmetic, on words that are first made unambiguous here.

Left to itself, pint reads kNm as a yarn count and kg/cm2 as a mass per area.
"""

import math
import re
from contextlib import suppress
from functools import cache
from typing import Any

from ferromodel.faults import Bad
from ferromodel.unit_names import UNKNOWN_UNIT

from . import numbers

# Case carries no meaning here: nobody means millipascals or megametres.
_WORDS = {
    **{word.lower(): word for word in ["mm", "cm", "dm", "m", "ft", "inch", "N", "kN", "kgf", "lbf", "kip"]},
    **{word.lower(): word for word in ["Pa", "kPa", "MPa", "GPa", "psi", "ksi", "day", "week", "month", "year"]},
    **dict.fromkeys(["t", "tf", "ton", "tonf", "tonne"], "force_metric_ton"),
    **dict.fromkeys(["%", "percent", "pct"], "percent"),
    **dict.fromkeys(["deg", "degree", "degrees", "°"], "degree"),
    **dict.fromkeys(["d", "days", "hari"], "day"),
    **dict.fromkeys(["yr", "years", "tahun"], "year"),
    **dict.fromkeys(["µm", "μm", "um"], "micrometer"),
    **dict.fromkeys(["µε", "με", "microstrain"], "ppm"),
    **dict.fromkeys(["cycles", "layers", "plies"], "dimensionless"),
    **{"in": "inch", "kg": "kgf", "lb": "lbf", "kips": "kip", "weeks": "week", "months": "month", "mn": "MN"},
    **{"g": "gram", "mg": "milligram", "rad": "radian", "meter": "m", "metre": "m", "‰": "permille"},
    **dict.fromkeys(['"', "inches", "inci"], "inch"),
    **dict.fromkeys(["lbs", "pound", "pounds"], "lbf"),
    **dict.fromkeys(["kilogram", "kgs", "kp"], "kgf"),
    **dict.fromkeys(["siklus", "cycle", "kali", "lapis", "layer", "ply", "buah"], "dimensionless"),
    **{"tons": "force_metric_ton", "dan": "daN", "newton": "N", "kilonewton": "kN", "ksc": "kgf/cm**2"},
    **{"millimeter": "mm", "millimetre": "mm", "milimeter": "mm", "meters": "m", "metres": "m", "feet": "ft"},
    **{"minggu": "week", "bulan": "month", "derajat": "degree", "persen": "percent", "micron": "micrometer"},
    **{"plf": "lbf/ft", "klf": "kip/ft", "pli": "lbf/inch", "kli": "kip/inch", "foot": "ft"},
    **{"psf": "lbf/ft**2", "ksf": "kip/ft**2", "pcf": "lbf/ft**3", "kcf": "kip/ft**3", "pci": "lbf/inch**3"},
    **dict.fromkeys(["millimeters", "millimetres"], "mm"),
    **dict.fromkeys(["centimeter", "centimeters", "centimetre", "centimetres", "sentimeter"], "cm"),
    **dict.fromkeys(["megapascal", "megapascals"], "MPa"),
    **{"newtons": "N", "kilonewtons": "kN", "kilograms": "kgf", "tonnes": "force_metric_ton"},
}
# Only the units that are needed. pint's own thousand take longer to load than most studies take to run.
_DEFINITIONS = """
m = [length]
N = [force]
day = [time]
gram = [mass]
radian = []
mm = 1e-3 * m
cm = 1e-2 * m
dm = 1e-1 * m
micrometer = 1e-6 * m
inch = 25.4 * mm
ft = 12 * inch
daN = 10 * N
kN = 1e3 * N
MN = 1e6 * N
kgf = 9.80665 * N
force_metric_ton = 1e3 * kgf
lbf = 0.45359237 * kgf
kip = 1e3 * lbf
Pa = N / m**2
kPa = 1e3 * Pa
MPa = 1e6 * Pa
GPa = 1e9 * Pa
psi = lbf / inch**2
ksi = 1e3 * psi
week = 7 * day
year = 365.25 * day
month = year / 12
milligram = 1e-3 * gram
degree = 3.141592653589793 / 180 * radian
percent = 1e-2
permille = 1e-3
ppm = 1e-6
"""
_MOMENT = re.compile(r"(?i)(kn|mn|n|kgf|kg|tonf|ton|tf|t|kips?|lbf|lbs?)(mm|cm|m|ft|in)")
_IN_WORDS = (
    (r"(?i)^k (?=n|pa)", "k"),
    (r"(?i)\s+per\s+", "/"),
    (r"(?i)\b(?:sq\b\.?|square\b)\s*([a-z]+)", r"\g<1>2"),
    (r"(?i)\b(?:cu\b\.?|cubic\b)\s*([a-z]+)", r"\g<1>3"),
    (r"(?i)\b(ft|in)\.(?=[-/\s])", r"\1"),
    (r"(?i)^(ft|in)(lb[fs]?|kips?)$", r"\1-\2"),
    (r"(?i)^k(?=[-/·*. ](?:ft|in))|(?:(?<=^ft[-·*. ])|(?<=^in[-·*.]))k$", "kip"),  # k is a kip only beside ft or in
)
_FACTOR = re.compile(r"\s*([*/·⋅•.×-]?)\s*([^\W\d]+|[%‰°\"])(?:\^?(-?\d(?:\.5)?))?")
_SPELLING = str.maketrans(
    {"²": "2", "³": "3", "⁴": "4", "⁻": "-", "¹": "1", "–": "-", "—": "-", "−": "-", "‑": "-", "∙": "·"}
)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry


@cache
def _parse(text: str) -> Any:
    """One of the unit as a pint quantity, or None."""
    rest = text.translate(_SPELLING).replace("**", "^").strip().rstrip(".")
    rest = re.sub(r"(?<=/m)['’′]$", "", rest)  # per running metre
    for pattern, short in _IN_WORDS:
        rest = re.sub(pattern, short, rest)
    if not 0 < len(rest) <= 40 or rest[0] in "-.":
        return None
    quantity = _registry().Quantity(1.0) if rest == "1" else 1
    rest = re.sub(r"^1\s*(?=/|$)", "", rest)
    while rest:
        found = _FACTOR.match(rest)
        if not found:
            return None
        moment = _MOMENT.fullmatch(found[2])
        words = [word.lower() for word in (moment.groups() if moment else [found[2]])]
        if any(word not in _WORDS for word in words):
            return None
        powers = [1.0] * (len(words) - 1) + [float(found[3] or 1)]
        for word, power in zip(words, powers, strict=True):
            quantity = quantity * _registry().Quantity(1.0, _WORDS[word]) ** (-power if found[1] == "/" else power)
        rest = rest[found.end() :]
    return quantity


def is_unit(text: str) -> bool:
    return _parse(text) is not None


def _base(quantity: Any) -> str:
    """The unit of the same kind in N and mm."""
    kinds = [
        "1",
        "mm",
        "N",
        "MPa",
        "N*mm",
        "mm^2",
        "mm^3",
        "mm^4",
        "N/mm",
        "N/mm^3",
        "1/mm",
        "N*mm^2",
        "day",
        "g",
    ]
    if str(quantity.units) == "degree":
        return "deg"
    return next(
        (k for k in [*kinds, "mm/year", "N/mm^1.5"] if _parse(k).dimensionality == quantity.dimensionality),
        "",
    )


@cache
def conversion(unit: str, target: str) -> tuple[float, str]:
    """The factor from `unit` to `target`, and `target` itself, which is found in N and mm if unknown."""
    if not unit or unit == target:
        return 1.0, target
    quantity = _parse(unit)
    if quantity is None:
        raise Bad(f"has the unit {unit!r}, which is not known. Use units such as mm, m, kN, kN*m, MPa or %.")
    target = _base(quantity) if target == UNKNOWN_UNIT else target
    wanted = _parse(target)
    if wanted is None or wanted.dimensionality != quantity.dimensionality:
        need = "a plain number" if target == "1" else f"a unit like {target}" if target else "a unit of force or length"
        raise Bad(f"is in {unit}, which is the wrong kind of unit. It needs {need}.")
    return float(f"{quantity.to(wanted.units).magnitude:.15g}"), target


def convert(value: float, unit: str, target: str) -> tuple[float, str]:
    """`value` in the target unit, rounded so that "3 %" is exactly 0.03."""
    factor, target = conversion(unit, target)
    return (value if factor == 1 else float(f"{value * factor:.15g}")), target


def scaled(text: str) -> tuple[float, str]:
    """The factor in a heading's unit, as in "x10 kN", "1/100 mm" or "mm × 10^-2", and the unit without it."""
    text = text.strip()
    if divided := re.fullmatch(r"1/(10+)\s*(.+)", text):
        return 1 / int(divided[1]), divided[2]
    if divided := re.fullmatch(r"(.+?)\s*/\s*(10+)", text):
        return 1 / int(divided[2]), divided[1]
    if last := re.fullmatch(r"(.+?)\s*[x×*·]\s*(\d.*)", text):
        text = text if last[1] in "xX×" or last[1][0].isdigit() else f"x{last[2]} {last[1]}"
    rest = re.sub(r"^[xX×*]\s*", "", text)
    rest = re.sub(r"^10(?=-\d)", "10^", rest)
    with suppress(Bad):
        scale, unit = numbers.parse(rest, "," if re.match(r"[1-9]\d*\.000", rest) else ".")
        unit = re.sub(r"^[x×*·]\s*", "", unit)
        is_power = scale > 0 and math.isclose(math.log10(scale), round(math.log10(scale)), abs_tol=1e-9)
        # Without a sign of multiplying, "100 mm" is more likely a size, and "1000 kN" the range of a machine.
        is_thousand = scale == 1000 and re.match(r"N|lb|psi", unit)
        if is_power and (rest != text or scale < 1 or is_thousand or not re.match(r"\d+(?![\d.,eE^*⁰¹²³⁴-⁹])", rest)):
            return scale, unit or "1"
        if scale > 0 and rest != text and is_unit(unit):
            return scale, unit
    return 1.0, text
