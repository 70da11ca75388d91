"""A model: its declarations gathered into tables, and bound to one set of input arrays."""

from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from inspect import isfunction
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeGuard

import numpy as np

from ferromodel.mechanics.arrays import Array

from .nodes import Check, Doubt, Flag, Input, MissingInput, Node, Notation, Output, Rule, Step

LATEST_FORMAT = 2  # of the study file


def _lineage(model: type) -> list[type]:
    """The class and its ancestors, each after its own bases, in the order in which the bases are listed."""
    ancestors = [ancestor for base in model.__bases__ for ancestor in _lineage(base)]
    return [*dict.fromkeys(ancestors), model]


def _declarations(model: type) -> dict[str, Any]:
    """Every node and method by name. Only a class's own descendant may declare one of its names again.

    Python's own names are passed over: from 3.14 on, each class with annotations has a function for them.
    """
    owners: dict[str, type] = {}
    for owner in _lineage(model):
        for name, member in vars(owner).items():
            if name.startswith("__") or not (isinstance(member, Node) or isfunction(member)):
                continue
            if name in owners and not issubclass(owner, owners[name]):
                raise TypeError(f"{owners[name].__name__} and {owner.__name__} both declare {name}")
            owners[name] = owner
    return {name: vars(owner)[name] for name, owner in owners.items()}


def _by_bit(flags: Iterable[Flag]) -> dict[str, Flag]:
    owners: dict[int, Flag] = {}
    for flag in flags:
        if flag.bit in owners:
            raise TypeError(f"the flags {owners[flag.bit].name} and {flag.name} both take bit {flag.bit}")
        owners[flag.bit] = flag
    return {owners[bit].name: owners[bit] for bit in sorted(owners)}


