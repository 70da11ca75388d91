"""The calibrated factors, and β before and after."""

from collections.abc import Iterator

import xarray as xr

from .drawings import Drawing
from .rows import Row, ends, row, span


def _factors_sentence(calibration: xr.Dataset) -> str:
    values = zip(calibration["factor"].values, calibration["value"].values, strict=True)
    factors = ", ".join(f"{name} = {value:.4g}" for name, value in values)
    target = f"target β of {calibration.attrs['target_beta']:g} for {calibration.attrs['limit_state']}"
    if calibration["reached"]:
        return f"For a {target}, calibration gives {factors}."
    return f"The {target} cannot be reached within the bounds. The nearest is {factors}."


def _two_decimals(beta: float) -> str:
    return f"{beta:.2f}"


def findings(results: xr.DataTree) -> Iterator[str | Row]:
    calibration = results["calibration"].dataset
    for name in calibration["factor"].values:
        yield row("calibration", name, "value", calibration["value"].sel(factor=name))
    before = ends("calibration", "beta before", calibration["beta_before"])
    after = ends("calibration", "beta after", calibration["beta_after"])
    yield from before
    yield from after
    change = f"β was {span(before, _two_decimals)} and is now {span(after, _two_decimals)}."
    yield f"{_factors_sentence(calibration)} {change}"
    if "reliability" in results.children or "design" in results.children:
        yield "A design uses the calibrated factors. The sweep and the reliability results use the factors as written."


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    yield Drawing("calibration")
