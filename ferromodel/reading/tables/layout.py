"""Finds the tables on a page: a header of one or more rows, and the rows under it."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ferromodel.reading import numbers

from .cells import Page, Row, is_number, tidy
from .headings import NAMES_UNITS, Heading, UnitText, folded, is_unit, label, unwrapped

_ROWS_ABOVE = 2
_ROWS_BELOW = 4
_LOGGER_ROWS = 8  # among which a logger gives its units, after channels, ranges and the like
_NOTE_ROWS = 6
_LABEL_COLUMNS = 3  # among which a transposed table has its names
_CHANNEL = re.compile(r"(?i)#? ?(ch|chan|channels?|kanal|saluran)\.?( ?(no|number|id))?\W*")
_LOGGED_UNITS = ("s", "sec", "ms", "V", "mV", "Hz", "°C")  # which no study uses, but which show a row of units
_POWER_OF_TEN = re.compile(r"(10(\^\S+|[⁻²³⁴-⁹]+)|1/10+) ")  # before a unit
_NO_VALUE = re.compile(r"(?i)[-–—?]*|n/?a|#.*")


class TableRegion(NamedTuple):
    headings: dict[int, Heading]  # by column
    header_rows: list[int]
    rows: list[Row]
    notes: list[str]  # the texts just above it and at its foot, such as its title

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
    unlike_numbers = [text for text in texts if not _starts_with_a_number(text) or _POWER_OF_TEN.match(text)]
    return len(unlike_numbers) == len(texts) or any(map(is_unit, unlike_numbers))


def _names_in(row: Row, wanted: Collection[str]) -> set[str]:
    texts = (tidy(cell) for cell in row.cells.values() if not _starts_with_a_number(cell))
    return {name for text in texts for name in label(text).names if name in wanted}


def _counts_columns(row: Row, following: Sequence[Row], width: int) -> bool:
    """Whether a row is 1, 2, 3 = 1 × 2, ..., as official tables number their columns."""
    texts = [tidy(cell).partition("=")[0].strip("()[]- ") for _, cell in sorted(row.cells.items())]
    goes_on_counting = any(tidy(after.cells.get(min(row.cells))) == "2" for after in following[:1])
    return len(texts) >= max(width, 3) and texts == [str(n + 1) for n in range(len(texts))] and not goes_on_counting


def _logger_rows(rows: Sequence[Row], place: int) -> int:
    """How many rows after the header lead up to a row of units. A logger puts numbers in them, such as its channels."""
    for count, row in enumerate(rows[place + 1 : place + 1 + _LOGGER_ROWS], 1):
        if row.number != rows[place].number + count:
            break
        over = [column for column, cell in row.cells.items() if len(tidy(cell)) > 1 and is_unit(tidy(cell))]
        following = rows[place + count + 1 : place + count + 3]
        if _is_text(row) and any(is_number(after.cells.get(column)) for after in following for column in over):
            return count
    return 0


def _rows_below(rows: Sequence[Row], place: int) -> list[Row]:
    """The further rows of the header: symbols, channels, units and column numbers."""
    below = list(rows[place + 1 : place + 1 + _logger_rows(rows, place)])
    start = place + 1 + len(below)
    for index in range(start, min(start + _ROWS_BELOW + 1, len(rows))):
        row = rows[index]
        counts = _counts_columns(row, rows[index + 1 : index + 2], len(rows[place].cells))
        if not (_is_text(row) or counts or _CHANNEL.fullmatch(tidy(row.cells[min(row.cells)]))):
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
    texts = [unwrapped(tidy(cell)) for column, cell in row.cells.items() if cell != main.cells.get(column)]
    if not _is_text(row):
        return False
    if len(texts) > 1 and NAMES_UNITS.fullmatch(texts[0]):
        return True
    known = [text for text in texts if text != "1" and (is_unit(text) or text in _LOGGED_UNITS)]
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


def _spanning(main: Row, below: list[Row], sees_merges: bool) -> dict[int, str]:
    """The cells of a header that stand over several columns, each of which has a text of its own under it."""
    texts = {column: tidy(cell) for column, cell in main.cells.items()}
    under = {column: tidy(cell) for column, cell in below[0].cells.items()} if below and _is_text(below[0]) else {}
    spanning: dict[int, str] = {}
    for column in sorted(under):
        if not sees_merges and column - 1 in under and column - 1 in texts:
            texts.setdefault(column, texts[column - 1])
        if column in texts and texts[column] == texts.get(column - 1) and under[column] != under.get(column - 1):
            spanning |= dict.fromkeys((column - 1, column), texts[column])
    return spanning


def _is_a_name(text: str, is_spanned: bool) -> bool:
    """Whether a cell in a row of units names its column, as it does where only some headers take two rows."""
    if is_unit(text) or text[:1] in "([":
        return is_spanned and len(text) == 1
    return is_spanned or bool(label(text).brackets)


def _headings(
    main: Row, above: list[Row], below: list[Row], sees_merges: bool, wanted: Collection[str]
) -> dict[int, Heading]:
    units_below = [row for row in below if _is_unit_row(row, main)]
    units_above = [row for row in above if _is_unit_row(row, main)]
    parents = [_parents(row, main, sees_merges) for row in above if row not in units_above]
    spanning = _spanning(main, below, sees_merges)
    headings = {}
    for column in sorted({column for row in (main, *above, *below) for column in row.cells}):
        over = [texts[column] for texts in parents if column in texts]
        under, unit_cells = [], []
        for row in (*filter(_is_text, below), *units_above):
            if not (text := tidy(row.cells.get(column))):
                continue
            has_units = row in units_below or row in units_above
            is_name = not has_units or (row in below and _is_a_name(text, column in spanning and row is below[0]))
            if is_name:
                under.append(text)
            if has_units and not (is_name and (label(text).brackets or label(text).suffix)):
                unit_cells.append((text, UnitText(unwrapped(text), "row" if row in below else "above")))
        own = tidy(main.cells.get(column))
        if column in spanning and under and not (own and label(own).names & set(wanted)):
            own, over = under[0], [spanning[column], *over]
        own = own or next(iter([*under, *over, *(text for text, _ in unit_cells)]), "")
        if over and own[:1] in "([" and own and is_unit(own):  # the name is in the row above
            own = f"{over[0]} {own}"
            over = over[1:]
        over, under = ([text for text in dict.fromkeys(texts) if text != own] for texts in (over, under))
        own_units = tuple(unit for text, unit in unit_cells if text != own or (column in spanning and is_unit(text)))
        headings[column] = Heading(label(own), tuple(map(label, over)), tuple(map(label, under)), own_units)
    return headings


def _is_a_specimen(row: Row, before: Row, header: Row, wanted: Collection[str]) -> bool:
    """Whether a row that holds a wanted name, such as D1, has a specimen's values under the header above it."""
    named = [column for column, cell in header.cells.items() if _names_in(Row(0, {column: cell}), wanted)]
    cells = [row.cells.get(column) for column in named]
    if any(cell is not None and _starts_with_a_number(cell) and not is_unit(tidy(cell)) for cell in cells):
        return len(_names_in(row, wanted)) <= len(_names_in(header, wanted)) and not _names_as(row, header, wanted)
    goes_on = row.number == before.number + 1 and not _is_text(before)
    return goes_on and all(_NO_VALUE.fullmatch(tidy(cell)) for cell in cells)


