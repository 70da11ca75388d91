"""How each operation of an expression carries units, and where it meets one that it should not.

A number without a unit may be a factor, or may hide a unit, as the 600 of "600 * load" hides a lever arm and the
1e6 of "moment / 1e6" a change of unit. Its size tells which. Where it does not, the result has no known unit:
a missing unit costs little, and a wrong one misleads.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ferromodel.unit_names import shown_unit

from .dimensions import DAYS, DEGREES, LENGTH, PLAIN, Dimension
from .expressions import COMPARISONS, TRIGONOMETRIC, Instruction

_RADIANS_PER_DEGREE = math.pi / 180
_FACTORS = (0.05, 12.0)  # a number in this range is taken as a factor
_NAMED_FACTORS = (0.01, 5.0)  # and so is a name with no unit
_BEAM_CONSTANTS = (16, 23, 24, 32, 48, 64, 128, 185, 192, 384, 648, 768, 1296)  # of the deflection formulas
_CHANGES_OF_UNIT = (9.8, 9.81, 9.80665, 10, 25.4, 100, 304.8, 1000)
_CUSTOMARY = {"N": {"kN": 1e3}, "N*mm": {"kN*m": 1e6, "N*m": 1e3}, "mm": {"m": 1e3}, "MPa": {"GPa": 1e3}}
_SYMBOLS = {"Add": "+", "Sub": "-", "Mult": "*", "Div": "/", "Pow": "^", "Mod": "%", "FloorDiv": "//"}


@dataclass(frozen=True)
class Operand:
    """A part of an expression."""

    steps: tuple[Instruction, ...]
    text: str
    dimension: Dimension | None = None
    bare: bool = False  # it has no dimension because it is made of numbers and names with no unit
    named: bool = False  # it rests on a name with no unit
    sure: bool = True  # no number in it is large enough to hide a unit
    product: bool = False  # of several things with units
    computed: bool = False  # an output of the model, which a bare name can only scale
    scale: float = 1.0  # by which an angle has been multiplied
    days_from: str = ""  # a name in it that was typed in years, months or weeks

    @property
    def number(self) -> float | None:
        return float(self.steps[0][1]) if len(self.steps) == 1 and self.steps[0][0] == "number" else None

    @property
    def has_unit(self) -> bool:
        return self.dimension not in (None, PLAIN)


class Size(NamedTuple):
    """The least and the greatest size of a term's values that are not zero."""

    least: float
    greatest: float


def unit_text(dimension: Dimension) -> str:
    return "a plain number" if dimension == PLAIN else f"in {dimension.unit}"


def _text(kind: str, operands: Sequence[Operand]) -> str:
    if kind not in _SYMBOLS:
        return f"{'-' if kind == 'USub' else kind}({', '.join(term.text for term in operands)})"[:80]
    tight = kind not in ("Add", "Sub")
    left, right = (f"({t.text})" if tight and t.steps[-1][0] in ("Add", "Sub") else t.text for t in operands)
    return f"{left} {_SYMBOLS[kind]} {right}"[:80]


def _is_in_radians(scale: float) -> bool:
    """Whether a factor on an angle is π/180, or a simple multiple of it."""
    multiples = (1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 2, 3, 4)
    return any(math.isclose(scale, multiple * _RADIANS_PER_DEGREE, rel_tol=0.03) for multiple in multiples)


def _is_a_share_of_pi(number: float) -> bool:
    twelfths = 12 * number / math.pi
    return round(twelfths) != 0 and math.isclose(twelfths, round(twelfths), rel_tol=1e-9)


