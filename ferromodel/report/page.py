"""report.html: one file that needs no network. Jinja escapes all text, and the script sets only text nodes."""

import base64
import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import xarray as xr

from ferromodel.reading.toml import parse_toml

from . import explorer, figure_names, labels, templating
from .chapters.registry import chapters_of
from .chapters.shared.chapter import Chapter
from .findings import SummaryRow, ranges
from .tables import FlatTable, tables


def _shown_inputs(results: xr.DataTree) -> list[list[str]]:
    rows = []
    for name, value, unit, meaning, origin in labels.listed(results, "inputs"):
        factor, shown = labels.shown_unit(unit)
        with suppress(ValueError):  # a word or a formula stays as it is
            value = labels.number(float(value) * factor, 6)
        rows.append([name, value, shown, meaning, origin])
    return rows


def _shown_table(name: str, table: FlatTable, chapter: Chapter) -> dict[str, Any]:
    """The first rows of a table in the report's units. One wide row is turned on its side."""
    # A unit that all rows share moves into the headers.
    columns = {key: array for key, array in table.columns.items() if not (key.endswith("_unit") and array.size == 1)}
    columns = {
        key: array for key, array in columns.items() if key not in chapter.optional_columns or array.notnull().any()
    }
    units = [labels.unit_of(array) for array in columns.values()]
    headers = [labels.caption(column, unit) for column, unit in zip(columns, units, strict=True)]
    factors = [labels.shown_unit(unit)[0] for unit in units]
    most = chapter.tables[name]
    rows = []
    for row in itertools.islice(FlatTable(table.sizes, columns).rows(), most):
        cells = zip(row, factors, strict=True)
        rows.append([value if isinstance(value, str) else labels.number(value * factor) for value, factor in cells])
    if len(headers) > 10 and len(rows) < 6:
        headers, *rows = (list(column) for column in zip(headers, *rows, strict=True))
    return {"name": name, "headers": headers, "rows": rows, "more": max(table.length - most, 0)}


def as_written(value: Any, most: int | None = 30) -> str:
    """An entry of a study file, with at `most` so many items of a list."""
    if isinstance(value, dict):
        return ", ".join(f"{key} = {as_written(part, most)}" for key, part in value.items())
    if isinstance(value, list):
        text = ", ".join(as_written(item, most) for item in value[:most])
        return f"{text}, …" if most and len(value) > most else text
    return str(value)


def _definitions(text: str) -> dict[str, list[tuple[str, str]]]:
    """The study's axes, formulas and distributions, as they were written."""
    study = parse_toml(text)
    titles = {
        "grid": "Axes",
        "derived": "Derived values",
        "random": "Random variables",
        "outputs": "Outputs",
        "limit_states": "Limit states",
    }
    definitions = {}
    for key, title in titles.items():
        if study.get(key):
            definitions[title] = [(name, as_written(value)) for name, value in study[key].items()]
    return definitions


def _figures(results: xr.DataTree, drawn: Mapping[str, bytes]) -> dict[str, dict[str, str]]:
    drawings = figure_names.named_defaults(results)
    return {
        name: {"name": name, "png": base64.b64encode(png).decode(), "caption": drawings[name].caption}
        for name, png in drawn.items()
    }


def html(
    results: xr.DataTree,
    leading: Sequence[str],
    sentences: Sequence[str],
    rows: Sequence[SummaryRow],
    figures: Mapping[str, bytes],
    sheet: str = "",
) -> str:
    available = tables(results)
    shown = {name: chapter for chapter in chapters_of(results) for name in chapter.tables if name in available}
    doubts = labels.listed(results, "doubts")
    notes = labels.listed(results, "notes")
    return templating.template("report.html").render(
        attrs=results.attrs,
        leading=leading,
        sentences=[text for text in sentences if not any(text in finding for finding in leading)],
        ranges=ranges(results, list(rows), every_output=True),
        rows=[row for row in rows if not (row.analysis in shown and shown[row.analysis].tables_hold_its_rows)],
        figures=_figures(results, figures),
        explorer=explorer.data(results),
        tables=[_shown_table(name, available[name], chapter) for name, chapter in shown.items()],
        inputs=_shown_inputs(results),
        definitions=_definitions(results.attrs["study"]),
        doubts=doubts,
        sheet=sheet,
        warnings=[text for text in labels.listed(results, "warnings") if text not in (*doubts, *notes)],
        notes=notes,
        **{key: labels.listed(results, key) for key in ("listings", "assumptions", "versions", "files")},
    )
