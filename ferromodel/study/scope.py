"""Binds a Study to arrays: every name's value, nominal or in a sample, computed when first read."""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from typing import Any, Self

import numpy as np

from ..errors import suggest
from ..faults import Bad, Reported
from ..mechanics.arrays import Array
from ..models.declare import Model
from ..probability.distributions import Marginal
from . import limits
from .study import LIMIT_STATE, NOMINAL, Study, System, Target

FLAG = "flag."


class _Given(Mapping[str, Any]):
    """The model's view of a scope."""

    def __init__(self, names: set[str], scope: "_Resolver") -> None:
        self.names = names
        self.scope = scope

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> Any:
        return self.scope[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


class _Resolver:
    def __init__(self, study: Study, names: set[str], leading: Iterable[str], codes: Mapping[str, Array]) -> None:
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
        return self.study.model(_Given(names & set(self.study.model.inputs), self), self.codes)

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
        if isinstance(state, System):
            margins = [self[LIMIT_STATE + part] for part in state.parts]
            return reduce(np.minimum if state.series else np.maximum, margins)
        return state(self)

    def __getitem__(self, name: str) -> Array:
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
        if text not in choices:
            raise Bad(f"compares {name} with {text!r}, which it can never be. {suggest(text, choices)}")
        return choices.index(text)


class Scope(_Resolver):
    """Nominal values. `given` holds the axes' values, and any value that replaces the study's."""

    def __init__(self, study: Study, given: Mapping[str, Array]) -> None:
        codes = {
            name: np.union1d(values, study.grid[name].values if name in study.grid else values)
            for name, values in given.items()
            if name in study.model.inputs and study.model.inputs[name].choices
        }
        super().__init__(study, study.nominal_names() | set(given), set(given) - set(study.grid), codes)
        self.given = given
        self._marginals: dict[str, Marginal] = {}

    def _own_value(self, name: str) -> Array:
        study = self.study
        if name in self.given:
            return self.given[name]
        if name in study.inputs:
            return study.inputs[name]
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
        if name in self.model.inputs or name in self.model.outputs:
            return self.model.value(name)
        raise Reported

    def marginal(self, name: str) -> Marginal:
        if name not in self._marginals:
            with np.errstate(all="ignore"):  # faulty parameters are reported by the variable's check
                self._marginals[name] = self.study.random[name].marginal(name, self)
        return self._marginals[name]


class Sample(_Resolver):
    """Values where the random variables have the normal `scores`, in the rows `cells` of a nominal scope."""

    def __init__(self, nominal: Scope, scores: Mapping[str, Array], cells: Array) -> None:
        study = nominal.study
        super().__init__(study, nominal.given_names | set(study.random), study.random, nominal.codes)
        self.nominal = nominal
        self.scores = scores
        self.cells = cells
        self.varying = {*study.random, *study.outputs}
        # An anchor describes the nominal member, so the model is given what it fixes there instead.
        self.anchor_of = {fixed: name for name, fixed in study.model.anchors.items() if name in self.given_names}
        self.model = self._bind(self.given_names - set(self.anchor_of.values()) | set(self.anchor_of))

    def _pick(self, value: Any) -> Any:
        return value[self.cells] if np.ndim(value) == 2 and len(value) > 1 else value

    def _fixed_by(self, anchor: str, name: str) -> Array:
        """`name` on the nominal member, where its anchor has this sample's value."""
        given = {key: self._pick(value) for key, value in self.nominal.given.items()}
        with Scope(self.study, given | {anchor: self[anchor]}) as scope:
            value = scope[name]
        for key in scope.values:  # so that a trace sees them
            self.nominal[key]
        return np.where(self.model.inputs[anchor].limits.broken(self[anchor]), np.nan, value)

    def _resolve(self, name: str) -> Array:
        study = self.study
        if name.startswith(LIMIT_STATE):
            return self._limit_state(name)
        if name in study.random:
            return self.nominal.marginal(name).take(self._pick)(self.scores[name])
        if name in study.outputs:
            return study.outputs[name](self)
        if self.anchor_of.get(name) in self.varying:
            return self._fixed_by(self.anchor_of[name], name)
        if name in self.given_names or name in self.anchor_of or name.startswith(NOMINAL):
            return self._pick(self.nominal[name])
        if name not in study.model.inputs and name not in study.model.outputs:
            raise Reported
        value = self.model.value(name)
        impossible = self._impossible()
        return np.where(impossible, np.nan, value) if np.any(impossible) else value

    def _impossible(self) -> Array:
        """Samples that no member could have, such as a negative strength."""
        model = self.model
        read = frozenset(model.read)
        impossible = np.False_
        for name in read & self.varying:
            impossible = impossible | model.inputs[name].limits.broken(self[name])
        for rule in model.rules.values():
            if rule.sampled and rule.key in read:
                impossible = impossible | model.breaks(rule)
        return impossible
