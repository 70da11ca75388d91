"""A model's outputs for arrays of inputs, with no study."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.engine import schedulers
from ferromodel.engine.jobs import Block, Field, Job
from ferromodel.engine.runner import Runner
from ferromodel.errors import StudyError, suggest
from ferromodel.faults import Bad, Faults
from ferromodel.models import MODELS, custom
from ferromodel.models.declare import Input, MissingInput, ModelSpec
from ferromodel.reading.quantities import quantity
from ferromodel.study.axes import values
from ferromodel.unit_names import UNKNOWN_UNIT

from . import missing_values

_DOUBTED_VALUES = 32
Marks = Mapping[str, str]


def _model(model: Any, inputs: Mapping[str, Any]) -> ModelSpec:
    if callable(model):
        # Lazy input is not computed for the trial.
        eager = {k: np.ravel(v)[0] for k, v in inputs.items() if getattr(v, "chunks", None) is None and np.size(v)}
        return custom.from_function(
            model, dict.fromkeys(inputs, 1.0) | {k: v for k, v in eager.items() if not isinstance(v, str)}
        )
    if model not in MODELS:
        raise StudyError(f"evaluate: {model!r} is not a model. {suggest(model, MODELS)}")
    return MODELS[model]


def _labelled(value: Any, spec: Input, rank: int) -> xr.DataArray:
    """An array with named dimensions. Plain arrays share dim_0, dim_1, ..., and line up as NumPy's do."""
    if not isinstance(value, xr.DataArray):
        if np.ma.is_masked(value) and value.dtype.kind in "fiub":
            value = value.astype(float).filled(np.nan)
        data = value if hasattr(value, "dask") else np.asarray(value)
        value = xr.DataArray(data, dims=[f"dim_{i}" for i in range(rank - data.ndim, rank)])
    if spec.choices:
        words, places = np.unique(value.values.astype(str), return_inverse=True)
        return value.copy(
            data=np.array([values.choice_code(word, spec) for word in words])[places].reshape(value.shape)
        )
    if spec.grades is not None and value.dtype.kind in "UO":
        return value.copy(
            data=np.vectorize(lambda text: values.convert(text, spec)[0], otypes=[float])(value.values.astype(object))
        )
    if value.dtype.kind not in "fiub":
        raise Bad("is not an array of numbers. Give numbers in N, mm and MPa.")
    unit = value.attrs.get("units", spec.unit)
    factor = 1.0 if unit in (spec.unit, "", UNKNOWN_UNIT) else quantity(f"1 {unit}", spec.unit)[0]
    return value.astype(float, copy=False) if factor == 1 else value * factor


def _spelt_out(model: ModelSpec, inputs: Mapping[str, Any], faults: Faults) -> dict[str, Any]:
    """The inputs, where a notation's text, or its array of texts, gives way to the numbers that it stands for."""
    spelt = {name: value for name, value in inputs.items() if name not in model.notations}
    for key in (key for key in inputs if key in model.notations):
        with faults.at(key):
            texts = np.asarray(inputs[key], dtype=object)
            read = [values.of_notation(text, model.notations[key]) for text in texts.ravel()]
            for name in model.notations[key].sets:
                if name in spelt:
                    raise Bad(f"sets {name}, which is also given. Keep one of the two.")
                numbers = np.reshape([one[name] for one in read], texts.shape)
                spelt[name] = inputs[key].copy(data=numbers) if isinstance(inputs[key], xr.DataArray) else numbers
    return spelt


def _is_table(value: Any, spec: Input | None) -> bool:
    has_rows = isinstance(value, list | tuple) and bool(value) and isinstance(value[0], list | tuple)
    return has_rows and spec is not None and spec.takes_table


