"""The kinds of declaration. Each is a value that a model computes when it is first read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, Self, TypeVar, overload

import numpy as np

from ferromodel.mechanics.arrays import Array, Mask, as_code

from .limits import POSITIVE, Limits

if TYPE_CHECKING:
    from .model import Model

T = TypeVar("T")
N = TypeVar("N", bound="Node[Any]")


class MissingInput(Exception):
    """An output needs an input that was not given. `ways` lists what else would serve."""

    def __init__(self, name: str, *ways: str) -> None:
        super().__init__(name, *ways)
        self.name, self.ways = name, ways


@dataclass(frozen=True)
class UserTable:
    """Rows of (x, y) that stand in place of a named choice."""

    rows: tuple[tuple[float, float], ...]


@dataclass(eq=False)
class Node(Generic[T]):
    """A value that is computed once per instance. Unlike `cached_property`, it takes no lock."""

    formula: Callable[[Any], T] | None = field(default=None, kw_only=True)
    name: str = field(default="", kw_only=True)
    since: int = field(default=1, kw_only=True)  # the study format that introduced the name
    source: str = field(default="", kw_only=True)  # the clause that the calculation sheet cites for it
    on_sheet: Literal["in_full", "over_parts", "solved"] = field(default="in_full", kw_only=True)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def compute(self, model: Any) -> T:
        assert self.formula is not None
        return self.formula(model)

    @overload
    def __get__(self, model: "Model", owner: type | None = None) -> T: ...

    @overload
    def __get__(self, model: object, owner: type | None = None) -> Self: ...

    def __get__(self, model: Any, owner: type | None = None) -> Self | T:
        if model is None:
            return self
        value = model.__dict__[self.name] = self.compute(model)
        return value

    def __call__(self, formula: Callable[[Any], T]) -> Self:
        """As a decorator: this declaration, computed by `formula`."""
        return replace(self, formula=formula)


def node(formula: Callable[[Any], T]) -> Node[T]:
    """Declares a value of any type that only the model's own formulas read."""
    return Node(formula=formula)


def over_parts(declaration: N) -> N:
    """Marks a sum over a section's parts. Its min and max only say where a part ends, so the sheet leaves them out."""
    return replace(declaration, on_sheet="over_parts")


def shown_as_solved(declaration: N) -> N:
    """Marks an integral over many states of the section, of which the sheet gives only the result."""
    return replace(declaration, on_sheet="solved")


@dataclass(eq=False)
class Step(Node[Array]):
    """A quantity on the way to a result, which a checker would want to see. A study cannot name it."""

    unit: str
    meaning: str


@dataclass(eq=False)
class Output(Node[Array]):
    """A result. With `choices` it is a position in that list. Stores hold the position, so add new words last."""

    unit: str
    meaning: str
    choices: tuple[str, ...] = ()
    on_request: bool = field(default=False, kw_only=True)  # slow or seldom wanted, so not among "all outputs"


class Follows(NamedTuple):
    """Other inputs that describe the same thing as one, so that it should not stay as given while they change."""

    sources: tuple[str, ...]
    way: str  # a sentence on how to let it follow them
    on_an_axis_too: bool = True  # false where holding it along an axis is a usual study


@dataclass(eq=False)
class Input(Output):
    """An input. As a decorator it takes the formula of its default, which `default_rule` gives in words."""

    default: float | None = None
    default_rule: str = field(default="", kw_only=True)
    limits: Limits = POSITIVE
    usual: tuple[float, float] | None = None
    whole: bool = False
    takes_table: bool = False
    reported: bool = False  # also an output, where it is not given
    part: str = ""  # plain words for the part or effect that is absent where this input is zero
    grades: Callable[[str], float | None] | None = None  # the value of a text such as "K-250"; None if it is no grade
    cylinder: bool = False  # a concrete's cylinder strength, for which a cube's may be given by mistake
    follows: Follows | None = None
    mark: Callable[[str], str] | None = None  # what a text says beside the number: "plain", "ribbed" or nothing
    may_stay_nominal: bool = False  # a value of the past, which a sample need not change
    drawn: bool = True  # it stands on a drawing, and may be given though no chosen output needs it
    copied: bool = False  # its default is the value of another input

    def compute(self, model: Any) -> Array:
        if self.since <= model.spec.format:  # in an older format the name is the user's own
            model.read.add(self.name)
            if self.name in model.given:
                return model.given[self.name]
        if self.formula is not None:
            return self.formula(model)
        if self.default is None:
            raise MissingInput(self.name)
        return as_code(self.default) if self.choices else np.float64(self.default)

    def held(self, value: Array) -> Array:
        """A sample, held at each harmless limit that it has passed."""
        if self.limits.harmless_low:
            value = np.maximum(value, self.limits.low)
        if self.limits.harmless_high:
            value = np.minimum(value, self.limits.high)
        return value

    @property
    def has_default(self) -> bool:
        return self.formula is not None or self.default is not None

    @property
    def default_text(self) -> str:
        if self.formula is not None or self.default is None:
            return self.default_rule
        return self.choices[int(self.default)] if self.choices else f"{self.default:g}"


def choice(meaning: str, *choices: str, takes_table: bool = False, since: int = 1) -> Input:
    """An input that is one of some words. The first is the default."""
    return Input("1", meaning, choices, default=0, takes_table=takes_table, since=since)


@dataclass(eq=False)
class Notation(Node[None]):
    """A key whose text, as a drawing has it, stands for the inputs in `sets`."""

    meaning: str
    example: str
    sets: tuple[str, ...]
    parse: Callable[[str], tuple[float, ...]]  # a value for each of `sets`

    def read(self, text: str) -> dict[str, float]:
        """Raises a ValueError whose message follows the key and its text, with the cause and the way out."""
        return dict(zip(self.sets, self.parse(text), strict=True))


@dataclass(eq=False)
class Flag(Node[Mask]):
    """True in cells that lie outside a formula's range, or that need the user's attention."""

    meaning: str
    bit: int = field(kw_only=True)  # its place in `flags`, which never changes once released


@dataclass(eq=False)
class Rule(Node[Mask]):
    """True where the input `key` is impossible beside the others. `problem` says why, and the way out."""

    key: str
    problem: str
    sampled: bool = True  # a random sample that breaks the rule is undefined
    # If the rule is that inputs agree: those beside `key`. A table's column overrules the study's side of such a rule.
    beside: tuple[str, ...] = ()


@dataclass(eq=False)
class Doubt(Node[Mask]):
    """True where the input `key`, given or left to its default, may not be read as the user meant it.

    `message` follows the key. It says how the key was read, and gives the spelling for each meaning.
    """

    key: str
    message: str
    way_out_since: int = 1  # the study format that those spellings need

    def worded(self, format: int) -> str:
        if format >= self.way_out_since:
            return self.message
        return f"{self.message} For either, write format = {self.way_out_since} at the top of the file."


class Situation(NamedTuple):
    """The inputs that say how a member is held and loaded, as against what it is made of."""

    building_loads: tuple[str, ...] = ()  # which no specimen in a laboratory carries
    supports: tuple[str, ...] = ()
    loading: tuple[str, ...] = ()  # all else: the span, the load's size and place, and its history


class Check(NamedTuple):
    """One requirement of a code: `demand` may not exceed `capacity`. Both name an input, output or step."""

    name: str
    demand: str
    capacity: str
    clause: str
    applies: str = ""  # names a value that is true in the cells that must meet it; all cells, if empty
    needs: tuple[str, ...] = ()  # the inputs that must be given, since their defaults would be a guess
