"""Results as CSV, xlsx or netCDF. No text is ever written so that a spreadsheet would run it."""

import csv
import math
import shutil
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ferromodel.engine import renaming
from ferromodel.engine.store import compact
from ferromodel.errors import StudyError, suggest

from . import labels
from .tables import FlatTable, in_shown_units, tables

_CSV_ROWS = 10**8
_BYTES_OF_A_CELL = 12
_REPEATED_BYTES = 2**28  # that a netCDF file may spend on values that do not change along an axis
_XLSX_ROWS = 1_048_576
_XLSX_COLUMNS = 16_384


def _inert(value: Any) -> Any:
    """A CSV cell that a spreadsheet shows and does not run. NaN is left empty."""
    if isinstance(value, str):
        looks_like_formula = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return "'" + value if looks_like_formula else value
    return "" if isinstance(value, float) and math.isnan(value) else value


def write_csv(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(map(_inert, headers))
        writer.writerows(map(_inert, row) for row in rows)


def _add_sheet(book: Any, title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    sheet = book.create_sheet(title[:31])
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            if math.isfinite(value):
                return value
            value = "" if math.isnan(value) else str(value)
        if not value:
            return WriteOnlyCell(sheet, None)
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"
        text.quotePrefix = True
        return text

    for row in chain([headers], rows):
        sheet.append([cell(value) for value in row])


def _about(results: xr.DataTree) -> list[tuple[str, str]]:
    """What it takes to judge and to repeat the run."""
    rows = [(key, str(results.attrs[key])) for key in ("title", "model", "seed", "study_hash", "versions")]
    rows += [("warning", text) for text in labels.listed(results, "warnings")]
    rows += [("assumption", text) for text in labels.listed(results, "assumptions")]
    rows += [("study", line) for line in results.attrs["study"].splitlines()]
    return rows


def _write_xlsx(path: Path, results: xr.DataTree, chosen: dict[str, FlatTable]) -> None:
    import openpyxl

    for name, table in chosen.items():
        if table.length >= _XLSX_ROWS or len(table.columns) > _XLSX_COLUMNS:
            raise StudyError(
                f"The table {name} has {table.length:,} rows and {len(table.columns):,} columns, and a sheet holds "
                f"{_XLSX_ROWS - 1:,} by {_XLSX_COLUMNS:,}. Export to .csv or .nc, or choose a smaller one with --table."
            )
    book = openpyxl.Workbook(write_only=True)
    for name, table in chosen.items():
        _add_sheet(book, name, table.headers, table.rows())
    _add_sheet(book, "about", ("item", "value"), _about(results))
    book.save(path)


def _typed_flags(data: xr.Dataset) -> xr.Dataset:
    """CF requires a variable's flag_values and flag_masks to have its own type."""
    data = data.drop_encoding()
    for variable in data.variables.values():
        flags = {key: variable.attrs[key] for key in ("flag_values", "flag_masks") if key in variable.attrs}
        variable.attrs = variable.attrs | {key: np.array(codes, variable.dtype) for key, codes in flags.items()}
    return data


def _write_netcdf(path: Path, results: xr.DataTree) -> list[str]:
    """Returns what the user should know of the file."""
    arrays = [array for node in results.children.values() for array in node.data_vars.values()]
    repeated = sum(array.nbytes - compact(array).nbytes for array in arrays)
    notes = []
    if repeated > _REPEATED_BYTES:
        results = results.map_over_datasets(lambda data: data.assign({name: compact(data[name]) for name in data}))
        notes.append(
            f"Over the whole grid it would take {repeated / 1e9:.3g} GB more, so each variable has only the axes that "
            "it depends on. Its attribute constant_along names the others."
        )
    results.map_over_datasets(_typed_flags).to_netcdf(path, engine="h5netcdf")
    return notes


def _require_room(path: Path, name: str, table: FlatTable) -> None:
    needed = table.length * len(table.columns) * _BYTES_OF_A_CELL
    if table.length > _CSV_ROWS or needed > shutil.disk_usage(path.parent).free:
        size = f"{table.length:,} rows, which would take about {needed / 1e9:.3g} GB as CSV"
        raise StudyError(f"The table {name} has {size}. Export to .nc, or choose a smaller one with --table.")


def export(results: xr.DataTree, path: Path, table: str | None, shown_units: bool = False) -> list[str]:
    """Write `path`, whole or not at all. Returns what the user should know of it."""
    kind = path.suffix.lower()
    available = tables(results)
    if kind not in (".csv", ".xlsx", ".nc") or ((table or shown_units) and kind == ".nc"):
        raise StudyError(
            f"{path}: export to a name that ends in .csv, .xlsx or .nc. --table and --units go with the first two."
        )
    if table is not None and table not in available:
        raise StudyError(f"--table {table} is not in these results. {suggest(table, available)}")
    names = [table] if table else list(available)
    if kind == ".csv":
        names = names[:1]
    chosen = {name: in_shown_units(available[name]) if shown_units else available[name] for name in names}
    others = [name for name in available if name not in names]
    notes = [f"Other tables, for --table: {', '.join(others)}"] if others else []
    with renaming.whole(path) as partial:
        if kind == ".csv":
            _require_room(path, names[0], chosen[names[0]])
            write_csv(partial, chosen[names[0]].headers, chosen[names[0]].rows())
        elif kind == ".xlsx":
            _write_xlsx(partial, results, chosen)
        else:
            notes += _write_netcdf(partial, results)
    return notes
