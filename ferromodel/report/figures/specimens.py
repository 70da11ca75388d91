"""Figures of tested specimens against their predictions."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import ticker
from matplotlib.axes import Axes

from .. import labels, slices
from . import canvas


def _tests(results: xr.DataTree, output: str | None) -> tuple[xr.Dataset, str]:
    data = labels.group(results, "tests")
    name = slices.choose(data, "output", output)
    data = data.sel(output=name)
    cov = labels.number(float(data["cov"]), 3)
    return data, f"{name}: n = {int(data['count'])}, bias {float(data['bias']):.3f}, cov {cov}"


def _scatter(ax: Axes, data: xr.Dataset, x: Any, y: Any) -> None:
    """Points by failure mode, with flagged rows as crosses. A range of over a decade goes on a log scale."""
    flagged = data["flags"].values != 0
    size = 7 if len(x) < 50 else 3.5
    for i, mode in enumerate(data["mode"].values):
        rows = (data["specimen_mode"].values == mode) & ~flagged
        look = canvas.style(i, markersize=size, linestyle="", alpha=0.75)
        ax.plot(x[rows], y[rows], label=canvas.plain(mode or "not given", 22) if i < 8 else None, **look)
    if flagged.any():
        ax.plot(x[flagged], y[flagged], "x", color="0.4", markersize=size, markeredgewidth=0.8, label="flagged")
    if np.nanmin(x) > 0 and np.nanmax(x) > 20 * np.nanmin(x):
        ax.set_xscale("log")
    elif np.all(x == np.rint(x)):
        ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))


def measured_predicted(results: xr.DataTree, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Each specimen's measurement against its prediction."""
    data, title = _tests(results, output)
    ax = canvas.new(ax)
    x = labels.in_shown_unit(data["predicted"])
    y = labels.in_shown_unit(data["measured"])
    _scatter(ax, data, x, y)
    ax.set_yscale(ax.get_xscale())
    ends = [np.nanmin([x, y]) * 0.9, np.nanmax([x, y]) * 1.05]
    ax.plot(ends, ends, color="black", linewidth=1, label="equal")
    canvas.legend(ax, "Failure mode")
    unit = labels.unit_of(data["measured"])
    return canvas.finish(ax, title, "", labels.caption("Predicted", unit), labels.caption("Measured", unit))


def residuals(results: xr.DataTree, output: str | None = None, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """Measured over predicted, against the prediction or against the input `x`."""
    data, title = _tests(results, output)
    ax = canvas.new(ax)
    along = data["input"].sel(parameter=slices.choose(data, "parameter", x)) if x else data["predicted"]
    _scatter(ax, data, labels.in_shown_unit(along), data["ratio"].values)
    ax.axhline(1, color="black", linewidth=1)
    ax.axhline(float(data["bias"]), color="black", linestyle="--", linewidth=1, label="bias")
    canvas.legend(ax, "Failure mode")
    return canvas.finish(ax, title, "", labels.caption(x or "Predicted", labels.unit_of(along)), "Measured / predicted")
