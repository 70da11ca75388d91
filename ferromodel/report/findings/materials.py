"""The distributions fitted to material tests."""

from collections.abc import Iterator

import xarray as xr

from ferromodel.report import labels
from ferromodel.report.labels import quantity

from .rows import SummaryRow, row


def findings(results: xr.DataTree) -> Iterator[str | SummaryRow]:
    materials = results["materials"].dataset
    for name in materials["parameter"].values:
        fit = materials.sel(parameter=name)
        yield row("materials", name, "mean", fit["mean"])
        yield row("materials", name, "std", fit["std"])
        mean = quantity(float(fit["mean"]), labels.unit_of(fit["mean"]))
        deviation = quantity(float(fit["std"]), labels.unit_of(fit["std"]))
        yield (
            f"{name} is fitted as {fit['dist'].item()} to {int(fit['count'])} values, "
            f"with a mean of {mean} and a deviation of {deviation}."
        )
