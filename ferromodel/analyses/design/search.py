"""From all the candidates to the best one: a scan, the sizing of a continuous input, and the choice among axes."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.engine.jobs import Arrays, Block
from ferromodel.study.checks import tried
from ferromodel.study.evaluation.scope import Scope
from ferromodel.study.study import ParsedStudy

from .criteria import Criteria

_HALVINGS = 18
_FAR = 1e6  # stands for an infinite margin


def scanned(study: ParsedStudy, varied: str | None) -> ParsedStudy:
    """The study with its continuous input as one more axis."""
    return study if varied is None else tried.as_axes(study, [varied])


def _column(values: np.ndarray, block: Block) -> np.ndarray:
    """The block's part of an array that spans the job's axes, with a row for each cell."""
    place: Any = (*block.slices.values(), ...)
    return values[place].reshape(-1, 1)


def cells_with(values: Mapping[str, np.ndarray], study: ParsedStudy, block: Block) -> dict[str, np.ndarray]:
    """Each cell of the block, with `values` for the names that are not among its axes."""
    return study.cells(block.slices) | {name: _column(array, block) for name, array in values.items()}


def assess_at(
    criteria: Criteria, varied: str | None, values: Mapping[str, np.ndarray], study: ParsedStudy, block: Block
) -> Arrays:
    study = scanned(study, varied)
    return criteria.assess(study, cells_with(values, study, block), block.size)


def _shortfall(data: xr.Dataset) -> xr.DataArray:
    """The sum of the margins that fail. An undefined one counts as far more than any other."""
    return -data["margin"].fillna(-_FAR).clip(-_FAR, 0).sum("check")


def _first_among_the_best(data: xr.Dataset, dims: list[str], tie_break: xr.DataArray) -> dict[str, xr.DataArray]:
    """Positions of the cheapest passing candidate, or with none of the one with the least total shortfall."""
    passes = data["feasible"] == 1
    score = xr.where(passes.any(dims), data["cost"].where(passes, np.inf), _shortfall(data))
    among_equals = tie_break.where(score == score.min(dims), np.inf)
    return {str(dim): place for dim, place in among_equals.argmin(dims).items()}


def starts(space: xr.Dataset, varied: str) -> np.ndarray:
    """For each candidate, the best of the scanned values, and the least among equals."""
    places = _first_among_the_best(space, [varied], space[varied].astype(float))[varied]
    return np.asarray(space[varied].values.astype(float)[places.transpose(*space["feasible"].dims[:-1]).values])


def _last_possible(
    is_possible: Callable[[np.ndarray], np.ndarray], inside: np.ndarray, outside: np.ndarray
) -> np.ndarray:
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        possible = is_possible(middle)
        inside, outside = np.where(possible, middle, inside), np.where(possible, outside, middle)
    return inside


def refine(criteria: Criteria, varied: str, start: np.ndarray, study: ParsedStudy, block: Block) -> Arrays:
    """From the best scanned value, step toward a lower cost for as long as all is met, halving the step each time.

    The value is the field `size`. Where the cost does not depend on it, less is taken as cheaper.
    """
    low, high = study.bounds[varied]
    study = scanned(study, varied)
    cells = study.cells(block.slices)

    def cost_at(value: np.ndarray) -> np.ndarray:
        with Scope(study, cells | {varied: value}) as scope:
            return np.broadcast_to(scope.evaluate(criteria.cost), value.shape)

    def is_possible(value: np.ndarray) -> np.ndarray:
        with Scope(study, cells | {varied: value}) as scope:
            return np.broadcast_to(np.logical_not(scope.evaluate(tried.impossible)), value.shape)

    def passes(value: np.ndarray) -> np.ndarray:
        return criteria.assess(study, cells | {varied: value}, block.size)["feasible"][:, None]

    value = _column(start, block)
    feasible = passes(value)
    step = (high - low) / (tried.VALUES - 1)
    # The scan may step over the only values that pass, if they lie just short of those that no member can have.
    for beside in (np.maximum(value - step, low), np.minimum(value + step, high)):
        if (cut_off := ~feasible & ~is_possible(beside)).any():
            edge = _last_possible(is_possible, value, beside)
            found = cut_off & passes(edge)
            value, feasible = np.where(found, edge, value), feasible | found
    for _ in range(_HALVINGS):
        step /= 2
        below = np.maximum(value - step, low)
        above = np.minimum(value + step, high)
        cost = cost_at(value)
        upward = cost_at(above) < np.fmin(cost, cost_at(below))
        trial = np.where(upward, above, np.where(cost_at(below) <= cost, below, value))
        moves = feasible & (trial != value)
        if moves.any():
            value = np.where(moves & passes(trial), trial, value)
    return criteria.assess(study, cells | {varied: value}, block.size) | {"size": value[:, 0]}


def best(candidates: xr.Dataset, axes: list[str]) -> dict[str, xr.DataArray]:
    """Positions of the best candidate on the axes to choose among. Between equals, the wider margin wins."""
    least_margin = candidates["margin"].fillna(-_FAR).clip(-_FAR, _FAR).min("check")
    return _first_among_the_best(candidates, axes, -least_margin) if axes else {}