def _is_output(declaration: Node) -> TypeGuard[Output]:
    return declaration.reported if isinstance(declaration, Input) else isinstance(declaration, Output)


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
    format: ClassVar[int] = LATEST_FORMAT  # names of a later format are left out of the tables below
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()  # at most one of each may be given
    # Inputs that describe the nominal member only, and the input that each then fixes for every sample.
    anchors: ClassVar[Mapping[str, str]] = {}
    headline: ClassVar[tuple[str, ...]] = ()  # the outputs to draw first
    checks: ClassVar[tuple[Check, ...]] = ()  # those of the design code
    basic_parts: ClassVar[tuple[str, ...]] = ()  # the parts that specimens may be taken to share with a study's member
    added_parts: ClassVar[tuple[str, ...]] = ()  # the parts that strengthen a member which stood without them
    inputs: ClassVar[dict[str, Input]] = {}
    outputs: ClassVar[dict[str, Output]] = {}
    steps: ClassVar[dict[str, Step]] = {}
    notations: ClassVar[dict[str, Notation]] = {}
    flag_bits: ClassVar[dict[str, Flag]] = {}  # in the order of their bits
    rules: ClassVar[dict[str, Rule]] = {}
    doubts: ClassVar[dict[str, Doubt]] = {}
    parts: ClassVar[Mapping[str, str]] = {}  # the inputs that are zero where a part is absent, with its plain words
    newer_names: ClassVar[dict[str, int]] = {}  # the public names left out, with the format that each needs

    def __init_subclass__(cls) -> None:
        nodes = {name: spec for name, spec in _declarations(cls).items() if isinstance(spec, Node)}
        declared = {name: spec for name, spec in nodes.items() if spec.since <= cls.format}
        public = {name: spec for name, spec in nodes.items() if isinstance(spec, Output | Notation)}
        cls.newer_names = {name: spec.since for name, spec in public.items() if name not in declared}
        cls.inputs = {name: spec for name, spec in declared.items() if isinstance(spec, Input)}
        outputs = {name: spec for name, spec in declared.items() if _is_output(spec)}
        cls.outputs = {name: outputs[name] for name in (*cls.headline, *outputs)}
        cls.steps = {name: spec for name, spec in nodes.items() if isinstance(spec, Step)}
        cls.notations = {name: spec for name, spec in declared.items() if isinstance(spec, Notation)}
        cls.rules = {name: spec for name, spec in declared.items() if isinstance(spec, Rule)}
        cls.doubts = {name: spec for name, spec in declared.items() if isinstance(spec, Doubt)}
        cls.parts = {name: spec.part for name, spec in cls.inputs.items() if spec.part}
        cls.flag_bits = _by_bit(spec for spec in declared.values() if isinstance(spec, Flag))
        bits = [flag.bit for flag in cls.flag_bits.values()]
        if cls.name and bits != list(range(len(bits))):  # a subject has no name, and only some of the bits
            raise TypeError(f"the flags of {cls.name} must take the bits from 0 with no gap, not {bits}")
        if cls.flag_bits:
            cls.outputs["flags"] = Output("1", "Cells that need attention, one bit per cause", name="flags")

    def __init__(self, given: Mapping[str, Any], codes: Mapping[str, Any] | None = None) -> None:
        """`codes` lists the choices that an array takes in any block, so that other branches need no inputs."""
        newer = [name for name in self.newer_names if name in given]
        self.given = _Without(given, newer) if newer else given
        self.codes = codes or {}
        self.read: set[str] = set()
        self.assumptions: dict[str, None] = {}
        self.results_read: Collection[str] = ()  # for doubts: the inputs that the study's results read
        # In a sample: the value that a name has on the nominal member, for a choice that must not follow the scatter.
        self.nominal: Callable[[str], Array] | None = None

    def without(self, names: Collection[str], **instead: Array) -> Self:
        """The same member less some inputs, and with others `instead`. What it reads counts as read by this one."""
        kept: Any = _Without(self.given, names)
        other = type(self)(ChainMap(instead, kept), self.codes)
        other.read = self.read
        other.assumptions = self.assumptions
        return other

    def value(self, name: str) -> Array:
        """An input, output, flag or rule. Division by zero stands for an absent part, and is no fault."""
        with np.errstate(all="ignore"):
            return self.flag_mask(self.flag_bits) if name == "flags" else getattr(self, name)

    def flag_mask(self, names: Iterable[str]) -> Array:
        """The bits of those flags whose inputs were given."""
        mask = np.uint32(0)
        for name, flag in self.flag_bits.items():
            if name in names:
                try:
                    mask = mask | np.asarray(self.value(name)) * np.uint32(1 << flag.bit)
                except MissingInput:
                    continue
        return mask

    def breaks(self, rule: Rule) -> Array:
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

    def doubts_raised(self, read: Collection[str]) -> list[tuple[str, str]]:
        """The key and the message of each doubt that holds in some cell, about an input that is in `read`."""
        examined = type(self)(self.given, self.codes)  # so that what the doubts read does not count as read
        examined.results_read = read
        raised = []
        for doubt in self.doubts.values():
            with suppress(MissingInput):
                if doubt.key in read and np.any(examined.value(doubt.name)):
                    raised.append((doubt.key, doubt.worded(self.format)))
        return raised

    def has(self, name: str) -> bool:
        """Whether a part is there at all. An array always counts, so that every block takes one path."""
        if name not in self.given:
            return False
        value = getattr(self, name)
        return bool(np.ndim(value) or value != 0)

    @classmethod
    def usual_outputs(cls) -> list[str]:
        """What is given when no outputs are named, as far as the inputs allow."""
        return [name for name, spec in cls.outputs.items() if not spec.on_request]

    @classmethod
    def quantity(cls, name: str) -> Output | Step:
        """The declaration of an input, output or step, also where this format hides it."""
        return getattr(cls, name)

    @classmethod
    def words(cls, name: str) -> tuple[str, ...]:
        """The words of the choice `name`, also where this format leaves it at its default."""
        return getattr(cls, name).choices

    def chosen(self, name: str, word: str) -> Array:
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

    def unchecked(self, read: Collection[str]) -> list[str]:
        """What could fail this member, and is not looked at by results that read the inputs `read`."""
        return []

    def curves(self, points: int) -> dict[str, Array]:
        """Curves to failure along a last axis, of which every input has a length of one."""
        raise NotImplementedError

    def implausible(self, output: str, measured: Array) -> dict[str, Array]:
        """Where a measurement is `above_bound` or `below_unstrengthened`, judged without the prediction."""
        return {}

    def drawing(self) -> dict[str, Any]:
        """The dimensions from which the report draws the section."""
        return {}


class Subject(Model):
    """The declarations on one subject. They may read those of any subject that a model joins with them."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
