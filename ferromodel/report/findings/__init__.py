"""What a run found: plain sentences, rows of a short table, and the figures that show it.

Each analysis has a module here and a line in PARTS.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import xarray as xr

from ferromodel.report import look, wording
from ferromodel.report.labels import number
from ferromodel.report.quantities import main_outputs, numeric_outputs, unchecked_note

from . import calibration, curves, design, materials, reliability, sensitivity, specimens, sweep, uncertainty
from .drawings import Drawing
from .rows import SummaryRow


def _nothing(results: xr.DataTree) -> tuple[()]:
    return ()


class Part(NamedTuple):
    """What the report tells of one group of the result tree. It is left out where the tree lacks that group."""

    group: str
    findings: Callable[[xr.DataTree], Iterable[str | SummaryRow]] = _nothing
    figures: Callable[[xr.DataTree], Iterable[Drawing]] = _nothing
    figures_place: int = 0


# Findings come in this order, the most decisive first. Figures come by their place, from the member to its design.
PARTS = (
    Part("design", design.findings, design.figures, figures_place=9),
    Part("calibration", calibration.findings, calibration.figures, figures_place=8),
    Part("reliability", reliability.findings, reliability.figures, figures_place=5),
    Part("tests", specimens.findings, specimens.figures, figures_place=3),
    Part("fit", specimens.fit_findings),
    Part("materials", materials.findings),
    Part("sweep", sweep.findings, sweep.figures, figures_place=1),
    Part("curves", figures=curves.figures, figures_place=2),
    Part("uncertainty", uncertainty.findings, uncertainty.figures, figures_place=4),
    Part("sensitivity", sensitivity.random_findings, sensitivity.random_figures, figures_place=6),
    Part("grid_sensitivity", sensitivity.grid_findings, sensitivity.grid_figures, figures_place=7),
)


def _parts_of(results: xr.DataTree) -> list[Part]:
    return [part for part in PARTS if part.group in results.children]


def read(results: xr.DataTree) -> tuple[list[str], list[SummaryRow]]:
    """Every sentence, the most decisive first, and the rows. `lead` has the few that a reader sees first."""
    findings = [finding for part in _parts_of(results) for finding in part.findings(results)]
    sentences = [finding for finding in findings if isinstance(finding, str)]
    rows = [finding for finding in findings if isinstance(finding, SummaryRow)]
    return sentences, rows


def default_figures(results: xr.DataTree) -> list[Drawing]:
    """Each figure that these results allow."""
    parts = sorted(_parts_of(results), key=lambda part: part.figures_place)
    return [drawing for part in parts for drawing in part.figures(results)]


def _range(label: str, ends: list[SummaryRow]) -> list[str]:
    return [label, number(ends[0].value), number(ends[-1].value), ends[0].unit]


def ranges(results: xr.DataTree, rows: list[SummaryRow], every_output: bool = False) -> list[list[str]]:
    """The range of the main outputs, or of every one, and of each β, under a header."""
    table = [["Quantity", "Lowest", "Highest", "Unit"]]
    with look.using(look.from_results(results, {"language": "en"})):
        for name in dict.fromkeys([*main_outputs(results), *(numeric_outputs(results) if every_output else ())]):
            meaning = wording.meaning(name, results["sweep"].dataset[name].attrs["long_name"])
            label = meaning if name in meaning.split() else f"{meaning} ({name})"
            table.append(_range(label, [row for row in rows if row[:2] == ("sweep", name)]))
    for analysis, quantity in dict.fromkeys(row[:2] for row in rows if row.quantity.startswith("beta ")):
        label = quantity.replace("beta ", "β for " if analysis == "reliability" else "β ", 1)
        label += " calibration" * (analysis == "calibration") + unchecked_note(results, analysis)
        table.append(_range(label, [row for row in rows if row[:2] == (analysis, quantity)]))
    return table
