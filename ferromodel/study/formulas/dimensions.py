"""The dimension of a stored unit, as powers of the base units, and the unit of a dimension.

Days and years are separate bases, as are degrees and per cent, since the models keep values in each as they are.
"""

import re
from fractions import Fraction
from typing import NamedTuple

_BASES = ("N", "mm", "g", "day", "year", "deg", "%")
_ALIASES = {"1": "", "MPa": "N/mm^2"}


class Dimension(NamedTuple):
    powers: tuple[Fraction, ...]

    def power_of(self, base: str) -> Fraction:
        return self.powers[_BASES.index(base)]

    def times(self, other: "Dimension") -> "Dimension":
        return Dimension(tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def raised_to(self, exponent: float) -> "Dimension":
        return Dimension(tuple(power * Fraction(exponent).limit_denominator(1000) for power in self.powers))

    @property
    def is_whole(self) -> bool:
        """A broken power, as in √f, belongs to an empirical formula whose constant hides the rest of the unit."""
        return all(power.denominator == 1 for power in self.powers)

    @property
    def is_geometric(self) -> bool:
        """A length, an area or another power of a length."""
        return all(power == 0 for base, power in zip(_BASES, self.powers, strict=True) if base != "mm")

    @property
    def unit(self) -> str:
        def written(base: str, power: Fraction) -> str:
            return base if power == 1 else f"{base}^{float(power):g}"

        pairs = list(zip(_BASES, self.powers, strict=True))
        above = "*".join(written(base, power) for base, power in pairs if power > 0) or "1"
        unit = "/".join([above, *(written(base, -power) for base, power in pairs if power < 0)])
        return "MPa" if unit == "N/mm^2" else unit


def from_unit(unit: str) -> Dimension | None:
    """None for a unit that is unknown, or is not made of the base units."""
    powers = dict.fromkeys(_BASES, Fraction(0))
    for sign, base, power in re.findall(r"([*/]?)([^*/^]+)(?:\^([\d.]+))?", _ALIASES.get(unit, unit)):
        if base in powers:
            powers[base] += Fraction(power or 1) * (-1 if sign == "/" else 1)
        elif base != "1":
            return None
    return Dimension(tuple(powers.values()))


PLAIN = Dimension((Fraction(0),) * len(_BASES))
LENGTH = from_unit("mm")
DEGREES = from_unit("deg")
DAYS = from_unit("day")
