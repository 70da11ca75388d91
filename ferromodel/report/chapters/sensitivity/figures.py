"""Figures of sensitivity indices. `over` is "random" or "grid"; by default, the first that the results hold."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ferromodel.engine.store import compact
from ferromodel.errors import StudyError
from ferromodel.report import labels, slices, wording
from ferromodel.report.figures import canvas, tiles
from ferromodel.report.look import in_its_look
from ferromodel.report.slices import At
from ferromodel.report.wording import tr

_MOST = 15


def _indices(results: xr.DataTree, output: str | None, over: str | None) -> tuple[xr.Dataset, str]:
    over = over or ("random" if "sensitivity" in results.children else "grid")
    if over not in ("random", "grid"):
        raise StudyError(f'over = {over!r} is not a choice. Use "random" or "grid".')
    data = labels.group(results, "sensitivity" if over == "random" else "grid_sensitivity", "sensitivity")
    name = slices.choose(data, "output", output)
    if over == "random":
        return data.sel(output=name), tr("{name}, over the random variables", name=wording.name(name))
    return data.sel(output=name), tr("{name}, over the axes", name=wording.name(name))


def _ranked(results: xr.DataTree, output: str | None, over: str | None, at: At) -> tuple[xr.Dataset, str, str]:
    data, title = _indices(results, output, over)
    cell, where = slices.one_cell(data, data["status"], at, {})
    order = np.argsort(cell["rank"].values, kind="stable")[:_MOST]
    title += canvas.top_of(len(order), cell.sizes["parameter"])
    return cell.isel({dim: order for dim in ("parameter", "other") if dim in cell.dims}), title, where


def _index_label(index: xr.DataArray) -> str:
    symbols = {"ST": tr("Sobol index"), "mu_star": "μ*", "delta": "δ"}
    return labels.caption(symbols.get(str(index.name), "PAWN"), labels.unit_of(index))


def _explain_empty(ax: Axes, cell: xr.Dataset) -> None:
    if cell["status"] != 0:
        status = wording.word(labels.word(cell["status"], int(cell["status"])))
        canvas.note(ax, tr("The output is {status} here", status=status))


@in_its_look
def sensitivity(
    results: xr.DataTree,
    output: str | None = None,
    *,
    over: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """Ranked bars with 95 % intervals. ≈ marks a parameter that cannot be told from a neighbour.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    over : "random" or "grid", optional
        Whether the random variables or the axes are ranked. Default: the variables, if they were ranked.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    cell, title, where = _ranked(results, output, over, at)
    ax = canvas.new(ax)
    key = cell.attrs["ranked_by"]
    shown = {"ST": tr("total"), "S1": tr("first order")} if key == "ST" else {key: ""}
    parameters = zip(cell["parameter"].values, cell["tied"].values, strict=True)
    names = [wording.name(name) + " ≈" * int(tied) for name, tied in parameters]
    series = [
        (label, labels.in_shown_unit(cell[index]), labels.in_shown_unit(cell[f"{index}_conf"]))
        for index, label in shown.items()
    ]
    canvas.bars(ax, names, series)
    if "dummy_floor" in cell:
        rows = np.arange(len(names))
        ax.vlines(cell["dummy_floor"].values, rows - 0.5, rows + 0.5, "black", ":", label=tr("floor of a\ndummy input"))
    _explain_empty(ax, cell)
    canvas.legend(ax)
    label = tr("{index}, with 95 % interval", index=_index_label(cell[key]))
    side = tr("Parameter (≈ tied with a neighbour)") if cell["tied"].any() else tr("Parameter")
    return canvas.finish(ax, tr("Sensitivity of {subject}", subject=title), where, label, side, grid="x")


