"""Measured over predicted for the tested specimens, and the inputs fitted to them."""

from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr

from ferromodel.engine.store import compact
from ferromodel.report import labels, wording
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding, SideBySide
from ferromodel.report.chapters.shared.drawings import Drawing, subjects
from ferromodel.report.chapters.shared.rows import row
from ferromodel.report.labels import number, quantity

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


def _drift(tests: xr.Dataset) -> Iterator[str]:
    if "trend" in tests and (drifts := (abs(tests["trend"]) > tests["trend_conf"]).values).any():
        inputs = ", ".join(tests["parameter"].values[drifts])
        yield f"That ratio drifts with {inputs}, so one factor does not suit all its values."


def _fit_findings(fit: xr.Dataset) -> Iterator[Finding]:
    for name in fit["parameter"].values:
        value = fit["value"].sel(parameter=name)
        yield row("fit", name, "value", value)
        yield f"The tests give {name} = {quantity(float(value), labels.unit_of(value))}."
    for name in fit["output"].values:
        before = number(float(fit["cov_before"].sel(output=name)), 3)
        held_out = number(float(fit["cov_held_out"].sel(output=name)), 3)
        yield f"On tests held out of the fit, the cov of {name} is {held_out}, against {before} before it."


def inputs_on_the_grid(results: xr.DataTree, output: str) -> list[str]:
    """The specimens' inputs along which the sweep has a curve of `output`. That which they vary most is first."""
    tests, sweep = results["tests"].dataset, results["sweep"].dataset
    if "parameter" not in tests.coords or output not in sweep:
        return []
    names = [str(name) for name in tests["parameter"].values if compact(sweep[output]).sizes.get(name, 0) > 1]

    def spread(name: str) -> float:
        values = tests["input"].sel(parameter=name).values
        return float(np.ptp(values) / np.abs(values).max()) if values.any() else 0.0

    return sorted(names, key=spread, reverse=True)


class SpecimensChapter(Chapter):
    group = "tests"
    figures_place = 3
    of_the_member_as_written = False
    tables = {"fit": 40, "tests": 40, "tests_mode": 40, "tests_unused": 2000}
    side_by_side = SideBySide("output", ("count", "bias", "cov"), {"bias": "bias of", "cov": "cov of"})

    def _fit(self) -> Iterable[Finding]:
        return _fit_findings(self.results["fit"].dataset) if "fit" in self.results.children else ()

    def findings(self) -> Iterator[Finding]:
        for name in self.data["output"].values:
            tests = self.data.sel(output=name)
            for statistic in _STATISTICS:
                yield row(self.group, name, statistic, tests[statistic])
            yield _ratio_sentence(name, tests)
            yield from _drift(tests)
            if "cov_used" in tests and tests["cov_used"].notnull():
                yield _model_factor_sentence(tests, "fit" in self.results.children)
        yield from self._fit()

    def answer(self) -> Iterator[str]:
        first = self.data.isel(output=0)
        yield _ratio_sentence(first["output"].item(), first)
        yield from _drift(first)
        yield from (finding for finding in self._fit() if isinstance(finding, str))

    def drawings(self) -> Iterator[Drawing]:
        for output in subjects(self.data, "output"):
            if not self.data["count"].sel(output=output) > 0:
                continue
            name = wording.in_a_sentence(output)
            caption = f"Each test of {name} against its prediction. Below the line the model predicts too much."
            yield Drawing("measured_predicted", caption, output)
            caption = f"Measured over predicted for {name}. A slope shows a bias that changes with size."
            yield Drawing("residuals", caption, output)
            if inputs_on_the_grid(self.results, output):
                caption = f"The tests of {name} over the study's curve, each with its own prediction."
                yield Drawing("tests_over_curve", caption, output)

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return figures.measured_predicted, figures.residuals, figures.tests_over_curve
