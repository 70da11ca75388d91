"""The statistics of measured over predicted, as labelled datasets."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.analyses.shared import labelling
from ferromodel.analyses.shared.labelling import BY_OUTPUT, BY_PARAMETER
from ferromodel.engine.jobs import Arrays
from ferromodel.models.declare import Output
from ferromodel.probability import model_factor
from ferromodel.probability.model_factor import Evidence
from ferromodel.study.study import ParsedStudy

from .prediction import SUSPICIONS, Prediction
from .specimens import Specimens

Variables = dict[str, tuple[Any, Any, Output]]  # dimensions, values and description
_PER_MEASUREMENT = ("output", "specimen")
_STATISTICS = {
    "count": "Specimens",
    "bias": "Mean of measured over predicted",
    "bias_lower": "Lower 95 % bound of the bias",
    "bias_upper": "Upper 95 % bound of the bias",
    "cov": "Coefficient of variation of measured over predicted",
    "cov_lower": "Lower 95 % bound of the cov",
    "cov_upper": "Upper 95 % bound of the cov",
    "effective_count": "Independent specimens that the grouped ones are worth",
}
_MODEL_FACTOR = {
    "characteristic": "5 % fractile of the model factor (EN 1990 Annex D)",
    "design_value": "Design value of the model factor for β = 3.8 (EN 1990 Annex D)",
    "dof": "Degrees of freedom of the model factor",
    "median": "Median of the model factor",
    "scale": "Scale of the model factor's logarithm",
    "cov_used": "Coefficient of variation that the model factor rests on, with any prior",
    "count_used": "Specimens that the model factor rests on",
    "groups_used": "Groups that the model factor rests on",
    "prior_count": "Specimens that the prior is worth",
}


def _statistics(ratios: np.ndarray, groups: np.ndarray, chosen: np.ndarray | bool) -> dict[str, float]:
    rows = chosen & np.isfinite(ratios)
    return asdict(model_factor.statistics(ratios[rows], groups[rows]))


def _labelled(variables: Variables, coords: Mapping[str, xr.Variable]) -> xr.Dataset:
    described = {name: (dims, values, labelling.attributes(spec)) for name, (dims, values, spec) in variables.items()}
    return xr.Dataset(described, coords)


def _overall(ratios: np.ndarray, groups: np.ndarray, flags: np.ndarray) -> Variables:
    variables: Variables = {}
    for suffix, note, chosen in (("", "", True), ("_screened", ", without flagged rows", flags == 0)):
        by_output = [_statistics(row, groups, chosen) for row in ratios]
        for key, meaning in _STATISTICS.items():
            variables[key + suffix] = ("output", [row[key] for row in by_output], Output("1", meaning + note))
    return variables


def _by_mode(ratios: np.ndarray, groups: np.ndarray, of_each_mode: Sequence[np.ndarray]) -> Variables:
    table = [[_statistics(row, groups, chosen) for chosen in of_each_mode] for row in ratios]
    variables: Variables = {}
    for key in ("count", "bias", "cov"):
        values = [[cell[key] for cell in row] for row in table]
        variables[f"{key}_by_mode"] = (("output", "mode"), values, Output("1", f"{_STATISTICS[key]}, by failure mode"))
    return variables


def _trends(ratios: np.ndarray, groups: np.ndarray, counted: np.ndarray, inputs: Mapping[str, np.ndarray]) -> Variables:
    trends = np.empty((len(ratios), len(inputs), 2))
    for i, row in enumerate(ratios):
        rows = counted & np.isfinite(row)
        trends[i] = [model_factor.trend(values[rows], row[rows], groups[rows]) for values in inputs.values()]
    dims = ("output", "parameter")
    return {
        "input": (("specimen", "parameter"), np.transpose(list(inputs.values())), Output(BY_PARAMETER, "Input")),
        "trend": (dims, trends[..., 0], Output("1", "Change of ln(ratio) per deviation of the input")),
        "trend_conf": (dims, trends[..., 1], Output("1", "Half-width of the trend's 95 % interval")),
    }


def dataset(study: ParsedStudy, prediction: Prediction, arrays: Arrays, ratios: np.ndarray) -> xr.Dataset:
    specimens = prediction.specimens
    counted = prediction.counted(arrays["flags"])
    observed = specimens.modes is not None
    predicted_modes = labelling.texts([*study.describe("failure_mode").choices, "unknown"])[arrays["mode"]]
    modes = specimens.modes if specimens.modes is not None else predicted_modes
    kinds = sorted(set(modes))
    variables: Variables = {
        "measured": (_PER_MEASUREMENT, prediction.measured, Output(BY_OUTPUT, "Measured")),
        "predicted": (_PER_MEASUREMENT, arrays["predicted"], Output(BY_OUTPUT, "Predicted")),
        "ratio": (_PER_MEASUREMENT, ratios, Output("1", "Measured over predicted")),
        "flags": ("specimen", arrays["flags"], Output("1", "Why a row is suspect, one bit per cause")),
    }
    variables |= _overall(ratios, specimens.groups, arrays["flags"])
    variables |= _by_mode(ratios, specimens.groups, [counted & (modes == kind) for kind in kinds])
    coords = labelling.named_coordinates(study, "output", list(specimens.measured))
    varying = {
        name: values
        for name, values in specimens.inputs.items()
        if np.ptp(values) > 0 and not study.describe(name).choices
    }
    if varying:
        variables |= _trends(ratios, specimens.groups, counted, varying)
        coords |= labelling.named_coordinates(study, "parameter", list(varying))
    coords |= {
        "specimen": labelling.coordinate("specimen", specimens.rows, "Row in the file"),
        "label": labelling.coordinate("specimen", specimens.labels, "Label"),
        "group": labelling.coordinate("specimen", specimens.groups, "Study or laboratory"),
        "specimen_mode": labelling.coordinate("specimen", modes, "Failure mode"),
        "mode": labelling.coordinate("mode", kinds, f"Failure mode, {'observed' if observed else 'predicted'}"),
    }
    data = _labelled(variables, coords)
    data["flags"].attrs |= labelling.bit_attributes(SUSPICIONS)
    if study.model.flag_bits:
        flags = np.asarray(arrays["member_flags"], study.model.flag_type)
        data["member_flags"] = ("specimen", flags, labelling.flag_attributes(study.model))
    return data


def with_unused_rows(data: xr.Dataset, specimens: Specimens, unpredicted: Sequence[tuple[int, str]]) -> xr.Dataset:
    filtered = [(row, "left out by the filter") for row in specimens.filtered]
    unused = sorted([*specimens.rejected, *unpredicted, *filtered])
    if not unused:
        return data
    rows, reasons = zip(*unused, strict=True)
    data = data.assign(unused_reason=labelling.coordinate("unused", reasons, "Why the row was not used"))
    return data.assign_coords(unused_row=labelling.coordinate("unused", rows, "Row in the file"))


def _model_factor(tests: Evidence) -> list[float]:
    """The values of _MODEL_FACTOR."""
    factor = tests.predictive()
    if factor is None:
        return [np.nan] * len(_MODEL_FACTOR)
    counts = [len(tests.ratios), len(set(tests.groups)), tests.prior_count]
    return [*model_factor.annex_d_values(factor), factor.dof, factor.median, factor.scale, tests.pooled_cov, *counts]


def with_model_factors(data: xr.Dataset, evidence: Sequence[Evidence]) -> xr.Dataset:
    """What each output's model factor is, and what it rests on. NaN where no scatter could be estimated."""
    columns = np.transpose([_model_factor(tests) for tests in evidence])
    meanings = zip(_MODEL_FACTOR.items(), columns, strict=True)
    return data.assign({key: labelling.coordinate("output", column, meaning) for (key, meaning), column in meanings})


