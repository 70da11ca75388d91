"""Figures of tested specimens against their predictions."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib import ticker
from matplotlib.axes import Axes

from ferromodel.report import labels, look, slices, wording
from ferromodel.report.figures import canvas
from ferromodel.report.look import in_its_look
from ferromodel.report.quantities import output_quantity
from ferromodel.report.slices import At
from ferromodel.report.wording import tr

from .chapter import inputs_on_the_grid


def _tests(results: xr.DataTree, output: str | None) -> tuple[xr.Dataset, str]:
    data = labels.group(results, "tests")
    name = slices.choose(data, "output", output)
    data = data.sel(output=name)
    cov = labels.number(float(data["cov"]), 3)
    statistics = {"count": int(data["count"]), "bias": float(data["bias"]), "cov": cov}
    return data, tr("{name}: n = {count}, bias {bias:.3f}, cov {cov}", name=wording.name(name), **statistics)


def _scatter(ax: Axes, data: xr.Dataset, x: Any, y: Any) -> None:
    """Points by failure mode, with flagged rows as crosses. A range of over a decade goes on a log scale."""
    flagged = (data["flags"].values != 0) & look.current().flags
    size = 7 if len(x) < 50 else 3.5
    for i, mode in enumerate(data["mode"].values):
        rows = (data["specimen_mode"].values == mode) & ~flagged
        label = canvas.plain(wording.word(mode) or tr("not given"), 22) if i < 8 else None
        ax.plot(x[rows], y[rows], label=label, **canvas.style(i, markersize=size, linestyle="", alpha=0.75))
    if flagged.any():
        ax.plot(x[flagged], y[flagged], "x", color="0.4", markersize=size, markeredgewidth=0.8, label=tr("flagged"))
    if np.nanmin(x) > 0 and np.nanmax(x) > 20 * np.nanmin(x):
        ax.set_xscale("log")
    elif np.all(x == np.rint(x)):
        ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))


@in_its_look
def measured_predicted(results: xr.DataTree, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Each specimen's measurement against its prediction.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data, title = _tests(results, output)
    ax = canvas.new(ax)
    x = labels.in_shown_unit(data["predicted"])
    y = labels.in_shown_unit(data["measured"])
    _scatter(ax, data, x, y)
    ax.set_yscale(ax.get_xscale())
    ends = [np.nanmin([x, y]) * 0.9, np.nanmax([x, y]) * 1.05]
    ax.plot(ends, ends, color="black", linewidth=1, label=tr("equal"))
    canvas.legend(ax, tr("Failure mode"))
    unit = labels.unit_of(data["measured"])
    return canvas.finish(ax, title, "", labels.caption(tr("Predicted"), unit), labels.caption(tr("Measured"), unit))


@in_its_look
def residuals(results: xr.DataTree, output: str | None = None, *, x: str | None = None, ax: Axes | None = None) -> Axes:
    """Measured over predicted, against the prediction or against the input `x`.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    x : str, optional
        An input that differs between the specimens. Default: the prediction.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data, title = _tests(results, output)
    ax = canvas.new(ax)
    along = data["input"].sel(parameter=slices.choose(data, "parameter", x)) if x else data["predicted"]
    _scatter(ax, data, labels.in_shown_unit(along), data["ratio"].values)
    ax.axhline(1, color="black", linewidth=1)
    ax.axhline(float(data["bias"]), color="black", linestyle="--", linewidth=1, label=tr("bias"))
    canvas.legend(ax, tr("Failure mode"))
    label = labels.caption(wording.meaning(x) if x else tr("Predicted"), labels.unit_of(along))
    return canvas.finish(ax, title, "", label, tr("Measured / predicted"))


@in_its_look
def tests_over_curve(
    results: xr.DataTree, output: str | None = None, *, x: str | None = None, at: At = None, ax: Axes | None = None
) -> Axes:
    """The tests against their input `x`, over the study's curve if `x` is an axis.

    The specimens may differ from the study's member in more than `x`, so each has its own prediction too.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    x : str, optional
        An input that differs between the specimens. Default: the axis along which they differ most.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data, title = _tests(results, output)
    name = str(data["output"].item())
    on_the_grid = inputs_on_the_grid(results, name)
    x = slices.choose(data, "parameter", x or next(iter(on_the_grid), None))
    along = data["input"].sel(parameter=x)
    ax = canvas.new(ax)
    where = ""
    if x in on_the_grid:
        values = output_quantity(results, name).values
        through = slices.middle(values) | slices.positions(values, at, x)
        curve = slices.take(values, through, {x: 400})
        along = along.assign_attrs(curve[x].attrs)
        label = tr("predicted for\nthe study")
        ax.plot(
            canvas.x_positions(ax, curve[x]), labels.in_shown_unit(curve), label=label, **canvas.style(0, marker="")
        )
        where = slices.caption(values, through, [x])
    places = labels.in_shown_unit(along)
    size = 7 if len(places) < 50 else 3.5
    own = canvas.style(0, marker="_", markersize=2 * size, linestyle="")
    predicted = data["predicted"].where(data["measured"].notnull())
    ax.plot(places, labels.in_shown_unit(predicted), label=tr("predicted for\neach specimen"), **own)
    measured = canvas.style(1, marker="o", markersize=size, linestyle="", fillstyle="none")
    ax.plot(places, labels.in_shown_unit(data["measured"]), label=tr("tests"), **measured)
    canvas.legend(ax)
    x_label = labels.caption(wording.meaning(x), labels.unit_of(along))
    return canvas.finish(
        ax, title, where, x_label, labels.caption(wording.meaning(name), labels.unit_of(data["measured"]))
    )
