"""Finds the rows that are statistics of other rows.

A row that equals a statistic is a summary if its label says so, or if its number cannot be a specimen's. Equality alone
proves nothing, since specimens often equal a median or a maximum. Such a row is kept, and is asked about if its label
sets it apart.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np

from . import statistic_words
from .cells import is_number, tidy
from .coincidences import OF_SPREAD, equalled, seldom_repeat, strength_of
from .sheet import Sheet

_LAST_ROWS = 12  # among which a statistic with an ordinary label is looked for


class Summary(NamedTuple):
    """A `labelled` or `evident` row is surely one. The others raise a doubt: `likely` is left out, `possible` kept."""

    verdict: Literal["labelled", "evident", "likely", "possible"]
    reason: str


def _are_names(labels: Sequence[str], place: int) -> bool:
    """Whether a column tells the specimens apart. The first is taken to, and plain numbers in any other are data."""
    written = [label for label in labels if label and not (place and is_number(label))]
    return not place or 2 * len(set(written)) > len(labels)


class _Search:
    """Goes down the rows, and holds each against the specimens above it."""

    def __init__(self, sheet: Sheet, columns: Mapping[int, Any]) -> None:
        self.values = np.array(list(columns.values()), dtype=float).reshape(len(columns), len(sheet.rows)).T
        self.rows = sheet.rows
        texts = [c for c in sheet.headings if not any(is_number(row.cells.get(c)) for row in sheet.rows[:3])]
        labelling = [c for c in sheet.headings if c not in columns and (c < min(columns, default=0) or c in texts)]
        labels = [tidy(row.cells.get(column)) for row in sheet.rows for column in labelling]
        shape = (len(sheet.rows), len(labelling))
        self.is_filled = np.array([bool(label) for label in labels], dtype=bool).reshape(shape)
        self.has_digit = np.array([bool(re.search(r"\d", label)) for label in labels], dtype=bool).reshape(shape)
        self.holds_names = np.array(
            [_are_names(labels[n :: len(labelling)], n) for n in range(len(labelling))], dtype=bool
        )
        self.filled, self.with_digit = np.zeros((2, len(labelling)), dtype=int)  # counts among the specimens
        self.specimens: list[int] = []
        self.batch_start = 0  # among the specimens: the first since the last summary
        self.run: list[int] = []  # the last specimens, if each equals a statistic of those before them
        self.found: dict[int, Summary] = {}

    def labels(self, i: int) -> list[str]:
        return list(islice((tidy(cell) for _, cell in sorted(self.rows[i].cells.items()) if not is_number(cell)), 2))

    def word(self, i: int) -> str:
        return next(filter(statistic_words.is_statistic, self.labels(i)), "")

    def lacks_labels(self, i: int) -> int:
        """How many labels a row lacks that every specimen has."""
        return int(np.sum((self.filled == len(self.specimens)) & ~self.is_filled[i])) if self.specimens else 0

    def is_apart(self, i: int) -> bool:
        """Whether a row lacks a label that all specimens have, or a number in it that most have."""
        if not self.specimens:
            return i + 3 < len(self.rows) and not self.has_digit[i].any() and self.has_digit[i + 1].any()
        are_numbered = self.holds_names & (2 * self.with_digit > len(self.specimens))
        return bool(self.lacks_labels(i) or np.any(are_numbered & ~self.has_digit[i]))

    def is_left_out(self, i: int) -> bool:
        return i in self.found and self.found[i].verdict != "possible"

    def equalities(self, i: int) -> Iterator[tuple[str, int, Sequence[int]]]:
        """Each statistic that a row equals, its strength, and the specimens that are then summaries too."""
        if np.isnan(self.values[i]).all():
            return
        above = self.specimens or [j for j in range(i + 1, len(self.rows)) if not self.word(j)]
        bases = [(above[self.batch_start :], []), (above, []), (above[: len(above) - len(self.run)], self.run)]
        for others, between in {(len(others), len(between)): (others, between) for others, between in bases}.values():
            for name in equalled(self.values[i], self.values[others]):
                yield name, strength_of(name, self.values[i], self.values[others]), between

    def statistics_to_the_end(self, i: int) -> int:
        """How many different rows there are from this one on, if each equals a statistic of the specimens. Else 0."""
        rest = [row for row in self.values[i : i + _LAST_ROWS + 1] if not np.isnan(row).all()]
        ends_soon = i + _LAST_ROWS >= len(self.rows)
        if ends_soon and len(self.specimens) >= 3 and all(equalled(row, self.values[self.specimens]) for row in rest):
            return len({row.tobytes() for row in rest})
        return 0

    def is_labelled_as(self, i: int, statistic: str, is_numbered: bool) -> bool:
        """A specimen may have a remark such as "max", or a class such as "N"."""
        if statistic == "count" and not (self.is_left_out(i - 1) or self.word(i)):
            return False
        if is_numbered and statistic not in ("mean", *OF_SPREAD):
            return False
        return any(statistic_words.names(label, statistic) for label in self.labels(i))

    def judge(self, i: int, is_apart: bool, is_last: bool) -> bool:
        """Records what a row is. Returns whether it equals a statistic and has no specimen's number."""
        is_numbered = self.has_digit[i].any() and not is_apart
        follows = self.is_left_out(i - 1)
        closes = is_apart and i >= len(self.rows) - _LAST_ROWS and all(map(self.is_apart, range(i, len(self.rows))))
        lacking = 0 if self.is_filled[i].any() else self.lacks_labels(i)
        equalities = list(self.equalities(i))
        block = 0 if is_numbered or not equalities else self.statistics_to_the_end(i)
        for name, strength, between in equalities:
            if self.is_labelled_as(i, name, is_numbered):
                return self.leave_out(i, "labelled", name, between)
            if is_numbered:
                is_evident = strength == 2 and name not in ("mean", "sum") and len(self.specimens) >= 5
            elif is_apart:
                is_evident = (closes and follows) or strength + lacking >= 2
            else:
                is_evident = strength + bool(between or follows) >= 2 and (is_last or name != "mean")
                is_evident |= bool(block and follows) or (block > 1 and strength == 2)
            if is_evident and (is_apart or len(self.specimens) >= 3):
                return self.leave_out(i, "evident", name, between)
        is_first_specimen = not self.specimens and i + 1 < len(self.rows) and not self.word(i + 1)
        is_first_specimen = is_first_specimen and set(self.rows[i].cells) >= set(self.rows[i + 1].cells)
        is_a_remark = is_numbered and statistic_words.is_extreme(self.word(i)) and self.word(i) != self.labels(i)[0]
        if self.word(i) and not (is_first_specimen or is_a_remark):
            self.found[i] = Summary("likely", f"is taken for a summary row ({self.word(i)})")
        elif closes and follows and not np.isnan(self.values[i]).all():
            self.found[i] = Summary("likely", "is taken for a summary row, as it follows one")
        for name, strength, _ in equalities:
            is_odd = strength and len(self.specimens) >= 3 and (name != "mean" or (is_last and not is_numbered))
            is_odd = is_odd or (block > 2 and seldom_repeat(self.values[i], self.values[self.specimens]))
            if is_odd or (is_apart and (strength or closes or follows or (lacking and name == "mean"))):
                self.found.setdefault(i, Summary("possible", f"equals the {name} of the other rows"))
        return bool(equalities) and not is_numbered

    def leave_out(self, i: int, verdict: Literal["labelled", "evident"], name: str, between: Sequence[int]) -> bool:
        self.found[i] = Summary(verdict, f"is a summary row: the {name} of the other rows")
        for j in between:
            if verdict == "evident":
                self.found[j] = Summary("evident", "is a summary row: a statistic of the other rows")
                self.specimens.remove(j)
                self.filled -= self.is_filled[j]
                self.with_digit -= self.has_digit[j]
            else:
                self.found[j] = Summary("possible", "equals a statistic of the other rows")
        self.run = []
        return True

    def take_as_specimen(self, i: int, may_be_none: bool) -> None:
        if self.is_left_out(i - 1):
            self.batch_start = len(self.specimens)
        self.specimens.append(i)
        self.run = [*self.run, i] if may_be_none else []
        self.filled += self.is_filled[i]
        self.with_digit += self.has_digit[i]


def find(sheet: Sheet, columns: Mapping[int, Any], is_series: bool) -> dict[int, Summary]:
    """By position among the rows. `columns` has the numbers of those in use, as written.

    In a series, such as a curve, each reading may well equal the sum or the greatest of those before it.
    """
    width = len(sheet.headings)
    if is_series and all(len(row.cells) == width and all(map(is_number, row.cells.values())) for row in sheet.rows):
        return {}  # a logger's long file, with no label at all
    search = _Search(sheet, columns)
    count = len(sheet.rows)
    for i in range(count):
        is_apart = search.is_apart(i)
        near_the_end = not is_series and i >= count - _LAST_ROWS and bool(search.specimens)
        is_judged = is_apart or near_the_end or any(map(statistic_words.has_word, search.labels(i)))
        may_be_none = is_judged and search.judge(i, is_apart, is_last=i + 1 == count)
        if not (search.is_left_out(i) or np.isnan(search.values[i]).all()):
            search.take_as_specimen(i, may_be_none)
    return search.found
