"""The calibrated factors, and β before and after."""

from collections.abc import Iterable, Iterator

import xarray as xr

from ferromodel.probability.limit_state import Status
from ferromodel.report.chapters.shared.chapter import Chapter, FigureKind, Finding, SideBySide
from ferromodel.report.chapters.shared.drawings import Drawing
from ferromodel.report.chapters.shared.rows import ends, row, span
from ferromodel.report.labels import number
from ferromodel.report.quantities import unchecked_note


def _factor(factor: xr.Dataset) -> str:
    text = f"{factor['factor'].item()} = {float(factor['value']):.4g}"
    if "value_lower" in factor and factor["value_lower"].notnull():
        text += f" (95 % interval {float(factor['value_lower']):.3g} to {float(factor['value_upper']):.3g})"
    return text


def _factors_sentence(calibration: xr.Dataset, unchecked: str) -> str:
    factors = ", ".join(_factor(calibration.sel(factor=name)) for name in calibration["factor"].values)
    target = f"target β of {calibration.attrs['target_beta']:g} for {calibration.attrs['limit_state']}{unchecked}"
    if calibration["reached"]:
        return f"For a {target}, calibration gives {factors}."
    if ((calibration["status"] == Status.IMPRECISE) & (calibration["weight"] > 0)).any():
        return f"The {target} is not shown to be reached, as β is imprecise. The nearest is {factors}."
    return f"The {target} cannot be reached within the bounds. The nearest is {factors}."


def _basis(calibration: xr.Dataset) -> Iterator[str]:
    """The statistics behind the factors, and the tests that weigh most."""
    if "model_factor_name" not in calibration.coords:
        yield "No model factor from tests enters it, so it has no interval: the statistics are taken as exact."
        return
    for name in calibration["model_factor_name"].values:
        used = calibration.sel(model_factor_name=name)
        median, scale, dof = (number(float(used[f"model_factor_{key}"]), 3) for key in ("median", "scale", "dof"))
        yield f"It rests on {name} with a median of {median}, a log scale of {scale} and {dof} degrees of freedom."
    if "value_without" in calibration:
        changes = []
        for left_out in calibration["tests_left_out"].values:
            values = calibration["value_without"].sel(tests_left_out=left_out)
            factors = ", ".join(f"{value['factor'].item()} = {float(value):.3g}" for value in values)
            changes.append(f"without {left_out}, {factors}")
        yield f"The tests that move it most: {'; '.join(changes)}."


def _two_decimals(beta: float) -> str:
    return f"{beta:.2f}"


class CalibrationChapter(Chapter):
    group = "calibration"
    figures_place = 8
    of_the_member_as_written = False
    tables = {"calibration": 40}
    tables_hold_its_rows = False
    optional_columns = ("value_lower", "value_upper")
    side_by_side = SideBySide("factor", ("value",), {"value": "calibrated"})

    def findings(self) -> Iterator[Finding]:
        calibration = self.data
        for name in calibration["factor"].values:
            for key in ("value", "value_lower", "value_upper"):
                if key in calibration and calibration[key].sel(factor=name).notnull():
                    yield row(self.group, name, key, calibration[key].sel(factor=name))
        before = ends(self.group, "beta before", calibration["beta_before"])
        after = ends(self.group, "beta after", calibration["beta_after"])
        yield from before
        yield from after
        change = f"β was {span(before, _two_decimals)} and is now {span(after, _two_decimals)}."
        yield f"{_factors_sentence(calibration, unchecked_note(calibration))} {change}"
        yield " ".join(_basis(calibration))
        if "reliability" in self.results.children or "design" in self.results.children:
            yield (
                "A design uses the calibrated factors. "
                "The sweep and the reliability results use the factors as written."
            )

    def answer(self) -> list[str]:
        return self.sentences()[:2]

    def ranges(self) -> dict[str, str]:
        return {f"beta {stage}": f"β {stage} calibration{unchecked_note(self.data)}" for stage in ("before", "after")}

    def drawings(self) -> Iterator[Drawing]:
        yield Drawing("calibration", "β in each design situation, before and after calibration.")

    @staticmethod
    def figure_kinds() -> Iterable[FigureKind]:
        from . import figures

        return (figures.calibration,)
