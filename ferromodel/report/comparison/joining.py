"""Joins results along a new axis, `study`, on the cells that they share. Every figure over the grid can draw that."""

import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.engine import store
from ferromodel.errors import StudyError
from ferromodel.report import labels
from ferromodel.report.chapters.registry import SIDE_BY_SIDE
from ferromodel.report.chapters.shared.one_member import before_the_design

from . import differences

STUDY = "study"
_MOST_CELLS = 10**7


def _fixed_value(results: xr.DataTree, name: str) -> Any:
    """Of an input that is no axis in these results. None if they have none such."""
    for row in labels.listed(results, "inputs"):
        if row[0] == name:
            with suppress(ValueError):
                return float(row[1])
            return row[1]
    return None


def _position(coordinate: xr.DataArray, value: Any, rtol: float) -> int | None:
    if labels.is_numeric(coordinate) == isinstance(value, str) or value is None:
        return None
    values = coordinate.values
    found = np.flatnonzero(values == value if isinstance(value, str) else np.isclose(values, value, rtol=rtol, atol=0))
    return int(found[0]) if found.size else None


def _shared_values(axis: str, every: Mapping[str, xr.DataTree]) -> dict[str, list[int]]:
    """For each study that has the axis, the positions of the values that all studies have.

    A study that holds the axis at one of its values shares that one. Any other is set beside all of them.
    """
    having = {name: one["sweep"].dataset[axis] for name, one in every.items() if axis in one.attrs["axes"].split()}
    first = next(iter(having.values()))
    if len({labels.stored_unit(coordinate) for coordinate in having.values()}) > 1:
        raise StudyError(f"compare: the axis {axis} has different units in these studies. Give it the same in all.")
    held = [_position(first, _fixed_value(one, axis), 1e-5) for name, one in every.items() if name not in having]
    wanted = sorted({place for place in held if place is not None})
    if len(wanted) != 1:
        wanted = list(range(first.size))
    if all(coordinate.variable.equals(first.variable) for coordinate in having.values()):
        return dict.fromkeys(having, wanted)
    shared: dict[str, list[int]] = {name: [] for name in having}
    for value in first.values[wanted].tolist():
        places = {name: place for name, one in having.items() if (place := _position(one, value, 1e-9)) is not None}
        for name, place in places.items() if len(places) == len(having) else ():
            shared[name].append(place)
    if not any(shared.values()):
        raise StudyError(f"compare: these studies share no value of {axis}, and so no cell. Give them one in common.")
    return shared


def _on_shared_cells(array: xr.DataArray, positions: Mapping[str, list[int]], sizes: Mapping[str, int]) -> xr.Variable:
    variable = store.compact(array).variable
    variable = variable.isel({axis: at for axis, at in positions.items() if axis in variable.dims}).compute()
    others = {dim: size for dim, size in variable.sizes.items() if dim not in sizes}
    return variable.set_dims({**sizes, **others})


