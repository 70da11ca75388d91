"""The kinds of figure by name, and how they are drawn to files."""

import inspect
import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import matplotlib.style
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ferromodel.errors import StudyError, suggest

from . import labels, look, slices, wording
from .chapters.registry import CHAPTERS, indices_of
from .chapters.shared.drawings import Drawing
from .figure_names import file_name, named_defaults
from .figures import canvas

FORMATS = ("png", "svg", "pdf")
KINDS = {draw.__name__: draw for chapter in CHAPTERS for draw in chapter.figure_kinds()}
_FACETS = 9
_SAVED_WITH: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},  # the usual 6 takes half as long again, to save a twelfth
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}


@contextmanager
def _house_style() -> Iterator[None]:
    """matplotlib's defaults for the time being, whatever the user's settings, with text kept as text."""
    rules: dict[str, Any] = {
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
        "svg.hashsalt": "ferromodel",
        "text.hinting": "no_hinting",
    }
    rules["font.size"] = look.current().points
    with matplotlib.style.context(["default", rules]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _pin_title(ax: Axes) -> None:
    """matplotlib measures the y axis again and again, to lift the title over its multiplier. Most have none."""
    title = ax.get_title("left")
    if title and ax.get_yticklabels() and not ax.yaxis.get_major_formatter().get_offset():
        canvas.set_title(ax, title, y=1.0)


def _saved(figure: Figure, formats: Sequence[str]) -> dict[str, bytes]:
    # Laid out once, here. savefig would draw the whole figure a second time for that, in each format.
    figure.set_dpi(look.current().dpi)
    FigureCanvasAgg(figure)
    for ax in figure.axes:
        _pin_title(ax)
    ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)
    files = {}
    for suffix in formats:
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, dpi=look.current().dpi, **_SAVED_WITH[suffix])
        files[suffix] = buffer.getvalue()
    return files


def render(draw: Callable[..., Axes], formats: Sequence[str]) -> dict[str, bytes]:
    with _house_style():
        figure = Figure(figsize=look.current().inches, layout="constrained")
        draw(ax=figure.subplots())
        return _saved(figure, formats)


def _drawer(results: xr.DataTree, kind: str, subject: str | None, options: dict[str, Any]) -> Callable[..., Axes]:
    """The figure's function with all its arguments but `ax`."""
    if subject and kind == "response" and "," in subject:
        return partial(KINDS[kind], results, [name.strip() for name in subject.split(",")], **options)
    if subject:
        return partial(KINDS[kind], results, subject, **options)
    return partial(KINDS[kind], results, **options)


@look.in_its_look
def default(results: xr.DataTree, drawing: Drawing, formats: Sequence[str]) -> dict[str, bytes]:
    kind, _, subject, over = drawing
    return render(_drawer(results, kind, subject, {"over": over} if over else {}), formats)


def defaults(results: xr.DataTree, formats: Sequence[str]) -> dict[str, dict[str, bytes]]:
    """Every default figure by name, in each format."""
    return {name: default(results, drawing, formats) for name, drawing in named_defaults(results).items()}


def _share_y_limits(panels: Sequence[Axes]) -> None:
    limits = [end for panel in panels for end in panel.get_ylim()]
    for panel in panels:
        if not panel.yaxis_inverted():
            panel.set_ylim(min(limits), max(limits))


def _faceted(
    draw: Callable[..., Axes], results: xr.DataTree, facet: str, at: dict[str, Any], formats: Sequence[str]
) -> dict[str, bytes]:
    axes = results.attrs["axes"].split()
    if facet not in axes or facet in at:
        raise StudyError(f"--facet {facet} must be an axis that --at does not fix. {suggest(facet, axes)}")
    values = results["sweep"].dataset[facet].values
    values = values[slices.thinned(len(values), _FACETS)].tolist()
    columns = min(len(values), 2 if len(values) <= 4 else 3)
    rows = math.ceil(len(values) / columns)
    width, height = look.current().inches
    with _house_style():
        figure = Figure(figsize=(0.875 * width * columns, 0.88 * height * rows), layout="constrained")
        panels = [figure.add_subplot(rows, columns, i + 1) for i in range(len(values))]
        for panel, value in zip(panels, values, strict=True):
            draw(at=at | {facet: value}, ax=panel)
            title = panel.get_title("left")
            if not look.current().titles:  # a panel must still say which it is
                title = labels.place(results["sweep"].dataset.sel({facet: [value]}), {facet: 0})
                canvas.set_title(panel, canvas.plain(title))
            elif f"{wording.name(facet)} = " not in title.replace("\n", " "):
                same = wording.tr("(the same for every {name})", name=canvas.plain(wording.name(facet)))
                canvas.set_title(panel, f"{title}\n{same}")
        if not panels[0].images:
            _share_y_limits(panels)
        return _saved(figure, formats)


def _implied_kind(results: xr.DataTree, subject: str | None, two_axes: bool) -> str:
    """Curves or a map, of β if the subject is a limit state and no output, and otherwise of an output."""
    if subject not in results["sweep"].data_vars:
        for index in indices_of(results):
            if subject in ("beta", index.state):
                return index.map if two_axes else index.curves
        if subject == "beta":  # which these results lack, as that figure will say
            return "beta_curves"
    return "response_map" if two_axes else "response"


def _require_applicable(kind: str, options: dict[str, Any]) -> None:
    """Refuses the command line's options that are set, and that this kind of figure has no use for."""
    applicable = set(inspect.signature(KINDS[kind]).parameters)
    if "at" in applicable:
        applicable.add("facet")
    if "limit_state" in applicable:
        applicable.add("output")
    for name, value in options.items():
        if value and name not in applicable:
            raise StudyError(f"--{name} does not apply to a {kind} figure. Leave it out.")


@look.in_its_look
def chosen(
    results: xr.DataTree,
    kind: str | None,
    subject: str | None,
    options: dict[str, Any],
    facet: str | None,
    formats: Sequence[str],
) -> tuple[str, dict[str, bytes]]:
    """One figure as the command line describes it, and a name for it."""
    options = {key: value for key, value in options.items() if value}
    if kind is None:
        kind = _implied_kind(results, subject, two_axes="y" in options)
    if kind not in KINDS:
        raise StudyError(f"--kind {kind} is not a figure. {suggest(kind, KINDS)}")
    if subject == "beta" and kind.startswith("beta"):
        subject = None
    _require_applicable(kind, options | {"facet": facet, "output": subject})

    at = options.get("at", {})
    drawn_axes = [value for key, value in options.items() if key != "at"]
    fixed_axes = [f"{axis}={value}" for axis, value in at.items()]
    name = file_name(kind, subject, *drawn_axes, f"by_{facet}" if facet else None, *fixed_axes)
    draw = _drawer(results, kind, subject, options)
    if facet:
        return name, _faceted(draw, results, facet, at, formats)
    return name, render(draw, formats)
