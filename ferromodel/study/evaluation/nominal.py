"""Binds members of one kind to arrays: every name's nominal value, computed when first read."""

from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import reduce
from typing import Any, Self

import numpy as np

from ferromodel.errors import same_word, suggest
from ferromodel.faults import Bad, Reported
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import Model
from ferromodel.probability.distributions import Marginal
from ferromodel.study.file import limits
from ferromodel.study.study import LIMIT_STATE, NOMINAL, LimitStateSystem, ParsedStudy, Target

FLAG = "flag."


class LazyValues(Mapping[str, Any]):
    """Some names, whose values are fetched only when they are read."""

    def __init__(self, names: Collection[str], value_of: Callable[[str], Any]) -> None:
        self.names = names
        self.value_of = value_of

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> Any:
        return self.value_of(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


class Resolver:
    """What a nominal scope and a sample share."""

    def __init__(self, study: ParsedStudy, names: set[str], leading: Iterable[str], codes: Mapping[str, Array]) -> None:
        """`names` are given to the model, except where one of `leading` is an alternative to them."""
        for group in study.model.alternatives:
            if ahead := set(group) & set(leading):
                names = names - set(group) | ahead
        self.study = study
        self.given_names = names
        self.codes = codes
        self.values: dict[str, Any] = {}
        self._open: list[str] = []  # the names being resolved, outermost first
        self.model: Model = self._bind(names)

    def _bind(self, names: set[str]) -> Model:
        study = self.study
        marks = ChainMap(*(axis.marks[axis.values[0]] for axis in study.grid.values() if axis.marks), study.marks)
        return study.model(LazyValues(names & set(study.model.inputs), self._for_the_model), self.codes, marks)

    def _for_the_model(self, name: str) -> Array:
        return self[name]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        """Break the cycle with the model, so that the arrays are freed now and not by a later collection."""
        del self.model

    def _resolve(self, name: str) -> Array:
        raise NotImplementedError

    def _limit_state(self, name: str) -> Array:
        state = self.study.limit_states.get(name.removeprefix(LIMIT_STATE))
        if state is None:
            raise Reported
        if isinstance(state, LimitStateSystem):
            margins = [self[LIMIT_STATE + part] for part in state.parts]
            return reduce(np.minimum if state.series else np.maximum, margins)
        return state(self)

    def __getitem__(self, name: str) -> Any:
        if name not in self.values:
            if name in self._open:
                circle = " → ".join([*self._open[self._open.index(name) :], name])
                raise Bad(f"depends on itself: {circle}. Break the circle.")
            if len(self._open) > limits.DEFINITION_DEPTH:
                raise Bad(f"rests on a chain of more than {limits.DEFINITION_DEPTH} definitions. Shorten it.")
            self._open.append(name)
            try:
                self.values[name] = self._resolve(name)
            finally:
                self._open.pop()
        return self.values[name]

    def evaluate(self, target: Target) -> Any:
        return self[target] if isinstance(target, str) else target(self)

    def word(self, name: str, text: str) -> Array:
        choices = self.study.describe(name.removeprefix(NOMINAL)).choices
        word = text if text in choices else same_word(text, choices)
        if word is None:
            raise Bad(f"compares {name} with {text!r}, which it can never be. {suggest(text, choices)}")
        return choices.index(word)


class Nominal(Resolver):
    """Nominal values of one of a study's `kinds`. For a whole study, use a `Scope`."""

    def __init__(self, study: ParsedStudy, given: Mapping[str, Array]) -> None:
        assert not study.mixed_axes
        codes = {
            name: np.union1d(values, study.grid[name].values if name in study.grid else values)
            for name, values in given.items()
            if name in study.model.inputs and study.model.inputs[name].choices
        }
        for name in set(study.listed) & set(study.model.inputs) - set(given):
            if study.model.inputs[name].choices:
                axis = study.grid[study.set_by[name]]
                codes[name] = np.unique(axis.in_cases(name, axis.values))
        names = study.nominal_names() - set(study.sampled_loads()) | set(given)
        super().__init__(study, names, set(given) - set(study.grid), codes)
        self.given = given
        self._marginals: dict[str, Marginal] = {}
        self._read_by_default: dict[str, set[str]] = {}

    def _own_value(self, name: str) -> Array:
        study = self.study
        if name in self.given:
            return self.given[name]
        if name in study.inputs:
            return study.inputs[name]
        if name in study.listed:
            axis = study.set_by[name]
            return study.grid[axis].in_cases(name, self[axis])
        formula = study.derived.get(name) or study.outputs.get(name)
        return formula(self) if formula else study.random[name].centre(self)

    def _resolve(self, name: str) -> Array:
        if name.startswith(NOMINAL):
            return self[name.removeprefix(NOMINAL)]
        if name.startswith(LIMIT_STATE):
            return self._limit_state(name)
        if name.startswith(FLAG):
            return self.model.value(name.removeprefix(FLAG))
        if name in self.given_names:
            return self._own_value(name)
        if name in self.study.model.inputs or name in self.study.model.outputs:
            return self.model.value(name)
        raise Reported

    def marginal(self, name: str) -> Marginal:
        if name not in self._marginals:
            with np.errstate(all="ignore"):  # faulty parameters are reported by the variable's check
                self._marginals[name] = self.study.random[name].marginal(name, self)
        return self._marginals[name]

    def read_by_default(self, name: str) -> set[str]:
        """The other inputs that the default formula of the input `name` reads, directly or not."""
        if name not in self._read_by_default:
            model = self._bind(self.given_names)
            model.value(name)
            self._read_by_default[name] = model.read - {name}
        return self._read_by_default[name]
