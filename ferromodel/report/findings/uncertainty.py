"""The range of each output's mean and deviation."""

from collections.abc import Iterator

import xarray as xr

from .drawings import Drawing, subjects
from .rows import SummaryRow, ends, span_with_unit


def findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
    moments = results["uncertainty"].dataset
    for name in moments["output"].values:
        means = ends("uncertainty", f"mean {name}", moments["mean"].sel(output=name))
        deviations = ends("uncertainty", f"std {name}", moments["std"].sel(output=name))
        yield from means
        yield from deviations
        yield f"{name} has a mean of {span_with_unit(means)} and a standard deviation of {span_with_unit(deviations)}."


def figures(results: xr.DataTree) -> Iterator[Drawing]:
    for name in subjects(results, "uncertainty", "output"):
        yield Drawing("histogram", name)
