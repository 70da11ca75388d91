"""Curves and maps of one quantity over the grid."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ...engine.store import compact
from ...errors import StudyError
from ...probability.limit_state import Status
from .. import labels, slices
from ..quantities import Quantity, output_quantity, reliability_quantity, varying
from ..slices import At
from . import canvas, tiles

_ON_A_LOG_SCALE = ("pf", "life", "fatigue_damage")


def _frame(
    quantity: Quantity, at: At, asked: list[str | None]
) -> tuple[xr.DataArray, dict[str, int], list[str | None]]:
    """The values, the cell to slice through, and the axes to draw: those asked for, then the strongest."""
    values = varying(quantity)
    fixed = slices.positions(values, at, *asked)
    through = slices.middle(values) | fixed
    if quantity.through_lowest:
        through |= slices.extreme(compact(values.isel(fixed)))
    spare = slices.by_effect(values, through, [*asked, *fixed])
    if len(spare) > 1 and not any(asked):
        # Of the two strongest axes, a numeric one with more values reads better along x.
        spare[:2] = sorted(spare[:2], key=lambda dim: (not labels.is_numeric(values[dim]), -values.sizes[dim]))
    axes = [name or (spare.pop(0) if spare else None) for name in asked]
    if axes[0] is None:
        axes[0] = next((str(dim) for dim in values.dims if dim not in (*axes, *fixed)), None)
    if axes[0] is None:
        raise StudyError("There is no axis to draw along. Add a [grid] to the study, or fix fewer axes.")
    return values, through, axes


def _doubts(quantity: Quantity, through: dict[str, int], drawn: dict[Any, int]) -> tuple[Any, str]:
    """Which points to mark, and the legend's entry that says why."""
    if quantity.doubt is None:
        return np.zeros(1, dtype=bool), ""
    codes = slices.take(quantity.doubt, through, drawn).values
    marked = codes != 0
    causes = sorted({word for code in np.unique(codes[marked]) for word in labels.word(quantity.doubt, code).split()})
    if len(causes) > 8:
        causes = [*causes[:8], "…"]
    return marked, "\n".join([f"{quantity.doubt_label}:", *causes])


def _caption(
    quantity: Quantity, values: xr.DataArray, through: dict[str, int], drawn: dict[Any, int], marked: bool
) -> str:
    """The fixed axes that the values depend on, and those that the marks do."""
    dims = set(compact(values).dims)
    if marked and quantity.doubt is not None and not quantity.through_lowest:
        dims |= set(compact(quantity.doubt).dims)
    return labels.place(values, {dim: i for dim, i in through.items() if dim in dims and dim not in drawn})