@in_its_look
def interactions(
    results: xr.DataTree,
    output: str | None = None,
    *,
    over: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """Second-order Sobol indices of each pair. A star marks those that differ from zero.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    over : "random" or "grid", optional
        Whether the random variables or the axes are ranked. Default: the variables, if they were ranked.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    cell, title, where = _ranked(results, output, over, at)
    if "S2" not in cell:
        raise StudyError("These results have no second-order indices. Set [sensitivity] second_order = true.")
    ax = canvas.new(ax)
    names = [wording.name(name) for name in cell["parameter"].values]
    rounded = cell["S2"].values.round(3) + 0.0  # adding zero turns -0.0 into 0.0
    significant = np.abs(cell["S2"].values) > cell["S2_conf"].values
    tiles.draw(ax, rounded, tr("Second-order Sobol index"), np.nan, significant)
    for axis in (ax.xaxis, ax.yaxis):
        canvas.category_ticks(axis, names, _MOST)
    title = tr("Interactions in {subject} (* beyond its interval)", subject=title)
    return canvas.finish(ax, title, where, tr("Parameter"), tr("Parameter"), grid=None)


@in_its_look
def morris(
    results: xr.DataTree,
    output: str | None = None,
    *,
    over: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """The Morris plane: influence to the right, non-linearity or interaction upward.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    over : "random" or "grid", optional
        Whether the random variables or the axes are ranked. Default: the variables, if they were ranked.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    cell, title, where = _ranked(results, output, over, at)
    if "mu_star" not in cell:
        raise StudyError('These results have no elementary effects. Set [sensitivity] method = "morris".')
    ax = canvas.new(ax)
    mu_star = labels.in_shown_unit(cell["mu_star"])
    half_widths = labels.in_shown_unit(cell["mu_star_conf"])
    sigma = labels.in_shown_unit(cell["sigma"])
    for i, name in enumerate(cell["parameter"].values):
        look = canvas.style(i, markersize=7, linestyle="", fillstyle="full" if i < 8 else "none")
        label = canvas.plain(wording.name(name), 28)
        if np.isnan(sigma[i]):
            label += tr(" (no σ)")
        ax.errorbar(mu_star[i], np.nan_to_num(sigma[i]), xerr=half_widths[i], label=label, **look)
    ax.axline((0, 0), slope=1, color="0.6", linestyle=":", linewidth=1)
    _explain_empty(ax, cell)
    canvas.legend(ax)
    unit = labels.unit_of(cell["mu_star"])
    return canvas.finish(
        ax,
        tr("Morris screening of {subject}", subject=title),
        where,
        labels.caption("μ*", unit),
        labels.caption("σ", unit),
    )


@in_its_look
def ranking_shift(
    results: xr.DataTree,
    output: str | None = None,
    *,
    x: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """The random variables' indices along an axis; by default the one that moves them most.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    output : str, optional
        The name of an output. Default: the first.
    x : str, optional
        The axis of the grid to draw along. Default: one that changes the values much.
    at : dict, optional
        A value for any axis that is not drawn: a number in N, mm and MPa, or a text such as "3 m".
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    data, title = _indices(results, output, "random")
    key = data.attrs["ranked_by"]
    probe = data["status"]
    x = canvas.shared_x(ax, x, probe.dims)
    through = slices.middle(probe) | slices.positions(probe, at, x)

    def along(name: str, dim: str) -> xr.DataArray:
        return slices.take(data[name], through, {dim: 100})

    free = [str(dim) for dim, size in compact(probe).sizes.items() if size > 1 and dim not in (at or {})]
    if not (x or free):
        raise StudyError("The indices do not vary along any free axis. Draw the sensitivity bars instead.")
    x = x or max(free, key=lambda dim: float(along(key, dim).std(dim).sum()))
    index = along(key, x)
    ax = canvas.new(ax)
    places = canvas.x_positions(ax, index[x])
    y = labels.in_shown_unit(index)
    half = labels.in_shown_unit(along(f"{key}_conf", x))
    strongest = np.argsort(-np.nan_to_num(y).max(axis=0), kind="stable")[:6]
    for i, p in enumerate(strongest):
        ax.plot(places, y[:, p], label=canvas.plain(wording.name(index["parameter"].values[p]), 28), **canvas.style(i))
        ax.fill_between(
            places,
            y[:, p] - half[:, p],
            y[:, p] + half[:, p],
            color=canvas.COLOURS[i],
            alpha=0.13,
            linewidth=0,
        )
    if "dummy_floor" in data:
        ax.plot(places, along("dummy_floor", x).values.max(axis=1), "k:", label=tr("floor of a\ndummy input"))
    canvas.legend(ax)
    where = slices.caption(probe, through, [x])
    title += canvas.top_of(len(strongest), y.shape[1])
    return canvas.finish(
        ax, tr("Ranking for {subject}", subject=title), where, labels.axis_label(index[x]), _index_label(index)
    )
