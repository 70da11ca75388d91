"""Results are kept in N, mm and MPa. These are the units in which a reader sees them."""

UNKNOWN_UNIT = "N-mm system"
_SHOWN = {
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
