"""Figures of the member itself: its curves to failure, and its section."""

import json

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from ...engine.store import compact
from ...errors import StudyError
from .. import labels, slices
from ..slices import At
from . import canvas


def _measured(results: xr.DataTree, x: str) -> list[tuple[xr.Dataset, dict[str, int]]]:
    if "measured_curves" not in results.children:
        return []
    data = results["measured_curves"].to_dataset()
    series = (data.isel(series=i) for i in range(data.sizes["series"]))
    return [(one, json.loads(one["cell"].item())) for one in series if one[x].notnull().any()]


def _curves(results: xr.DataTree, x: str, y: str, title: str, color: str | None, at: At, ax: Axes | None) -> Axes:
    data, measured = labels.group(results, "curves"), _measured(results, x)
    if x not in data:
        raise StudyError("These results have no load-deflection curves. Give the study a span.")
    peak = data[y].max("point", keep_attrs=True)
    fixed = slices.positions(peak, at, color)
    through = slices.middle(peak) | (measured[0][1] if measured else {}) | fixed
    named = [axis for _, cell in measured for axis in cell if axis not in fixed]
    color = color or next(iter([*named, *slices.by_effect(peak, through, list(fixed))]), None)
    drawn, ax = {color: len(canvas.COLOURS)} if color else {}, canvas.new(ax)
    (xs, _), (ys, _) = slices.take(data[x], through, drawn), slices.take(data[y], through, drawn)
    names = labels.values_of(xs[color]) if color else ["computed"]
    for i, (a, b) in enumerate(
        zip(np.atleast_2d(labels.in_shown_unit(xs)), np.atleast_2d(labels.in_shown_unit(ys)), strict=True)
    ):
        ax.plot(a, b, label=canvas.plain(names[i]), markevery=[-1], **canvas.style(i))
    for i, (one, cell) in enumerate(measured):
        if all(axis == color or through[axis] == place for axis, place in cell.items()):
            shown = xs[color].values.tolist() if color in cell else []
            own = data[color].values[cell[color]] if color is not None and color in cell else None
            look = canvas.style(shown.index(own)) if own in shown else canvas.style(i) | {"color": "black"}
            look |= {
                "linestyle": ":",
                "linewidth": 1,
                "fillstyle": "none",
                "markersize": 6 if one[x].count() < 15 else 3,
            }
            ax.plot(
                labels.in_shown_unit(one[x]),
                labels.in_shown_unit(one[y]),
                label=canvas.plain(one["label"].item(), 24),
                **look,
            )
    ax.ticklabel_format(axis="x", scilimits=(-3, 5), useMathText=True)
    canvas.legend(ax, labels.axis_label(xs[color]) if color else "")
    where = labels.place(peak, {dim: i for dim, i in through.items() if dim != color and dim in compact(peak).dims})
    return canvas.finish(
        ax, title, where, labels.caption(xs.attrs["long_name"], labels.unit_of(xs)), labels.axis_label(ys)
    )


def moment_curvature(results: xr.DataTree, *, color: str | None = None, at: At = None, ax: Axes | None = None) -> Axes:
    """Moment against curvature to failure, with any measurements dotted over it."""
    return _curves(results, "curvature", "moment", "Moment-curvature", color, at, ax)


def load_deflection(results: xr.DataTree, *, color: str | None = None, at: At = None, ax: Axes | None = None) -> Axes:
    """Load against deflection up to the peak, with any measurements dotted over it."""
    return _curves(results, "deflection", "load", "Load-deflection", color, at, ax)


def section(results: xr.DataTree, *, ax: Axes | None = None) -> Axes:
    """The cross-section in the grid's last cell. Bars of unknown number are drawn as a strip of their area."""
    s = labels.listed(results, "section")
    if not s:
        raise StudyError("These results have no section to draw. Use a model that has one.")
    ax, width, height = canvas.new(ax), s["width"], s["height"]
    ax.add_patch(Rectangle((0, 0), width, height, facecolor="0.92", edgecolor="black"))
    bands = (
        ("repair", "repair layer", {"facecolor": "0.7"}),
        ("mesh_band", "mesh", {"fill": False, "hatch": "++", "edgecolor": canvas.COLOURS[0]}),
    )
    for key, name, look in bands:
        if s.get(key):
            ax.add_patch(Rectangle((0, height - s[key]), width, s[key], label=f"{name}, {s[key]:.4g} mm", **look))
    if s.get("mesh_depths"):
        ax.hlines(s["mesh_depths"], 0, width, color=canvas.COLOURS[0], linestyle="--", label="mesh layers")
    for key, name, colour in (("top_bars", "top bars", "0.45"), ("bars", "bars", "black")):
        depth, area, count = s.get(key, (0, 0, 0))
        if area:
            label, n = f"{name}, {area:.4g} mm²\nat {depth:.4g} mm", min(round(count), 60)
            shapes = [Circle(((i + 0.5) * width / n, depth), np.sqrt(area / n / np.pi)) for i in range(n)]
            thickness = area / (0.8 * width)
            for i, shape in enumerate(
                shapes or [Rectangle((0.1 * width, depth - thickness / 2), 0.8 * width, thickness)]
            ):
                ax.add_patch(shape).set(color=colour, label=None if i else label)
    sheet, plies = s.get("frp", (0, 0))
    if plies:
        ends = [(width - sheet) / 2, (width + sheet) / 2]
        ax.plot(
            ends,
            [1.012 * height] * 2,
            color=canvas.COLOURS[1],
            linewidth=4,
            solid_capstyle="butt",
            label=f"FRP, {plies:g} × {sheet:.4g} mm",
        )
    ax.set_aspect("equal")
    ax.autoscale()
    ax.set_ylim(1.06 * height, -0.04 * height)
    canvas.legend(ax)
    return canvas.finish(
        ax, f"Section, {width:.4g} × {height:.4g} mm", s["cell"], "Width (mm)", "Depth (mm)", grid=None
    )
