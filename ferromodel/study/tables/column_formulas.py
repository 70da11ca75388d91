"""An expression over columns that have units of their own, for which the user also states a unit.

Each column is converted before the expression sees it, so the stated unit may count a second time.
"""

from collections.abc import Mapping

import numpy as np

from ferromodel.mechanics.arrays import Array
from ferromodel.study.formulas import dimensions
from ferromodel.study.formulas.expressions import Expression, Names

_FORCE, _LENGTH = 3.0, 7.0  # any two scales that share no power
_FACTORS = (0.02, 50)  # numbers beyond these may be a conversion by hand


def _scale(unit: str) -> float:
    dimension = dimensions.from_unit(unit) or dimensions.PLAIN
    return _FORCE ** float(dimension.power_of("N")) * _LENGTH ** float(dimension.power_of("mm"))


class _Rescaled:
    def __init__(self, names: Names, units: Mapping[str, str]) -> None:
        self.names = names
        self.units = units
        self.word = names.word

    def __getitem__(self, name: str) -> Array:
        return self.names[name] * _scale(self.units[name]) if name in self.units else self.names[name]


def converts_by_hand(expression: Expression) -> bool:
    numbers = [abs(value) for kind, value in expression.steps if kind == "number"]
    return any(number and not _FACTORS[0] < number < _FACTORS[1] for number in numbers)


def has_unit_of_its_own(expression: Expression, names: Names, units: Mapping[str, str], unit: str) -> bool:
    """Whether the columns, which are in `units`, give the result `unit`: it then scales as they do."""
    plain = expression(names) * _scale(unit)
    return _scale(unit) != 1 and np.allclose(expression(_Rescaled(names, units)), plain, atol=0, equal_nan=True)
