"""Figures of the candidates of a design."""

import numpy as np
import xarray as xr
from matplotlib import ticker
from matplotlib.axes import Axes

from ferromodel.reading.toml import parse_toml
from ferromodel.report import labels, slices, wording
from ferromodel.report.figures import canvas, grid
from ferromodel.report.look import in_its_look
from ferromodel.report.quantities import Quantity
from ferromodel.report.slices import At
from ferromodel.report.wording import tr


@in_its_look
def feasible_region(
    results: xr.DataTree, *, x: str | None = None, y: str | None = None, at: At = None, ax: Axes | None = None
) -> Axes:
    """The least margin of each candidate. Those at zero or above pass.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    x : str, optional
        The axis to draw along. Default: the first that the design chooses.
    y : str, optional
        The axis that runs upward. Default: the next, if there is one.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data = labels.group(results, "design_space", "design")
    margin = data["margin"].min("check", skipna=False)
    margin = margin.assign_attrs(units="1", long_name=tr("Least margin"))
    title = tr("Feasible region: a margin of 0 or more passes")
    taken = (x, y, *(at or {}))
    chosen_first = dict.fromkeys([*data.attrs["chosen"].split(), *margin.dims])
    spare = (str(dim) for dim in chosen_first if dim not in taken)
    x = x or next(spare, None)
    y = y or next(spare, None)
    if y is not None:
        return grid.heat_map(Quantity(margin, title, target=0.0), x, y, at, ax)
    ax = grid.lines(Quantity(margin, title), x, None, at, ax)
    low, high = ax.get_ylim()
    ax.axhspan(0, max(high, 0.1), color=canvas.COLOURS[5], alpha=0.2, linewidth=0, label=tr("passes"))
    ax.set_ylim(min(low, -0.05), max(high, 0.1))
    canvas.legend(ax)
    return ax


@in_its_look
def cost_beta(results: xr.DataTree, limit_state: str | None = None, *, at: At = None, ax: Axes | None = None) -> Axes:
    """Each candidate's β against its cost, with the chosen design ringed.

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
    space = labels.group(results, "design_space", "design")
    design = labels.group(results, "design")
    state = slices.choose(space, "limit_state", limit_state)
    best, where = slices.one_cell(design.sel(limit_state=state), design["feasible"], at, {})
    space = space.sel(limit_state=state).sel({dim: best[dim] for dim in design["feasible"].dims})
    cost = labels.in_shown_unit(space["cost"]).ravel()
    beta = space["beta"].values.ravel()
    passes = space["feasible"].values.ravel() == 1
    ax = canvas.new(ax)
    ax.plot(cost[passes], beta[passes], "o", color=canvas.COLOURS[0], label=tr("passes all"))
    ax.plot(cost[~passes], beta[~passes], "x", color=canvas.COLOURS[1], label=tr("fails a check"))
    name = tr("chosen") if best["feasible"] else tr("nearest miss")
    ax.plot(
        labels.in_shown_unit(best["cost"]),
        best["beta"],
        "o",
        color="black",
        fillstyle="none",
        markersize=14,
        label=name,
    )
    if np.all(cost == np.rint(cost)):
        ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    canvas.target_line(ax, float(space["target_beta"]))
    canvas.legend(ax)
    formula = str(parse_toml(results.attrs["study"])["design"].get("minimize", design.attrs["chosen"]))
    label = labels.caption(tr("Cost: {formula}", formula=wording.name(formula)), labels.unit_of(space["cost"]))
    return canvas.finish(
        ax, tr("Cost against β: {state}", state=wording.state(state)), where, label, tr("Reliability index β")
    )
