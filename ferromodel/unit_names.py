"""Results are kept in N, mm and MPa. These are the units in which a reader sees them."""

from typing import Any

import numpy as np

THOUSANDFOLD = 200  # the least ratio that may be a slip of a thousand, with a model that is five times off
UNKNOWN_UNIT = "N-mm system"
PERCENT = "percent"  # a plain number that its user wrote as a percentage
_SHOWN = {
    PERCENT: (100.0, "%"),
    "N": (1e-3, "kN"),
    "N*mm": (1e-6, "kN·m"),
    "N/mm": (1.0, "kN/m"),
    "N/mm^3": (1e6, "kN/m³"),
    "N*mm^2": (1e-9, "kN·m²"),
    "deg": (1.0, "°"),
}


def shown_unit(unit: str) -> tuple[float, str]:
    """The factor to, and the name of, the unit that reports use."""
    if unit in ("1", UNKNOWN_UNIT) or unit.startswith("as "):
        return 1.0, ""
    if unit in _SHOWN:
        return _SHOWN[unit]
    return 1.0, unit.replace("^2", "²").replace("^3", "³").replace("^4", "⁴").replace("*", "·")


def with_unit(value: float, unit: str, shown: bool = True) -> str:
    """A value in the unit that a reader sees, or if not `shown` in the one that it is kept in."""
    factor, name = shown_unit(unit)
    if not shown and factor != 1:
        return f"{value:.4g} {unit}"
    return f"{_rounded(value * factor)} {name}".strip()


def _rounded(value: float) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e6 else f"{value:.4g}"


def span_with_unit(values: Any, unit: str) -> str:
    """Such as "2 to 5 kN", or one number where both ends read the same."""
    factor, name = shown_unit(unit)
    ends = dict.fromkeys(_rounded(float(end) * factor) for end in (np.min(values), np.max(values)))
    return f"{' to '.join(ends)} {name}".strip()
