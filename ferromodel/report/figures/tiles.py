"""A table of values as coloured tiles, which maps over the grid and of interactions share."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap, Normalize

from ferromodel.report import labels, wording

from . import canvas

_LUMINANCE = (0.3, 0.59, 0.11)  # of red, green and blue


def _scale(z: Any, centre: float) -> Normalize:
    finite = z[np.isfinite(z)] if np.isfinite(z).any() else np.zeros(1)
    if not np.isfinite(centre):
        return Normalize(finite.min(), finite.max())
    reach = max(np.abs(finite - centre).max(), 0.1)
    return Normalize(centre - reach, centre + reach)


def _write_values(ax: Axes, z: Any, marks: Any, words: Sequence[str], colours: Colormap, scale: Normalize) -> None:
    for (i, j), value in np.ndenumerate(z):
        if np.isnan(value):
            continue
        text = (
            re.sub("[_ ]", "\n", wording.word(words[int(value)])) if words and value >= 0 else labels.number(value, 3)
        )
        if marks[i, j]:
            text += "*"
        background = colours(np.clip(scale(value), 0, 1))
        is_dark = np.dot(background[:3], _LUMINANCE) < 0.5
        ax.text(
            i,
            j,
            text,
            ha="center",
            va="center",
            fontsize=8 * canvas.text_scale(),
            color="white" if is_dark else "black",
        )


def _boundary(ax: Axes, below: Any) -> None:
    """A line along the edges between cells that differ."""
    i, j = np.nonzero(below[1:] != below[:-1])
    ax.vlines(i + 0.5, j - 0.5, j + 0.5, color="black", linewidth=2.2)
    i, j = np.nonzero(below[:, 1:] != below[:, :-1])
    ax.hlines(j + 0.5, i - 0.5, i + 0.5, color="black", linewidth=2.2)


def draw(
    ax: Axes, z: Any, label: str, centre: float, marks: Any = False, words: Sequence[str] = (), short: Any = False
) -> Colorbar:
    """A heat map of z[x, y], in two hues either side of `centre` if that is finite. Marked tiles get a star.

    A line parts those that reach the centre from those that do not, or that are `short` whatever their value.
    """
    scale = _scale(z, centre)
    colours = colormaps["RdBu" if np.isfinite(centre) else "viridis"].with_extremes(bad="0.85")
    clipped = np.clip(z, scale.vmin, scale.vmax)
    image = ax.imshow(clipped.T, origin="lower", aspect="auto", cmap=colours, norm=scale, interpolation="nearest")
    marks = np.broadcast_to(marks, z.shape)
    has_room_for_text = z.shape[0] <= 10 and z.shape[1] <= 14
    if has_room_for_text:
        _write_values(ax, z, marks, words, colours, scale)
    elif marks.any():
        ax.plot(*np.nonzero(marks), "k*", markersize=2)
    if np.isfinite(centre):
        _boundary(ax, ~(z >= centre) | short)
    figure = ax.get_figure()
    assert figure is not None
    bar = figure.colorbar(image, ax=ax, label=canvas.plain(label))
    canvas.mark_decimals(bar.ax.yaxis)
    return bar
