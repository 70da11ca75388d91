"""Binds a Study to arrays: every name's value, nominal or in a sample, computed when first read."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ..errors import suggest
from ..faults import Bad, Reported
from ..mechanics.arrays import Array
from ..models.declare import Model
from ..probability import nataf
from ..probability.distributions import Marginal
from ..probability.limit_state import Function, system
from . import limits
from .study import LIMIT_STATE, Study, System

FLAG = "flag."
CURVES = "curves."


class _Given(Mapping[str, Any]):
    """The model's view of a scope."""

    def __init__(self, names: set[str], scope: "_Resolver") -> None:
        self.names, self.scope = names, scope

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
        self.study, self.given_names, self.codes = study, names, codes
        self.values: dict[str, Any] = {}
        self._open: list[str] = []
        self.model: Model = self._bind(names)

    def _bind(self, names: set[str]) -> Model:
        return self.study.model(_Given(names & set(self.study.model.inputs), self), self.codes)

    def __enter__(self) -> Any:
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
            return reduce(
                np.minimum if state.series else np.maximum, [self[LIMIT_STATE + part] for part in state.parts]
            )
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

    def word(self, name: str, text: str) -> Array:
        choices = self.study.describe(name.removeprefix("nominal.")).choices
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

    def _resolve(self, name: str) -> Array:
        study = self.study
        if name.startswith("nominal."):
            return self[name.removeprefix("nominal.")]
        if name.startswith(LIMIT_STATE):
            return self._limit_state(name)
        if name.startswith(FLAG):
            return self.model.value(name.removeprefix(FLAG))
        if name == CURVES:
            assert study.settings.curves is not None
            with np.errstate(all="ignore"):
                return self.model.curves(study.settings.curves.points)
        if name in study.formulas:
            return study.formulas[name](self)
        if name in self.given_names:
            if name in self.given or name in study.inputs:
                return self.given[name] if name in self.given else study.inputs[name]
            formula = study.derived.get(name) or study.outputs.get(name)
            return formula(self) if formula else study.random[name].centre(self)
        if name in study.model.inputs or name in study.model.outputs:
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
        self.nominal, self.scores, self.cells = nominal, scores, cells
        self.varying = {*study.random, *study.outputs}
        self.anchored = {fixed: name for name, fixed in study.model.anchors.items() if name in self.given_names}
        names = self.given_names - set(self.anchored.values()) | set(self.anchored)
        self.model = self._bind(names)

    def _pick(self, value: Any) -> Any:
        return value[self.cells] if np.ndim(value) == 2 and len(value) > 1 else value

    def _resolve(self, name: str) -> Array:
        study = self.study
        if name.startswith(LIMIT_STATE):
            return self._limit_state(name)
        if name in study.random:
            return self.nominal.marginal(name).take(self._pick)(self.scores[name])
        if name in study.outputs:
            return study.outputs[name](self)
        if self.anchored.get(name) in self.varying:
            anchor = self.anchored[name]
            given = {key: self._pick(value) for key, value in self.nominal.given.items()}
            with Scope(study, given | {anchor: self[anchor]}) as scope:
                value = scope[name]
            for key in scope.values:  # for the trace
                self.nominal[key]
            return np.where(study.model.inputs[anchor].limits.broken(self[anchor]), np.nan, value)
        if name in self.given_names or name in self.anchored or name.startswith("nominal."):
            return self._pick(self.nominal[name])
        if name not in study.model.inputs and name not in study.model.outputs:
            raise Reported
        value, impossible = self.model.value(name), self._impossible()
        return np.where(impossible, np.nan, value) if np.any(impossible) else value

    def _impossible(self) -> Array:
        """Samples that no member could have, such as a negative strength."""
        model, read, out = self.model, frozenset(self.model.read), np.False_
        for name in read & self.varying:
            out = out | model.inputs[name].limits.broken(self[name])
        for rule in model.rules.values():
            if rule.sampled and rule.key in read:
                out = out | model.breaks(rule)
        return out


class Needs(NamedTuple):
    """What some values depend on, in the study's order."""

    axes: tuple[str, ...]
    random: tuple[str, ...]
    names: frozenset[str]  # every name read, the model's defaults included
    assumptions: tuple[str, ...]


def trace(study: Study, *names: str, sampled: bool = False, given: Mapping[str, Array] | None = None) -> Needs:
    """Evaluate `names` in one cell, and see what was read. Raises what a run would."""
    with Scope(study, study.cells({}) | dict(given or {})) as nominal:
        scope = Sample(nominal, dict.fromkeys(study.random, np.zeros((1, 1))), np.zeros(1, int)) if sampled else nominal
        for name in names:
            scope[name]
        read = frozenset({*nominal.values, *scope.values, *nominal.model.read, *scope.model.read})
        return Needs(
            tuple(name for name in study.grid if name in nominal.values),
            tuple(name for name in study.random if sampled and name in scope.values),
            read,
            tuple(nominal.model.assumptions | scope.model.assumptions),
        )


def cholesky(study: Study, names: Sequence[str]) -> Array:
    """The factor that correlates the normal scores of `names`."""
    matrix = np.eye(len(names))
    for (a, b), rho in study.correlation.items():
        if a in names and b in names:
            matrix[names.index(a), names.index(b)] = matrix[names.index(b), names.index(a)] = rho
    return np.linalg.cholesky(matrix)


def of_scores(nominal: Scope, name: str, random: Sequence[str]) -> Callable[[Sequence[Array], Array], Array]:
    """`name` as a function of the normal scores of the variables `random`, in some rows of `nominal`."""

    def evaluate(scores: Sequence[Array], cells: Array) -> Array:
        with Sample(nominal, dict(zip(random, scores, strict=True)), cells) as sample:
            return sample[name]

    return evaluate


def function(nominal: Scope, name: str, random: Sequence[str], size: int) -> Function:
    """`name` as a function of independent standard normals, in the `size` rows of `nominal`."""
    state = nominal.study.limit_states.get(name.removeprefix(LIMIT_STATE)) if name.startswith(LIMIT_STATE) else None
    if isinstance(state, System):
        parts = [function(nominal, LIMIT_STATE + part, random, size) for part in state.parts]
        return system(parts, state.series, len(random), size)
    evaluate, factor = of_scores(nominal, name, random), cholesky(nominal.study, random)
    if not nominal.study.correlation:
        return evaluate
    return lambda u, cells: evaluate(nataf.correlate(u, factor), cells)