def _names_as(row: Row, header: Row, wanted: Collection[str]) -> bool:
    """Whether a row repeats a wanted name of the header in the same column."""
    same = {column: cell for column, cell in row.cells.items() if cell == header.cells.get(column)}
    return bool(_names_in(Row(0, same), wanted))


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
        elif not (kept and _is_a_specimen(rows[place], rows[place - 1], rows[kept[-1]], wanted)):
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
            for row in (*rows[max(place - _NOTE_ROWS, 0) : place], *filter(_is_text, body[-_NOTE_ROWS:]))
            if len(row.cells) < 3
            for cell in row.cells.values()
        ]
        header_rows = [row.number for row in (rows[place], *below)]
        headings = _headings(rows[place], above, below, page.sees_merges, wanted)
        found.append(TableRegion(headings, header_rows, body, notes))
    return found


def by_position(page: Page, columns: Collection[int]) -> TableRegion | None:
    """The table that begins with the first number in one of these columns. Text just above that is its header."""
    rows = page.rows
    starts = (i for i, row in enumerate(rows) if any(is_number(row.cells.get(column)) for column in columns))
    start = next(starts, None)
    if start is None:
        return None
    header = [row for row in reversed(_rows_above(rows, start)) if len(row.cells) >= len(rows[start].cells)]
    written = _headings(header[0], [], header[1:], page.sees_merges, ()) if header else {}
    filled = sorted({column for row in rows[start : start + 200] for column in row.cells})
    headings = {column: written.get(column) or Heading(label(f"#{column + 1}")) for column in filled}
    notes = [tidy(cell) for row in rows[max(start - _NOTE_ROWS, 0) : start] for cell in row.cells.values()]
    return TableRegion(headings, [row.number for row in header], rows[start:], notes)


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
