"""Finds the tables on a page: a header of one or more rows, and the rows under it."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ferromodel.reading import numbers

from .cells import Page, Row, tidy
from .headings import Heading, UnitText, folded, is_unit, label

_ROWS_ABOVE = 2
_ROWS_BELOW = 4
_NOTE_ROWS = 6
_LABEL_COLUMNS = 3  # among which a transposed table has its names


class TableRegion(NamedTuple):
    headings: dict[int, Heading]  # by column
    header_rows: list[int]
    rows: list[Row]
    notes: list[str]  # the texts just above it, such as its title

    @property
    def names(self) -> dict[int, str]:
        return {column: folded(heading.own.stem) for column, heading in self.headings.items()}


def _starts_with_a_number(cell: object) -> bool:
    return not isinstance(cell, str) or numbers.split(cell) is not None


def _is_text(row: Row) -> bool:
    """Whether a row holds no measurement. "1/mm" is a unit, and so is a 1 among units."""
    others = [cell for cell in row.cells.values() if not _starts_with_a_number(cell) or is_unit(tidy(cell))]
    if len(others) < len(row.cells):
        return False
    texts = [tidy(cell) for cell in row.cells.values()]
    return not any(map(_starts_with_a_number, texts)) or any(is_unit(t) and not _starts_with_a_number(t) for t in texts)


def _names_in(row: Row, wanted: Collection[str]) -> set[str]:
    texts = (tidy(cell) for cell in row.cells.values() if not _starts_with_a_number(cell))
    return {name for text in texts for name in label(text).names if name in wanted}


def _counts_columns(row: Row, following: Sequence[Row], width: int) -> bool:
    """Whether a row is 1, 2, 3 = 1 × 2, ..., as official tables number their columns."""
    texts = [tidy(cell).partition("=")[0].strip("()[]- ") for _, cell in sorted(row.cells.items())]
    goes_on_counting = any(tidy(after.cells.get(min(row.cells))) == "2" for after in following[:1])
    return len(texts) >= max(width, 3) and texts == [str(n + 1) for n in range(len(texts))] and not goes_on_counting


def _rows_below(rows: Sequence[Row], place: int) -> list[Row]:
    """The further rows of the header: symbols, channels, units and column numbers."""
    below: list[Row] = []
    for index in range(place + 1, min(place + _ROWS_BELOW + 2, len(rows))):
        row = rows[index]
        if not (_is_text(row) or _counts_columns(row, rows[index + 1 : index + 2], len(rows[place].cells))):
            return below
        below.append(row)
    return [row for row in below[:1] if _is_unit_row(row, rows[place])]


def _rows_above(rows: Sequence[Row], place: int) -> list[Row]:
    above: list[Row] = []
    for row in reversed(rows[max(place - _ROWS_ABOVE, 0) : place]):
        if row.number != rows[place].number - len(above) - 1 or not _is_text(row):
            break
        above.append(row)
    return above


def _is_unit_row(row: Row, main: Row) -> bool:
    """Symbols such as d and t are units too, so it takes half of the cells, or one unit that is no letter."""
    texts = [tidy(cell).strip("()[] ") for column, cell in row.cells.items() if cell != main.cells.get(column)]
    known = [text for text in texts if text != "1" and is_unit(text)]
    return any(len(text) > 1 or text == "%" for text in known) or 2 * len(known) >= len(texts) > 0


def _parents(row: Row, main: Row, sees_merges: bool) -> dict[int, str]:
    """The text above each column. Where a merged cell was saved as one with blanks after it, it covers those."""
    texts = {column: tidy(cell) for column, cell in row.cells.items()}
    is_title = len(set(texts.values())) == 1 and min(texts) <= min(main.cells)
    if sees_merges or (is_title and not any(map(is_unit, label(texts[min(texts)]).brackets))):
        return texts
    parent = ""
    for column in sorted({*main.cells, *texts}):
        parent = texts.setdefault(column, parent)
    return {column: text for column, text in texts.items() if text}


def _headings(main: Row, above: list[Row], below: list[Row], sees_merges: bool) -> dict[int, Heading]:
    unit_rows = {"row": [row for row in below if _is_unit_row(row, main)]}
    unit_rows["above"] = [row for row in above if _is_unit_row(row, main)]
    parents = [_parents(row, main, sees_merges) for row in above if row not in unit_rows["above"]]
    children = [row for row in below if row not in unit_rows["row"] and _is_text(row)]
    headings = {}
    for column in sorted({column for row in (main, *above, *below) for column in row.cells}):
        over = [texts[column] for texts in parents if column in texts]
        under = [tidy(row.cells[column]) for row in children if column in row.cells]
        in_unit_rows = [tidy(row.cells[column]) for rows in unit_rows.values() for row in rows if column in row.cells]
        own = tidy(main.cells.get(column)) or next(iter([*under, *over, *in_unit_rows]), "")
        if over and own[:1] in "([" and own and is_unit(own):  # the name is in the row above
            own = f"{over[0]} {own}"
            over = over[1:]
        unit_cells = [
            UnitText(text.strip("()[] "), place)  # type: ignore[arg-type]
            for place, rows in unit_rows.items()
            for row in rows
            if (text := tidy(row.cells.get(column))) != own
        ]
        over, under = ([text for text in dict.fromkeys(texts) if text != own] for texts in (over, under))
        headings[column] = Heading(label(own), tuple(map(label, over)), tuple(map(label, under)), tuple(unit_cells))
    return headings


def _header_places(rows: Sequence[Row], wanted: Collection[str]) -> list[int]:
    """The row with most of the wanted names, and each other row of text with half as many."""
    scores = [len(_names_in(row, wanted)) for row in rows]
    best = max(scores, default=0)
    if not best:
        return []
    places = [i for i, score in enumerate(scores) if score == best or (2 * score >= best and _is_text(rows[i]))]
    # Of two that belong to one header, the better stands for both; of equals, the upper, unless it is a title.
    kept: list[int] = []
    for place in places:
        if kept and place - kept[-1] <= _ROWS_BELOW and all(map(_is_text, rows[kept[-1] + 1 : place + 1])):
            kept[-1] = max(kept[-1], place, key=lambda i: (scores[i], len(set(map(tidy, rows[i].cells.values())))))
        else:
            kept.append(place)
    return kept


def sections(page: Page, wanted: Collection[str]) -> list[TableRegion]:
    """`wanted` holds `folded` names."""
    rows = page.rows
    places = _header_places(rows, wanted)
    aboves = [_rows_above(rows, place) for place in places]
    ends = [place - len(above) for place, above in zip(places[1:], aboves[1:], strict=True)]
    found = []
    for place, above, end in zip(places, aboves, [*ends, len(rows)], strict=False):
        below = _rows_below(rows[:end], place)
        body = rows[place + 1 + len(below) : end]
        while end < len(rows) and body and len(body[-1].cells) == 1 and _is_text(body[-1]):
            body.pop()  # the title of the next table
        notes = [
            tidy(cell)
            for row in rows[max(place - _NOTE_ROWS, 0) : place]
            if len(row.cells) < 3
            for cell in row.cells.values()
        ]
        header_rows = [row.number for row in (rows[place], *below)]
        found.append(TableRegion(_headings(rows[place], above, below, page.sees_merges), header_rows, body, notes))
    return found


def transposed(page: Page, wanted: Collection[str]) -> Iterator[Page]:
    """The page with its columns as rows, if one of its first columns holds a wanted name beside numbers."""
    first = min((min(row.cells) for row in page.rows), default=0)
    named = [
        row
        for row in page.rows
        if _names_in(Row(0, {c: cell for c, cell in row.cells.items() if c < first + _LABEL_COLUMNS}), wanted)
        and sum(map(_starts_with_a_number, row.cells.values())) > 1
    ]
    if not named:
        return
    columns: dict[int, Row] = {}
    for row in page.rows:
        if len(set(map(tidy, row.cells.values()))) > 1:  # not a title
            for column, cell in row.cells.items():
                columns.setdefault(column, Row(column + 1, {})).cells[row.number - 1] = cell
    yield replace(page, rows=[columns[column] for column in sorted(columns)], transposed=True, sees_merges=True)


def is_regular(section: TableRegion, whole_rows: bool) -> bool:
    """Whether most rows have a cell for most headings, or all, and none beyond, as when text is split rightly."""
    rows = section.rows[:200]
    width = max(section.headings) + 1
    least = width if whole_rows else width / 2
    fitting = sum(max(row.cells) < width and len(row.cells) >= least for row in rows)
    return fitting >= math.ceil(len(rows) / 2) > 0
