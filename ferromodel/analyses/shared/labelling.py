"""Names, units and coordinates for the analyses' arrays, and counts of their cells."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ferromodel.engine.jobs import Arrays, Field, Job
from ferromodel.models.declare import Flag, ModelSpec, Output
from ferromodel.reading.quantities import written_unit
from ferromodel.study.axes.values import typed_values
from ferromodel.study.study import LIMIT_STATE, ParsedStudy
from ferromodel.unit_names import PERCENT

BY_OUTPUT = "as output_unit"
BY_PARAMETER = "as parameter_unit"


class Result(NamedTuple):
    """A variable of an analysis's results. It lies along the grid and then along `dims`."""

    spec: Output
    dims: tuple[str, ...] = ()
    dtype: str = "f8"


def fields(results: Mapping[str, Result], lengths: Mapping[str, int]) -> dict[str, Field]:
    """The fields of a job that gives these results, where each further dimension has its length."""
    return {name: Field(tuple(lengths[dim] for dim in result.dims), result.dtype) for name, result in results.items()}


def label(study: ParsedStudy, name: str) -> str:
    """What a name of the scope is called in the results."""
    short = name.removeprefix(LIMIT_STATE)
    taken = short in (*study.model.outputs, *study.model.inputs, *study.nominal_names())
    return name if taken else short


def words(kind: type[IntEnum]) -> tuple[str, ...]:
    return tuple(member.name.lower() for member in kind)


def attributes(spec: Output) -> dict[str, Any]:
    """CF attributes. A category is stored as a small integer, with −1 for undefined."""
    attrs: dict[str, Any] = {"units": spec.unit, "long_name": spec.meaning}
    if spec.choices:
        attrs |= {"flag_values": list(range(len(spec.choices))), "flag_meanings": " ".join(spec.choices)}
    return attrs


def bit_attributes(causes: Collection[str]) -> dict[str, Any]:
    """CF attributes of a mask with one bit per cause."""
    return {"flag_masks": [1 << bit for bit in range(len(causes))], "flag_meanings": " ".join(causes)}


def of_output(study: ParsedStudy, name: str) -> dict[str, Any]:
    """The attributes of a nominal result."""
    if name == "flags":
        return flag_attributes(study.model)
    of_a_margin = {"limit_state": name.removeprefix(LIMIT_STATE)} if name.startswith(LIMIT_STATE) else {}
    return attributes(study.describe(name)) | of_a_margin


def flag_attributes(model: ModelSpec) -> dict[str, Any]:
    return attributes(model.outputs["flags"]) | bit_attributes(model.flag_bits)


def raised_flags(model: ModelSpec, flags: np.ndarray) -> Iterator[tuple[Flag, int]]:
    """Each flag that some of these masks have, and how many have it."""
    for flag in model.flag_bits.values():
        if count := int(np.count_nonzero(flags >> flag.bit & 1)):
            yield flag, count


def dtype_of(model: ModelSpec, name: str, spec: Output) -> str:
    if name == "flags":
        return np.dtype(model.flag_type).name
    return "i1" if spec.choices else "f8"


def stored(value: np.ndarray, spec: Output) -> np.ndarray:
    return np.where(np.isnan(value), -1, value) if spec.choices else value


def texts(values: Iterable[Any]) -> np.ndarray:
    return np.array([str(value) for value in values], dtype=object)


def coordinate(name: str, values: Any, meaning: str, unit: str = "1") -> xr.Variable:
    """A labelled variable along the dimension `name`."""
    values = texts(values) if any(isinstance(v, str) for v in values[:1]) else np.asarray(values)
    return xr.Variable(name, values, {"units": unit, "long_name": meaning})


def _axis_coordinate(study: ParsedStudy, name: str) -> xr.Variable:
    spec = study.describe(name)
    variable = coordinate(name, study.grid[name].coordinate, spec.meaning, spec.unit)
    if spec.unit == "1" and any(written_unit(value) == "%" for value in typed_values(study.written_value(name))):
        variable.attrs["shown_as"] = PERCENT
    return variable


def grid_coordinates(study: ParsedStudy, axes: Iterable[str] | None = None) -> dict[str, xr.Variable]:
    return {name: _axis_coordinate(study, name) for name in (study.grid if axes is None else axes)}


def case_coordinates(study: ParsedStudy) -> dict[str, xr.Variable]:
    """What each name that listed cases set is along their axis."""
    coordinates = {}
    for dim, axis in study.grid.items():
        for name, values in axis.sets.items():
            spec = study.describe(name)
            coordinates[name] = coordinate(
                dim, texts([*spec.choices, ""])[values] if spec.choices else values, spec.meaning, spec.unit
            )
    return coordinates


def named_coordinates(study: ParsedStudy, dim: str, names: Sequence[str]) -> dict[str, xr.Variable]:
    """The dimension `output` or `parameter`, with each entry's unit."""
    return {
        dim: coordinate(dim, [label(study, name) for name in names], dim.capitalize()),
        f"{dim}_unit": coordinate(dim, [study.describe(name).unit for name in names], f"Unit of each {dim}"),
    }


def on_grid(study: ParsedStudy, variable: xr.Variable, attrs: Mapping[str, Any]) -> xr.Variable:
    """`variable` with the grid's axes first, marked with those that it does not depend on."""
    variable = variable.transpose(*(axis for axis in study.grid if axis in variable.dims), ...)
    missing = " ".join(axis for axis in study.grid if axis not in variable.dims)
    return xr.Variable(variable.dims, variable.data, {**attrs, **({"constant_along": missing} if missing else {})})


def stacked(
    study: ParsedStudy, jobs: Sequence[Job], arrays: Sequence[Arrays], dim: str, results: Mapping[str, Result]
) -> dict[str, xr.Variable]:
    """The fields of several jobs, with one job for each entry of `dim`."""
    sizes = study.sizes({axis for job in jobs for axis in job.sizes})
    variables = {}
    for name, result in results.items():
        parts = []
        for job, of_job in zip(jobs, arrays, strict=True):
            part = xr.Variable((*job.sizes, *result.dims), of_job[name])
            parts.append(part.set_dims({**sizes, dim: 1, **{extra: part.sizes[extra] for extra in result.dims}}))
        joined = xr.Variable.concat(parts, dim)
        if joined.chunks is not None:
            joined = joined.chunk({axis: max(lengths) for axis, lengths in joined.chunksizes.items()})
        variables[name] = on_grid(study, joined, attributes(result.spec))
    return variables


def repeats(study: ParsedStudy, mask: xr.DataArray) -> int:
    """How many cells of the whole grid each element of a compact array stands for."""
    return math.prod(size for axis, size in study.shape.items() if axis not in mask.dims)


def count_cells(study: ParsedStudy, mask: xr.DataArray) -> int:
    return int(mask.sum()) * repeats(study, mask)


def in_cells(study: ParsedStudy, count: int) -> str:
    total = math.prod(study.shape.values())
    return "in the one cell" if total == 1 else f"in {count:,} of {total:,} cells"
