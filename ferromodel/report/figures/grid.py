"""Curves and maps of one quantity over the grid."""

import textwrap
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from ferromodel.engine.store import compact
from ferromodel.errors import StudyError
from ferromodel.report import labels, slices, wording
from ferromodel.report.quantities import Quantity, varying
from ferromodel.report.slices import At
from ferromodel.report.wording import tr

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


def _where(mask: xr.DataArray | None, quantity: Quantity, through: dict[str, int], drawn: dict[Any, int]) -> Any:
    """A mask that may lack some axes, in the slice that is drawn."""
    if mask is None:
        return np.zeros(1, dtype=bool)
    everywhere = quantity.values.copy(data=mask.variable.set_dims(quantity.values.sizes).data)
    return slices.take(everywhere, through, drawn).values


def _doubts(quantity: Quantity, through: dict[str, int], drawn: dict[Any, int]) -> tuple[Any, str]:
    """Which points to mark, and the legend's entry that says why."""
    if quantity.doubt is None:
        return np.zeros(1, dtype=bool), ""
    codes = slices.take(quantity.doubt, through, drawn).values
    marked = codes != 0
    words = {word for code in np.unique(codes[marked]) for word in labels.word(quantity.doubt, code).split()}
    causes = sorted(map(wording.word, words))
    if len(causes) > 8:
        causes = [*causes[:8], "…"]
    lines = [f"{quantity.doubt_label}:", *causes] if causes else []
    if (spent := _where(quantity.spent, quantity, through, drawn)).any():
        lines.append(tr("past its fatigue\nlife or capacity"))
    return marked | spent, "\n".join(lines)


def _caption(
    quantity: Quantity, values: xr.DataArray, through: dict[str, int], drawn: dict[Any, int], marked: bool
) -> str:
    """The fixed axes that the values depend on, and those that the marks do."""
    dims = set(compact(values).dims)
    if marked and quantity.doubt is not None and not quantity.through_lowest:
        dims |= set(compact(quantity.doubt).dims)
    if quantity.spent is not None and quantity.spent.any():
        dims |= set(quantity.spent.dims)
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
            label = tr("{name} at {value}", name=canvas.plain(name), value=labels.number(infinity)).strip()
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
    values, through, (x, color) = _frame(quantity, at, [canvas.shared_x(ax, x, quantity.values.dims), color])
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
        canvas.category_ticks(ax.yaxis, [wording.word(word) for word in shown.attrs["flag_meanings"].split()])
    elif shown.name in _ON_A_LOG_SCALE and finite.size and finite.min() > 0:
        ax.set_yscale("log")
    if not finite.size:
        canvas.note(ax, tr("No finite value in this slice"))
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
        label += tr(" (line: target {target:g})", target=quantity.target)
    words = shown.attrs.get("flag_meanings", "").split()
    short = _where(quantity.imprecise, quantity, through, drawn) | _where(quantity.spent, quantity, through, drawn)
    bar = tiles.draw(ax, labels.in_shown_unit(shown), label, quantity.target, marked, words, short)
    if np.isfinite(quantity.target):
        bar.ax.axhline(quantity.target, color="black", linewidth=2.2)
    if labels.is_coded(shown):
        codes = np.unique(shown.values).tolist()
        bar.set_ticks(codes, labels=[wording.word(labels.word(shown, code)) for code in codes])
    canvas.category_ticks(ax.xaxis, labels.values_of(shown[x]), 10)
    canvas.category_ticks(ax.yaxis, labels.values_of(shown[y]))
    title = quantity.title + (f" (* {' '.join(causes.split())})" if marked.any() else "")
    where = _caption(quantity, values, through, drawn, bool(marked.any()))
    return canvas.finish(ax, title, where, labels.axis_label(shown[x]), labels.axis_label(shown[y]), grid=None)


def several(quantities: Sequence[Quantity], x: str | None, at: At, ax: Axes | None) -> Axes:
    """Outputs of one unit along one axis, with a curve for each."""
    if len(units := {labels.unit_of(quantity.values) for quantity in quantities}) > 1:
        raise StudyError(f"These outputs are in {' and '.join(sorted(units))}. Draw those of one unit together.")
    values, through, (x,) = _frame(quantities[0], at, [canvas.shared_x(ax, x, quantities[0].values.dims)])
    drawn = {x: 400}
    ax = canvas.new(ax)
    shown = [slices.take(quantity.values, through, drawn) for quantity in quantities]
    places = canvas.x_positions(ax, shown[0][x])
    y = np.column_stack([labels.in_shown_unit(curve) for curve in shown])
    for i, curve in enumerate(shown):
        name = textwrap.fill(wording.meaning(curve.name, curve.attrs["long_name"]), 22)
        _curve(ax, i, name, places, y[:, i], labels.is_numeric(curve[x]))
    for i, quantity in enumerate(quantities):
        marked, causes = _doubts(quantity, through, drawn)
        if marked.any():
            _rings(ax, places, y[:, [i]], marked, "" if causes in ax.get_legend_handles_labels()[1] else causes)
    canvas.legend(ax)
    depends_on = {dim for quantity in quantities for dim in compact(quantity.values).dims}
    where = labels.place(values, {dim: i for dim, i in through.items() if dim in depends_on and dim != x})
    subject = _common_start([wording.meaning(curve.name, curve.attrs["long_name"]) for curve in shown])
    return canvas.finish(ax, subject, where, labels.axis_label(shown[0][x]), labels.caption(subject, units.pop()))


def _common_start(meanings: Sequence[str]) -> str:
    """Such as "Crack width", of several crack widths."""
    words = zip(*(meaning.split() for meaning in meanings), strict=False)
    return " ".join(same[0] for same in takewhile(lambda column: len(set(column)) == 1, words))
