"""A formula in symbols and in numbers, as plain text and as MathML."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring

import numpy as np
from markupsafe import Markup

from ferromodel.calculation.lines import Formula, Line
from ferromodel.report import wording

DIGITS = 5
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_FUNCTIONS = {"minimum": "min", "maximum": "max", "absolute": "abs", "log": "ln", "remainder": "mod"}
_ROOTS = {"sqrt": "√", "cbrt": "∛"}


class Written(NamedTuple):
    text: str
    math: Markup
    binding: int = _ATOM  # how tightly the text holds together
    is_fraction: bool = False  # which needs no brackets when it is typeset

    @property
    def width(self) -> int:
        """Roughly, in characters, once it is typeset."""
        return _width(fromstring(f"<math>{self.math}</math>"))


def _width(element: Element) -> int:
    widths = [_width(child) for child in element]
    if element.tag == "mfrac":
        return max(widths)
    return sum(widths) + len(element.text or "") + (element.text in ("+", "−", "×"))


def number(value: float, digits: int = DIGITS) -> Written:
    """With an exponent that is a multiple of three, where it needs one."""
    if not math.isfinite(value):
        text = "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
        return Written(text, Markup("<mtext>{}</mtext>").format(text))
    mantissa, power = f"{abs(value):.{digits - 1}e}".split("e")
    exponent = 0 if -4 <= int(power) < 6 else int(power) // 3 * 3
    text = wording.decimals(np.format_float_positional(float(f"{mantissa}e{int(power) - exponent}"), trim="-"))
    text = f"−{text}" if value < 0 else text
    math_ml = Markup("<mn>{}</mn>").format(text)
    if not exponent:
        return Written(text, math_ml, _SUM if value < 0 else _ATOM)
    times = Markup('<mrow>{}<mo lspace="0" rspace="0">·</mo><msup><mn>10</mn><mn>{}</mn></msup></mrow>')
    typeset = times.format(math_ml, str(exponent).replace("-", "−"))
    return Written(f"{text}e{exponent}", typeset, _SUM if value < 0 else _POWER)


def symbol(line: Line) -> Written:
    text = line.label.symbol
    if line.label.word or (line.label.own and text.startswith(line.label.name)):
        return Written(text, Markup("<mtext>{}</mtext>").format(text))
    base, _, subscript = text.partition("_")
    typeset = Markup("").join(Markup("<mi>{}</mi>").format(letter) for letter in base.replace("'", "′"))
    if subscript:
        typeset = Markup("<msub><mrow>{}</mrow><mtext>{}</mtext></msub>").format(typeset, subscript)
    return Written(text, Markup("<mrow>{}</mrow>").format(typeset))


def _fraction(value: float) -> Fraction | None:
    """Where a constant with endless decimals is a simple fraction."""
    near = Fraction(value).limit_denominator(400) if math.isfinite(value) and abs(value) < 100 else None
    return near if near and math.isclose(near, value, rel_tol=1e-14) else None


def _readable(formula: Any) -> Any:
    """With 1/12 for 0.08333, π/4 for 0.7854, and x/8 for x × 1/8."""
    if isinstance(formula, Formula):
        operands = tuple(map(_readable, formula.operands))
        if formula.operation == "multiply":
            for one, other in (operands, operands[::-1]):
                if one == 0.125:
                    return Formula("divide", (other, 8.0))
                if isinstance(one, Formula) and one.operation == "divide" and one.operands[0] == 1:
                    return Formula("divide", (other, one.operands[1]))
        return Formula(formula.operation, operands)
    if isinstance(formula, Line) or float(f"{formula:.8g}") == formula:
        return formula
    if simple := _fraction(formula):
        return Formula("divide", (float(simple.numerator), float(simple.denominator)))
    if (of_pi := _fraction(formula / math.pi)) and of_pi.numerator == 1 and of_pi != 1:
        return Formula("divide", (math.pi, float(of_pi.denominator)))
    return formula


def _bracketed(part: Written, least: int) -> Written:
    if part.binding >= least:
        return part
    if part.is_fraction and least < _ATOM:
        return Written(f"({part.text})", part.math)
    return Written(f"({part.text})", Markup("<mrow><mo>(</mo>{}<mo>)</mo></mrow>").format(part.math))


def _joined(a: Written, sign: str, b: Written, binding: int) -> Written:
    return Written(f"{a.text} {sign} {b.text}", a.math + Markup("<mo>{}</mo>").format(sign) + b.math, binding)


def _applied(operation: str, parts: list[Written]) -> Written:
    a, b = parts[0], parts[-1]
    if operation in ("add", "subtract"):
        least = _SUM if operation == "add" and not b.text.startswith("−") else _PRODUCT
        return _joined(a, "+" if operation == "add" else "−", _bracketed(b, least), _SUM)
    if operation == "multiply":
        first = Written(f"({a.text})", a.math) if a.is_fraction else _bracketed(a, _PRODUCT)
        return _joined(first, "×", _bracketed(b, _POWER if b.is_fraction else _PRODUCT), _PRODUCT)
    if operation == "divide":
        text = f"{_bracketed(a, _POWER if a.is_fraction else _PRODUCT).text}/{_bracketed(b, _POWER).text}"
        typeset = Markup("<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>").format(a.math, b.math)
        return Written(text, typeset, _PRODUCT, is_fraction=True)
    if operation == "power":
        base = _bracketed(a, _ATOM)
        typeset = Markup("<msup><mrow>{}</mrow><mrow>{}</mrow></msup>").format(base.math, b.math)
        return Written(f"{base.text}^{_bracketed(b, _ATOM).text}", typeset, _POWER)
    if operation == "negative":
        inner = _bracketed(a, _PRODUCT)
        return Written(f"−{inner.text}", Markup('<mo lspace="0" rspace="0">−</mo>') + inner.math, _SUM)
    if operation in _ROOTS:
        shape = "<msqrt>{}</msqrt>" if operation == "sqrt" else "<mroot><mrow>{}</mrow><mn>3</mn></mroot>"
        return Written(f"{_ROOTS[operation]}({a.text})", Markup(shape).format(a.math))
    name = _FUNCTIONS.get(operation, operation)
    between = Markup("<mo>{}</mo>").format(wording.separator().strip())
    inside = between.join(Markup("<mrow>{}</mrow>").format(part.math) for part in parts)
    typeset = Markup("<mi>{}</mi><mrow><mo>(</mo>{}<mo>)</mo></mrow>").format(name, inside)
    return Written(f"{name}({wording.separator().join(part.text for part in parts)})", typeset)


def _written(formula: Any, of_line: Callable[[Line], Written], digits: int) -> Written:
    if isinstance(formula, Line):
        return of_line(formula)
    if isinstance(formula, Formula):
        return _applied(formula.operation, [_written(part, of_line, digits) for part in formula.operands])
    return Written("π", Markup("<mi>π</mi>")) if formula == math.pi else number(formula, max(digits, 8))


def _evaluated(formula: Any, digits: int) -> Any:
    if isinstance(formula, Formula):
        return getattr(np, formula.operation)(*(_evaluated(part, digits) for part in formula.operands))
    return float(f"{formula.value:.{digits}g}") if isinstance(formula, Line) else formula


def _digits_needed(line: Line) -> int:
    """A difference of near numbers needs more of their digits to give its own."""
    with np.errstate(all="ignore"):
        enough = (n for n in range(DIGITS, 17) if math.isclose(_evaluated(line.formula, n), line.value, rel_tol=1e-4))
        return next(enough, 17)


def in_symbols(line: Line) -> Written:
    return _written(_readable(line.formula), symbol, DIGITS)


def in_numbers(line: Line) -> Written:
    digits = _digits_needed(line)
    return _written(_readable(line.formula), lambda used: number(used.value, digits), digits)
