"""Results as CSV, xlsx or netCDF. No text is ever written so that a spreadsheet would run it."""

import csv
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import xarray as xr

from ..errors import StudyError, suggest
from . import labels
from .tables import Table, in_shown_units, tables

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


def _write_xlsx(path: Path, results: xr.DataTree, chosen: dict[str, Table]) -> None:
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


def export(results: xr.DataTree, path: Path, table: str | None, shown_units: bool = False) -> list[str]:
    """Write `path`, whole or not at all. Returns the names of the tables that it does not hold."""
    kind = path.suffix.lower()
    available = tables(results)
    if kind not in (".csv", ".xlsx", ".nc") or ((table or shown_units) and kind == ".nc"):
        raise StudyError(
            f"{path}: export to a name that ends in .csv, .xlsx or .nc. --table and --units go with the first two."
        )
    if table is not None and table not in available:
        raise StudyError(f"--table {table} is not in these results. {suggest(table, available)}")
    if path.is_dir():
        raise StudyError(f"{path}: is a folder. Give --to a file name.")
    names = [table] if table else list(available)
    if kind == ".csv":
        names = names[:1]
    chosen = {name: in_shown_units(available[name]) if shown_units else available[name] for name in names}
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.ferromodel-part")
    try:
        if kind == ".csv":
            write_csv(partial, chosen[names[0]].headers, chosen[names[0]].rows())
        elif kind == ".xlsx":
            _write_xlsx(partial, results, chosen)
        else:
            results.map_over_datasets(lambda data: data.drop_encoding()).to_netcdf(partial, engine="h5netcdf")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return [name for name in available if name not in names]
