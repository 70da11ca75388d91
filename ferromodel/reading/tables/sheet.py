"""The table that was chosen from a file, and its columns by name."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ferromodel.errors import suggest
from ferromodel.faults import Bad, joined

from .cells import Page, Row, tidy, word_key
from .headings import Heading, folded, position
from .layout import TableRegion

_DITTO = ('"', "''", "”", "“", "〃", '-"-', "idem", "id.", "ditto", "sda", "s.d.a", "s.d.a.")
_EXACT_WAYS = 2
_OWN_WAYS = 3


@dataclass(frozen=True)
class Sheet:
    file: str
    page: Page
    sections: list[TableRegion]  # with the same headings, though perhaps in other units
    decimal: str | None  # as the user gave it
    rows_are_given: bool  # the user listed the rows, and so vouches for each

    @cached_property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def headings(self) -> dict[int, Heading]:
        return self.sections[0].headings

    @property
    def headers(self) -> list[str]:
        return [heading.text for heading in self.headings.values() if heading.text]

    def _one_of(self, columns: list[int], header: str) -> int:
        if len(columns) == 1:
            return columns[0]
        names = [self.headings[column].full_name for column in columns]
        if len(set(names)) < len(names):
            names = [f"{header} #{number}" for number in range(1, len(columns) + 1)]
        places = joined(str(column + 1) for column in columns[:6])
        ways = " or ".join(f'"{name}"' for name in names[:6])
        raise Bad(f"matches columns {places} of {self.file}, headed {header!r}. Write {ways}.")

    def _matching(self, header: str, ways: int | None) -> list[int]:
        by_way = zip(*(heading.ways_to_name()[:ways] for heading in self.headings.values()), strict=True)
        for way, names in enumerate(by_way):
            wanted = header if way < _EXACT_WAYS else folded(header)
            if columns := [column for column, own in zip(self.headings, names, strict=True) if wanted in own]:
                return columns
        return []

    def find(self, header: str, loosely: bool = True) -> int | None:
        """The column with this header: as written, without its unit, in any case, or `loosely` by any part of it.

        "Load #2" is the second of the columns headed Load, and "#2" is the second column of all.
        """
        header = tidy(header)
        if columns := self._matching(header, None if loosely else _OWN_WAYS):
            return self._one_of(columns, header)
        if position(header) in self.headings and all(position(text) is None for text in self.headers):
            return position(header)
        if numbered := re.fullmatch(r"(.+?) ?#([1-9]\d{0,3})", header):
            return next(iter(self._matching(numbered[1], None)[int(numbered[2]) - 1 :]), None)
        return None

    def column(self, header: str) -> int:
        index = self.find(header)
        if index is None:
            raise Bad(f"names {header!r}, which is no header of {self.file}. {suggest(header, self.headers)}")
        return index

    def cells(self, index: int) -> list[Any]:
        """A column's cells. A ditto mark stands for the cell above it."""
        cells = [row.cells.get(index) for row in self.rows]
        for i in range(1, len(cells)):
            if isinstance(cell := cells[i], str) and cell.strip().lower() in _DITTO:
                cells[i] = cells[i - 1]
        return cells

    def words(self, index: int) -> list[str]:
        """A column's texts. Those that differ only in case take the first one's spelling."""
        spellings: dict[str, str] = {}
        return [spellings.setdefault(word_key(text), text) for text in map(tidy, self.cells(index))]

    def groups(self, header: str | None) -> list[str]:
        """Each row's group. A label given once holds for the rows below it."""
        labels = self.words(self.column(header)) if header else [""] * len(self.rows)
        for i in range(1, len(labels)):
            labels[i] = labels[i] or labels[i - 1]
        return labels
