"""What a run found, gathered from its chapters: plain sentences, rows of a short table, and the figures."""

import xarray as xr

from ferromodel.report import look, wording
from ferromodel.report.chapters.registry import chapters_of
from ferromodel.report.chapters.shared.drawings import Drawing
from ferromodel.report.chapters.shared.rows import SummaryRow
from ferromodel.report.labels import number
from ferromodel.report.quantities import main_outputs, numeric_outputs


def read(results: xr.DataTree) -> tuple[list[str], list[SummaryRow]]:
    """Every sentence, the most decisive first, and the rows. `lead` has the few that a reader sees first."""
    findings = [(chapter, finding) for chapter in chapters_of(results) for finding in chapter.findings()]
    sentences = [chapter.told([finding]) for chapter, finding in findings if isinstance(finding, str)]
    rows = [finding for _, finding in findings if isinstance(finding, SummaryRow)]
    return sentences, rows


def default_figures(results: xr.DataTree) -> list[Drawing]:
    """Each figure that these results allow."""
    chapters = sorted(chapters_of(results), key=lambda chapter: chapter.figures_place)
    with look.in_english(results):
        return [drawing for chapter in chapters for drawing in chapter.drawings()]


def ranges(results: xr.DataTree, rows: list[SummaryRow], every_output: bool = False) -> list[list[str]]:
    """The range of the main outputs, or of every one, and of each β, under a header."""
    labelled = {}
    with look.in_english(results):
        for name in [*main_outputs(results), *(numeric_outputs(results) if every_output else ())]:
            meaning = wording.meaning(name, results["sweep"].dataset[name].attrs["long_name"])
            labelled["sweep", name] = meaning if name in meaning.split() else f"{meaning} ({name})"
    for chapter in chapters_of(results):
        labelled |= {(chapter.group, quantity): label for quantity, label in chapter.ranges().items()}
    table = [["Quantity", "Lowest", "Highest", "Unit"]]
    for key, label in labelled.items():
        ends = [row for row in rows if (row.analysis, row.quantity) == key]
        table.append([label, number(ends[0].value), number(ends[-1].value), ends[0].unit])
    return table
