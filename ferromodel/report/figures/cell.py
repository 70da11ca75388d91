"""Figures of one cell's scatter: importance factors, convergence and histograms."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ferromodel.engine.store import compact
from ferromodel.probability.limit_state import Status
from ferromodel.report import labels, slices, wording
from ferromodel.report.look import in_its_look
from ferromodel.report.quantities import reliability_quantity, unchecked_note, varying
from ferromodel.report.slices import At
from ferromodel.report.wording import tr

from . import canvas
from .sensitivity import top_of


@in_its_look
def importance(results: xr.DataTree, limit_state: str | None = None, *, at: At = None, ax: Axes | None = None) -> Axes:
    """Each variable's share at the design point, in the least reliable cell unless `at` names another."""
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
    title += unchecked_note(results) + top_of(len(order), cell.sizes["parameter"])
    return canvas.finish(ax, title, where, tr("Importance factor α²"), tr("Random variable"), grid="x")


@in_its_look
def convergence(results: xr.DataTree, limit_state: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The sampled pf and its 95 % interval as the effort doubles, in the cell with the lowest positive β."""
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


@in_its_look
def histogram(results: xr.DataTree, output: str | None = None, *, at: At = None, ax: Axes | None = None) -> Axes:
    """An output's samples in one cell, with its mean and quantiles."""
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
