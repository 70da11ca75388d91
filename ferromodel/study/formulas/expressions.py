"""Expressions: parsed against a list of allowed forms, and run as a list of NumPy operations.

Nothing is passed to `eval`. A comparison gives 1 or 0, and NaN if either side is NaN, so that an
undefined value cannot pass for a safe one.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple, Protocol

import numpy as np

from ferromodel.errors import suggest
from ferromodel.faults import Bad, shown
from ferromodel.mechanics.arrays import Array, Mask
from ferromodel.study.file import limits
from ferromodel.unit_names import UNKNOWN_UNIT


def _undefined(x: Array) -> Mask:
    return x != x


def _comparison(test: Callable[[Array, Array], Array]) -> Callable[[Array, Array], Array]:
    return lambda a, b: np.where(_undefined(a) | _undefined(b), np.nan, test(a, b))


def _power(base: Array, exponent: Array) -> Array:
    # np.power takes short cuts for an exponent that is the same in a whole block, which changes the last bit.
    return (np.float_power if np.ndim(exponent) else np.power)(base, exponent)


def _and(a: Array, b: Array) -> Array:
    return np.where((a == 0) | (b == 0), 0.0, np.where(_undefined(a) | _undefined(b), np.nan, 1.0))


def _not(a: Array) -> Array:
    return np.where(_undefined(a), np.nan, a == 0)


COMPARISONS = {"Lt": operator.lt, "LtE": operator.le, "Gt": operator.gt, "GtE": operator.ge}
COMPARISONS |= {"Eq": operator.eq, "NotEq": operator.ne}
TRIGONOMETRIC = ("sin", "cos", "tan")
FUNCTIONS: dict[str, Callable[..., Array]] = {
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "log10", *TRIGONOMETRIC)},
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "where": lambda test, a, b: np.where(_undefined(test), np.nan, np.where(test != 0, a, b)),
}
_OPERATIONS: dict[str, Callable[..., Array]] = {
    **FUNCTIONS,
    **{name: _comparison(test) for name, test in COMPARISONS.items()},
    **{"Add": np.add, "Sub": np.subtract, "Mult": np.multiply, "Div": np.divide},
    "Pow": _power,
    **{"Mod": np.mod, "FloorDiv": np.floor_divide, "USub": np.negative, "UAdd": np.positive},
    "Not": _not,
    "And": lambda *values: reduce(_and, values),
    "Or": lambda *values: _not(reduce(_and, map(_not, values))),
}
_SPELLING = {"^": "**", "×": "*", "·": "*", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "\n": " ", "\u00a0": " "}
_SPELLING |= {"²": "**2", "³": "**3"}
# A % after a number, with nothing after it to divide by, is no remainder.
PERCENTAGE = re.compile(r"(?<![\w.])((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*%(?=\s*(?:$|[-+*/),<>=!]|and\b|or\b))")
_NESTED_BRACKETS = 200  # the most that Python's parser takes
_QUOTED = re.compile(r"""('[^']*'|"[^"]*")""")

Instruction = tuple[str, Any]  # ("number", value), ("name", name), ("word", (name, text)) or (operation, arguments)


class Names(Protocol):
    def __getitem__(self, name: str) -> Array: ...

    def word(self, name: str, text: str) -> Array:
        """What `text` stands for when it is compared with `name`."""


class StatedUnit(NamedTuple):
    """The unit that a formula's author says it gives, and the change to the one that its value is kept in."""

    unit: str
    factor: float
    kept_in: str


@dataclass(frozen=True)
class Expression:
    text: str
    steps: tuple[Instruction, ...]
    stated: StatedUnit | None = None
    unit: str = UNKNOWN_UNIT  # of its value, once that has been inferred

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(value for kind, value in self.steps if kind == "name"))

    @property
    def is_condition(self) -> bool:
        return self.steps[-1][0] in (*COMPARISONS, "And", "Or", "Not")

    def _run(self, steps: tuple[Instruction, ...], names: Names) -> list[Array]:
        stack: list[Array] = []
        with np.errstate(all="ignore"):
            for kind, value in steps:
                if kind == "number":
                    stack.append(value)
                elif kind == "name":
                    stack.append(names[value])
                elif kind == "word":
                    stack.append(names.word(*value))
                else:
                    stack[-value:] = [_OPERATIONS[kind](*stack[-value:])]
        return stack

    def __call__(self, names: Names) -> Array:
        (value,) = self._run(self.steps, names)
        return value if self.stated is None else value * self.stated.factor

    def sides(self, names: Names) -> tuple[Array, Array] | None:
        """For one inequality, the side that should be smaller and the other."""
        last = self.steps[-1][0]
        if last not in ("Lt", "LtE", "Gt", "GtE"):
            return None
        left, right = self._run(self.steps[:-1], names)
        return (right, left) if last in ("Gt", "GtE") else (left, right)

    def margin(self, names: Names) -> Array:
        """For a condition, how far it is met, as a share of the side that should be smaller; else ±1."""
        if (sides := self.sides(names)) is None:
            return 2 * self(names) - 1
        small, large = sides
        with np.errstate(all="ignore"):
            return (large - small) / np.where(small == 0, 1.0, np.abs(small))


def _name_of(node: ast.AST) -> str | None:
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "nominal":
        return f"nominal.{node.attr}"
    return node.id if isinstance(node, ast.Name) else None


