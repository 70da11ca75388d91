"""A study's names as functions of standard normal variables, which is how the probabilistic methods see them."""

from collections.abc import Callable, Sequence

import numpy as np

from ..mechanics.arrays import Array
from ..probability import nataf
from ..probability.limit_state import Function, LimitState, system
from .sample import Sample
from .scope import Scope
from .study import LIMIT_STATE, Study, System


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


def _function(nominal: Scope, name: str, random: Sequence[str], size: int) -> Function:
    study = nominal.study
    state = study.limit_states.get(name.removeprefix(LIMIT_STATE)) if name.startswith(LIMIT_STATE) else None
    if isinstance(state, System):
        parts = [_function(nominal, LIMIT_STATE + part, random, size) for part in state.parts]
        return system(parts, state.series, len(random), size)
    evaluate = of_scores(nominal, name, random)
    if not study.correlation:
        return evaluate
    factor = cholesky(study, random)
    return lambda u, cells: evaluate(nataf.correlate(u, factor), cells)


def of_independent_normals(nominal: Scope, name: str, random: Sequence[str], size: int) -> LimitState:
    """`name` as a function of independent standard normals, in the `size` rows of `nominal`."""
    return LimitState(_function(nominal, name, random, size), len(random), size)
