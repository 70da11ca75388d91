"""Whether the mark in a number such as 1.200 starts the decimals or groups thousands."""

import math
import re
import statistics
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ferromodel.faults import Bad
from ferromodel.reading import numbers

from .cells import is_number, tidy
from .sheet import Sheet

_OTHER = {".": ",", ",": "."}
_NEAR, _FAR = math.log(5), math.log(100)
_CLOCK_OR_CODE = re.compile(r"0\d")
WAY_OUT = 'Say which mark is decimal, with decimal = "," or decimal = ".".'


class Ambiguous(Bad):
    """A fault of the whole column, not of one row."""


class Decimal(NamedTuple):
    mark: str
    doubt: str = ""


def _proved(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that some numbers prove. A column of times, such as 09.10, proves nothing."""
    texts = [tidy(cell) for cell in cells if isinstance(cell, str) and (is_number(cell) or cell.endswith("%"))]
    if any(map(_CLOCK_OR_CODE.match, texts)):
        return set()
    return {numbers.decimal_mark(text) for text in texts if "e" not in text} & {".", ","}  # type: ignore[return-value]


def _size(cell: Any, mark: str) -> float:
    with suppress(Bad):
        return abs(numbers.parse(tidy(cell), mark)[0] if isinstance(cell, str) else float(cell))
    return 0.0


def _by_neighbours(unsettled: Sequence[str], cells: Sequence[Any]) -> str | None:
    """The mark under which the unsettled numbers lie beside the column's others, if the other puts them far off."""
    unsettled_texts = set(unsettled)
    settled = [_size(cell, ".") for cell in cells if is_number(cell) and tidy(cell) not in unsettled_texts]
    logs = [math.log(size) for size in settled if size]
    if not logs:
        return None
    ends = (min(logs), max(logs))

    def gap(mark: str) -> float:
        own = [math.log(size) for text in unsettled if (size := _size(text, mark))] or [math.inf]
        return max(min(own) - ends[1], ends[0] - max(own), 0.0)

    return next((mark for mark in ".," if gap(mark) < _NEAR and gap(_OTHER[mark]) > _FAR), None)


def _by_usual_range(unsettled: Sequence[str], usual: tuple[float, float] | None) -> str | None:
    if usual is None:
        return None
    middles = {mark: statistics.median(_size(text, mark) for text in unsettled) for mark in ".,"}
    plausible = [mark for mark, middle in middles.items() if usual[0] <= middle <= usual[1]]
    return plausible[0] if len(plausible) == 1 else None


def of_column(sheet: Sheet, index: int, usual: tuple[float, float] | None = None) -> Decimal:
    """The column decides first, then the rest of the file, then the `usual` range, given in the column's unit."""
    if sheet.decimal is not None:
        return Decimal(sheet.decimal)
    cells = sheet.cells(index)
    marks = {i: numbers.decimal_mark(tidy(cell)) for i, cell in enumerate(cells) if isinstance(cell, str)}
    places = [i for i, mark in marks.items() if mark in ("?.", "?,")]
    if not places:
        return Decimal(".")
    if len(in_column := _proved(cells)) == 1:
        return Decimal(in_column.pop())
    unsettled = [tidy(cells[i]) for i in places]
    finds = f"finds {unsettled[0]!r} in row {sheet.rows[places[0]].number} of {sheet.file}"
    in_file = {mark for column in sheet.headings for mark in _proved(sheet.cells(column))}
    by_column = _by_neighbours(unsettled, cells)
    by_range = _by_usual_range(unsettled, usual)
    if len(in_file) == 1 and (by_column or by_range) in (None, *in_file):
        return Decimal(in_file.pop())
    if mark := by_column or by_range:
        read = f"and reads it as {_size(unsettled[0], mark):g}, though other columns are written otherwise."
        return Decimal(mark, f"{finds}, {read} {WAY_OUT}" if len(in_file) == 1 else "")
    problem = "which is ambiguous: the mark may group thousands or start the decimals."
    if in_file or sheet.page.delimiter == ";" or any(marks[i] == "?," for i in places):
        raise Ambiguous(f"{finds}, {problem} {WAY_OUT}")
    if sheet.page.delimiter == ",":  # which only a program that writes decimal points would choose
        return Decimal(".")
    return Decimal(".", f"{finds}, {problem} It is read as {_size(unsettled[0], '.'):g}. {WAY_OUT}")
