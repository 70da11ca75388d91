"""Columns of plain measurements: the specimens of a material, or the points of a curve."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ferromodel.faults import Faults
from ferromodel.models.declare import Input
from ferromodel.reading.files import InputFolder
from ferromodel.reading.tables import choosing, row_lists, rows
from ferromodel.reading.tables.columns import Values
from ferromodel.reading.tables.sheet import Sheet
from ferromodel.study.file import schema

from .columns import Columns, headers_in


class WantedColumn(NamedTuple):
    entry: Any  # a header, an expression, or a table that says more
    unit: str
    spec: Input | None = None


class Readings(NamedTuple):
    sheet: Sheet
    used: np.ndarray  # positions among the sheet's rows
    columns: dict[str, Values]  # in every row


def _with_a_start_at_zero(column: Values) -> Values:
    """A spreadsheet may show the zero at the start of a curve as a dash."""
    if column.gap(0) != "dash":
        return column
    reasons = {i: reason for i, reason in column.reasons.items() if i}
    return Values(np.concatenate([[0.0], column.numbers[1:]]), reasons, column.unit)


def _complete_rows(reader: Columns, columns: list[Values], is_series: bool, faults: Faults, key: str) -> np.ndarray:
    """The rows that have every value. Any other row that holds something is reported."""
    sheet = reader.sheet
    misfits = rows.misfits(sheet, reader.read_columns, is_series)
    reasons = {i: reason for column in columns for i, reason in column.reasons.items()}
    gaps = {i: column.gap(i) for column in columns for i in column.reasons}
    blank = {i for i in reasons if all(column.gap(i) == "blank" for column in columns)}
    expected = {i: reason for i, reason in reasons.items() if is_series and gaps[i] == "dash"}
    for i, row in enumerate(sheet.rows):
        if row.copied >= set(reader.read_columns):
            expected[i] = "shares a merged cell with the row above"
    expected |= misfits.expected
    lost = {i: reason for i, reason in (reasons | misfits.unsure).items() if i not in blank and i not in expected}
    unused = {*reasons, *expected, *lost}
    usable = [i for i in range(len(sheet.rows)) if i not in unused]
    for report, verb, left in ((faults.doubt, "cannot use", lost), (faults.note, "leaves out", expected)):
        if listed := [(sheet.rows[i].number, left[i]) for i in sorted(left)]:
            way = f" {rows.way_out([sheet.rows[i].number for i in usable])}" if left is lost else ""
            report(key, f"{verb} {len(listed)} row(s) of {sheet.file}: {row_lists.with_reasons(listed)}.{way}")
    return np.array(usable, dtype=int)


def read(
    source: schema.Source,
    wanted: Mapping[str, WantedColumn],
    is_series: bool,
    folder: InputFolder,
    faults: Faults,
    key: str,
) -> Readings:
    headers = headers_in([*(one.entry for one in wanted.values()), getattr(source, "group", None)])
    sheet = choosing.read(folder, source, choosing.WantedHeaders(headers, is_series=is_series), faults, key)
    reader = Columns(sheet, {}, {}, {}, {}, dash="missing")
    columns = {name: reader.read(one.entry, one.spec, one.unit) for name, one in wanted.items()}
    if is_series:
        columns = {name: _with_a_start_at_zero(column) for name, column in columns.items()}
    used = _complete_rows(reader, list(columns.values()), is_series, faults, key)
    reader.report(used, is_series, folder, faults, key)
    return Readings(sheet, used, columns)
