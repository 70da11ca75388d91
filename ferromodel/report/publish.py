"""The files that go into a results folder beside the store."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from . import export, findings, gallery, page
from .findings import lead


def write_figures(folder: Path, figures: Mapping[str, Mapping[str, bytes]]) -> list[str]:
    """Returns the files' names, relative to `folder`."""
    files = {f"figures/{name}.{kind}": data for name, formats in figures.items() for kind, data in formats.items()}
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(data)
    return list(files)


def write_report(
    results: xr.DataTree, folder: Path, sheet: str, drawn: Mapping[str, bytes]
) -> tuple[list[str], list[findings.Row]]:
    """Writes the figures, the page and the summary. Returns the leading findings, and the rows.

    `drawn` holds the figures that are drawn elsewhere, and may fill meanwhile.
    """
    sentences, rows = findings.read(results)
    export.write_csv(folder / "summary.csv", findings.Row._fields, rows)
    leading = lead.sentences(results)
    figures = {
        name: drawn.get(name) or gallery.default(results, drawing, ["png"])["png"]
        for name, drawing in gallery.named_defaults(results).items()
    }
    write_figures(folder, {name: {"png": png} for name, png in figures.items()})
    text = page.html(results, leading, sentences, rows, figures, sheet)
    (folder / "report.html").write_text(text, encoding="utf-8")
    return leading, rows