def _read(
    model: ModelSpec, inputs: Mapping[str, Any], faults: Faults
) -> tuple[dict[str, Any], dict[str, xr.DataArray]]:
    """The inputs that are single values, and those that are arrays."""
    single = {}
    arrays = {}
    tables = [name for name, value in inputs.items() if _is_table(value, model.inputs.get(name))]
    rank = max([0, *(np.ndim(v) for k, v in inputs.items() if not isinstance(v, xr.DataArray) and k not in tables)])
    for name, value in inputs.items():
        with faults.at(name):
            spec = model.inputs.get(name)
            if spec is None:
                raise Bad(f"is not an input of {model.name}. {suggest(name, model.inputs)}")
            if name in tables or not (np.ndim(value) or isinstance(value, xr.DataArray) or hasattr(value, "dask")):
                value = value.item() if isinstance(value, np.generic | np.ndarray) else value
                single[name] = known = values.convert(value, spec)[0]
            else:
                arrays[name] = _labelled(value, spec, rank)
                known = arrays[name].data if arrays[name].chunks is None else ()
            if warning := values.check(known, spec):
                warnings.warn(f"{name} {warning}", stacklevel=4)
    for group in model.alternatives:
        if len(both := [name for name in group if name in inputs]) > 1:
            faults.add(" and ".join(both), "each set the same thing. Keep one of them.")
    for name, array in arrays.items():
        single_cell = [dim for dim in array.dims if str(dim).startswith("dim_") and array.sizes[dim] == 1]
        arrays[name] = array.squeeze([d for d in single_cell if any(a.sizes.get(d, 1) > 1 for a in arrays.values())])
    return single, arrays


def _codes(model: ModelSpec, given: Mapping[str, Any]) -> dict[str, np.ndarray]:
    return {name: np.unique(v) for name, v in given.items() if model.inputs[name].choices and np.ndim(v)}


def _outputs(
    model: ModelSpec, probe: dict[str, Any], codes: dict[str, np.ndarray], asked: Sequence[str] | None, faults: Faults
) -> list[str]:
    def lacking(name: str) -> list[MissingInput]:
        found: list[MissingInput] = []
        while True:
            try:
                model(probe | {error.name: np.ones(1) for error in found}, codes).value(name)
                return found
            except MissingInput as error:
                found.append(error)

    if asked is None:
        asked = [
            name
            for name in model.usual_outputs()
            if name not in probe and (name in model.headline[:1] or not lacking(name))
        ]
        asked = asked or list(model.outputs)[:1]
    for name in asked:
        if name not in model.outputs:
            faults.add(name, f"is not an output of {model.name}. {suggest(name, model.outputs)}")
            continue
        for error in lacking(name):
            faults.add(
                error.name,
                f"is missing, and is needed for {name}. Give it{''.join(f', or {w}' for w in error.ways)}.",
            )
    return list(dict.fromkeys(asked))


def _doubts(
    model: ModelSpec, single: dict[str, Any], arrays: dict[str, xr.DataArray], outputs: Sequence[str], marks: Marks
) -> list[tuple[str, str]]:
    """The model's doubts about the inputs, judged on a spread of their values. A lazy array is not computed."""
    spread = {}
    for name, array in arrays.items():
        values = np.ones(1) if array.chunks is not None or not array.size else array.values.ravel()
        spread[name] = values[np.linspace(0, values.size - 1, _DOUBTED_VALUES).astype(int)]
    state = model(single | spread, _codes(model, spread), marks)
    for name in outputs:
        state.value(name)
    return state.doubts_raised(state.read)


def _compute(model: ModelSpec, given: dict[str, Any], outputs: Sequence[str], marks: Marks) -> dict[str, np.ndarray]:
    state = model(given, _codes(model, given), marks)
    for rule in model.rules.values():
        if rule.key in given and (complaint := state.complaint(rule)):
            raise StudyError(f"evaluate: {rule.key} {complaint}")
    found = {name: state.value(name) for name in outputs}
    if model.name in MODELS:  # a user's own function may have a use for NaN
        numbers = [name for name in outputs if name != "flags"]
        for name, cells in missing_values.cells_that_read_one(model, given, numbers).items():
            found[name] = np.where(cells, np.nan, found[name])
    return {name: labelling.stored(value, model.outputs[name]) for name, value in found.items()}


