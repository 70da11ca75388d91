"""Says what was read from a table, and asks about what may not have been meant."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ferromodel.faults import Faults, Listing
from ferromodel.unit_names import span_with_unit

from . import row_lists, rows
from .columns import ReadColumn
from .sheet import Sheet


def _title(sheet: Sheet) -> str:
    page = sheet.page
    return sheet.file + (f", {'hidden ' if page.hidden else ''}sheet {page.title}" if page.title else "")


def _column_line(sheet: Sheet, index: int, column: ReadColumn, used: Any) -> list[str]:
    known = column.values.numbers[used]
    known = known[np.isfinite(known)]
    units = ", ".join(dict.fromkeys(unit.text for unit in column.units if unit.text))
    span = span_with_unit(known, column.values.unit) if known.size else "no value"
    if np.isnan(column.as_written).all():
        return [f"column {sheet.headings[index].text}", "text"]
    return [
        f"column {sheet.headings[index].text}",
        f"{span}, {f'written in {units}' if units else 'no unit in its header'}",
    ]


def _row_lines(sheet: Sheet, used: Any) -> Iterator[list[str]]:
    kind = "columns" if sheet.page.transposed else "rows"
    taken = [sheet.rows[i] for i in used]
    left = {row.number for row in sheet.rows} - {row.number for row in taken}
    hidden = [row.number for row in sheet.rows if row.hidden]
    header = row_lists.brief(number for section in sheet.sections for number in section.header_rows)
    yield [f"header {kind}", (header or "none") + (", with a specimen in each column" if sheet.page.transposed else "")]
    yield [f"{kind} used", f"{row_lists.brief(row.number for row in taken)} ({len(taken)} in all)"]
    yield [f"{kind} left out", row_lists.brief(left) or "none"]
    yield [
        f"{kind} hidden",
        row_lists.brief(hidden) or ("none" if sheet.page.sees_formats else "not seen in this kind of file"),
    ]


def listing(sheet: Sheet, columns: Mapping[int, ReadColumn], used: Any, key: str) -> Listing:
    """`used` holds the positions of the rows that were taken."""
    lines = [_column_line(sheet, index, column, used) for index, column in sorted(columns.items())]
    return Listing(f"The table of {key}", [["File", _title(sheet)], *_row_lines(sheet, used), *lines])


def ask(sheet: Sheet, columns: Mapping[int, ReadColumn], used: Any, is_series: bool, faults: Faults, key: str) -> None:
    for index, column in columns.items():
        for doubt in filter(None, [*column.doubts, rows.thousandfold(sheet, index, column, used, is_series)]):
            faults.doubt(key, doubt)
    if question := rows.possible_summaries(sheet, columns, used, is_series):
        faults.doubt(key, question)
    hidden = [sheet.rows[i].number for i in used if sheet.rows[i].hidden]
    if hidden and not sheet.rows_are_given:
        faults.doubt(
            key, f"uses the hidden row(s) {row_lists.brief(hidden)} of {sheet.file}. {rows.vouch(sheet, used)}"
        )
