"""Pages from workbooks. Time and memory follow the filled cells, wherever on the sheet they are.

openpyxl reads xlsx, since it sees number formats, hidden rows and formulas. calamine reads xls, xlsb and ods.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ferromodel.faults import Bad
from ferromodel.reading import limits, units

from . import text_files, unit_words
from .cells import UNSAVED, Merge, Page, filled_rows, spread_merges

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_TO_USUAL = {
    _STRICT + b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_ODS_CELL = re.compile(rb"<table:table-cell\b([^<>]*)(?<!/)>\s*<text:p>([^<]*)</text:p>")
_ODS_VALUE = re.compile(rb'\s(?:office|calcext):(?:value-type|(?:\w+-)?value)="[^"]*"')
_ERROR = re.compile(rb"#[A-Z/0]+[!?]|#N/A|Err:\d+")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def _with_usual_namespaces(archive: zipfile.ZipFile) -> bytes:
    """Strict xlsx differs from the usual kind, in all that is read here, only by its namespaces."""
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _STRICT_TO_USUAL.items():
                part = part.replace(strict, usual)
            copy.writestr(name, part.replace(b' conformance="strict"', b""))
    return rewritten.getvalue()


def _with_errors_as_text(archive: zipfile.ZipFile) -> bytes:
    """In ods, a cell that shows an error stores an empty text or a zero, and calamine reads only what is stored."""

    def as_text(cell: re.Match[bytes]) -> bytes:
        if not (_ERROR.fullmatch(cell[2]) or b'value-type="error"' in cell[1]):
            return cell[0]
        attributes = _ODS_VALUE.sub(b"", cell[1])
        return b'<table:table-cell%b office:value-type="string"><text:p>%b</text:p>' % (attributes, cell[2])

    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, _ODS_CELL.sub(as_text, part) if name == "content.xml" else part)
    return rewritten.getvalue()


def _as_shown(number: float, number_format: str) -> Any:
    """A number, or its text with the unit or the % sign that its format shows."""
    positive_part = number_format.split(";")[0]
    if "%" in _LITERAL.sub("", positive_part):
        return f"{100 * number:.14e} %"
    unit = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive_part)).strip()
    return f"{number:.16e} {unit}" if units.is_unit(unit) or unit_words.looks_like_a_unit(unit) else number


def _xlsx_page(book: Any, sheet: Any) -> Page:
    # The public readers make an object for every cell inside a sheet's bounds and its merged ranges.
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> tuple[int, Any]:
            cell = ReadOnlyCell(sheet, **super().parse_cell(element))
            value = cell.value
            if value is None and element.find(FORMULA_TAG) is not None and element.get("t") != "str":
                value = UNSAVED
            elif value is not None and cell.data_type == "n":
                value = _as_shown(value, cell.number_format)
            return cell.column - 1, value

    with sheet._get_source() as source:
        parser = Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats)
        rows = filled_rows(parser.parse())
    for row in rows:
        row.hidden = parser.row_dimensions.get(str(row.number), {}).get("hidden") in ("1", "true")
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    spread_merges(rows, (Merge(one.min_row, one.min_col - 1, one.max_row, one.max_col - 1) for one in ranges))
    return Page(rows, sheet.title, hidden=sheet.sheet_state != "visible", sees_merges=True)


def _xlsx(data: bytes) -> list[Page]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return [_xlsx_page(book, sheet) for sheet in book.worksheets]


def _by_calamine(data: bytes) -> Iterator[Page]:
    import python_calamine as calamine

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.height * sheet.width > limits.TABLE_CELLS:
            raise Bad(f"has over {limits.TABLE_CELLS:,} cells in sheet {about.name!r}. Save it as xlsx.")
        top, left = sheet.start or (0, 0)
        rows = filled_rows((number, enumerate(row, left)) for number, row in enumerate(sheet.to_python(), top + 1))
        ranges = sheet.merged_cell_ranges
        spread_merges(rows, (Merge(first[0] + 1, first[1], last[0] + 1, last[1]) for first, last in ranges or ()))
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        yield Page(rows, about.name, hidden, sees_formats=False, sees_merges=ranges is not None)


def _sheets(data: bytes) -> list[Page]:
    if data.startswith(_OLD_OR_LOCKED):
        return list(_by_calamine(data))
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(item.file_size for item in archive.infolist()) > limits.UNPACKED_BYTES:
        raise Bad(f"unpacks to over {limits.UNPACKED_BYTES // 2**20} MiB. Keep only the sheet of tests.")
    if "content.xml" in archive.namelist():
        return list(_by_calamine(_with_errors_as_text(archive)))
    if "xl/workbook.bin" in archive.namelist():
        return list(_by_calamine(data))
    return _xlsx(_with_usual_namespaces(archive) if _is_strict(archive) else data)


def _is_strict(archive: zipfile.ZipFile) -> bool:
    parts = {"_rels/.rels", "xl/workbook.xml"} & set(archive.namelist())
    return any(_STRICT in archive.read(part) for part in parts)


def _with_text_split(page: Page) -> Iterator[Page]:
    """The page, and if it is CSV that a spreadsheet opened as one column, the ways to split that."""
    yield page
    cells = [cell for row in page.rows for cell in row.cells.values()]
    if page.rows and len(cells) == len(page.rows) and all(isinstance(cell, str) for cell in cells):
        lines = {row.number: cell.replace("\n", " ") for row, cell in zip(page.rows, cells, strict=True)}
        for split in text_files.pages("\n".join(lines.get(number, "") for number in range(1, max(lines) + 1))):
            yield replace(split, title=page.title, hidden=page.hidden)


def pages(data: bytes) -> list[Page]:
    try:
        sheets = _sheets(data)
    except Bad:
        raise
    except Exception as error:
        way = "Remove any password, and save it again as xlsx or CSV."
        raise Bad(f"is not a readable xlsx, xls or ods workbook ({error}). {way}") from None
    return [page for sheet in sheets for page in _with_text_split(sheet)]
