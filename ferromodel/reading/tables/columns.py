"""The cells of a column as numbers in a wanted unit."""

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from ferromodel.faults import Bad
from ferromodel.reading import numbers, units
from ferromodel.unit_names import UNKNOWN_UNIT

from . import column_units, decimals, unit_words
from .cells import UNSAVED, is_number, tidy
from .column_units import ColumnUnit
from .headings import NAMES_UNITS
from .sheet import Sheet

DASHES = ("-", "–", "—", "--", "none")
BLANKS = ("", "n/a", "na", "n.a.", "nan", "null", "?")
_TOLERANCE = re.compile(r"\s*(?:±|\+/-|\+-)\s*\d[\d.,]*")


Gap = Literal["blank", "dash"]


class NoValue(Bad):
    """A cell holds no value at all, as against one that cannot be read."""

    def __init__(self, gap: Gap) -> None:
        super().__init__("is empty" if gap == "blank" else "holds no value")
        self.gap = gap


class Reason(str):
    """Why a cell gives no number: the text for the user, which also records the kind of gap, if it is one."""

    gap: Gap | None = None

    @classmethod
    def from_fault(cls, header: str, fault: Bad) -> Self:
        reason = cls(f"{header} {str(fault).rstrip('.')}")
        reason.gap = fault.gap if isinstance(fault, NoValue) else None
        return reason


class Values(NamedTuple):
    numbers: Any  # NaN where there is a reason
    reasons: dict[int, str]  # by position among the sheet's rows
    unit: str = UNKNOWN_UNIT

    def gap(self, row: int) -> Gap | None:
        reason = self.reasons.get(row)
        return reason.gap if isinstance(reason, Reason) else None


class ColumnRequest(NamedTuple):
    """What a study wants of a column."""

    target: str = UNKNOWN_UNIT
    stated: str | None = None  # the unit that the user gave
    usual: tuple[float, float] | None = None  # in the target unit
    special: Callable[[str], float | None] = lambda text: None  # the value of a text that is not a plain number
    is_words: bool = False
    by_suffix: bool = True


class ReadColumn(NamedTuple):
    values: Values
    as_written: Any  # the numbers before any change of unit
    units: list[ColumnUnit]  # of each section
    doubts: list[str]


def _written(cell: Any, decimal: str) -> tuple[float, str]:
    """A cell's number, and the unit in the cell itself."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell), ""
    text = tidy(cell).lstrip("'")
    if text == UNSAVED:
        raise Bad("is a formula with no stored value; open the file in a spreadsheet and save it")
    if text.lower() in BLANKS:
        raise NoValue("blank")
    try:
        return numbers.parse(_TOLERANCE.sub("", text), decimal)
    except Bad:
        raise Bad(_not_a_number(cell)) from None


def _not_a_number(cell: Any) -> str:
    return f"holds {tidy(cell)[:40]!r}, which is not one number of the right kind"


def _converted(cell: Any, number: float, own_unit: str, unit: ColumnUnit) -> tuple[float, str]:
    if not own_unit:
        return (number if unit.factor == 1 else float(f"{number * unit.factor:.15g}")), unit.target
    try:
        return units.convert(number, own_unit, unit.target)
    except Bad:
        if is_number(cell):
            raise Bad(f"is in {own_unit!r}, which is not a known unit of the right kind") from None
        raise Bad(_not_a_number(cell)) from None


def _sizes(values: Any) -> Any:
    return np.abs(values[np.isfinite(values) & (values != 0)])


def _are_usual(values: Any, request: ColumnRequest) -> bool:
    """Judged by the median, since a row of statistics may be among them."""
    sizes = _sizes(values)
    return request.usual is not None and (not sizes.size or request.usual[0] <= np.median(sizes) <= request.usual[1])


def _unit_doubts(sheet: Sheet, header: str, request: ColumnRequest, unit: ColumnUnit, values: Any) -> list[str]:
    known = _sizes(values)
    in_percent = unit.text == "%" or (unit.target == "%" and not unit.text)
    if in_percent and not (sheet.page.sees_formats or request.stated) and known.size and known.max() <= unit.factor:
        problem = (
            f"cannot see cell formats in this kind of file, so 0.15 in {header!r} is 0.15 %, even if it shows as 15 %"
        )
        return [f'{problem}. Save the file as xlsx, or if that is right, give the column unit = "%".']
    return [unit.doubt] if unit.doubt else []


def _unit_beside(sheet: Sheet, index: int) -> list[str]:
    """Each row's unit, where the next column is headed so or holds nothing but units."""
    texts = [tidy(cell) for cell in sheet.cells(index + 1)]
    written = set(texts) - {""}
    is_headed = index + 1 in sheet.headings and NAMES_UNITS.fullmatch(sheet.headings[index + 1].text)
    if is_headed and any(units.is_unit(text) or unit_words.looks_like_a_unit(text) for text in written - {"1"}):
        return texts
    return (
        texts if written and len(written) < 5 and all(text != "1" and units.is_unit(text) for text in written) else []
    )


def read(sheet: Sheet, index: int, request: ColumnRequest) -> ReadColumn:
    header = sheet.headings[index].text
    if request.is_words:
        by_section = [ColumnUnit("", 1.0, request.target)] * len(sheet.sections)
    else:
        headings = [section.headings[index] for section in sheet.sections]
        by_section = [
            column_units.from_heading(one, request.stated, request.target, request.by_suffix) for one in headings
        ]
    factor = by_section[0].factor
    usual = request.usual and (request.usual[0] / factor, request.usual[1] / factor)
    decimal = decimals.of_column(sheet, index, usual)
    by_row = [unit for section, unit in zip(sheet.sections, by_section, strict=True) for _ in section.rows]
    values, as_written = np.full((2, len(sheet.rows)), np.nan)
    has_none = not (request.is_words or by_section[0].text)
    beside = _unit_beside(sheet, index) if has_none else []
    cells_have_units = True
    reasons: dict[int, str] = {}
    targets = [by_section[0].target]
    for i, (cell, unit) in enumerate(zip(sheet.cells(index), by_row, strict=True)):
        try:
            if (special := request.special(tidy(cell))) is not None:
                values[i] = special
                continue
            as_written[i], own_unit = _written(cell, decimal.mark)
            own_unit = own_unit or (beside[i] if beside else "")
            has_none &= not own_unit
            cells_have_units &= bool(own_unit)
            values[i], target = _converted(cell, as_written[i], own_unit, unit._replace(target=targets[-1]))
            if targets[-1] == UNKNOWN_UNIT and target not in (UNKNOWN_UNIT, "1"):  # the first cell with a unit shows it
                targets.append(target)
        except Bad as fault:
            reasons[i] = Reason.from_fault(header, fault)
    for section, unit in zip(sheet.sections, by_section, strict=True):
        own = values[[row_unit is unit for row_unit in by_row]]
        if unit.unsure and not cells_have_units and not _are_usual(own, request):
            raise column_units.not_understood(section.headings[index], unit.unsure, request.target)
    doubts = [text for unit in by_section for text in _unit_doubts(sheet, header, request, unit, values)]
    if (
        has_none
        and not _are_usual(values, request)
        and (noted := column_units.in_notes(sheet.sections[0].notes, request.target))
    ):
        way = f'Write {{ column = "{header}", unit = "{noted}" }}, or the unit that it has.'
        doubts.append(
            f"takes the numbers of {header!r} as they stand, though a line beside the table says {noted}. {way}"
        )
    return ReadColumn(
        Values(values, reasons, targets[-1]), as_written, by_section, [*doubts, *filter(None, [decimal.doubt])]
    )
