"""The kinds of figure by name, and how they are drawn to files."""

import inspect
import io
import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import matplotlib.style
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import StudyError, suggest
from . import findings, slices
from .figures import calibration, canvas, cell, design, grid, member, sensitivity, specimens

FORMATS = ("png", "svg", "pdf")
KINDS: dict[str, Callable[..., Axes]] = {
    function.__name__: function
    for function in (
        *(grid.response, grid.response_map, grid.beta_curves, grid.beta_map),
        *(cell.importance, cell.convergence, cell.histogram),
        *(sensitivity.sensitivity, sensitivity.interactions, sensitivity.morris, sensitivity.ranking_shift),
        *(member.moment_curvature, member.load_deflection, member.section),
        *(specimens.measured_predicted, specimens.residuals, calibration.calibration),
        *(design.feasible_region, design.cost_beta),
    )
}
_FACETS = 9


def file_name(*parts: Any) -> str:
    return re.sub(r"[^\w=.-]+", "_", "-".join(str(part) for part in parts if part))[:120].replace("..", "_")


@contextmanager
def _house_style() -> Iterator[None]:
    """matplotlib's defaults for the time being, whatever the user's settings, with text kept as text."""
    rules = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "ferromodel"}
    with matplotlib.style.context(["default", rules]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _saved(figure: Figure, formats: Sequence[str]) -> dict[str, bytes]:
    out = {}
    for kind in formats:
        buffer = io.BytesIO()
        figure.savefig(
            buffer,
            format=kind,
            dpi=150,
            metadata={"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind),
        )
        out[kind] = buffer.getvalue()
    return out


def render(draw: Callable[..., Axes], formats: Sequence[str]) -> dict[str, bytes]:
    with _house_style():
        figure = Figure(figsize=canvas.SIZE, layout="constrained")
        draw(ax=figure.subplots())
        return _saved(figure, formats)


def defaults(results: xr.DataTree, formats: Sequence[str]) -> dict[str, dict[str, bytes]]:
    """Every default figure by name, in each format."""
    out: dict[str, dict[str, bytes]] = {}
    for kind, subject, over in findings.default_figures(results):
        options = {"over": over} if over else {}
        name = file_name(kind, "grid" * (options.get("over") == "grid"), subject)
        # Names that differ only in case would be one file on Windows.
        name += "_" * sum(other.lower().rstrip("_") == name.lower() for other in out)
        out[name] = render(partial(KINDS[kind], results, *[subject] * bool(subject), **options), formats)
    return out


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
    with _house_style():
        figure = Figure(figsize=(5.6 * columns, 3.7 * rows), layout="constrained")
        panels = [figure.add_subplot(rows, columns, i + 1) for i in range(len(values))]
        for panel, value in zip(panels, values, strict=True):
            draw(at=at | {facet: value}, ax=panel)
            if f"{facet} = " not in panel.get_title("left"):
                panel.set_title(
                    f"{panel.get_title('left')}\n(the same for every {canvas.plain(facet)})",
                    fontsize=10,
                    loc="left",
                )
        if not panels[0].images:
            limits = [end for panel in panels for end in panel.get_ylim()]
            for panel in (panel for panel in panels if not panel.yaxis_inverted()):
                panel.set_ylim(min(limits), max(limits))
        return _saved(figure, formats)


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
        states = results["reliability"].dataset["limit_state"].values if "reliability" in results.children else ()
        of_beta = subject not in results["sweep"].data_vars and (subject == "beta" or subject in states)
        kind = (("response", "response_map"), ("beta_curves", "beta_map"))[of_beta]["y" in options]
    if kind not in KINDS:
        raise StudyError(f"--kind {kind} is not a figure. {suggest(kind, KINDS)}")
    subject = None if subject == "beta" and kind.startswith("beta") else subject
    parameters = inspect.signature(KINDS[kind]).parameters
    taken = {*parameters, *["facet"] * ("at" in parameters), *["output"] * ("limit_state" in parameters)}
    for name in (*options, *["facet"] * bool(facet), *["output"] * bool(subject)):
        if name not in taken:
            raise StudyError(f"--{name} does not apply to a {kind} figure. Leave it out.")
    draw = partial(KINDS[kind], results, *[subject] * bool(subject), **options)
    at = options.get("at", {})
    name = file_name(
        kind,
        subject,
        *(v for k, v in options.items() if k != "at"),
        facet and f"by_{facet}",
        *(f"{k}={v}" for k, v in at.items()),
    )
    return name, _faceted(draw, results, facet, at, formats) if facet else render(draw, formats)