def _compared(left: ast.expr, test: ast.cmpop, right: ast.expr) -> list[Any]:
    kind = type(test).__name__
    if kind not in COMPARISONS:
        raise Bad("uses `in` or `is`. Compare with == and join comparisons with `or`.")

    def operand(side: ast.expr, other: ast.expr) -> Any:
        if (
            kind in ("Eq", "NotEq")
            and isinstance(side, ast.Constant)
            and isinstance(side.value, str)
            and _name_of(other)
        ):
            return ("word", (_name_of(other), side.value))
        return side

    return [operand(left, right), operand(right, left), (kind, 2)]


def _call(node: ast.Call) -> list[Any]:
    name = ast.unparse(node.func)[:40]
    if name not in FUNCTIONS:
        way = "The natural logarithm is log." if name == "ln" else suggest(name.split(".")[-1], FUNCTIONS)
        raise Bad(f"calls {name}, which is not an allowed function. {way}")
    count = len(node.args)
    wanted = {"where": 3, "min": 2, "max": 2}.get(name, 1)
    if node.keywords or (count < 2 if wanted == 2 else count != wanted):
        takes = "2 or more" if wanted == 2 else wanted
        raise Bad(f"calls {name} wrongly. It takes {takes} plain argument(s).")
    return [*node.args, (name, count)]


def _expand(node: ast.AST) -> list[Any]:
    """A node's operands and steps, in the order in which they run."""
    if name := _name_of(node):
        return [("number", np.float64(np.pi)) if name == "pi" else ("name", name)]
    match node:
        case ast.Constant(value=int() | float() as value):
            return [("number", np.float64(value if abs(value) < 1e308 else np.inf))]
        case ast.BinOp(left, op, right) if type(op).__name__ in _OPERATIONS:
            return [left, right, (type(op).__name__, 2)]
        case ast.UnaryOp(op, operand) if type(op).__name__ in _OPERATIONS:
            return [operand, (type(op).__name__, 1)]
        case ast.BoolOp(op, values):
            return [*values, (type(op).__name__, len(values))]
        case ast.Compare(left, tests, others):
            pairs = zip([left, *others], tests, others, strict=False)
            items = [item for pair in pairs for item in _compared(*pair)]
            return [*items, ("And", len(tests))] if len(tests) > 1 else items
        case ast.Call():
            return _call(node)
        case ast.Tuple():
            raise Bad("has a stray comma. Write decimals with a point, as in 1.5.")
        case ast.IfExp():
            raise Bad("uses if and else. Write where(condition, a, b).")
    raise Bad(
        f"has a form that is not allowed. Use numbers, names, arithmetic, comparisons and {', '.join(FUNCTIONS)}."
    )


def _compile(tree: ast.AST) -> tuple[Instruction, ...]:
    steps: list[Instruction] = []
    pending: list[tuple[Any, int]] = [(tree, 0)]
    while pending:
        item, depth = pending.pop()
        if depth > limits.EXPRESSION_DEPTH or len(steps) > 2 * limits.EXPRESSION_CHARACTERS:
            raise RecursionError
        if isinstance(item, ast.AST):
            pending.extend((part, depth + 1) for part in reversed(_expand(item)))
            continue
        kind, count = item
        # An angle that looks like degrees is left for the check of units to see.
        wide_angle = kind in TRIGONOMETRIC and steps[-1][0] == "number" and abs(steps[-1][1]) > 2 * np.pi
        if kind in _OPERATIONS and all(step[0] == "number" for step in steps[-count:]) and not wide_angle:
            with np.errstate(all="ignore"):
                item = ("number", np.float64(_OPERATIONS[kind](*(step[1] for step in steps[-count:]))))
            del steps[-count:]
        if item[0] == "number" and not np.isfinite(item[1]):
            raise Bad("holds a number that is too large or undefined. Check its powers and divisions.")
        steps.append(item)
    return tuple(steps)


def plain_spelling(text: str) -> str:
    """With Python's own signs in place of ^, ×, 30 % and the like, but for words in quotes."""
    pieces = _QUOTED.split(text)
    pieces[::2] = [PERCENTAGE.sub(r"(\1 / 100)", piece.translate(str.maketrans(_SPELLING))) for piece in pieces[::2]]
    return "".join(pieces)


def parse(value: Any) -> Expression:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise Bad(f'= {shown(value)} is not an expression. Write it as text, as in "2 * width".')
    text = str(value)
    try:
        if len(text) > limits.EXPRESSION_CHARACTERS:
            raise Bad(f"is over the limit of {limits.EXPRESSION_CHARACTERS} characters. Split it into named parts.")
        if "#" in _QUOTED.sub("", text):
            raise Bad("holds a #. Put comments outside the quotes.")
        with warnings.catch_warnings(action="ignore"):
            return Expression(text, _compile(ast.parse(plain_spelling(text).strip(), mode="eval").body))
    except Bad as fault:
        cause = str(fault)
    except (RecursionError, MemoryError):
        cause = f"is nested past the limit of {limits.EXPRESSION_DEPTH} levels. Split it into named parts."
    except (SyntaxError, ValueError) as error:
        way = "Write every * and use == to compare. Numbers here carry no unit: give them a name under [inputs]."
        way = "Split it into named parts." if text.count("(") > _NESTED_BRACKETS else way
        cause = f"cannot be read ({getattr(error, 'msg', error)}). {way}"
    raise Bad(f"= {shown(value)} {cause}")
