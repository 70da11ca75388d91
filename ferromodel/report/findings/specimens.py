"""Measured over predicted for the tested specimens, and the inputs fitted to them."""

from collections.abc import Iterator

import xarray as xr

from ferromodel.report import labels
from ferromodel.report.labels import number, quantity
from ferromodel.report.quantities import inputs_on_the_grid

from .drawings import Drawing, subjects
from .rows import SummaryRow, row

DRIFT = "That ratio drifts with"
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


def _model_factor_sentence(tests: xr.Dataset, held_out: bool) -> str:
    """The statistics that β and any calibration really use, which may be far from the tests' own."""
    used = {str(key): float(value) for key, value in tests.data_vars.items() if not value.ndim}
    source = f"{used['count_used']:.0f} test(s)"
    if used["groups_used"] > 1:
        source += f" in {used['groups_used']:.0f} groups"
    if held_out:
        source += ", as held out of the fit"
    if used["prior_count"]:
        source += f", pooled with a prior worth {used['prior_count']:g}"
    return (
        f"Its model factor uses a median of {number(used['median'])} and a cov of {used['cov_used']:.2f}, from "
        f"{source}. With the uncertainty of both, its logarithm has a scale of {number(used['scale'], 3)} and "
        f"{number(used['dof'], 3)} degrees of freedom."
    )


def _drifting_inputs(tests: xr.Dataset) -> list[str]:
    if "trend" not in tests:
        return []
    significant = abs(tests["trend"]) > tests["trend_conf"]
    return tests["parameter"].values[significant.values].tolist()


def findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
    for name in results["tests"].dataset["output"].values:
        tests = results["tests"].dataset.sel(output=name)
        for statistic in _STATISTICS:
            yield row("tests", name, statistic, tests[statistic])
        yield _ratio_sentence(name, tests)
        if inputs := _drifting_inputs(tests):
            yield f"{DRIFT} {', '.join(inputs)}, so one factor does not suit all its values."
        if "cov_used" in tests and tests["cov_used"].notnull():
            yield _model_factor_sentence(tests, "fit" in results.children)


def fit_findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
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
            if inputs_on_the_grid(results, name):
                yield Drawing("tests_over_curve", name)
