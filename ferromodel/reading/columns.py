"""The cells of a column as numbers in a wanted unit, and the rows that give none."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..faults import Bad, Faults
from ..unit_names import UNKNOWN_UNIT
from . import numbers, units
from .sheets import UNSAVED, Sheet, tidy

ZERO_MARKS = ("-", "–", "—", "--", "none")
BLANK_MARKS = ("", "n/a", "na", "n.a.", "nan", "null", "?")
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|mean|average|avg|std|stdev|rata-rata|rerata|jumlah):?")
_LISTED_ROWS = 5


class Ambiguous(Bad):
    """A fault of the whole file, not of one row."""


class Values(NamedTuple):
    numbers: Any  # NaN where there is a reason
    reasons: dict[int, str]  # by position among the sheet's rows
    unit: str = UNKNOWN_UNIT


def misfits(sheet: Sheet) -> dict[int, str]:
    """Rows that are no specimens, whatever their numbers."""
    reasons = {}
    for i, (_, row) in enumerate(sheet.rows):
        texts = [text for text in map(tidy, row) if text]
        if _SUMMARY.fullmatch(texts[0]):
            reasons[i] = f"is a summary row ({texts[0]})"
        elif sheet.delimiter and any(map(tidy, row[len(sheet.headers) :])):
            reasons[i] = f"has more cells than the header; a {sheet.delimiter!r} inside a value needs quotes"
        elif sheet.delimiter and any(str(cell).count("\n") > 1 and sheet.delimiter in cell for cell in row):
            reasons[i] = "has a quote that is not closed, and swallows the lines before this one"
    return reasons


def column_unit(sheet: Sheet, index: int, stated: str | None, target: str) -> tuple[str, str]:
    """The unit that a column is in, and the one that it is converted to. `stated` is the user's word on it."""
    written = sheet.units[index]
    if stated and units.is_unit(written) and units.conversion(written, target) != units.conversion(stated, target):
        raise Bad(f"gives the unit {stated}, but {sheet.file} says {written}. Correct one of them.")
    unit = stated or written
    try:
        return unit, units.conversion(unit, target)[1]
    except Bad as fault:
        raise Bad(f'reads the column {sheet.headers[index]!r}, which {fault} Set it with unit = "...".') from None


def cell_number(sheet: Sheet, cell: Any, row: int, unit: str, target: str) -> float:
    """One cell of a column that is in `unit`, converted to `target`."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return units.convert(float(cell), unit, target)[0]
    text = tidy(cell).lstrip("'")
    if text == UNSAVED:
        raise Bad("is a formula with no stored value; open the file in a spreadsheet and save it")
    unsettled_marks = {None: ("?,",), "?": ("?,", "?.")}.get(sheet.decimal, ())
    if numbers.decimal_mark(text) in unsettled_marks:
        raise Ambiguous(
            f"finds {text!r} in row {row} of {sheet.file}, which is ambiguous: the mark may group "
            'thousands or start the decimals. Say which is decimal, with decimal = "," or decimal = ".".'
        )
    try:
        number, own_unit = numbers.parse(text, None if sheet.decimal == "?" else sheet.decimal)
        return units.convert(number, own_unit or unit, target)[0]
    except Bad:
        raise Bad(f"holds {text[:40]!r}, which is not a number of the right kind") from None


def listed(rows: Sequence[tuple[int, str]]) -> str:
    """The first few of some rows, each with its number and reason."""
    text = "; ".join(f"row {number}: {reason}" for number, reason in rows[:_LISTED_ROWS])
    if len(rows) > _LISTED_ROWS:
        text += f"; and {len(rows) - _LISTED_ROWS} more"
    return text


def complete_rows(sheet: Sheet, columns: Sequence[Values], faults: Faults, key: str) -> Any:
    """The positions of the rows that have every value. Any other row that holds something is reported."""
    reasons = {i: reason for column in columns for i, reason in column.reasons.items()} | misfits(sheet)
    blank = {i for i in reasons if all(column.reasons.get(i, "").endswith("is empty") for column in columns)}
    if lost := [(sheet.rows[i][0], reasons[i]) for i in sorted(reasons) if i not in blank]:
        faults.doubt(key, f"cannot use {len(lost)} row(s) of {sheet.file}: {listed(lost)}.")
    return np.array([i for i in range(len(sheet.rows)) if i not in reasons], dtype=int)
