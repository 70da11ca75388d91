"""Numbers that remember the arithmetic which made them.

A comparison gives a plain truth value, so only the branch that is taken is remembered. Terms that are zero drop out.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ferromodel.mechanics import sources
from ferromodel.unit_names import UNKNOWN_UNIT

OPERATIONS = {
    *("add", "subtract", "multiply", "divide", "power", "negative", "absolute", "minimum", "maximum"),
    *("sqrt", "cbrt", "exp", "log", "log10", "sin", "cos", "tan", "arcsin", "hypot", "remainder", "floor_divide"),
}
_DECISIONS = ("rint", "sign")  # which are like a branch: the result is a plain whole number
_INSPECTIONS = (np.ndim, np.shape, np.isclose, np.any, np.all, np.nan_to_num)


@dataclass(frozen=True)
class Label:
    """What a quantity is. `origin` is formula, solved, step, or where a value came from, such as given or default."""

    name: str
    symbol: str
    unit: str
    meaning: str
    origin: str = "formula"
    own: bool = False  # the name is the user's
    written: str = ""  # in the study file; for a step, the symbol that it leads to
    word: str = ""  # that the value stands for
    of: tuple[str, ...] = ()  # the part and the section that it belongs to
    source: str = ""


class Book:
    """The terms of one calculation. The same arithmetic on the same operands is one term."""

    def __init__(self) -> None:
        self.terms: dict[Any, Term] = {}
        self.names: dict[Any, Term] = {}
        self.subject = ""  # the name that is being computed
        self.escaped = False  # a term's value has gone to a routine that is not followed
        self.terse = False  # min and max give the branch taken

    @contextmanager
    def computing(self, subject: str, terse: bool = False) -> Iterator[None]:
        before = self.subject, self.escaped, self.terse
        self.subject, self.escaped, self.terse = subject, False, terse
        try:
            yield
        finally:
            self.subject, self.escaped, self.terse = before

    def named(self, label: Label, formula: Any, value: Any = None) -> "Term":
        """A quantity with a line of its own."""
        value = np.float64(plain(formula) if value is None else value)
        key = (label.name, label.own, _identity(formula), repr(value))
        if key not in self.names:
            self.names[key] = Term(self, "named", (formula,) if isinstance(formula, Term) else (), value)
            self.names[key].label = label
        return self.names[key]

    def operand(self, value: Any) -> Any:
        """A number with many digits that comes back from such a routine is no constant, and is shown as solved."""
        if isinstance(value, Term):
            return value
        if self.escaped and isinstance(value, np.ndarray | np.floating) and is_long(value):
            return self.named(Label(self.subject, "x", UNKNOWN_UNIT, "", "solved"), value)
        return float(value)

    def made(self, operation: str, operands: tuple[Any, ...], value: Any) -> "Term":
        key = (operation, *map(_identity, operands))
        cited = sources.at_work()
        if key not in self.terms:
            self.terms[key] = Term(self, operation, operands, value)
            self.terms[key].sources = list(cited)
        term = self.terms[key]
        term.sources = [source for source in term.sources if source in cited]  # two formulas may share a part
        return term


def is_long(value: Any) -> bool:
    return bool(np.isfinite(value)) and float(f"{float(value):.8g}") != float(value)


def _identity(operand: Any) -> Any:
    return id(operand) if isinstance(operand, Term) else repr(float(operand))


def plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.value if isinstance(value, Term) else value


class Term(NDArrayOperatorsMixin):
    def __init__(self, book: Book, operation: str, operands: tuple[Any, ...], value: Any) -> None:
        self.book = book
        self.operation = operation
        self.operands = operands
        self.value = value
        self.depth: int = 0  # of its arithmetic, down to the named terms
        if operation != "named":
            self.depth = 1 + max(operand.depth for operand in operands if isinstance(operand, Term))
        self.label: Label | None = None
        self.sources: list[str] = []
        self.balance: Any = None  # that it is a part of

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        self.book.escaped = True
        return float(self.value)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.array(float(self), dtype)

    def __array_ufunc__(self, ufunc: Any, method: Any, *operands: Any, **options: Any) -> Any:
        value = getattr(ufunc, method)(*plain(operands))
        name = "power" if ufunc is np.float_power else ufunc.__name__
        if value.dtype == bool:
            return value
        if name in (*_DECISIONS, "positive"):
            return self if value == self.value and name != "sign" else value
        if name == "radians":
            return self.book.made(
                "divide", (self.book.made("multiply", (self, np.pi), self.value * np.pi), 180.0), value
            )
        if name not in OPERATIONS or np.ndim(value):
            self.book.escaped = True
            return value
        operands = tuple(map(self.book.operand, operands))
        simpler = _simplified(self.book, name, operands, value) if len(operands) == 2 else None
        if simpler is None:
            return self.book.made(name, operands, value)
        return simpler if isinstance(simpler, Term) else np.float64(simpler)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function in _FOLLOWED and not options and not np.ndim(plain(arguments[0])) > (function is np.select):
            chosen = _FOLLOWED[function](*arguments)
            return chosen if isinstance(chosen, Term) else np.asarray(chosen)[()]
        if function not in _INSPECTIONS:
            self.book.escaped = True
        return function(*plain(arguments), **{key: plain(value) for key, value in options.items()})


def _is(operand: Any, number: float) -> bool:
    return not isinstance(operand, Term) and operand == number


def _is_a_guard(operand: Any) -> bool:
    """A bound that only keeps the arithmetic defined."""
    size = abs(plain(operand))
    return size == 0 or size > 1e28 or (size < 1e-8 and not isinstance(operand, Term))


def _without_factor(product: Any, factor: Any) -> Any:
    """`product` over `factor`, if that cancels."""
    if not isinstance(product, Term) or product.operation not in ("multiply", "divide"):
        return None
    first, second = product.operands
    if product.operation == "multiply":
        return second if first is factor else None
    rest = _without_factor(first, factor)
    return None if rest is None else rest / second


def _simplified_product(book: Book, a: Any, b: Any, value: Any) -> Any:
    for one, other in ((a, b), (b, a)):
        if plain(one) == 0 and value == 0:
            return 0.0
        if _is(one, 1):
            return other
        if _is(one, -1):
            return -other
    if a is b:
        return book.made("power", (a, 2.0), value)
    if isinstance(a, Term) and a.operation == "power" and a.operands[0] is b and _is(a.operands[1], 2):
        return book.made("power", (b, 3.0), value)
    return None


def _simplified(book: Book, name: str, operands: tuple[Any, ...], value: Any) -> Any:
    """Something shorter with the same value, or None."""
    a, b = operands
    if name in ("add", "subtract"):
        if value == plain(a) and np.isfinite(value):
            return a
        if plain(a) == 0:
            return b if name == "add" else -b
        if a is b and value == 0:
            return 0.0
    elif name == "multiply":
        return _simplified_product(book, a, b, value)
    elif name in ("divide", "power"):
        if _is(b, 1):
            return a
        if name == "power" and _is(b, 0):
            return 1.0
        if plain(a) == 0 and value == 0:
            return 0.0
        if name == "divide":
            return 1.0 if a is b and value == 1 else _without_factor(a, b)
    elif name in ("minimum", "maximum"):
        taken, other = (a, b) if value == plain(a) else (b, a)
        if value == plain(taken) and (book.terse or _is_a_guard(other) or plain(a) == plain(b)):
            return taken
    return None


def _select(conditions: Any, choices: Any, default: Any = 0) -> Any:
    return next((choice for holds, choice in zip(conditions, choices, strict=True) if holds), default)


def _interpolated(x: Any, xs: Any, ys: Any) -> Any:
    if not xs[0] < x < xs[-1] or plain(x) in xs:
        return np.interp(plain(x), xs, ys)
    i = int(np.searchsorted(xs, plain(x)))
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


_FOLLOWED: dict[Any, Any] = {
    np.where: lambda holds, a, b: a if holds else b,
    np.choose: lambda place, choices: choices[int(place)],
    np.select: _select,
    np.clip: lambda value, low, high: np.minimum(np.maximum(value, low), high),
    np.interp: _interpolated,
}
