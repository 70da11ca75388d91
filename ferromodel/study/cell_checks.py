"""Checks over the whole grid: every cell is a possible member, with possible distributions."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import suggest
from ..faults import Bad, Faults, Reported
from ..models.declare import MissingInput, Rule
from ..probability import nataf
from ..probability.distributions import Marginal
from . import limits, values
from .checks import place
from .scope import Scope, cholesky
from .settings import WEIGHTS
from .study import Study


def _scopes(study: Study, axes: tuple[str, ...]) -> Iterator[Scope]:
    """The whole of some axes, a million cells or so at a time."""
    sizes = study.sizes(axes)
    steps, room = {}, 2**20
    for name in reversed(sizes):
        steps[name] = max(1, min(sizes[name], room))
        room //= steps[name]
    for index in np.ndindex(*(math.ceil(n / steps[name]) for name, n in sizes.items())):
        parts = {name: slice(i * steps[name], (i + 1) * steps[name]) for name, i in zip(sizes, index, strict=True)}
        with Scope(study, study.mesh(parts)) as scope:
            yield scope


def _axes_of(study: Study, probe: Callable[[Scope], object]) -> tuple[str, ...]:
    with Scope(study, study.mesh({})) as scope:
        probe(scope)
        return tuple(name for name in study.grid if name in scope.values)


def _everywhere(study: Study, key: str, probe: Callable[[Scope], object], faults: Faults) -> None:
    """Run `probe` on every cell that can change its answer."""
    with faults.at(key):
        try:
            for scope in _scopes(study, _axes_of(study, probe)):
                probe(scope)
        except MissingInput:
            raise Reported from None


def cells_are_possible(study: Study, faults: Faults) -> None:
    if math.prod(study.shape.values()) > limits.CELLS:
        return
    for name in (n for n in (*study.derived, *study.outputs) if n in study.model.inputs):

        def computed_input(scope: Scope, name: str = name) -> None:
            if np.isnan(scope[name]).any():
                raise Bad("is undefined in some cell. Check its divisions and roots.")
            if warning := values.check(scope[name], study.model.inputs[name]):
                faults.warnings.setdefault(f"{place(study, name)} {warning}")

        _everywhere(study, place(study, name), computed_input, faults)

    def obeyed(rule: Rule, scope: Scope) -> None:
        if complaint := scope.model.complaint(rule):
            raise Bad(complaint)

    for rule in study.model.rules.values():
        if rule.key in study.nominal_names():
            _everywhere(study, place(study, rule.key), partial(obeyed, rule), faults)
    for name, variable in study.random.items():
        _everywhere(study, f"[random] {name}", partial(variable.check, name), faults)

    def weighted(scope: Scope) -> None:
        if not np.all((scope[WEIGHTS] >= 0) & np.isfinite(scope[WEIGHTS])):
            raise Bad("is negative or undefined in some cell. Weights must be 0 or more.")

    if WEIGHTS in study.formulas:
        _everywhere(study, WEIGHTS, weighted, faults)


def _fixed_shape(study: Study, name: str) -> Marginal:
    """The variable's distribution up to its location and size, which must be one for all cells."""
    with Scope(study, study.mesh(dict.fromkeys(_axes_of(study, lambda s: s.marginal(name)), slice(None)))) as scope:
        found = scope.marginal(name)
    shape = (
        (found.a, found.b)
        if found.lower is None
        else (found.a, found.b, found.location, found.scale, found.lower, found.upper)
    )
    if study.random[name].model_factor or any(np.any(v != np.ravel(v)[0]) for v in shape) or np.any(found.scale < 0):
        raise Bad(
            f"includes {name}, a model factor or a variable whose shape changes over the grid. Give it a fixed cov."
        )
    found = found.take(lambda v: np.ravel(v)[0])
    return found if found.lower is not None else replace(found, location=0.0, scale=1.0, a=found.a or 1e-6)


def correlations(study: Study, faults: Faults) -> None:
    for i, entry in enumerate(study.settings.correlation, 1):
        with faults.at(f"[[correlation]] #{i}"):
            a, b = entry.between
            for name in (a, b):
                if name not in study.random:
                    raise Bad(f"names {name}, which is not random. {suggest(name, study.random)}")
            if a == b or {(a, b), (b, a)} & set(study.correlation):
                raise Bad("must join two different variables, and each pair once.")
            try:
                first, second = _fixed_shape(study, a), _fixed_shape(study, b)
            except MissingInput:
                continue
            try:
                study.correlation[a, b] = entry.rho and nataf.gaussian_correlation(first, second, entry.rho)
            except ValueError as error:
                raise Bad(f"has rho = {entry.rho:g}, but {error}. Choose a value in that range.") from None
    try:
        cholesky(study, list(study.random))
    except np.linalg.LinAlgError:
        faults.add(
            "[[correlation]]",
            "coefficients contradict each other (the matrix is not positive definite). Weaken some.",
        )
        study.correlation.clear()
