"""The scatter of an output in one cell."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ferromodel.report import labels, slices, wording
from ferromodel.report.figures import canvas
from ferromodel.report.look import in_its_look
from ferromodel.report.slices import At
from ferromodel.report.wording import tr


@in_its_look
def histogram(results: xr.DataTree, output: str | None = None, *, at: At = None, ax: Axes | None = None) -> Axes:
    """An output's samples in one cell, with its mean and quantiles.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data = labels.group(results, "uncertainty")
    ax = canvas.new(ax)
    name = slices.choose(data, "output", output)
    data = data.sel(output=name)
    cell, where = slices.one_cell(data, data["mean"], at, {})
    edges = labels.in_shown_unit(cell["bin_edges"])
    counts = cell["histogram"].values
    if np.isfinite(edges).all() and edges[-1] > edges[0]:
        ax.stairs(counts / counts.sum(), edges, fill=True, color=canvas.COLOURS[5])
        mean = float(labels.in_shown_unit(cell["mean"]))
        ax.axvline(mean, color="black", label=tr("mean: {value}", value=labels.number(mean)))
        for level, value in zip(cell["quantile"].values, labels.in_shown_unit(cell["quantiles"]), strict=True):
            ax.axvline(
                value,
                color=canvas.COLOURS[1],
                linestyle="--",
                linewidth=1,
                label=tr("{level:g} %: {value}", level=100 * level, value=labels.number(value)),
            )
    else:
        canvas.note(ax, tr("No scatter in this cell"))
    canvas.legend(ax)
    label = labels.caption(wording.name(name), labels.unit_of(cell["mean"]))
    title = tr("Distribution of {name}, {count:,} samples", name=wording.name(name), count=counts.sum())
    return canvas.finish(ax, title, where, label, tr("Share of samples"))
