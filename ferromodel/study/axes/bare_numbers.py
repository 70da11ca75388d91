"""Doubts about a plain number among values that were typed with a unit, as in ["80 kN*m", 120]."""

import math
from typing import Any

from ferromodel.faults import Faults
from ferromodel.reading.quantities import quantity, written_unit
from ferromodel.reading.units import conversion

from .values import typed_values


def doubt_mixed(key: str, written: Any, unit: str, faults: Faults) -> None:
    """`written` is a sound list or range of values that are kept in `unit`."""
    values = typed_values(written)
    typed = [value for value in values if written_unit(value) and quantity(value, unit)[0] != 0]
    if not typed:
        return
    their_unit = written_unit(typed[0])
    factor, kept_in = conversion(their_unit, unit)
    sizes = [math.log(abs(quantity(value, unit)[0])) for value in typed]

    def distance(number: float) -> float:
        return min(abs(math.log(abs(number)) - size) for size in sizes)

    for value in values:
        if isinstance(value, int | float) and value != 0 and distance(value * factor) < distance(value) - 1e-9:
            as_read = f"{100 * value:g} %" if kept_in == "1" else f"{value:g} {kept_in}"
            faults.doubt(
                key,
                f"holds a plain {value:g} among values in {their_unit}, and reads it as {as_read}. "
                f'Write "{value:g} {their_unit}", or "{as_read}".',
            )
            return
