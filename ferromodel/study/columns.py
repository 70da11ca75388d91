"""Columns of a sheet as numbers in the model's units, with the reason for each cell that gives none."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import suggest
from ..faults import Bad
from ..mechanics.arrays import Array
from ..models.declare import Input
from ..reading import numbers, units
from ..reading.sheets import UNSAVED, Sheet, tidy
from ..unit_names import UNKNOWN_UNIT
from . import expressions, schema, shape, values

_NONE = ("-", "–", "—", "--", "none")
_UNKNOWN = ("", "n/a", "na", "n.a.", "nan", "null", "?")
_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|mean|average|avg|std|stdev|rata-rata|rerata|jumlah):?")


class Ambiguous(Bad):
    """A fault of the whole file, not of one row."""


class Values(NamedTuple):
    numbers: Array  # NaN where there is a reason
    reasons: dict[int, str]  # by position among the sheet's rows
    unit: str = UNKNOWN_UNIT


def misfits(sheet: Sheet) -> dict[int, str]:
    """Rows that are no specimens, whatever their numbers."""
    out = {}
    for i, (_, row) in enumerate(sheet.rows):
        texts = [text for text in map(tidy, row) if text]
        if _SUMMARY.fullmatch(texts[0]):
            out[i] = f"is a summary row ({texts[0]})"
        elif sheet.delimiter and any(map(tidy, row[len(sheet.headers) :])):
            out[i] = f"has more cells than the header; a {sheet.delimiter!r} inside a value needs quotes"
        elif sheet.delimiter and any(str(cell).count("\n") > 1 and sheet.delimiter in cell for cell in row):
            out[i] = "has a quote that is not closed, and swallows the lines before this one"
    return out


class Columns:
    """Reads entries such as `width = "b"` or `depth = "h - cover"`. Expressions see the other entries."""

    def __init__(
        self,
        sheet: Sheet,
        entries: Mapping[str, Any],
        specs: Mapping[str, Input],
        constants: Mapping[str, Any],
    ) -> None:
        self.sheet, self.entries, self.specs, self.constants = sheet, entries, specs, constants
        self.used: set[int] = set()
        self._read: dict[str, Values | None] = {}
        self._reasons: list[dict[int, str]] = []
        self._texts: set[str] = set()

    def _number(self, cell: Any, unit: str, target: str, row: int) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return units.convert(float(cell), unit, target)[0]
        text, decimal = tidy(cell).lstrip("'"), self.sheet.decimal
        if text == UNSAVED:
            raise Bad("is a formula with no stored value; open the file in a spreadsheet and save it")
        mark = numbers.decimal_mark(text)
        if mark == "?," if decimal is None else decimal == "?" and mark in ("?,", "?."):
            raise Ambiguous(
                f"finds {text!r} in row {row} of {self.sheet.file}, which is ambiguous: the mark may group "
                'thousands or start the decimals. Say which is decimal, with decimal = "," or decimal = ".".'
            )
        try:
            number, own = numbers.parse(text, None if decimal == "?" else decimal)
            return units.convert(number, own or unit, target)[0]
        except Bad:
            raise Bad(f"holds {text[:40]!r}, which is not a number of the right kind") from None

    def _unit(self, index: int, entry: schema.Column, target: str) -> tuple[str, str]:
        header, own = self.sheet.headers[index], self.sheet.units[index]
        if entry.unit and units.is_unit(own) and units.conversion(own, target) != units.conversion(entry.unit, target):
            raise Bad(f"gives the unit {entry.unit}, but {self.sheet.file} says {own}. Correct one of them.")
        try:
            return entry.unit or own, units.conversion(entry.unit or own, target)[1]
        except Bad as fault:
            raise Bad(f'reads the column {header!r}, which {fault} Set it with unit = "...".') from None

    def _column(self, entry: schema.Column, spec: Input | None, target: str) -> Values:
        assert entry.column is not None
        index = self.sheet.column(entry.column)
        self.used.add(index)
        worded = bool(spec and spec.choices) or entry.map is not None
        unit, target = ("", target) if worded else self._unit(index, entry, target)
        out, reasons = np.full(len(self.sheet.rows), np.nan), {}
        for i, cell in enumerate(self.sheet.cells(index)):
            text = tidy(cell)
            try:
                if entry.map is not None and text in entry.map:
                    out[i] = values.convert(entry.map[text], spec)[0]
                elif text.lower() in (*_UNKNOWN, *_NONE) and entry.default is not None:
                    out[i] = values.convert(entry.default, spec)[0]
                elif text.lower() in _UNKNOWN:
                    raise Bad("is empty")
                elif spec and spec.choices:
                    out[i] = values.choice_code(text, spec)
                else:
                    out[i] = 0.0 if text.lower() in _NONE else self._number(cell, unit, target, self.sheet.rows[i][0])
            except Ambiguous:
                raise
            except Bad as fault:
                reasons[i] = f"{self.sheet.headers[index]} {str(fault).rstrip('.')}"
        return Values(out, reasons, target)

    def evaluate(self, formula: Any) -> Values:
        """An expression over the entries, the headers and the study's inputs."""
        expression = expressions.parse(formula)
        self._texts = {value[0] for kind, value in expression.steps if kind == "word"}
        self._reasons.append({})
        try:
            result = np.broadcast_to(expression(self), len(self.sheet.rows)).astype(float)
        finally:
            causes = self._reasons.pop()
        lost = np.flatnonzero(~np.isfinite(result)).tolist()
        return Values(
            np.where(np.isfinite(result), result, np.nan),
            {i: causes.get(i, f"{formula} is undefined") for i in lost},
        )

    def _entry(self, value: Any) -> schema.Column:
        if isinstance(value, dict):
            return shape.entry(schema.Column, value)
        if not isinstance(value, str):
            return schema.Column(expression=value)
        # Text is a header, unless the sheet has none such and it looks like a formula or names an entry.
        formula = value in self.entries or re.search(r"[-+*/<>=^]|\w\(|^\d", value)
        return (
            schema.Column(expression=value)
            if formula and self.sheet.find(value) is None
            else schema.Column(column=value)
        )

    def read(self, value: Any, spec: Input | None, target: str = UNKNOWN_UNIT) -> Values:
        """One entry: a header, an expression, a constant, or a table that says more."""
        target = spec.unit if spec else target
        entry = self._entry(value)
        if (entry.column is None) == (entry.expression is None):
            raise Bad("needs either column or expression.")
        if entry.column is not None:
            return self._column(entry, spec, target)
        found, (factor, target) = self.evaluate(entry.expression), units.conversion(entry.unit or "", target)
        return Values(found.numbers * factor, found.reasons, target)

    def named(self, name: str) -> Values:
        if name not in self._read:
            self._read[name], texts = None, self._texts
            try:
                self._read[name] = self.read(self.entries.get(name, {"column": name}), self.specs.get(name))
            except Bad:
                del self._read[name]
                raise
            finally:
                self._texts = texts
        found = self._read[name]
        # An entry such as fc = "0.8 * fc" means the column of that name.
        return found if found is not None else self.read({"column": name}, None)

    def _text(self, name: str) -> list[str] | None:
        """The column's text, where an expression compares it with text."""
        if name not in self._texts or name in self.specs:
            return None
        entry = self.entries.get(name, name)
        return [
            tidy(c)
            for c in self.sheet.cells(
                self.sheet.column(entry.get("column", name) if isinstance(entry, dict) else entry)
            )
        ]

    def __getitem__(self, name: str) -> Array:
        if (text := self._text(name)) is not None:
            return np.array(text)
        if name not in self.entries and self.sheet.find(name) is None:
            if name == "row":
                return np.array([number for number, _ in self.sheet.rows], dtype=float)
            if name in self.constants:
                return self.constants[name]
            known = [*self.entries, *filter(str.isidentifier, self.sheet.headers)]
            raise Bad(f"uses {name}, which is neither an entry of columns nor a header. {suggest(name, known)}")
        found = self.named(name)
        self._reasons[-1] = found.reasons | self._reasons[-1]
        return found.numbers

    def word(self, name: str, text: str) -> Array:
        seen = self._text(name)
        if seen is None:
            return values.choice_code(text, self.specs[name])
        if text not in seen:
            raise Bad(f"compares {name} with {text!r}, which no row holds. {suggest(text, filter(None, seen))}")
        return np.array(text)
