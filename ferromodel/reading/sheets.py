"""CSV, TSV and xlsx files as labs keep them, read into a header, its units and numbered rows."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from ..errors import suggest
from ..faults import Bad, Faults
from . import limits, numbers, units
from .files import Folder, decode

Rows = list[tuple[int, list[Any]]]
UNSAVED = "=formula"
_UNIT = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")


class Source(Protocol):
    """Where a table is, and what its user says about it."""

    @property
    def file(self) -> str | None: ...
    @property
    def sheet(self) -> str | None: ...
    @property
    def decimal(self) -> str | None: ...
    @property
    def encoding(self) -> str | None: ...


def tidy(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return " ".join(("" if cell is None else str(cell)).translate(numbers.PLAIN).split())


def folded(header: str) -> str:
    """A header without its unit, case or spacing."""
    found = _UNIT.fullmatch(header)
    return re.sub(r"[\s_]+", "_", found[1] if found and found[1] else header).lower()


@dataclass(frozen=True)
class Sheet:
    file: str
    headers: list[str]
    units: list[str]
    rows: Rows
    decimal: str | None
    delimiter: str = ""

    def find(self, header: str) -> int | None:
        """The column with this header: as written, or else without its unit, or else in any case."""
        header = tidy(header)
        bare = [(_UNIT.fullmatch(h) or [h, h])[1] for h in self.headers]
        for names, wanted in (
            (self.headers, header),
            (bare, header),
            (map(folded, self.headers), folded(header)),
        ):
            found = [i for i, name in enumerate(names) if name == wanted]
            if len(found) > 1:
                places = " and ".join(str(i + 1) for i in found)
                raise Bad(f"matches columns {places} of {self.file}, headed {header!r}. Rename all but one.")
            if found:
                return found[0]
        return None

    def column(self, header: str) -> int:
        index = self.find(header)
        if index is None:
            raise Bad(
                f"names {header!r}, which is no header of {self.file}. {suggest(header, filter(None, self.headers))}"
            )
        return index

    def cells(self, index: int) -> list[Any]:
        return [row[index] if index < len(row) else None for _, row in self.rows]

    def groups(self, header: str | None) -> list[str]:
        """Each row's group. A label given once holds for the rows below it."""
        labels = [tidy(cell) for cell in self.cells(self.column(header))] if header else [""] * len(self.rows)
        for i in range(1, len(labels)):
            labels[i] = labels[i] or labels[i - 1]
        spellings: dict[str, str] = {}
        return [spellings.setdefault(label.casefold().rstrip("."), label) for label in labels]


def _text_tables(text: str) -> Iterator[tuple[str, str, Rows]]:
    declared = re.match(r'"?sep=(.)"?\n', text)
    for delimiter in [declared[1]] if declared else "\t;,|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, list(row)) for row in reader]
        except csv.Error:
            continue
        yield "", delimiter, rows


def _cell_value(cell: Any, formula: Any) -> Any:
    if cell.value is None and formula.data_type == "f" and cell.data_type != "str":
        return UNSAVED
    if cell.data_type == "n" and cell.value is not None and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * cell.value:.14e} %"
    return cell.value