def _curve(ax: Axes, i: int, name: str, places: Any, y: Any, joined: bool) -> None:
    """The i-th series. Its infinite values are arrowheads on the frame."""
    look = canvas.style(i, markevery=1, linestyle="")
    if joined:
        look |= {"markevery": max(1, len(places) // 12), "linestyle": "-"}
    ax.plot(places, np.where(np.isfinite(y), y, np.nan), label=canvas.plain(name) or None, **look)
    for infinity, edge, marker in ((-np.inf, 0.02, "v"), (np.inf, 0.98, "^")):
        beyond = places[y == infinity]
        if beyond.size:
            look = canvas.style(i, marker=marker, markersize=8, linestyle="", markevery=1)
            label = f"{canvas.plain(name)} at {labels.number(infinity)}".strip()
            ax.plot(beyond, [edge] * len(beyond), transform=ax.get_xaxis_transform(), scaley=False, label=label, **look)


def _rings(ax: Axes, places: Any, y: Any, marked: Any, label: str) -> None:
    rows, columns = np.nonzero(marked.reshape(y.shape))
    size = 10 if len(places) < 30 else 5
    ax.plot(
        places[rows],
        y[rows, columns],
        "o",
        fillstyle="none",
        color="0.35",
        markersize=size,
        markeredgewidth=0.7,
        label=label,
    )


def lines(quantity: Quantity, x: str | None, color: str | None, at: At, ax: Axes | None) -> Axes:
    """A quantity along one axis, with a curve for each value of another."""
    values, through, (x, color) = _frame(quantity, at, [x, color])
    drawn = {x: 400}
    if color:
        drawn[color] = len(canvas.COLOURS)
    ax = canvas.new(ax)
    shown = slices.take(values, through, drawn)
    places = canvas.x_positions(ax, shown[x])
    y = labels.in_shown_unit(shown).reshape(shown.sizes[x], -1)

    joined = labels.is_numeric(shown[x]) and not labels.is_coded(shown)
    names = labels.values_of(shown[color]) if color else [""]
    for i, name in enumerate(names):
        _curve(ax, i, name, places, y[:, i], joined)
    marked, causes = _doubts(quantity, through, drawn)
    if marked.any():
        _rings(ax, places, y, marked, causes)

    finite = y[np.isfinite(y)]
    if labels.is_coded(shown):
        canvas.category_ticks(ax.yaxis, shown.attrs["flag_meanings"].split())
    elif shown.name in _ON_A_LOG_SCALE and finite.size and finite.min() > 0:
        ax.set_yscale("log")
    if not finite.size:
        canvas.note(ax, "No finite value in this slice")
    canvas.target_line(ax, quantity.target)
    canvas.legend(ax, labels.axis_label(shown[color]) if color else "")
    where = _caption(quantity, values, through, drawn, bool(marked.any()))
    return canvas.finish(ax, quantity.title, where, labels.axis_label(shown[x]), labels.axis_label(shown))


def heat_map(quantity: Quantity, x: str | None, y: str | None, at: At, ax: Axes | None) -> Axes:
    values, through, (x, y) = _frame(quantity, at, [x, y])
    y = y or next((str(dim) for dim in values.dims if dim not in (x, *(at or {}))), None)
    if y is None:
        raise StudyError("A map needs two free axes. Draw curves instead.")
    drawn = {x: 120, y: 120}
    ax = canvas.new(ax)
    shown = slices.take(values, through, drawn)
    marked, causes = _doubts(quantity, through, drawn)
    label = labels.axis_label(shown)
    if np.isfinite(quantity.target) and shown.name == "beta":
        label += f" (line: target {quantity.target:g})"
    words = shown.attrs.get("flag_meanings", "").split()
    imprecise = False
    if shown.name == "beta" and quantity.doubt is not None:
        imprecise = slices.take(quantity.doubt, through, drawn).values == Status.IMPRECISE
    bar = tiles.draw(ax, labels.in_shown_unit(shown), label, quantity.target, marked, words, imprecise)
    if np.isfinite(quantity.target):
        bar.ax.axhline(quantity.target, color="black", linewidth=2.2)
    if labels.is_coded(shown):
        codes = np.unique(shown.values).tolist()
        bar.set_ticks(codes, labels=[labels.word(shown, code) for code in codes])
    canvas.category_ticks(ax.xaxis, labels.values_of(shown[x]), 10)
    canvas.category_ticks(ax.yaxis, labels.values_of(shown[y]))
    title = quantity.title + (f" (* {' '.join(causes.split())})" if marked.any() else "")
    where = _caption(quantity, values, through, drawn, bool(marked.any()))
    return canvas.finish(ax, title, where, labels.axis_label(shown[x]), labels.axis_label(shown[y]), grid=None)


def response(
    results: xr.DataTree,
    output: str | None = None,
    *,
    x: str | None = None,
    color: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """An output along the axis `x`, with a curve for each value of the axis `color`. Flagged cells are ringed."""
    return lines(output_quantity(results, output), x, color, at, ax)


def response_map(
    results: xr.DataTree,
    output: str | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """An output over two axes."""
    return heat_map(output_quantity(results, output), x, y, at, ax)


def beta_curves(
    results: xr.DataTree,
    limit_state: str | None = None,
    *,
    x: str | None = None,
    color: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """β along an axis, with the target drawn. The slice runs through the lowest β unless `at` moves it."""
    return lines(reliability_quantity(results, limit_state), x, color, at, ax)


def beta_map(
    results: xr.DataTree,
    limit_state: str | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    at: At = None,
    ax: Axes | None = None,
) -> Axes:
    """β over two axes, with a line between the cells that meet the target and those that do not."""
    return heat_map(reliability_quantity(results, limit_state), x, y, at, ax)
