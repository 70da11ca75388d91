"""One typed value, with or without a unit, as a number."""

import re
from typing import Any

from ferromodel.faults import Bad, shown
from ferromodel.unit_names import UNKNOWN_UNIT

from . import numbers, units

_RANGE = re.compile(r"\s*[\d.,]+\s*(?:[-–~]|to|s/d|sampai)\s*[\d.,]+(?![\d/])")


def quantity(value: Any, unit: str = UNKNOWN_UNIT) -> tuple[float, str]:
    """A number, or text with a unit, in `unit`. Also gives the unit, which text may reveal."""
    try:
        if isinstance(value, str):
            if numbers.split(value) is None:
                raise Bad('is not a number. Write 30 or "30 MPa"; a formula belongs under [derived].')
            if _RANGE.match(value):
                raise Bad("is a range, and one number is needed. Give one value, or list several under [grid].")
            return units.convert(*numbers.parse(value), unit)
        if isinstance(value, list):
            raise Bad("is a list. Several values of one name belong under [grid].")
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
            raise Bad('is not a finite number. Write 30 or "30 MPa".')
    except Bad as fault:
        raise Bad(f"= {shown(value)} {fault}") from None
    return float(value), unit


def written_unit(value: Any) -> str:
    """The unit that was typed after a number, or nothing."""
    parts = numbers.split(value) if isinstance(value, str) else None
    return parts[2] if parts and units.is_unit(parts[2]) else ""
