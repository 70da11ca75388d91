"""The result tree as flat tables, with units in the headers and categories as words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact

from . import labels
from .chapters.registry import SIDE_BY_SIDE

_ROWS_AT_ONCE = 2**15


@dataclass(frozen=True)
class FlatTable:
    sizes: dict[Any, int]
    columns: dict[str, xr.DataArray]

    @property
    def length(self) -> int:
        return math.prod(self.sizes.values())

    @property
    def headers(self) -> list[str]:
        units = {name: labels.stored_unit(array) for name, array in self.columns.items()}
        return [name if unit == "1" else f"{name} ({unit})" for name, unit in units.items()]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        columns = list(self.columns.values())
        spread = [compact(column).variable.compute().set_dims(self.sizes).values for column in columns]
        for start in range(0, self.length, _ROWS_AT_ONCE):
            flat = np.arange(start, min(start + _ROWS_AT_ONCE, self.length))
            index = np.unravel_index(flat, tuple(self.sizes.values())) if self.sizes else ()
            pieces = [np.atleast_1d(values[index]) for values in spread]
            yield from zip(*map(_cells, columns, pieces), strict=True)


def in_shown_units(table: FlatTable) -> FlatTable:
    """The table in the report's units, kN and kN·m. A unit that changes from row to row is converted row by row."""
    columns = dict(table.columns)
    for name, array in table.columns.items():
        if array.dtype.kind not in "if":
            continue
        unit = array.attrs.get("units", "1")
        holder = unit.removeprefix("as ")
        if unit != holder and holder in table.columns:
            kept = table.columns[holder]
            pairs = [labels.shown_unit(text) for text in kept.values.ravel().tolist()]
            factors, names = (np.reshape(column, kept.shape) for column in zip(*pairs, strict=True))
            columns[name] = (array * kept.copy(data=factors)).assign_attrs(array.attrs)
            columns[holder] = kept.copy(data=names.astype(object))
        else:
            factor, shown = labels.shown_unit(labels.unit_of(array))
            if shown:
                columns[name] = (array if factor == 1 else array * factor).assign_attrs(array.attrs, units=shown)
    return FlatTable(table.sizes, columns)


def _cells(array: xr.DataArray, values: Any) -> list[Any]:
    if labels.is_coded(array):
        words = {code: labels.word(array, code) for code in np.unique(values).tolist()}
        return [words[code] for code in values.tolist()]
    return values.tolist()


def _table(data: xr.Dataset, dims: tuple[Any, ...], variables: dict[str, xr.DataArray]) -> FlatTable:
    """The variables, after the coordinates that label their rows."""
    labelling = [dim for dim in dims if dim in data.coords]
    for name, coordinate in data.coords.items():
        if name not in dims and coordinate.ndim and set(coordinate.dims) <= set(dims):
            labelling.append(name)
    sizes = {dim: data.sizes[dim] for dim in dims}
    return FlatTable(sizes, {str(name): data[name] for name in labelling} | variables)


def _cells_table(results: xr.DataTree) -> FlatTable:
    """One row per cell: the sweep, with β and the moments beside it."""
    sweep = results["sweep"].to_dataset()
    variables = {str(name): array for name, array in sweep.data_vars.items()}
    for group, (dim, keys, _, on_the_grid) in SIDE_BY_SIDE.items():
        if on_the_grid and group in results.children:
            data = results[group].dataset
            variables |= {f"{key}[{name}]": data[key].sel({dim: name}) for name in data[dim].values for key in keys}
    return _table(sweep, tuple(results.attrs["axes"].split()), variables) if variables else FlatTable({}, {})


def _by_dimensions(data: xr.Dataset) -> dict[tuple[Any, ...], dict[str, xr.DataArray]]:
    variables: dict[tuple[Any, ...], dict[str, xr.DataArray]] = {}
    for name, array in data.data_vars.items():
        if name != "undefined_at" or array.notnull().any():
            variables.setdefault(compact(array).dims, {})[str(name)] = array
    return variables


def tables(results: xr.DataTree) -> dict[str, FlatTable]:
    """`cells`, then a table for each set of dimensions in each other group."""
    axes = results.attrs["axes"].split()
    cells = _cells_table(results)
    named = {"cells": cells} if cells.columns else {}
    for group, node in results.children.items():
        if group == "sweep":
            continue
        data = node.to_dataset()
        for i, (dims, variables) in enumerate(_by_dimensions(data).items()):
            # A group's later tables are named for their last dimension, or failing that for their first variable.
            own_dims = [dim for dim in dims if dim not in axes]
            by_variable = f"{group}_{next(iter(variables))}"
            by_dimension = f"{group}_{own_dims[-1]}" if own_dims else by_variable
            name = group if i == 0 else by_dimension
            if name in named:
                name = by_variable
            named[name] = _table(data, dims, variables)
    return named