@dataclass(frozen=True)
class Rules:
    size_of: Callable[[Operand], Size | None]
    doubt: Callable[[str], None]
    counts_days: bool  # the expression holds a number near 365, so its author knows of days and years

    def apply(self, kind: str, operands: Sequence[Operand]) -> Operand:
        if kind in TRIGONOMETRIC:
            operands = [self._in_radians(kind, operands[0])]
        steps = (*(step for term in operands for step in term.steps), (kind, len(operands)))
        return replace(self._unit_of(kind, operands), steps=steps, text=_text(kind, operands))

    def _unit_of(self, kind: str, operands: Sequence[Operand]) -> Operand:
        first = operands[0]
        if kind in ("Add", "Sub", "Mod", "min", "max"):
            return self._alike(kind, operands)
        if kind == "where":
            return self._alike(kind, operands[1:])
        if kind in ("Mult", "Div"):
            return self._product(first, operands[1], 1 if kind == "Mult" else -1)
        if kind in ("Pow", "sqrt"):
            return self._power(first, 0.5 if kind == "sqrt" else operands[1].number, operands)
        if kind in ("USub", "UAdd", "abs"):
            return first
        if kind in COMPARISONS:
            self._alike("compare", operands)
        elif kind not in ("And", "Or", "Not", *TRIGONOMETRIC) and any(term.dimension != PLAIN for term in operands):
            self._check_days(operands)
            return self._without_unit(operands)
        return Operand((), "", PLAIN)

    @staticmethod
    def _without_unit(operands: Sequence[Operand]) -> Operand:
        bare = all(term.bare or term.dimension == PLAIN for term in operands)
        return Operand((), "", bare=bare, named=any(term.named for term in operands))

    def _check_days(self, operands: Sequence[Operand]) -> None:
        """For an operation that is right in one unit of time only."""
        for term in operands:
            if term.days_from and not self.counts_days:
                self.doubt(
                    f"uses {term.days_from}, which is kept in days. If years were meant, write it as a plain "
                    "number of years, or divide it by 365.25 here. If days were, write it in days."
                )

    def _in_radians(self, function: str, angle: Operand) -> Operand:
        if angle.dimension == DEGREES:
            steps = (*angle.steps, ("number", _RADIANS_PER_DEGREE), ("Mult", 2))
            return Operand(steps, angle.text, PLAIN)
        if angle.has_unit and angle.sure and angle.dimension is not None:
            self.doubt(f"takes {function} of {angle.text}, which is {unit_text(angle.dimension)} and no angle.")
        size = self.size_of(angle) if angle.bare and len(angle.steps) == 1 else None
        if size and size.greatest > 2 * math.pi * 1.001 and not _is_a_share_of_pi(size.greatest):
            self.doubt(
                f"takes {function} of {angle.text} in radians. For degrees, give the angle a name and write "
                f'"{size.greatest:g} deg"; for radians, "{size.greatest:g} rad".'
            )
        return angle

    def _power(self, base: Operand, exponent: float | None, operands: Sequence[Operand]) -> Operand:
        if base.dimension == PLAIN:
            return Operand((), "", PLAIN)
        if base.dimension is not None and exponent is not None and not base.named:
            dimension = base.dimension.raised_to(exponent)
            if dimension.is_whole:
                return Operand((), "", dimension, sure=base.sure, product=True, days_from=base.days_from)
        self._check_days(operands)
        return self._without_unit(operands)

    def _product(self, left: Operand, right: Operand, sign: int) -> Operand:
        if left.dimension is not None and right.dimension is not None:
            return self._of_two_units(left, right, left.dimension, right.dimension.raised_to(sign))
        if left.has_unit and right.bare:
            return self._scaled(left, right, sign)
        if right.has_unit and left.bare and right.dimension is not None:
            return self._scaled(replace(right, dimension=right.dimension.raised_to(sign)), left, 1)
        return self._without_unit([left, right])

    def _of_two_units(self, left: Operand, right: Operand, first: Dimension, second: Dimension) -> Operand:
        if not (left.has_unit and right.has_unit):
            return replace(left if left.has_unit else right, dimension=first.times(second))
        dimension = first.times(second)
        if dimension.power_of("day") and dimension.power_of("year"):
            if not self.counts_days:
                self.doubt(
                    f"joins {left.text}, which is {unit_text(first)}, with {right.text}, and so days with years. "
                    "A time is kept in days, and a rate per year. Write the time as a plain number of years, or "
                    "divide it by 365.25 here."
                )
            return Operand((), "")
        if left.named or right.named:
            return Operand((), "", bare=dimension == PLAIN, named=True)
        if dimension.power_of("deg") or dimension.power_of("%"):
            return Operand((), "")
        days_from = (left.days_from or right.days_from) if dimension.power_of("day") else ""
        return Operand((), "", dimension, sure=left.sure and right.sure, product=True, days_from=days_from)

    def _scaled(self, term: Operand, factor: Operand, sign: int) -> Operand:
        """`term` times a bare `factor`, or over it."""
        assert term.dimension is not None
        size = self.size_of(factor)
        if size is None or term.dimension.power_of("%"):
            return Operand((), "")
        if term.dimension == DEGREES:
            scale = term.scale * size.greatest**sign
            return Operand((), "", PLAIN) if _is_in_radians(scale) else replace(term, scale=scale)
        if factor.named:
            # A small name could be a thickness, so it is a factor only on one load, strength or result.
            scalable = not term.product and (term.computed or not term.dimension.is_geometric)
            if scalable and _NAMED_FACTORS[0] <= size.least and size.greatest <= _NAMED_FACTORS[1]:
                return replace(term, named=True)
        elif size.greatest not in _CHANGES_OF_UNIT and round(1 / size.greatest, 6) not in _CHANGES_OF_UNIT[4:6]:
            if _FACTORS[0] <= size.least and size.greatest <= _FACTORS[1]:
                return replace(term, sure=term.sure and (sign < 0 or size.greatest <= 2))
            share_of_a_span = sign < 0 and term.dimension == LENGTH and 1 < size.greatest < 2000
            if share_of_a_span or size.greatest in _BEAM_CONSTANTS:
                return replace(term, sure=False)
        self._check_days([term])
        return Operand((), "", named=factor.named)

    def _alike(self, kind: str, operands: Sequence[Operand]) -> Operand:
        """Operands that must share a unit. Those with none take that of the others."""
        known = sorted((term for term in operands if term.dimension is not None), key=lambda term: not term.sure)
        if not known:
            return self._without_unit(operands)
        lead = known[0]
        for other in known[1:]:
            if other.dimension != lead.dimension and other.sure:
                self._report_unlike(lead, other)
                return Operand((), "")
            if other.dimension != lead.dimension and not lead.sure:
                return Operand((), "")
        unknown = [term for term in operands if term.dimension != lead.dimension]
        if lead.dimension == PLAIN:
            return lead if all(term.number is not None for term in unknown) else self._without_unit(operands)
        for term in unknown:
            self._check_bare(kind, lead, term)
        return replace(
            lead,
            named=all(term.named for term in known),
            sure=lead.sure and all(term.bare for term in unknown),
            product=any(term.product for term in known),
        )

    def _report_unlike(self, first: Operand, second: Operand) -> None:
        assert first.dimension is not None and second.dimension is not None
        unlike = ", against ".join(
            f"{text}, which is {unit_text(dimension)}"
            for text, dimension in ((first.text, first.dimension), (second.text, second.dimension))
        )
        way = "Correct the formula. If a number in it has a unit, give it a name with that unit under [inputs]."
        self.doubt(f"sets {unlike}. {way}")

    def _check_bare(self, kind: str, known: Operand, other: Operand) -> None:
        """Doubt a number beside `known` that would be of its size in a larger unit, and is not as it stands."""
        assert known.dimension is not None
        unit = known.dimension.unit
        if known.dimension == DAYS:
            self._check_days([known])
        if known.dimension == DEGREES and other.number is not None and _is_a_share_of_pi(other.number):
            self.doubt(f"sets {known.text}, in degrees, against {other.text}, which looks like radians. Use degrees.")
        # A small length or stress is often added to a large one, and a small number often guards a division.
        adds_a_detail = unit in ("mm", "MPa") and kind != "compare"
        guards = kind in ("min", "max", "where") and abs(other.number or 2) <= 1
        if unit not in _CUSTOMARY or adds_a_detail or guards:
            return
        large, small = self.size_of(known), self.size_of(other)
        if large is None or small is None:
            return
        for meant, factor in _CUSTOMARY[unit].items():
            has_an_arm = other.named and not other.bare  # a force with no unit, times a length
            if meant == "N*m" and large.greatest > 5e6 and not has_an_arm:
                continue
            decades_off = abs(math.log10(small.greatest * factor / large.greatest))
            if decades_off < min(2, math.log10(large.greatest / small.greatest) - 1):
                to_shown, shown = shown_unit(unit)
                value = f"{small.greatest:.4g}"
                way = f'Give the value a name with its unit: "{value} {meant}", or "{value} {unit}".'
                if has_an_arm:
                    way = "A plain number is in N and mm. Give each name in it its unit, such as kN or N."
                beside = f"beside {known.text} of {large.greatest * to_shown:.4g} {shown}"
                self.doubt(f"takes {other.text} as {value} {unit}, {beside}. {way}")
                return
