"""β over the grid, and the importance factors and convergence in one cell."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ferromodel.engine.store import compact
from ferromodel.probability.limit_state import Status
from ferromodel.report import labels, slices, wording
from ferromodel.report.figures import canvas
from ferromodel.report.figures.grid import heat_map, lines
from ferromodel.report.look import in_its_look
from ferromodel.report.quantities import unchecked_note, varying
from ferromodel.report.slices import At
from ferromodel.report.wording import tr

from .quantity import reliability_quantity


@in_its_look
def beta_curves(
    results: xr.DataTree,
    limit_state: str | None = None,
    *,
    x: str | None = None,
    color: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """β along an axis, with the target drawn. The slice runs through the lowest β unless `at` moves it.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    limit_state : str, optional
        The name of a limit state. Default: the first.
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
    return lines(reliability_quantity(results, limit_state), x, color, at, ax)


@in_its_look
def beta_map(
    results: xr.DataTree,
    limit_state: str | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """β over two axes, with a line between the cells that meet the target and those that do not.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    limit_state : str, optional
        The name of a limit state. Default: the first.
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
    return heat_map(reliability_quantity(results, limit_state), x, y, at, ax)


@in_its_look
def importance(results: xr.DataTree, limit_state: str | None = None, *, at: At = None, ax: Axes | None = None) -> Axes:
    """Each variable's share at the design point, in the least reliable cell unless `at` names another.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    limit_state : str, optional
        The name of a limit state. Default: the first.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    beta = varying(reliability_quantity(results, limit_state))
    ax = canvas.new(ax)
    state = str(beta["limit_state"].item())
    data = labels.group(results, "reliability").sel(limit_state=state)
    cell, where = slices.one_cell(data, beta, at, slices.extreme(compact(beta)))
    order = np.argsort(-cell["importance"].values, kind="stable")[:15]
    canvas.bars(
        ax,
        [wording.name(name) for name in cell["parameter"].values[order]],
        [("", cell["importance"].values[order], None)],
    )
    if cell["importance"].isnull().all():
        canvas.note(ax, tr("No design point in this cell"))
    title = tr(
        "Importance factors: {state}, β = {beta}",
        state=wording.state(state),
        beta=labels.number(float(cell["beta"]), 3),
    )
    title += unchecked_note(results["reliability"]) + canvas.top_of(len(order), cell.sizes["parameter"])
    return canvas.finish(ax, title, where, tr("Importance factor α²"), tr("Random variable"), grid="x")


@in_its_look
def convergence(results: xr.DataTree, limit_state: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The sampled pf and its 95 % interval as the effort doubles, in the cell with the lowest positive β.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    limit_state : str, optional
        The name of a limit state. Default: the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data = labels.group(results, "convergence", "reliability")
    ax = canvas.new(ax)
    state = slices.choose(data, "limit_state", limit_state)
    data = data.sel(limit_state=state)
    n = data["evaluations"].values
    pf = data["pf"].values
    half = 1.96 * data["pf_error"].values
    bound = data["status"].values == Status.NO_FAILURE
    ax.errorbar(n[~bound], pf[~bound], half[~bound], capsize=3, label=tr("estimate,\n95 % interval"), **canvas.style(0))
    if bound.any():
        ax.plot(n[bound], pf[bound], "v", color=canvas.COLOURS[1], label=tr("no failure:\nupper bound"))
    ax.set_xscale("log")
    ax.set_ylim(0, 1.1 * ax.get_ylim()[1])
    canvas.legend(ax)
    title = tr("Convergence: {state}", state=wording.state(state))
    return canvas.finish(
        ax, title, labels.retold(results, str(data["cell"].item())), tr("Evaluations"), tr("Probability of failure")
    )
