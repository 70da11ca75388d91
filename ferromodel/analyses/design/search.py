"""From all the candidates to the best one: a scan, the sizing of a continuous input, and the choice among axes."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from ...engine.jobs import Arrays, Block
from ...mechanics.arrays import Array
from ...study.grid import Axis
from ...study.study import Study
from .criteria import Criteria

_SCANNED_VALUES = 13
_HALVINGS = 18


def scanned(study: Study, varied: str | None) -> Study:
    """The study with its continuous input as one more axis."""
    if varied is None:
        return study
    axis = Axis(np.linspace(*study.bounds[varied], _SCANNED_VALUES), study.describe(varied).unit)
    inputs = {name: value for name, value in study.inputs.items() if name != varied}
    return replace(study, grid={**study.grid, varied: axis}, inputs=inputs)


def _column(values: Array, block: Block) -> Array:
    """The block's part of an array that spans the job's axes, with a row for each cell."""
    return values[(*block.slices.values(), ...)].reshape(-1, 1)


def assess_at(
    criteria: Criteria, varied: str | None, values: Mapping[str, Array], study: Study, block: Block
) -> Arrays:
    """Each cell of the block, with `values` for the names that are not among its axes."""
    study = scanned(study, varied)
    given = study.cells(block.slices) | {name: _column(array, block) for name, array in values.items()}
    return criteria.assess(study, given, block.size)


def least_margin(data: xr.Dataset) -> xr.DataArray:
    return data["margin"].fillna(-np.inf).min("check")


def brackets(space: xr.Dataset, varied: str) -> tuple[Array, Array]:
    """For each candidate, the scanned values on both sides of the first pass. With none, the nearest miss twice."""
    any_passes = space["feasible"].any(varied).values
    first = np.where(any_passes, space["feasible"].values.argmax(axis=-1), least_margin(space).values.argmax(axis=-1))
    points = space[varied].values.astype(float)
    return np.asarray(points[np.maximum(first - any_passes, 0)]), np.asarray(points[first])


def bisect(criteria: Criteria, varied: str, ends: tuple[Array, Array], study: Study, block: Block) -> Arrays:
    """The least passing value between a failing one and a passing one, as the field `size`."""
    study = scanned(study, varied)
    low, high = (_column(end, block) for end in ends)
    cells = study.cells(block.slices)
    for _ in range(_HALVINGS if np.any(low < high) else 0):
        middle = (low + high) / 2
        passes = criteria.assess(study, cells | {varied: middle}, block.size)["feasible"][:, None]
        low = np.where(passes, low, middle)
        high = np.where(passes, middle, high)
    return criteria.assess(study, cells | {varied: high}, block.size) | {"size": high[:, 0]}


def best(candidates: xr.Dataset, axes: list[str]) -> dict[str, xr.DataArray]:
    """Positions of the cheapest passing candidate, with the wider margin between equals, or of the nearest miss."""
    if not axes:
        return {}
    passes = candidates["feasible"] == 1
    cost = candidates["cost"].where(passes, np.inf)
    in_the_running = ~passes.any(axes) | (cost == cost.min(axes))
    score = least_margin(candidates).clip(-1e300, 1e300).where(in_the_running, -np.inf)
    return {str(axis): place for axis, place in score.argmax(axes).items()}