class _Joiner:
    def __init__(self, every: Mapping[str, xr.DataTree]) -> None:
        self.every = every
        axes = list(dict.fromkeys(axis for one in every.values() for axis in one.attrs["axes"].split()))
        if STUDY in axes:
            raise StudyError(f"compare: an axis is named {STUDY}, which the comparison needs. Rename it.")
        self.shared = {axis: _shared_values(axis, every) for axis in axes}
        self.coords = {
            STUDY: xr.Variable(STUDY, np.array(list(every), dtype=object), {"units": "1", "long_name": "Study"})
        }
        for axis, by_study in self.shared.items():
            name, positions = next(iter(by_study.items()))
            self.coords[axis] = every[name]["sweep"].dataset[axis].variable.to_base_variable()[positions]
        self.sizes = {axis: self.coords[axis].size for axis in axes}
        if math.prod(self.sizes.values()) > _MOST_CELLS:
            raise StudyError(f"compare: these studies share over {_MOST_CELLS:.0e} cells. Compare smaller grids.")
        self.left_out: list[str] = []

    def joined(self, arrays: Sequence[xr.DataArray], on_the_grid: bool = True) -> xr.Variable:
        parts = []
        for name, array in zip(self.every, arrays, strict=True):
            positions = {axis: by_study[name] for axis, by_study in self.shared.items() if name in by_study}
            parts.append(_on_shared_cells(array, positions, self.sizes) if on_the_grid else array.variable)
        variable = xr.Variable.concat([part.set_dims((STUDY, *part.dims)) for part in parts], STUDY)
        variable.attrs = {key: value for key, value in arrays[0].attrs.items() if key != "constant_along"}
        for key in ("bearing_flags", "flag_meanings", "flag_masks"):  # a later release may have more flags
            if key in variable.attrs:
                variable.attrs[key] = max((array.attrs.get(key, "") for array in arrays), key=len)
        return variable

    def outputs(self, group: str) -> xr.Dataset:
        sweeps = [one[group].dataset for one in self.every.values()]
        one_model = len({one.attrs["model"] for one in self.every.values()}) == 1
        variables = {}
        for name in dict.fromkeys(str(name) for sweep in sweeps for name in sweep.data_vars):
            arrays = [sweep[name] for sweep in sweeps if name in sweep.data_vars]
            alike = len(arrays) == len(sweeps) and len({labels.stored_unit(array) for array in arrays}) == 1
            if alike and (one_model or not labels.is_coded(arrays[0])):
                variables[name] = self.joined(arrays)
            elif name not in self.left_out:
                self.left_out.append(name)
        return xr.Dataset(variables, self.coords)

    def group(self, group: str) -> xr.Dataset | None:
        dim, keys, _, on_the_grid = SIDE_BY_SIDE[group]
        found = [one[group].dataset for one in self.every.values() if group in one.children]
        entries = list(dict.fromkeys(entry for data in found for entry in data[dim].values))
        shared = [e for e in entries if len(found) == len(self.every) and all(e in data[dim].values for data in found)]
        if all(f"{dim}_unit" in data.coords for data in found):
            shared = [e for e in shared if len({data[f"{dim}_unit"].sel({dim: e}).item() for data in found}) == 1]
        self.left_out += [f"{group} of {entry}" for entry in entries if entry not in shared]
        if not shared:
            return None
        found = [data.sel({dim: shared}) for data in found]
        variables = {key: self.joined([data[key] for data in found], on_the_grid) for key in keys}
        own = {name: coordinate.variable for name, coordinate in found[0].coords.items() if coordinate.dims == (dim,)}
        if "target_beta" in own:  # one line can be drawn only for a target that all have
            agreed = np.all([data["target_beta"].values == own["target_beta"].values for data in found], axis=0)
            own["target_beta"] = own["target_beta"].where(agreed)
        methods = {data.attrs.get("method", "") for data in found}
        unchecked = methods & {"form", "sorm"}
        return xr.Dataset(
            variables,
            own | (self.coords if on_the_grid else {STUDY: self.coords[STUDY]}),
            {"method": min(unchecked or methods)},
        )


def join(every: Mapping[str, xr.DataTree]) -> xr.DataTree:
    """`every` holds each study's results, by the name that it is to have."""
    joiner = _Joiner(every)
    groups = {"sweep": joiner.outputs("sweep")} | {
        name: data for name in SIDE_BY_SIDE if (data := joiner.group(name)) is not None
    }
    if all("design_member" in one.children for one in every.values()):
        groups["design_member"] = joiner.outputs("design_member")
    first = next(iter(every.values()))
    attrs: dict[str, str] = {
        key: first.attrs[key] for key in ("headline", "asked_for", "look", "meanings") if key in first.attrs
    }
    doubts = [f"{name}: {doubt}" for name, one in every.items() for doubt in labels.listed(one, "doubts")]
    as_json = {"differences": differences.rows(list(every.values())), "left_out": joiner.left_out, "doubts": doubts}
    attrs |= {key: json.dumps(value, ensure_ascii=False) for key, value in as_json.items()}
    attrs["before_a_design"] = json.dumps(any(map(before_the_design, every.values())))
    attrs["axes"] = " ".join(joiner.coords)
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **groups})
