"""The member's curves to failure, with measurements laid over them."""

import json
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ferromodel.errors import StudyError
from ferromodel.report import labels, slices
from ferromodel.report.figures import canvas
from ferromodel.report.look import in_its_look
from ferromodel.report.slices import At
from ferromodel.report.wording import tr


class _Measured(NamedTuple):
    readings: xr.Dataset
    cell: dict[str, int]  # its position on each axis that it names


def _measured(results: xr.DataTree, x: str) -> list[_Measured]:
    """The measured series that have readings of `x`."""
    if "measured_curves" not in results.children:
        return []
    data = results["measured_curves"].to_dataset()
    series = [data.isel(series=i) for i in range(data.sizes["series"])]
    return [
        _Measured(readings, json.loads(readings["cell"].item())) for readings in series if readings[x].notnull().any()
    ]


def _dotted(ax: Axes, readings: xr.Dataset, x: str, y: str, look: dict[str, Any]) -> None:
    size = 6 if readings[x].count() < 15 else 3
    look = look | {"linestyle": ":", "linewidth": 1, "fillstyle": "none", "markersize": size}
    label = canvas.plain(readings["label"].item(), 24)
    ax.plot(labels.in_shown_unit(readings[x]), labels.in_shown_unit(readings[y]), label=label, **look)


def _curves(results: xr.DataTree, x: str, y: str, title: str, color: str | None, at: At, ax: Axes | None) -> Axes:
    data = labels.group(results, "curves")
    measured = _measured(results, x)
    if x not in data:
        raise StudyError("These results have no load-deflection curves. Give the study a span.")
    peak = data[y].max("point", keep_attrs=True)
    fixed = slices.positions(peak, at, color)
    through = slices.middle(peak) | (measured[0].cell if measured else {}) | fixed
    if not color:
        measured_along = [axis for series in measured for axis in series.cell if axis not in fixed]
        color = next(iter([*measured_along, *slices.by_effect(peak, through, list(fixed))]), None)
    drawn = {color: len(canvas.COLOURS)} if color else {}
    ax = canvas.new(ax)
    xs = slices.take(data[x], through, drawn)
    ys = slices.take(data[y], through, drawn)

    names = labels.values_of(xs[color]) if color else [tr("computed")]
    x_rows = np.atleast_2d(labels.in_shown_unit(xs))
    y_rows = np.atleast_2d(labels.in_shown_unit(ys))
    for i, name in enumerate(names):
        ax.plot(x_rows[i], y_rows[i], label=canvas.plain(name), markevery=[-1], **canvas.style(i))

    for i, (readings, cell) in enumerate(measured):
        if any(axis != color and through[axis] != position for axis, position in cell.items()):
            continue
        # A measurement takes the look of its own computed curve, if that is drawn.
        look = canvas.style(i, color="black")
        if color is not None and color in cell:
            drawn_values = xs[color].values.tolist()
            value = data[color].values[cell[color]]
            if value in drawn_values:
                look = canvas.style(drawn_values.index(value))
        _dotted(ax, readings, x, y, look)

    ax.ticklabel_format(axis="x", scilimits=(-3, 5), useMathText=True)
    canvas.legend(ax, labels.axis_label(xs[color]) if color else "")
    x_label, y_label = (labels.caption(tr(one.attrs["long_name"]), labels.unit_of(one)) for one in (xs, ys))
    return canvas.finish(ax, title, slices.caption(peak, through, drawn), x_label, y_label)


@in_its_look
def moment_curvature(results: xr.DataTree, *, color: str | None = None, at: At = None, ax: Axes | None = None) -> Axes:
    """Moment against curvature to failure, with any measurements dotted over it.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    color : str, optional
        The axis with a curve for each of its values. Default: one that changes the values much.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    return _curves(results, "curvature", "moment", tr("Moment-curvature"), color, at, ax)


@in_its_look
def load_deflection(results: xr.DataTree, *, color: str | None = None, at: At = None, ax: Axes | None = None) -> Axes:
    """Load against deflection up to the peak, with any measurements dotted over it.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    color : str, optional
        The axis with a curve for each of its values. Default: one that changes the values much.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    return _curves(results, "deflection", "load", tr("Load-deflection"), color, at, ax)