def _workbook_tables(data: bytes) -> Iterator[tuple[str, str, Rows]]:
    import openpyxl

    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.UNPACKED_BYTES:
            raise Bad(f"unpacks to over {limits.UNPACKED_BYTES // 2**20} MiB. Keep only the sheet of tests.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book, formulas = (openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    except Bad:
        raise
    except Exception as error:
        raise Bad(f"is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV.") from None
    for sheet in book.worksheets:
        if sheet.max_row * sheet.max_column > limits.TABLE_CELLS:
            raise Bad(
                f"has over {limits.TABLE_CELLS:,} cells in sheet {sheet.title!r}. Copy the table to a new workbook."
            )
        rows = [[_cell_value(c, formulas[sheet.title].cell(c.row, c.column)) for c in row] for row in sheet.iter_rows()]
        for merged in sheet.merged_cells.ranges:
            for row, column in merged.cells:
                rows[row - 1][column - 1] = rows[merged.min_row - 1][merged.min_col - 1]
        yield sheet.title, "", list(enumerate(rows, 1))


def _is_number(cell: Any) -> bool:
    parts = numbers.split(tidy(cell))
    return parts is not None and not parts[2]


def _units(headers: list[str], below: list[Any]) -> tuple[list[str], bool]:
    """Each column's unit from its header or from a row of units, and whether `below` is such a row."""
    found = [(_UNIT.fullmatch(header) or ["", "", ""])[2] for header in headers]
    texts = [tidy(cell) for cell in below[: len(headers)]]
    texts = ["" if text == header else text.strip("()[] ") for text, header in zip(texts, headers, strict=False)]
    is_row = not any(_is_number(t) and t != "1" for t in texts) and any(
        t not in ("", "1") and units.is_unit(t) for t in texts
    )
    if is_row:
        found = [text or unit for text, unit in zip(texts + [""] * len(found), found, strict=False)]
    return ["" if unit in ("-", "–", "—") else unit for unit in found], is_row


def _decimal(rows: Rows, delimiter: str) -> str | None:
    """The decimal mark that the file's numbers prove. None leaves a number such as 1,200 in doubt."""
    texts = [
        cell for _, row in rows for cell in row if isinstance(cell, str) and (_is_number(cell) or cell[-1:] == "%")
    ]
    proved = {numbers.decimal_mark(text) for text in texts} & {".", ","}
    if len(proved) == 1:
        return proved.pop()
    return "?" if proved or delimiter == ";" else None


def read(folder: Folder, source: Source, wanted: Collection[str], faults: Faults, key: str) -> Sheet:
    """The table whose header holds most of the `wanted` names. Titles and notes above it are passed over."""
    assert source.file is not None
    try:
        data = folder.read(source.file)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise Bad("is an old .xls or a locked workbook. Save it as xlsx or CSV.")
        if data.startswith(b"PK"):
            tables = list(_workbook_tables(data))
        else:
            text, assumed = decode(data, source.encoding)
            if assumed:
                faults.note(
                    key,
                    f"{source.file} is not UTF-8 and was read as Windows-1252. Set encoding if its text looks wrong.",
                )
            tables = list(_text_tables(text))
        if source.sheet is not None and source.sheet not in (titles := [title for title, _, _ in tables]):
            raise Bad(f"has no sheet {source.sheet!r}. {suggest(source.sheet, filter(None, titles))}")
        names, best = {folded(tidy(name)) for name in wanted}, []
        for title, delimiter, rows in tables:
            rows = [(number, row) for number, row in rows if any(map(tidy, row))]
            scores = [len(names & {folded(tidy(cell)) for cell in row}) for _, row in rows[:100]]
            if source.sheet in (None, title) and any(scores):
                # A header merged over two rows stands in both; a title above one may hold a wanted word.
                best.append((max(scores), title, delimiter, rows[scores.index(max(scores)) :]))
        if not best:
            raise Bad(
                "has no header row with any of: "
                f"{', '.join(list(dict.fromkeys(wanted))[:6])}. Check the headers and the file."
            )
        best.sort(key=lambda table: (-table[0], -len(table[3][0][1])))
        if len(best) > 1 and best[0][0] == best[1][0] and best[0][1]:
            raise Bad(
                f'has matching tables in sheets {best[0][1]!r} and {best[1][1]!r}. Choose one with sheet = "NAME".'
            )
    except Bad as fault:
        raise Bad(f'= "{source.file}" {fault}') from None
    _, _, delimiter, rows = best[0]
    headers = [tidy(cell) for cell in rows[0][1]]
    found, is_row = _units(headers, rows[1][1] if len(rows) > 1 else [])
    rows = rows[1 + is_row :]
    return Sheet(source.file, headers, found, rows, source.decimal or _decimal(rows, delimiter), delimiter)