def _in_blocks(
    compute: Callable[[dict[str, np.ndarray]], dict[str, np.ndarray]],
    arrays: dict[str, np.ndarray],
    types: dict[str, str],
    workers: int,
) -> list[np.ndarray]:
    """Evaluates blocks small enough for the processor's cache, on `workers` threads."""
    shape = np.broadcast_shapes((1,), *(a.shape for a in arrays.values()))
    arrays = {name: a.reshape((1,) * (len(shape) - a.ndim) + a.shape) for name, a in arrays.items()}
    sizes = {str(i): n for i, n in enumerate(shape)}
    if not math.prod(shape):
        return [np.zeros(shape, dtype) for dtype in types.values()]

    def work(context: None, block: Block) -> dict[str, np.ndarray]:
        cuts = list(block.slices.values())
        return compute(
            {
                name: a[tuple(c if n > 1 else slice(None) for c, n in zip(cuts, a.shape, strict=True))]
                for name, a in arrays.items()
            }
        )

    order = sorted(sizes, key=lambda axis: -sum(a.shape[int(axis)] > 1 for a in arrays.values()))
    fields = {name: Field((), dtype, tuple(sizes)) for name, dtype in types.items()}
    job = Job(label="", key="", sizes=sizes, fields=fields, work=work, block_cells=2**16, cut_order=tuple(order))
    return list(Runner(workers).run([job], None)[0].values())


def _apply(
    model: ModelSpec,
    single: dict[str, Any],
    names: list[str],
    types: dict[str, str],
    marks: Marks,
    lazy: bool,
    *data: np.ndarray,
) -> Any:
    arrays = dict(zip(names, map(np.asarray, data), strict=True))
    faults = Faults("evaluate")
    for name in names if lazy else ():
        with faults.at(name):
            values.check(arrays[name], model.inputs[name])
    faults.raise_any()
    shape = np.broadcast_shapes(*(a.shape for a in arrays.values()))
    workers = 1 if lazy else schedulers.available_cores()
    found = [
        a.reshape(shape)
        for a in _in_blocks(lambda part: _compute(model, single | part, list(types), marks), arrays, types, workers)
    ]
    return tuple(found) if len(found) > 1 else found[0]


def _doubt_unlike_series(inputs: Mapping[str, Any]) -> None:
    series = [(name, value.index) for name, value in inputs.items() if isinstance(value, pd.Series)]
    for name, index in series[1:]:
        if not index.equals(series[0][1]):
            warnings.warn(
                f"{name} and {series[0][0]} have different indexes, and were paired by position. "
                "To pair them by label, take both from one DataFrame. To keep this, pass their .values.",
                stacklevel=4,
            )


def evaluate(named: Any, outputs: str | Sequence[str] | None, inputs: Mapping[str, Any]) -> xr.Dataset:
    inputs = {name: value for name, value in inputs.items() if value is not None}
    model = _model(named, inputs)
    faults = Faults("evaluate")
    _doubt_unlike_series(inputs)
    marks = values.marks({key: text for key, text in inputs.items() if isinstance(text, str)}, model)
    inputs = _spelt_out(model, inputs, faults)
    single, arrays = _read(model, inputs, faults)
    faults.raise_any()
    codes = _codes(model, arrays)
    stand_ins = {name: codes[name][:1] if name in codes else np.ones(1) for name in arrays}
    wanted = _outputs(
        model, single | stand_ins, codes, [outputs] if isinstance(outputs, str) else outputs or None, faults
    )
    try:
        xr.align(*arrays.values(), join="exact", copy=False)
    except ValueError as error:
        faults.add(
            "the arrays",
            f"disagree along a dimension that they share ({error}). Give it the same values in all.",
        )
    faults.raise_any()
    for key, text in _doubts(model, single, arrays, wanted, marks):
        warnings.warn(f"{key} {text}", stacklevel=3)
    types = {name: labelling.dtype_of(model, name, model.outputs[name]) for name in wanted}
    lazy = any(array.chunks is not None for array in arrays.values())
    found = xr.apply_ufunc(
        partial(_apply, model, single, list(arrays), types, marks, lazy),
        *(arrays.values()),
        output_core_dims=[()] * len(wanted),
        dask="parallelized",
        output_dtypes=list(types.values()),
        keep_attrs=False,
    )
    data = xr.Dataset(dict(zip(wanted, found if len(wanted) > 1 else [found], strict=True)))
    data = data.transpose(..., *sorted((dim for dim in data.dims if str(dim).startswith("dim_")), key=str))
    for name in wanted:
        data[name].attrs = (
            labelling.flag_attributes(model) if name == "flags" else labelling.attributes(model.outputs[name])
        )
    for name, array in arrays.items():
        if array.dims == (name,) and name in data.coords:
            data[name].attrs = {
                "units": model.inputs[name].unit,
                "long_name": model.inputs[name].meaning,
            } | inputs[name].attrs
    return data
