"""The drawing of the cross-section. Depths run downward from the top, in mm."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Rectangle

from ...errors import StudyError
from .. import labels
from . import canvas


def _band(ax: Axes, name: str, width: float, height: float, thickness: float, **look: Any) -> None:
    """A layer along the soffit."""
    if thickness:
        ax.add_patch(Rectangle((0, height - thickness), width, thickness, label=f"{name}, {thickness:.4g} mm", **look))


def _bars(ax: Axes, name: str, colour: str, width: float, depth: float, area: float, count: float) -> None:
    if not area:
        return
    count = min(round(count), 60)
    shapes: list[Patch]
    if count > 0:
        radius = np.sqrt(area / count / np.pi)
        shapes = [Circle(((i + 0.5) * width / count, depth), radius) for i in range(count)]
    else:
        thickness = area / (0.8 * width)
        shapes = [Rectangle((0.1 * width, depth - thickness / 2), 0.8 * width, thickness)]
    for shape in shapes:
        ax.add_patch(shape).set(color=colour)
    shapes[0].set_label(f"{name}, {area:.4g} mm²\nat {depth:.4g} mm")


def _frp(ax: Axes, width: float, height: float, sheet_width: float, plies: float) -> None:
    if plies:
        ends = [(width - sheet_width) / 2, (width + sheet_width) / 2]
        label = f"FRP, {plies:g} × {sheet_width:.4g} mm"
        ax.plot(ends, [1.012 * height] * 2, color=canvas.COLOURS[1], linewidth=4, solid_capstyle="butt", label=label)


def section(results: xr.DataTree, *, ax: Axes | None = None) -> Axes:
    """The cross-section in the grid's last cell. Bars of unknown number are drawn as a strip of their area."""
    parts = labels.listed(results, "section")
    if not parts:
        raise StudyError("These results have no section to draw. Use a model that has one.")
    ax = canvas.new(ax)
    width = parts["width"]
    height = parts["height"]
    ax.add_patch(Rectangle((0, 0), width, height, facecolor="0.92", edgecolor="black"))
    _band(ax, "repair layer", width, height, parts.get("repair", 0), facecolor="0.7")
    _band(ax, "mesh", width, height, parts.get("mesh_band", 0), fill=False, hatch="++", edgecolor=canvas.COLOURS[0])
    if parts.get("mesh_depths"):
        ax.hlines(parts["mesh_depths"], 0, width, color=canvas.COLOURS[0], linestyle="--", label="mesh layers")
    if "top_bars" in parts:
        _bars(ax, "top bars", "0.45", width, *parts["top_bars"])
    if "bars" in parts:
        _bars(ax, "bars", "black", width, *parts["bars"])
    if "frp" in parts:
        _frp(ax, width, height, *parts["frp"])
    ax.set_aspect("equal")
    ax.autoscale()
    ax.set_ylim(1.06 * height, -0.04 * height)
    canvas.legend(ax)
    title = f"Section, {width:.4g} × {height:.4g} mm"
    return canvas.finish(ax, title, parts["cell"], "Width (mm)", "Depth (mm)", grid=None)
