"""What every figure shares. Nothing here changes matplotlib's settings."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import rcParams, ticker
from matplotlib.axes import Axes

from ferromodel.errors import StudyError
from ferromodel.report import labels, look, wording
from ferromodel.report.wording import tr

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers repeat the distinction in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS = "osD^vP<>"


def plain(text: Any, most: int = 400) -> str:
    """A user's text, safe from matplotlib's maths mode and from its rule on leading underscores."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", str(text))
    if len(text) > most:
        text = text[: most - 1] + "…"
    text = text.replace("$", r"\$")
    return "\u200b" + text if text.startswith("_") else text


def style(i: int, **changes: Any) -> dict[str, Any]:
    """The look of the i-th series."""
    return {"color": COLOURS[i % 8], "marker": MARKERS[i % 8], "markersize": 4.5, "linewidth": 1.5} | changes


def new(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=look.current().inches, layout="constrained")[1]
    return ax


class _DecimalCommas(ticker.ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        text = super().__call__(x, pos)
        return text.replace(".", "{,}" if "$" in text else ",")

    def get_offset(self) -> str:
        text = super().get_offset()
        return text.replace(".", "{,}" if "$" in text else ",")


def mark_decimals(axis: Any) -> None:
    """Give an axis's numbers the language's decimal mark."""
    plain_numbers = axis.get_major_formatter()
    if wording.decimals(".") == "," and type(plain_numbers) is ticker.ScalarFormatter:
        commas = _DecimalCommas()
        vars(commas).update(vars(plain_numbers))
        axis.set_major_formatter(commas)


def shared_x(ax: Axes | None, x: str | None, axes: Sequence[Any]) -> str | None:
    """The axis to draw along. Where `ax` holds one of our figures already, that is the one it has."""
    earlier = ax.xaxis.get_gid() if ax is not None else None
    if earlier is not None and (earlier not in axes or x not in (None, earlier)):
        raise StudyError(f"These axes have {earlier} along x, and this figure cannot. Draw it on axes of its own.")
    return x or earlier


def text_scale() -> float:
    """Below 1 where the text is set smaller than matplotlib's usual 10 points."""
    return min(rcParams["font.size"] / 10, 1.0)


def set_title(ax: Axes, text: str, y: float | None = None) -> None:
    ax.set_title(text, fontsize=10 * text_scale(), loc="left", y=y)


def finish(ax: Axes, title: str, where: str = "", x: str = "", y: str = "", grid: Any = "both") -> Axes:
    """Labels, and a title whose second line says which slice is shown."""
    figure = ax.get_figure()
    assert figure is not None
    # The title starts above the axes, so long names beside them leave it less room.
    longest_name = max((len(label.get_text()) for label in ax.get_yticklabels()), default=0)
    across, up = np.array(figure.bbox.size) / figure.dpi / text_scale()  # inches, as if the text were of the usual size
    width = max(28, int(13.5 * ax.get_position().width * across) - max(longest_name - 4, 0))
    lines = textwrap.wrap(title, width)
    if where:
        breaks_only_between_items = re.sub(r"(?<![,;]) ", "\u00a0", where)
        lines += textwrap.wrap(tr("at {where}", where=breaks_only_between_items), width)
    if look.current().titles:
        set_title(ax, plain("\n".join(lines).replace("\u00a0", " ")))
    for axis in (ax.xaxis, ax.yaxis):
        mark_decimals(axis)
    ax.set_xlabel(textwrap.fill(plain(x, 70), max(20, int(11 * across))))
    ax.set_ylabel(textwrap.fill(plain(y, 50), max(16, int(15 * up) - 12)))
    if grid:
        ax.grid(axis=grid, color="0.9", linewidth=0.7)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def legend(ax: Axes, title: str = "") -> None:
    """Beside the axes, where it covers nothing."""
    if ax.get_legend_handles_labels()[0]:
        heading = plain(textwrap.fill(title[:60], 18, break_long_words=False)) or None
        ax.legend(
            title=heading,
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            frameon=False,
            fontsize=9 * text_scale(),
            title_fontsize=9 * text_scale(),
        )


def category_ticks(axis: Any, names: Sequence[str], most: int = 12) -> None:
    shown = range(0, len(names), math.ceil(len(names) / most))
    axis.set_ticks(list(shown), [plain(names[i], 28) for i in shown])
    if axis.axis_name == "x" and len(shown) * max(len(names[i]) + 1 for i in shown) > 44:
        for text in axis.get_ticklabels():
            text.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")


def x_positions(ax: Axes, coordinate: xr.DataArray) -> Any:
    """Where an axis's values go: on a log scale for cycles and wide ranges, with whole ticks for counts."""
    ax.xaxis.set_gid(str(coordinate.name))
    if not labels.is_numeric(coordinate):
        category_ticks(ax.xaxis, labels.values_of(coordinate))
        return np.arange(coordinate.size)
    x = labels.in_shown_unit(coordinate)
    positive = x[x > 0]
    wide = positive.size > 2 and positive.max() > 100 * positive.min() and np.median(positive) < positive.max() / 8
    if x.min() >= 0 and positive.size and (wide or coordinate.name == "cycles"):
        if x.min() > 0:
            ax.set_xscale("log")
        else:
            ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(positive.min())))
    elif np.all(x == np.rint(x)):
        ax.xaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    else:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    return x


def target_line(ax: Axes, target: float) -> None:
    if np.isfinite(target):
        ax.axhline(target, color="black", linestyle="--", linewidth=1, label=tr("target β = {target:g}", target=target))


def bars(ax: Axes, names: Sequence[str], series: Sequence[tuple[str, Any, Any]]) -> None:
    """Horizontal bars from the top down. Each series is (label, values, half-widths of the intervals)."""
    height = 0.8 / len(series)
    for i, (label, values, errors) in enumerate(series):
        offset = np.arange(len(names)) + (i - (len(series) - 1) / 2) * height
        colour = (COLOURS[0], COLOURS[4])[i]
        ax.barh(
            offset,
            np.nan_to_num(values),
            height,
            xerr=errors,
            color=colour,
            label=label,
            error_kw={"linewidth": 1, "capsize": 2},
        )
    category_ticks(ax.yaxis, names, most=len(names))
    ax.set_ylim(len(names) - 0.5, -0.5)


def note(ax: Axes, text: str) -> None:
    """Says why a figure is empty."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color="0.3")


def top_of(shown: int, total: int) -> str:
    """What a title must add when some variables are left out."""
    return tr(" (top {shown} of {total})", shown=shown, total=total) if shown < total else ""
