"""Finds the rows that are statistics of other rows. The numbers decide; a label only says where to look."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .cells import is_number, tidy
from .sheet import Sheet

_WORDS = re.compile(
    r"(?i)(grand |sub ?)?(total|sum|mean|average|avg|st\.? ?d(ev)?|standar\w* dev\w*|deviasi( standar)?|simpangan baku"
    r"|cov|c\.o\.v|median|min|minimum|max|maks|ma(x|ks)imum|rata ?-? ?rata|rata2|rerata|jumlah)\b\W*(\(.*\))?"
)
_LAST_ROWS = 12  # among which an unlabelled statistic is looked for
_OF_SPREAD = ("sum", "deviation", "variance", "COV")  # which lie far from the values themselves


class Summary(NamedTuple):
    reason: str
    is_sure: bool
    says_so: bool  # its label is a word for a statistic


def _statistics(values: Any) -> Iterator[tuple[str, float]]:
    mean = values.mean()
    yield from (("mean", mean), ("sum", values.sum()), ("greatest", values.max()), ("least", values.min()))
    for ddof in (1, 0):
        std = values.std(ddof=ddof)
        yield from (("deviation", std), ("variance", std * std))
        if mean:
            yield from (("COV", std / mean), ("COV", 100 * std / mean))
    yield from (("median", np.median(values)), ("range", np.ptp(values)), ("count", len(values)))


def _half_of_last_digit(value: float) -> float:
    decimals = len(f"{value:.12g}".partition(".")[2])
    return 0.5 * 10.0**-decimals


def _shape(cell: Any) -> str:
    """What kind of label a cell is: "K12" and "B3" are of one kind, and "Rata-rata" of another."""
    if is_number(cell):
        return "9"
    text = re.sub(r"[^\W\d]{6,}", "w", tidy(cell))
    return re.sub(r"\d+", "9", re.sub(r"[^\W\dw]+", "a", text.lower()))


class _Search:
    """Goes down the rows, and holds each likely one against the specimens above it."""

    def __init__(self, sheet: Sheet, columns: Mapping[int, Any]) -> None:
        self.rows = sheet.rows
        self.values = np.array(list(columns.values()), dtype=float).reshape(len(columns), len(sheet.rows)).T
        texts = [
            column for column in sheet.headings if not any(is_number(row.cells.get(column)) for row in self.rows[:3])
        ]
        first = min(columns, default=0)
        self.label_columns = [c for c in sheet.headings if c not in columns and (c < first or c in texts)]
        self.shapes: dict[int, set[str]] = {column: set() for column in self.label_columns}
        self.specimens: list[int] = []
        self.block_start = 0  # among the specimens: the first since the last summary
        self.found: dict[int, Summary] = {}

    def matches(self, i: int, others: Sequence[int]) -> list[str]:
        """The statistics of the rows `others` that row `i` equals in all of its cells."""
        common: dict[str, None] | None = None
        for value, column in zip(self.values[i], self.values[list(others)].T, strict=True):
            known = column[~np.isnan(column)]
            if np.isnan(value) or len(known) < 2:
                continue
            tolerance = _half_of_last_digit(value) * (1 + 1e-9) + 2e-4 * abs(value)
            equal = dict.fromkeys(name for name, statistic in _statistics(known) if abs(statistic - value) <= tolerance)
            common = equal if common is None else {name: None for name in common if name in equal}
        return list(common or ())

    def word(self, i: int) -> str:
        texts = [tidy(cell) for _, cell in sorted(self.rows[i].cells.items()) if not is_number(cell)]
        return next((text for text in texts[:2] if _WORDS.fullmatch(text)), "")

    def has_an_odd_label(self, i: int) -> bool:
        """Whether a label is of a new kind, or missing, in a column where the specimens' are much alike."""
        return any(
            0 < len(shapes) <= 2 and "" not in shapes and _shape(self.rows[i].cells.get(column)) not in shapes
            for column, shapes in self.shapes.items()
        )

    def lies_far_off(self, i: int, others: Sequence[int]) -> bool:
        known = self.values[list(others)]
        with np.errstate(invalid="ignore"):
            low, high = np.fmin.reduce(known), np.fmax.reduce(known)
            return bool(np.any((self.values[i] > high + 2 * (high - low)) | (self.values[i] < low - 2 * (high - low))))

    def add(self, i: int, statistic: str) -> None:
        self.found[i] = Summary(f"is a summary row: the {statistic} of the other rows", True, bool(self.word(i)))

    def by_label(self, i: int) -> bool:
        """A row whose label sets it apart is a summary if it equals any statistic."""
        word = self.word(i)
        if not (word or self.has_an_odd_label(i)):
            return not self.specimens and self._heads_the_table(i)
        bases: list[Sequence[int]] = [self.specimens[self.block_start :], self.specimens]
        if word and not self.specimens:
            bases.append([j for j in range(i + 1, len(self.rows)) if not self.word(j)])
        if statistics := [name for others in bases for name in self.matches(i, others)]:
            self.add(i, statistics[0])
        elif word and not self._is_like_the_next(i):
            self.found[i] = Summary(f"is taken for a summary row ({word})", False, True)
        elif i - 1 in self.found and not self._is_like_the_next(i) and not np.isnan(self.values[i]).all():
            self.found[i] = Summary("is taken for a summary row, as it follows one", False, False)
        return i in self.found

    def _heads_the_table(self, i: int) -> bool:
        """The mean may stand above the numbered specimens."""
        below = range(i + 1, len(self.rows))
        if (
            len(below) > 2
            and not self._is_numbered(i)
            and self._is_numbered(i + 1)
            and self._is_a_telling_mean(i, below)
        ):
            self.add(i, "mean")
        return i in self.found

    def _is_numbered(self, i: int) -> bool:
        return any("9" in _shape(self.rows[i].cells.get(column)) for column in self.label_columns)

    def _is_like_the_next(self, i: int) -> bool:
        """Whether a row has all the cells of the specimen after it. Only the first specimen may be named Sum."""
        if i + 1 == len(self.rows) or self.word(i + 1) or (self.word(i) and self.specimens):
            return False
        return set(self.rows[i].cells) >= set(self.rows[i + 1].cells)

    def by_numbers(self, i: int) -> bool:
        """A row that looks like any other is a summary only where chance could not explain it."""
        least = 5 if self.label_columns else 3
        for held in range(min(4, len(self.specimens) - least + 1)):  # the last few may be summaries too
            others, between = self.specimens[: len(self.specimens) - held], self.specimens[len(self.specimens) - held :]
            statistics = self.matches(i, others)
            of_spread = any(name in _OF_SPREAD for name in statistics) and self.lies_far_off(i, others)
            follows = i - 1 in self.found and bool(statistics)
            closes = i + 1 == len(self.rows) and self._is_a_telling_mean(i, others)
            is_summary = of_spread or ((follows or closes) and not self._is_numbered(i))
            if is_summary and all(self.matches(j, others) for j in between):
                for j in (*between, i):
                    self.add(j, self.matches(j, others)[0])
                self.specimens = others
                return True
        return False

    def _is_a_telling_mean(self, i: int, others: Sequence[int]) -> bool:
        """Whether a row is the mean of the `others`, to so many digits that few other values would have matched."""
        if "mean" not in self.matches(i, others):
            return False
        spreads = np.ma.masked_invalid(self.values[list(others)]).std(axis=0).filled(0.0)
        return any(
            50 * _half_of_last_digit(v) < s for v, s in zip(self.values[i], spreads, strict=True) if not np.isnan(v)
        )

    def take_as_specimen(self, i: int) -> None:
        if np.isnan(self.values[i]).all():
            return
        if i - 1 in self.found:
            self.block_start = len(self.specimens)
        self.specimens.append(i)
        for column, shapes in self.shapes.items():
            if len(shapes) <= 2:
                shapes.add(_shape(self.rows[i].cells.get(column)))


def find(sheet: Sheet, columns: Mapping[int, Any], is_series: bool) -> dict[int, Summary]:
    """By position among the rows. `columns` has the numbers of those in use, as written.

    In a series, such as a curve, each reading may well equal the sum or the greatest of those before it.
    """
    search = _Search(sheet, columns)
    for i in range(len(sheet.rows)):
        near_the_end = not is_series and i >= len(sheet.rows) - _LAST_ROWS
        if not (search.by_label(i) or (near_the_end and search.by_numbers(i))):
            search.take_as_specimen(i)
    return search.found
