"""Pages of filled cells, which is all that any kind of file is reduced to."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ferromodel.faults import Bad
from ferromodel.reading import limits, numbers

UNSAVED = "=formula"  # stands for a formula that was never calculated


@dataclass
class Row:
    number: int  # as a spreadsheet or an editor shows it
    cells: dict[int, Any]  # by column, from 0
    hidden: bool = False
    copied: set[int] = field(default_factory=set)  # the columns filled from a merged cell above


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Page:
    rows: list[Row]  # those that hold something
    title: str = ""  # of a workbook's sheet
    hidden: bool = False
    delimiter: str = ""  # of text
    sees_formats: bool = True  # whether number formats and hidden rows could be read
    sees_merges: bool = False
    transposed: bool = False


def tidy(cell: Any) -> str:
    if isinstance(cell, str) and numbers.SIMPLE.fullmatch(cell):
        return cell
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = unicodedata.normalize("NFC", "" if cell is None else str(cell))  # an accent may be a character of its own
    return " ".join(text.translate(numbers.PLAIN).split())


def word_key(text: str) -> str:
    """What is the same in all spellings of a word: without case or a last point."""
    return tidy(text).casefold().rstrip(".")


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number and nothing else."""
    if isinstance(cell, int | float):
        return not isinstance(cell, bool)
    parts = numbers.split(tidy(cell))
    return parts is not None and not parts[2]


def filled_rows(rows: Iterable[tuple[int, Iterable[tuple[int, Any]]]]) -> list[Row]:
    """From each row's number and its cells with their columns."""
    every = (
        Row(number, {column: cell for column, cell in cells if cell not in (None, "") and _shows(cell)})
        for number, cells in rows
    )
    return [row for row in every if row.cells]


def _shows(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(tidy(cell))


def spread_merges(rows: list[Row], merges: Iterable[Merge]) -> None:
    """Give each merged cell's value to the rest of its range, in those rows and columns that hold something."""
    row_numbers = [row.number for row in rows]
    columns = sorted({column for row in rows for column in row.cells})
    room = limits.TABLE_CELLS
    for merge in merges:
        covered = rows[bisect_left(row_numbers, merge.top) : bisect_right(row_numbers, merge.bottom)]
        if not covered or covered[0].number != merge.top or merge.left not in covered[0].cells:
            continue
        across = columns[bisect_left(columns, merge.left) : bisect_right(columns, merge.right)]
        room -= len(covered) * len(across)
        if room < 0:
            raise Bad(f"has over {limits.TABLE_CELLS:,} merged cells. Copy the table to a new workbook.")
        for row in covered:
            row.cells |= dict.fromkeys(across, covered[0].cells[merge.left])
            if row is not covered[0]:
                row.copied.update(across)
