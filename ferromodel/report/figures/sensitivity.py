"""Figures of sensitivity indices. `over` is "random" or "grid"; by default, the first that the results hold."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ...engine.store import compact
from ...errors import StudyError
from .. import labels, slices
from ..slices import At
from . import canvas
from .grid import cells

_MOST = 15


def _indices(results: xr.DataTree, output: str | None, over: str | None) -> tuple[xr.Dataset, str]:
    over = over or ("random" if "sensitivity" in results.children else "grid")
    if over not in ("random", "grid"):
        raise StudyError(f'over = {over!r} is not a choice. Use "random" or "grid".')
    data = labels.group(results, "sensitivity" if over == "random" else "grid_sensitivity", "sensitivity")
    name = slices.choose(data, "output", output)
    return data.sel(output=name), f"{name}, over the {'random variables' if over == 'random' else 'axes'}"


def _ranked(results: xr.DataTree, output: str | None, over: str | None, at: At) -> tuple[xr.Dataset, str, str]:
    data, title = _indices(results, output, over)
    cell, where = slices.one_cell(data, data["status"], at, {})
    order = np.argsort(cell["rank"].values, kind="stable")[:_MOST]
    return cell.isel({dim: order for dim in ("parameter", "other") if dim in cell.dims}), title, where


def _explain_empty(ax: Axes, cell: xr.Dataset) -> None:
    if cell["status"] != 0:
        canvas.note(ax, f"The output is {labels.word(cell['status'], int(cell['status']))} here")


def sensitivity(
    results: xr.DataTree,
    output: str | None = None,
    *,
    over: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """Ranked bars with 95 % intervals. ≈ marks a parameter that cannot be told from a neighbour."""
    (cell, title, where), ax = _ranked(results, output, over, at), canvas.new(ax)
    key = cell.attrs["ranked_by"]
    shown = {"ST": "total", "S1": "first order"} if key == "ST" else {key: ""}
    names = [
        f"{name}{' ≈' * int(tied)}" for name, tied in zip(cell["parameter"].values, cell["tied"].values, strict=True)
    ]
    canvas.bars(
        ax,
        names,
        [(text, labels.in_shown_unit(cell[k]), labels.in_shown_unit(cell[f"{k}_conf"])) for k, text in shown.items()],
    )
    _explain_empty(ax, cell)
    canvas.legend(ax)
    label = "Sobol index" if key == "ST" else labels.axis_label(cell[key])
    side = "Parameter (≈ tied with a neighbour)" if cell["tied"].any() else "Parameter"
    return canvas.finish(ax, f"Sensitivity of {title}", where, f"{label}, with 95 % interval", side, grid="x")


def interactions(
    results: xr.DataTree,
    output: str | None = None,
    *,
    over: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """Second-order Sobol indices of each pair. A star marks those that differ from zero."""
    cell, title, where = _ranked(results, output, over, at)
    if "S2" not in cell:
        raise StudyError("These results have no second-order indices. Set [sensitivity] second_order = true.")
    ax, names = canvas.new(ax), cell["parameter"].values.tolist()
    cells(
        ax,
        cell["S2"].values.round(3) + 0.0,
        "Second-order Sobol index",
        np.nan,
        np.abs(cell["S2"].values) > cell["S2_conf"].values,
    )
    for axis in (ax.xaxis, ax.yaxis):
        canvas.category_ticks(axis, names, _MOST)
    return canvas.finish(
        ax, f"Interactions in {title} (* beyond its interval)", where, "Parameter", "Parameter", grid=None
    )


def morris(
    results: xr.DataTree,
    output: str | None = None,
    *,
    over: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """The Morris plane: influence to the right, non-linearity or interaction upward."""
    cell, title, where = _ranked(results, output, over, at)
    if "mu_star" not in cell:
        raise StudyError('These results have no elementary effects. Set [sensitivity] method = "morris".')
    ax, (x, y, half) = (
        canvas.new(ax),
        (labels.in_shown_unit(cell[k]) for k in ("mu_star", "sigma", "mu_star_conf")),
    )
    for i, name in enumerate(cell["parameter"].values):
        look = canvas.style(i, markersize=7, linestyle="", fillstyle="full" if i < 8 else "none")
        ax.errorbar(
            x[i],
            np.nan_to_num(y[i]),
            xerr=half[i],
            label=canvas.plain(name, 24) + " (no σ)" * bool(np.isnan(y[i])),
            **look,
        )
    ax.axline((0, 0), slope=1, color="0.6", linestyle=":", linewidth=1)
    _explain_empty(ax, cell)
    canvas.legend(ax)
    unit = labels.unit_of(cell["mu_star"])
    return canvas.finish(
        ax, f"Morris screening of {title}", where, labels.caption("μ*", unit), labels.caption("σ", unit)
    )


def ranking_shift(
    results: xr.DataTree,
    output: str | None = None,
    *,
    x: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """The random variables' indices along an axis; by default the one that moves them most."""
    data, title = _indices(results, output, "random")
    key, probe = data.attrs["ranked_by"], data["status"]
    through = slices.middle(probe) | slices.positions(probe, at, x)

    def along(name: str, dim: str) -> xr.DataArray:
        return slices.take(data[name], through, {dim: 100})[0]

    free = [str(dim) for dim, size in compact(probe).sizes.items() if size > 1 and dim not in (at or {})]
    if not (x or free):
        raise StudyError("The indices do not vary along any free axis. Draw the sensitivity bars instead.")
    x = x or max(free, key=lambda dim: float(along(key, dim).std(dim).sum()))
    index, ax = along(key, x), canvas.new(ax)
    places, y, half = (
        canvas.x_positions(ax, index[x]),
        labels.in_shown_unit(index),
        labels.in_shown_unit(along(f"{key}_conf", x)),
    )
    for i, p in enumerate(np.argsort(-np.nan_to_num(y).max(axis=0), kind="stable")[:6]):
        ax.plot(places, y[:, p], label=canvas.plain(index["parameter"].values[p], 24), **canvas.style(i))
        ax.fill_between(
            places,
            y[:, p] - half[:, p],
            y[:, p] + half[:, p],
            color=canvas.COLOURS[i],
            alpha=0.13,
            linewidth=0,
        )
    canvas.legend(ax)
    where = slices.take(probe, through, {x: 1})[1]
    return canvas.finish(ax, f"Ranking for {title}", where, labels.axis_label(index[x]), labels.axis_label(index))
