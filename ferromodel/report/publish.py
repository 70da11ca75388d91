"""The files that go into a results folder beside the store."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from . import export, figure_names, findings, page
from .chapters.shared.drawings import Drawing
from .findings import lead


def write_figures(folder: Path, figures: Mapping[str, Mapping[str, bytes]]) -> list[str]:
    """Returns the files' names, relative to `folder`."""
    files = {f"figures/{name}.{kind}": data for name, formats in figures.items() for kind, data in formats.items()}
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    return list(files)


def _figures(results: xr.DataTree, drawn: Mapping[Drawing, bytes]) -> dict[str, bytes]:
    """From the last, since `drawn` fills from the first. matplotlib is imported only if a figure is lacking."""
    drawings = figure_names.named_defaults(results)
    figures = {}
    for name, drawing in reversed(drawings.items()):
        if drawing in drawn:
            figures[name] = drawn[drawing]
        else:
            from . import gallery

            figures[name] = gallery.default(results, drawing, ["png"])["png"]
    return {name: figures[name] for name in drawings}


def write_report(
    results: xr.DataTree, folder: Path, sheet: str, drawn: Mapping[Drawing, bytes]
) -> tuple[list[str], list[findings.SummaryRow]]:
    """Writes the figures, the page and the summary. Returns the leading findings, and the rows.

    `drawn` holds the figures that are drawn elsewhere, and may fill meanwhile.
    """
    sentences, rows = findings.read(results)
    export.write_csv(folder / "summary.csv", findings.SummaryRow._fields, rows)
    leading = lead.sentences(results)
    figures = _figures(results, drawn)
    write_figures(folder, {name: {"png": png} for name, png in figures.items()})
    text = page.html(results, leading, sentences, rows, figures, sheet)
    (folder / "report.html").write_text(text, encoding="utf-8")
    return leading, rows
