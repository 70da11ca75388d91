"""Doubts about an entry of [random] that does not agree with its nominal value, or with itself."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ferromodel.faults import Faults
from ferromodel.mechanics.arrays import Array
from ferromodel.models.declare import MissingInput
from ferromodel.reading.quantities import written_unit
from ferromodel.reading.units import conversion
from ferromodel.study.axes.values import typed_values
from ferromodel.study.evaluation.nominal import Nominal
from ferromodel.study.evaluation.tracing import thinned_mesh, trace
from ferromodel.study.file.schema import Random
from ferromodel.study.study import ParsedStudy
from ferromodel.unit_names import UNKNOWN_UNIT, with_unit

_CELLS = 10**5
_SAME = 0.01  # a mean within this share of the nominal value agrees with it
_USUAL_BIAS = (0.7, 1.5)  # of measurements over the value that was specified
_USUAL_COV = (0.002, 1.0)
_NO_SCATTER = 1e-4


def _first(values: Array, where: Array) -> float:
    values, where = np.broadcast_arrays(values, where)
    return float(values[where][0])


def _typed_unit(study: ParsedStudy, name: str, entry: Random) -> str:
    """The unit in which the variable's mean or nominal value was typed."""
    written = entry.mean if entry.mean is not None else study.written_value(name)
    return next(filter(None, map(written_unit, typed_values(written))), "")


def _against_nominal(study: ParsedStudy, name: str, scope: Nominal) -> Iterator[str]:
    """A variable that stands alone takes no notice of a nominal value."""
    variable = study.random[name]
    if not variable.stands_alone or variable.model_factor or name in variable.names:
        return
    if name not in (*study.inputs, *study.derived):
        return
    unit = study.describe(name).unit
    nominal = scope[name]
    parameters = variable.values(scope)
    if variable.discrete is not None:
        parameters |= {"lower": variable.discrete.values[0], "upper": variable.discrete.values[-1]}
    if "mean" not in parameters:
        if np.any(outside := (nominal < parameters["lower"]) | (nominal > parameters["upper"])):
            ends = (
                f"{_first(parameters['lower'], outside):g} and {with_unit(_first(parameters['upper'], outside), unit)}"
            )
            value = with_unit(_first(nominal, outside), unit)
            yield f"lies between {ends}, but its nominal value is {value}. Correct one of them."
        return
    with np.errstate(all="ignore"):
        bias = np.where(parameters["mean"] == nominal, 1.0, parameters["mean"] / nominal)
    fitted = name in study.materials or name not in study.settings.random
    low, high = _USUAL_BIAS if fitted else (1 - _SAME, 1 + _SAME)
    if np.any(differs := (bias < low) | (bias > high)):
        mean, value = (with_unit(_first(values, differs), unit) for values in (parameters["mean"], nominal))
        way = f"To scatter the nominal value, write bias = {_first(bias, differs):.4g} in place of mean."
        yield (
            f"has a mean of {mean}, and the samples take no notice of the nominal {value} of {study.key(name)}, which "
            f"the sweep and any checks use. {'Check the unit.' if fitted else way} To use the mean throughout, "
            "remove the nominal value."
        )


def _against_truncation(study: ParsedStudy, name: str, scope: Nominal) -> Iterator[str]:
    marginal = scope.marginal(name)
    if marginal.lower is None or marginal.upper is None:
        return
    centre = study.random[name].mean(name, scope)
    if np.any(outside := ((centre < marginal.lower) | (centre > marginal.upper)) & (marginal.scale != 0)):
        unit = study.describe(name).unit
        ends = f"{_first(marginal.lower, outside):g} to {with_unit(_first(marginal.upper, outside), unit)}"
        yield (
            f"is centred on {with_unit(_first(centre, outside), unit)} but truncated to {ends}, so every sample lies "
            f'to one side of that. Correct lower and upper, or let them follow it, as in lower = "0.8 * {name}".'
        )


def _size_of_std(study: ParsedStudy, name: str, scope: Nominal) -> Iterator[str]:
    entry = study.settings.random.get(name)
    parameters = study.random[name].values(scope)
    if entry is None or not isinstance(study.random[name].parameters.get("std"), float) or entry.std is None:
        return
    std = float(parameters["std"])
    mean = float(np.max(np.abs(parameters["mean"] if "mean" in parameters else scope[name])))
    if not std or not mean:
        return
    unit = study.describe(name).unit
    read = f"has a std of {with_unit(std, unit, shown=False)} on a mean of {with_unit(mean, unit)}"
    typed = _typed_unit(study, name, entry)
    if written_unit(entry.std) == "%" and typed != "%" and unit != "%" and (unit == UNKNOWN_UNIT or mean > 1):
        yield f'{read}. For a share of the mean, write cov = "{entry.std}". If it is meant so, write std = {std:g}.'
    elif written_unit(entry.std):
        if not typed and unit == UNKNOWN_UNIT and std > mean:
            yield f"{read}, since only the std has a unit. Give both their units."
    elif typed and (factor := conversion(typed, unit)[0]) != 1 and _USUAL_COV[0] < std * factor / mean < _USUAL_COV[1]:
        as_read = f'"{std:g} {unit}"' if unit != "1" else f'"{100 * std:g} %"'
        yield f'{read}, since a plain number is not in {typed}. Write std = "{std:g} {typed}", or {as_read}.'
    elif std < _NO_SCATTER * mean:
        yield f"{read}, which is next to no scatter. Give std its unit, or write cov = {std / mean:.2g} if it is meant."


def _size_of_bias(study: ParsedStudy, name: str) -> Iterator[str]:
    bias = study.random[name].parameters.get("bias")
    if isinstance(bias, float) and bias > 5 and not written_unit(study.settings.random[name].bias):
        yield (
            f'has a mean of {bias:g} times its nominal value. For {bias:g} %, write bias = "{bias:g} %". If so much '
            f'is meant, write "{100 * bias:g} %".'
        )


def _side_of_fractile(study: ParsedStudy, name: str) -> Iterator[str]:
    """A strength's "95 % value" is the one that 95 % exceed."""
    share = study.random[name].parameters.get("fractile")
    spec = study.model.inputs.get(name)
    is_strength = spec is not None and spec.unit == "MPa"
    if not (is_strength and isinstance(share, float)):
        return
    if share > 0.5 and not written_unit(study.settings.random[name].fractile):
        yield (
            f"has {100 * share:g} % of its samples below its nominal value. For a characteristic strength, write "
            f'fractile = {1 - share:g}. If it is meant so, write "{100 * share:g} %".'
        )


def _scope_over_all_values(study: ParsedStudy, name: str) -> Nominal:
    """The cells that the variable's distribution depends on, and both ends of a range that an analysis searches."""
    mesh = thinned_mesh(study, trace(study, lambda scope: (scope.marginal(name), scope[name])).axes, _CELLS)
    if name in study.bounds:
        rank = max((values.ndim for values in mesh.values()), default=0)
        mesh[name] = np.reshape(study.bounds[name], (2,) + (1,) * rank)
    return Nominal(study, mesh)


def doubt_entries(study: ParsedStudy, faults: Faults) -> None:
    for name in study.random:
        with suppress(MissingInput), _scope_over_all_values(study, name) as scope:
            for text in (
                *_against_nominal(study, name, scope),
                *_against_truncation(study, name, scope),
                *_size_of_std(study, name, scope),
                *_size_of_bias(study, name),
                *_side_of_fractile(study, name),
            ):
                faults.doubt(f"[random] {name}", text)
