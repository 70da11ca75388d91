"""A comparison as tables and overlaid figures."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ferromodel.engine.folder import ResultsFolder
from ferromodel.errors import StudyError
from ferromodel.faults import Listing
from ferromodel.report import export, figure_names, gallery, labels, look
from ferromodel.report.chapters.registry import SIDE_BY_SIDE, indices_of
from ferromodel.report.labels import number
from ferromodel.report.publish import write_figures
from ferromodel.report.quantities import main_outputs, numeric_outputs, unchecked_note
from ferromodel.report.tables import in_shown_units, tables

from .joining import STUDY

_ROUNDING = 1e-9  # of a value: what the same arithmetic in another order or unit may change it by


def _quantities(joined: xr.DataTree) -> Iterator[tuple[str, xr.DataArray]]:
    names = list(dict.fromkeys([*main_outputs(joined), *numeric_outputs(joined)]))
    if "design_member" in joined.children:
        yield from (
            (f"{name} as chosen", joined["design_member"].dataset[name])
            for name in names
            if name in joined["design_member"]
        )
    before = " before the design" if labels.listed(joined, "before_a_design") else ""
    for name in names:
        yield name + before, joined["sweep"].dataset[name]
    for group, (dim, _, told, on_the_grid) in SIDE_BY_SIDE.items():
        data = joined[group].dataset if group in joined.children else xr.Dataset({dim: []})
        for entry in data[dim].values:
            for key, words in told.items():
                yield f"{words} {entry}{unchecked_note(data)}{before * on_the_grid}", data[key].sel({dim: entry})


def _span(values: np.ndarray, signed: bool = False) -> str:
    known = values[~np.isnan(values)]
    ends = (
        dict.fromkeys(f"{'+' * bool(signed and end > 0)}{number(end)}" for end in (known.min(), known.max()))
        if known.size
        else ["none"]
    )
    return " to ".join(ends)


def listings(joined: xr.DataTree) -> list[Listing]:
    """Changes are taken cell by cell, from the first study."""
    first, *others = names = joined["sweep"].dataset[STUDY].values.tolist()
    header = ["Quantity", *names, *(f"change in {name}" for name in others)]
    rows = []
    unchanged = []
    for name, array in _quantities(joined):
        values = labels.in_shown_unit(array).reshape(len(names), -1)
        same = np.isclose(values, values[0], rtol=_ROUNDING, atol=0, equal_nan=True)
        if same.all():
            unchanged.append(name)
            continue
        with np.errstate(invalid="ignore"):
            changes = [
                _span(change, signed=True) for change in np.where(same & ~np.isnan(values), 0.0, values - values[0])[1:]
            ]
        rows.append([labels.caption(name, labels.unit_of(array)), *map(_span, values), *changes])
    cells = int(np.prod([size for dim, size in joined["sweep"].sizes.items() if dim != STUDY]))
    others_named = [
        ["The same in all", ", ".join(unchanged)],
        ["Not in all, or in other units", ", ".join(labels.listed(joined, "left_out"))],
    ]
    found = [
        Listing("What differs", [["Key", *names], *labels.listed(joined, "differences")]),
        Listing(f"What that did, over the {cells:,} shared cell(s), against {first}", [header, *rows]),
    ]
    if others_named := [row for row in others_named if row[1]]:
        found.append(Listing("Other results", [["Which are", "Quantities"], *others_named]))
    return found


@look.in_its_look
def _figures(joined: xr.DataTree) -> dict[str, dict[str, bytes]]:
    """A curve for each study along the strongest axis, or a point for each where there is no other axis."""
    has_axis = any(size > 1 for dim, size in joined["sweep"].sizes.items() if dim != STUDY)
    options = {"color" if has_axis else "x": STUDY}
    wanted = [("response", name) for name in main_outputs(joined)]
    wanted += [(index.curves, index.state) for index in indices_of(joined)]
    figures: dict[str, dict[str, bytes]] = {}
    for kind, subject in wanted:
        name = figure_names.unused(figure_names.file_name(kind, subject), figures)
        figures[name] = gallery.render(partial(gallery.KINDS[kind], joined, subject, **options), ["png"])
    return figures


def write(joined: xr.DataTree, path: Path) -> list[str]:
    """Returns the names of the files."""
    if (path / "results.zarr").exists():
        raise StudyError(f"{path}: holds the results of a run. Give --to a folder of its own.")
    with ResultsFolder(path).locked() as folder:
        differences, changes, *_ = listings(joined)
        export.write_csv(folder.staging / "differences.csv", differences.rows[0], differences.rows[1:])
        export.write_csv(folder.staging / "changes.csv", changes.rows[0], changes.rows[1:])
        names = ["differences.csv", "changes.csv"]
        if cells := tables(joined).get("cells"):
            cells = in_shown_units(cells)
            export.write_csv(folder.staging / "cells.csv", cells.headers, cells.rows())
            names.append("cells.csv")
        names += write_figures(folder.staging, _figures(joined))
        folder.commit(replace_all=True)
    return names
