"""Choosing which part of a many-axis result to show."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..engine.store import compact
from ..errors import StudyError, suggest
from ..faults import Bad
from ..reading.quantities import quantity
from . import labels

At = Mapping[str, Any] | None


def choose(data: xr.Dataset | xr.DataArray, dim: str, name: str | None) -> str:
    """An entry of `output` or `limit_state`; the first if none is named."""
    known = [str(value) for value in data[dim].values]
    if not known or (name is not None and name not in known):
        raise StudyError(
            f"{name or 'What this figure needs'} is not among the results' {dim} entries. {suggest(name, known)}"
        )
    return known[0] if name is None else name


def _position(axis: xr.DataArray, value: Any) -> int:
    if axis.dtype.kind in "if":
        try:
            wanted = quantity(value.item() if isinstance(value, np.generic) else value, axis.attrs["units"])[0]
        except Bad as fault:
            raise StudyError(f"{axis.name} {fault}") from None
        found = np.flatnonzero(np.isclose(axis.values, wanted, rtol=1e-9, atol=0))
    else:
        found = np.flatnonzero(axis.values == value)
    if not found.size:
        raise StudyError(
            f"{axis.name} = {value} is not on the grid. Choose from: {', '.join(map(str, axis.values[:20]))}."
        )
    return int(found[0])


def positions(array: xr.DataArray, at: At, *free: str | None) -> dict[str, int]:
    """The positions that `at` asks for. `free` are the axes to be drawn, which it must leave alone."""
    axes, drawn = [str(dim) for dim in array.dims], [name for name in free if name]
    for name in (*drawn, *(at or {})):
        if name not in axes:
            raise StudyError(f"{name} is not an axis of these results. {suggest(name, axes)}")
        if [*drawn, *(at or {})].count(name) > 1:
            raise StudyError(f"The axis {name} is used twice. Draw it or fix it, once.")
    return {name: _position(array[name], value) for name, value in (at or {}).items()}


def extreme(array: xr.DataArray, highest: bool = False) -> dict[str, int]:
    """Where an array is least or greatest; its middle if it has no value."""
    data = (-array if highest else array).fillna(np.inf).data
    if not array.ndim or not array.notnull().any():
        return middle(array)
    return {
        str(dim): int(i) for dim, i in zip(array.dims, np.unravel_index(int(data.argmin()), array.shape), strict=True)
    }


def middle(array: xr.DataArray) -> dict[str, int]:
    return {str(dim): size // 2 for dim, size in array.sizes.items()}


def thinned(size: int, most: int) -> Any:
    """At most `most` evenly spread positions, with both ends."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(int))


def spread_along(axis: xr.DataArray, most: int) -> Any:
    """At most `most` positions on an axis, in the order of its values."""
    picks, values = thinned(axis.size, most), axis.values
    return picks if values.dtype.kind not in "if" or np.all(values[1:] > values[:-1]) else np.argsort(values)[picks]


def by_effect(array: xr.DataArray, through: Mapping[str, int], taken: Sequence[str | None] = ()) -> list[str]:
    """The axes on which `array` varies, the one with the widest swing through a cell first."""
    array = compact(array)

    def swing(dim: str) -> float:
        line = array.isel({d: thinned(n, 9) if d == dim else through[str(d)] for d, n in array.sizes.items()}).values
        return float(np.ptp(line[np.isfinite(line)])) if np.isfinite(line).any() else 0.0

    return sorted((str(d) for d, n in array.sizes.items() if n > 1 and d not in taken), key=lambda dim: -swing(dim))


def take(array: xr.DataArray, through: Mapping[str, int], drawn: Mapping[Any, int]) -> tuple[xr.DataArray, str]:
    """The slice through a cell, with at most `drawn[axis]` sorted values on each drawn axis, and its caption."""
    fixed = {dim: i for dim, i in through.items() if dim in array.dims and dim not in drawn}
    text = labels.place(array, {dim: i for dim, i in fixed.items() if dim in compact(array).dims})
    picks = {dim: spread_along(array[dim], most) for dim, most in drawn.items()}
    return array.isel(fixed).isel(picks).transpose(*drawn, ...).compute(), text


def one_cell(data: xr.Dataset, probe: xr.DataArray, at: At, default: Mapping[str, int]) -> tuple[xr.Dataset, str]:
    """`data` in one cell of the axes that `probe` has, and its caption."""
    through = middle(probe) | dict(default) | positions(probe, at)
    return data.isel(through).compute(), take(probe, through, {})[1]
