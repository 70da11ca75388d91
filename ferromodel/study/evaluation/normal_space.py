"""A study's names as functions of standard normal variables, which is how the probabilistic methods see them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ferromodel.probability import nataf
from ferromodel.probability.limit_state import TILE, Function, LimitState, system
from ferromodel.study.formulas.expressions import Expression
from ferromodel.study.study import LIMIT_STATE, LimitStateSystem, ParsedStudy, Target

from .nominal import Nominal
from .sample import Sample
from .scope import Scope, put_together, taken

_ROWS = -2  # the dimension of the cells. Samples lie along the last
_LEAST_WIDTH = 256  # points in one call. NumPy is slow along a short last axis


def cholesky(study: ParsedStudy, names: Sequence[str]) -> np.ndarray:
    """The factor that correlates the normal scores of `names`."""
    matrix = np.eye(len(names))
    for (a, b), rho in study.correlation.items():
        if a in names and b in names:
            matrix[names.index(a), names.index(b)] = matrix[names.index(b), names.index(a)] = rho
    return np.linalg.cholesky(matrix)


def _in_samples(name: Target, scores: Mapping[str, np.ndarray], cells: np.ndarray | slice, kind: Nominal) -> Any:
    with Sample(kind, scores, cells) as sample:
        return sample.evaluate(name)


def of_scores(nominal: Scope, name: Target, random: Sequence[str]) -> Callable[[Iterable[np.ndarray], np.ndarray], Any]:
    """`name` as a function of the normal scores of the variables `random`, in some rows of `nominal`."""

    def evaluate(scores: Iterable[np.ndarray], cells: np.ndarray) -> Any:
        by_name = dict(zip(random, scores, strict=True))
        if len(nominal.parts) == 1 or not np.size(cells):
            return _in_samples(name, by_name, cells, nominal.parts[0].nominal)
        pieces = []
        for kind, places in nominal.parts:
            rows = np.flatnonzero(np.isin(cells, places[_ROWS]))
            if rows.size:
                own_scores = {key: taken(score, {_ROWS: rows}) for key, score in by_name.items()}
                own_cells = np.searchsorted(places[_ROWS], cells[rows])
                pieces.append((_in_samples(name, own_scores, own_cells, kind), {_ROWS: rows}))
        return put_together(pieces)

    return evaluate


def in_every_cell(
    study: ParsedStudy, name: Target, scores: Mapping[str, np.ndarray], slices: Mapping[str, Any]
) -> np.ndarray:
    """`name` at the same scores in each cell of a part of the grid, with a row for each cell.

    Each axis keeps its own dimension, so what does not depend on an axis is worked out once along it.
    """
    mesh = {axis: values[..., None] for axis, values in study.mesh(slices).items()}
    shape = np.broadcast_shapes((1, 1), *(values.shape for values in mesh.values()))[:-1]
    points = len(next(iter(scores.values())))
    values = np.empty((*shape, points))
    width = max(TILE // math.prod(shape), _LEAST_WIDTH)
    with Scope(study, mesh) as nominal:
        for start in range(0, points, width):
            tile = {key: row[start : start + width].reshape(*[1] * len(shape), -1) for key, row in scores.items()}
            values[..., start : start + width] = nominal.evaluate(partial(_in_samples, name, tile, slice(None)))
    return values.reshape(-1, points)


def _definition(study: ParsedStudy, name: Target) -> Target | LimitStateSystem | None:
    """The formula or system that `name` stands for in a sample, if it stands for one."""
    if not isinstance(name, str):
        return name
    if name.startswith(LIMIT_STATE):
        return study.limit_states.get(name.removeprefix(LIMIT_STATE))
    return None if name in study.random else study.outputs.get(name)


def _operands(formula: Expression) -> list[Expression]:
    """What the formula's last operation acts on."""
    starts: list[int] = []
    for place, (kind, value) in enumerate(formula.steps[:-1]):
        if kind in ("number", "name", "word"):
            starts.append(place)
        else:
            del starts[len(starts) - value + 1 :]
    return [replace(formula, steps=formula.steps[a:b]) for a, b in pairwise([*starts, -1])]


def _in_series(study: ParsedStudy, name: Target) -> list[Target]:
    """The parts of which any one fails `name`: those of a series system, or of a min(), to any depth."""
    state = _definition(study, name)
    parts: list[Target] = []
    if isinstance(state, LimitStateSystem) and state.series:
        parts = [LIMIT_STATE + part for part in state.parts]
    elif isinstance(state, Expression) and state.steps[-1][0] == "min":
        parts = list(_operands(state))
    elif isinstance(state, Expression) and state.steps[-1][0] == "name":
        parts = list(state.names)
    return [branch for part in parts for branch in _in_series(study, part)] or [name]


def _function(nominal: Scope, name: Target, random: Sequence[str], size: int) -> Function:
    study = nominal.study
    state = _definition(study, name)
    if isinstance(state, LimitStateSystem):
        parts = [_function(nominal, LIMIT_STATE + part, random, size) for part in state.parts]
        return system(parts, state.series, len(random), size)
    evaluate = of_scores(nominal, name, random)
    if not study.correlation:
        return evaluate
    factor = cholesky(study, random)
    return lambda u, cells: evaluate(nataf.correlate(u, factor), cells)


def of_independent_normals(nominal: Scope, name: str, random: Sequence[str], size: int) -> LimitState:
    """`name` as a function of independent standard normals, in the `size` rows of `nominal`."""
    parts = _in_series(nominal.study, name)
    branches = [_function(nominal, part, random, size) for part in parts] if len(parts) > 1 else []
    return LimitState(_function(nominal, name, random, size), len(random), size, branches)
