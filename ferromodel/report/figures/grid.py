"""Curves and maps of one quantity over the grid."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps, colors
from matplotlib.axes import Axes

from ...engine.store import compact
from ...errors import StudyError
from .. import labels, slices
from ..quantities import Quantity, output_quantity, reliability_quantity, varying
from ..slices import At
from . import canvas


def _frame(q: Quantity, at: At, asked: list[str | None]) -> tuple[xr.DataArray, dict[str, int], list[str | None]]:
    """The values, the cell to slice through, and the axes to draw: those asked for, then the strongest."""
    values = varying(q)
    fixed = slices.positions(values, at, *asked)
    through = slices.middle(values) | (slices.extreme(compact(values.isel(fixed))) if q.through_lowest else {}) | fixed
    spare = slices.by_effect(values, through, [*asked, *fixed])
    if len(spare) > 1 and not any(asked):
        # Of the two strongest axes, a numeric one with more values reads better along x.
        spare[:2] = sorted(spare[:2], key=lambda dim: (values[dim].dtype.kind not in "if", -values.sizes[dim]))
    axes = [name or (spare.pop(0) if spare else None) for name in asked]
    if axes[0] is None:
        axes[0] = next((str(dim) for dim in values.dims if dim not in (*axes, *fixed)), None)
    if axes[0] is None:
        raise StudyError("There is no axis to draw along. Add a [grid] to the study, or fix fewer axes.")
    return values, through, axes


def _doubts(q: Quantity, through: dict[str, int], drawn: dict[Any, int]) -> tuple[Any, str]:
    """Which points to mark, and the caption of the slice that the marks belong to."""
    if q.doubt is None:
        return np.zeros(1, dtype=bool), ""
    codes = slices.take(q.doubt, through, drawn)[0].values
    causes = sorted({w for code in np.unique(codes[codes != 0]) for w in labels.word(q.doubt, code).split()})
    return codes != 0, "\n".join([f"{q.doubt_label}:", *causes[:8], *["…"] * (len(causes) > 8)])


def _caption(q: Quantity, values: xr.DataArray, through: dict[str, int], drawn: dict[Any, int], marked: bool) -> str:
    """The fixed axes that the values depend on, and those that the marks do."""
    dims = {
        *compact(values).dims,
        *(compact(q.doubt).dims if marked and q.doubt is not None and not q.through_lowest else ()),
    }
    return labels.place(values, {dim: i for dim, i in through.items() if dim in dims and dim not in drawn})


def lines(q: Quantity, x: str | None, color: str | None, at: At, ax: Axes | None) -> Axes:
    values, through, (x, color) = _frame(q, at, [x, color])
    drawn, ax = {x: 400} | ({color: len(canvas.COLOURS)} if color else {}), canvas.new(ax)
    part = slices.take(values, through, drawn)[0]
    places, y = canvas.x_positions(ax, part[x]), labels.in_shown_unit(part).reshape(part.sizes[x], -1)
    is_category = "flag_meanings" in part.attrs
    for i, name in enumerate(labels.values_of(part[color]) if color else [None]):
        joined = not is_category and part[x].dtype.kind in "if"
        look = canvas.style(i, markevery=max(1, len(places) // 12) if joined else 1, linestyle="-" if joined else "")
        ax.plot(places, np.where(np.isfinite(y[:, i]), y[:, i], np.nan), label=name and canvas.plain(name), **look)
        for sign, edge, marker in ((-1, 0.02, "v"), (1, 0.98, "^")):
            if (beyond := places[y[:, i] == sign * np.inf]).size:
                look |= {"marker": marker, "markersize": 8, "linestyle": "", "markevery": 1}
                text = f"{canvas.plain(name or '')} at {labels.number(sign * np.inf)}".strip()
                ax.plot(
                    beyond, [edge] * len(beyond), transform=ax.get_xaxis_transform(), scaley=False, label=text, **look
                )
    marked, causes = _doubts(q, through, drawn)
    if marked.any():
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
            label=causes,
        )
    if is_category:
        canvas.category_ticks(ax.yaxis, part.attrs["flag_meanings"].split())
    elif part.name in ("pf", "life", "fatigue_damage") and np.all(y[np.isfinite(y)] > 0) and np.isfinite(y).any():
        ax.set_yscale("log")
    if not np.isfinite(y).any():
        canvas.note(ax, "No finite value in this slice")
    canvas.target_line(ax, q.target)
    canvas.legend(ax, labels.axis_label(part[color]) if color else "")
    where = _caption(q, values, through, drawn, bool(marked.any()))
    return canvas.finish(ax, q.title, where, labels.axis_label(part[x]), labels.axis_label(part))


def _boundary(ax: Axes, below: Any) -> None:
    """A line along the edges between cells that differ."""
    i, j = np.nonzero(below[1:] != below[:-1])
    ax.vlines(i + 0.5, j - 0.5, j + 0.5, color="black", linewidth=2.2)
    i, j = np.nonzero(below[:, 1:] != below[:, :-1])
    ax.hlines(j + 0.5, i - 0.5, i + 0.5, color="black", linewidth=2.2)


def cells(ax: Axes, z: Any, label: str, centre: float, marks: Any = False, words: Sequence[str] = ()) -> Any:
    """A heat map of z[x, y], in two hues either side of `centre` if that is finite. Returns the colour bar."""
    finite = z[np.isfinite(z)] if np.isfinite(z).any() else np.zeros(1)
    norm: colors.Normalize = colors.Normalize(finite.min(), finite.max())
    if np.isfinite(centre):
        reach = max(np.abs(finite - centre).max(), 0.1)
        norm = colors.Normalize(centre - reach, centre + reach)
    cmap = colormaps["RdBu" if np.isfinite(centre) else "viridis"].with_extremes(bad="0.85")
    image = ax.imshow(
        np.clip(z, norm.vmin, norm.vmax).T,
        origin="lower",
        aspect="auto",
        cmap=cmap,
        norm=norm,
        interpolation="nearest",
    )
    for (i, j), value in np.ndenumerate(z if z.shape[0] <= 10 and z.shape[1] <= 14 else np.zeros((0, 0))):
        dark = not np.isnan(value) and np.dot(cmap(np.clip(norm(value), 0, 1))[:3], (0.3, 0.59, 0.11)) < 0.5
        text = words[int(value)].replace("_", "\n") if words and value >= 0 else labels.number(value, 3)
        text = "" if np.isnan(value) else text + "*" * bool(np.broadcast_to(marks, z.shape)[i, j])
        ax.text(i, j, text, ha="center", va="center", fontsize=8, color="white" if dark else "black")
    if (z.shape[0] > 10 or z.shape[1] > 14) and np.any(marks):
        ax.plot(*np.nonzero(np.broadcast_to(marks, z.shape)), "k*", markersize=2)
    if np.isfinite(centre):
        _boundary(ax, ~(z >= centre))
    figure = ax.get_figure()
    assert figure is not None
    return figure.colorbar(image, ax=ax, label=canvas.plain(label))


def heat_map(q: Quantity, x: str | None, y: str | None, at: At, ax: Axes | None) -> Axes:
    values, through, (x, y) = _frame(q, at, [x, y])
    y = y or next((str(dim) for dim in values.dims if dim not in (x, *(at or {}))), None)
    if y is None:
        raise StudyError("A map needs two free axes. Draw curves instead.")
    drawn, ax = {x: 120, y: 120}, canvas.new(ax)
    part, (marked, causes) = slices.take(values, through, drawn)[0], _doubts(q, through, drawn)
    label = labels.axis_label(part) + (
        f" (line: target {q.target:g})" if np.isfinite(q.target) and part.name == "beta" else ""
    )
    bar = cells(ax, labels.in_shown_unit(part), label, q.target, marked, part.attrs.get("flag_meanings", "").split())
    if np.isfinite(q.target):
        bar.ax.axhline(q.target, color="black", linewidth=2.2)
    if "flag_meanings" in part.attrs:
        codes = np.unique(part.values)
        bar.set_ticks(codes, labels=[labels.word(part, code) for code in codes])
    canvas.category_ticks(ax.xaxis, labels.values_of(part[x]), 10)
    canvas.category_ticks(ax.yaxis, labels.values_of(part[y]))
    title = q.title + (f" (* {' '.join(causes.split())})" if marked.any() else "")
    where = _caption(q, values, through, drawn, bool(marked.any()))
    return canvas.finish(ax, title, where, labels.axis_label(part[x]), labels.axis_label(part[y]), grid=None)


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
