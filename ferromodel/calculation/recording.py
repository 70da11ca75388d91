"""A scope and a model whose every named quantity is a term. The model's formulas do the arithmetic as ever."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cache, wraps
from typing import Any

import numpy as np

from ferromodel.mechanics import sources
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Input, Model, Node, Output, Step, UserTable
from ferromodel.models.declare.balances import Confirmation
from ferromodel.study.evaluation.nominal import LazyValues, Nominal
from ferromodel.study.study import LIMIT_STATE, LimitStateSystem, ParsedStudy

from . import balances, symbols
from .terms import Book, Label, Term, is_long, plain


def _word(choices: tuple[str, ...], value: Any) -> str:
    if isinstance(value, UserTable):
        return str(value.rows)
    return choices[int(value)] if np.isfinite(value) else "undefined"


def _named(model: Any, label: Label, value: Any, is_declared: bool = False) -> Any:
    """A value that only repeats another, or is a constant, has a line only if the model declares it."""
    book = model.book
    label = replace(label, of=model.which)
    if isinstance(value, Term):
        return book.named(label, value) if is_declared or not value.label else value
    if book.escaped and is_long(value):
        return book.named(replace(label, origin="solved"), value)
    return book.named(label, value) if is_declared else value


def _with_named_fields(model: Any, name: str, record: Any) -> Any:
    labels = {field: symbols.undeclared(f"{name}.{field}") for field in record._fields}
    return record._replace(
        **{key: _named(model, label, getattr(record, key)) for key, label in labels.items() if label}
    )


def _recorded(model: Any, node: Node, value: Any) -> Any:
    name = node.name
    if isinstance(node, Output | Step):
        label = symbols.declared(name, node)
        if isinstance(node, Input) and (node.formula is None or not isinstance(value, Term)):
            label = replace(label, origin="default")
        if choices := getattr(node, "choices", ()):
            if not model.which:
                model.book.named(replace(label, word=_word(choices, plain(value))), plain(value))
            return plain(value)
        return _named(model, label, value, is_declared=True)
    if hasattr(value, "_fields"):
        return _with_named_fields(model, name, value)
    other = symbols.undeclared(name)
    return _named(model, other, value) if other else value


def _unrecorded(model: Any) -> Model:
    """The same model on plain numbers."""
    twin = model.plain_kind(model.spec, LazyValues(model.given, lambda name: plain(model.given[name])), model.codes)
    twin.read = model.read
    twin.assumptions = model.assumptions
    model.book.escaped = True
    return twin


class _Recorded:
    """Stands in for a node of a model."""

    def __init__(self, node: Node) -> None:
        self.node = node

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        if model is None:
            return self.node
        name = self.node.name
        rule = self.node.default_rule if isinstance(self.node, Input) else ""
        marked = [rule] if any(mark in rule for mark in sources.MARKS) else []
        with model.book.computing(name, terse=self.node.on_sheet == "over_parts"), sources.citing(*marked):
            value = getattr(_unrecorded(model), name) if self.node.on_sheet == "solved" else self.node.compute(model)
            if not (isinstance(self.node, Input) and name in model.given):
                value = _recorded(model, self.node, value)
        model.__dict__[name] = value
        return value


def _recorded_method(method: Callable[..., Any], label: Label) -> Callable[..., Any]:
    """It is worked through once for each value of its argument."""
    of_argument = symbols.undeclared(f"{label.name}.argument")

    @wraps(method)
    def recorded(model: Any, argument: Any, *others: Any, **options: Any) -> Any:
        key = (label.name, model.which, repr((plain(argument), others, options)))
        if key not in model.worked:
            argument = _named(model, of_argument, argument) if of_argument else argument
            with sources.citing():
                model.worked[key] = _named(model, label, method(model, argument, *others, **options))
        return model.worked[key]

    return recorded


@cache
def _recording(kind: Any) -> Any:
    class Recording(kind):
        plain_kind = kind
        which: tuple[str, ...] = ()  # the section, if it is not the member's own

        def variant(self, called: str, without: Collection[str], **instead: Array) -> Any:
            other = super().variant(called, without, **instead)
            other.book = self.book
            other.worked = self.worked
            other.which = (called,)
            return other

        def confirmed(self, solved: Any, by: Callable[[], Confirmation], state: str = "") -> Any:
            """Each state of each section is worked out once."""
            state = state or self.book.subject
            solved = _with_named_fields(self, state, solved)
            if not (solved.axis > 1e-6 and np.isfinite(plain(solved.axis))):
                return solved
            key = (state, self.which, *map(float, plain(solved[:2])))
            if key not in self.worked:
                with self.book.computing(state, terse=True):
                    self.worked[key] = balances.worked_out(self.book, state, self.which, solved, by())
            return self.worked[key]

        def named(self, key: str, value: Array) -> Array:
            label = symbols.undeclared(key)
            assert label is not None
            return _named(self, label, value)

        def solved_for(self, name: str, formula: Callable[..., Array], *arguments: Array) -> Array:
            with self.book.computing(name):
                return self.book.operand(formula(_unrecorded(self), *plain(arguments)))

    for name in dir(kind):
        member = getattr(kind, name)
        if isinstance(member, Node):
            setattr(Recording, name, _Recorded(member))
        elif callable(member) and (label := symbols.undeclared(name)):
            setattr(Recording, name, _recorded_method(member, label))
    return Recording


class RecordingScope(Nominal):
    """One cell. `origins` says where the values come from that the study file does not give."""

    def __init__(self, study: ParsedStudy, cell: Mapping[str, Array], origins: Mapping[str, str]) -> None:
        self.book = Book()
        self.origins = origins
        self.is_followed = study.model.formulas.value is Model.value  # a user's own function is given plain numbers
        super().__init__(study, cell)

    def _bind(self, names: set[str]) -> Model:
        model = super()._bind(names)
        if not self.is_followed:
            return model
        kind: Any = type(model)
        recording = _recording(kind)(model.spec, model.given, model.codes)
        recording.marks = model.marks
        recording.book = self.book
        recording.worked = {}
        return recording

    def _for_the_model(self, name: str) -> Array:
        return self[name] if self.is_followed else plain(self[name])

    def _label(self, name: str) -> Label:
        study = self.study
        spec = study.describe(name)
        if self.is_followed and name in (*study.model.inputs, *study.model.outputs):
            return symbols.declared(name, spec)
        return Label(name, name.removeprefix(LIMIT_STATE), spec.unit, "", own=True)

    def _own_value(self, name: str) -> Any:
        study = self.study
        with self.book.computing(name):
            value = super()._own_value(name)
        label = self._label(name)
        formula = None if name in (*self.given, *study.inputs) else study.derived.get(name) or study.outputs.get(name)
        if formula:
            label = replace(label, written=formula.text)
        else:
            is_written = name in (*self.given, *study.inputs, *study.listed)
            typed = study.settings.inputs.get(study.set_by.get(name, name))
            origin = self.origins.get(name, "given" if is_written else "mean")
            label = replace(label, origin=origin, written=typed if isinstance(typed, str) and origin == "given" else "")
            value = plain(value)
        if choices := (study.grid[name].choices if name in study.grid else ()) or study.describe(name).choices:
            self.book.named(replace(label, word=_word(choices, plain(value)), written=""), 0.0)
            return plain(value)
        return self.book.named(label, value)

    def _limit_state(self, name: str) -> Any:
        state = self.study.limit_states[name.removeprefix(LIMIT_STATE)]
        label = replace(
            self._label(name), symbol="g", written="" if isinstance(state, LimitStateSystem) else state.text
        )
        return self.book.named(label, super()._limit_state(name))

    def _resolve(self, name: str) -> Any:
        value = super()._resolve(name)
        if self.is_followed or isinstance(value, Term) or name in self.given_names:
            return value
        origin = "default" if name in self.study.model.inputs else "solved"
        return self.book.named(replace(self._label(name), origin=origin), value)

    def term(self, name: str, of_the_model: bool = False) -> Term:
        """The term of a name, also where its value is a word."""
        value = self.model.value(name) if of_the_model else self[name]
        if isinstance(value, Term):
            return value
        return next(term for term in self.book.names.values() if term.label and term.label.name == name)