def fit_dataset(study: ParsedStudy, prediction: Prediction, arrays: Arrays, ratios: np.ndarray) -> xr.Dataset:
    specimens = prediction.specimens
    counted = prediction.counted(arrays["flags"])
    variables: Variables = {
        "value": ("parameter", arrays["value"], Output(BY_PARAMETER, "Fitted value")),
        "error": ("parameter", arrays["error"], Output(BY_PARAMETER, "Standard error, from the scatter between folds")),
        "start": ("parameter", arrays["start"], Output(BY_PARAMETER, "Value before the fit")),
        "identified": ("parameter", arrays["identified"], Output("1", "1 where the tests fix the value")),
        "held_out_ratio": (
            _PER_MEASUREMENT,
            arrays["held_out"],
            Output("1", "Ratio under a fit without the row's study"),
        ),
    }
    stages = {"before": prediction.measured / arrays["before"], "after": ratios, "held_out": arrays["held_out"]}
    for stage, of_stage in stages.items():
        by_output = [_statistics(row, specimens.groups, counted & (row > 0)) for row in of_stage]
        for key in ("bias", "cov"):
            meaning = f"{_STATISTICS[key]}, {stage.replace('_', ' ')}"
            variables[f"{key}_{stage}"] = ("output", [row[key] for row in by_output], Output("1", meaning))
    coords = labelling.named_coordinates(study, "parameter", prediction.fitted_names)
    coords |= labelling.named_coordinates(study, "output", list(specimens.measured))
    coords["specimen"] = labelling.coordinate("specimen", specimens.rows, "Row in the file")
    return _labelled(variables, coords)
