"""Measured over predicted for the tested specimens, and the inputs fitted to them."""

from collections.abc import Iterator

import xarray as xr

from .. import labels
from ..labels import number, quantity
from .drawings import Drawing, subjects
from .rows import Row, row

_STATISTICS = (
    "count",
    "bias",
    "cov",
    "count_screened",
    "bias_screened",
    "cov_screened",
    "characteristic",
    "design_value",
)


def _ratio_sentence(name: str, tests: xr.Dataset) -> str:
    ratio = {str(key): float(value) for key, value in tests.data_vars.items() if not value.ndim}
    sentence = (
        f"Over {ratio['count']:.0f} test(s), measured over predicted {name} has a mean of {number(ratio['bias'])}"
    )
    if ratio["count"] > 1:
        sentence += f" (95 % interval {ratio['bias_lower']:.3f} to {ratio['bias_upper']:.3f})"
        sentence += f" and a cov of {ratio['cov']:.3f} ({ratio['cov_lower']:.3f} to {ratio['cov_upper']:.3f})"
    if ratio["count_screened"] < ratio["count"]:
        sentence += f"; without flagged rows, {number(ratio['bias_screened'])}"
        sentence += f" and {number(ratio['cov_screened'], 3)} over {ratio['count_screened']:.0f}"
    return sentence + "."


def _drifting_inputs(tests: xr.Dataset) -> list[str]:
    if "trend" not in tests:
        return []
    significant = abs(tests["trend"]) > tests["trend_conf"]
    return tests["parameter"].values[significant.values].tolist()


def findings(results: xr.DataTree) -> Iterator[str | Row]:
    for name in results["tests"].dataset["output"].values:
        tests = results["tests"].dataset.sel(output=name)
        for statistic in _STATISTICS:
            yield row("tests", name, statistic, tests[statistic])
        yield _ratio_sentence(name, tests)
        if inputs := _drifting_inputs(tests):
            yield f"That ratio drifts with {', '.join(inputs)}."


def fit_findings(results: xr.DataTree) -> Iterator[str | Row]:
    fit = results["fit"].dataset
    for name in fit["parameter"].values:
        value = fit["value"].sel(parameter=name)
        yield row("fit", name, "value", value)
        yield f"The tests give {name} = {quantity(float(value), labels.unit_of(value))}."
    for name in fit["output"].values:
        before = number(float(fit["cov_before"].sel(output=name)), 3)
        held_out = number(float(fit["cov_held_out"].sel(output=name)), 3)
        yield f"On tests held out of the fit, the cov of {name} is {held_out}, against {before} before it."


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    for name in subjects(results, "tests", "output"):
        if results["tests"].dataset["count"].sel(output=name) > 0:
            yield Drawing("measured_predicted", name)
            yield Drawing("residuals", name)
