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


def write_report(results: xr.DataTree, folder: Path, sheet: str = "") -> tuple[list[str], list[findings.Row]]:
    """Writes the figures, the page and the summary. Returns the leading findings, and the rows."""
    sentences, rows = findings.read(results)
    figures = gallery.defaults(results, ["png"])
    write_figures(folder, figures)
    export.write_csv(folder / "summary.csv", findings.Row._fields, rows)
    leading = lead.sentences(results)
    text = page.html(
        results, leading, sentences, rows, {name: formats["png"] for name, formats in figures.items()}, sheet
    )
    (folder / "report.html").write_text(text, encoding="utf-8")
    return leading, rows
