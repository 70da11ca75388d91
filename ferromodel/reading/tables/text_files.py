"""Pages from text: one for each way in which its lines might be split, or one for each table of HTML."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser

from ferromodel.reading import units

from .cells import Merge, Page, Row, filled_rows, is_number, spread_merges

SPACES = " "
_DELIMITERS = "\t;,|"
_WORD = re.compile(r"\S+(?: ?[(\[][^)\]]*[)\]])?")
_SEVERAL_NUMBERS = re.compile(r"\s*[-+]?\d[\d.,]*(\s+(?!\d{3}\b)[-+]?\d[\d.,]*)+\s*")  # but 1 200 is one
_WIDEST_SPAN = 1000
_SAMPLE = 200  # rows, by which a split is judged


def _without_comment_marks(lines: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """A # before a header is no column, unless the rows have a cell for it or begin with their numbers."""
    if not any(cells[:1] == ["#"] for _, cells in lines):
        return lines
    body = [cells for _, cells in lines if cells[:1] != ["#"] and any(map(is_number, cells))][-_SAMPLE:]
    if len(body) > 1 and all(cells[0] == str(number) for number, cells in enumerate(body, 1)):
        return lines
    width = max(map(len, body), default=0)
    return [(number, cells[1:] if cells[:1] == ["#"] and len(cells) > width else cells) for number, cells in lines]


def _page(lines: list[tuple[int, list[str]]], delimiter: str) -> Page:
    if delimiter.isspace():
        lines = _without_comment_marks(lines)
    return Page(filled_rows((number, enumerate(cells)) for number, cells in lines), delimiter=delimiter)


def _delimited(text: str, delimiter: str) -> Page:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return _page([(reader.line_num, row) for row in reader], delimiter)


def is_split_cleanly(row: Row, delimiter: str) -> bool:
    """Whether no cell holds several values, as when "0,4  5,1" is split at its commas."""
    several = r"\t|;|\S  +\d+$" if delimiter == "," else r"\t"
    return not any(re.search(several, cell) or _SEVERAL_NUMBERS.fullmatch(cell) for cell in row.cells.values())


def _is_regular(page: Page) -> bool:
    """Whether the delimiter splits a header, and splits most rows under it into no more cells than that."""
    has_number = [any(map(is_number, row.cells.values())) for row in page.rows[: 5 * _SAMPLE]]
    starts = [i - 1 for i in range(1, len(has_number)) if has_number[i] and not has_number[i - 1]]
    if has_number[:1] == [True] and page.delimiter != ",":  # it has no header
        starts.append(0)
    for start in starts:
        last = max(page.rows[start].cells)
        body = [row for row in page.rows[start + 1 : start + _SAMPLE] if re.search(r"\d", "".join(row.cells.values()))]
        fitting = [row for row in body if 0 < max(row.cells) <= last and is_split_cleanly(row, page.delimiter)]
        if 2 * len(fitting) > len(body):
            return True
    return False


def _words(line: str) -> list[str]:
    """The words of a line. A name keeps the unit that follows it."""
    if re.match(r"\s*#\s", line):
        return ["#", *_words(line.lstrip().lstrip("# \t"))]
    words: list[str] = []
    names_only = not any(map(is_number, line.split())) and not all(map(_is_unit, line.split()))
    for word in _WORD.findall(line) if names_only else line.split():
        if words and names_only and len(word) > 1 and _is_unit(word):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _is_unit(word: str) -> bool:
    return units.is_unit(word.strip("#()[]"))


def _aligned(text: str) -> Iterator[Page]:
    """Columns that spaces part: any space, or else two or more, so that a name may hold one."""
    lines = list(enumerate(text.split("\n"), 1))
    yield _page([(number, _words(line)) for number, line in lines], SPACES)
    if "  " in text:
        split = [
            line.split() if all(map(is_number, line.split())) else re.split(r"\s{2,}", line.strip())
            for _, line in lines
        ]
        yield _page(list(enumerate(split, 1)), SPACES)


class _HtmlTables(HTMLParser):
    """Some programs save a page of HTML under the name .xls."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[list[Row], list[Merge]]] = []
        self._column: int | None = None  # of the open cell
        self._next_column = 0

    def _open_cell(self, attrs: dict[str, str | None]) -> None:
        rows, merges = self.tables[-1]
        number = len(rows)
        column = self._next_column
        for merge in sorted((merge for merge in merges if merge.bottom >= number), key=lambda merge: merge.left):
            if merge.left <= column <= merge.right:
                column = merge.right + 1
        down, across = (_span(attrs.get(key)) for key in ("rowspan", "colspan"))
        if down > 1 or across > 1:
            merges.append(Merge(number, column, number + down - 1, column + across - 1))
        rows[-1].cells[column] = ""
        self._column = column
        self._next_column = column + across

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(([], []))
            self._column = None
        elif tag == "tr" and self.tables:
            rows = self.tables[-1][0]
            rows.append(Row(len(rows) + 1, {}))
            self._column = None
            self._next_column = 0
        elif tag in ("td", "th") and self.tables and self.tables[-1][0]:
            self._open_cell(dict(attrs))
        elif tag in ("br", "sup"):
            self.handle_data(" " if tag == "br" else "^")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.tables[-1][0][-1].cells[self._column] += data


def _span(text: str | None) -> int:
    return min(max(int(text), 1), _WIDEST_SPAN) if text and text.isdecimal() else 1


def _html(text: str) -> Iterator[Page]:
    parser = _HtmlTables()
    parser.feed(text)
    for number, (written, merges) in enumerate(parser.tables, 1):
        rows = filled_rows((row.number, row.cells.items()) for row in written)
        spread_merges(rows, merges)
        yield Page(rows, f"table {number}", sees_merges=True)


def pages(text: str) -> Iterator[Page]:
    if text.lstrip().startswith("<") and re.search(r"(?i)<table\b", text):
        yield from _html(text)
        return
    if all(re.fullmatch(r'"([^"]|"")*"', line) for line in text.split("\n") if line):  # each line saved as one cell
        text = re.sub(r'(?m)^"|"$', "", text).replace('""', '"')
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimited = []
    for delimiter in [declared[1]] if declared else _DELIMITERS:
        if delimiter in text or delimiter == "\t":  # a tab that is not there leaves one column
            with suppress(csv.Error):
                delimited.append(_delimited(text, delimiter))
    yield from delimited
    if not (declared or _is_delimited(text) or any(map(_is_regular, delimited))):
        yield from _aligned(text)


def _is_delimited(text: str) -> bool:
    """Whether the last lines show a delimiter, or have no space that might part columns."""
    last = text.strip().split("\n")[-5:]
    return not any(len(line.split()) > 1 and sum(map(is_number, line.split())) for line in last) or any(
        all(delimiter in line for line in last) for delimiter in ";|"
    )
