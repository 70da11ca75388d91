"""A model's formulas, bound to one set of input arrays."""

from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from inspect import get_annotations, isfunction
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ferromodel.mechanics.arrays import Array, Mask

from .balances import Confirmation
from .nodes import Check, MissingInput, Node, Rule, Situation

if TYPE_CHECKING:
    from .spec import ModelSpec

T = TypeVar("T")


def _lineage(model: type) -> list[type]:
    """The class and its ancestors, each after its own bases, in the order in which the bases are listed."""
    ancestors = [ancestor for base in model.__bases__ for ancestor in _lineage(base)]
    return [*dict.fromkeys(ancestors), model]


class _Without(Mapping[str, Any]):
    """Some given inputs, less those in `names`. It fetches no value until one is read."""

    def __init__(self, given: Mapping[str, Any], names: Collection[str]) -> None:
        self.given = given
        self.names = names

    def __contains__(self, name: object) -> bool:
        return name not in self.names and name in self.given

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return self.given[name]

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.given if name not in self.names)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Model:
    name: ClassVar[str] = ""
    description: ClassVar[str] = ""
    sources: ClassVar[str] = ""
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()  # at most one of each may be given
    # Inputs that describe the nominal member only, and the input that each then fixes for every sample.
    anchors: ClassVar[Mapping[str, str]] = {}
    headline: ClassVar[tuple[str, ...]] = ()  # the outputs to draw first
    situation: ClassVar[Situation] = Situation()
    checks: ClassVar[tuple[Check, ...]] = ()  # those of the design code
    basic_parts: ClassVar[tuple[str, ...]] = ()  # the parts that specimens may be taken to share with a study's member
    added_parts: ClassVar[tuple[str, ...]] = ()  # the parts that strengthen a member which stood without them

    @classmethod
    def declarations(cls) -> dict[str, Node]:
        """Every node by name. Only a class's own descendant may declare one of its nodes or methods again."""
        owners: dict[str, type] = {}
        for owner in _lineage(cls):
            for name, member in vars(owner).items():
                # From Python 3.14 on, a class keeps its annotations in a function called __annotate_func__.
                if name.startswith("__") or not (isinstance(member, Node) or isfunction(member)):
                    continue
                if name in owners and not issubclass(owner, owners[name]):
                    raise TypeError(f"{owners[name].__name__} and {owner.__name__} both declare {name}")
                owners[name] = owner
        for owner in _lineage(cls):
            if unknown := [name for name in get_annotations(owner) if not hasattr(cls, name)]:
                raise TypeError(f"{owner.__name__} reads {unknown[0]}, which no subject of {cls.__name__} declares")
        return {name: vars(owner)[name] for name, owner in owners.items() if isinstance(vars(owner)[name], Node)}

    def __init__(self, spec: "ModelSpec", given: Mapping[str, Any], codes: Mapping[str, Any] | None = None) -> None:
        """`codes` lists the choices that an array takes in any block, so that other branches need no inputs."""
        self.spec = spec
        newer = [name for name in spec.newer_names if name in given]
        self.given = _Without(given, newer) if newer else given
        self.codes = codes or {}
        self.marks: Mapping[str, str] = {}  # by input: what its text said beside the number
        self.read: set[str] = set()
        self.assumptions: dict[str, None] = {}
        self.results_read: Collection[str] = ()  # for doubts: the inputs that the study's results read
        # In a sample: the value that a name has on the nominal member, for a choice that must not follow the scatter.
        self.nominal: Callable[[str], Any] | None = None

    def variant(self, called: str, without: Collection[str], **instead: Array) -> Self:
        """The same member less some inputs, and with others `instead`. What it reads counts as read by this one.

        `called` is its name on the calculation sheet, a key of [states] in symbols.toml.
        """
        self.spec.require_inputs([*without, *instead])
        kept: Any = _Without(self.given, without)
        other = type(self)(self.spec, ChainMap(instead, kept), self.codes)
        other.marks = self.marks
        other.read = self.read
        other.assumptions = self.assumptions
        return other

    def value(self, name: str) -> Any:
        """An input, output, flag or rule. Division by zero stands for an absent part, and is no fault."""
        with np.errstate(all="ignore"):
            return self.flag_mask(self.spec.flag_bits) if name == "flags" else getattr(self, name)

    def flag_mask(self, names: Iterable[str]) -> NDArray[np.unsignedinteger] | np.unsignedinteger:
        """The bits of those flags whose inputs were given."""
        mask = self.spec.flag_type(0)
        for name, flag in self.spec.flag_bits.items():
            if name in names:
                try:
                    mask = mask | np.asarray(self.value(name)) * self.spec.flag_type(1 << flag.bit)
                except MissingInput:
                    continue
        return mask

    def breaks(self, rule: Rule) -> Mask:
        """Where the inputs break a rule. One whose own inputs are missing is not broken."""
        try:
            return self.value(rule.name)
        except MissingInput:
            return False

    def complaint(self, rule: Rule) -> str | None:
        """What to say after the rule's key, about the first cell that breaks it."""
        if not np.any(broken := self.breaks(rule)):
            return None
        values, broken = np.broadcast_arrays(self.given[rule.key], broken)
        first = values[broken][0]
        words = self.words(rule.key)
        written = f'"{words[first]}"' if words else f"{first:g}"
        return f"= {written} {rule.problem}."

    def doubts_raised(self, read: Collection[str], among: Mask = True) -> list[tuple[str, str]]:
        """The key and the message of each doubt that holds in some cell, about an input that is in `read`."""
        examined = type(self)(self.spec, self.given, self.codes)  # so that what the doubts read does not count as read
        examined.marks = self.marks
        examined.results_read = read
        raised = []
        for doubt in self.spec.doubts.values():
            with suppress(MissingInput):
                if doubt.key in read and np.any(np.logical_and(examined.value(doubt.name), among)):
                    raised.append((doubt.key, doubt.worded(self.spec.format)))
        return raised

    def has(self, name: str) -> bool:
        """Whether a part is there at all. An array always counts, so that every block takes one path."""
        if name not in self.given:
            return False
        value = getattr(self, name)
        return bool(np.ndim(value) or value != 0)

    def words(self, name: str) -> tuple[str, ...]:
        """The words of the choice `name`, also where this format leaves it at its default."""
        return getattr(type(self), name).choices

    def chosen(self, name: str, word: str) -> NDArray[np.bool] | np.bool:
        """Where the choice `name` is `word`."""
        return getattr(self, name) == self.words(name).index(word)

    def may_be(self, name: str, word: str) -> bool:
        """Whether the choice `name` can be `word`. As in `has`, an array always counts."""
        chosen = self.chosen(name, word)
        return bool(np.ndim(chosen) or chosen)

    def ever(self, name: str, word: str) -> bool:
        """Whether the choice `name` is `word` in any cell of the study. It looks at values, so it is for doubts."""
        codes = self.codes.get(name, getattr(self, name))
        return bool(np.any(np.asarray(codes) == self.words(name).index(word)))

    def pick(self, name: str, **branches: Callable[[], Array]) -> Array:
        """The branch that the choice `name` selects, cell by cell."""
        code = getattr(self, name)
        words = self.words(name)
        if not np.ndim(code):
            return branches[words[code]]()
        used = self.codes.get(name, range(len(words)))
        return np.choose(code, [branches[word]() if i in used else np.nan for i, word in enumerate(words)])

    def assume(self, text: str) -> None:
        """Record that the results rest on something unverified, for the report to say."""
        self.assumptions[text] = None

    # The next three change no value. They tell the calculation sheet what it cannot see in the arithmetic.

    def confirmed(self, solved: T, by: Callable[[], Confirmation], state: str = "") -> T:
        """`solved`, with the balance that confirms it. `state` is a key of [states], by default the node at work."""
        return solved

    def named(self, key: str, value: Array) -> Array:
        """`value`, on a line of its own. `key` is one of [others] in symbols.toml."""
        return value

    def solved_for(self, name: str, formula: Callable[..., Array], *arguments: Array) -> Array:
        """`formula(self, *arguments)`, which is too long to show, as one step towards the quantity `name`."""
        return formula(self, *arguments)

    def unchecked(self, read: Collection[str]) -> list[str]:
        """What could fail this member, and is not looked at by results that read the inputs `read`."""
        return []

    def curves(self, points: int) -> dict[str, Array]:
        """Curves to failure along a last axis, of which every input has a length of one."""
        raise NotImplementedError

    def implausible(self, output: str, measured: Array) -> dict[str, Mask]:
        """Where a measurement is `above_bound` or `below_unstrengthened`, judged without the prediction."""
        return {}

    def drawing(self) -> dict[str, Any]:
        """The dimensions from which the report draws the section."""
        return {}


class Subject(Model):
    """The declarations on one subject.

    It starts with a list of what it reads from the model's other subjects, as annotations without a value.
    So mypy knows each name and its type, and refuses any other.
    """
