"""The drawing of the cross-section. Depths run downward from the top, in mm."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Polygon, Rectangle

from ferromodel.errors import StudyError
from ferromodel.report import labels
from ferromodel.report.figures import canvas
from ferromodel.report.look import in_its_look
from ferromodel.report.wording import tr

_FULL_WRAP, _U_WRAP, _SIDE_WRAP = 1, 2, 3
_MESH = {"hatch": "++", "edgecolor": canvas.COLOURS[0]}


class _Outline(NamedTuple):
    """The web runs from 0 to `width` across."""

    width: float
    height: float
    hogging: bool
    flange: list[float]  # width, thickness and sides; empty with none
    bottom_flange: list[float]

    def flange_ends(self, flange: list[float]) -> tuple[float, float]:
        overhang = flange[0] - self.width if flange and flange[1] else 0.0
        left = overhang / 2 if overhang and flange[2] > 1 else 0.0
        return -left, self.width + overhang - left

    def depth(self, inward: float) -> float:
        """Of what lies that far inside the tension face."""
        return inward if self.hogging else self.height - inward

    def concrete(self, **look: Any) -> Patch:
        if not (self.flange or self.bottom_flange):
            return Rectangle((0, 0), self.width, self.height, **look)
        upper = self.flange[1] if self.flange else 0.0
        lower = self.height - (self.bottom_flange[1] if self.bottom_flange else 0.0)
        depths = [0, upper, upper, lower, lower, self.height]
        ends = [self.flange_ends(self.flange), (0, self.width), self.flange_ends(self.bottom_flange)]
        left, right = ([(ends[i // 2][side], depth) for i, depth in enumerate(depths)] for side in (0, 1))
        return Polygon([*left, *reversed(right)], **look)

    def trough(self, gap: float, rise: float) -> tuple[list[float], list[float]]:
        """A line round the tension face, `gap` outside it, that runs `rise` up each side."""
        across = [-gap, -gap, self.width + gap, self.width + gap]
        return across, [self.depth(inward) for inward in (rise, -gap, -gap, rise)]


def _band(ax: Axes, outline: _Outline, name: str, thickness: float, **look: Any) -> None:
    """A layer inside the tension face."""
    if not thickness:
        return
    ends = [*outline.flange_ends(outline.flange), *outline.flange_ends(outline.bottom_flange)]
    left, width = min(ends), max(ends) - min(ends)
    top = min(outline.depth(0), outline.depth(thickness))
    band = ax.add_patch(
        Rectangle(
            (left, top),
            width,
            thickness,
            label=tr("{name}, {thickness:.4g} mm", name=name, thickness=thickness),
            **look,
        )
    )
    band.set_clip_path(ax.patches[0])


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
    shapes[0].set_label(tr("{name}, {area:.4g} mm²\nat {depth:.4g} mm", name=name, area=area, depth=depth))


def _stirrups(ax: Axes, outline: _Outline, area: float, spacing: float) -> None:
    """As a sketch: their cover is not to scale."""
    if area:
        inset = 0.05 * min(outline.width, outline.height)
        size = (outline.width - 2 * inset, outline.height - 2 * inset)
        label = tr("stirrups, {area:.4g} mm²\nevery {spacing:.4g} mm", area=area, spacing=spacing)
        ax.add_patch(Rectangle((inset, inset), *size, fill=False, edgecolor="0.45", linestyle=":", label=label))


def _up_the_sides(rise: float) -> str:
    return tr(",\n{rise:.4g} mm up the sides", rise=rise) if rise else ""


def _jacket(ax: Axes, outline: _Outline, thickness: float, rise: float, meshed: float) -> None:
    if not thickness:
        return
    outer = list(zip(*outline.trough(thickness, rise), strict=True))
    inner = list(zip(*outline.trough(0, rise), strict=True))
    if not rise:
        outer = [(across, outline.depth(-thickness)) for across in (0, outline.width)]
    label = tr("jacket, {thickness:.4g} mm", thickness=thickness) + _up_the_sides(rise)
    look: dict[str, Any] = _MESH if meshed else {"edgecolor": "black"}
    ax.add_patch(Polygon([*outer, *reversed(inner)], facecolor="0.8", label=label, **look))


def _frp(ax: Axes, outline: _Outline, rise: float, sheet_width: float, plies: float) -> None:
    if not plies:
        return
    gap = 0.012 * outline.height
    look: dict[str, Any] = {"color": canvas.COLOURS[1], "linewidth": 4, "solid_capstyle": "butt"}
    ends = [(outline.width - sheet_width) / 2, (outline.width + sheet_width) / 2]
    label = tr("FRP, {plies:g} × {width:.4g} mm", plies=plies, width=sheet_width) + _up_the_sides(rise)
    ax.plot(ends, [outline.depth(-gap)] * 2, label=label, **look)
    for across in (-gap, outline.width + gap) if rise else ():
        ax.plot([across] * 2, [outline.depth(0), outline.depth(rise)], **look)


def _wrap(ax: Axes, outline: _Outline, jacket: float, code: float, plies: float, rise: float) -> None:
    """It is put on from below, whichever face is stretched."""
    if not (code and plies):
        return
    scheme = {_FULL_WRAP: tr("full wrap"), _U_WRAP: tr("U-wrap"), _SIDE_WRAP: tr("wrap on the sides")}[int(code)]
    gap = 0.035 * outline.height + jacket
    across, depths = outline._replace(hogging=False).trough(gap, rise)
    if code == _FULL_WRAP:
        across, depths = [*across[1:3], across[2], across[1], across[1]], [*depths[1:3], -gap, -gap, depths[1]]
    elif code == _SIDE_WRAP:
        across.insert(2, np.nan)
        depths = [depths[0], outline.height, np.nan, outline.height, depths[0]]
    ax.plot(
        across,
        depths,
        color=canvas.COLOURS[2],
        linewidth=2,
        label=tr("{scheme}, {plies:g} ×", scheme=scheme, plies=plies),
    )


@in_its_look
def section(results: xr.DataTree, *, ax: Axes | None = None) -> Axes:
    """The section of the design, or of the last cell. Bars of unknown number are drawn as a strip of their area.

    Parameters
    ----------
    results : xarray.DataTree
        What `run` or `open_results` gives.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Default: a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    parts = labels.listed(results, "section")
    if not parts:
        raise StudyError("These results have no section to draw. Use a model that has one.")
    ax = canvas.new(ax)
    width = parts["width"]
    height = parts["height"]
    outline = _Outline(
        width, height, bool(parts.get("hogging")), parts.get("flange", []), parts.get("bottom_flange", [])
    )
    ax.add_patch(outline.concrete(facecolor="0.92", edgecolor="black"))
    _band(ax, outline, tr("repair layer"), parts.get("repair", 0), facecolor="0.7")
    _band(ax, outline, tr("mesh"), parts.get("mesh_band", 0), fill=False, **_MESH)
    if parts.get("mesh_depths"):
        ax.hlines(parts["mesh_depths"], 0, width, color=canvas.COLOURS[0], linestyle="--", label=tr("mesh layers"))
    layers = {"top_bars": tr("top bars"), "bars": tr("bars"), "bars_2": tr("second layer"), "bars_3": tr("third layer")}
    for key, name in layers.items():
        if key in parts:
            _bars(ax, name, "0.45" if key == "top_bars" else "black", width, *parts[key])
    jacket = parts.get("jacket", [0, 0, 0])
    _stirrups(ax, outline, *parts.get("stirrups", [0, 0]))
    _jacket(ax, outline, *jacket)
    _frp(ax, outline, parts.get("frp_height", 0), *parts.get("frp", [0, 0]))
    _wrap(ax, outline, jacket[0] * bool(jacket[1]), *parts.get("wrap", [0, 0, 0]))
    ax.set_aspect("equal")
    ax.autoscale()
    ax.set_ylim(ax.dataLim.y1 + 0.05 * height, ax.dataLim.y0 - 0.04 * height)
    canvas.legend(ax)
    title = tr("Section, {width:.4g} × {height:.4g} mm", width=width, height=height)
    title += tr(", hogging") if outline.hogging else ""
    if "design" in parts:
        title += f" ({tr('chosen') if parts['design'] == 'chosen' else tr('nearest miss')})"
    return canvas.finish(
        ax, title, labels.retold(results, parts["cell"]), tr("Width (mm)"), tr("Depth (mm)"), grid=None
    )
