"""Which rows are no specimens, and which values are so unlike their neighbours that the user must be asked."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import row_lists, summaries
from .columns import ReadColumn
from .sheet import Sheet
from .text_files import SPACES

_THOUSANDFOLD = 200  # the least ratio that may be a thousand, between values that scatter
_CLUSTER = 1000  # the greatest ratio among values that belong together


class Misfits(NamedTuple):
    """Reasons, by position among the rows."""

    expected: dict[int, str]  # rows that are certainly no specimens
    unsure: dict[int, str]

    @property
    def all(self) -> dict[int, str]:
        return self.expected | self.unsure


def _badly_split(sheet: Sheet) -> dict[int, str]:
    delimiter = sheet.page.delimiter
    if not delimiter or sheet.page.transposed:
        return {}
    width = max(sheet.headings) + 1
    reasons = {}
    for i, row in enumerate(sheet.rows):
        if max(row.cells) >= width:
            reasons[i] = f"has more cells than the header; a {delimiter!r} inside a value needs quotes"
        elif delimiter == SPACES and len(row.cells) < width:
            reasons[i] = "has fewer cells than the header, and spaces do not show which is missing"
        elif any(cell.count("\n") > 1 and delimiter in cell for cell in row.cells.values()):
            reasons[i] = "has a quote that is not closed, and swallows the lines before this one"
    return reasons


def _footnotes(sheet: Sheet, columns: Mapping[int, ReadColumn]) -> dict[int, str]:
    """The rows after the last value, from the first blank row on: remarks, dates and signatures."""
    has_value = np.any([np.isfinite(column.values.numbers) for column in columns.values()], axis=0)
    after = range(int(np.flatnonzero(has_value).max()) + 1, len(sheet.rows)) if has_value.any() else range(0)
    first = next((i for i in after if sheet.rows[i].number > sheet.rows[i - 1].number + 1), len(sheet.rows))
    return dict.fromkeys(range(first, len(sheet.rows)), "stands apart below the table, and holds no value")


def _summaries(sheet: Sheet, columns: Mapping[int, ReadColumn], is_series: bool) -> dict[int, summaries.Summary]:
    numeric = {index: column.as_written for index, column in columns.items() if np.isfinite(column.as_written).any()}
    found = summaries.find(sheet, numeric, is_series)
    return {i: one for i, one in found.items() if one.verdict == "labelled" or not sheet.rows_are_given}


def misfits(sheet: Sheet, columns: Mapping[int, ReadColumn], is_series: bool) -> Misfits:
    """`columns` are those in use."""
    found = _summaries(sheet, columns, is_series)
    sure = {i: one.reason for i, one in found.items() if one.verdict in ("labelled", "evident")}
    likely = {i: f"{one.reason}, unless you list it under rows" for i, one in found.items() if one.verdict == "likely"}
    expected = _footnotes(sheet, columns) | sure
    return Misfits(expected, {i: reason for i, reason in (_badly_split(sheet) | likely).items() if i not in expected})


def possible_summaries(sheet: Sheet, columns: Mapping[int, ReadColumn], used: Any, is_series: bool) -> str:
    """The question about rows that are in use and may be statistics, or nothing."""
    found = _summaries(sheet, columns, is_series)
    doubted = [(sheet.rows[i].number, found[i].reason) for i in used if i in found]
    if not doubted:
        return ""
    every = [sheet.rows[i].number for i in used]
    others = [sheet.rows[i].number for i in used if i not in found]
    return (
        f"uses {len(doubted)} row(s) of {sheet.file} that may be summary rows: {row_lists.with_reasons(doubted)}. "
        f"{way_out(every, 'If they are specimens, confirm all rows')} {way_out(others, 'If not, use only the others')}"
    )


def _apart(sizes: Any) -> Any:
    """Of two groups of values, one about a thousand times the other, the smaller in number."""
    ordered = np.sort(sizes[sizes > 0])
    steps = ordered[1:] / ordered[:-1]
    if len(ordered) < 3 or steps.max() < _THOUSANDFOLD / 4:
        return np.zeros(len(sizes), dtype=bool)
    low, high = np.split(ordered, [steps.argmax() + 1])
    ratio = np.median(high) / np.median(low)
    most = max(low, high, key=len)
    if ratio < _THOUSANDFOLD or most[-1] / most[0] > _CLUSTER:
        return np.zeros(len(sizes), dtype=bool)
    return (sizes > 0) & ((sizes < most[0]) | (sizes > most[-1]))


def _jumps(sizes: Any) -> Any:
    """In a series: a reading far above all others, or a fall such as 985 to 1.02 from which it goes on rising."""
    odd = np.zeros(len(sizes), dtype=bool)
    if len(sizes) < 4:
        return odd
    before, here, after = sizes[:-2], sizes[1:-1], sizes[2:]
    odd[1:-1] = (here >= 1) & (before > 300 * here) & (before < 1000) & (after > here) & (after < 3 * here)
    return odd | (sizes > _THOUSANDFOLD * np.sort(sizes)[-2]) & (np.sort(sizes)[-2] > 0)


def thousandfold(sheet: Sheet, index: int, column: ReadColumn, used: Any, is_series: bool) -> str:
    """The question about values that are a thousand times their neighbours, or nothing. Counts may well be."""
    if sheet.rows_are_given or column.values.unit == "1":
        return ""
    sizes = np.nan_to_num(np.abs(column.values.numbers[used]))
    odd = used[(_jumps if is_series else _apart)(sizes)]
    if not odd.size:
        return ""
    rows = row_lists.brief(sheet.rows[i].number for i in odd)
    example = f"{column.as_written[odd[0]]:g} in {sheet.headings[index].text!r}"
    return (
        f"finds values about a thousand times apart in {sheet.file}: see row(s) {rows}, such as {example}. "
        f"Check their unit, and whether a point groups thousands. {vouch(sheet, used)}"
    )


def way_out(usable: Iterable[int], remedy: str = "Correct the file, or use only the other rows") -> str:
    """The way to end a doubt about rows, given the numbers of those to use. A list too long to show is not offered."""
    numbers = list(usable)
    listed = row_lists.written(numbers)
    if not listed or listed != row_lists.brief(numbers):
        return f"{remedy}, by listing them under rows."
    return f'{remedy}, with rows = "{listed}".'


def vouch(sheet: Sheet, used: Any) -> str:
    """The way out where the doubted rows are in use, and may be right as they stand."""
    return way_out((sheet.rows[i].number for i in used), "Leave out any that is wrong, and confirm the others")
