"""Choosing which part of a many-axis result to show."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.errors import StudyError, suggest
from ferromodel.faults import Bad
from ferromodel.reading.quantities import quantity

from . import labels

At = Mapping[str, Any] | None


def choose(data: xr.Dataset | xr.DataArray, dim: str, name: str | None) -> str:
    """An entry of `output` or `limit_state`; the first if none is named."""
    known = [str(value) for value in data[dim].values] if dim in data.coords else []
    if not known or (name is not None and name not in known):
        raise StudyError(
            f"{name or 'What this figure needs'} is not among the results' {dim} entries. {suggest(name, known)}"
        )
    return known[0] if name is None else name


def _position(axis: xr.DataArray, value: Any) -> int:
    if labels.is_numeric(axis):
        try:
            wanted = quantity(value.item() if isinstance(value, np.generic) else value, axis.attrs["units"])[0]
        except Bad as fault:
            raise StudyError(f"{axis.name} {fault}") from None
        matches = np.flatnonzero(np.isclose(axis.values, wanted, rtol=1e-9, atol=0))
    else:
        matches = np.flatnonzero(axis.values == value)
    if not matches.size:
        raise StudyError(
            f"{axis.name} = {value} is not on the grid. Choose from: {', '.join(map(str, axis.values[:20]))}."
        )
    return int(matches[0])


def positions(array: xr.DataArray, at: At, *free: str | None) -> dict[str, int]:
    """The positions that `at` asks for. `free` are the axes to be drawn, which it must leave alone."""
    axes = [str(dim) for dim in array.dims]
    drawn = [name for name in free if name]
    used = [*drawn, *(at or {})]
    for name in used:
        if name not in axes:
            raise StudyError(f"{name} is not an axis of these results. {suggest(name, axes)}")
        if used.count(name) > 1:
            raise StudyError(f"The axis {name} is used twice. Draw it or fix it, once.")
    return {name: _position(array[name], value) for name, value in (at or {}).items()}


def extreme(array: xr.DataArray, highest: bool = False) -> dict[str, int]:
    """Where an array is least or greatest; its middle if it has no value."""
    if not array.ndim or not array.notnull().any():
        return middle(array)
    ranked = -array if highest else array
    cell = np.unravel_index(int(ranked.fillna(np.inf).data.argmin()), array.shape)
    return {str(dim): int(i) for dim, i in zip(array.dims, cell, strict=True)}


def middle(array: xr.DataArray) -> dict[str, int]:
    return {str(dim): size // 2 for dim, size in array.sizes.items()}


def thinned(size: int, most: int) -> Any:
    """At most `most` evenly spread positions, with both ends."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(int))


def spread_along(axis: xr.DataArray, most: int) -> Any:
    """At most `most` positions on an axis, in the order of its values."""
    picks = thinned(axis.size, most)
    values = axis.values
    if not labels.is_numeric(axis) or np.all(values[1:] > values[:-1]):
        return picks
    return np.argsort(values)[picks]


def by_effect(array: xr.DataArray, through: Mapping[str, int], taken: Sequence[str | None] = ()) -> list[str]:
    """The axes on which `array` varies, the one with the widest swing through a cell first."""
    array = compact(array)

    def swing(dim: str) -> float:
        cell = {other: through[str(other)] for other in array.dims if other != dim}
        line = array.isel(cell | {dim: thinned(array.sizes[dim], 9)}).values
        finite = line[np.isfinite(line)]
        return float(np.ptp(finite)) if finite.size else 0.0

    free = [str(dim) for dim, size in array.sizes.items() if size > 1 and dim not in taken]
    return sorted(free, key=swing, reverse=True)


def take(array: xr.DataArray, through: Mapping[str, int], drawn: Mapping[Any, int]) -> xr.DataArray:
    """The slice through a cell, with at most `drawn[axis]` sorted values on each drawn axis."""
    fixed = {dim: i for dim, i in through.items() if dim in array.dims and dim not in drawn}
    picks = {dim: spread_along(array[dim], most) for dim, most in drawn.items()}
    return array.isel(fixed).isel(picks).transpose(*drawn, ...).compute()


def caption(array: xr.DataArray, through: Mapping[str, int], drawn: Collection[Any] = ()) -> str:
    """That slice in words: the fixed axes that `array` depends on."""
    depends_on = compact(array).dims
    return labels.place(array, {dim: i for dim, i in through.items() if dim in depends_on and dim not in drawn})


def one_cell(data: xr.Dataset, probe: xr.DataArray, at: At, default: Mapping[str, int]) -> tuple[xr.Dataset, str]:
    """`data` in one cell of the axes that `probe` has, and its caption."""
    through = middle(probe) | dict(default) | positions(probe, at)
    return data.isel(through).compute(), caption(probe, through)
