"""Outputs along one axis and over two."""

from collections.abc import Sequence

import xarray as xr
from matplotlib.axes import Axes

from ferromodel.errors import StudyError
from ferromodel.report.figures.grid import heat_map, lines, several
from ferromodel.report.look import in_its_look
from ferromodel.report.quantities import output_quantity
from ferromodel.report.slices import At


@in_its_look
def response(
    results: xr.DataTree,
    output: str | Sequence[str] | None = None,
    *,
    x: str | None = None,
    color: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """An output along the axis `x`, with a curve for each value of the axis `color`. Flagged cells are ringed.

    With a list of outputs, each has a curve.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str or list of str, optional
        The name of an output, or several of one unit. Default: the first.
    x : str, optional
        The axis of the grid to draw along. Default: one that changes the values much.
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
    if output is not None and not isinstance(output, str):
        if color is not None or not output:
            raise StudyError("A list of outputs gives a curve to each, so it needs some, and takes no color.")
        return several([output_quantity(results, name) for name in output], x, at, ax)
    return lines(output_quantity(results, output), x, color, at, ax)


@in_its_look
def response_map(
    results: xr.DataTree,
    output: str | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """An output over two axes.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    x : str, optional
        The axis of the grid to draw along. Default: one that changes the values much.
    y : str, optional
        The axis of the grid that runs upward. Default: another that changes the values much.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    return heat_map(output_quantity(results, output), x, y, at, ax)
